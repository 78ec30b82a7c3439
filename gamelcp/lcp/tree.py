"""All complementary corners of a game's polytopes, by the exact or the compiled tree."""

import math
import sys
from collections.abc import Iterator, Sequence
from itertools import product

from gamelcp.budget import Budget
from gamelcp.lcp.exact_tree import Leaf, Move, exact_leaves
from gamelcp.lcp.faces import Faces
from gamelcp.lcp.polyhedra import Corner, System

# By the number of bases: up to 10x10 the exact search is done before Numba has loaded.
_WORTH_LOADING = math.comb(20, 10)
_WORTH_CALLING = math.comb(6, 3)


def is_worth_compiling(system: System) -> bool:
    loaded = "gamelcp.lcp.compiled_tree" in sys.modules
    bases = math.comb(system[0].size, system[0].width)
    return bases > (_WORTH_CALLING if loaded else _WORTH_LOADING)


def tree_corners(
    system: System, budget: Budget, compiled: bool, start: Sequence[Move] = ()
) -> Iterator[tuple[Corner, ...]]:
    """Each complementary choice of one corner per polyhedron, once."""
    leaves = _compiled_leaves if compiled else exact_leaves
    faces = [Faces(polyhedron, budget) for polyhedron in system]
    seen: set[tuple[int, ...]] = set()
    for leaf in leaves(system, budget, start):
        budget.check()
        for corners in product(*map(Faces.corners, faces, leaf)):
            key = tuple([corner.support for corner in corners])
            if key not in seen:
                seen.add(key)
                budget.check()
                yield corners


def _compiled_leaves(system: System, budget: Budget, start: Sequence[Move]) -> Iterator[Leaf]:
    with budget.paused():
        from gamelcp.lcp.compiled_tree import CompiledTree

    search = CompiledTree(system, start)
    for path in search.paths(budget):
        if len(path) < search.pairs:
            yield from exact_leaves(system, budget, path)
            continue
        zeros = [0] * len(system)
        for side, variable, _ in path:
            zeros[side] |= 1 << variable
        yield tuple(zeros)
