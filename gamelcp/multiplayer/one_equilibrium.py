"""One equilibrium of any game: follow the logit path, and prove the point that it ends at.

Where that fails, the supports are searched exactly, smallest first.
"""

from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import MultilinearFloats
from gamelcp.behaviour.logit import LogitPath
from gamelcp.budget import Budget
from gamelcp.games.mixes import Mix
from gamelcp.games.regret import is_equilibrium
from gamelcp.multiplayer.enumeration import all_equilibria
from gamelcp.multiplayer.forms import ManyPlayers
from gamelcp.multiplayer.krawczyk import judged, proved_box, refined
from gamelcp.multiplayer.supports import Enclosed, Payoffs, Support
from gamelcp.multiplayer.two_mixers import linear_equilibria

# The path is tried from this lambda on, each time that it has doubled.
_FIRST_TRY = 100
# A proof counts only this near the path, so that it is of the path's own end.
_NEAR = 0.03
# A strategy is played if its probability is above one of these. A penalty can make one tiny.
_CUTS = (1e-9, 1e-3, 1e-60)
# If the path's end cannot be proved, the supports are searched for up to this long.
_SEARCH_SECONDS = 10


def by_logit(game: ManyPlayers, budget: Budget) -> Enclosed:
    """If neither the path's end nor any other equilibrium is proved, it comes without a radius."""
    end = _end_of_path(game, budget)
    if end.radius is None:
        with budget.at_most(_SEARCH_SECONDS):
            return next(all_equilibria(game, [], budget, only_provable=True), end)
    return end


def _end_of_path(game: ManyPlayers, budget: Budget) -> Enclosed:
    floats, payoffs, precision = MultilinearFloats(game, budget), Payoffs(game, budget), _FIRST_TRY
    for point in LogitPath(floats, budget).points():
        mixes = [np.exp(point[span]) for span in floats.spans]
        if point[-1] > precision:
            precision = 2 * point[-1]
            for found in _proved_near(payoffs, mixes, budget):
                if all(
                    abs(own.floats - mix).max() < _NEAR
                    for own, mix in zip(found.profile, mixes, strict=True)
                ):
                    return found
    for most in budget.over((10, 100, 10**4, 10**12)):
        profile = tuple(
            Mix.of(Fraction(own).limit_denominator(most) for own in mix / mix.max())
            for mix in mixes
        )
        if is_equilibrium(game, profile):
            return Enclosed(profile)
    return next(_proved_near(payoffs, mixes, budget), Enclosed(profile, None))


def _proved_near(payoffs: Payoffs, mixes: list[Array], budget: Budget) -> Iterator[Enclosed]:
    guesses = (
        tuple(tuple(np.flatnonzero(mix >= min(cut, mix.max())).tolist()) for mix in mixes)
        for cut in _CUTS
    )
    for strategies in dict.fromkeys(guesses):
        support = Support(payoffs, strategies)
        if support.is_too_large:
            continue
        guess = [mix[list(own)] for mix, own in zip(mixes, strategies, strict=True)]
        if not support.mixers:
            if support.is_equilibrium(pure := [(1,)] * len(mixes)):
                yield Enclosed(support.profile(pure))
        elif len(support.mixers) <= 2:
            yield from linear_equilibria(support, budget)[0]
        else:
            yield from _proved_root(support, guess, budget)


def _proved_root(support: Support, guess: list[Array], budget: Budget) -> Iterator[Enclosed]:
    box = proved_box(support, guess, budget)
    if box is None and support.magnify():
        box = proved_box(support, guess, budget)
    if box and min(map(min, box.centre)) >= 0:
        verdict = judged(support, *refined(support, box, budget))
        if isinstance(verdict, Enclosed):
            yield verdict
