"""Decide whether a matrix game's tree search should use its symmetries, and permute its leaves.

With symmetries, the search reaches only some of each orbit of equilibria, and the rest are made by
permuting those. That pays only if the plain search is slow, and the symmetries are many enough.

A leaf of the tree is a convex set of equilibria. It has a part in each player's best-reply
polytope, whose variables are that player's strategies and then the slacks of the opponent's. A part
is a list of vertices, or a bit mask of the variables that are zero.

For example, let a symmetry exchange a population's two strategies. It exchanges their slacks too,
so the part with the zeros 0b0110 has the image 0b1001. `budget` holds the time limit.
"""

from collections.abc import Iterable, Iterator
from functools import reduce
from operator import or_

import numpy as np

from gamelcp.arithmetic.bitsets import union
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.orbits import letter_picker, picker, sources_of
from gamelcp.games.symmetries import quick_symmetries
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System, Vertex
from gamelcp.lcp.tree.race import Leaf, Part
from gamelcp.lcp.tree.search import is_worth_compiling
from gamelcp.symmetry.group import Group, orbit_of
from gamelcp.symmetry.symmetries import Symmetries

# Two symmetries, as when the players only change places, save no more than splitting costs.
_FEWEST_SYMMETRIES = 3


def useful_symmetries(
    game: MatrixGame, polytopes: System[Polyhedron], budget: Budget
) -> Symmetries | None:
    """Return the game's symmetries, if they are likely to shorten the search of its polytopes."""
    symmetries = quick_symmetries(game, budget) if is_worth_compiling(polytopes) else None
    return symmetries if symmetries and symmetries.group.order >= _FEWEST_SYMMETRIES else None


def with_images(
    game: MatrixGame, group: Group, budget: Budget, leaves: Iterable[Leaf]
) -> Iterator[Leaf]:
    """Yield each leaf and all its images, once. A mask must have every zero of its part."""
    moves = [_LeafMove(game, generator) for generator in group.generators]
    steps = [(move.flags, move.leaf) for move in moves]
    size, seen = sum(game.shape), set[bytes]()
    for leaf in leaves:
        flags = b"".join(_zero_flags(part, size) for part in leaf)
        yield from orbit_of((flags, leaf), steps, seen, budget)


def _zero_flags(part: Part, size: int) -> bytes:
    """Return a 1 for each variable that is zero all over the part, and a 0 for each other."""
    zeros = part if isinstance(part, int) else ~reduce(or_, [vertex.support for vertex in part])
    return bytes([zeros >> variable & 1 for variable in range(size)])


class _LeafMove:
    """This applies one symmetry: strategy i of the image is played as `permutation[i]` was."""

    def __init__(self, game: MatrixGame, permutation: Array) -> None:
        # For each side, these are the side that it is made from, and how to reorder that one's x.
        self._sources, orders = zip(*sources_of(game, permutation), strict=True)
        self._picks = list(map(picker, orders))
        # For each side, this has the bit that each variable of its source becomes.
        self._bits, flag_order = [], []
        for side, order in enumerate(orders):
            variables = [*order, *(len(order) + reply for reply in orders[game.opponent(side)])]
            self._bits.append([1 << new for new in np.argsort(variables).tolist()])
            flag_order += [self._sources[side] * len(variables) + old for old in variables]
        self.flags = letter_picker(flag_order)

    def leaf(self, _: bytes, leaf: Leaf) -> Leaf:
        return tuple(self._part(side, leaf[source]) for side, source in enumerate(self._sources))

    def _part(self, side: int, part: Part) -> Part:
        bits, pick = self._bits[side], self._picks[side]
        if isinstance(part, int):
            return union(bits, part)
        return [Vertex(pick(x), scale, union(bits, support)) for x, scale, support in part]
