"""The catalog builds well-known games by name, with exact payoffs.

A parameter may be an int, a Fraction, text such as "1/3", or a float. A float is read as the number
that it was meant to be, so 0.1 is exactly 1/10.
"""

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
from gamelcp.catalog.families import family
from gamelcp.catalog.groups import (
    optional_public_goods,
    threshold_public_goods,
    turnout,
    volunteers_dilemma,
)
from gamelcp.catalog.poker import kuhn_poker, leduc_poker
from gamelcp.catalog.private_information import (
    beer_quiche,
    cheap_talk,
    first_price_auction,
    jury,
    sir_philip_sidney,
    spence_education,
)
from gamelcp.catalog.repeated import repeated_prisoners_dilemma
from gamelcp.catalog.traits import (
    continuous_snowdrift,
    local_mate_competition,
    resource_competition,
    sex_ratio,
)
from gamelcp.catalog.trees import centipede, chain_store, entry_deterrence, selten_horse, ultimatum

__all__ = [
    "all_pay_auction",
    "battle_of_the_sexes",
    "beer_quiche",
    "bertrand",
    "blotto",
    "centipede",
    "chain_store",
    "cheap_talk",
    "chicken",
    "continuous_snowdrift",
    "coordination",
    "cournot",
    "entry_deterrence",
    "family",
    "first_price_auction",
    "hawk_dove",
    "hawk_dove_bourgeois",
    "hawk_dove_bully",
    "hawk_dove_retaliator",
    "jury",
    "kuhn_poker",
    "leduc_poker",
    "local_mate_competition",
    "matching_pennies",
    "optional_public_goods",
    "prisoners_dilemma",
    "random_game",
    "repeated_prisoners_dilemma",
    "resource_competition",
    "rock_paper_scissors",
    "selten_horse",
    "sex_ratio",
    "sir_philip_sidney",
    "snowdrift",
    "spence_education",
    "stag_hunt",
    "threshold_public_goods",
    "travellers_dilemma",
    "turnout",
    "ultimatum",
    "volunteers_dilemma",
    "war_of_attrition",
]
