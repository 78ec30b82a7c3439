"""Search the tree of faces for every complementary solution, in exact integers.

A polyhedron has variables x >= 0, and a slack >= 0 for each of its inequalities. Each x has a slack
as its partner, and a solution needs a zero in every such pair. A linear complementarity problem
(LCP) has one polyhedron, with x = z and the slacks w = Mz + q. A two-player game has two, called
sides, and pairs each x with a slack of the other. A face is the part of a polyhedron where some
variables are zero. `budget` holds the time limit and the progress.

A node holds some variables at zero and requires some slacks to be positive. It splits on a
complementary pair: either the slack is zero, or its partner is zero and the slack positive.
So every solution belongs to exactly one leaf, and a leaf's whole face consists of solutions.

A node is cut off if its face is empty, or if a slack that must be positive is zero all over it. The
simplex method decides both. Floats only choose which pair to split on, so they affect the size of
the tree and never the answer.

For example, take the LCP with w1 = z1 + 2 z2 - 1 and w2 = 2 z1 + z2 - 1.

    w1 = 0              w2 = 0              the solution z = (1/3, 1/3)
                        z2 = 0, w2 > 0      the solution z = (1, 0)
    z1 = 0, w1 > 0      w2 = 0              the solution z = (0, 1)
                        z2 = 0, w2 > 0      empty, since w would be (-1, -1)

Sets of variables are held as bit masks.
"""

from collections.abc import Iterator, Sequence
from itertools import product, takewhile
from operator import eq
from typing import NamedTuple

from gamelcp.arithmetic.bitsets import members
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System, Vertex
from gamelcp.lcp.pivoting.simplex import can_be_positive, fix_at_zero
from gamelcp.lcp.pivoting.tableau import Tableau
from gamelcp.lcp.tree.faces import Faces

# A leaf gives the set of variables held at zero in each polyhedron.
Leaf = tuple[int, ...]

# Adding this lets a variable at zero still rank by how far its partner is from zero.
LEAST_SCORE = 1e-3
# A variable is taken to be this far from zero if nothing, or next to nothing, lowers it.
_FAR = 10**9


class Move(NamedTuple):
    """A move holds a variable at zero. If `exclusive`, it also requires a positive partner."""

    side: int
    variable: int
    exclusive: bool


class _Node(NamedTuple):
    """A node has, for each side, its face's tableau and the sets that must be zero and positive."""

    tableaus: list[Tableau]
    zeros: list[int]
    positives: list[int]


class ExactTree:
    """This searches below one node after another, keeping the nodes on the way to the last one."""

    def __init__(self, system: System[Polyhedron], budget: Budget) -> None:
        self._system, self._budget = system, budget
        self.faces = [Faces(polyhedron, budget) for polyhedron in system]
        self._path: list[Move] = []
        self._nodes: list[_Node | None] = []

    def vertices(self, path: Sequence[Move] = ()) -> Iterator[tuple[Vertex, ...]]:
        """Yield the vertices of each leaf below the node that `path` leads to.

        Leaves can share a vertex, which is then yielded more than once.
        """
        for leaf in self._leaves(path):
            yield from product(*map(Faces.vertices, self.faces, leaf))

    def _leaves(self, path: Sequence[Move]) -> Iterator[Leaf]:
        """Yield the leaves depth first. Each node has a `share` of the tree, to report progress."""
        system, node = self._system, self._node_at(path)
        stack: list[tuple[_Node, Move | None, float]] = [(node, None, 1.0)] if node else []
        while stack:
            self._budget.check()
            parent, step, share = stack.pop()
            node = _child(system, parent, step) if step else parent
            moves = _branch(system, node) if node else []
            if node and moves:
                stack.extend((node, move, share / len(moves)) for move in reversed(moves))
                continue
            if not path:
                self._budget.done += share
            if node:
                yield tuple(node.zeros)

    def _node_at(self, path: Sequence[Move]) -> _Node | None:
        """Return the node that the path leads to, or None if it is cut off on the way."""
        # The opening moves that this path shares with the last one need not be made again.
        shared = len(list(takewhile(bool, map(eq, path, self._path))))
        nodes = self._nodes[: shared + 1] or [_root(self._system, self._budget)]
        for move in path[shared:]:
            parent = nodes[-1]
            nodes.append(None if parent is None else _child(self._system, parent, move))
        self._path, self._nodes = list(path), nodes
        return nodes[-1]


