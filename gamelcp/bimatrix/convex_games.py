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
from gamelcp.bimatrix.one_equilibrium import one_equilibrium
from gamelcp.bimatrix.zero_sum import optimal_faces, zero_sum_form
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix, Profile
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
        return _of_stable_game(game, budget)
    zero_sum = zero_sum_form(game, budget)
    if zero_sum is None:
        return None
    known = _by_pivoting(game, budget)
    if known and _is_isolated(game, known):
        return ConvexEquilibria(tuple(known), 0)
    faces = list(optimal_faces(zero_sum, (0, 1), budget))
    inner = tuple(Mix(tuple(primitive(face.inside.x))) for face in faces)
    return ConvexEquilibria(inner, sum(face.dimension for face in faces))


def _of_stable_game(game: MatrixGame, budget: Budget) -> ConvexEquilibria | None:
    if not (stable := _as_monotone(game.table(0), budget)):
        return None
    (lcp, spanning), known = stable, _by_pivoting(game, budget)
    if known and _is_isolated(game, known):
        return ConvexEquilibria(tuple(known), 0)
    point = monotone.stable_game_point(lcp, known[0].weights) if known else None
    face = monotone.solution_face(lcp, spanning, budget, point)
    assert face is not None  # Every game has an equilibrium.
    return ConvexEquilibria((Mix(tuple(monotone.symmetric_weights(face.inside))),), face.dimension)


def one_of_stable_game(game: MatrixGame, budget: Budget) -> Mix | None:
    """Return one equilibrium of a symmetric game if it is stable, and otherwise None."""
    if not (stable := _as_monotone(game.table(0), budget)):
        return None
    if known := _by_pivoting(game, budget):
        return known[0]
    lcp, _ = stable
    solution = monotone.one_solution(lcp, budget)
    assert solution is not None  # Every game has an equilibrium.
    return Mix(tuple(monotone.symmetric_weights(solution)))


def _as_monotone(payoffs: Matrix, budget: Budget) -> tuple[LCPData, list[int]] | None:
    """Return a stable game's LCP and the rows that span its form, or None for any other game."""
    # This works out `scaled` in steps, between which the time limit can act.
    payoffs.convert(budget.check)
    table, _ = payoffs.scaled  # Dropping the common denominator changes no equilibrium.
    if (distances_of(table) < 0).any():  # Two strategies are enough to show that it is not stable.
        return None
    lcp = monotone.stable_game_lcp(table)
    spanning = lcp.definite_rows(budget)
    return None if spanning is None else (lcp, spanning)


def _by_pivoting(game: MatrixGame, budget: Budget) -> Profile | None:
    """Return an extreme equilibrium if the payoffs' common denominator is long, and else None.

    The other solvers put all the payoffs over that denominator, and this one only those it uses.
    """
    is_long = any(table.scaled[0].dtype == object for table in game.tables)
    return one_equilibrium(game, "auto", None, None, budget) if is_long else None


def _is_isolated(game: MatrixGame, extreme: Profile) -> bool:
    """Say whether an extreme equilibrium plays all its best replies.

    Any equilibrium near it then solves the same equations, of which it is the only solution. So in
    a convex set it is the only one.
    """
    replies = (game.best_replies(player, extreme) for player in range(len(extreme)))
    return all(best == list(mix.support) for best, mix in zip(replies, extreme, strict=True))


def distances_of(table: Array) -> Array:
    """Return -z'Az for the step z between each two pure strategies."""
    diagonal = table.diagonal()
    distances: Array = table + table.T - diagonal - diagonal[:, np.newaxis]
    return distances
