"""This exact matrix stores only its nonzero entries, until something asks for all of them.

For example, [[0, 0.5], [2, 0]] is kept as the cells [0.5, 2.0], at the rows [0, 1] and the columns
[1, 0]. Only those two floats are made exact, as the numerators [1, 4] over the denominator 2.

Its base class, `Matrix`, keeps its entries as they were given, and makes them exact on first use.
`rule` says how a float is read, and floats no larger than `residue` are round-off, and are read as
0. Each `Change` records a float that the rule moved, as from 0.30000000000000004 to 3/10.
"""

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
        # `Matrix.__init__` is not called, since it needs the dense array.
        self._entries, self._positions, self._order = cells, (rows, cols), order
        self._values = Matrix(cells[np.newaxis], rule, residue)
        self._rule, self._residue, self._changes = rule, residue, ()
        self._extremes = None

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
        """Count the floats that must be looked at to find `changes`."""
        return self._values.floats_to_snap

    @cached_property
    def moves(self) -> tuple[Change, ...]:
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
        """Return these rows and columns as a dense matrix."""
        # The entries may be floats here. That is safe, since they are only selected and placed.
        entries = SparseIntegers(*self._positions, self._entries, self.shape)
        return Matrix(entries.take(rows, cols).dense(), self._rule, self._residue)

    def sparse_block(self, chosen: Sequence[int]) -> tuple[SparseIntegers, int]:
        """Return the square block on these rows and columns, as numerators and a denominator."""
        _, denominator = self._values.scaled
        return self._numerators.take(chosen, chosen), denominator

    def times(self, weights: Sequence[int], rows: Sequence[int]) -> tuple[list[int], int]:
        """Return some rows of matrix @ weights, as numerators and their denominator."""
        products = self._numerators.times(np.array(weights, object))
        _, denominator = self._values.scaled
        return products[list(rows)].tolist(), denominator

    @property
    def operator(self) -> Any:
        """Return the entries as floats in a SciPy sparse array, for quick products."""
        from scipy.sparse import csr_array

        return csr_array((self._values.approximate[0], self._positions), self.shape)

    @cached_property
    def _numerators(self) -> SparseIntegers:
        numerators, _ = self._values.scaled
        return SparseIntegers(*self._positions, numerators.ravel(), self.shape)
