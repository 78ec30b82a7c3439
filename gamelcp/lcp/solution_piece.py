"""A piece of an LCP's solutions is a maximal convex set of them, given by where z and w are zero.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. Hold at zero some z and some w, with at least one from each pair. Every z >= 0 that
obeys that, and has w >= 0, is then a solution. So two lists of positions describe a piece, however
many vertices it has.

For example, let z = (x, y) and w = (y, 1 - x). With y = 0, any x in the unit cube is a solution. If
x has 30 entries, that piece has over a billion vertices. `Budget()` is a limit that never runs out.
"""

from dataclasses import dataclass, field
from functools import cached_property

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.budget import Budget
from gamelcp.hints import VectorLike
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.linear.convex_set import ConvexSet
from gamelcp.reporting.report import Report
from gamelcp.reporting.runs import Runs
from gamelcp.reporting.table import Table

PIECE_COLUMNS = ("dimension", "z can be positive at", "w can be positive at")


@dataclass(frozen=True, repr=False)
class SolutionPiece(Report):
    """This holds every z >= 0 with w >= 0 that is zero outside `z_support`, and w likewise.

    Positions count from 0 here, and from 1 where they are printed.

    >>> piece = gl.LCP([[1, -1], [-1, 1]], [-1, 1]).solutions().pieces[0]
    >>> piece.z_support, piece.w_support, piece.dimension, piece.contains([5, 4])
    ((0, 1), (), 1, True)
    """

    z_support: tuple[int, ...]
    w_support: tuple[int, ...]
    _data: LCPData = field(compare=False)

    @classmethod
    def of(cls, data: LCPData, positive: int) -> "SolutionPiece":
        """Make the piece from a bit mask of its positive z, with its positive w above them."""
        w, z = divmod(positive, 1 << data.order)
        return cls(tuple(members(z)), tuple(members(w)), data)

    @cached_property
    def _region(self) -> ConvexSet:
        """This is the set of the entries of z on its support."""
        equations, inequalities = [], []
        for position, row in enumerate(self._data.polyhedron.slack_rows):
            form = [row[col] for col in (*self.z_support, -1)]
            if position in self.w_support:
                inequalities.append(form)
            else:
                equations.append(form)
        return ConvexSet(len(self.z_support), equations, inequalities)

    @property
    def dimension(self) -> int:
        return self._region.dimension

    @cached_property
    def sample(self) -> Vector:
        """A solution z at which both supports are positive."""
        z = dict(zip(self.z_support, self._region.inner_point(Budget()), strict=True))
        return tuple(z.get(position, ZERO) for position in range(self._data.order))

    def contains(self, z: VectorLike) -> bool:
        """Say whether z is one of its solutions."""
        point = as_vector(z, "z", self._data.order)
        for values, support in (
            (point, self.z_support),
            (self._data.slacks(point), self.w_support),
        ):
            nonzero = {position for position, value in enumerate(values) if value}
            if min(values) < 0 or not nonzero.issubset(support):
                return False
        return True

    def printed_cells(self) -> list[object]:
        """Return its line under the `PIECE_COLUMNS`."""
        runs = Runs(range(1, self._data.order + 1))
        supports = self.z_support, self.w_support
        return [self.dimension, *(runs.words(support) or "none" for support in supports)]

    def to_table(self) -> Table:
        return Table(PIECE_COLUMNS, [self.printed_cells()], "A convex set of solutions")
