"""This estimates a game between two players from noisy records, such as penalty kicks.

Each payoff is the mean of its cell's lines. `least_squares` also says how far that may be off, and
draws errors of such sizes. Each drawn game is then solved, to give intervals for the equilibria.

If the two payoffs have the same sum on every line, so has every drawn game, since the second
player's errors are then just the opposite of the first's. For example, a kick that scores pays
(1, 0) and one that does not pays (0, 1). If a draw makes 0.58 into 0.61, it makes 0.42 into 0.39.

A pool is a set of cells that are fitted as one number. The second player's are numbered after the
first's. `budget` holds the time limit.
"""

from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pandas as pd

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Exact
from gamelcp.budget import Budget, require_finished
from gamelcp.labelled import long
from gamelcp.labelled.labels import Labels
from gamelcp.labelled.origin import Adjustment
from gamelcp.models.game import Game
from gamelcp.models.model import with_origin
from gamelcp.results.regime_names import supports_name
from gamelcp.results.rows import row_columns
from gamelcp.studies.entry import solve_many
from gamelcp.studies.grouping import TiesLike, pools_of, sorted_labels
from gamelcp.studies.least_squares import Block, Observation, fitted_blocks, paired

# So many drawn games are solved between two checks of the budget. Fewer would not be batched.
_BATCH = 500
_Supports = tuple[tuple[int, ...], ...]


class FittedGame(NamedTuple):
    """`pools` has the pool of each cell, in a table for each player whose payoffs are free."""

    game: Game
    blocks: list[Block]
    pools: Array


def fitted_game(
    df: pd.DataFrame,
    sides: tuple[Hashable, Hashable],
    payoffs: Sequence[Hashable],
    weights: Sequence[Exact],
    orders: Sequence[Labels | None],
    ties: TiesLike | None,
    floats: str,
) -> FittedGame:
    """Fit the game. With one column of payoffs, it is zero-sum."""
    records = long.frame_records(df, *sides, payoffs)
    cells = long.cells_of(records, symmetric=False)
    rows, cols = map(sorted_labels, (cells.rows, cells.cols), orders)
    pools = pools_of(ties, rows, cols)
    pool_count = int(pools.max()) + 1
    pool_of = {
        (row, col): pools.item(i, j) for i, row in enumerate(rows) for j, col in enumerate(cols)
    }
    lines = [pool_of[cell] for cell in zip(records.rows, records.cols, strict=True)]
    columns = [records.values(player, floats) for player in range(len(payoffs))]

    def blocks_of(earned: Sequence[Fraction]) -> list[Block]:
        triples = zip(lines, earned, weights, strict=True)
        observations = [Observation({pool: 1}, payoff, weight) for pool, payoff, weight in triples]
        return sorted(fitted_blocks(observations, pool_count), key=lambda block: block.pools)

    sums = [sum(pair, Fraction(0)) for pair in zip(*(column[0] for column in columns), strict=True)]
    blocks = blocks_of(columns[0][0])
    A = np.array([block.values[0] for block in blocks], object)[pools]
    if len(columns) == 1 or len(set(sums)) == 1:
        B, free_pools = (sums[0] if len(columns) == 2 else 0) - A, pools[np.newaxis]
    else:
        triples = zip(blocks, blocks_of(columns[1][0]), blocks_of(sums), strict=True)
        blocks = [paired(*triple, pool_count) for triple in triples]
        B = np.array([block.values[1] for block in blocks], object)[pools]
        free_pools = np.array([pools, pools + pool_count])
    adjustments = tuple(
        Adjustment(name, records.rows[each.col], records.cols[each.col], each.given, each.used)
        for name, column in zip("AB", columns, strict=False)
        for each in column.changes
    )
    game = Game(Matrix(A), Matrix(B), rows=rows, cols=cols, players=list(map(str, sides)))
    return FittedGame(with_origin(game, stored=adjustments, columns=sides), blocks, free_pools)


def support_rows(
    game: Game, errors: Array, level: float, budget: Budget
) -> Iterator[dict[str, object]]:
    """Yield a row for each pair of supports that holds an equilibrium, in the game or in a draw.

    `errors` has a row for each draw, with a table for each player whose payoffs are free.
    """
    found = game.equilibria(time_limit=budget.remaining, progress=False)
    require_finished(found.stopped)
    fitted = _by_support(np.array([each.row_cells() for each in found], float), game)
    draws, numbers = _drawn_equilibria(game, errors, budget)
    drawn = _by_support(np.column_stack([numbers, draws]), game)
    names, tails = row_columns(game.form.labels), [(1 - level) / 2, (1 + level) / 2]
    shares = {each: len(set(rows[:, -1])) / len(errors) for each, rows in drawn.items()}
    for supports in sorted({*fitted, *drawn}, key=lambda each: (-shares.get(each, 0), each)):
        row: dict[str, object] = {
            "support": supports_name(game.form.labels, supports),
            "equilibrium_share": shares.get(supports, 0.0),
        }
        unknown = np.full((1, len(names)), np.nan)
        estimates = fitted.get(supports, unknown).mean(axis=0)
        lows, highs = np.quantile(drawn.get(supports, unknown)[:, : len(names)], tails, axis=0)
        for name, estimate, low, high in zip(names, estimates, lows, highs, strict=True):
            row |= {str(name): estimate, f"{name}_low": low, f"{name}_high": high}
        yield row


def _drawn_equilibria(game: Game, errors: Array, budget: Budget) -> tuple[Array, Array]:
    """Return the number of the draw that each equilibrium is from, and its shares and payoffs."""
    A = np.asarray(game.A, float) + errors[:, 0]
    B = np.asarray(game.B, float) + (errors[:, 1] if errors.shape[1] == 2 else -errors[:, 0])
    frames = []
    for start in budget.over(range(0, len(errors), _BATCH)):
        lot = slice(start, start + _BATCH)
        solved = solve_many(A[lot], B[lot], time_limit=budget.remaining, progress=False)
        require_finished(solved.stopped)
        frames.append(solved.equilibria.assign(game=start + solved.equilibria["game"]))
    frame = pd.concat(frames)
    columns = row_columns([tuple(range(size)) for size in game.shape])
    return frame["game"].to_numpy(), frame[columns].to_numpy(float)


def _by_support(equilibria: Array, game: Game) -> dict[_Supports, Array]:
    """Group some rows, which begin with both players' shares."""
    (height, width), groups = game.shape, dict[_Supports, list[Array]]()
    for row in equilibria:
        mixes = row[:height], row[height : height + width]
        groups.setdefault(tuple(tuple(np.flatnonzero(mix).tolist()) for mix in mixes), []).append(
            row
        )
    return {supports: np.array(rows) for supports, rows in groups.items()}
