"""Regions given by linear inequalities, as arrays of exact numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_matrix, as_row
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Vector, over_common_denominator, primitive
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.labelled.origin import Adjustment, adjustments_of
from gamelcp.lcp.linear.program import Infeasible, LinearProgram, LinearResult, Optimum
from gamelcp.lcp.linear.solver import solve_linear


def vector_of(values: Iterable[Any]) -> Vector:
    return tuple(map(Fraction, values))


def _is_absent(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.size == 0
    return value is None or (isinstance(value, (list, tuple)) and not value)


class Inputs:
    """Reads a program's arguments, and keeps the adjustments that the float rule makes."""

    def __init__(self, floats: str) -> None:
        self._floats = floats
        self.adjustments: tuple[Adjustment, ...] = ()

    def vector(self, data: Any, name: str, length: int | None = None) -> Array:
        row: Array = self._kept(as_row(data, name, length, self._floats), name)[0]
        return row

    def matrix(self, data: Any, name: str, width: int, height: int | None = None) -> Array:
        matrix = as_matrix(data, name, self._floats)
        if matrix.shape != (height or len(matrix), width):
            wanted = f"be {height}x{width}" if height else f"have {width} columns"
            raise InputError(
                f"{name} is {matrix.shape[0]}x{matrix.shape[1]}, but must {wanted}, to match c"
            )
        return self._kept(matrix, name)

    def constraints(
        self, matrix: Any, right: Any, names: tuple[str, str], width: int
    ) -> tuple[Array, Array]:
        absent = [_is_absent(value) for value in (matrix, right)]
        if all(absent):
            return np.zeros((0, width), object), np.zeros(0, object)
        if any(absent):
            raise InputError(f"{names[0]} and {names[1]} must be given together")
        rows = self.matrix(matrix, names[0], width)
        return rows, self.vector([right] if np.isscalar(right) else right, names[1], len(rows))

    def _kept(self, matrix: Matrix, name: str) -> Array:
        self.adjustments += adjustments_of(name, matrix, *map(range, matrix.shape))
        return matrix.exact.astype(object)


def integer_rows(rows: Array, bounds: Array) -> tuple[LinearProgram, Array]:
    """The region in integers, and the number that each row was multiplied by."""
    table = np.column_stack([rows, bounds])
    scales = np.ones(len(table), object)
    if set(map(type, table.flat)) - {int}:
        for at, row in enumerate(table):
            row[:], scales[at] = over_common_denominator(row.tolist())
    return LinearProgram.of(table[:, :-1], table[:, -1], [0] * rows.shape[1]), scales


@dataclass(frozen=True)
class Region:
    """u >= 0 with rows @ u <= bounds."""

    rows: Array
    bounds: Array
    budget: Budget

    @property
    def proof_of_emptiness(self) -> Vector | None:
        """y >= 0 with y @ rows >= 0 and y @ bounds < 0, or None if the region has a point."""
        found = self._start
        return (
            vector_of(primitive(found.weights.tolist())) if isinstance(found, Infeasible) else None
        )

    @property
    def point(self) -> Array:
        assert isinstance(self._start, Optimum)
        return np.array(self._start.x.vector, object)

    def is_bounded_along(self, direction: Iterable[int]) -> bool:
        program = self._program._replace(gains=np.array(list(direction), object))
        return isinstance(solve_linear(program, self.budget), Optimum)

    @cached_property
    def _program(self) -> LinearProgram:
        table = Matrix(np.column_stack([self.rows, self.bounds])).scaled[0]
        return LinearProgram.of(table[:, :-1], table[:, -1], [0] * self.rows.shape[1])

    @cached_property
    def _start(self) -> LinearResult:
        return solve_linear(self._program, self.budget)
