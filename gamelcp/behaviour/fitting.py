"""This fits a model of behaviour with one parameter to counts of choices, by maximum likelihood.

The models are logit quantal response ("qre"), whose parameter lambda says how sharply players
prefer better strategies, and two models of limited reasoning, whose parameter tau is the mean
number of steps that players think ahead. The logit branch is the curve of logit equilibria that
starts from uniform play at lambda = 0.

The log-likelihood, or score, is the sum over strategies of count times log-probability. It can have
several peaks, and can jump. So it is worked out on a grid all along the model's range, and then
each peak or dip that could matter is refined. The logit branch can turn back in lambda, so the
search runs over positions along a `Curve`, and not over the parameter itself.

A likelihood-ratio test accepts the values whose score is within an allowance of the best. In a
large sample, twice the true value's shortfall from the best is about chi-squared with one degree of
freedom, if the model is smooth there. So the allowance is half a quantile of that distribution, or
1.92 for 95% confidence. The accepted values may lie in several intervals.

For example, let defecting always earn 1 more than cooperating, and let 75 of 100 subjects defect.
The logit model gives defection the probability 1 / (1 + exp(-lambda)). So the best fit is
lambda = log 3 = 1.099, with a score of -56.23, and the test accepts 0.661 to 1.571.
"""

import math
from collections.abc import Callable
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import FloatGame, LogitGame
from gamelcp.behaviour.levels import LARGEST_TAU, Levels
from gamelcp.behaviour.logit import LogitPath
from gamelcp.budget import Budget

MODELS = ("qre", "level-k", "cognitive-hierarchy")

# These two tolerances are rules of thumb. A log-likelihood within this of the best is no worse.
_FLAT = 1e-7
# Positions on a curve are found to this accuracy.
_ACCURACY = 1e-7

Interval = tuple[float, float]


class Curve(NamedTuple):
    """A curve traces a model's predictions as its parameter, which is called `name`, varies.

    `at(position)` returns the parameter and the log-probabilities at any position from 0 up.
    `values` and `logs` hold them for the whole positions, which lie close enough to show every
    peak. The last position stands for the parameter `limit`. `jumps` are the whole positions just
    before a jump, which is already as closely bracketed as it need be.
    """

    name: str
    values: Array
    logs: Array
    at: Callable[[float], tuple[float, Array]]
    limit: float
    jumps: frozenset[int] = frozenset()


class Fitted(NamedTuple):
    """A fit has the best value of the parameter, and the probabilities that it predicts.

    `accepted` has the intervals of values that the test accepts. `at_boundary` is true if the best
    value is at an end of the model's range.
    """

    name: str
    value: float
    log_likelihood: float
    shares: Array
    accepted: tuple[Interval, ...]
    at_boundary: bool


def curve_of(game: FloatGame, model: str, budget: Budget) -> Curve:
    """Return the curve of one of the `MODELS`."""
    if model == "qre":
        return logit_curve(game, budget)
    levels = Levels(game, model == "cognitive-hierarchy", budget)
    taus, shares, patterns = levels.on_a_grid()
    levels.warn_of_doubtful_ties()

    def at(position: float) -> tuple[float, Array]:
        tau = np.interp([position], np.arange(len(taus)), taus)
        return float(tau[0]), np.log(levels.at(tau).shares[0])

    # A pattern is a checksum of all the levels' best replies, so play can jump where it changes.
    jumps = frozenset(np.flatnonzero(np.diff(patterns)).tolist())
    return Curve("tau", taus, np.log(shares), at, LARGEST_TAU, jumps)


def logit_curve(game: LogitGame, budget: Budget) -> Curve:
    """Return the logit branch as a curve, with lambda in the units of the game's payoffs."""
    scale, path = game.scale, LogitPath(game, budget)
    # Each point has the log-probabilities, and then lambda for payoffs divided by `scale`.
    points = path.branch(None)

    def at(position: float) -> tuple[float, Array]:
        whole = min(int(position), len(points) - 2)
        point = path.between(points[whole], points[whole + 1], position - whole)
        return point[-1] / scale, point[:-1]

    precisions = points[:, -1] / scale
    # Once lambda is so large that even the smallest payoff differences have had their effect, the
    # last point stands for infinity. If floats gave out sooner, it stands only for itself.
    limit = math.inf if path.resolved(points[-1]).all() else precisions[-1]
    return Curve("lambda", precisions, points[:, :-1], at, limit)


