"""An exact matrix that stores only its nonzero entries, until something asks for all of them."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from gamelcp.arithmetic.matrix import Change, Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import SparseIntegers


class SparseMatrix(Matrix):
    """Entry k is `cells[k]`, at [rows[k], cols[k]]. The matrix is square."""

    def __init__(
        self, cells: Array, rows: Array, cols: Array, order: int, rule: str, residue: float
    ) -> None:
        self._entries, self._positions, self._order = cells, (rows, cols), order
        self._values = Matrix(cells[np.newaxis], rule, residue)
        self._rule, self._residue, self._changes = rule, residue, ()

    @cached_property
    def _cells(self) -> Array:  # type: ignore[override]
        cells = np.zeros(self.shape, self._entries.dtype)
        cells[self._positions] = self._entries
        cells.flags.writeable = False
        return cells

    @property
    def shape(self) -> tuple[int, int]:
        return self._order, self._order

    def __len__(self) -> int:
        return self._order

    @property
    def floats_to_snap(self) -> int:
        return self._values.floats_to_snap

    @cached_property
    def changes(self) -> tuple[Change, ...]:
        rows, cols = self._positions
        return tuple(
            c._replace(row=int(rows[c.col]), col=int(cols[c.col])) for c in self._values.changes
        )

    def convert(self, check: Callable[[], None]) -> None:
        check()

    def take(self, rows: Sequence[int], cols: Sequence[int]) -> Matrix:
        entries = SparseIntegers(*self._positions, self._entries, self.shape)
        return Matrix(entries.take(rows, cols).dense(), self._rule, self._residue)

    def sparse_block(self, chosen: Sequence[int]) -> tuple[SparseIntegers, int]:
        return self._numerators.take(chosen, chosen), self._values.scaled[1]

    def times(self, weights: Sequence[int], rows: Sequence[int]) -> tuple[list[int], int]:
        products = self._numerators.times(np.array(weights, object))
        return products[list(rows)].tolist(), self._values.scaled[1]

    @property
    def operator(self) -> Any:
        from scipy.sparse import csr_array

        return csr_array((self._values.approximate[0], self._positions), self.shape)

    @cached_property
    def _numerators(self) -> SparseIntegers:
        return SparseIntegers(*self._positions, self._values.scaled[0][0], self.shape)
