"""The branch of logit quantal response equilibria that starts at the uniform profile, in floats.

R. D. McKelvey and T. R. Palfrey, "Quantal response equilibria for normal form games", Games and
Economic Behavior 10, 1995, followed as by T. L. Turocy, "A dynamic homotopy interpretation of the
logistic quantal response equilibrium correspondence", Games and Economic Behavior 51, 2005.

Each strategy's probability is in proportion to exp(lambda * payoff). The unknowns are the
logarithms of the probabilities, and lambda. A step goes along the tangent, and Newton's method
brings it back to the curve. Steps are measured along the curve, so lambda may turn back.

In a symmetric game the curve forks, and the branch goes straight on. In a nearly symmetric one it
turns sharply there instead, and another branch lies straight ahead. A step onto that one looks
smooth, but the Jacobian is singular somewhere along it. So such a step is taken again, shorter,
until it either follows the turn or is so short that the fork must be a true one.
"""

import warnings
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import FloatGame
from gamelcp.budget import Budget
from gamelcp.errors import InputError

# Each step solves a dense system, with an unknown for each strategy. Past the first of these that
# takes long enough to need a thread, and past the second it takes over ten gigabytes.
_MANY_STRATEGIES, MOST_STRATEGIES = 1000, 20_000
# A step is taken again, shorter, if the curve turns by more than this angle along it.
_BEND = 0.2
_CORRECTIONS, _TOLERANCE, _SHORTEST = 6, 1e-9, 1e-12
# A step this short may cross a fork.
_FORK_STEP = 1e-6
# A player has settled once lambda times their smallest loss is past the first of these, or lambda
# times the loss that they expect is past the second, where round-off begins to tell.
_SHARP, _NOISY = 1e6, 1e9
# Losses that a player cannot avoid can hide the smaller ones. Those have had their effect once
# lambda times the smallest is past the first of these. Past the second, round-off drowns them.
_RESOLVED, _DROWNED = 30, 1e13
# A probability has no effect on the others if it is below this, and so is its product with lambda.
_NEGLIGIBLE = 1e-9
# No game takes a larger lambda to settle, if floats can hold its payoffs.
_LAST_PRECISION = 1e200


class _OnCurve(NamedTuple):
    """A point with its tangent. `slopes` are those of log x - lambda u by each unknown."""

    point: Array
    tangent: Array
    slopes: Array

    @property
    def shares(self) -> Array:
        return np.exp(np.minimum(self.point[:-1], 1))


