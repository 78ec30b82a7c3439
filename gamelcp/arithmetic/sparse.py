"""Integer matrices that store only their nonzero entries, and exact solutions of their systems."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.linalg import solve
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

# Below this order, or above this share of nonzero entries, FLINT's dense solver is the quicker.
_FEW_EQUATIONS, _DENSE = 40, 0.2
# Pivots are taken in Python, cheapest first, for as long as each changes at most so many entries.
_FILL_LIMITS = (0, 4, 16, 64)

Equation = dict[int, int]


class SparseIntegers(NamedTuple):
    """Entry k is `values[k]`, at [rows[k], cols[k]]. Values are int64 or Python's integers."""

    rows: Array
    cols: Array
    values: Array
    shape: tuple[int, int]

    @classmethod
    def of(cls, dense: Array) -> "SparseIntegers":
        rows, cols = np.nonzero(dense)
        return cls(rows, cols, dense[rows, cols], (dense.shape[0], dense.shape[1]))

    @classmethod
    def stacked(cls, parts: Sequence["SparseIntegers"]) -> "SparseIntegers":
        """One above another. Narrower parts are padded with zeros on the right."""
        starts = [0, *accumulate(part.shape[0] for part in parts)]
        return cls(
            np.concatenate([part.rows + at for part, at in zip(parts, starts, strict=False)]),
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
        down, along = np.full(self.shape[0], -1), np.full(self.shape[1], -1)
        down[list(rows)], along[list(cols)] = range(len(rows)), range(len(cols))
        new_rows, new_cols = down[self.rows], along[self.cols]
        kept = (new_rows >= 0) & (new_cols >= 0)
        shape = len(rows), len(cols)
        return SparseIntegers(new_rows[kept], new_cols[kept], self.values[kept], shape)

    def times(self, vector: Array) -> Array:
        """The product with an array of Python's integers."""
        used, total = (vector != 0)[self.cols], np.zeros(self.shape[0], object)
        terms = self.values[used].astype(object) * vector[self.cols[used]]
        np.add.at(total, self.rows[used], terms)
        return total


def solve_sparse(
    matrix: SparseIntegers, right: Sequence[int], budget: Budget
) -> tuple[list[int], int] | None:
    """As `linalg.solve`. Unknowns that are cheap to eliminate go first, by Markowitz's rule."""
    order = len(right)
    if order < _FEW_EQUATIONS or len(matrix.values) > _DENSE * order**2:
        return solve(matrix.dense(), right) if order else ([], 1)
    system = _Elimination(matrix, right)
    for limit in _FILL_LIMITS:
        while system.sweep(limit, budget):
            continue
    return system.solution(budget)


class _Elimination:
    """Equations by number, each a dict by unknown. The key `order` holds minus the right side."""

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
        """Eliminate each unknown that costs at most `limit`. Returns whether any did."""
        before = len(self.pivots)
        for unknown, holders in list(self.holders.items()):
            budget.check()
            row = min(holders, key=lambda row: len(self.equations[row]), default=None)
            if row is not None and (len(holders) - 1) * (len(self.equations[row]) - 2) <= limit:
                self._eliminate(unknown, row)
        return len(self.pivots) > before

    def _eliminate(self, unknown: int, row: int) -> None:
        source = self.equations.pop(row)
        self.pivots.append((unknown, source))
        for other in self.holders.pop(unknown) - {row}:
            old = self.equations[other]
            new = {key: value * source[unknown] for key, value in old.items()}
            for key, value in source.items():
                new[key] = new.get(key, 0) - value * old[unknown]
            factor = math.gcd(*new.values()) or 1
            self.equations[other] = {k: v // factor for k, v in new.items() if v or k == self.order}
            for key in source.keys() - {unknown, self.order}:
                (self.holders[key].add if new[key] else self.holders[key].discard)(other)
        for key in source.keys() - {unknown, self.order}:
            self.holders[key].discard(row)

    def solution(self, budget: Budget) -> tuple[list[int], int] | None:
        """Solve what is left as a dense system, and then substitute back."""
        from flint import fmpq

        left, equations = list(self.holders), self.equations.values()
        rows = [[equation.get(unknown, 0) for unknown in left] for equation in equations]
        found = solve(rows, [-equation[self.order] for equation in equations]) if left else ([], 1)
        if found is None:
            return None
        values = {unknown: fmpq(v, found[1]) for unknown, v in zip(left, found[0], strict=True)}
        values[self.order] = fmpq(1)
        for unknown, equation in reversed(self.pivots):
            budget.check()
            rest = sum(values[key] * value for key, value in equation.items() if key != unknown)
            values[unknown] = -rest / equation[unknown]
        denominator = values[self.order].q
        for value in values.values():
            denominator = denominator.lcm(value.q)
        numerators = (values[k].p * (denominator // values[k].q) for k in range(self.order))
        return list(map(int, numerators)), int(denominator)
