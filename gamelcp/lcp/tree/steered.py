"""Steer the tree search by floats, with more precision wherever they are not enough.

The tree search lists the points of one polyhedron, or of two (its sides), at which each variable or
its partner is zero. These are a game's equilibria, or the solutions of a complementarity problem.
Each move down the tree holds one more variable at zero, and at a leaf every pair has such a
variable. A leaf's face is the part of a side where those variables are zero. The floats work on
each side's `UnitBox`, a copy rescaled so that every variable lies in [0, 1]. `cuts` lets the search
skip equilibria that cannot be evolutionarily stable, or cannot be the best. `budget` holds the time
limit.

A node that plain floats cannot decide is searched again with two floats to a number, and one that
those cannot decide is searched in integers. If two floats fail too often, as when ties need long
numbers to prove, this search gives up, and the exact one is left to do it all.

Floats cut a branch only on a proof, and the vertices at each leaf are worked out exactly. So
round-off can cost time, but can neither lose a solution nor invent one.

For example, suppose that plain floats have visited 10,000 nodes. Up to 18 that they could not
decide are put off, and searched more precisely at the end. With 19, they are taken not to suit the
problem, and the whole search starts again with two floats to a number.
"""

from collections.abc import Iterator, Sequence

from gamelcp.arithmetic.bitsets import row_masks
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System
from gamelcp.lcp.tree.bounds import Bounds
from gamelcp.lcp.tree.compiled import CompiledTree
from gamelcp.lcp.tree.ess_cuts import EssCuts
from gamelcp.lcp.tree.exact import ExactTree, Move
from gamelcp.lcp.tree.leaves import LeafSolver
from gamelcp.lcp.tree.race import GaveUp, Leaf, Part, Search
from gamelcp.lcp.tree.small_faces import SmallFaces
from gamelcp.lcp.tree.unit_box import UnitBox, unit_box

# Plain floats are given up once they have failed at more than a few nodes, plus this share of all
# nodes. Both figures are rules of thumb. Payoffs with penalties of -10^9 exceed them at once.
_FEW_FAILURES, _FAILURE_RATE = 8, 0.001
# Two floats may fail this many times as often. By then most of the time goes on exact pivots.
_PRECISE_ALLOWANCE = 20
# A leaf takes time like the fourth power of its variables. This much is a fraction of a second.
_LEAF_WORK = 1 << 35

Cuts = EssCuts | Bounds | None


def steered_search(
    system: System[Polyhedron], budget: Budget, start: Sequence[Move], cuts: Cuts
) -> Search:
    """Yield leaves that cover each solution below `start`. They may overlap, or be empty."""
    if isinstance(cuts, Bounds):
        boxes = cuts.boxes()
    else:
        boxes = [box for polyhedron in system if (box := unit_box(polyhedron, budget))]
    # An empty polyhedron has no box, and then there is no solution.
    if len(boxes) == len(system):
        yield from _Search(system, boxes, cuts, budget).below(start, is_precise=False)


class _Search:
    """This holds what the searches at all three precisions share."""

    def __init__(
        self, system: System[Polyhedron], boxes: list[UnitBox], cuts: Cuts, budget: Budget
    ) -> None:
        self._boxes, self._budget = boxes, budget
        self._ess_cuts = cuts if isinstance(cuts, EssCuts) else None
        self._bounds = cuts if isinstance(cuts, Bounds) else None
        self._solvers = [LeafSolver(polyhedron) for polyhedron in system]
        self._small_faces = [SmallFaces(polyhedron) for polyhedron in system]
        self._exact = ExactTree(system, budget, self._bounds)
        # A leaf that turns out to be empty is a branch that floats failed to cut.
        self._empty_leaves = 0

    def below(self, start: Sequence[Move], is_precise: bool) -> Search:
        """Yield the leaves below a node, with two floats to a number if `is_precise`."""
        distances, known = self._ess_cuts or ((), ())
        tree = CompiledTree(
            self._boxes, start, distances=distances, is_precise=is_precise, bounds=self._bounds
        )
        for support in known:
            tree.skip_supersets(support)
        unsure: list[list[Move]] = []
        empty_before = self._empty_leaves
        # A burst is one short run of the compiled search. It gives the zero variables of each leaf
        # that it reached, and the paths to the nodes that it is `unsure` of.
        for burst in tree.bursts(self._budget):
            unsure += burst.unsure
            failures = len(unsure) + self._empty_leaves - empty_before
            allowed = _FEW_FAILURES + _FAILURE_RATE * tree.nodes
            if not is_precise and failures > allowed:
                unsure = [list(start)]  # Start again from the top.
                break
            # The exact search has no cuts for ESS, so a search with those does not give up.
            if is_precise and failures > _PRECISE_ALLOWANCE * allowed and not self._ess_cuts:
                raise GaveUp
            for leaf in self._at_leaves(burst.is_zero):
                if distances and isinstance(leaf[0], list):
                    # Each equilibrium is a best reply to any other whose support contains its own,
                    # and to itself. So that other cannot repel it, and is not stable.
                    for vertex in leaf[0]:
                        tree.skip_supersets([j for j, x in enumerate(vertex.x) if x])
                yield leaf
            if is_precise:
                for path in burst.unsure:
                    yield from self._exact.search(path)
            yield None
        if not is_precise:
            for path in unsure:
                yield from self.below(path, is_precise=True)

    def _at_leaves(self, is_zero: list[Array]) -> Iterator[Leaf]:
        """Yield the leaves. Large ones are solved a few at a time, so that a limit acts soon."""
        count = 1 + _LEAF_WORK // is_zero[0].shape[1] ** 4
        for start in range(0, len(is_zero[0]), count):
            if start:
                self._budget.check()
            yield from self._solved([flags[start : start + count] for flags in is_zero])

    def _solved(self, is_zero: list[Array]) -> Iterator[Leaf]:
        """Yield these leaves, with the exact vertices of each part where a kernel can find them."""
        parts_by_side = [self._parts(side, flags) for side, flags in enumerate(is_zero)]
        for leaf in zip(*parts_by_side, strict=True):
            if [] in leaf:
                self._empty_leaves += 1
            else:
                yield leaf

    def _parts(self, side: int, is_zero: Array) -> Iterator[Part]:
        solved = self._solvers[side].solve(is_zero, self._budget)
        for vertices, zeros in zip(solved, row_masks(is_zero), strict=True):
            if vertices is None:
                vertices = self._small_faces[side].vertices(zeros, self._budget)
            yield zeros if vertices is None else vertices
