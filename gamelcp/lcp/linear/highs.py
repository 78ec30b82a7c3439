"""Ask the HiGHS solver for a basis that is optimal in floats. Nothing about it is trusted.

The linear program maximises gains @ x over x >= 0 with matrix @ x <= bounds. A basis lists the x
that may be positive, and as many rows that hold with equality. The caller checks it exactly.
`budget` holds the time limit.

The program's integers can have any size, but HiGHS needs floats near 1. Rescaling a row, a
variable, all the bounds or the objective changes no optimal basis. So each number is split into a
fraction and an exponent of two, and each row and then each column loses its mean exponent.

For example, [[1024, 4096], [1, 4]] is 1/2 times two to the powers [[11, 13], [1, 3]]. The rows lose
12 and 2, and then the columns lose -1 and 1. So HiGHS sees 1/2 in every place.
"""

from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import SparseIntegers
from gamelcp.budget import Budget
from gamelcp.lcp.linear.program import Basis

if TYPE_CHECKING:
    import highspy
# HiGHS runs for this many seconds at a time, between which limits and Ctrl-C act.
_BURST = 0.25
# With more entries than this it can overrun a burst by seconds, so it runs in a thread.
_MANY_ENTRIES = 500_000
# HiGHS takes entries from 1e-12 to 1e15, and these powers of two lie within that. Other exponents
# are clipped, which at worst misleads it.
_EXPONENTS = (-39, 45)
_OPTIONS = {"output_flag": False, "small_matrix_value": 1e-12, "threads": 1}
# Presolving pays only if a row has fewer entries than this on average, as in a large game tree.
_SPARSE_ROW = 12


class Highs:
    """This holds the region matrix @ x <= bounds, x >= 0, for one objective after another.

    Each objective starts from the basis that the last one left.
    """

    def __init__(self, matrix: SparseIntegers, bounds: Array) -> None:
        import highspy

        self._library, self._solver = highspy, highspy.Highs()
        for name, value in _OPTIONS.items():
            self._solver.setOptionValue(name, value)
        self._is_large = len(matrix.values) > _MANY_ENTRIES
        self._is_presolving = len(matrix.values) < _SPARSE_ROW * matrix.shape[0]
        self._column_exponents = _load(self._solver, matrix, bounds)

    def basis(self, gains: Array, budget: Budget) -> Basis | None:
        """Return a basis that seems to maximise gains @ x, or None if HiGHS finds no optimum."""
        solver, statuses = self._solver, self._library.HighsModelStatus
        costs = -_scaled(gains, self._column_exponents)  # HiGHS minimises.
        solver.changeColsCost(len(costs), np.arange(len(costs)), costs)
        while True:
            budget.check()
            solver.setOptionValue("presolve", "on" if self._is_presolving else "off")
            # Its clock adds up over runs, and each run goes on from where the last one stopped.
            solver.setOptionValue("time_limit", solver.getRunTime() + _BURST)
            if self._is_large:
                budget.wait_for(self._run)
            else:
                self._run()
            status = solver.getModelStatus()
            is_failed_presolve = self._is_presolving and status != statuses.kOptimal
            # Only the first run presolves. Any other would start afresh, and so might never end.
            self._is_presolving = False
            if status != statuses.kTimeLimit and not is_failed_presolve:
                break
        if status != statuses.kOptimal:
            return None
        basis, basic_code = solver.getBasis(), int(self._library.HighsBasisStatus.kBasic)
        # HiGHS calls a row basic if its slack is, so the other rows hold with equality.
        basic = [col for col, code in enumerate(map(int, basis.col_status)) if code == basic_code]
        tight = [row for row, code in enumerate(map(int, basis.row_status)) if code != basic_code]
        return Basis(basic, tight) if len(basic) == len(tight) else None

    def _run(self) -> None:
        """Run HiGHS with a pool of threads that lasts only for this run.

        HiGHS keeps one pool, and refuses a run that asks for another number of threads. So ours
        neither uses the pool of the user's own solver, nor leaves one behind.
        """
        self._library.Highs.resetGlobalScheduler(True)
        try:
            self._solver.run()
        finally:
            self._library.Highs.resetGlobalScheduler(True)


def _load(solver: "highspy.Highs", matrix: SparseIntegers, bounds: Array) -> Array:
    """Give HiGHS the constraints, and return the exponent of two that each column lost.

    Rows and then columns are scaled, to bring the entries near 1.
    """
    height, width = matrix.shape
    fractions, exponents = _split(matrix.values)
    row_shifts = _mean_by(matrix.rows, exponents, height)
    exponents = exponents - row_shifts[matrix.rows]
    column_shifts = _mean_by(matrix.cols, exponents, width)
    exponents = exponents - column_shifts[matrix.cols]
    values = np.ldexp(fractions, exponents.clip(*_EXPONENTS))
    # HiGHS wants the nonzero entries row by row, and the position at which each row starts.
    order = np.argsort(matrix.rows, kind="stable")
    starts = np.searchsorted(matrix.rows[order], np.arange(height))
    solver.addVars(width, np.zeros(width), np.full(width, np.inf))
    lows, highs = np.full(height, -np.inf), _scaled(bounds, row_shifts)
    solver.addRows(height, lows, highs, len(values), starts, matrix.cols[order], values[order])
    return column_shifts


def _scaled(vector: Array, shifts: Array) -> Array:
    """Divide each entry by 2^shift, and then all alike so that a typical one is near 1."""
    fractions, exponents = _split(vector)
    exponents = exponents - shifts
    typical = int(np.median(exponents[fractions != 0])) if fractions.any() else 0
    scaled: Array = np.ldexp(fractions, (exponents - typical).clip(*_EXPONENTS))
    return scaled


def _split(integers: Array) -> tuple[Array, Array]:
    """Return fractions and exponents of two, as `np.frexp` does, for integers of any size."""
    try:
        return np.frexp(integers.astype(np.float64))
    except OverflowError:
        exponents = [value.bit_length() for value in integers.tolist()]
        fractions = [value / (1 << bits) for value, bits in zip(integers, exponents, strict=True)]
        return np.array(fractions), np.array(exponents)


def _mean_by(groups: Array, values: Array, count: int) -> Array:
    """Return the mean of the values in each of `count` groups, cut to an integer."""
    sizes = np.maximum(np.bincount(groups, minlength=count), 1)
    return (np.bincount(groups, values, count) / sizes).astype(np.int64)