class LogitPath:
    """A point is the logarithms of the probabilities, and then lambda."""

    def __init__(self, game: FloatGame, budget: Budget) -> None:
        if len(game.owners) > MOST_STRATEGIES:
            raise InputError(
                f"the players have {len(game.owners):,} strategies in all, but the logit branch "
                f"can be followed for at most {MOST_STRATEGIES:,}: use restrict() for fewer"
            )
        self.game, self._budget = game, budget
        self._is_own = np.arange(len(game.sizes))[:, np.newaxis] == game.owners

    def points(self) -> Iterator[Array]:
        """From lambda = 0 until every player has settled, or floats can follow no further."""
        for found in self._steps():
            yield found.point
            if self._has_settled(found):
                return

    def between(self, start: Array, end: Array, share: float) -> Array:
        """The curve's point so far along from one of its points to the next."""
        if share in (0, 1):
            return end if share else start
        guess = start + share * (end - start)
        found = self._corrected(guess, (end - start) / (1 + abs(start)) / (1 + abs(start)))
        return found.point if found else guess

    def up_to(self, precision: float) -> Iterator[Array]:
        """The points from lambda = 0 to the first one with this lambda."""
        from scipy.optimize import brentq, minimize_scalar

        def excess(share: float) -> float:
            return float(self.between(start.point, end.point, share)[-1] - precision)

        reached = 0.0
        for start, end in pairwise(self._steps()):
            yield start.point
            if precision == 0:
                return
            highest = 1.0
            if (
                end.point[-1] < precision < 2 * end.point[-1]
                and start.tangent[-1] > 0 > end.tangent[-1]
            ):
                # Lambda turns back within this step, perhaps after it has passed the precision.
                highest = minimize_scalar(lambda share: -excess(share), bounds=(0, 1)).x
            if excess(highest) >= 0:
                yield self.between(start.point, end.point, brentq(excess, 0, highest))
                return
            reached = max(reached, end.point[-1])
        raise InputError(
            f"floats can follow the branch only to a precision of {reached / self.game.scale:.3g}: "
            "use a lower one, or equilibrium()"
        )

    def _steps(self) -> Iterator[_OnCurve]:
        start = np.append(np.log(self.game.uniform()), 0)
        here = self._corrected(start, np.append(np.zeros(len(start) - 1), 1))
        assert here is not None  # At lambda = 0 the Jacobian is regular.
        yield here
        length, longest = 0.1, 0.5 * len(start) ** 0.5
        # More forks than this are round-off, on a continuum of equilibria.
        forks_left = 10 * len(start)
        while here.point[-1] < _LAST_PRECISION and length > _SHORTEST and forks_left:
            # Lengths are relative, since a dying strategy's logarithm grows with lambda.
            weights = 1 / (1 + abs(here.point))
            tangent = here.tangent * weights
            tangent /= np.linalg.norm(tangent)
            normal = tangent * weights
            there = self._corrected(here.point + length * tangent / weights, normal)
            strain = (
                _strain(self.game, here, there, weights) if there and there.point[-1] > 0 else 2
            )
            if there and strain < 1 and self._timed(self._passes_a_fork, here, there, normal):
                if length > _FORK_STEP:
                    strain = 2
                else:
                    forks_left -= 1
            length = min(length / min(max(strain / 0.7, 0.5), 3), longest)
            if there and strain < 1:
                if ((self._noise(there) > _DROWNED) & ~self.resolved(there.point)).any():
                    return
                here = there
                yield here

    def _timed(self, function: Callable[..., Any], *arguments: Any) -> Any:
        if len(self.game.owners) <= _MANY_STRATEGIES:
            return function(*arguments)
        return self._budget.wait_for(lambda: function(*arguments))

    def _corrected(self, guess: Array, normal: Array) -> _OnCurve | None:
        """The point on the curve that Newton's method finds across `normal`, if it converges."""
        point, right = guess.copy(), np.zeros((len(guess), 2))
        # The first column gives Newton's step, and the second a tangent.
        right[-1, 1], last = 1, np.inf
        for _ in range(_CORRECTIONS):
            self._budget.check()
            right[:-1, 0], jacobian, slopes = self._timed(self._system, point, normal)
            try:
                step, tangent = self._timed(np.linalg.solve, jacobian, right).T
            except np.linalg.LinAlgError:
                return None
            point -= step
            size = abs(step / (1 + abs(point))).max()
            if not size < min(last / 2, 1e9):
                return None
            # The error is about the square of the step, once steps shrink quickly.
            if size < _TOLERANCE or size * (size / last) ** 2 < _TOLERANCE < last < np.inf:
                return _OnCurve(point, tangent, slopes)
            last = size
        return None

    def _system(self, point: Array, normal: Array) -> tuple[Array, Array, Array]:
        """The equations' values, their Jacobian with `normal` as its last row, and the slopes.

        For each player, log x_a - lambda u_a is the same for every a, and the x_a sum to 1.
        """
        game, logs, precision = self.game, point[:-1], point[-1]
        shares = np.exp(np.minimum(logs, 1))
        earned, by_share = game.slopes(shares)
        slopes = np.empty((len(logs), len(point)))
        slopes[:, :-1], slopes[:, -1] = by_share * (-precision * shares), -earned
        slopes[np.diag_indices(len(logs))] += 1
        # Each player's likeliest strategy is the base, whose own row holds the sum.
        bases = np.array([span.start + logs[span].argmax() for span in game.spans])
        values = logs - precision * earned
        values -= values[bases[game.owners]]
        values[bases] = np.add.reduceat(shares, game.starts) - 1
        jacobian = np.vstack([slopes - slopes[bases[game.owners]], normal])
        jacobian[bases, :-1] = self._is_own * shares
        # A penalised strategy's row is huge, and would swamp the others if it were a pivot.
        sizes = 1 + abs(logs)
        jacobian[:-1] /= sizes[:, np.newaxis]
        return values / sizes, jacobian, slopes

    def _passes_a_fork(self, here: _OnCurve, there: _OnCurve, normal: Array) -> bool:
        """Whether a mixture of the Jacobians J and K at the two ends is singular, or nearly so.

        Then J^-1 K has an eigenvalue with a negative real part. The sign of a determinant would
        miss the double forks of games with three strategies that are alike.
        """
        largest = np.maximum(here.shares, there.shares) * (1 + there.point[-1])
        live = np.flatnonzero(largest > _NEGLIGIBLE)
        unknowns, owners = np.append(live, len(largest)), self.game.owners[live]
        bases = [
            np.flatnonzero(owners == player)[here.point[live][owners == player].argmax()]
            for player in range(len(self.game.sizes))
        ]

        def jacobian(end: _OnCurve) -> Array:
            slopes = end.slopes.take(live, 0).take(unknowns, 1)
            rows = np.vstack([slopes - slopes[bases][owners], normal[unknowns]])
            rows[bases, :-1] = self._is_own[:, live] * end.shares[live]
            return rows

        before = jacobian(here)
        try:
            change = np.linalg.solve(before, jacobian(there) - before)
            # Usually a power shows at once that no eigenvalue of the change is as large as 1.
            power = change
            for _ in range(4):
                if 1e30 > np.linalg.norm(power) >= 1:
                    power = power @ power
            if np.linalg.norm(power) < 1:
                return False
            return bool(np.linalg.eigvals(change).real.min() < -1)
        except np.linalg.LinAlgError:
            return True

    def resolved(self, point: Array) -> Array:
        """For each player, whether lambda is large enough for their smallest loss to tell."""
        return np.asarray(point[-1] * self.game.narrowest > _RESOLVED)

    def warn_if_cut_short(self, last: Array) -> None:
        if not self.resolved(last).all():
            warnings.warn(
                "floats can follow the logit branch only to a precision of "
                f"{last[-1] / self.game.scale:.3g}, where the smallest payoff differences have "
                "yet to tell. If the game has penalties, use smaller ones",
                stacklevel=4,
            )

    def _noise(self, found: _OnCurve) -> Array:
        """For each player, lambda times the loss that they expect."""
        expected_loss = np.add.reduceat(found.shares * found.slopes[:, -1], self.game.starts)
        return np.asarray(found.point[-1] * expected_loss)

    def _has_settled(self, found: _OnCurve) -> bool:
        is_sharp = found.point[-1] * self.game.narrowest > _SHARP
        is_noisy = self._noise(found) > _NOISY
        return bool((is_sharp | (is_noisy & self.resolved(found.point))).all())


def _strain(game: FloatGame, here: _OnCurve, there: _OnCurve, weights: Array) -> float:
    """Above 1, a step is too long to trust."""
    before, after = here.tangent * weights, there.tangent * weights
    cosine = before @ after / (np.linalg.norm(before) * np.linalg.norm(after))
    angle = np.arccos(min(max(cosine, -1), 1))
    return float(max(angle / _BEND, game.strides_between(here.shares, there.shares)))