def fitted(curve: Curve, counts: Array, level: float) -> Fitted:
    """Fit the curve to the counts. `level` is the confidence level of the test, such as 0.95."""
    from scipy.optimize import brentq
    from scipy.special import chdtri

    likelihood, allowance = _Likelihood(curve, counts), chdtri(1, 1 - level) / 2
    likelihood.refine_turns(allowance)
    scores, last = likelihood.scores, len(curve.values) - 1
    top = max(scores.values())
    # An end of the range is preferred if it is no worse than the best, since a peak on a flat
    # stretch would only be round-off.
    ends = [end for end in (0, last) if scores[end] >= top - _FLAT]
    best = ends[0] if ends else max(scores, key=scores.__getitem__)
    floor = top - allowance
    for start, end in pairwise(sorted(scores)):
        crosses_floor = (scores[start] >= floor) != (scores[end] >= floor)
        if crosses_floor and int(start) not in curve.jumps:
            # The result is not needed, because `score` records every position that is tried. The
            # last trials close in on the edge of the accepted interval from both sides.
            brentq(lambda position: likelihood.score(position) - floor, start, end, xtol=_ACCURACY)
    # Past the last position the parameter is not searched, so it is not ruled out.
    values = likelihood.values | {last: math.inf}
    accepted_runs = []
    for is_accepted, run in groupby(sorted(scores), key=lambda position: scores[position] >= floor):
        if is_accepted:
            accepted_runs.append([values[position] for position in run])
    value, logs = curve.at(best)
    if best == last:
        value = curve.limit
        accepted_runs[-1].append(value)
    accepted = _merged([(float(min(run)), float(max(run))) for run in accepted_runs])
    return Fitted(curve.name, float(value), scores[best], np.exp(logs), accepted, bool(ends))


class _Likelihood:
    """This keeps the score and the parameter's value at every position that has been tried."""

    def __init__(self, curve: Curve, counts: Array) -> None:
        self._curve, self._counts = curve, counts
        self._on_grid = curve.logs @ counts
        self.scores: dict[float, float] = dict(enumerate(self._on_grid.tolist()))
        self.values: dict[float, float] = dict(enumerate(curve.values.tolist()))

    def score(self, position: float) -> float:
        if position not in self.scores:
            self.values[position], logs = self._curve.at(position)
            self.scores[position] = float(self._counts @ logs)
        return self.scores[position]

    def refine_turns(self, allowance: float) -> None:
        """Refine each peak that may rise to within `allowance` of the best score.

        Also refine each dip that may fall below that floor, and so split an accepted interval.
        """
        from scipy.optimize import minimize_scalar

        scores, last = self._on_grid, len(self._on_grid) - 1
        floor = scores.max() - allowance
        for sign in (1, -1):  # Peaks come first, and then dips, which the sign turns into peaks.
            heights = np.pad(sign * scores, 1, "edge")
            # These say how far each point stands above its left neighbour, and above its right.
            drops = np.array([heights[1:-1] - heights[:-2], heights[1:-1] - heights[2:]])
            # As a rule of thumb, a turn overshoots the grid by at most twice its larger drop.
            reach = scores + sign * 2 * drops.max(axis=0)
            is_turn = (drops.min(axis=0) >= 0) & (drops.max(axis=0) > _FLAT)
            matters = reach >= floor if sign > 0 else (reach < floor) & (scores >= floor)
            for turn in np.flatnonzero(is_turn & matters).tolist():
                # A turn beside a jump is usually just its edge, so only the best is refined.
                is_beside_a_jump = turn - 1 in self._curve.jumps or turn in self._curve.jumps
                if is_beside_a_jump and turn != scores.argmax():
                    continue
                # Here too, what matters is the trials that `score` records.
                minimize_scalar(
                    lambda position, sign=sign: -sign * self.score(float(position)),
                    bounds=(max(turn - 1, 0), min(turn + 1, last)),
                    options={"xatol": 10 * _ACCURACY},
                )


def _merged(intervals: list[Interval]) -> tuple[Interval, ...]:
    """Sort the intervals and join any that overlap, as they can if the logit branch turns back."""
    merged: list[Interval] = []
    for low, high in sorted(intervals):
        if not merged:
            merged.append((low, high))
            continue
        last_low, last_high = merged[-1]
        if low <= last_high:
            merged[-1] = last_low, max(last_high, high)
        else:
            merged.append((low, high))
    return tuple(merged)
