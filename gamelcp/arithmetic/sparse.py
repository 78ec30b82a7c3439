"""These integer matrices store only their nonzero entries, and their systems are solved exactly.

The solver is Gaussian elimination in whole numbers, with pivots chosen by Markowitz's rule. Suppose
that an unknown appears in c equations, of which the shortest has r unknowns. Using that one to
eliminate it from the others changes (c - 1)(r - 1) coefficients of other unknowns, which is its
cost. Cheap unknowns go first, so that the system stays sparse. What is left goes to the dense
solver, and the eliminated unknowns then follow in reverse order. Each step replaces an equation by
a nonzero multiple of itself less a multiple of another, so it keeps the solutions.

For example, in 2x + y = 4 and x + 3y = 7 the unknown x costs 1. Twice the second equation less the
first is 5y = 10, which is kept as y = 2. Putting that back in the first gives x = 1.

A `budget` is the time limit, and `budget.check()` raises an exception once it has passed.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.linalg import solve
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

# Below this order, or above this share of nonzero entries, the dense solver of the C library FLINT
# is the quicker. These thresholds and the next affect only the speed.
_FEW_EQUATIONS, _DENSE = 40, 0.2
# Pivots are taken in Python, cheapest first, for as long as each changes at most so many entries.
_FILL_LIMITS = (0, 4, 16, 64)

# An equation gives the coefficient of each unknown that it holds. See `_Elimination`.
Equation = dict[int, int]


class SparseIntegers(NamedTuple):
    """Entry k is `values[k]`, at [rows[k], cols[k]]. Values are int64 or Python's integers."""

    rows: Array
    cols: Array
    values: Array
    shape: tuple[int, int]

    @classmethod
    def of(cls, dense: Array) -> "SparseIntegers":
        """Collect the nonzero entries of a dense array."""
        rows, cols = np.nonzero(dense)
        return cls(rows, cols, dense[rows, cols], (dense.shape[0], dense.shape[1]))

    @classmethod
    def stacked(cls, parts: Sequence["SparseIntegers"]) -> "SparseIntegers":
        """Put the parts one above another. Narrower ones are padded with zeros on the right."""
        starts = [0, *accumulate(part.shape[0] for part in parts)]
        return cls(
            np.concatenate([part.rows + start for part, start in zip(parts, starts, strict=False)]),
            np.concatenate([part.cols for part in parts]),
            np.concatenate([part.values for part in parts]),
            (starts[-1], max(part.shape[1] for part in parts)),
        )

    @classmethod
    def side_by_side(cls, parts: Sequence["SparseIntegers"]) -> "SparseIntegers":
        return cls.stacked([part.T for part in parts]).T

    @property
    def T(self) -> "SparseIntegers":
        return SparseIntegers(self.cols, self.rows, self.values, (self.shape[1], self.shape[0]))

    def dense(self) -> Array:
        cells = np.zeros(self.shape, self.values.dtype)
        cells[self.rows, self.cols] = self.values
        return cells

    def take(self, rows: Sequence[int], cols: Sequence[int]) -> "SparseIntegers":
        """Return these rows and columns, in this order. None of them may be repeated."""
        # Each old row and column maps to its new position, or to -1 if it is left out.
        row_map, col_map = np.full(self.shape[0], -1), np.full(self.shape[1], -1)
        row_map[list(rows)] = range(len(rows))
        col_map[list(cols)] = range(len(cols))
        new_rows, new_cols = row_map[self.rows], col_map[self.cols]
        kept = (new_rows >= 0) & (new_cols >= 0)
        shape = len(rows), len(cols)
        return SparseIntegers(new_rows[kept], new_cols[kept], self.values[kept], shape)

    def times(self, vector: Array) -> Array:
        """Return matrix @ vector, for an array of Python's integers."""
        used = (vector != 0)[self.cols]
        total = np.zeros(self.shape[0], object)
        terms = self.values[used].astype(object) * vector[self.cols[used]]
        np.add.at(total, self.rows[used], terms)
        return total


def solve_sparse(
    matrix: SparseIntegers, right: Sequence[int], budget: Budget
) -> tuple[list[int], int] | None:
    """Solve matrix @ x = right, for a square matrix.

    Return x as numerators and a positive denominator, or None if the matrix is singular.
    """
    order = len(right)
    if order == 0:
        return [], 1
    if order < _FEW_EQUATIONS or len(matrix.values) > _DENSE * order**2:
        return solve(matrix.dense(), right)
    system = _Elimination(matrix, right)
    for limit in _FILL_LIMITS:
        while system.sweep(limit, budget):
            continue
    return system.solution(budget)


