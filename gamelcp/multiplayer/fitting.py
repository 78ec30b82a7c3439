"""Models of behaviour with one parameter, fitted to counts of choices by maximum likelihood.

Level-k: D. O. Stahl and P. W. Wilson, "On players' models of other players", Games and Economic
Behavior 10, 1995. Cognitive hierarchy: C. F. Camerer, T.-H. Ho and J.-K. Chong, "A cognitive
hierarchy model of games", Quarterly Journal of Economics 119, 2004. In both, level 0 plays
uniformly, and levels are Poisson with mean tau. Level k best-replies to level k - 1 in the first,
and to all lower levels in the second. Ties are split evenly.
"""

import math
from collections.abc import Callable
from functools import cache
from itertools import pairwise, takewhile
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.multiplayer.logit import FloatGame, LogitPath

MODELS = ("qre", "level-k", "cognitive-hierarchy")

# The means that are tried, between which the best is refined.
_TAUS = np.linspace(0, 10, 201)
# On payoffs of range 1: a gap below the first is a tie, and past the second lambda is as good as
# infinite.
_TIE, _SHARP = 1e-12, 1e6
# A log-likelihood within this of the best is no worse.
_FLAT = 1e-7


class Curve(NamedTuple):
    """From a position between 0 and `last` to the parameter and the log-probabilities.

    Whole positions are close enough together that nothing hides between them.
    """

    name: str
    at: Callable[[float], tuple[float, Array]]
    last: int
    limit: float


class Fitted(NamedTuple):
    name: str
    value: float
    log_likelihood: float
    shares: Array
    interval: tuple[float, float]
    at_boundary: bool


def curve_of(game: FloatGame, model: str, budget: Budget) -> Curve:
    if model == "qre":
        return _logit_curve(game, budget)

    @cache
    def level(k: int) -> Array:
        return _best_replies(game, level(k - 1)) if k else game.uniform()

    def at(position: float) -> tuple[float, Array]:
        tau = float(np.interp(position, range(len(_TAUS)), _TAUS))
        total, weight = game.uniform(), 1.0
        for k in range(1, int(4 * tau) + 15):
            budget.check()
            weight *= tau / k
            lower = total / total[game.spans[0]].sum()
            total = total + weight * (
                level(k) if model == "level-k" else _best_replies(game, lower)
            )
        return tau, np.log(total / total[game.spans[0]].sum())

    return Curve("tau", at, len(_TAUS) - 1, _TAUS[-1])


def _best_replies(game: FloatGame, shares: Array) -> Array:
    earned = game.slopes(shares)[0]
    each = (earned[span] > earned[span].max() - _TIE for span in game.spans)
    return np.concatenate([own / own.sum() for own in each])


def _logit_curve(game: FloatGame, budget: Budget) -> Curve:
    path = LogitPath(game, budget)
    points = list(takewhile(lambda point: point[-1] < _SHARP, path.points()))

    def at(position: float) -> tuple[float, Array]:
        whole, share = int(position), position % 1
        point = path.between(points[whole], points[whole + 1], share) if share else points[whole]
        return point[-1] / game.scale, point[:-1]

    return Curve("lambda", at, len(points) - 1, math.inf)


def fitted(curve: Curve, counts: Array, level: float) -> Fitted:
    """The interval holds every value that a likelihood-ratio test would not reject."""
    from scipy.optimize import brentq, minimize_scalar
    from scipy.special import chdtri

    def likelihood(position: float) -> float:
        return float(counts @ curve.at(position)[1])

    scores = {float(at): likelihood(at) for at in range(curve.last + 1)}
    for peak in sorted(scores, key=scores.__getitem__)[-3:]:
        around = max(peak - 1, 0), min(peak + 1, curve.last)
        found = minimize_scalar(lambda at: -likelihood(at), bounds=around, options={"xatol": 1e-6})
        scores[float(found.x)] = -found.fun
    top = max(scores.values())
    best = next(
        at for at in (0, curve.last, *scores) if scores[at] >= top - _FLAT * (at in (0, curve.last))
    )
    floor = top - chdtri(1, 1 - level) / 2
    inside = [at for at, score in scores.items() if score >= floor]
    for start, end in pairwise(sorted(scores)):
        if (scores[start] >= floor) != (scores[end] >= floor):
            inside.append(brentq(lambda at: likelihood(at) - floor, start, end, xtol=1e-6))
    values = [curve.at(at)[0] if at < curve.last else math.inf for at in inside]
    value, logs = curve.at(best)
    value = curve.limit if best == curve.last else value
    return Fitted(
        curve.name,
        float(value),
        scores[best],
        np.exp(logs),
        (float(min(min(values), value)), float(max(values))),
        best in (0, curve.last),
    )
