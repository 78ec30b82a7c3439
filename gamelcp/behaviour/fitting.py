"""This fits a model of behaviour with one parameter to counts of choices, by maximum likelihood.

`curves.py` traces a model's predictions. There may be several curves, such as one for each logit
branch, and then the best of them all is taken.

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
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.curves import Curve

# These two tolerances are rules of thumb. A log-likelihood within this of the best is no worse.
FLAT = 1e-7
# Positions on a curve are found to this accuracy.
_ACCURACY = 1e-7

Interval = tuple[float, float]


class Fitted(NamedTuple):
    """A fit has the best value of the parameter, and the log-probabilities that it predicts.

    `accepted` has the intervals of values that the test accepts. `at_boundary` is true if the best
    value is at an end of the model's range.
    """

    name: str
    value: float
    log_likelihood: float
    logs: Array
    accepted: tuple[Interval, ...]
    at_boundary: bool


def allowance_for(level: float) -> float:
    """Return how far below the best a score may be, at a confidence level such as 0.95."""
    from scipy.special import chdtri

    return float(chdtri(1, 1 - level) / 2)


def fitted(likelihoods: Sequence["Likelihood"], level: float) -> Fitted:
    """Take the best point of some curves, and every value that the test accepts on any of them."""
    top, allowance = max(each.top for each in likelihoods), allowance_for(level)
    # Of curves that are as good, the first is taken.
    likelihood = next(each for each in likelihoods if each.top >= top - FLAT)
    curve, scores, last = likelihood.curve, likelihood.scores, len(likelihood.curve.values) - 1
    # An end of the range is preferred if it is no worse than the best, since a peak on a flat
    # stretch would only be round-off.
    ends = [
        end for end in ((0, last) if curve.starts_at_zero else (last,)) if scores[end] >= top - FLAT
    ]
    best = ends[0] if ends else max(scores, key=scores.__getitem__)
    value, logs = curve.at(best)
    value = curve.limit if best == last else value
    runs = [run for each in likelihoods for run in each.accepted(top - allowance)]
    if best == last:
        runs.append((value, math.inf))
    return Fitted(curve.name, float(value), scores[best], logs, _merged(runs), bool(ends))


class Likelihood:
    """This keeps the score and the parameter's value at every position that has been tried."""

    def __init__(self, curve: Curve, counts: Array, level: float) -> None:
        self.curve, self._counts = curve, counts
        self._on_grid = curve.logs @ counts
        self.scores: dict[float, float] = dict(enumerate(self._on_grid.tolist()))
        self.values: dict[float, float] = dict(enumerate(curve.values.tolist()))
        self._refine_turns(allowance_for(level))

    @property
    def top(self) -> float:
        return max(self.scores.values())

    def accepted(self, floor: float) -> list[Interval]:
        """Return the intervals of values whose score is at least this floor."""
        from scipy.optimize import brentq

        scores = self.scores
        for start, end in pairwise(sorted(scores)):
            crosses_floor = (scores[start] >= floor) != (scores[end] >= floor)
            if crosses_floor and int(start) not in self.curve.jumps:
                # The result is not needed, because `score` records every position that is tried.
                # The last trials close in on the edge of the accepted interval from both sides.
                brentq(lambda position: self.score(position) - floor, start, end, xtol=_ACCURACY)
        # Past the last position the parameter is not searched, so it is not ruled out.
        values, runs = self.values | {len(self.curve.values) - 1: math.inf}, []
        for is_accepted, run in groupby(sorted(scores), key=lambda at: scores[at] >= floor):
            if is_accepted:
                along = [float(values[position]) for position in run]
                runs.append((min(along), max(along)))
        return runs

    def score(self, position: float) -> float:
        if position not in self.scores:
            self.values[position], logs = self.curve.at(position)
            self.scores[position] = float(self._counts @ logs)
        return self.scores[position]

    def _refine_turns(self, allowance: float) -> None:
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
            is_turn = (drops.min(axis=0) >= 0) & (drops.max(axis=0) > FLAT)
            matters = reach >= floor if sign > 0 else (reach < floor) & (scores >= floor)
            for turn in np.flatnonzero(is_turn & matters).tolist():
                # A turn beside a jump is usually just its edge, so only the best is refined.
                is_beside_a_jump = turn - 1 in self.curve.jumps or turn in self.curve.jumps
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
