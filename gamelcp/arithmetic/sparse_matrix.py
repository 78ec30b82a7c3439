"""This exact matrix stores only its nonzero entries, until something asks for all of them."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from gamelcp.arithmetic.matrix import Change, Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import SparseIntegers


class SparseMatrix(Matrix):
    """Entry k is `cells[k]`, at [rows[k], cols[k]]. The matrix is square.

    `_values` holds the nonzero entries as a matrix with one row, and does their conversion. Any
    method of `Matrix` that is not overridden here reads `_cells`, which builds the dense array.
    """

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
        # In `_values`, a change's column is the number k of its entry.
        return tuple(
            change._replace(row=int(rows[change.col]), col=int(cols[change.col]))
            for change in self._values.changes
        )

    def convert(self, check: Callable[[], None]) -> None:
        """Convert nothing in advance, since that would build the dense array."""
        check()

    def take(self, rows: Sequence[int], cols: Sequence[int]) -> Matrix:
        entries = SparseIntegers(*self._positions, self._entries, self.shape)
        return Matrix(entries.take(rows, cols).dense(), self._rule, self._residue)

    def sparse_block(self, chosen: Sequence[int]) -> tuple[SparseIntegers, int]:
        _, denominator = self._values.scaled
        return self._numerators.take(chosen, chosen), denominator

    def times(self, weights: Sequence[int], rows: Sequence[int]) -> tuple[list[int], int]:
        products = self._numerators.times(np.array(weights, object))
        _, denominator = self._values.scaled
        return products[list(rows)].tolist(), denominator

    @property
    def operator(self) -> Any:
        from scipy.sparse import csr_array

        return csr_array((self._values.approximate[0], self._positions), self.shape)

    @cached_property
    def _numerators(self) -> SparseIntegers:
        numerators, _ = self._values.scaled
        return SparseIntegers(*self._positions, numerators.ravel(), self.shape)