class _Elimination:
    """This holds a system of equations while its unknowns are eliminated.

    The unknowns are numbered from 0 to order - 1. The key `order` holds minus the right side, so
    with two unknowns 2x + y = 4 is {0: 2, 1: 1, 2: -4}. `holders` gives the rows in which each
    remaining unknown appears. `pivots` lists each eliminated unknown with its equation.
    """

    def __init__(self, matrix: SparseIntegers, right: Sequence[int]) -> None:
        self.order = len(right)
        self.equations = {row: {self.order: -value} for row, value in enumerate(right)}
        self.holders: dict[int, set[int]] = {unknown: set() for unknown in range(self.order)}
        entries = matrix.rows.tolist(), matrix.cols.tolist(), matrix.values.tolist()
        for row, col, value in zip(*entries, strict=True):
            if value:
                self.equations[row][col] = value
                self.holders[col].add(row)
        self.pivots: list[tuple[int, Equation]] = []

    def sweep(self, limit: int, budget: Budget) -> bool:
        """Eliminate each unknown that costs at most `limit`, and tell whether there was any."""
        before = len(self.pivots)
        for unknown, holders in list(self.holders.items()):
            budget.check()
            # An unknown in no equation makes the matrix singular, which the dense solver will find.
            if not holders:
                continue
            length, shortest = min([(len(self.equations[row]), row) for row in holders])
            # Two of the equation's keys are the unknown itself and the right side.
            cost = (len(holders) - 1) * (length - 2)
            if cost <= limit:
                self._eliminate(unknown, shortest)
        # A chain may unravel only from one end, so the next sweep goes the other way.
        self.holders = dict(reversed(self.holders.items()))
        return len(self.pivots) > before

    def _eliminate(self, unknown: int, row: int) -> None:
        """Set this row aside, and use it to remove the unknown from every other equation."""
        source = self.equations.pop(row)
        self.pivots.append((unknown, source))
        other_unknowns = source.keys() - {unknown, self.order}
        is_zero = not other_unknowns and not source[self.order]
        for other_row in self.holders.pop(unknown) - {row}:
            if is_zero:  # Most unknowns of a degenerate program go in this way.
                del self.equations[other_row][unknown]
                continue
            # Cross-multiplying cancels the unknown without fractions. Dividing by the common factor
            # then keeps the numbers short.
            old = self.equations[other_row]
            new = {key: value * source[unknown] for key, value in old.items()}
            for key, value in source.items():
                new[key] = new.get(key, 0) - value * old[unknown]
            factor = math.gcd(*new.values()) or 1
            self.equations[other_row] = {
                key: value // factor for key, value in new.items() if value or key == self.order
            }
            for key in other_unknowns:
                if new[key]:
                    self.holders[key].add(other_row)
                else:
                    self.holders[key].discard(other_row)
        for key in other_unknowns:
            self.holders[key].discard(row)

    def solution(self, budget: Budget) -> tuple[list[int], int] | None:
        """Solve what is left as a dense system, and then substitute back."""
        from flint import fmpq

        remaining, equations = list(self.holders), self.equations.values()
        values = {}
        if remaining:
            rows = [[equation.get(unknown, 0) for unknown in remaining] for equation in equations]
            dense_solution = solve(rows, [-equation[self.order] for equation in equations])
            if dense_solution is None:
                return None
            dense_numerators, dense_denominator = dense_solution
            for unknown, numerator in zip(remaining, dense_numerators, strict=True):
                values[unknown] = fmpq(numerator, dense_denominator)
        # The right side acts as one more unknown, whose value is 1.
        values[self.order] = fmpq(1)
        for unknown, equation in reversed(self.pivots):
            budget.check()
            rest = sum(values[key] * value for key, value in equation.items() if key != unknown)
            values[unknown] = -rest / equation[unknown]
        # FLINT's fractions have the numerator p and the denominator q.
        denominator = values[self.order].q
        for value in values.values():
            denominator = denominator.lcm(value.q)
        x = [values[unknown] for unknown in range(self.order)]
        return [int(value.p * (denominator // value.q)) for value in x], int(denominator)
