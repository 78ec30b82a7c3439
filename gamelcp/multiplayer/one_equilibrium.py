"""This finds one equilibrium of any game, by following the logit path and proving its end.

The logit path of `behaviour/logit.py` tends to a Nash equilibrium as its precision, lambda, grows.
It is worked out in floats, so it only suggests a support and a guess. These are then proved by the
same methods as in `enumeration.py`. Where that fails, the supports are searched, smallest first.

On that path each strategy's probability is in proportion to exp(lambda * payoff), so worse replies
die out. A support says which strategies each player uses, and a mixer is a player who uses several.
With up to two mixers the conditions are solved exactly. With more, Krawczyk's test proves that a
small box around the guess holds just one root. The result is an `Enclosed`: a profile, and a radius
that bounds the error in each probability.

For example, let three players each earn 1 if anyone volunteers, at a cost of 1/2 to each volunteer.
The path keeps them alike, so it suggests the full support and a probability near 0.29. The root
that is proved there is 1 - 1/sqrt(2).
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

# These values are rules of thumb, which steer the search but play no part in a proof. A proof is
# first tried past this lambda, and again each time that lambda has doubled.
_FIRST_TRY = 100
# A proof counts only this near the path, so that it is of the path's own end.
_NEAR = 0.03
# Each of these gives a guess at the support: the strategies with at least this probability. The
# last is there because a huge penalty can make a played strategy's probability tiny.
_CUTS = (1e-9, 1e-3, 1e-60)
# If the path's end cannot be proved, the supports are searched for up to this long.
_SEARCH_SECONDS = 10


def by_logit(game: ManyPlayers, budget: Budget) -> Enclosed:
    """Return a proved equilibrium, or failing that the path's end with None for its radius."""
    end = _end_of_path(game, budget)
    if end.radius is None:
        with budget.at_most(_SEARCH_SECONDS):
            return next(all_equilibria(game, unsettled=[], budget=budget, only_provable=True), end)
    return end


def _end_of_path(game: ManyPlayers, budget: Budget) -> Enclosed:
    """Follow the path until an equilibrium near it is proved, or else as far as it goes."""
    floats, payoffs = MultilinearFloats(game, budget), Payoffs(game, budget)
    next_try = _FIRST_TRY
    for point in LogitPath(floats, budget).points():
        # A point has the logarithms of all the probabilities, and then lambda.
        mixes, precision = [np.exp(point[span]) for span in floats.spans], point[-1]
        if precision > next_try:
            next_try = 2 * precision
            for proved in _proved_near(payoffs, mixes, budget):
                pairs = zip(proved.profile, mixes, strict=True)
                if all(abs(exact.floats - mix).max() < _NEAR for exact, mix in pairs):
                    return proved
    # An end that has no such proof, as in a continuum, may still round to an exact equilibrium.
    for denominator in budget.over((10, 100, 10**4, 10**12)):
        profile = tuple(
            Mix.of(Fraction(ratio).limit_denominator(denominator) for ratio in mix / mix.max())
            for mix in mixes
        )
        if is_equilibrium(game, profile):
            return Enclosed(profile)
    # Settle for a proved equilibrium further off, or else for the finest rounding, unproved.
    return next(_proved_near(payoffs, mixes, budget), Enclosed(profile, None))


def _proved_near(payoffs: Payoffs, mixes: list[Array], budget: Budget) -> Iterator[Enclosed]:
    """Guess some supports from the mixes, and yield the equilibria that are proved on them."""
    # A cut is lowered if need be, so that each player keeps their likeliest strategy.
    guesses = (
        tuple(tuple(np.flatnonzero(mix >= min(cut, mix.max())).tolist()) for mix in mixes)
        for cut in _CUTS
    )
    for strategies in dict.fromkeys(guesses):
        support = Support(payoffs, strategies)
        if support.is_too_large:
            continue
        guess = [mix[list(played)] for mix, played in zip(mixes, strategies, strict=True)]
        if not support.mixers:
            if support.is_equilibrium(pure := [(1,)] * len(mixes)):
                yield Enclosed(support.profile(pure))
        elif len(support.mixers) <= 2:
            equilibria, _ = linear_equilibria(support, budget)
            yield from equilibria
        else:
            yield from _proved_root(support, guess, budget)


def _proved_root(support: Support, guess: list[Array], budget: Budget) -> Iterator[Enclosed]:
    """Yield the root that the guess leads to, if it is proved to be an equilibrium."""
    box = proved_box(support, guess, budget)
    # A huge penalty can make the support's payoffs too small for floats. `magnify` then rescales
    # them and returns True, so the proof is worth another try.
    if box is None and support.magnify():
        box = proved_box(support, guess, budget)
    # Refining is slow, so a centre with a negative probability is passed over at once.
    if box and min(map(min, box.centre)) >= 0:
        verdict = judged(support, *refined(support, box, budget))
        if isinstance(verdict, Enclosed):
            yield verdict
