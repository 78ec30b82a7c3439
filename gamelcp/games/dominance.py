"""This removes dominated strategies, round after round. Each removal is proved in integers.

A mixture strictly dominates a strategy exactly when that is a best reply to no belief about the
opponents: D. G. Pearce, "Rationalizable strategic behavior and the problem of perfection",
Econometrica 52, 1984. A table here has a row for each own strategy, and a column for each way in
which the others can play. A belief is a mix of the columns.

To see why, fix a row r, and let one side pick a row i and the other a column j, for the stake
table[i, j] - table[r, j]. By the minimax theorem, either some mixture of rows wins a positive
amount in every column, and so dominates r, or some belief holds every row to at most 0, so that r
is a best reply to it. The two cannot both hold.

One linear program decides each row, but cheaper tests come first. A row is cleared once it is shown
to be a best reply to some belief, and until then it is a suspect.

    `_suspects`                 clears the best replies to single columns, and to some fixed mixes
    `_dominated_in_steps`       proves some rows dominated, by comparisons alone
    `_wins_a_sample`            tries more mixes, which are chosen to suit one row
    `_most_favourable_beliefs`  solves the linear programs of the rows that are left

For example, take the rows (3, 0), (0, 3) and (1, 1). The first two are cleared, since each is best
in one column. Neither dominates the third. But the belief that suits it most is (1/2, 1/2), where
it earns 1 and they earn 3/2. So it is dominated, and indeed an even mixture of the first two rows
earns 3/2 in each column.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cache

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.games.form import Kept, StrategicForm
from gamelcp.games.weak_dominance import weakly_dominated_rows
from gamelcp.lcp.linear.program import LinearProgram
from gamelcp.lcp.linear.solver import optima_of

# With up to this many columns, one set of sample mixes finds most best replies at once.
_NARROW = 32
# This many samples clear nearly every row of a random game, in a fraction of a millisecond.
_SAMPLES = 512
# A row that is ever a best reply is usually one on the few columns where it trails least.
_SAMPLE_WIDTH = 8
# Sample weights sum to under 2^13, so with payoffs below this the floats are exact.
_EXACT_PRODUCTS = 1 << 40
# Up to this many strategies a side, all the linear programs take a few hundredths of a second.
_FEW_STRATEGIES = 20


def surviving(game: StrategicForm, budget: Budget, weak: bool = False) -> list[list[int]]:
    """Return each player's strategies that are left when none is dominated any more.

    With `weak`, each round removes all the weakly dominated strategies at once.
    """
    if weak:
        return _iterated(game, budget, lambda tables, _: _weakly_dominated(tables, budget))
    return _iterated(game, budget, _StrictDominance(game, budget, by_programs=True).dominated)


def kept_for_search(game: StrategicForm, budget: Budget) -> list[list[int]]:
    """Return the strategies that are left once comparing rows shows no more strict dominance.

    A linear program for each strategy can take much longer than the search that it would shorten.
    """
    test = _StrictDominance(game, budget, by_programs=False)
    return _iterated(game, budget, test.dominated)


def is_small(game: StrategicForm) -> bool:
    """Tell whether `surviving` is sure to be quick."""
    return max(map(len, game.labels)) <= _FEW_STRATEGIES


def _iterated(
    game: StrategicForm, budget: Budget, dominated: Callable[[list[Array], Kept], list[list[int]]]
) -> list[list[int]]:
    """Remove strategies until `dominated` finds no more, and return those that are kept.

    `dominated` takes the tables of the game that is left, and returns rows to remove from each.
    """
    payoffs = [game.table(player) for player in range(len(game.players))]
    for table in payoffs:
        table.convert(budget.check)
    kept = [list(strategies) for strategies in game.all_strategies]
    # A table's common denominator has no effect on dominance, so only its numerators are used.
    numerators = [integers for integers, _ in (table.scaled for table in payoffs)]
    tables = numerators
    while any(removed := dominated(tables, kept)):
        kept = [np.delete(own, rows).tolist() for own, rows in zip(kept, removed, strict=True)]
        tables = [
            table[np.ix_(kept[player], game.columns_among(player, kept))]
            for player, table in enumerate(numerators)
        ]
    return kept


class _StrictDominance:
    """This finds strictly dominated rows, with linear programs only if `by_programs` is set."""

    def __init__(self, game: StrategicForm, budget: Budget, by_programs: bool) -> None:
        self._game, self._budget, self._by_programs = game, budget, by_programs
        # By player and strategy, this has the columns of a belief to which it is a best reply. That
        # holds while those columns are left, which spares most programs in later rounds.
        self._beliefs: list[dict[int, set[int]]] = [{} for _ in game.players]

    def dominated(self, tables: list[Array], kept: Kept) -> list[list[int]]:
        """Return some of each player's dominated rows. Dearer tests run only if cheap ones fail."""
        suspects = [_suspects(table) for table in tables]
        pairs = list(zip(tables, suspects, strict=True))
        beaten = [_dominated_in_steps(table, rows, self._budget) for table, rows in pairs]
        if any(beaten) or not self._by_programs:
            return beaten
        return [self._never_best(player, *pair, kept) for player, pair in enumerate(pairs)]

    def _never_best(self, player: int, table: Array, suspects: list[int], kept: Kept) -> list[int]:
        """Return the suspects that are a best reply to no belief, and so are dominated."""
        beliefs, columns = self._beliefs[player], self._game.columns_among(player, kept)

        def has_belief(row: int) -> bool:
            known = beliefs.get(kept[player][row])
            return known is not None and known.issubset(columns)

        doubtful = [
            row
            for row in suspects
            if not has_belief(row) and not _wins_a_sample(table, row, self._budget)
        ]
        if not doubtful:
            return []
        # One belief often clears several rows, so each is looked at only when its turn comes.
        pending = (row for row in doubtful if not has_belief(row))
        for belief, replies in _most_favourable_beliefs(table, pending, self._budget):
            for reply in replies:
                beliefs[kept[player][reply]] = {columns[col] for col in belief}
        return [row for row in doubtful if not has_belief(row)]


