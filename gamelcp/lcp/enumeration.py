"""All solutions of an LCP."""

from collections.abc import Iterable

from gamelcp.arithmetic.numbers import divided, primitive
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


def all_solutions(data: LCPData, method: str, trace: bool, budget: Budget) -> SolutionSet:
    stages: list[Stage] = []

    def record(columns: list[Column], dropped: williams.Dropped) -> None:
        stages.append(williams_stage(data, len(stages) + 1, columns, dropped))

    found = []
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
            z = divided(vertex.x, vertex.scale) if vertex.scale else divided(primitive(vertex.x), 1)
            supports = Supports(*reversed(divmod(vertex.support, 1 << data.order)))
            found.append(((not vertex.scale, supports.z.bit_count(), supports), z))
            budget.found += 1
    found.sort()
    count = sum(not is_ray for (is_ray, *_), _ in found)
    every = [key[-1] for key, _ in found]
    kept = [*range(count), *_extending_rays(every, count)]
    points = tuple(found[index][1] for index in kept)
    return SolutionSet(
        points[:count],
        points[count:],
        budget.stopped,
        Trace(tuple(stages)) if trace else None,
        data.order,
        [every[index] for index in kept],
        data.origin,
    )


def _vertices(data: LCPData, may_skip_tree: bool, budget: Budget) -> Iterable[Vertex]:
    if may_skip_tree and data.order > monotone.WORTH_RECOGNISING:
        convex = monotone.monotone_vertices(data, budget)
        if convex is not None:
            return convex
    return (vertex for (vertex,) in complementary_vertices(System([data.polyhedron]), budget))


def _extending_rays(supports: list[Supports], vertex_count: int) -> list[int]:
    """The rays, which come after the vertices, that combine with some vertex."""
    compatibility, vertices = Compatibility(supports), (1 << vertex_count) - 1
    rays = range(vertex_count, len(supports))
    return [ray for ray in rays if vertices & ~compatibility.clashing(ray)]
