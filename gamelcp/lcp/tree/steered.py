"""Steer the tree search by floats, with more precision wherever they are not enough.

The tree search lists the points of one polyhedron, or of two (its sides), at which each variable or
its partner is zero. These are a game's equilibria, or the solutions of a complementarity problem.
Each move down the tree holds one more variable at zero, and at a leaf every pair has such a
variable. A leaf's face is the part of a side where those variables are zero. The floats work on
each side's `UnitBox`, a copy rescaled so that every variable lies in [0, 1]. `cuts` lets the search
skip equilibria that cannot be evolutionarily stable. `budget` holds the time limit.

A node that plain floats cannot decide is searched again with two floats to a number, and one that
those cannot decide is searched in integers.

Floats cut a branch only on a proof, and the vertices at each leaf are worked out exactly. So
round-off can cost time, but can neither lose a solution nor invent one.

For example, suppose that plain floats have visited 10,000 nodes. Up to 18 that they could not
decide are put off, and searched more precisely at the end. With 19, they are taken not to suit the
problem, and the whole search starts again with two floats to a number.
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

# Plain floats are given up once they have failed at more than a few nodes, plus this share of all
# nodes. Both figures are rules of thumb. Payoffs with penalties of -10^9 exceed them at once.
_FEW_FAILURES, _FAILURE_RATE = 8, 0.001
# A leaf takes time like the fourth power of its variables. This much is a fraction of a second.
_LEAF_WORK = 1 << 35


def steered_vertices(
    system: System[Polyhedron], budget: Budget, start: Sequence[Move], cuts: EssCuts | None
) -> Iterator[tuple[Vertex, ...]]:
    """Yield each solution below the node `start`, as a vertex for each side. Some may repeat."""
    boxes = [box for polyhedron in system if (box := unit_box(polyhedron, budget))]
    # An empty polyhedron has no box, and then there is no solution.
    if len(boxes) == len(system):
        yield from _Search(system, boxes, cuts, budget).below(start, is_precise=False)


class _Search:
    """This holds what the searches at all three precisions share."""

    def __init__(
        self, system: System[Polyhedron], boxes: list[UnitBox], cuts: EssCuts | None, budget: Budget
    ) -> None:
        self._boxes, self._cuts, self._budget = boxes, cuts, budget
        self._solvers = [LeafSolver(polyhedron) for polyhedron in system]
        self._exact = ExactTree(system, budget)
        self._empty_leaves = 0

    def below(self, start: Sequence[Move], is_precise: bool) -> Iterator[tuple[Vertex, ...]]:
        """Yield the solutions below a node, with two floats to a number if `is_precise`."""
        distances, known = self._cuts or ((), ())
        tree = CompiledTree(self._boxes, start, distances=distances, is_precise=is_precise)
        for support in known:
            tree.skip_supersets(support)
        postponed: list[Sequence[Move]] = []
        # A burst is one short run of the compiled search. It gives the zero variables of each leaf
        # that it reached, and the paths to the nodes that it is `unsure` of.
        for burst in tree.bursts(self._budget):
            for vertices in self._at_leaves(burst.is_zero):
                if distances:
                    # This equilibrium is a best reply to any other whose support contains its own,
                    # and to itself. So that other cannot repel it, and is not stable.
                    tree.skip_supersets([j for j, x in enumerate(vertices[0].x) if x])
                yield vertices
            if is_precise:
                for path in burst.unsure:
                    yield from self._exact.vertices(path)
                continue
            postponed += burst.unsure
            # A leaf that turns out to be empty is a branch that floats failed to cut.
            failures = len(postponed) + self._empty_leaves
            if failures > _FEW_FAILURES + _FAILURE_RATE * tree.nodes:
                postponed = [start]  # Start again from the top.
                break
        for node in postponed:
            yield from self.below(node, is_precise=True)

    def _at_leaves(self, is_zero: list[Array]) -> Iterator[tuple[Vertex, ...]]:
        """Yield the leaves' vertices. Large leaves go a few at a time, so a limit acts soon."""
        count = 1 + _LEAF_WORK // is_zero[0].shape[1] ** 4
        for start in range(0, len(is_zero[0]), count):
            if start:
                self._budget.check()
            yield from self._solved([flags[start : start + count] for flags in is_zero])

    def _solved(self, is_zero: list[Array]) -> Iterator[tuple[Vertex, ...]]:
        """Yield the exact vertices of these leaves, by the kernel for leaves where it can tell."""
        solved = (
            solver.solve(flags, self._budget)
            for solver, flags in zip(self._solvers, is_zero, strict=True)
        )
        for leaf, faces in enumerate(zip(*solved, strict=True)):
            # Each side's face is a list of its vertices, or None if the kernel could not tell.
            if [] in faces:
                self._empty_leaves += 1
                continue
            if None in faces:
                faces = tuple(
                    face or exact_faces.vertices(nonzero_mask(flags[leaf].tolist()))
                    for face, exact_faces, flags in zip(
                        faces, self._exact.faces, is_zero, strict=True
                    )
                )
            yield from product(*faces)
