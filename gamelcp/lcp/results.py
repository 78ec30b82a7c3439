"""These classes hold the results of solving an LCP, and word them for printing.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. It is infeasible if no z >= 0 makes w >= 0. The statuses "unbounded" and "stationary"
serve the linear and quadratic programs that share `Status`. A result's `_origin` holds notes on how
the user's input was read, which are printed under its table.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from gamelcp.arithmetic.bitsets import mask_of, union
from gamelcp.arithmetic.numbers import Vector
from gamelcp.budget import Stop
from gamelcp.errors import counted, hinted, listing
from gamelcp.labelled.origin import Origin
from gamelcp.lcp.convex_sets import Compatibility, Supports
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.solution_piece import PIECE_COLUMNS, SolutionPiece
from gamelcp.lcp.traces import Stage, Step, Trace
from gamelcp.reporting.report import Report
from gamelcp.reporting.search_result import SearchResult, incomplete_title
from gamelcp.reporting.table import Table

_MEANING = "Each set holds every z >= 0 with w >= 0 for which all the other entries of both are 0."
# More pieces than this would bury a table under its notes.
_MOST_DESCRIBED = 12


class Status(StrEnum):
    """A status says how a solver ended.

    "infeasible" means that the inequalities cannot be met, and "no_solution" that they can, but
    never with complementarity. "ray", "limit" and "stationary" settle less than was asked.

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
    """A ray is an edge without end, on which a pivoting method gave up.

    (z, w, z0) + t * (dz, dw, dz0) satisfies w = Mz + q + d * z0 for every t >= 0. Here d is the
    covering vector, and z0 is Lemke's artificial variable.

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
    vectors: dict[str, Sequence[object] | None], title: str, notes: Iterable[str]
) -> Table:
    """Set the vectors side by side, leaving out those that are None."""
    present = {name: vector for name, vector in vectors.items() if vector is not None}
    length = max(map(len, present.values()), default=0)
    rows = []
    for i in range(length):
        entries = [vector[i] if i < len(vector) else None for vector in present.values()]
        rows.append([i + 1, *entries])
    return Table(["i", *present], rows, title, notes)


@dataclass(frozen=True, repr=False)
class LCPResult(Report):
    """This holds one solution of an LCP, or the reason that there is none.

    A `certificate` proves the LCP infeasible: it is y >= 0 with M'y <= 0 and q.y < 0. With
    `exact=False`, `z` and `w` are floats and `residual` is the largest |min(z, w)|.

    >>> gl.LCP([[2, 1], [1, 2]], [-1, -1]).solve().z
    (Fraction(1, 3), Fraction(1, 3))
    """

    status: Status
    message: str
    # The entries are Fractions, or floats with `exact=False`.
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
    """A face is a convex set of solutions, given by positions in a `SolutionSet`'s lists.

    Any convex mix of these vertices, plus any nonnegative mix of these rays, is a solution.

    >>> gl.LCP([[1, -1], [-1, 1]], [-1, 1]).solutions().faces
    (Face(vertices=(0,), rays=(0,)),)
    """

    vertices: tuple[int, ...]
    rays: tuple[int, ...]


class Corners(NamedTuple):
    """These are an LCP's vertices and rays. `supports` has the vertices' and then the rays'."""

    vertices: tuple[Vector, ...]
    rays: tuple[Vector, ...]
    supports: Sequence[Supports]


