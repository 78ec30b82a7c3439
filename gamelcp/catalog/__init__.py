"""Named models, with exact payoffs. Float parameters are read by the float rule."""

from gamelcp.catalog.biology import (
    hawk_dove,
    hawk_dove_bourgeois,
    hawk_dove_bully,
    hawk_dove_retaliator,
    prisoners_dilemma,
    rock_paper_scissors,
    snowdrift,
    stag_hunt,
    war_of_attrition,
)
from gamelcp.catalog.economics import (
    all_pay_auction,
    battle_of_the_sexes,
    bertrand,
    blotto,
    chicken,
    coordination,
    cournot,
    matching_pennies,
    random_game,
    travellers_dilemma,
)
from gamelcp.catalog.repeated import repeated_prisoners_dilemma

__all__ = [
    "all_pay_auction",
    "battle_of_the_sexes",
    "bertrand",
    "blotto",
    "chicken",
    "coordination",
    "cournot",
    "hawk_dove",
    "hawk_dove_bourgeois",
    "hawk_dove_bully",
    "hawk_dove_retaliator",
    "matching_pennies",
    "prisoners_dilemma",
    "random_game",
    "repeated_prisoners_dilemma",
    "rock_paper_scissors",
    "snowdrift",
    "stag_hunt",
    "travellers_dilemma",
    "war_of_attrition",
]
