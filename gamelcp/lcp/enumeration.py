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
are one convex set and no branching is needed. `budget` holds the time limit.
"""

from collections.abc import Iterable
from typing import NamedTuple

from gamelcp.arithmetic.numbers import Vector, divided, primitive
from gamelcp.budget import Budget
from gamelcp.lcp import monotone, williams
from gamelcp.lcp.convex_sets import Compatibility, Supports
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.double_description import Column
from gamelcp.lcp.pivoting.polyhedra import System, Vertex
from gamelcp.lcp.results import SolutionSet
from gamelcp.lcp.traces import Stage, Trace, williams_stage
from gamelcp.lcp.tree.search import complementary_vertices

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

    extremes = []
    # If time runs out, `guard` leaves this block and records that in `budget.stopped`. `convert`
    # turns M into integers in steps, so that the limit can act there too.
    with budget.guard():
        data.M.convert(budget.check)
        vertices: Iterable[Vertex]
        if method == "williams":
            vertices = williams.williams_vertices(
                data.polyhedron, budget, record if trace else None
            )
        else:
            vertices = _vertices(data, method == "auto", budget)
        for vertex in vertices:
            is_ray = vertex.scale == 0
            # A ray has only a direction, so it is given in least integers.
            z = divided(primitive(vertex.x), 1) if is_ray else divided(vertex.x, vertex.scale)
            w_positive, z_positive = divmod(vertex.support, 1 << data.order)
            supports = Supports(z_positive, w_positive)
            extremes.append(_Extreme(is_ray, z_positive.bit_count(), supports, z))
            budget.found += 1
    extremes.sort()  # This puts the vertices before the rays.
    vertex_count = sum(not extreme.is_ray for extreme in extremes)
    all_supports = [extreme.supports for extreme in extremes]
    kept = [*range(vertex_count), *_extending_rays(all_supports, vertex_count)]
    points = tuple(extremes[index].z for index in kept)
    return SolutionSet(
        vertices=points[:vertex_count],
        rays=points[vertex_count:],
        stopped=budget.stopped,
        trace=Trace(tuple(stages)) if trace else None,
        _order=data.order,
        _supports=[all_supports[index] for index in kept],
        _origin=data.origin,
    )


def _vertices(data: LCPData, may_skip_tree: bool, budget: Budget) -> Iterable[Vertex]:
    """Find the vertices and rays by the tree search, which a monotone LCP can skip."""
    if may_skip_tree and data.order > monotone.WORTH_RECOGNISING:
        convex = monotone.monotone_vertices(data, budget)
        if convex is not None:
            return convex
    return (vertex for (vertex,) in complementary_vertices(System([data.polyhedron]), budget))


def _extending_rays(supports: list[Supports], vertex_count: int) -> list[int]:
    """Return the positions of the rays that combine with some vertex.

    The others lead from no solution. In `supports`, the rays come after the vertices.
    """
    compatibility, vertices = Compatibility(supports), (1 << vertex_count) - 1
    rays = range(vertex_count, len(supports))
    return [ray for ray in rays if vertices & ~compatibility.clashing(ray)]
