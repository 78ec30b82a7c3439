"""Whether a profile is a Nash equilibrium, and if not, who would gain by deviating."""

from fractions import Fraction
from typing import NamedTuple

from gamelcp.games.form import GameForm
from gamelcp.games.mixes import Profile


class Regret(NamedTuple):
    """A player's `payoff`, and the `gain` from switching to the strategy `best_reply`."""

    payoff: Fraction
    gain: Fraction
    best_reply: int


def regret_of(game: GameForm, player: int, profile: Profile) -> Regret:
    reply, payoff = game.best_replies(player, profile)[0], game.payoff(player, profile)
    return Regret(payoff, game.earnings(player, profile, [reply])[0] - payoff, reply)


def is_equilibrium(game: GameForm, profile: Profile) -> bool:
    """Whether every strategy that is played is a best reply."""
    return all(
        set(mix.support) <= set(game.best_replies(player, profile))
        for player, mix in enumerate(profile)
    )
