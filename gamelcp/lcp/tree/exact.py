"""Search the tree of faces for the maximal convex sets of solutions, in exact integers.

A polyhedron has variables x >= 0, and a slack >= 0 for each of its inequalities. Each x has a slack
as its partner, and a solution needs a zero in every such pair. A linear complementarity problem
(LCP) has one polyhedron, with x = z and the slacks w = Mz + q. A two-player game has two, called
sides, and pairs each x with a slack of the other. A face is the part of a polyhedron where some
variables are zero. `budget` holds the time limit and the progress.

A piece is a convex set of solutions that lies in no larger one. It is a face of each side. Some
inner point of it makes positive every variable that is positive anywhere on it. A node of the tree
holds some variables at zero, and requires some to be positive at that point. A pair is disputed if
both its members can be positive on the node's faces. The node splits on such a pair: either x is
required and its slack is zero, or x is zero. So each piece stays in just one branch. A node with no
dispute is a leaf, and its faces consist of solutions.

A node is cut off for any of three reasons, each decided exactly.

1. A face is empty, or a required variable is stuck at zero on it. `closed_face` finds that.
2. Comparing rows in pairs shows the same, without pivots. `rivals` does that.
3. Some x that is held at zero could be positive without disputing anything on the node's faces.
   Every set of solutions below could then grow, so none is a piece. Without this, a piece with k
   strategies to spare would be found again for each of the 2^k ways to leave some out.

For example, take the LCP with w1 = z1 + 2 z2 - 1 and w2 = 2 z1 + z2 - 1.

    z1 > 0, w1 = 0      z2 > 0, w2 = 0      the solution z = (1/3, 1/3)
                        z2 = 0              the solution z = (1, 0)
    z1 = 0              z2 > 0, w2 = 0      the solution z = (0, 1)
                        z2 = 0              empty, since w would be (-1, -1)

Sets of variables are held as bit masks, in a list with one for each side.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from gamelcp.arithmetic.bitsets import members
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System
from gamelcp.lcp.tree.bounds import Bounds
from gamelcp.lcp.tree.branching import Rule, chosen_pair
from gamelcp.lcp.tree.closed_face import ClosedFace
from gamelcp.lcp.tree.race import Leaf, Search
from gamelcp.lcp.tree.rivals import Rivals

# Rows are compared if there are this many. With fewer, pivots are quicker. With more, the
# comparisons would take too much memory.
_WORTH_COMPARING = range(12, 600)
# Apart from its tableaus, a node takes about as long as this many operations on small integers.
_NODE_WORK = 1000


class Move(NamedTuple):
    """A move holds a variable at zero. If `exclusive`, it also requires a positive partner."""

    side: int
    variable: int
    exclusive: bool


class _Node(NamedTuple):
    """A node has each side's face, its `required` variables, and the x that it left `unplayed`."""

    faces: list[ClosedFace]
    required: list[int]
    unplayed: list[int]


