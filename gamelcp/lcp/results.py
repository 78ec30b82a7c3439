"""What solving an LCP returns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from gamelcp.arithmetic.numbers import Vector
from gamelcp.budget import Stop
from gamelcp.errors import counted, listing
from gamelcp.labelled.origin import Origin
from gamelcp.lcp.convex_sets import Compatibility, Supports
from gamelcp.lcp.traces import Stage, Step, Trace
from gamelcp.reporting.report import Report
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table


class Status(StrEnum):
    """How a solver ended. "ray", "limit" and "stationary" settle less than was asked.

    >>> gl.LCP([[1]], [-2]).solve().status == "solved"
    True
    """

    SOLVED = "solved"
    INFEASIBLE = "infeasible"
    NO_SOLUTION = "no_solution"
    RAY = "ray"
    LIMIT = "limit"
    UNBOUNDED = "unbounded"
    STATIONARY = "stationary"


class Ray(NamedTuple):
    """(z, w, z0) + t * (dz, dw, dz0) satisfies w = Mz + q + d * z0 for every t >= 0.

    >>> gl.LCP([[0, 1], [1, 0]], [-1, -2]).solve("lemke").ray.dz
    (Fraction(0, 1), Fraction(1, 1))
    """

    z: Vector
    w: Vector
    z0: Fraction
    dz: Vector
    dw: Vector
    dz0: Fraction


def vector_table(
    vectors: dict[str, Sequence[Any] | None], title: str, notes: Iterable[str]
) -> Table:
    """Vectors side by side, leaving out those that are None."""
    present = {name: vector for name, vector in vectors.items() if vector is not None}
    length = max(map(len, present.values()), default=0)
    rows = [
        [i + 1, *(v[i] if i < len(v) else None for v in present.values())] for i in range(length)
    ]
    return Table(["i", *present], rows, title, notes)


@dataclass(frozen=True, repr=False)
class LCPResult(Report):
    """One solution of an LCP, or the reason there is none.

    `certificate` is y >= 0 with M'y <= 0 and q.y < 0. With `exact=False`, `z` and `w` are floats
    and `residual` is the largest |min(z, w)|.

    >>> gl.LCP([[2, 1], [1, 2]], [-1, -1]).solve().z
    (Fraction(1, 3), Fraction(1, 3))
    """

    status: Status
    message: str
    z: tuple[Any, ...] | None = None
    w: tuple[Any, ...] | None = None
    pivots: int = 0
    certificate: Vector | None = None
    ray: Ray | None = None
    trace: Trace[Step] | None = None
    stopped: Stop | None = None
    residual: float | None = None
    _origin: Origin = field(default=Origin(), compare=False)

    def to_table(self) -> Table:
        vectors = {"z": self.z, "w": self.w, "certificate": self.certificate}
        if self.ray:
            vectors |= {"ray from z": self.ray.z, "ray along z": self.ray.dz}
        title = f"{self.status} after {counted(self.pivots, 'pivot')}: {self.message}"
        return vector_table(dict(vectors), title, self._origin.notes())


class Face(NamedTuple):
    """Positions in `vertices` and `rays`.

    Any convex mix of these vertices, plus any nonnegative mix of these rays, is a solution.

    >>> gl.LCP([[1, -1], [-1, 1]], [-1, 1]).solutions().faces
    (Face(vertices=(0,), rays=(0,)),)
    """

    vertices: tuple[int, ...]
    rays: tuple[int, ...]


@dataclass(frozen=True, repr=False)
class SolutionSet(SearchResult):
    """All solutions of an LCP: the union of its `faces`. Rays are scaled to least integers.

    >>> gl.LCP([[1, -1], [-1, 1]], [-1, 1]).solutions()
    1 vertex and 1 ray: infinitely many solutions
    kind    number  z1  z2
    ------  ------  --  --
    vertex  1       1   0
    ray     1       1   1
    Solutions: any convex mix of vertices 1, plus any nonnegative mix of rays 1.
    """

    vertices: tuple[Vector, ...]
    rays: tuple[Vector, ...]
    stopped: Stop | None
    trace: Trace[Stage] | None = field(compare=False)
    _order: int = field(compare=False)
    _supports: Sequence[Supports] = field(compare=False)
    _origin: Origin = field(compare=False)

    @cached_property
    def faces(self) -> tuple[Face, ...]:
        """The maximal convex sets of solutions."""
        count = len(self.vertices)
        return tuple(
            Face(
                tuple(i for i in group if i < count), tuple(i - count for i in group if i >= count)
            )
            for group in Compatibility(self._supports).maximal_sets()
            if group[0] < count
        )

    def to_data(self) -> Table:
        return self._list()

    def _list(self, title: str = "", notes: Iterable[str] = ()) -> Table:
        kinds = (("vertex", self.vertices), ("ray", self.rays))
        rows = ([kind, i + 1, *z] for kind, points in kinds for i, z in enumerate(points))
        return Table(
            ["kind", "number", *(f"z{i + 1}" for i in range(self._order))], rows, title, notes
        )

    def to_table(self) -> Table:
        title = (
            f"{counted(len(self.vertices), 'vertex', 'vertices')} and "
            f"{counted(len(self.rays), 'ray')}"
        )
        if self.stopped:
            return self._list(incomplete_title(self.stopped, title), self._origin.notes())
        notes = [_describe(face) for face in self.faces if len(face.vertices) + len(face.rays) > 1]
        total = "infinitely many solutions" if notes else counted(len(self.vertices), "solution")
        return self._list(f"{title}: {total}", [*notes, *self._origin.notes()])


def _describe(face: Face) -> str:
    vertices, rays = (listing([i + 1 for i in positions], most=20) for positions in face)
    extra = f", plus any nonnegative mix of rays {rays}" if rays else ""
    return f"Solutions: any convex mix of vertices {vertices}{extra}."
