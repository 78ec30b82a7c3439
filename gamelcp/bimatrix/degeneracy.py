"""Test whether a game is degenerate, by a walk over its best-reply polytopes.

A game is degenerate if some mix has more pure best replies than it has strategies in use. That
happens exactly when a basic variable is zero at some vertex of one of the polytopes.

A player's best-reply polytope holds their mixes, not scaled to sum to 1, against which no reply
earns more than 1. A reply's slack is how far it falls short of 1. A vertex in d dimensions has d
nonbasic variables, which are zero. So if a basic one is zero too, the unplayed strategies and best
replies number more than d, and best replies outnumber the strategies in use.

For example, let the row player have A = [[2, 0], [0, 2], [1, 1]]. The column player's polytope is
y >= 0 with 2 y1 <= 1, 2 y2 <= 1 and y1 + y2 <= 1. All three slacks are zero at the vertex (1/2,
1/2). That mix uses two strategies and has three best replies, so the game is degenerate.

A `Tableau` is the simplex tableau at one vertex. The last entry of each row is the value of a basic
variable, times a positive denominator. `budget` holds the time limit.
"""

from collections.abc import Iterator

import numpy as np

from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.lcp.pivoting.tableau import Tableau


def degenerate_mix(game: MatrixGame, budget: Budget) -> tuple[int, Mix] | None:
    """Return a player and a mix of theirs with too many best replies, if there is one.

    Pure strategies are tried first, since a tie there shows in the payoffs with no pivoting.
    """
    for player, labels in enumerate(game.labels):
        # These are the opponent's payoffs, with a column for each of this player's strategies.
        payoffs = game.replies_to(player).exact
        best_reply_counts = (payoffs == payoffs.max(axis=0)).sum(axis=0)
        tied = np.flatnonzero(best_reply_counts > 1)
        if len(tied):
            return player, Mix.pure(int(tied[0]), len(labels))
    for player, polytope in enumerate(reply_polytopes(game)):
        for tableau in _bases(polytope.tableau(budget)):
            if not all(row[-1] for row in tableau.rows):
                # The first `width` variables are the strategies. `weights` undoes the scaling that
                # the polytope gave their columns.
                weights = polytope.weights(tableau.numerators(polytope.width))
                return player, Mix.on(range(polytope.width), weights, polytope.width)
    return None


def _bases(start: Tableau) -> Iterator[Tableau]:
    """Yield every lexicographically feasible basis, and so every vertex.

    These are the bases that stay feasible when ties are broken by tiny changes to the bounds. They
    are the vertices of the changed polytope, so pivots connect them all. As the changes shrink,
    these vertices tend to those of the polytope itself, and none of those is missed.

    The stack holds a tableau and the pivot to make on it, so neighbours are built one at a time.
    """
    seen = {frozenset(start.nonbasic)}
    stack: list[tuple[Tableau, tuple[int, int] | None]] = [(start, None)]
    while stack:
        tableau, pivot = stack.pop()
        if pivot:
            tableau = tableau.copy()
            tableau.pivot(*pivot)
        yield tableau
        nonbasic = frozenset(tableau.nonbasic)
        for col, entering in enumerate(tableau.nonbasic):
            row = tableau.leaving_row(col)
            if row is None:
                continue
            neighbour = nonbasic ^ {entering, tableau.basic[row]}
            if neighbour not in seen:
                seen.add(neighbour)
                stack.append((tableau, (row, col)))