def _suspects(table: Array) -> list[int]:
    """Return the rows that no quick search finds to be a best reply."""
    cleared = (table == table.max(axis=0)).any(axis=1)
    if not cleared.all() and table.shape[1] <= _NARROW and np.abs(table).max() < _EXACT_PRODUCTS:
        earned_by_sample = _sample_mixes(table.shape[1]).T @ table.T.astype(float)
        cleared[earned_by_sample.argmax(axis=1)] = True
    rows: list[int] = np.flatnonzero(~cleared).tolist()
    return rows


def _wins_a_sample(table: Array, row: int, budget: Budget) -> bool:
    """Tell whether the row is best against a sample mix of the columns where it trails least.

    Floats pick the most promising sample, and integers check it.
    """
    budget.check()
    gains = table - table[row]
    gains = gains[:, gains.max(axis=0).argsort()[:_SAMPLE_WIDTH]]
    mixes = _sample_mixes(gains.shape[1])
    # Python's integers can be too large for floats, so they are scaled down first.
    scaled = gains / max(abs(gains).max(), 1) if gains.dtype == object else gains
    rough = scaled.astype(float)
    weights = mixes[:, (rough @ mixes).max(axis=0).argmin()].astype(np.int64)
    return bool((gains.astype(object) @ weights).max() <= 0)


def _dominated_in_steps(table: Array, suspects: list[int], budget: Budget) -> list[int]:
    """Return the suspects that a mixture strictly dominates, as shown by comparisons alone.

    A row that weakly dominates settles the columns where it wins. On the rest, look for another,
    and give it a far smaller weight. In the traveller's dilemma no single row is enough.

    For example, (2, 1) beats (1, 1) in the first column and ties in the second, where (0, 2) wins.
    With the weights 3/4 and 1/4 they earn (3/2, 5/4).
    """
    dominated = []
    for row in suspects:
        columns = table
        while columns.size:
            budget.check()
            # The rivals include the row itself. If all tie with it everywhere, nothing is proved.
            rivals = columns[(columns >= columns[row]).all(axis=1)]
            tied = (rivals == columns[row]).all(axis=0)
            if tied.all():
                break
            columns = columns[:, tied]
        else:  # No column is left tied, so the mixture wins in all of them.
            dominated.append(row)
    return dominated


def _most_favourable_beliefs(
    table: Array, rows: Iterable[int], budget: Budget
) -> Iterator[tuple[list[int], list[int]]]:
    """For each row, yield the columns of the belief that suits it most, and its best replies.

    Adding a constant to a column changes no best reply, so the payoffs are made positive. Any
    belief can then be scaled into weights at which its best replies earn 1. So maximise what the
    row earns, over the weights at which no row earns more than 1. That reaches 1 exactly if the row
    is a best reply to some belief.
    """
    positive = table - table.min(axis=0) + 1
    region = LinearProgram.of(positive, [1] * len(table), [])
    for optimum in optima_of(region, (positive[row].astype(object) for row in rows), budget):
        belief = np.flatnonzero(optimum.x.numerators)
        earned = table[:, belief].astype(object) @ optimum.x.numerators[belief]
        yield belief.tolist(), np.flatnonzero(earned == earned.max()).tolist()


@cache
def _sample_mixes(width: int) -> Array:
    """Return sample beliefs about `width` columns of a table. Each is a column of whole weights.

    A sample makes two to five draws. Each adds a weight from 1 to 1,001 to one position, and the
    power 1.5 favours the early ones, where `_wins_a_sample` puts its most promising columns. A
    fixed formula stands in for random numbers, so runs are alike. Its constants are arbitrary: any
    beliefs would be valid, and poor ones only leave more work for the linear programs.
    """
    mixes = np.zeros((width, min(3**width, _SAMPLES)))
    samples = np.arange(mixes.shape[1])
    state = samples + 1
    for draw in range(5):
        state = (state * state * 48271 + 11) % 1_000_003
        strategies = (width * (state % 1000 / 1000) ** 1.5).astype(int)
        takes_this_draw = draw < 2 + samples % 4
        mixes[strategies, samples] += np.where(takes_this_draw, 1 + state // 1000, 0)
    return mixes


def _weakly_dominated(tables: list[Array], budget: Budget) -> list[list[int]]:
    """Return each table's rows that some mixture weakly dominates."""
    return [weakly_dominated_rows(table, budget) for table in tables]
