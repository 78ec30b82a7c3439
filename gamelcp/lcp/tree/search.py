"""List all complementary vertices of a system, by the exact or the compiled tree search.

The tree search lists the points of one polyhedron, or of two (its sides), at which each variable or
its partner is zero. These are a game's equilibria, or the solutions of a complementarity problem.
Each move down the tree holds one more variable at zero, and at a leaf every pair has such a
variable. A system holds the sides, and a vertex's `support` is a bit mask of its positive
variables.

For example, take one side with w1 = z1 + 2 z2 - 1 and w2 = 2 z1 + z2 - 1, where each z is the
partner of its w. Its complementary vertices are z = (1/3, 1/3), (1, 0) and (0, 1). It has only 6
bases, or ways to choose two of its four variables, so the exact search is used.

Both searches give the same vertices. The compiled one, or kernel, is steered by floats and is far
quicker, but first Numba must load. The time limit in `budget` is paused for that. ESS stands for
evolutionarily stable strategy.
"""

import math
import sys
from collections.abc import Iterator, Sequence

from gamelcp.budget import Budget
from gamelcp.kernels.availability import can_compile
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, ReplyPolytope, System, Vertex
from gamelcp.lcp.tree.ess_cuts import EssCuts
from gamelcp.lcp.tree.exact import ExactTree, Move

# Sizes are numbers of bases. Up to 10x10 the exact search is done before Numba has loaded.
_WORTH_LOADING = math.comb(20, 10)
# Once it has loaded, only games up to 3x3 take less time than setting up the kernel's memory.
_WORTH_CALLING = math.comb(6, 3)


def complementary_vertices(
    system: System[Polyhedron],
    budget: Budget,
    start: Sequence[Move] = (),
    cuts: EssCuts | None = None,
) -> Iterator[tuple[Vertex, ...]]:
    """Yield each complementary choice of one vertex or ray for each side, once.

    A choice is complementary if no variable and its partner are both positive. Only those below the
    node that `start` leads to are listed. With `cuts`, some that are no ESS may be left out.
    """
    if _is_for_kernel(system) and can_compile(budget):
        with budget.paused():
            from gamelcp.lcp.tree.steered import steered_vertices

        with_repeats = steered_vertices(system, budget, start, cuts)
    else:
        with_repeats = ExactTree(system, budget).vertices(start)
    # Two leaves can share a vertex. Its support determines it, so that serves to drop repeats.
    seen: set[tuple[int, ...]] = set()
    for vertices in with_repeats:
        key = tuple([vertex.support for vertex in vertices])
        if key not in seen:
            seen.add(key)
            budget.check()
            yield vertices


def _is_for_kernel(system: System[Polyhedron]) -> bool:
    """Say whether the compiled search suits this system, and would be the quicker.

    Two sides that are not a game's best-reply polytopes have perturbed bounds, which floats would
    not tell apart.
    """
    is_loaded = "gamelcp.lcp.tree.compiled" in sys.modules
    is_small = bases_of(system) <= (_WORTH_CALLING if is_loaded else _WORTH_LOADING)
    if is_small:
        return False
    return len(system) == 1 or all(isinstance(side, ReplyPolytope) for side in system)


def bases_of(system: System[Polyhedron]) -> int:
    """Count the bases of one side, feasible or not, as a rough measure of the search's size."""
    return math.comb(system[0].size, system[0].width)
