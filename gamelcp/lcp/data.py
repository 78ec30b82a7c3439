"""An LCP's exact numbers are held here, with the integer form that the solvers work on.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. Its order is the number of pairs. A `Matrix` gives its exact entries in `scaled`, as
integers and their common denominator. `budget` holds the time limit.

For example, take w = z/2 - 1/3. The common denominator, `scale`, is 6, and 6w = 3z - 2. A
polyhedron's slacks are bounds - matrix @ z, so it has the matrix [[-3]] and the bounds (-2). Making
w zero gives the solution z = 2/3.
"""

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
    """An LCP asks for z >= 0 with w = Mz + q >= 0 and z.w = 0.

    `q_row` holds q as a matrix of one row. `origin` records how the user's input was read.
    """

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
        """Return the common denominator of M and q. The polyhedron's slacks are w times this."""
        _, M_denominator = self.M.scaled
        _, q_denominator = self.q_row.scaled
        return lcm(M_denominator, q_denominator)

    @cached_property
    def polyhedron(self) -> Polyhedron:
        """Return the feasible region, where z >= 0 and w >= 0, in integers."""
        _, denominator = self.M.scaled
        factor = -self.scale // denominator
        # `lists` holds the integers of `scaled`, so this is -M times `scale`.
        matrix = [[factor * entry for entry in row] for row in self.M.lists]
        return Polyhedron(matrix, [int(entry * self.scale) for entry in self.q])

    def product(self, z: Sequence[Fraction]) -> Vector:
        """Return Mz."""
        weights, denominator = over_common_denominator(z)
        numerators, scale = self.M.times(weights, range(self.order))
        return tuple(Fraction(value, scale * denominator) for value in numerators)

    def slacks(self, z: Sequence[Fraction]) -> Vector:
        """Return w = Mz + q."""
        return tuple(
            term + constant for term, constant in zip(self.product(z), self.q, strict=True)
        )

    def basic_solution(self, basic: Sequence[int], budget: Budget) -> Vector | None:
        """Return the z that is zero outside `basic` and makes w zero on it.

        Return None if that block of M is singular. Entries of z and w may be negative.
        """
        block, scale = self.M.sparse_block(basic)
        right, denominator = over_common_denominator(-self.q[i] for i in basic)
        if (solution := solve_sparse(block, right, budget)) is None:
            return None
        # The block was multiplied by `scale` and the right side by `denominator`, so undo both.
        numerators, divisor = solution
        basic_values = divided((value * scale for value in numerators), divisor * denominator)
        values = dict(zip(basic, basic_values, strict=True))
        return tuple(values.get(index, ZERO) for index in range(self.order))

    def definite_rows(self, budget: Budget) -> list[int] | None:
        """Return rows that span those of M + M' if the LCP is monotone, and otherwise None.

        An LCP is monotone if M + M' is positive semidefinite.
        """
        numerators, _ = self.M.scaled
        return definite_part(numerators + numerators.T, budget)

    def is_solution(self, z: Sequence[Fraction], w: Sequence[Fraction]) -> bool:
        """Check that z and w are nonnegative and complementary, taking w = Mz + q on trust."""
        return all(min(pair) == 0 for pair in zip(z, w, strict=True))

    def proves_infeasible(self, y: Sequence[Fraction]) -> bool:
        """Check Farkas's conditions y >= 0, M'y <= 0 and q.y < 0.

        They make y.w < 0 for every z >= 0, so w cannot be nonnegative.
        """
        weights, _ = over_common_denominator(y)
        if min(weights) < 0 or dot(self.q, weights) >= 0:
            return False
        combined_rows, _ = self.M.T.times(weights, range(self.order))
        return max(combined_rows) <= 0
