"""Recognise the games whose equilibria form one convex set, and find that set with no branching.

There are two kinds. A game is zero-sum in disguise if some zero-sum game has the same best replies,
and `zero_sum` solves it by linear programming. A symmetric game is stable if z'Az <= 0 for every z
that sums to zero. Its equilibria then solve a monotone linear complementarity problem (LCP), which
`gamelcp.lcp.monotone` solves.

Either way the answer is an inner point of the set. It plays each strategy that any equilibrium
does, and a reply is best against it only if it is best against them all. So it determines the set.

For example, in the zero-sum game [[1, 0], [1, 0], [0, 1]] the row player may split 1/2 between the
first two rows in any way. An inner point is (1/4, 1/4, 1/2) against (1/2, 1/2).

`budget` holds the time limit.
"""

from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, primitive
from gamelcp.bimatrix.zero_sum import optimal_faces, zero_sum_form
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.lcp import monotone
from gamelcp.lcp.data import LCPData


class ConvexEquilibria(NamedTuple):
    """The equilibria form a convex set of this `dimension`, around the point `inner`."""

    inner: tuple[Mix, ...]
    dimension: int


def convex_equilibria(game: MatrixGame, budget: Budget) -> ConvexEquilibria | None:
    """Solve a game that is zero-sum in disguise, or symmetric and stable.

    Return None for any other game, and for one so small that the tree search is quicker.
    """
    if max(game.shape) <= monotone.WORTH_RECOGNISING:
        return None
    if game.is_symmetric:
        return _of_stable_game(game.table(0), budget)
    zero_sum = zero_sum_form(game, budget)
    if zero_sum is None:
        return None
    faces = list(optimal_faces(zero_sum, (0, 1), budget))
    inner = tuple(Mix(tuple(primitive(face.inside.x))) for face in faces)
    return ConvexEquilibria(inner, sum(face.dimension for face in faces))


def _of_stable_game(payoffs: Matrix, budget: Budget) -> ConvexEquilibria | None:
    lcp = stable_lcp(payoffs, budget)
    spanning = None if lcp is None else lcp.definite_rows(budget)
    if lcp is None or spanning is None:
        return None
    face = monotone.solution_face(lcp, spanning, budget)
    assert face is not None  # Every game has an equilibrium.
    return ConvexEquilibria((Mix(tuple(monotone.symmetric_weights(face.inside))),), face.dimension)


def stable_lcp(payoffs: Matrix, budget: Budget) -> LCPData | None:
    """Return `stable_game_lcp`, or None if two strategies show that the game is not stable."""
    # This works out `scaled` in steps, between which the time limit can act.
    payoffs.convert(budget.check)
    table, _ = payoffs.scaled  # Dropping the common denominator changes no equilibrium.
    return None if (distances_of(table) < 0).any() else monotone.stable_game_lcp(table)


def distances_of(table: Array) -> Array:
    """Return -z'Az for the step z between each two pure strategies."""
    diagonal = table.diagonal()
    distances: Array = table + table.T - diagonal - diagonal[:, np.newaxis]
    return distances
