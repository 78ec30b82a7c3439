"""This module reads linear inequalities as exact arrays, and examines the region that they give.

The region is the feasible set of a linear or quadratic program. Each question about it is answered
by an exact linear program, within the time limit that a `Budget` holds.

For example, u0 + u1 <= 1 with u >= 0 has the point (0, 0), and is bounded along (1, 1). Adding the
row -u0 <= -2 makes it empty. The proof is y = (1, 1), since the two rows sum to u1 <= -1.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from gamelcp.arithmetic.convert import as_matrix, as_row
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Exact, Vector, over_common_denominator, primitive
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.labelled.origin import Adjustment, adjustments_of
from gamelcp.lcp.linear.program import Infeasible, LinearProgram, LinearResult, Optimum
from gamelcp.lcp.linear.solver import solve_linear


def vector_of(values: Iterable[Exact]) -> Vector:
    return tuple(map(Fraction, values))


def _is_absent(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.size == 0
    return value is None or (isinstance(value, (list, tuple)) and not value)


class Inputs:
    """This class reads a program's arguments as arrays of exact numbers.

    `floats` names the rule by which a float is made exact. The default moves 0.1 + 0.2 to 3/10.
    Such moves are kept in `adjustments`, so that the result can report them. An argument's `name`
    is used in those reports and in errors.
    """

    def __init__(self, floats: str) -> None:
        self._floats = floats
        self.adjustments: tuple[Adjustment, ...] = ()

    def vector(self, data: object, name: str, length: int | None = None) -> Array:
        """Read a list of numbers, which must have this `length` if one is given."""
        row: Array = self._kept(as_row(data, name, length, self._floats), name)[0]
        return row

    def matrix(self, data: object, name: str, width: int, height: int | None = None) -> Array:
        """Read a matrix with `width` columns, and with `height` rows if that is given."""
        matrix = as_matrix(data, name, self._floats)
        if matrix.shape != (height or len(matrix), width):
            wanted = f"be {height}x{width}" if height else f"have {width} columns"
            raise InputError(
                f"{name} is {matrix.shape[0]}x{matrix.shape[1]}, but must {wanted}, to match c"
            )
        return self._kept(matrix, name)

    def constraints(
        self, matrix: object, right: object, names: tuple[str, str], width: int
    ) -> tuple[Array, Array]:
        """Read a matrix and its right-hand side. If both are absent, there are no rows."""
        absent = [_is_absent(value) for value in (matrix, right)]
        if all(absent):
            return np.zeros((0, width), object), np.zeros(0, object)
        if any(absent):
            raise InputError(f"{names[0]} and {names[1]} must be given together")
        rows = self.matrix(matrix, names[0], width)
        return rows, self.vector([right] if np.isscalar(right) else right, names[1], len(rows))

    def _kept(self, matrix: Matrix, name: str) -> Array:
        """Keep the matrix's adjustments, and return its exact entries."""
        self.adjustments += adjustments_of(name, matrix, *map(range, matrix.shape))
        return matrix.exact.astype(object)


def integer_rows(rows: Array, bounds: Array) -> tuple[LinearProgram, Array]:
    """Return the region in integers, with no objective, and the factor that scaled each row.

    A row is multiplied by its common denominator, so u/2 <= 1/3 becomes 3u <= 2 with the factor 6.
    """
    table = np.column_stack([rows, bounds])
    scales = np.ones(len(table), object)
    if not set(map(type, table.flat)) <= {int}:
        for index, row in enumerate(table):
            row[:], scales[index] = over_common_denominator(row.tolist())
    return LinearProgram.of(table[:, :-1], table[:, -1], [0] * rows.shape[1]), scales


@dataclass(frozen=True)
class Region:
    """A region is the set of u >= 0 with rows @ u <= bounds."""

    rows: Array
    bounds: Array
    budget: Budget

    @property
    def proof_of_emptiness(self) -> Vector | None:
        """Return y >= 0 with y @ rows >= 0 and y @ bounds < 0, or None if the region has a point.

        For a point u, y @ rows @ u would be both nonnegative and at most y @ bounds.
        """
        if isinstance(self._start, Infeasible):
            return vector_of(primitive(self._start.weights.tolist()))
        return None

    @property
    def point(self) -> Array:
        """Return some point of the region, which must not be empty."""
        assert isinstance(self._start, Optimum)
        return np.array(self._start.x.vector, object)

    def is_bounded_along(self, direction: Iterable[int]) -> bool:
        """Return whether direction @ u has a maximum on the region."""
        program = self._program._replace(gains=np.array(list(direction), object))
        return isinstance(solve_linear(program, self.budget), Optimum)

    @cached_property
    def _program(self) -> LinearProgram:
        """Return the region in integers, with an objective of zero.

        All rows are scaled by one denominator, so a proof's y holds for the original rows too.
        """
        table, _ = Matrix(np.column_stack([self.rows, self.bounds])).scaled
        return LinearProgram.of(table[:, :-1], table[:, -1], [0] * self.rows.shape[1])

    @cached_property
    def _start(self) -> LinearResult:
        """Solve with an objective of zero, which finds a point or proves that there is none."""
        return solve_linear(self._program, self.budget)
