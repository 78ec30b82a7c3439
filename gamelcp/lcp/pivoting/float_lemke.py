"""Lemke's path in floats, with a lexicographic ratio test. It only suggests a basis."""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

# Smaller entries are round-off, and no pivots.
_NOISE = 1e-9


class FloatPath:
    """A tableau as in `Tableau`. z is numbered first, then w, and last the artificial variable.

    Its right side has a column for each power of epsilon, and a random one to break ties.
    """

    def __init__(self, M: Array, q: Array, covering: Array, random: np.random.Generator) -> None:
        self._order = order = len(covering)
        columns = [-M, -covering, q, 1 + random.random(order)]
        self._cells = np.asfortranarray(np.column_stack(columns), float)
        self._basic = list(range(order, 2 * order))
        self._column_of = {**{z: z for z in range(order)}, 2 * order: order}

    @property
    def is_basic(self) -> Array:
        return np.isin(np.arange(self._order), self._basic)

    def follow(self, most: int, budget: Budget) -> bool:
        """Whether the path ends within this many pivots, if only by round-off."""
        entering = artificial = 2 * self._order
        for pivots in range(most):
            budget.check()
            col = self._column_of.pop(entering)
            row = self._leaving_row(self._cells[:, col] * (1 if pivots else -1))
            if row is None or (not pivots and self._is_positive(row)):
                return True
            self._pivot(row, col)
            leaving, self._basic[row] = self._basic[row], entering
            self._column_of[leaving] = col
            if leaving == artificial:
                return True
            entering = (leaving + self._order) % artificial
        return False

    def _is_positive(self, row: int) -> bool:
        return bool(next(v for v in self._cells[row, self._order + 1 :] if abs(v) > _NOISE) > 0)

    def _leaving_row(self, column: Array) -> int | None:
        tied = np.flatnonzero(column > _NOISE)
        for right in self._cells.T[self._order + 1 :]:
            if len(tied) < 2:
                break
            values, rates = right[tied], column[tied]
            tied = tied[values <= ((values + _NOISE / 100) / rates).min() * rates]
        return int(tied[0]) if len(tied) else None

    def _pivot(self, row: int, col: int) -> None:
        from scipy.linalg.blas import dger

        cells = self._cells
        column, element = cells[:, col].copy(), cells[row, col]
        source = cells[row] / element
        source[col] = 1 / element
        cells[:, col] = 0
        dger(-1.0, column, source, a=cells, overwrite_a=True)
        cells[row] = source
