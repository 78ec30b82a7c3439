"""List all solutions of an LCP, as the vertices and extreme rays that span them."""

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
            z = divided(primitive(vertex.x), 1) if is_ray else divided(vertex.x, vertex.scale)
            w_positive, z_positive = divmod(vertex.support, 1 << data.order)
            supports = Supports(z_positive, w_positive)
            extremes.append(_Extreme(is_ray, z_positive.bit_count(), supports, z))
            budget.found += 1
    extremes.sort()
    vertex_count = sum(not extreme.is_ray for extreme in extremes)
    all_supports = [extreme.supports for extreme in extremes]
    kept = [*range(vertex_count), *_extending_rays(all_supports, vertex_count)]
    points = tuple(extremes[index].z for index in kept)
    return SolutionSet(
        points[:vertex_count],
        points[vertex_count:],
        budget.stopped,
        Trace(tuple(stages)) if trace else None,
        data.order,
        [all_supports[index] for index in kept],
        data.origin,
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
