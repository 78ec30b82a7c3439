"""Find all solutions of a system, by whichever tree searches suit it.

The tree search finds the points of one polyhedron, or of two (its sides), at which each variable or
its partner is zero. These are a game's equilibria, or the solutions of a complementarity problem.
Each move down the tree holds one more variable at zero, and at a leaf every pair has such a
variable. So a leaf is a convex set of solutions, and often a single vertex.

For example, take one side with w1 = z1 + 2 z2 - 1 and w2 = 2 z1 + z2 - 1, where each z is the
partner of its w. Its leaves are z = (1/3, 1/3), (1, 0) and (0, 1). It has only 6 bases, or ways to
choose two of its four variables, so the exact search is used.

The compiled search, or kernel, is steered by floats. It visits a node about a hundred times sooner,
but first Numba must load, for which the time limit in `budget` is paused. The exact search reasons
better about ties, so on an auction it can need a thousand times fewer nodes.

    the table is            the search is
    small                   exact
    graded and tied         a race of the kernel and of the exact search under each rule
    tied alone              a race in which the kernel has most of the work
    any other               the kernel, and if that gives up then the exact search

`structure` says what graded and tied mean. ESS stands for evolutionarily stable strategy.
"""

import math
import sys
from collections.abc import Iterator, Sequence

from gamelcp.budget import Budget
from gamelcp.kernels.availability import can_compile
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, ReplyPolytope, System, Vertex
from gamelcp.lcp.tree.bounds import Bounds
from gamelcp.lcp.tree.branching import Rule
from gamelcp.lcp.tree.corners import corners_of
from gamelcp.lcp.tree.ess_cuts import EssCuts
from gamelcp.lcp.tree.exact import ExactTree, Move
from gamelcp.lcp.tree.race import GaveUp, Leaf, Search, race
from gamelcp.lcp.tree.structure import is_graded, is_tied

# Sizes are numbers of bases. Up to 10x10 the exact search is done before Numba has loaded.
_WORTH_LOADING = math.comb(20, 10)
# Once it has loaded, only games up to 3x3 take less time than setting up the kernel's memory.
_WORTH_CALLING = math.comb(6, 3)
# These shares of a race go by how often each search wins on textbook games.
_SHARES, _KERNEL_SHARE = {Rule.HARDEST: 2, Rule.FIRST: 3, Rule.LAST: 1}, 2
# On a table that is only tied, the kernel nearly always wins. But it cannot tell that a leaf lies
# inside another, and so it can meet exponentially many.
_FAVOURITE_SHARE = 16
# The kernel runs alone for this much work, about 50 ms, which is enough for most easy games.
_HEAD_START = 2_000_000


def complementary_vertices(
    system: System[Polyhedron], budget: Budget, start: Sequence[Move] = ()
) -> Iterator[tuple[Vertex, ...]]:
    """Yield each choice of one vertex or ray for each side that is a solution, once."""
    return corners_of(solution_leaves(system, budget, start), system, budget)


def solution_leaves(
    system: System[Polyhedron],
    budget: Budget,
    start: Sequence[Move] = (),
    cuts: EssCuts | Bounds | None = None,
) -> Iterator[Leaf]:
    """Yield leaves among which is every maximal convex set of solutions.

    Others may be smaller, repeated or empty. Only the tree below the node that `start` leads to is
    searched. With `cuts`, solutions that are no ESS, or are not the best, may be left out.
    """
    bounds = cuts if isinstance(cuts, Bounds) else None

    def exact_searches(graded: bool) -> dict[Search, int]:
        tree = ExactTree(system, budget, bounds)
        # The order of the strategies can matter only if the table is graded.
        rules = list(Rule) if graded else [Rule.HARDEST]
        return {tree.search(start, rule): _SHARES[rule] for rule in rules}

    # Which of several best equilibria is found must not depend on whether Numba has been loaded.
    is_small_best_search = bounds is not None and not is_worth_compiling(system)
    if is_small_best_search or not (_is_for_kernel(system) and can_compile(budget)):
        yield from race(exact_searches(is_graded(system)), budget)
        return
    with budget.paused():
        from gamelcp.lcp.tree.steered import steered_search

    in_floats = steered_search(system, budget, start, cuts)
    if isinstance(cuts, EssCuts) or not is_tied(system):
        try:
            yield from filter(None, in_floats)
        except GaveUp:
            yield from race(exact_searches(is_graded(system)), budget)
    else:
        graded = is_graded(system)
        share = _KERNEL_SHARE if graded else _FAVOURITE_SHARE
        yield from race({in_floats: share, **exact_searches(graded)}, budget, _HEAD_START)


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


def is_worth_compiling(system: System[Polyhedron]) -> bool:
    """Say whether the search is long enough to wait for Numba, were it not loaded."""
    return bases_of(system) > _WORTH_LOADING


def bases_of(system: System[Polyhedron]) -> int:
    """Count the bases of one side, feasible or not, as a rough measure of the search's size."""
    return math.comb(system[0].size, system[0].width)
