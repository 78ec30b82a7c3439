"""An LCP's numbers, and their integer form."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import lcm
from typing import ClassVar

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import ZERO, Vector, divided, over_common_denominator
from gamelcp.arithmetic.semidefinite import definite_part
from gamelcp.arithmetic.sparse import solve_sparse
from gamelcp.budget import Budget
from gamelcp.labelled.origin import Origin
from gamelcp.lcp.pivoting.polyhedra import Polyhedron


@dataclass(frozen=True)
class LCPData:
    """w = Mz + q, with q as a matrix of one row."""

    M: Matrix
    q_row: Matrix
    origin: Origin = field(default=Origin(), compare=False)

    kind: ClassVar[str] = "lcp"

    @property
    def shape(self) -> tuple[int, int]:
        return self.M.shape

    @property
    def q(self) -> Vector:
        return self.q_row[0]

    @property
    def order(self) -> int:
        return len(self.M)

    @cached_property
    def scale(self) -> int:
        """The polyhedron's slacks are w times this."""
        return lcm(self.M.scaled[1], self.q_row.scaled[1])

    @cached_property
    def polyhedron(self) -> Polyhedron:
        factor = -self.scale // self.M.scaled[1]
        matrix = [[factor * entry for entry in row] for row in self.M.lists]
        return Polyhedron(matrix, [int(entry * self.scale) for entry in self.q])

    def product(self, z: Sequence[Fraction]) -> Vector:
        weights, denominator = over_common_denominator(z)
        numerators, scale = self.M.times(weights, range(self.order))
        return tuple(Fraction(value, scale * denominator) for value in numerators)

    def slacks(self, z: Sequence[Fraction]) -> Vector:
        return tuple(a + b for a, b in zip(self.product(z), self.q, strict=True))

    def basic_solution(self, basic: Sequence[int], budget: Budget) -> Vector | None:
        """The z that is zero outside `basic` and makes w zero on it, unless that is singular."""
        block, scale = self.M.sparse_block(basic)
        right, denominator = over_common_denominator(-self.q[i] for i in basic)
        if (solution := solve_sparse(block, right, budget)) is None:
            return None
        shares = divided((value * scale for value in solution[0]), solution[1] * denominator)
        values = dict(zip(basic, shares, strict=True))
        return tuple(values.get(index, ZERO) for index in range(self.order))

    def definite_rows(self, budget: Budget) -> list[int] | None:
        """Rows that span those of M + M' if the LCP is monotone, and otherwise None."""
        numerators = self.M.scaled[0]
        return definite_part(numerators + numerators.T, budget)

    def is_solution(self, z: Sequence[Fraction], w: Sequence[Fraction]) -> bool:
        return all(min(pair) == 0 for pair in zip(z, w, strict=True))

    def proves_infeasible(self, y: Sequence[Fraction]) -> bool:
        """Farkas: y >= 0, M'y <= 0 and q.y < 0, so that y.w < 0 for every z >= 0."""
        weights, _ = over_common_denominator(y)
        return (
            min(weights) >= 0
            and dot(self.q, weights) < 0
            and max(self.M.T.times(weights, range(self.order))[0]) <= 0
        )