def _root(system: System[Polyhedron], budget: Budget) -> _Node | None:
    """Return the node that requires nothing, or None if some polyhedron is empty."""
    starts = [polyhedron.phase_one(budget) for polyhedron in system]
    if any(proof is not None for _, proof in starts):
        return None
    return _Node([tableau for tableau, _ in starts], [0] * len(system), [0] * len(system))


def _child(system: System[Polyhedron], parent: _Node, move: Move) -> _Node | None:
    """Return the node that the move leads to, or None if that is cut off."""
    side = move.side
    tableaus, zeros, positives = parent.tableaus[:], parent.zeros[:], parent.positives[:]
    tableaus[side] = tableaus[side].copy()
    if not fix_at_zero(tableaus[side], move.variable):
        return None
    zeros[side] |= 1 << move.variable
    if move.exclusive:
        other, partner = system.complement(side, move.variable)
        positives[other] |= 1 << partner
    # A row ends with its basic variable's value. If none of these is zero, every nonbasic variable
    # has room to rise. So all that are not held at zero can be positive, and no test is needed.
    is_degenerate = not all(row[-1] for row in tableaus[side].rows)
    if is_degenerate and not all(
        can_be_positive(tableaus[side], slack) for slack in members(positives[side])
    ):
        return None
    return _Node(tableaus, zeros, positives)


def _branch(system: System[Polyhedron], node: _Node) -> list[Move]:
    """Return the moves to a node's children.

    A leaf has none. There is only one if a member of the chosen pair is zero all over the face.
    """
    variable, violated = _choose_pair(system, node)
    if variable is None:
        return []
    pair = [(0, variable), system.complement(0, variable)]
    # If both members are positive here, neither can be zero all over the face.
    if not violated:
        for side, member in pair:
            if not can_be_positive(node.tableaus[side], member):
                return [Move(side, member, exclusive=False)]
    x, slack = pair if variable < system[0].width else reversed(pair)
    return [Move(*slack, exclusive=False), Move(*x, exclusive=True)]


def _choose_pair(system: System[Polyhedron], node: _Node) -> tuple[int | None, bool]:
    """Choose the open pair that looks hardest to satisfy.

    A pair is open if neither member is held at zero. Return its variable on the first side, or None
    at a leaf, and whether both members are positive at the current point.

    The score is the product of the members' distances from zero. It is a rule of thumb: where both
    are far from zero, the children are likely to be cut off soon.
    """
    first, other = system[0], system.opposite(0)
    distances = [distances_from_zero(tableau) for tableau in node.tableaus]
    best, best_score, violated = None, -1.0, False
    # With two sides, each variable of the first is in a different pair. With one, its x alone cover
    # all the pairs.
    for variable in range(first.size if len(system) == 2 else first.width):
        partner = first.partner(variable)
        if (node.zeros[0] >> variable) & 1 or (node.zeros[other] >> partner) & 1:
            continue
        distance = distances[0].get(variable, 0.0)
        partner_distance = distances[other].get(partner, 0.0)
        score = (distance + LEAST_SCORE) * (partner_distance + LEAST_SCORE)
        if score > best_score:
            best, best_score = variable, score
            violated = distance > 0 and partner_distance > 0
    return best, violated


def distances_from_zero(tableau: Tableau) -> dict[int, float]:
    """Estimate how far each positive variable is from zero.

    The estimate is its value over the sum of the entries that lower it.
    """
    distances = {}
    for variable, row in zip(tableau.basic, tableau.rows, strict=True):
        value = row[-1]
        if value:
            # The row's last entry is the value itself, so that is taken off again.
            lowering = sum([entry for entry in row if entry > 0]) - value
            distances[variable] = value / lowering if lowering * _FAR > value else _FAR
    return distances
