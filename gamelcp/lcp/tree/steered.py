"""The tree search steered by floats, with more precision wherever they are not enough.

A node that plain floats cannot decide is searched again with two floats to a number, and one that
those cannot decide is searched in integers.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from gamelcp.arithmetic.bitsets import nonzero_mask
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System, Vertex
from gamelcp.lcp.tree.compiled import CompiledTree
from gamelcp.lcp.tree.ess_cuts import EssCuts
from gamelcp.lcp.tree.exact import ExactTree, Move
from gamelcp.lcp.tree.leaves import LeafSolver
from gamelcp.lcp.tree.unit_box import UnitBox, unit_box

# Plain floats are given up for the whole search once they have failed at more nodes than the first
# number plus the share of all nodes that the second gives. Penalties of -10^9 do that at once.
_FEW_FAILURES, _FAILURE_RATE = 8, 0.001
# A leaf takes time like the fourth power of its variables. This much is a fraction of a second.
_LEAF_WORK = 1 << 35


def steered_vertices(
    system: System[Polyhedron], budget: Budget, start: Sequence[Move], cuts: EssCuts | None
) -> Iterator[tuple[Vertex, ...]]:
    """What `complementary_vertices` yields, some of them more than once."""
    boxes = [box for polyhedron in system if (box := unit_box(polyhedron, budget))]
    if len(boxes) == len(system):
        yield from _Search(system, boxes, cuts, budget).below(start, is_precise=False)


class _Search:
    def __init__(
        self, system: System[Polyhedron], boxes: list[UnitBox], cuts: EssCuts | None, budget: Budget
    ) -> None:
        self._boxes, self._cuts, self._budget = boxes, cuts, budget
        self._solvers = [LeafSolver(polyhedron) for polyhedron in system]
        self._exact = ExactTree(system, budget)
        self._empty_leaves = 0

    def below(self, start: Sequence[Move], is_precise: bool) -> Iterator[tuple[Vertex, ...]]:
        distances, known = self._cuts or ((), ())
        tree = CompiledTree(self._boxes, start, distances=distances, is_precise=is_precise)
        for support in known:
            tree.skip_supersets(support)
        postponed: list[Sequence[Move]] = []
        for burst in tree.bursts(self._budget):
            for vertices in self._at_leaves(burst.is_zero):
                if distances:
                    tree.skip_supersets([j for j, x in enumerate(vertices[0].x) if x])
                yield vertices
            for path in burst.unsure if is_precise else ():
                yield from self._exact.vertices(path)
            postponed += () if is_precise else burst.unsure
            failures = len(postponed) + self._empty_leaves
            if not is_precise and failures > _FEW_FAILURES + _FAILURE_RATE * tree.nodes:
                postponed = [start]
                break
        for node in postponed:
            yield from self.below(node, is_precise=True)

    def _at_leaves(self, is_zero: list[Array]) -> Iterator[tuple[Vertex, ...]]:
        """Large leaves are solved a few at a time, so that a limit is noticed soon."""
        count = 1 + _LEAF_WORK // is_zero[0].shape[1] ** 4
        for start in range(0, len(is_zero[0]), count):
            if start:
                self._budget.check()
            yield from self._solved([flags[start : start + count] for flags in is_zero])

    def _solved(self, is_zero: list[Array]) -> Iterator[tuple[Vertex, ...]]:
        solved = (
            s.solve(flags, self._budget) for s, flags in zip(self._solvers, is_zero, strict=True)
        )
        for leaf, faces in enumerate(zip(*solved, strict=True)):
            if [] in faces:
                self._empty_leaves += 1
                continue
            if None in faces:
                faces = tuple(
                    face or own.vertices(nonzero_mask(flags[leaf].tolist()))
                    for face, own, flags in zip(faces, self._exact.faces, is_zero, strict=True)
                )
            yield from product(*faces)
