"""These classes hold a linear program in integers, and the three ways in which solving can end.

For example, maximise 3 x1 + 2 x2 with x1 + x2 <= 4 and x1 <= 3. The matrix is
[[1, 1], [1, 0]], the bounds are (4, 3) and the gains are (3, 2). At the optimum x = (3, 1),
both x are basic and both rows are tight. The prices (2, 1) prove it: twice the first row plus
the second says that 3 x1 + 2 x2 <= 11.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array, Vector, divided
from gamelcp.arithmetic.sparse import SparseIntegers

Integers = Array | Sequence[int]


class LinearProgram(NamedTuple):
    """Maximise gains @ x over x >= 0 with matrix @ x <= bounds. Vectors hold Python's integers."""

    matrix: SparseIntegers
    bounds: Array
    gains: Array

    @classmethod
    def of(
        cls, matrix: Array | SparseIntegers, bounds: Integers, gains: Integers
    ) -> "LinearProgram":
        sparse = matrix if isinstance(matrix, SparseIntegers) else SparseIntegers.of(matrix)
        return cls(sparse, np.array(bounds, object), np.array(gains, object))


class Basis(NamedTuple):
    """A basis lists the x that may be positive, and as many rows that hold with equality."""

    basic: Sequence[int] = ()
    tight: Sequence[int] = ()


class Point(NamedTuple):
    """A point is the vector numerators / denominator."""

    numerators: Array
    denominator: int

    @property
    def vector(self) -> Vector:
        return divided(self.numerators.tolist(), self.denominator)


class Optimum(NamedTuple):
    """`x` is optimal, and `prices` prove that by solving the dual.

    They are y >= 0 with y @ matrix >= gains and y @ bounds = gains @ x.
    """

    x: Point
    prices: Point


class Infeasible(NamedTuple):
    """Farkas's `weights` prove that no x is feasible.

    They are y >= 0 with y @ matrix >= 0 and y @ bounds < 0.
    """

    weights: Array


class Unbounded(NamedTuple):
    """The objective rises without end along `ray`, from the feasible point `start`.

    The ray is d >= 0 with matrix @ d <= 0 and gains @ d > 0.
    """

    start: Point
    ray: Array


LinearResult = Optimum | Infeasible | Unbounded
