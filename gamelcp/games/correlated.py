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
strategy expects 14/3 from it, and the same from deviating. They would deviate if the first cell had
more than twice the probability of its neighbour. So that cell, whose total of 12 is the best, can
have at most 1/2.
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
from gamelcp.lcp.linear.solver import FEW_CELLS as USUAL_TABLEAU_ENTRIES
from gamelcp.lcp.linear.solver import optimum_of

# The answer is always exact, but the solver finds it in one of two ways. A small program is pivoted
# in an exact simplex tableau, and a larger one starts from the guess of HiGHS, a solver in floats.
# If several distributions are equally good, that guess decides which is returned. So the tableau,
# whose choice does not depend on HiGHS, is used beyond its usual limit: up to the 85 constraints by
# 49 probabilities of a 7x7 game.
_MOST_TABLEAU_ENTRIES = 85 * 49
# The higher limit is only for coefficients below this. With longer ones, such as payoffs in floats
# give, the tableau takes many seconds.
_TABLEAU_INTEGER_LIMIT = 2**32
# This is the size of a 290x290 game's program, which takes several gigabytes.
MAX_ENTRIES = 50_000_000


def best_distribution(
    game: MultilinearForm, objective: Array, coarse: bool, budget: Budget
) -> Array:
    """Return the probability of each cell in the equilibrium that maximises the objective.

    `objective` has an integer weight for each cell. It and the result have an axis for each player.
    A strictly dominated strategy is never advised, since switching to the mixture that dominates it
    would gain. It needs no constraint as a deviation either, since that mixture gains more. So such
    strategies are dropped. A coarse equilibrium may play them, so there all are kept.
    """
    # Removing dominated strategies only shrinks the program, so it need not be thorough.
    # `surviving` finds them all, but may solve a linear program for each, which is quick only in a
    # small game. `kept_for_search` finds those that comparing rows can show.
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
    # Adding a constant to every weight changes no optimum, so the weights are made positive. The
    # last row then need only say that sum(p) <= 1: a p with a smaller sum could be scaled up, which
    # keeps the incentive constraints and raises the objective.
    bounds = [0] * (matrix.shape[0] - 1) + [1]
    program = LinearProgram.of(matrix, bounds, weights - weights.min() + 1)
    probabilities = np.zeros(objective.shape, dtype=object)
    is_short = abs(matrix.values).max() < _TABLEAU_INTEGER_LIMIT
    tableau_limit = _MOST_TABLEAU_ENTRIES if is_short else USUAL_TABLEAU_ENTRIES
    best = optimum_of(program, budget, tableau_limit).x.vector
    probabilities[np.ix_(*kept)] = np.array(best, object).reshape(kept_objective.shape)
    return probabilities


def _check_size(counts: list[int]) -> None:
    """Refuse too large a program. Each cell has an entry for each deviation by each player."""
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
        # These are the payoffs times their common denominator, which a constraint with 0 on its
        # right can ignore. Rows are own strategies, and columns are profiles of the others.
        table, _ = game.table(player).take(own, game.columns_among(player, kept)).scaled
        # This gives the number of the cell at each entry of the player's table.
        cells = np.moveaxis(cell_numbers, player, 0).reshape(table.shape)
        for strategy in range(len(table)):
            budget.check()
            # `strategy` is the deviation b if the equilibrium is coarse, and else the advice a.
            if coarse:
                gains = SparseIntegers.of((table[strategy] - table).reshape(1, -1))
                cols = cells.ravel()[gains.cols]
            else:
                gains = SparseIntegers.of(np.delete(table, strategy, axis=0) - table[strategy])
                cols = cells[strategy, gains.cols]
            yield SparseIntegers(
                gains.rows, cols, gains.values, (gains.shape[0], cell_numbers.size)
            )
