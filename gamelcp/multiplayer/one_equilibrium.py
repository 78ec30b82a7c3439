"""This finds one equilibrium of any game, by following the logit path and proving its end.

The logit path of `behaviour/logit.py` tends to a Nash equilibrium as its precision, lambda, grows.
It is worked out in floats, so it only suggests a support and a guess, which are then proved. Where
that fails, the supports are searched, smallest first, by methods that settle a singular point too.

On that path each strategy's probability is in proportion to exp(lambda * payoff), so worse replies
die out. A support says which strategies each player uses. Krawczyk's test proves that a small box
around the guess holds just one root. If at most two players mix, their equations are linear, and
exact algebra is tried as well. The result is a `Root`: a profile, and a bound on its error.

For example, let three players each earn 1 if anyone volunteers, at a cost of 1/2 to each volunteer.
The path keeps them alike, so it suggests the full support and a probability near 0.29. The root
that is proved there is 1 - 1/sqrt(2).
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from fractions import Fraction

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import MultilinearFloats
from gamelcp.behaviour.logit import LogitPath
from gamelcp.budget import Budget
from gamelcp.games.dominance import kept_for_search
from gamelcp.games.mixes import Mix
from gamelcp.games.regret import is_equilibrium
from gamelcp.multiplayer.forms import ManyPlayers
from gamelcp.polynomial.earnings import Earnings, Support
from gamelcp.polynomial.enumeration import first_root
from gamelcp.polynomial.pure import pure_roots
from gamelcp.polynomial.roots import Root
from gamelcp.polynomial.subdivision import Equations
from gamelcp.semialgebraic.polynomials import Undecided
from gamelcp.semialgebraic.regions import Region, parts_of

# These values are rules of thumb, which steer the search but play no part in a proof. A proof is
# first tried past this lambda, and again each time that lambda has doubled.
_FIRST_TRY = 100
# A proof counts only this near the path, so that it is of the path's own end.
_NEAR = 0.03
# Each of these gives a guess at the support: the strategies with at least this probability. The
# last is there because a huge penalty can make a played strategy's probability tiny.
_CUTS = (1e-9, 1e-3, 1e-60)
_NEWTON_STEPS = 6
# A support with more pure profiles than this has polynomials that take too long to write down.
_MOST_PROFILES = 100_000
# Exact algebra on a guessed support gets this long.
_ALGEBRA_SECONDS = 2.0


def by_logit(game: ManyPlayers, budget: Budget) -> Root:
    """Return an equilibrium at the path's end, or if none is proved there, a simple one."""
    return (
        _end_of_path(game, budget)
        or next(pure_roots(game, game.all_strategies, budget), None)
        or first_root(game, kept_for_search(game, budget), budget)
    )


def _end_of_path(game: ManyPlayers, budget: Budget) -> Root | None:
    """Follow the path until an equilibrium near it is proved, or else as far as it goes."""
    floats, earnings = MultilinearFloats(game, budget), Earnings(game)
    next_try = _FIRST_TRY
    for point in LogitPath(floats, budget).points():
        # A point has the logarithms of all the probabilities, and then lambda.
        mixes, precision = [np.exp(point[span]) for span in floats.spans], point[-1]
        if precision > next_try:
            next_try = 2 * precision
            supports = (
                each for each in _guesses(mixes) if _may_hold(floats, earnings, each, mixes)
            )
            for proved in _proved_near(earnings, supports, mixes, budget):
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
            return Root(profile)
    # Settle for a proved equilibrium further off.
    return next(_proved_near(earnings, _guesses(mixes), mixes, budget), None)


def _guesses(mixes: list[Array]) -> list[Support]:
    """Guess some supports from the mixes. Each player keeps at least their likeliest strategy."""
    guesses = (
        tuple(tuple(np.flatnonzero(mix >= min(cut, mix.max())).tolist()) for mix in mixes)
        for cut in _CUTS
    )
    return list(dict.fromkeys(guesses))


def _may_hold(
    floats: MultilinearFloats, earnings: Earnings, support: Support, mixes: list[Array]
) -> bool:
    """Say whether a few steps of Newton's method, in floats, leave a proof worth trying."""
    played, shares = earnings.numbers(support), np.zeros(earnings.count)
    shares[played] = np.concatenate(mixes)[played]
    # The unknowns are the changes in the played shares, and then each player's payoff.
    is_own = np.equal.outer(floats.owners[played], earnings.players).astype(float)
    for _ in range(_NEWTON_STEPS):
        earned, slopes = floats.slopes(shares)
        totals = np.hstack([is_own.T, np.zeros((len(support), len(support)))])
        jacobian = np.vstack([np.hstack([slopes[np.ix_(played, played)], -is_own]), totals])
        if np.linalg.matrix_rank(jacobian) < len(jacobian):
            return True
        gaps = np.concatenate([earned[played], shares[played] @ is_own - 1])
        shares[played] -= np.linalg.solve(jacobian, gaps)[: len(played)]
        if abs(shares).max() > 2:
            return False
    return bool(shares.min() > -1e-9)


def _proved_near(
    earnings: Earnings, supports: Iterable[Support], mixes: list[Array], budget: Budget
) -> Iterator[Root]:
    """Yield the equilibria that are proved on these supports, starting from the mixes."""
    for support in supports:
        sizes = [len(played) for played in support if len(played) > 1]
        if not sizes:
            pure = tuple(
                Mix.pure(played[0], len(mix)) for played, mix in zip(support, mixes, strict=True)
            )
            if is_equilibrium(earnings.game, pure):
                yield Root(pure)
        elif np.prod(sizes, dtype=float) <= _MOST_PROFILES:
            equations = Equations(earnings, support, True, budget)
            guess = [mix[list(played)] for mix, played in zip(mixes, support, strict=True)]
            box = equations.box_near(guess)
            if box is None and len(sizes) <= 2:
                yield from _corners(earnings, support, equations, budget)
            # Refining is slow, so a centre with a negative probability is passed over at once.
            elif box is not None and min(box.centre) >= 0:
                with suppress(Undecided):
                    yield from filter(None, [equations.root_in(box)])


def _corners(
    earnings: Earnings, support: Support, equations: Equations, budget: Budget
) -> list[Root]:
    """Return the isolated equilibria on a support, and the corners of its polytopes."""
    sizes, roots = list(map(len, earnings.game.labels)), []
    system = earnings.system(support, equations.gains, only_nash=True)
    with budget.at_most(_ALGEBRA_SECONDS), suppress(Undecided):
        for part in parts_of(system, earnings.numbers(support), budget):
            points = part.corners if isinstance(part, Region) else [part]
            roots += [Root.at(point, sizes) for point in points]
    return roots
