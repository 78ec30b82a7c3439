"""This finds the correlated equilibrium that is best for a linear objective.

R. J. Aumann, "Subjectivity and correlation in randomized strategies", 1974. A mediator draws a
cell, which is a pure profile, and privately advises each player of their own strategy in it. The
probabilities p of the cells are a correlated equilibrium if no one gains by deviating from any
advice. So for each player, each advice a and each deviation b, with s for the others' strategies,

    the sum over s of p(a, s) (u(b, s) - u(a, s)) <= 0,

where u is that player's payoff. These incentive constraints are linear in p, so the best p solves a
linear program. In a coarse equilibrium, players must commit before they hear the advice. So there
the constraints are also summed over a.

For example, take chicken with A = [[6, 2], [7, 0]] and B = A'. The total payoff is largest at
p = [[1/2, 1/4], [1/4, 0]], which pays each player 21/4. A player who is advised to play the first
strategy expects 14/3 from it, and the same from deviating.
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

# This is the size of a 7x7 game's program. Up to it, the exact tableau picks among optima that tie.
_FEW_CELLS = 85 * 49
# That holds only for integers below this. With longer ones, as floats give, it takes many seconds.
_SHORT = 2**32
# This is the size of a 290x290 game's program, which takes several gigabytes.
MAX_ENTRIES = 50_000_000


def best_distribution(
    game: MultilinearForm, objective: Array, coarse: bool, budget: Budget
) -> Array:
    """Return the probability of each cell in the equilibrium that maximises the objective.

    `objective` has an integer weight for each cell. It and the result have an axis for each player.
    Strictly dominated strategies are never advised, unless players must commit before the advice.
    """
    if coarse:
        kept = game.all_strategies
    elif is_small(game):
        kept = surviving(game, budget)
    else:
        kept = kept_for_search(game, budget)
    _check_size(list(map(len, kept)))
    kept_objective = objective[np.ix_(*kept)].astype(object)
    weights = kept_objective.ravel()
    total = SparseIntegers.of(np.ones((1, len(weights)), np.int64))
    matrix = SparseIntegers.stacked([*_incentives(game, kept, coarse, budget), total])
    # With positive weights the optimum uses all the probability, so sum(p) <= 1 is enough.
    bounds = [0] * (matrix.shape[0] - 1) + [1]
    program = LinearProgram.of(matrix, bounds, weights - weights.min() + 1)
    cells = np.zeros(objective.shape, dtype=object)
    few_cells = _FEW_CELLS if abs(matrix.values).max() < _SHORT else FEW_CELLS
    best = optimum_of(program, budget, few_cells).x.vector
    cells[np.ix_(*kept)] = np.array(best, object).reshape(kept_objective.shape)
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
    """Yield a block for each advice, whose rows hold the gain from each deviation, cell by cell.

    A coarse equilibrium has one row for each deviation, whatever the advice.
    """
    cell_numbers = np.arange(prod(map(len, kept))).reshape(list(map(len, kept)))
    for player, own in enumerate(kept):
        table, _ = game.table(player).take(own, game.columns_among(player, kept)).scaled
        # This gives the number of the cell at each entry of the player's table.
        cells = np.moveaxis(cell_numbers, player, 0).reshape(table.shape)
        for strategy in range(len(table)):
            budget.check()
            if coarse:
                gains = SparseIntegers.of((table[strategy] - table).reshape(1, -1))
                cols = cells.ravel()[gains.cols]
            else:
                gains = SparseIntegers.of(np.delete(table, strategy, axis=0) - table[strategy])
                cols = cells[strategy, gains.cols]
            yield SparseIntegers(
                gains.rows, cols, gains.values, (gains.shape[0], cell_numbers.size)
            )
