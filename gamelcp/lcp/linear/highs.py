"""A basis that is optimal in floats, from HiGHS. Nothing about it is trusted."""

from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import SparseIntegers
from gamelcp.budget import Budget
from gamelcp.lcp.linear.program import Basis

# HiGHS runs for this many seconds at a time, between which limits and Ctrl-C act.
_BURST = 0.25
# With more entries than this it can overrun a burst by seconds, so it runs in a thread.
_MANY_ENTRIES = 500_000
# HiGHS takes entries up to 1e15 and down to 1e-12. Others are clipped, which at worst misleads it.
_EXPONENTS = (-39, 45)
# Presolving costs more than it saves on the dense programs that games give.
_OPTIONS = {"output_flag": False, "presolve": "off", "small_matrix_value": 1e-12, "threads": 1}


class Highs:
    """One region, over which each objective starts from the basis that the last one left."""

    def __init__(self, matrix: SparseIntegers, bounds: Array) -> None:
        import highspy

        self._library, self._solver = highspy, highspy.Highs()
        for name, value in _OPTIONS.items():
            self._solver.setOptionValue(name, value)
        self._is_large = len(matrix.values) > _MANY_ENTRIES
        self._column_exponents = _load(self._solver, matrix, bounds)

    def basis(self, gains: Array, budget: Budget) -> Basis | None:
        """None if HiGHS finds no optimum."""
        solver, statuses = self._solver, self._library.HighsModelStatus
        costs = -_scaled(gains, self._column_exponents)
        solver.changeColsCost(len(costs), np.arange(len(costs)), costs)
        status = statuses.kTimeLimit
        while status == statuses.kTimeLimit:
            budget.check()
            # Its clock adds up over runs, and each run goes on from where the last one stopped.
            solver.setOptionValue("time_limit", solver.getRunTime() + _BURST)
            if self._is_large:
                budget.wait_for(self._run)
            else:
                self._run()
            status = solver.getModelStatus()
        if status != statuses.kOptimal:
            return None
        found, is_basic = solver.getBasis(), int(self._library.HighsBasisStatus.kBasic)
        basic = [col for col, state in enumerate(map(int, found.col_status)) if state == is_basic]
        tight = [row for row, state in enumerate(map(int, found.row_status)) if state != is_basic]
        return Basis(basic, tight) if len(basic) == len(tight) else None

    def _run(self) -> None:
        """HiGHS keeps one pool of threads, and refuses a run that asks for another number of them.

        So ours neither uses the pool of the user's own solver, nor leaves one behind.
        """
        self._library.Highs.resetGlobalScheduler(True)
        try:
            self._solver.run()
        finally:
            self._library.Highs.resetGlobalScheduler(True)


def _load(solver: Any, matrix: SparseIntegers, bounds: Array) -> Array:
    """Scale rows and columns by powers of two, to bring entries near 1. Returns the columns'."""
    height, width = matrix.shape
    fractions, exponents = _split(matrix.values)
    down = _mean_by(matrix.rows, exponents, height)
    along = _mean_by(matrix.cols, exponents - down[matrix.rows], width)
    values = np.ldexp(
        fractions, (exponents - down[matrix.rows] - along[matrix.cols]).clip(*_EXPONENTS)
    )
    order = np.argsort(matrix.rows, kind="stable")
    starts = np.searchsorted(matrix.rows[order], np.arange(height))
    solver.addVars(width, np.zeros(width), np.full(width, np.inf))
    lows, highs = np.full(height, -np.inf), _scaled(bounds, down)
    solver.addRows(height, lows, highs, len(values), starts, matrix.cols[order], values[order])
    return along


def _scaled(vector: Array, shifts: Array) -> Array:
    fractions, exponents = _split(vector)
    exponents = exponents - shifts
    typical = int(np.median(exponents[fractions != 0])) if fractions.any() else 0
    scaled: Array = np.ldexp(fractions, (exponents - typical).clip(*_EXPONENTS))
    return scaled


def _split(integers: Array) -> tuple[Array, Array]:
    """Fractions and exponents of two, as `np.frexp` gives, for integers of any size."""
    try:
        return np.frexp(integers.astype(np.float64))
    except OverflowError:
        exponents = [value.bit_length() for value in integers.tolist()]
        fractions = [value / (1 << bits) for value, bits in zip(integers, exponents, strict=True)]
        return np.array(fractions), np.array(exponents)


def _mean_by(groups: Array, values: Array, count: int) -> Array:
    sizes = np.maximum(np.bincount(groups, minlength=count), 1)
    return (np.bincount(groups, values, count) / sizes).astype(np.int64)
