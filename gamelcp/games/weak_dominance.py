"""Find the strategies that a mixture weakly dominates. The others are called admissible.

A mixture weakly dominates a strategy if it never earns less, and sometimes earns more. Papers on
auctions and voting assume that nobody plays such a strategy. A table here has a row for each own
strategy, and a column for each way in which the others can play.

A row is admissible exactly if it is a best reply to some belief that gives every column a positive
weight: D. G. Pearce, "Rationalizable strategic behavior and the problem of perfection",
Econometrica 52, 1984. One linear program decides that, but comparisons settle most rows first. If a
row earns the most in some column, a mixture that dominates it can use only rows that tie with it
there. So the other rivals are dropped, and that is repeated.

For example, bidding your value of 1 in a second-price auction has the row (2, 0, 0), against the
bids 0, 1 and 2. Bidding 0 has (1, 0, 0), and bidding 2 has (2, 0, -1). Both are dominated by it.
Its first column rules out bidding 0 as a rival, and its last rules out bidding 2, so it is
admissible.

`budget` holds the time limit.
"""

from collections.abc import Sequence

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.games.form import Kept, StrategicForm
from gamelcp.lcp.linear.program import LinearProgram, Optimum
from gamelcp.lcp.linear.solver import solve_linear


def admissible_strategies(game: StrategicForm, budget: Budget) -> Kept:
    """Return each player's strategies that are not weakly dominated in the game as it stands.

    A mixture of kept strategies dominates each removed one. So the equilibria of the smaller game
    are exactly those of the whole game that play only kept strategies.
    """
    kept, meetings = [], game.stored_tables()
    for player, labels in enumerate(game.labels):
        tables = [table for owner, _, table in meetings if owner == player]
        dominated = _dominated_in_meetings(tables, budget) if tables else []
        kept.append(sorted(set(range(len(labels))).difference(dominated)))
    return kept


def _dominated_in_meetings(tables: list[Matrix], budget: Budget) -> list[int]:
    """Return the weakly dominated rows, if a player earns the sum of a payoff from each table."""
    for table in tables:
        table.convert(budget.check)
    if len(tables) == 1:
        integers, _ = tables[0].scaled
        return weakly_dominated_rows(integers, budget)
    joined, _ = Matrix(np.hstack([table.exact.astype(object) for table in tables])).scaled
    # A belief has a mix for each table, so its weights have the same total in each. A row here is
    # 1 on the columns of one table and -1 on those of the next.
    in_table = np.repeat(np.identity(len(tables), int), [table.shape[1] for table in tables], 1)
    balances = in_table[:-1] - in_table[1:]
    rows = range(len(joined))
    return [row for row in rows if not is_admissible(joined, [row], budget, balances)]


def weakly_dominated_rows(table: Array, budget: Budget) -> list[int]:
    """Return the rows that some mixture of rows weakly dominates."""
    return [row for row in budget.over(range(len(table))) if _is_dominated(table, row, budget)]


def _is_dominated(table: Array, row: int, budget: Budget) -> bool:
    earns_more, earns_less = table > table[row], table < table[row]
    if (earns_more.any(axis=1) & ~earns_less.any(axis=1)).any():
        return True
    rivals = np.flatnonzero(earns_more.any(axis=1))
    while len(rivals):
        is_unbeaten_column = ~earns_more[rivals].any(axis=0)
        falls_short = (earns_less[rivals] & is_unbeaten_column).any(axis=1)
        if not falls_short.any():
            return not is_admissible(table[[row, *rivals]], [0], budget)
        rivals = rivals[~falls_short]
    return False


def is_admissible(
    table: Array, support: Sequence[int], budget: Budget, balances: Array | None = None
) -> bool:
    """Tell whether no mixture weakly dominates a mix with this support.

    That holds when its rows are all best replies to one belief that gives every column some weight.
    Against such a belief a dominating mixture would earn strictly more, which is impossible.
    Conversely, if none dominates, maximising a mixture's total gain with no loss in any column
    gives 0, and the dual of that linear program supplies the belief.

    Its weights can be scaled to 1 + t with t >= 0. The program looks for a t at which no row earns
    more than the support's first, and no row of the support earns less. Each of any `balances`
    times the weights must be 0.
    """
    gains = table.astype(object) - table[support[0]].astype(object)
    rows = np.vstack([gains, -gains[list(support)]])
    if balances is not None:
        rows = np.vstack([rows, balances, -balances])
    program = LinearProgram.of(rows, -rows.sum(axis=1), [0] * rows.shape[1])
    return isinstance(solve_linear(program, budget), Optimum)
