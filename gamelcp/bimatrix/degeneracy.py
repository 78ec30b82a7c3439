"""A mix with more best replies than strategies, by a walk over the best-reply polytopes."""

from collections.abc import Iterator

import numpy as np

from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.lcp.pivoting.tableau import Tableau


def degenerate_mix(game: MatrixGame, budget: Budget) -> tuple[int, Mix] | None:
    """A player and such a mix of theirs, if there is one. Pure strategies are tried first."""
    for player, labels in enumerate(game.labels):
        replies = game.replies_to(player).exact
        tied = np.flatnonzero((replies == replies.max(axis=0)).sum(axis=0) > 1)
        if len(tied):
            return player, Mix.pure(int(tied[0]), len(labels))
    for player, polytope in enumerate(reply_polytopes(game)):
        for tableau in _bases(polytope.tableau(budget)):
            if not all(row[-1] for row in tableau.rows):
                weights = polytope.weights(tableau.numerators(polytope.width))
                return player, Mix.on(range(polytope.width), weights, polytope.width)
    return None


def _bases(start: Tableau) -> Iterator[Tableau]:
    """Every lexicographically feasible basis, and so every vertex."""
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
            if (
                row is not None
                and (neighbour := nonbasic ^ {entering, tableau.basic[row]}) not in seen
            ):
                seen.add(neighbour)
                stack.append((tableau, (row, col)))
