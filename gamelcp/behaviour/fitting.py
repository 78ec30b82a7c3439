"""Models of behaviour with one parameter, fitted to counts of choices by maximum likelihood.

The likelihood can have several peaks, and can jump. So it is worked out all along the model's
range, and then each peak or dip that could matter is refined. The values that a likelihood-ratio
test accepts may lie in several intervals.
"""

import math
from collections.abc import Callable
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.float_game import FloatGame
from gamelcp.behaviour.levels import LARGEST_TAU, Levels
from gamelcp.behaviour.logit import LogitPath
from gamelcp.budget import Budget

MODELS = ("qre", "level-k", "cognitive-hierarchy")

# A log-likelihood within this of the best is no worse.
_FLAT = 1e-7
# Positions on a curve are found to this accuracy.
_ACCURACY = 1e-7

Interval = tuple[float, float]


class Curve(NamedTuple):
    """A model's parameter and log-probabilities, as a function `at` a position from 0 up.

    `values` and `logs` hold them for whole positions, which lie close enough to show every
    peak. The last position stands for `limit`. `jumps` are the whole positions just before a jump,
    which is already as closely bracketed as it need be.
    """

    name: str
    values: Array
    logs: Array
    at: Callable[[float], tuple[float, Array]]
    limit: float
    jumps: frozenset[int] = frozenset()


class Fitted(NamedTuple):
    name: str
    value: float
    log_likelihood: float
    shares: Array
    accepted: tuple[Interval, ...]
    at_boundary: bool


def curve_of(game: FloatGame, model: str, budget: Budget) -> Curve:
    if model == "qre":
        return _logit_curve(game, budget)
    levels = Levels(game, model == "cognitive-hierarchy", budget)
    taus, shares, patterns = levels.on_a_grid()
    levels.warn_of_doubtful_ties()

    def at(position: float) -> tuple[float, Array]:
        tau = np.interp([position], np.arange(len(taus)), taus)
        return float(tau[0]), np.log(levels.at(tau).shares[0])

    jumps = frozenset(np.flatnonzero(np.diff(patterns)).tolist())
    return Curve("tau", taus, np.log(shares), at, LARGEST_TAU, jumps)


def _logit_curve(game: FloatGame, budget: Budget) -> Curve:
    scale, path = game.scale, LogitPath(game, budget)
    points = np.array(list(path.points()))
    path.warn_if_cut_short(points[-1])

    def at(position: float) -> tuple[float, Array]:
        whole = min(int(position), len(points) - 2)
        point = path.between(points[whole], points[whole + 1], position - whole)
        return point[-1] / scale, point[:-1]

    precisions = points[:, -1] / scale
    limit = math.inf if path.resolved(points[-1]).all() else precisions[-1]
    return Curve("lambda", precisions, points[:, :-1], at, limit)


def fitted(curve: Curve, counts: Array, level: float) -> Fitted:
    from scipy.optimize import brentq
    from scipy.special import chdtri

    profile, allowance = _Profile(curve, counts), chdtri(1, 1 - level) / 2
    profile.refine_turns(allowance)
    scores, last = profile.scores, len(curve.values) - 1
    top = max(scores.values())
    ends = [end for end in (0, last) if scores[end] >= top - _FLAT]
    best = ends[0] if ends else max(scores, key=scores.__getitem__)
    floor = top - allowance
    for start, end in pairwise(sorted(scores)):
        if (scores[start] >= floor) != (scores[end] >= floor) and int(start) not in curve.jumps:
            # Its trials are kept, and the last of them close in on the edge from both sides.
            brentq(lambda at: profile.score(at) - floor, start, end, xtol=_ACCURACY)
    # Past the last position the parameter is not searched, so it is not ruled out.
    values = profile.values | {last: math.inf}
    runs = groupby(sorted(scores), key=lambda at: scores[at] >= floor)
    kept = [[values[at] for at in run] for is_kept, run in runs if is_kept]
    value, logs = curve.at(best)
    if best == last:
        value = curve.limit
        kept[-1].append(value)
    accepted = _merged([(float(min(run)), float(max(run))) for run in kept])
    return Fitted(curve.name, float(value), scores[best], np.exp(logs), accepted, bool(ends))


class _Profile:
    """The log-likelihood and the parameter at every position that has been tried."""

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
        """Refine each peak that may come within `allowance` of the best, and each dip likewise."""
        from scipy.optimize import minimize_scalar

        scores, last = self._on_grid, len(self._on_grid) - 1
        floor = scores.max() - allowance
        for sign in (1, -1):
            heights = np.pad(sign * scores, 1, "edge")
            drops = np.array([heights[1:-1] - heights[:-2], heights[1:-1] - heights[2:]])
            # Between its neighbours, a turn can go on by about as much as it has come.
            reach = scores + sign * 2 * drops.max(axis=0)
            is_turn = (drops.min(axis=0) >= 0) & (drops.max(axis=0) > _FLAT)
            matters = reach >= floor if sign > 0 else (reach < floor) & (scores >= floor)
            for turn in np.flatnonzero(is_turn & matters).tolist():
                if {turn - 1, turn} & self._curve.jumps and turn != scores.argmax():
                    continue
                minimize_scalar(
                    lambda at, sign=sign: -sign * self.score(float(at)),
                    bounds=(max(turn - 1, 0), min(turn + 1, last)),
                    options={"xatol": 10 * _ACCURACY},
                )


def _merged(intervals: list[Interval]) -> tuple[Interval, ...]:
    """In order and apart. They can overlap where the logit branch turns back."""
    merged: list[Interval] = []
    for low, high in sorted(intervals):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], high)
        else:
            merged.append((low, high))
    return tuple(merged)
