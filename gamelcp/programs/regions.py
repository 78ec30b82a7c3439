"""Regions given by linear inequalities, as arrays of exact numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_matrix, as_row
from gamelcp.arithmetic.matrix import Array, Matrix
from gamelcp.arithmetic.numbers import Vector, divided, primitive
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.labelled.origin import Adjustment, adjustments_of
from gamelcp.lcp.pivoting.polyhedra import Polyhedron
from gamelcp.lcp.pivoting.simplex import maximise
from gamelcp.lcp.pivoting.tableau import Tableau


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


@dataclass(frozen=True)
class Region:
    """u >= 0 with rows @ u <= bounds."""

    rows: Array
    bounds: Array
    budget: Budget

    @property
    def proof_of_emptiness(self) -> Vector | None:
        """y >= 0 with y @ rows >= 0 and y @ bounds < 0, or None if the region has a point."""
        proof = self._start[1]
        return None if proof is None else vector_of(primitive(proof[:-1]))

    @property
    def point(self) -> Array:
        tableau = self._start[0]
        return np.array(divided(tableau.numerators(self.rows.shape[1]), tableau.det), object)

    def is_bounded_along(self, direction: Iterable[int]) -> bool:
        tableau = self._start[0].copy()
        tableau.restart_perturbation()
        return maximise(tableau, dict(enumerate(direction)))

    @cached_property
    def _start(self) -> tuple[Tableau, list[int] | None]:
        # The extra row 0 <= 0 gives a region with no constraints a tableau too.
        table = np.vstack(
            [np.column_stack([self.rows, self.bounds]), np.zeros(self.rows.shape[1] + 1, object)]
        )
        integers = Matrix(table).lists
        return Polyhedron([row[:-1] for row in integers], [row[-1] for row in integers]).phase_one(
            self.budget
        )
