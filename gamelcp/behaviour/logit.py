"""Follow the branch of logit quantal response equilibria from the uniform profile, in floats.

R. D. McKelvey and T. R. Palfrey, "Quantal response equilibria for normal form games", Games and
Economic Behavior 10, 1995, followed as by T. L. Turocy, "A dynamic homotopy interpretation of the
logistic quantal response equilibrium correspondence", Games and Economic Behavior 51, 2005.

In a logit equilibrium, each strategy's probability is in proportion to exp(lambda * payoff), where
the payoff is against the others' mixes. At lambda = 0 play is uniform. A strategy that earns d less
than the best has a probability below exp(-lambda * d), so any limit as lambda grows plays only best
replies, and is a Nash equilibrium.

The unknowns are the logarithms of the probabilities, and lambda. There is one equation fewer, so
the solutions form curves, and the branch is the one through uniform play. A step goes along the
tangent, and Newton's method brings it back to the curve. Steps are measured along the curve, so
lambda may turn back.

    the symbol                      here
    x, the probabilities            `shares`, whose logarithms are `point[:-1]`
    lambda                          `precision` or `point[-1]`, for payoffs in `LogitGame`'s unit
    u, what each strategy earns     `earned`, which is minus its expected loss

A loss is how far a payoff falls short of the best reply's, against one pure profile of the
opponents. It is never negative, and the unit makes the largest 1. `game.narrowest` has each
player's smallest nonzero loss. One huge loss, or penalty, thus makes the others tiny, and lambda
must grow large before they matter.

A fork is a point where curves cross, so that the equations' Jacobian is singular. Symmetry can
cause one, and the branch then goes straight on. If the symmetry is slightly broken, the branch
turns sharply there instead, and another curve lies straight ahead. A step onto that one looks
smooth, but passes a singular Jacobian. So such a step is taken again, shorter, until it either
follows the turn or is so short that the fork is taken to be a true one.

For example, let two players with two strategies each earn 1 if they match. If both give the first
the probability p, then log(p / (1 - p)) = lambda (2p - 1). So p = 1/2 is always a solution. The two
sides have the slopes 4 and 2 lambda there, so two more solutions fork off at lambda = 2. The branch
keeps to 1/2. But if a match on the first strategy pays 1.01, it turns, and tends to p = 1.

The thresholds below are rules of thumb, and nothing here is a proof.
"""

import warnings
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import LogitGame
from gamelcp.budget import Budget
from gamelcp.errors import InputError

Result = TypeVar("Result")

# Each step solves a dense system, with an unknown for each strategy. With more than this many, that
# takes so long that it runs in a thread, while the time limit is watched.
_MANY_STRATEGIES = 1000
# With more than this many, it takes over ten gigabytes.
MOST_STRATEGIES = 20_000
# A step is taken again, shorter, if the curve turns by more than this angle along it.
_BEND = 0.2
# Newton's method gets this many corrections in which to reach this relative error.
_CORRECTIONS, _TOLERANCE = 6, 1e-9
# From a guess far off any curve, it gets this many shortened steps.
_LANDING_STEPS = 60
# The path is given up once its steps are this short.
_SHORTEST = 1e-12
# A step this short may cross a fork.
_FORK_STEP = 1e-6
# Very near a fork, round-off can make every short step fail. Once steps are as short as the first
# of these, one as long as the second is tried, and it may cross the fork too.
_STALLED, _LEAP = 1e-8, 1e-4

# The next four values say when to stop. The first two apply to lambda times a player's smallest
# nonzero loss. Past this, a player is "sharp", or so near to best replies as to count as settled.
_SHARP = 1e6
# Past this, a player is "resolved": even that loss would cut a probability by a factor of exp(30).
_RESOLVED = 30
# The other two apply to a player's "noise", which is lambda times their expected loss. Round-off in
# lambda * u is about 10^-16 of that. Past this noise, a resolved player counts as settled too.
_NOISY = 1e9
# Past this noise, round-off hides the small losses of an unresolved player, so the path is cut off.
_DROWNED = 1e13

# A probability has no effect on the others if it is below this, and so is its product with lambda.
_NEGLIGIBLE = 1e-9
# No game takes a larger lambda to settle, if floats can hold its payoffs.
_LAST_PRECISION = 1e200
# A step's strain measures how far it turns or moves, and must be under 1. A step that fails for any
# other reason is given this strain, so that it is taken again at about a third of the length.
_FAILED_STRAIN = 2