@dataclass(frozen=True, repr=False, eq=False)
class SolutionSet(SearchResult):
    """This holds all solutions of an LCP, which are the union of its `faces`, or of its `pieces`.

    `vertices` and `rays` are values of z. Rays are scaled to least integers. If some face has
    thousands of vertices and no time limit was given, they are listed only when first asked for.

    >>> gl.LCP([[1, -1], [-1, 1]], [-1, 1]).solutions()
    1 vertex and 1 ray: infinitely many solutions
    kind    number  z1  z2
    ------  ------  --  --
    vertex  1       1   0
    ray     1       1   1
    Solutions: any convex mix of vertices 1, plus any nonnegative mix of rays 1.
    """

    stopped: Stop | None
    trace: Trace[Stage] | None
    _data: LCPData
    # These are the corners, or else the function that will list them.
    _given_corners: Corners | Callable[[], Corners]
    # This has a bit mask of each piece's positive z and w, if a search for them ran to its end.
    _piece_masks: Sequence[int] | None

    @cached_property
    def _corners(self) -> Corners:
        given = self._given_corners
        return given if isinstance(given, Corners) else given()

    @property
    def vertices(self) -> tuple[Vector, ...]:
        return self._corners.vertices

    @property
    def rays(self) -> tuple[Vector, ...]:
        return self._corners.rays

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, SolutionSet):
            return NotImplemented
        return self._compared == other._compared

    def __hash__(self) -> int:
        return hash(self._compared)

    @property
    def _compared(self) -> tuple[object, ...]:
        return self.vertices, self.rays, self.stopped

    @cached_property
    def pieces(self) -> tuple[SolutionPiece, ...] | None:
        """The maximal convex sets, by where they are zero. It is None if some may be missing.

        They can all be known even where the time limit came while vertices were being listed.
        """
        masks = self._piece_masks
        if masks is None and self.stopped:
            return None
        if masks is None:
            by_corner = [z | (w << self._data.order) for z, w in self._corners.supports]
            first_ray = len(self.vertices)
            chosen = (
                [*face.vertices, *(first_ray + ray for ray in face.rays)] for face in self.faces
            )
            masks = [union(by_corner, mask_of(corners)) for corners in chosen]
        pieces = (SolutionPiece.of(self._data, mask) for mask in masks)
        return tuple(
            sorted(
                pieces, key=lambda piece: (len(piece.z_support), piece.z_support, piece.w_support)
            )
        )

    @cached_property
    def faces(self) -> tuple[Face, ...]:
        """Return the maximal convex sets of solutions."""
        # The supports list the vertices first, and then the rays.
        first_ray = len(self.vertices)
        faces = []
        for group in Compatibility(self._corners.supports).maximal_sets():
            vertices = tuple(i for i in group if i < first_ray)
            rays = tuple(i - first_ray for i in group if i >= first_ray)
            if vertices:
                faces.append(Face(vertices, rays))
        return tuple(faces)

    def to_data(self) -> Table:
        return self._list()

    def _list(self, title: str = "", notes: Iterable[str] = ()) -> Table:
        kinds = (("vertex", self.vertices), ("ray", self.rays))
        rows = ([kind, i + 1, *z] for kind, points in kinds for i, z in enumerate(points))
        return Table(
            ["kind", "number", *(f"z{i + 1}" for i in range(self._data.order))], rows, title, notes
        )

    def to_table(self) -> Table:
        if not isinstance(self._given_corners, Corners):
            return self._table_of_pieces()
        title = (
            f"{counted(len(self.vertices), 'vertex', 'vertices')} and "
            f"{counted(len(self.rays), 'ray')}"
        )
        input_notes = self._data.origin.notes()
        if self.stopped:
            notes = [*self._notes_on_pieces(), *input_notes]
            return self._list(incomplete_title(self.stopped, title), notes)
        notes = [_describe(face) for face in self.faces if len(face.vertices) + len(face.rays) > 1]
        total = "infinitely many solutions" if notes else counted(len(self.vertices), "solution")
        return self._list(f"{title}: {total}", [*notes, *input_notes])

    def _table_of_pieces(self) -> Table:
        pieces = self.pieces or ()
        rows = ([number, *piece.printed_cells()] for number, piece in enumerate(pieces, 1))
        title = (
            f"All solutions: {counted(len(pieces), 'convex set')}, with too many vertices to show"
        )
        notes = [_MEANING, *self._data.origin.notes()]
        return Table(["#", *PIECE_COLUMNS], rows, title, notes)

    def _notes_on_pieces(self) -> Iterator[str]:
        """Describe the convex sets, if only the listing of their vertices was cut short."""
        if self.pieces:
            count = counted(len(self.pieces), "convex set")
            yield hinted(f"All the solutions are known, as {count}{{}}.", " (see pieces)")
            for piece in self.pieces[:_MOST_DESCRIBED]:
                dimension, z, w = piece.printed_cells()
                yield f"Dimension {dimension}: z can be positive at {z}, and w at {w}."


def _describe(face: Face) -> str:
    vertices = listing([i + 1 for i in face.vertices], most=20)
    rays = listing([i + 1 for i in face.rays], most=20)
    extra = f", plus any nonnegative mix of rays {rays}" if rays else ""
    return f"Solutions: any convex mix of vertices {vertices}{extra}."
