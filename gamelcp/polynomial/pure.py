"""This lists the pure equilibria of a game, as roots, in time linear in the size of its tables.

All the individuals for whom a player stands then use one strategy. For example, in a stag hunt of
three, all hunting the stag is one if the stag is a best reply to two others who hunt it.
`budget` holds the time limit.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from gamelcp.budget import Budget
from gamelcp.games.form import Kept, StrategicForm
from gamelcp.games.matrix_payoffs import best_cells
from gamelcp.games.mixes import Mix
from gamelcp.polynomial.roots import Root


def pure_roots(game: StrategicForm, kept: Kept, budget: Budget) -> Iterator[Root]:
    """Yield those that play only kept strategies, in lexicographic order."""
    sizes, players = list(map(len, game.labels)), range(len(game.players))
    grid = np.ix_(*kept)
    is_equilibrium = np.ones(list(map(len, kept)), bool)
    for player in players:
        make_ups = [game.make_ups(player, other) for other in players]
        # The make-up with the most of a strategy is the one in which all play it.
        alike = [
            counts.argmax(axis=0)[chosen] for counts, chosen in zip(make_ups, grid, strict=True)
        ]
        is_best = best_cells(game.table(player), budget).reshape(-1, *map(len, make_ups))
        is_equilibrium &= is_best[grid[player], *alike]
    pure_mix = cache(Mix.pure)
    for places in budget.over(np.argwhere(is_equilibrium).tolist()):
        strategies = [among[place] for among, place in zip(kept, places, strict=True)]
        yield Root(tuple(map(pure_mix, strategies, sizes)))