class _OnCurve(NamedTuple):
    """This is a point of the curve, with its tangent.

    `slopes` has the derivatives of log x - lambda u, with a column for each unknown.
    """

    point: Array
    tangent: Array
    slopes: Array

    @property
    def shares(self) -> Array:
        # No probability's logarithm is above 0. So a cap of 1 changes nothing on or near the curve,
        # and keeps a stray trial point from overflowing.
        return np.exp(np.minimum(self.point[:-1], 1))


class LogitPath:
    """This follows one game's branch. A point has the log-probabilities, and then lambda."""

    def __init__(self, game: LogitGame, budget: Budget) -> None:
        if len(game.owners) > MOST_STRATEGIES:
            raise InputError(
                f"the players have {len(game.owners):,} strategies in all, but the logit branch "
                f"can be followed for at most {MOST_STRATEGIES:,}: use fewer, as restrict() gives"
            )
        self.game, self._budget = game, budget
        # Row p marks player p's own strategies.
        self._is_own = np.arange(len(game.sizes))[:, np.newaxis] == game.owners

    def points(self) -> Iterator[Array]:
        """Yield points from lambda = 0 until all players settle, or floats can go no further."""
        for here in self._steps():
            yield here.point
            if self._has_settled(here):
                return

    def branch(self, precision: float | None) -> Array:
        """Return a row for each point, up to a precision in the payoffs' own unit or to the end."""
        scale = self.game.scale
        if precision is not None:
            return np.array(list(self.up_to(precision * scale)))
        points = np.array(list(self.points()))
        self.warn_if_cut_short(points[-1])
        return points

    def between(self, start: Array, end: Array, share: float) -> Array:
        """Return the curve's point at this share of the way from one of its points to the next."""
        if share == 0:
            return start
        if share == 1:
            return end
        guess = start + share * (end - start)
        # Correct at right angles to the chord. `_steps` divides each coordinate by 1 plus its size,
        # so in an inner product that divisor comes twice.
        corrected = self._corrected(guess, (end - start) / (1 + abs(start)) / (1 + abs(start)))
        return corrected.point if corrected else guess

    def at_precision(self, start: Array, end: Array, precision: float) -> Array:
        """Return the point with this lambda, between two neighbouring points of a curve."""
        rise = end[-1] - start[-1]
        share = (precision - start[-1]) / rise if rise else 0
        guess = start + share * (end - start)
        corrected = self._corrected(guess, np.append(np.zeros(len(start) - 1), 1))
        # Where lambda turns back, holding it fixed can fail, or can lead to another curve.
        if corrected and abs(corrected.point - guess).max() <= abs(end - start).max():
            return corrected.point
        return self.between(start, end, share)

    def nearest(self, guess: Array) -> Array | None:
        """Return a point of any curve, by the shortest steps from a guess, or None if they fail."""
        point = guess.copy()
        for _ in self._budget.over(range(_LANDING_STEPS)):
            values, jacobian, _ = self._system(point, np.zeros(len(point)))
            if abs(values).max() < _TOLERANCE:
                return point if point[-1] > 0 else None
            sizes = 1 + abs(point)
            scaled = jacobian[:-1] * sizes
            try:
                step = scaled.T @ np.linalg.solve(scaled @ scaled.T, values)
            except np.linalg.LinAlgError:
                return None
            if not np.isfinite(step).all():
                return None
            point -= sizes * step / max(1, 2 * abs(step).max())
        return None

    def away_from(self, point: Array, side: int) -> Iterator[Array]:
        """Yield the points of the curve through this one, in the direction 1 or -1 along it."""
        sizes = 1 + abs(point)
        _, jacobian, _ = self._system(point, np.zeros(len(point)))
        tangent = np.linalg.svd(jacobian * sizes)[2][-1]
        start = self._corrected(point, side * tangent / sizes)
        for here in self._steps(start) if start else ():
            yield here.point
            if here.tangent[-1] > 0 and self._has_settled(here):
                return

    def up_to(self, precision: float) -> Iterator[Array]:
        """Yield the points from lambda = 0 to the first one at which lambda is this precision."""
        from scipy.optimize import brentq, minimize_scalar

        def excess(share: float) -> float:
            return float(self.between(start.point, end.point, share)[-1] - precision)

        reached = 0.0
        for start, end in pairwise(self._steps()):
            yield start.point
            if precision == 0:
                return
            highest = 1.0
            # A step that ends short of the precision, but within a factor of 2, may have passed it.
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

    def _steps(self, start: _OnCurve | None = None) -> Iterator[_OnCurve]:
        """Yield the start, and then the end of each step, for as long as floats can follow.

        A step is taken only if its strain is under 1. The next length aims at a strain of 0.7, but
        is at most twice this one, and at least a third of it.
        """
        uniform = np.append(np.log(self.game.uniform()), 0)
        # Uniform play is on the curve already. This finds the tangent along which lambda rises.
        here = start or self._corrected(uniform, np.append(np.zeros(len(uniform) - 1), 1))
        assert here is not None  # At lambda = 0 the Jacobian is regular.
        yield here
        # In the longest step, the coordinates' relative changes have a root mean square of 1/2.
        length, longest = 0.1, 0.5 * len(uniform) ** 0.5
        # More forks than this are round-off, on a continuum of equilibria.
        forks_left = 10 * len(uniform)
        may_leap = True
        while here.point[-1] < _LAST_PRECISION and length > _SHORTEST and forks_left:
            is_leap = may_leap and length < _STALLED
            may_leap = length > _LEAP or (may_leap and not is_leap)
            if is_leap:
                length = _LEAP
            # Lengths are relative, since a dying strategy's logarithm grows with lambda.
            weights = 1 / (1 + abs(here.point))
            tangent = here.tangent * weights
            tangent /= np.linalg.norm(tangent)
            # A correction is at right angles to the tangent, in those lengths, if normal @ it is 0.
            normal = tangent * weights
            there = self._corrected(here.point + length * tangent / weights, normal)
            # The branch never returns to lambda = 0, where uniform play is the only solution.
            if there and there.point[-1] > 0:
                strain = _strain(self.game, here, there, weights)
            else:
                strain = _FAILED_STRAIN
            if there and strain < 1 and self._timed(self._passes_a_fork, here, there, normal):
                if length > _FORK_STEP and not is_leap:
                    strain = _FAILED_STRAIN
                else:
                    forks_left -= 1
            length = min(length / min(max(strain / 0.7, 0.5), 3), longest)
            if there and strain < 1:
                if ((self._noise(there) > _DROWNED) & ~self.resolved(there.point)).any():
                    return
                here = there
                yield here

    def _timed(self, function: Callable[..., Result], *arguments: object) -> Result:
        """Call the function. In a large game, watch the time limit while it runs."""
        if len(self.game.owners) <= _MANY_STRATEGIES:
            return function(*arguments)
        return self._budget.wait_for(lambda: function(*arguments))

    def _corrected(self, guess: Array, normal: Array) -> _OnCurve | None:
        """Return the point of the curve that Newton's method finds, or None if it fails.

        Every correction is at right angles to `normal`, which supplies the missing equation.
        """
        point, right_sides = guess.copy(), np.zeros((len(guess), 2))
        # The first column gives Newton's step, and the second a tangent.
        right_sides[-1, 1], last_size = 1, np.inf
        for _ in range(_CORRECTIONS):
            self._budget.check()
            right_sides[:-1, 0], jacobian, slopes = self._timed(self._system, point, normal)
            try:
                step, tangent = self._timed(np.linalg.solve, jacobian, right_sides).T
            except np.linalg.LinAlgError:
                return None
            point -= step
            size = abs(step / (1 + abs(point))).max()
            # Give up if a correction is NaN, absurdly large, or not under half the last.
            if not size < min(last_size / 2, 1e9):
                return None
            # Newton's method squares the error, so the next correction would be about size * (size
            # / last_size)^2. Stop if that or this one is within the tolerance. The estimate needs
            # an earlier correction, so it is not used while `last_size` is infinite.
            if (
                size < _TOLERANCE
                or size * (size / last_size) ** 2 < _TOLERANCE < last_size < np.inf
            ):
                return _OnCurve(point, tangent, slopes)
            last_size = size
        return None

    def _system(self, point: Array, normal: Array) -> tuple[Array, Array, Array]:
        """Return the equations' values, their Jacobian with `normal` as last row, and the slopes.

        For each player, log x_a - lambda u_a is the same for every a, and the x_a sum to 1.
        """
        game, logs, precision = self.game, point[:-1], point[-1]
        capped = np.minimum(logs, 1)
        shares = np.exp(capped)
        # `du_dlog[a, b]` is the derivative of u_a by log x_b.
        earned, du_dlog = game.slopes_by_logs(capped)
        slopes = np.empty((len(logs), len(point)))
        slopes[:, :-1], slopes[:, -1] = -precision * du_dlog, -earned
        slopes[np.diag_indices(len(logs))] += 1
        # Each player's likeliest strategy is the base, whose equation is subtracted from their
        # others. That frees the base's own row to say that the probabilities sum to 1.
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
        """Tell whether a mixture of the Jacobians J and K at the ends is singular, or nearly so.

        (1 - t) J + t K is singular just when J^-1 K has the eigenvalue -(1 - t) / t, and t between
        0 and 1 gives every negative number. Any eigenvalue with a negative real part is counted.
        `change` is J^-1 K less the identity, so its eigenvalues are compared with -1. The sign of a
        determinant would miss the double forks of games with three strategies that are alike, where
        two eigenvalues change sign together.
        """
        # A strategy is live if it is likely enough to affect the others.
        largest = np.maximum(here.shares, there.shares) * (1 + there.point[-1])
        live = np.flatnonzero((largest > _NEGLIGIBLE) | self.game.has_beliefs)
        unknowns, owners = np.append(live, len(largest)), self.game.owners[live]
        # As in `_system`, each player's likeliest strategy is the base. Only live ones are counted.
        bases, logs = [], here.point[live]
        for player in range(len(self.game.sizes)):
            own = np.flatnonzero(owners == player)
            bases.append(own[logs[own].argmax()])

        def jacobian(end: _OnCurve) -> Array:
            slopes = end.slopes.take(live, 0).take(unknowns, 1)
            rows = np.vstack([slopes - slopes[bases][owners], normal[unknowns]])
            rows[bases, :-1] = self._is_own[:, live] * end.shares[live]
            return rows

        before = jacobian(here)
        try:
            change = np.linalg.solve(before, jacobian(there) - before)
            # No eigenvalue exceeds a matrix's norm. So a power with a norm under 1 shows cheaply
            # that all are smaller than 1. Up to the 16th is tried, short of overflow.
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
        """Say for each player whether lambda is large enough for their smallest loss to tell."""
        return np.asarray(point[-1] * self.game.narrowest > _RESOLVED)

    def warn_if_cut_short(self, last: Array) -> None:
        if not self.resolved(last).all():
            warnings.warn(
                "floats can follow the logit branch only to a precision of "
                f"{last[-1] / self.game.scale:.3g}, where the smallest payoff differences have "
                "yet to tell. If the game has penalties, use smaller ones",
                stacklevel=4,
            )

    def _noise(self, here: _OnCurve) -> Array:
        """Return for each player lambda times the loss that they expect."""
        # The last column of `slopes` is the derivative by lambda, which is -u.
        expected_loss = np.add.reduceat(here.shares * here.slopes[:, -1], self.game.starts)
        return np.asarray(here.point[-1] * expected_loss)

    def _has_settled(self, here: _OnCurve) -> bool:
        """Tell whether every player is sharp, or is resolved and too noisy to follow further."""
        is_sharp = here.point[-1] * self.game.narrowest > _SHARP
        is_noisy = self._noise(here) > _NOISY
        return bool((is_sharp | (is_noisy & self.resolved(here.point))).all())


def _strain(game: LogitGame, here: _OnCurve, there: _OnCurve, weights: Array) -> float:
    """Measure how far a step turns, or moves the shares. Above 1, it is too long to trust."""
    before, after = here.tangent * weights, there.tangent * weights
    cosine = before @ after / (np.linalg.norm(before) * np.linalg.norm(after))
    angle = np.arccos(min(max(cosine, -1), 1))
    # `strides_between` is the largest move in a share, over the most that the game deems safe.
    return float(max(angle / _BEND, game.strides_between(here.shares, there.shares)))
