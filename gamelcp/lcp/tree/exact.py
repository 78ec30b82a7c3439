"""The tree search over faces, in exact integers.

A node holds some variables at zero and requires some slacks to be positive. It splits on a
complementary pair: either the slack is zero, or its partner is zero and the slack positive.
So every solution belongs to exactly one leaf, and a leaf's whole face consists of solutions.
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

# For each polyhedron, the set of variables held at zero.
Leaf = tuple[int, ...]

# Lets a variable at zero still rank by how far its partner is from zero.
LEAST_SCORE = 1e-3
# The distance of a variable that nothing, or next to nothing, lowers.
_FAR = 10**9


class Move(NamedTuple):
    """Hold a variable at zero; if `exclusive`, also require its partner to be positive."""

    side: int
    variable: int
    exclusive: bool


class _Node(NamedTuple):
    tableaus: list[Tableau]
    zeros: list[int]
    positives: list[int]


class ExactTree:
    """Searches below one node after another, keeping the nodes on the way to the last one."""

    def __init__(self, system: System[Polyhedron], budget: Budget) -> None:
        self._system, self._budget = system, budget
        self.faces = [Faces(polyhedron, budget) for polyhedron in system]
        self._path: list[Move] = []
        self._nodes: list[_Node | None] = []

    def vertices(self, path: Sequence[Move] = ()) -> Iterator[tuple[Vertex, ...]]:
        """Those of the leaves below the node that `path` leads to. Leaves can share some."""
        for leaf in self._leaves(path):
            yield from product(*map(Faces.vertices, self.faces, leaf))

    def _leaves(self, path: Sequence[Move]) -> Iterator[Leaf]:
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
            self._budget.done += 0 if path else share
            if node:
                yield tuple(node.zeros)

    def _node_at(self, path: Sequence[Move]) -> _Node | None:
        shared = len(list(takewhile(bool, map(eq, path, self._path))))
        nodes = self._nodes[: shared + 1] or [_root(self._system, self._budget)]
        for move in path[shared:]:
            nodes.append(nodes[-1] and _child(self._system, nodes[-1], move))
        self._path, self._nodes = list(path), nodes
        return nodes[-1]


def _root(system: System[Polyhedron], budget: Budget) -> _Node | None:
    starts = [polyhedron.phase_one(budget) for polyhedron in system]
    if any(proof is not None for _, proof in starts):
        return None
    return _Node([tableau for tableau, _ in starts], [0] * len(system), [0] * len(system))


def _child(system: System[Polyhedron], parent: _Node, move: Move) -> _Node | None:
    side = move.side
    tableaus, zeros, positives = parent.tableaus[:], parent.zeros[:], parent.positives[:]
    tableaus[side] = tableaus[side].copy()
    if not fix_at_zero(tableaus[side], move.variable):
        return None
    zeros[side] |= 1 << move.variable
    if move.exclusive:
        other, partner = system.complement(side, move.variable)
        positives[other] |= 1 << partner
    # At a nondegenerate vertex every variable can be positive.
    if not all(row[-1] for row in tableaus[side].rows) and not all(
        can_be_positive(tableaus[side], slack) for slack in members(positives[side])
    ):
        return None
    return _Node(tableaus, zeros, positives)


def _branch(system: System[Polyhedron], node: _Node) -> list[Move]:
    """The moves to a node's children: none at a leaf, one if a pair is already satisfied."""
    variable, violated = _choose_pair(system, node)
    if variable is None:
        return []
    pair = [(0, variable), system.complement(0, variable)]
    if not violated:
        for side, member in pair:
            if not can_be_positive(node.tableaus[side], member):
                return [Move(side, member, False)]
    weight, slack = pair if variable < system[0].width else pair[::-1]
    return [Move(*slack, False), Move(*weight, True)]


def _choose_pair(system: System[Polyhedron], node: _Node) -> tuple[int | None, bool]:
    """The open pair that looks hardest to satisfy, and whether the current point violates it."""
    first, other = system[0], system.opposite(0)
    distances = [distances_from_zero(tableau) for tableau in node.tableaus]
    best, best_score, violated = None, -1.0, False
    for variable in range(first.size if len(system) == 2 else first.width):
        partner = first.partner(variable)
        if node.zeros[0] >> variable & 1 or node.zeros[other] >> partner & 1:
            continue
        near, far = distances[0].get(variable, 0.0), distances[other].get(partner, 0.0)
        score = (near + LEAST_SCORE) * (far + LEAST_SCORE)
        if score > best_score:
            best, best_score, violated = variable, score, near > 0 and far > 0
    return best, violated


def distances_from_zero(tableau: Tableau) -> dict[int, float]:
    """How far each positive variable is from zero: its value over the entries that lower it."""
    distances = {}
    for variable, row in zip(tableau.basic, tableau.rows, strict=True):
        value = row[-1]
        if value:
            lowering = sum([entry for entry in row if entry > 0]) - value
            distances[variable] = value / lowering if lowering * _FAR > value else _FAR
    return distances
