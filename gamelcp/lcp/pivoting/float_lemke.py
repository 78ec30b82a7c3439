"""Follow Lemke's path in floats, with a lexicographic ratio test. It only suggests a basis.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. Lemke's method adds `covering` times an artificial variable z0 to w, and starts with z0
just large enough to make w >= 0. Then the partner of the variable that has just left the basis
enters, until z0 leaves. `budget` holds the time limit.

For example, take M = [[2, 1], [1, 2]], q = (-5, -6) and a covering of ones. First z0 enters for w2,
then z2 for w1, and then z1 for z0. So `is_basic` ends as (True, True).

`lemke.py` explains the method. Callers solve the suggested basis exactly, and check it.
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

# By a rule of thumb, smaller entries are taken for round-off, and are never pivoted on.
_NOISE = 1e-9


class FloatPath:
    """This path keeps a tableau in floats, with a column for each nonbasic variable.

    Row i of `_cells` says that basic variable i, plus its entries times the nonbasic variables,
    equals its right side. `order` is the number of pairs.

    z is numbered first, then w, and last the artificial variable. q may be a polynomial in a tiny
    epsilon, with a column for each power, lowest first. The tableau's right side has those columns,
    and then a random one to break ties.
    """

    def __init__(self, M: Array, q: Array, covering: Array, random: np.random.Generator) -> None:
        self._order = order = len(covering)
        columns = [-M, -covering, q, 1 + random.random(order)]
        self._cells = np.asfortranarray(np.column_stack(columns), float)
        self._basic = list(range(order, 2 * order))
        self._column_of = {**{z: z for z in range(order)}, 2 * order: order}

    @property
    def is_basic(self) -> Array:
        """Return a flag for each z, which is true if it is in the basis."""
        return np.isin(np.arange(self._order), self._basic)

    def follow(self, most: int, budget: Budget) -> bool:
        """Pivot at most this many times. Say whether the path ended, if only by round-off.

        Ending on an edge that nothing blocks counts too. The caller's exact check tells whether the
        basis is a solution.
        """
        entering = artificial = 2 * self._order
        for pivots in range(most):
            budget.check()
            col = self._column_of.pop(entering)
            # The first pivot is in the row that the artificial variable makes feasible last.
            # If even that row is positive already, z = 0 is a solution.
            is_first = pivots == 0
            row = self._leaving_row(self._cells[:, col] * (-1 if is_first else 1))
            if row is None or (is_first and self._is_positive(row)):
                return True
            self._pivot(row, col)
            leaving, self._basic[row] = self._basic[row], entering
            self._column_of[leaving] = col
            if leaving == artificial:
                return True
            # The partners z[i] and w[i] are numbered `order` apart.
            entering = (leaving + self._order) % (2 * self._order)
        return False

    def _is_positive(self, row: int) -> bool:
        """Say whether the first entry of the row's right side that is not noise is positive."""
        right = self._cells[row, self._order + 1 :]
        leading = next(value for value in right if abs(value) > _NOISE)
        return bool(leading > 0)

    def _leaving_row(self, column: Array) -> int | None:
        """Return the row of least ratio, or None. Each right-hand column breaks the last's ties."""
        tied = np.flatnonzero(column > _NOISE)
        for right in self._cells.T[self._order + 1 :]:
            if len(tied) < 2:
                break
            values, rates = right[tied], column[tied]
            # A small allowance lets ratios that differ only by round-off count as tied.
            least_ratio = ((values + _NOISE / 100) / rates).min()
            tied = tied[values <= least_ratio * rates]
        return int(tied[0]) if len(tied) else None

    def _pivot(self, row: int, col: int) -> None:
        from scipy.linalg.blas import dger

        cells = self._cells
        column, element = cells[:, col].copy(), cells[row, col]
        source = cells[row] / element
        source[col] = 1 / element
        cells[:, col] = 0
        # This subtracts the outer product of `column` and `source`, in place.
        dger(-1.0, column, source, a=cells, overwrite_a=True)
        cells[row] = source
