"""List the complementary cones that contain q.

The linear complementarity problem LCP(M, q) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0
for each pair i.

The equation w - Mz = q writes q as a nonnegative mix of columns of I and of -M. A solution uses at
most one column from each pair. So LCP(M, q) has a solution exactly when q lies in a complementary
cone, which is one that is spanned by a column from each pair.

For example, take M = [[1, 2], [2, 1]] and q = (-1, -1). The solution z = (1, 0) has w = (0, 1). It
writes q as (-1, -2) + (0, 1), so q is in the cone of z1 and w2. The solutions (0, 1) and (1/3, 1/3)
give two more cones. Only the cone of w1 and w2 misses q.

Sets of pairs are bit masks, and `members` lists the positions in one.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress, product

from gamelcp.arithmetic.bitsets import members, nonzero_mask
from gamelcp.arithmetic.linalg import determinant
from gamelcp.arithmetic.numbers import Vector
from gamelcp.errors import InputError
from gamelcp.lcp.data import LCPData
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table, tuple_of

# Each pair whose z and w are both zero doubles the list, and no one reads a longer one than this.
MAX_CONES = 100_000


@dataclass(frozen=True, repr=False)
class Cone(Report):
    """This cone is spanned by column j of -M for each j in `columns`, and of I for the rest.

    `z` is a solution that it gives. It is `degenerate` if its generators are dependent.

    >>> gl.LCP([[1]], [-2]).complementary_cones()[0].basis
    ('z1',)
    """

    columns: tuple[int, ...]
    z: Vector
    degenerate: bool

    @property
    def basis(self) -> tuple[str, ...]:
        """Return the name of the variable that the cone takes from each pair."""
        return tuple(f"{'z' if j in self.columns else 'w'}{j + 1}" for j in range(len(self.z)))

    def to_table(self) -> Table:
        row = [", ".join(self.basis), tuple_of(self.z), self.degenerate]
        return Table(["cone of", "z", "degenerate"], [row])


def cones_containing_q(data: LCPData, vertices: Sequence[Vector]) -> tuple[Cone, ...]:
    """Return the cones that contain q, given the vertices of the solution set.

    The solutions that use only one cone's columns form a face of the region z, w >= 0. A nonempty
    face of it has a vertex, so the vertices miss no cone. A pair whose z and w are both zero may
    use either column.
    """
    every_pair = (1 << data.order) - 1
    solutions: dict[tuple[int, ...], Vector] = {}
    for z in vertices:
        z_positive, w_positive = nonzero_mask(z), nonzero_mask(data.slacks(z))
        either = members(every_pair & ~(z_positive | w_positive))
        if len(solutions) + 2 ** len(either) > MAX_CONES:
            raise InputError(
                f"q lies in too many complementary cones to list: the limit is {MAX_CONES:,}"
            )
        for uses_z in product((False, True), repeat=len(either)):
            columns = tuple(sorted([*members(z_positive), *compress(either, uses_z)]))
            solutions.setdefault(columns, z)
    return tuple(
        Cone(columns, solutions[columns], _is_singular(data, columns))
        for columns in sorted(solutions)
    )


def _is_singular(data: LCPData, columns: Sequence[int]) -> bool:
    """Say whether a cone is flat. Its columns of I drop out, which leaves this minor of M."""
    return determinant([[data.M.lists[i][j] for j in columns] for i in columns]) == 0
