"""List all solutions of an LCP, as the vertices and extreme rays that span them.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. Choosing which member of each pair is zero leaves only linear conditions. So the
solutions are a union of faces of the region z, w >= 0, and each face is made of mixtures of its
vertices plus nonnegative multiples of its rays.

A `Vertex` holds z as x / scale, or a ray if the scale is 0. Its `support` is a bit mask of the
positive z, and above them the positive w. Two of them combine, or lie on one such face, unless one
has z positive in a pair where the other has w positive.

For example, w1 = z1 - z2 - 1 and w2 = -w1 give the vertex (1, 0) and the ray (1, 1). So (1 + t, t)
is a solution for every t >= 0. But with the single pair w = 0 z + 1, the ray (1) raises z where the
only vertex has w positive, so it is dropped.

The method "tree" branches on which member of each pair is zero, and "williams" imposes one w >= 0
after another. "auto" is the tree, unless M is positive semidefinite (monotone), when the solutions
are one convex set and no branching is needed. Both find the maximal convex sets, or pieces, before
their vertices. `budget` holds the time limit.
"""

import math
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from functools import partial
from typing import NamedTuple

from gamelcp.arithmetic.numbers import Vector, divided, primitive
from gamelcp.budget import Budget, Stop, all_or_nothing
from gamelcp.lcp import monotone, williams
from gamelcp.lcp.convex_sets import Compatibility, Supports
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.double_description import Column
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System, Vertex
from gamelcp.lcp.results import Corners, SolutionSet
from gamelcp.lcp.traces import Stage, Trace, williams_stage
from gamelcp.lcp.tree.corners import corners_of, only_few_corners
from gamelcp.lcp.tree.pieces import Pieces
from gamelcp.lcp.tree.race import Leaf
from gamelcp.lcp.tree.search import solution_leaves

ENUMERATORS = ("auto", "tree", "williams")


class _Extreme(NamedTuple):
    """An extreme is a vertex or a ray of the solution set. Its fields sort it for listing."""

    is_ray: bool
    support_size: int
    supports: Supports
    z: Vector


def all_solutions(data: LCPData, method: str, trace: bool, budget: Budget) -> SolutionSet:
    """Return every solution, or those found before a limit stopped the search."""
    stages: list[Stage] = []

    def record(columns: list[Column], dropped: williams.Dropped) -> None:
        stages.append(williams_stage(data, len(stages) + 1, columns, dropped))

    search, vertices = _PieceSearch(data, budget), []
    # With no limit to end it, a listing of very many vertices waits until someone asks for them.
    has_limit = budget.remaining < math.inf
    # If time runs out, `guard` leaves this block and records that in `budget.stopped`. `convert`
    # turns M into integers in steps, so that the limit can act there too.
    with budget.guard(), nullcontext() if has_limit else only_few_corners():
        data.M.convert(budget.check)
        stream: Iterable[Vertex]
        if method == "williams":
            stream = williams.williams_vertices(data.polyhedron, budget, record if trace else None)
        else:
            stream = search.vertices(may_skip_tree=method == "auto")
        for vertex in stream:
            vertices.append(vertex)
            budget.found += 1
    if budget.stopped is Stop.COLUMN_LIMIT and search.pieces is not None:
        later = partial(_corners_of_pieces, data, search.pieces)
        return SolutionSet(None, None, data, later, search.pieces)
    steps = Trace(tuple(stages)) if trace else None
    return SolutionSet(budget.stopped, steps, data, _in_order(vertices, data.order), search.pieces)


class _PieceSearch:
    """Once the search has ended, `pieces` has a bit mask of each piece's positive variables."""

    def __init__(self, data: LCPData, budget: Budget) -> None:
        self._data, self._budget = data, budget
        self.pieces: list[int] | None = None

    def vertices(self, may_skip_tree: bool) -> Iterator[Vertex]:
        """Yield the vertices and rays by the tree search, which a monotone LCP can skip."""
        data, budget = self._data, self._budget
        system, spanning = System([data.polyhedron]), None
        if may_skip_tree and data.order > monotone.WORTH_RECOGNISING:
            spanning = data.definite_rows(budget)
        if spanning is None:
            yield from (vertex for (vertex,) in corners_of(self._leaves(system), system, budget))
            return
        face = monotone.solution_face(data, spanning, budget)
        self.pieces = [face.inside.support] if face else []
        if face and face.dimension == 0:
            yield face.inside
        elif face:
            yield from (vertex for (vertex,) in corners_of([(face.zeros,)], system, budget))

    def _leaves(self, system: System[Polyhedron]) -> Iterator[Leaf]:
        pieces = Pieces(system, self._budget)
        for leaf in solution_leaves(system, self._budget):
            pieces.add(leaf)
            yield leaf
        everything = (1 << system[0].size) - 1
        self.pieces = [everything & ~zeros for (zeros,) in pieces.maximal()]


def _corners_of_pieces(data: LCPData, pieces: list[int]) -> Corners:
    """List the vertices and rays of pieces that a search has found, however long that takes."""
    everything = (1 << data.polyhedron.size) - 1
    leaves = [(everything & ~positive,) for positive in pieces]
    with all_or_nothing(None, progress=None) as budget:
        vertices = [vertex for (vertex,) in corners_of(leaves, System([data.polyhedron]), budget)]
    return _in_order(vertices, data.order)


def _in_order(vertices_and_rays: list[Vertex], order: int) -> Corners:
    extremes = []
    for vertex in vertices_and_rays:
        is_ray = vertex.scale == 0
        # A ray has only a direction, so it is given in least integers.
        z = divided(primitive(vertex.x), 1) if is_ray else divided(vertex.x, vertex.scale)
        w_positive, z_positive = divmod(vertex.support, 1 << order)
        extremes.append(
            _Extreme(is_ray, z_positive.bit_count(), Supports(z_positive, w_positive), z)
        )
    extremes.sort()  # This puts the vertices before the rays.
    vertex_count = sum(not extreme.is_ray for extreme in extremes)
    supports = [extreme.supports for extreme in extremes]
    kept = [*range(vertex_count), *_extending_rays(supports, vertex_count)]
    points = tuple(extremes[index].z for index in kept)
    return Corners(
        points[:vertex_count], points[vertex_count:], [supports[index] for index in kept]
    )


def _extending_rays(supports: list[Supports], vertex_count: int) -> list[int]:
    """Return the positions of the rays that combine with some vertex.

    The others lead from no solution. In `supports`, the rays come after the vertices.
    """
    compatibility, vertices = Compatibility(supports), (1 << vertex_count) - 1
    rays = range(vertex_count, len(supports))
    return [ray for ray in rays if vertices & ~compatibility.clashing(ray)]
