"""This fits parameters that change the games themselves, such as the players' risk aversion.

Each trial of them gives new games, and so a new fit of the model's own parameter. The score of that
fit is called the profile likelihood. A grid over the ranges finds the region of its peak, and the
simplex method of Nelder and Mead closes in. An interval reaches as far as the profile stays within
the test's allowance of that peak, and Brent's method seeks each end, with the other parameters at
their best.

For example, with r from 0 to 1, the grid tries 0, 1/8, ..., 1. If the best is then r = 0.4, and the
score has fallen by 1.92 at 0.3 and at 0.55, those are the ends of the 95% interval.

A place has a coordinate from 0 to 1 for each parameter, across its range. Every trial is kept. The
constants are rules of thumb, and a narrow peak between the grid's points can be missed.
"""

from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import product

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.behaviour.fitting import allowance_for
from gamelcp.behaviour.samples import ModelFit

# With one parameter, two or three, the first grid and a fine one have so many values of each.
_GRID_SIZES, FINE_GRID_SIZES = (9, 5, 4), (31, 13, 7)
MOST_PARAMETERS = len(_GRID_SIZES)
# Places are found to this accuracy, and a score within this of the test's floor is on it.
_ACCURACY, _NEAR_THE_FLOOR = 1e-4, 1e-2
# A search from a known place first moves this far.
_FIRST_STEP = 0.04

Place = tuple[float, ...]


class Profile:
    """`trials` has the fit at each place that has been tried."""

    def __init__(self, fit_at: Callable[[Place], ModelFit], count: int) -> None:
        self._fit_at, self.count = fit_at, count
        self.trials: dict[Place, ModelFit] = {}

    def score(self, place: Iterable[float]) -> float:
        key = tuple(min(max(float(each), 0), 1) for each in place)
        if key not in self.trials:
            self.trials[key] = self._fit_at(key)
        return self.trials[key].top

    @property
    def best(self) -> Place:
        return max(self.trials, key=self.score)

    def cover(self, lows: Array, highs: Array, shares: Array) -> None:
        """Try a grid, with each parameter at these shares of the way from its low to its high."""
        for place in product(*(lows + np.outer(shares, highs - lows)).T):
            self.score(place)

    def climb(self) -> None:
        """Try places until the best is found."""
        from scipy.optimize import minimize

        if not self.count:
            self.score(())
            return
        size = _GRID_SIZES[self.count - 1]
        self.cover(np.zeros(self.count), np.ones(self.count), np.linspace(0, 1, size))
        # The first simplex points inwards from the best of the grid, by half a step.
        start = np.array(self.best)
        steps = np.diag(np.where(start > 0.5, -0.5, 0.5) / (size - 1))
        options = {
            "initial_simplex": [start, *(start + steps)],
            "xatol": _ACCURACY,
            "fatol": np.inf,
        }
        # Past a bound the score is that at the bound, less a penalty. Clipping would flatten the
        # simplex.
        minimize(
            lambda place: _overshoot(place) - self.score(place),
            start,
            method="Nelder-Mead",
            options=options,
        )

    def intervals(self, level: float) -> Array:
        """Return a row for each parameter, with the ends of what the test accepts."""
        floor = self.score(self.best) - allowance_for(level)
        for parameter, side in product(range(self.count), (1, -1)):
            self._reach_out(parameter, side, floor)
        places = np.array(self._accepted(floor - _NEAR_THE_FLOOR))
        lows, highs = places.min(axis=0), places.max(axis=0)
        # The model's own parameter reaches furthest between those ends, and most often near one.
        angles = np.linspace(0, np.pi, FINE_GRID_SIZES[self.count - 1])
        self.cover(lows, highs, (1 - np.cos(angles)) / 2)
        return np.column_stack([lows, highs])

    def _reach_out(self, parameter: int, side: int, floor: float) -> None:
        """Try places until one is at the end of a parameter's interval, on the side 1 or -1."""
        from scipy.optimize import brentq, minimize

        best = self.best
        top, others = self.score(best), np.delete(best, parameter)

        def fall(share: float, rest: Array) -> float:
            place = np.insert(rest, parameter, share)
            return top - self.score(place) + _overshoot(place)

        @cache
        def excess(share: float) -> float:
            """The square root of the fall from a peak is nearly linear, which suits the method."""
            nonlocal others
            if len(others):
                simplex = [others, *(others + _FIRST_STEP * np.identity(len(others)))]
                options = {
                    "initial_simplex": simplex,
                    "xatol": _FIRST_STEP / 4,
                    "fatol": _NEAR_THE_FLOOR / 2,
                }
                others = minimize(
                    partial(fall, share), others, method="Nelder-Mead", options=options
                ).x
            return float(max(fall(share, others), 0) ** 0.5 - (top - floor) ** 0.5)

        inside = max(
            (place[parameter] for place in self._accepted(floor)), key=lambda at: side * at
        )
        step = _FIRST_STEP
        while (outside := min(max(inside + side * step, 0), 1)) != inside:
            if excess(outside) > 0:
                if excess(inside) < 0:
                    brentq(excess, inside, outside, xtol=_ACCURACY)
                return
            inside, step = outside, 2 * step

    def _accepted(self, floor: float) -> list[Place]:
        return [place for place, fit in self.trials.items() if fit.top >= floor]


def _overshoot(place: Array) -> float:
    return float(abs(place - place.clip(0, 1)).sum())
