"""Iterated removal of dominated strategies. Each removal is proved in integers.

A mixture strictly dominates a strategy exactly when that is a best reply to no belief about the
opponents: D. G. Pearce, "Rationalizable strategic behavior and the problem of perfection",
Econometrica 52, 1984. A table here has a row for each own strategy.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from gamelcp.arithmetic.matrix import Array
from gamelcp.budget import Budget
from gamelcp.games.form import GameForm
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, ReplyPolytope
from gamelcp.lcp.pivoting.simplex import lower_to_zero

# With up to this many columns, one set of sample mixes finds most best replies at once.
_NARROW = 32
# Enough samples to clear nearly every row of a random game, in a fraction of a millisecond.
_SAMPLES = 512
# A row that is ever a best reply is usually one on the few columns where it trails least.
_SAMPLE_WIDTH = 8


def surviving(game: GameForm, budget: Budget, weak: bool = False) -> list[list[int]]:
    """Each player's strategies that are left."""
    payoffs = [game.table(player) for player in range(len(game.players))]
    for table in payoffs:
        table.convert(budget.check)
    kept = [list(strategies) for strategies in game.all_strategies]
    tables = [table.scaled[0] for table in payoffs]
    while any(found := (_weakly_dominated if weak else _strictly_dominated)(tables, budget)):
        kept = [np.delete(own, rows).tolist() for own, rows in zip(kept, found, strict=True)]
        tables = [
            table.scaled[0][np.ix_(kept[player], game.columns_among(player, kept))]
            for player, table in enumerate(payoffs)
        ]
    return kept


def _strictly_dominated(tables: list[Array], budget: Budget) -> list[list[int]]:
    """Some of each player's dominated rows, if it has any. Dearer tests run only when needed."""
    suspects = [_suspects(table, budget) for table in tables]
    for test in (_dominated_in_steps, _never_best):
        found = [
            test(table, rows, budget) if rows else []
            for table, rows in zip(tables, suspects, strict=True)
        ]
        if any(found):
            break
    return found


def _suspects(table: Array, budget: Budget) -> list[int]:
    """The rows that no quick search finds to be a best reply."""
    cleared = (table == table.max(axis=0)).any(axis=1)
    if not cleared.all() and table.shape[1] <= _NARROW and np.abs(table).max() < 1 << 40:
        # These products are whole numbers below 2^53, so the floats are exact.
        cleared[(_sample_mixes(table.shape[1]).T @ table.T.astype(float)).argmax(axis=1)] = True
    rows = (~cleared).nonzero()[0].tolist()
    return [row for row in rows if not _wins_a_sample(table, row, budget)]


def _wins_a_sample(table: Array, row: int, budget: Budget) -> bool:
    """Whether the row is best against one of some mixes of the columns where it trails least."""
    budget.check()
    gains = table - table[row]
    gains = gains[:, gains.max(axis=0).argsort()[:_SAMPLE_WIDTH]]
    mixes = _sample_mixes(gains.shape[1])
    rough = (gains if gains.dtype != object else gains / max(abs(gains).max(), 1)).astype(float)
    weights = mixes[:, (rough @ mixes).max(axis=0).argmin()].astype(np.int64)
    return bool((gains.astype(object) @ weights).max() <= 0)


def _dominated_in_steps(table: Array, suspects: list[int], budget: Budget) -> list[int]:
    """Rows that a mixture strictly dominates, as shown by comparisons alone.

    A row that weakly dominates settles the columns where it wins. On the rest, look for another,
    and give it a far smaller weight. In the traveller's dilemma no single row is enough.
    """
    dominated = []
    for row in suspects:
        columns = table
        while columns.size:
            budget.check()
            rivals = columns[(columns >= columns[row]).all(axis=1)]
            tied = (rivals == columns[row]).all(axis=0)
            if tied.all():
                break
            columns = columns[:, tied]
        else:
            dominated.append(row)
    return dominated


def _never_best(table: Array, suspects: list[int], budget: Budget) -> list[int]:
    """Rows that are a best reply to no mix, which are those that a mixture strictly dominates."""
    polytope = ReplyPolytope(table)
    tableau = polytope.tableau(budget)
    return [row for row in suspects if not lower_to_zero(tableau, polytope.width + row)]


@cache
def _sample_mixes(width: int) -> Array:
    """Columns of whole weights, scattered over a few strategies each and favouring the first."""
    mixes = np.zeros((width, min(3**width, _SAMPLES)))
    samples = np.arange(mixes.shape[1])
    state = samples + 1
    for draw in range(5):
        state = (state * state * 48271 + 11) % 1_000_003
        strategies = (width * (state % 1000 / 1000) ** 1.5).astype(int)
        mixes[strategies, samples] += (1 + state // 1000) * (draw < 2 + samples % 4)
    return mixes


def _weakly_dominated(tables: list[Array], budget: Budget) -> list[list[int]]:
    return [
        [row for row in range(len(table)) if not is_admissible(table, [row], budget)]
        for table in tables
    ]


def is_admissible(table: Array, support: Sequence[int], budget: Budget) -> bool:
    """Whether no mixture weakly dominates a mix with this support.

    That holds when its rows are all best replies to some weights 1 + t with t >= 0.
    """
    gains = table.astype(object) - table[support[0]].astype(object)
    rows = [*gains.tolist(), *(-gains[list(support)]).tolist()]
    return Polyhedron(rows, [-sum(row) for row in rows]).phase_one(budget)[1] is None
