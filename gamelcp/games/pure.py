"""This finds the equilibria in pure strategies, in time linear in the size of the table.

Each player's best replies are marked in their table. A pure profile is an equilibrium if it is
marked for every player. It is strict if each player's best reply is their only one.

A player's table has a row for each own strategy, and a column for each pure profile of the others.
Its entries are called cells. A population has one table, and all must play alike.

For example, let both players have the stag hunt's table [[4, 0], [3, 2]]. The best cell is in row 0
for column 0, and in row 1 for column 1. So (0, 0) and (1, 1) are the equilibria, and both are
strict. Each is yielded as an `Extreme`, which has the profile and two bit masks over all the
players' strategies in turn: those that are played, and those that are worse replies.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial

import numpy as np

from gamelcp.arithmetic.bitsets import row_masks
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme, Point, SearchPlan, collect
from gamelcp.games.form import Kept, MultilinearForm, offsets_of
from gamelcp.games.found import FoundExtremes
from gamelcp.games.matrix_payoffs import best_cells
from gamelcp.games.mixes import Mix
from gamelcp.games.orbits import Orbits
from gamelcp.games.pairwise import check_refinement
from gamelcp.games.weak_dominance import admissible_strategies
from gamelcp.lcp.convex_sets import Supports


def pure_equilibria(
    game: MultilinearForm, budget: Budget, strict: bool = False
) -> Iterator[Extreme]:
    """Yield the pure equilibria, or only the strict ones, in lexicographic order of strategies."""
    players, counts = range(len(game.players)), [len(labels) for labels in game.labels]
    best = [best_cells(game.table(player), budget) for player in players]
    is_equilibrium, grid = np.ones(counts, bool), np.indices(counts, sparse=True)
    for player in players:
        cells = best[player]
        if strict:
            cells = cells & (cells.sum(axis=0) == 1)
        axes = [player, *game.opponents(player)]
        own_axis_first = cells.reshape([counts[axis] for axis in axes])
        # This puts the axes in the players' order. One that comes twice, as for a population, is
        # read along the diagonal.
        is_equilibrium &= own_axis_first[*(grid[axis] for axis in axes)]
    if not is_equilibrium.any():
        return
    # Many equilibria can share a pure strategy, so its mix is built only once.
    pure_mix = [cache(partial(Mix.pure, count=count)) for count in counts]
    # By player and column, this is a bit mask of the strategies that are not best replies.
    worse_replies = [row_masks(~cells.T) for cells in best]
    for choice in np.argwhere(is_equilibrium).tolist():
        budget.check()
        played = worse = 0
        for player, offset in enumerate(offsets_of(game)):
            (column,) = game.columns_among(player, [[strategy] for strategy in choice])
            played |= 1 << (offset + choice[player])
            worse |= worse_replies[player][column] << offset
        profile = tuple(pure_mix[player](choice[player]) for player in players)
        yield Extreme(profile, Supports(played, worse))


def collect_pure(
    game: MultilinearForm,
    describe: Callable[[Extreme], Point],
    budget: Budget,
    strict: bool = False,
    refine: str | None = None,
    up_to_symmetry: bool = False,
) -> FoundExtremes[Point]:
    """List what `describe` makes of each pure equilibrium, or of each strict one."""
    check_refinement(refine)

    def search() -> SearchPlan:
        extremes = pure_equilibria(game, budget, strict)
        if refine:
            extremes = _playing_only(admissible_strategies(game, budget), extremes)
        return SearchPlan(game.all_strategies, extremes)

    orbits = Orbits(game, budget) if up_to_symmetry else None
    return collect(game, quick=(), search=search, describe=describe, budget=budget, orbits=orbits)


def _playing_only(kept: Kept, extremes: Iterator[Extreme]) -> Iterator[Extreme]:
    allowed = [set(strategies) for strategies in kept]
    for extreme in extremes:
        pairs = zip(allowed, extreme.profile, strict=True)
        if all(strategies.issuperset(mix.support) for strategies, mix in pairs):
            yield extreme