class ExactTree:
    """This searches a system's tree, or the part of it below any node.

    With `bounds`, it also cuts off the nodes that cannot beat the best equilibrium so far.
    """

    def __init__(
        self, system: System[Polyhedron], budget: Budget, bounds: Bounds | None = None
    ) -> None:
        self._system, self._budget, self._bounds = system, budget, bounds
        self._sides = range(len(system))

    def search(self, path: Sequence[Move] = (), rule: Rule = Rule.HARDEST) -> Search:
        """Visit the nodes below the one that `path` leads to, depth first.

        Each node has a `share` of the tree, to report progress.
        """
        if self._root is None or (start := self._child(self._root, path)) is None:
            return
        # A set need only be maximal below `start`, so the zeros of the path are no reason to cut.
        start = start._replace(unplayed=self._root.unplayed)
        stack: list[tuple[_Node, list[Move], float]] = [(start, [], 1.0)]
        done = 0.0
        while stack:
            self._budget.check()
            parent, moves, share = stack.pop()
            self._budget.work += _NODE_WORK
            node = self._child(parent, moves) if moves else parent
            leaf = None
            if node and not self._is_hopeless(node) and not self._can_grow(node, start):
                if branches := self._branches(node, rule):
                    stack.extend((node, [move], share / 2) for move in reversed(branches))
                    share = 0.0
                else:
                    leaf = _as_leaf(node)
            done += share
            if not path:
                self._budget.done = max(self._budget.done, done)
            yield leaf

    @cached_property
    def _root(self) -> _Node | None:
        """This is the node that requires nothing, or None if some polyhedron is empty."""
        faces = [face for side in self._system if (face := ClosedFace.whole(side, self._budget))]
        nothing = [0] * len(faces)
        return _Node(faces, nothing, nothing) if len(faces) == len(self._system) else None

    @cached_property
    def _rivals(self) -> list[Rivals]:
        if all(side.height in _WORTH_COMPARING for side in self._system):
            return [Rivals(side, self._budget) for side in self._system]
        return []

    def _child(self, parent: _Node, moves: Sequence[Move]) -> _Node | None:
        """Return the node that the moves lead to, or None if that is cut off."""
        faces, required, unplayed = parent.faces[:], parent.required[:], parent.unplayed[:]
        possible = [face.positive for face in faces]
        for side, variable, is_exclusive in moves:
            possible[side] &= ~(1 << variable)
            if is_exclusive:
                other, partner = self._system.complement(side, variable)
                required[other] |= 1 << partner
            else:
                unplayed[side] |= 1 << variable
        # What comparing rows finds can shrink the faces, and the other way round.
        while self._compare_rows(possible, required):
            for side in self._sides:
                face = faces[side].where_zero(~possible[side])
                if face is None or required[side] & ~face.positive:
                    return None
                faces[side] = face
            closed = [face.positive for face in faces]
            if closed == possible or not self._rivals:
                return _Node(faces, required, unplayed)
            possible = closed
        return None

    def _compare_rows(self, possible: list[int], required: list[int]) -> bool:
        """Update both lists with what follows from rivals. Return False if they then clash."""
        examined: list[tuple[int, int] | None] = [None] * len(self._rivals)
        while self._rivals and examined != list(zip(possible, required, strict=True)):
            for side, rivals in enumerate(self._rivals):
                if examined[side] == (possible[side], required[side]):
                    continue
                examined[side] = possible[side], required[side]
                possible[side] &= ~rivals.stuck(possible[side])
                if required[side] & ~possible[side]:
                    return False
                required[side] |= rivals.beaten(possible[side], required[side])
                partners = self._system[side].partners(required[side])
                possible[self._system.opposite(side)] &= ~partners
        return True

    def _is_hopeless(self, node: _Node) -> bool:
        return self._bounds is not None and self._bounds.is_hopeless(node.faces)

    def _can_grow(self, node: _Node, start: _Node) -> bool:
        """Say whether no set of solutions below the node is maximal among those below `start`.

        Take each variable that can still be positive at the node, and hold its partner at zero.
        What is left of a side is its core. The core's points can be added to any set of solutions
        below. So if the core plays an x that the node left unplayed, no set below is maximal.
        """
        for side, polyhedron in enumerate(self._system):
            other = self._system.opposite(side)
            zeros = self._system[other].partners(node.faces[other].positive)
            if other == side:
                # The core's own points must be solutions. So wherever an x may be positive, its
                # slack is held at zero.
                zeros |= polyhedron.partners(~zeros & ((1 << polyhedron.width) - 1))
            if node.unplayed[side] & ~zeros and self._rivals:
                everything = (1 << polyhedron.size) - 1
                while stuck := self._rivals[side].stuck(everything & ~zeros):
                    zeros |= stuck
            if node.unplayed[side] & ~zeros:
                core = start.faces[side].where_zero(zeros)
                if core and core.positive & node.unplayed[side]:
                    return True
        return False

    def _branches(self, node: _Node, rule: Rule) -> list[Move]:
        """Return the moves to a node's two children, or none at a leaf."""
        system, first, last = self._system, node.faces[0], node.faces[-1]
        disputed = first.positive & last.polyhedron.partners(last.positive)
        if len(system) == 1:  # Each pair is here twice, so only its x is kept.
            disputed &= (1 << system[0].width) - 1
        if not disputed:
            return []
        tableaus = [face.tableau for face in node.faces]
        variable = chosen_pair(rule, members(disputed), system, tableaus)
        pair = [(0, variable), system.complement(0, variable)]
        x, slack = pair if variable < system[0].width else reversed(pair)
        return [Move(*slack, exclusive=True), Move(*x, exclusive=False)]


def _as_leaf(node: _Node) -> Leaf:
    return tuple(face.zeros if face.dimension else [face.corner()] for face in node.faces)
