"""The best correlated equilibrium for a linear objective.

R. J. Aumann, "Subjectivity and correlation in randomized strategies", 1974. It is a linear program
with a probability for each cell, and an incentive constraint for each advice and deviation.
"""

from collections.abc import Iterator
from math import prod

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import SparseIntegers
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.games.dominance import is_small, kept_for_search, surviving
from gamelcp.games.form import Kept, MultilinearForm
from gamelcp.lcp.linear.program import LinearProgram
from gamelcp.lcp.linear.solver import FEW_CELLS, optimum_of

# The program of a 7x7 game. Up to there, the exact tableau decides among optima that tie.
_FEW_CELLS = 85 * 49
# With longer payoffs, as floats give, the tableau of such a game takes many seconds.
_SHORT = 2**32
# The program of a 290x290 game, which takes several gigabytes.
MAX_ENTRIES = 50_000_000


def best_distribution(
    game: MultilinearForm, objective: Array, coarse: bool, budget: Budget
) -> Array:
    """Maximise integer weights on the cells, which have an axis for each player.

    Strictly dominated strategies are never advised, unless players must commit before the advice.
    """
    kept = (
        game.all_strategies
        if coarse
        else (surviving if is_small(game) else kept_for_search)(game, budget)
    )
    _check_size(list(map(len, kept)))
    chosen = objective[np.ix_(*kept)].astype(object)
    gains = chosen.ravel()
    total = SparseIntegers.of(np.ones((1, len(gains)), np.int64))
    matrix = SparseIntegers.stacked([*_incentives(game, kept, coarse, budget), total])
    # With positive gains the optimum uses all the probability, so sum(p) <= 1 is enough.
    program = LinearProgram.of(matrix, [*[0] * (matrix.shape[0] - 1), 1], gains - gains.min() + 1)
    cells = np.zeros(objective.shape, dtype=object)
    few_cells = _FEW_CELLS if abs(matrix.values).max() < _SHORT else FEW_CELLS
    best = optimum_of(program, budget, few_cells).x.vector
    cells[np.ix_(*kept)] = np.array(best, object).reshape(chosen.shape)
    return cells


def _check_size(counts: list[int]) -> None:
    entries = prod(counts) * sum(count - 1 for count in counts)
    if entries > MAX_ENTRIES:
        raise InputError(
            f"its linear program would have {entries:,} entries, past the limit of "
            f"{MAX_ENTRIES:,}: use restrict() for fewer strategies, or equilibrium()"
        )


def _incentives(
    game: MultilinearForm, kept: Kept, coarse: bool, budget: Budget
) -> Iterator[SparseIntegers]:
    """For each advice, a row for each deviation: the gain from deviating, cell by cell.

    A coarse equilibrium has one row for each deviation, whatever the advice.
    """
    numbers = np.arange(prod(map(len, kept))).reshape(list(map(len, kept)))
    for player, own in enumerate(kept):
        table = game.table(player).take(own, game.columns_among(player, kept)).scaled[0]
        cells = np.moveaxis(numbers, player, 0).reshape(table.shape)
        for strategy in range(len(table)):
            budget.check()
            if coarse:
                gains = SparseIntegers.of((table[strategy] - table).reshape(1, -1))
                cols = cells.ravel()[gains.cols]
            else:
                gains = SparseIntegers.of(np.delete(table, strategy, axis=0) - table[strategy])
                cols = cells[strategy, gains.cols]
            yield SparseIntegers(gains.rows, cols, gains.values, (gains.shape[0], numbers.size))
