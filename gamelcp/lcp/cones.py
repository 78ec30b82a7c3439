"""Complementary cones: LCP(M, q) has a solution exactly when one of them contains q."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from gamelcp.arithmetic.bitsets import members, nonzero_mask
from gamelcp.arithmetic.linalg import determinant
from gamelcp.arithmetic.numbers import Vector
from gamelcp.errors import InputError
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.data import LCPData
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table, tuple_of

# Each pair that is zero twice doubles the list, and no one reads a longer one.
MAX_CONES = 100_000


@dataclass(frozen=True, repr=False)
class Cone(Report):
    """The cone of column j of -M for each j in `columns`, and of column j of I for the rest.

    `z` is a solution that it gives. It is `degenerate` if its generators are dependent.

    >>> gl.LCP([[1]], [-2]).complementary_cones()[0].basis
    ('z1',)
    """

    columns: tuple[int, ...]
    z: Vector
    degenerate: bool

    @property
    def basis(self) -> tuple[str, ...]:
        return tuple(f"{'z' if j in self.columns else 'w'}{j + 1}" for j in range(len(self.z)))

    def to_table(self) -> Table:
        row = [", ".join(self.basis), tuple_of(self.z), self.degenerate]
        return Table(["cone of", "z", "degenerate"], [row])


def cones_containing_q(data: LCPData, vertices: Sequence[Vector]) -> tuple[Cone, ...]:
    """Each holds a vertex solution, and a pair that is zero twice may use either column."""
    found: dict[tuple[int, ...], Vector] = {}
    for z in vertices:
        supports = Supports(nonzero_mask(z), nonzero_mask(data.slacks(z)))
        either = members(((1 << data.order) - 1) & ~(supports.z | supports.w))
        if len(found) + 2 ** len(either) > MAX_CONES:
            raise InputError(
                f"q lies in too many complementary cones to list: the limit is {MAX_CONES:,}"
            )
        for choice in product(*[([], [j]) for j in either]):
            found.setdefault(tuple(sorted(sum(choice, members(supports.z)))), z)
    return tuple(Cone(key, found[key], _is_singular(data, key)) for key in sorted(found))


def _is_singular(data: LCPData, columns: Sequence[int]) -> bool:
    return determinant([[data.M.lists[i][j] for j in columns] for i in columns]) == 0
