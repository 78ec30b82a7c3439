"""All complementary vertices of a system, by the exact or the compiled tree search."""

import math
import sys
from collections.abc import Iterator, Sequence
from itertools import product
from typing import TYPE_CHECKING, NamedTuple

from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, ReplyPolytope, System, Vertex
from gamelcp.lcp.tree.exact import Move, exact_leaves
from gamelcp.lcp.tree.faces import Faces

if TYPE_CHECKING:
    from gamelcp.lcp.tree.compiled import CompiledTree

# Sizes are numbers of bases. Up to 10x10 the exact search is done before Numba has loaded.
_WORTH_LOADING = math.comb(20, 10)
# Once it has loaded, only games up to 3x3 take less time than setting up the kernel's memory.
_WORTH_CALLING = math.comb(6, 3)


class EssCuts(NamedTuple):
    """What lets the search of a symmetric game's polytope skip faces that hold no ESS.

    `distances[i][j]` is A[i][j] + A[j][i] - A[i][i] - A[j][j]. `known` holds the supports of
    equilibria that the caller already has. An equilibrium whose support contains another's is
    no ESS, so the search may skip those, and likewise for each equilibrium that it finds.
    """

    distances: list[list[int]]
    known: tuple[tuple[int, ...], ...]


def complementary_vertices(
    system: System[Polyhedron],
    budget: Budget,
    start: Sequence[Move] = (),
    cuts: EssCuts | None = None,
) -> Iterator[tuple[Vertex, ...]]:
    """Each complementary choice of one vertex or ray for each side, once.

    Only those below the node that `start` leads to are listed. With `cuts`, some that are no ESS
    may be left out.
    """
    compiled = _compiled_search(system, budget, start, cuts)
    leaves = compiled.leaves(budget) if compiled else exact_leaves(system, budget, start)
    faces = [Faces(polyhedron, budget) for polyhedron in system]
    seen: set[tuple[int, ...]] = set()
    for leaf in leaves:
        budget.check()
        for vertices in product(*map(Faces.vertices, faces, leaf)):
            key = tuple([vertex.support for vertex in vertices])
            if key not in seen:
                seen.add(key)
                budget.check()
                if compiled and cuts:
                    compiled.skip_supersets([j for j, x in enumerate(vertices[0].x) if x])
                yield vertices


def _compiled_search(
    system: System[Polyhedron], budget: Budget, start: Sequence[Move], cuts: EssCuts | None
) -> "CompiledTree | None":
    """None where its proofs do not apply, or where the exact search is quicker."""
    is_loaded = "gamelcp.lcp.tree.compiled" in sys.modules
    is_small = bases_of(system) <= (_WORTH_CALLING if is_loaded else _WORTH_LOADING)
    if is_small or not all(isinstance(polyhedron, ReplyPolytope) for polyhedron in system):
        return None
    with budget.paused():
        from gamelcp.lcp.tree.compiled import CompiledTree

    search = CompiledTree(system, start, distances=cuts.distances if cuts else [])
    for support in cuts.known if cuts else ():
        search.skip_supersets(support)
    return search


def bases_of(system: System[Polyhedron]) -> int:
    """How many bases a side has, feasible or not: a rough measure of the search's size."""
    return math.comb(system[0].size, system[0].width)
