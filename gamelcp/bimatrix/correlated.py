"""The best correlated equilibrium for a linear objective.

R. J. Aumann, "Subjectivity and correlation in randomized strategies", 1974. It is a linear program
with a probability for each cell, and an incentive constraint for each advice and deviation.
"""

from collections.abc import Iterator
from math import prod

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import SparseIntegers
from gamelcp.budget import Budget
from gamelcp.games.dominance import is_small, kept_for_search, surviving
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.lcp.linear.program import LinearProgram
from gamelcp.lcp.linear.solver import optimum_of

# The program of a 7x7 game. Up to there, the exact tableau decides among optima that tie.
_FEW_CELLS = 85 * 49


def best_distribution(game: MatrixGame, objective: Array, budget: Budget) -> Matrix:
    """Maximise integer weights on the cells. Strictly dominated strategies are never advised."""
    rows, cols = (surviving if is_small(game) else kept_for_search)(game, budget)
    gains = objective[rows][:, cols].astype(object).ravel()
    total = SparseIntegers.of(np.ones((1, len(gains)), np.int64))
    matrix = SparseIntegers.stacked([*_incentives(game.restricted([rows, cols]), budget), total])
    # With positive gains the optimum uses all the probability, so sum(p) <= 1 is enough.
    program = LinearProgram.of(matrix, [*[0] * (matrix.shape[0] - 1), 1], gains - gains.min() + 1)
    cells = np.zeros(objective.shape, dtype=object)
    best = optimum_of(program, budget, _FEW_CELLS).x.vector
    cells[np.ix_(rows, cols)] = np.array(best, object).reshape(len(rows), len(cols))
    return Matrix(cells)


def _incentives(game: MatrixGame, budget: Budget) -> Iterator[SparseIntegers]:
    """For each advice, a row for each deviation: the gain from deviating, cell by cell."""
    numbers = np.arange(prod(game.shape)).reshape(game.shape)
    for payoffs, cells in zip(game.tables, (numbers, numbers.T), strict=True):
        table = payoffs.scaled[0]
        for advised in range(len(table)):
            budget.check()
            gains = SparseIntegers.of(np.delete(table, advised, axis=0) - table[advised])
            shape = len(table) - 1, numbers.size
            yield SparseIntegers(gains.rows, cells[advised, gains.cols], gains.values, shape)
