"""Iterated removal of dominated strategies. Each removal is proved in integers.

A mixture strictly dominates a strategy exactly when that is a best reply to no belief about the
opponents: D. G. Pearce, "Rationalizable strategic behavior and the problem of perfection",
Econometrica 52, 1984. A table here has a row for each own strategy.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.games.form import Kept, StrategicForm
from gamelcp.lcp.linear.program import LinearProgram, Optimum
from gamelcp.lcp.linear.solver import optima_of, solve_linear

# With up to this many columns, one set of sample mixes finds most best replies at once.
_NARROW = 32
# Enough samples to clear nearly every row of a random game, in a fraction of a millisecond.
_SAMPLES = 512
# A row that is ever a best reply is usually one on the few columns where it trails least.
_SAMPLE_WIDTH = 8
# Sample weights sum to under 2^13, so with payoffs below this the floats are exact.
_EXACT_PRODUCTS = 1 << 40
# Up to this many strategies a side, all the linear programs take a few hundredths of a second.
_FEW_STRATEGIES = 20


def surviving(game: StrategicForm, budget: Budget, weak: bool = False) -> list[list[int]]:
    """Each player's strategies that are left when none is dominated any more."""
    if weak:
        return _iterated(game, budget, lambda tables, _: _weakly_dominated(tables, budget))
    return _iterated(game, budget, _StrictDominance(game, budget, by_programs=True).dominated)


def kept_for_search(game: StrategicForm, budget: Budget) -> list[list[int]]:
    """As `surviving`, but only as far as comparing rows shows.

    A linear program for each strategy can take much longer than the search that it would shorten.
    """
    test = _StrictDominance(game, budget, by_programs=False)
    return _iterated(game, budget, test.dominated)


def is_small(game: StrategicForm) -> bool:
    """Whether `surviving` is sure to be quick."""
    return max(map(len, game.labels)) <= _FEW_STRATEGIES


def _iterated(
    game: StrategicForm, budget: Budget, dominated: Callable[[list[Array], Kept], list[list[int]]]
) -> list[list[int]]:
    payoffs = [game.table(player) for player in range(len(game.players))]
    for table in payoffs:
        table.convert(budget.check)
    kept = [list(strategies) for strategies in game.all_strategies]
    tables = [table.scaled[0] for table in payoffs]
    while any(found := dominated(tables, kept)):
        kept = [np.delete(own, rows).tolist() for own, rows in zip(kept, found, strict=True)]
        tables = [
            table.scaled[0][np.ix_(kept[player], game.columns_among(player, kept))]
            for player, table in enumerate(payoffs)
        ]
    return kept


class _StrictDominance:
    """Finds some of each player's dominated rows. Dearer tests run only when needed."""

    def __init__(self, game: StrategicForm, budget: Budget, by_programs: bool) -> None:
        self._game, self._budget, self._by_programs = game, budget, by_programs
        # By player and strategy, the columns of a belief to which it is a best reply. That holds
        # for as long as those columns are left, which spares most programs in later rounds.
        self._beliefs: list[dict[int, set[int]]] = [{} for _ in game.players]

    def dominated(self, tables: list[Array], kept: Kept) -> list[list[int]]:
        suspects = [_suspects(table) for table in tables]
        pairs = list(zip(tables, suspects, strict=True))
        found = [_dominated_in_steps(table, rows, self._budget) for table, rows in pairs]
        if any(found) or not self._by_programs:
            return found
        return [self._never_best(player, *pair, kept) for player, pair in enumerate(pairs)]

    def _never_best(self, player: int, table: Array, suspects: list[int], kept: Kept) -> list[int]:
        """Rows that are a best reply to no belief, which are those that a mixture dominates."""
        beliefs, columns = self._beliefs[player], self._game.columns_among(player, kept)

        def has_belief(row: int) -> bool:
            known = beliefs.get(kept[player][row])
            return known is not None and known.issubset(columns)

        doubtful = [
            r for r in suspects if not (has_belief(r) or _wins_a_sample(table, r, self._budget))
        ]
        # One belief often clears several rows, so each is looked at only when its turn comes.
        pending = (row for row in doubtful if not has_belief(row))
        for belief, replies in (
            _most_favourable_beliefs(table, pending, self._budget) if doubtful else ()
        ):
            for reply in replies:
                beliefs[kept[player][reply]] = {columns[col] for col in belief}
        return [row for row in doubtful if not has_belief(row)]


def _suspects(table: Array) -> list[int]:
    """The rows that no quick search finds to be a best reply."""
    cleared = (table == table.max(axis=0)).any(axis=1)
    if not cleared.all() and table.shape[1] <= _NARROW and np.abs(table).max() < _EXACT_PRODUCTS:
        cleared[(_sample_mixes(table.shape[1]).T @ table.T.astype(float)).argmax(axis=1)] = True
    rows: list[int] = np.flatnonzero(~cleared).tolist()
    return rows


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


def _most_favourable_beliefs(
    table: Array, rows: Iterable[int], budget: Budget
) -> Iterator[tuple[list[int], list[int]]]:
    """For each row, the columns of the belief under which it trails least, and the best replies."""
    positive = table - table.min(axis=0) + 1
    region = LinearProgram.of(positive, [1] * len(table), [])
    for optimum in optima_of(region, (positive[row].astype(object) for row in rows), budget):
        belief = np.flatnonzero(optimum.x.numerators)
        earned = table[:, belief].astype(object) @ optimum.x.numerators[belief]
        yield belief.tolist(), np.flatnonzero(earned == earned.max()).tolist()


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
    rows = np.vstack([gains, -gains[list(support)]])
    program = LinearProgram.of(rows, -rows.sum(axis=1), [0] * rows.shape[1])
    return isinstance(solve_linear(program, budget), Optimum)
