"""The best correlated equilibrium for a linear objective.

R. J. Aumann, "Subjectivity and correlation in randomized strategies", 1974.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import Array, Matrix
from gamelcp.budget import Budget
from gamelcp.games.dominance import surviving
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.lcp.pivoting.polyhedra import Polyhedron
from gamelcp.lcp.pivoting.simplex import maximise

# With more cells than this, a float solver suggests which cells and constraints matter.
_FEW_CELLS = 49


def best_distribution(game: MatrixGame, objective: Array, budget: Budget) -> Matrix:
    """Maximise integer weights on the cells. Strictly dominated strategies are never advised."""
    rows, cols = surviving(game, budget)
    gains = objective[rows][:, cols].astype(object).ravel()
    # With positive gains the optimum uses all the probability, so sum(p) <= 1 is enough.
    weights = _solve(
        _incentive_constraints(game.restricted([rows, cols])), gains - gains.min() + 1, budget
    )
    cells = np.zeros(objective.shape, dtype=object)
    total = sum(weights.values())
    for cell, weight in weights.items():
        cells[rows[cell // len(cols)], cols[cell % len(cols)]] = Fraction(weight, total)
    return Matrix(cells)


def _incentive_constraints(game: MatrixGame) -> Array:
    """A row for each advice and deviation: the gain from deviating, cell by cell."""
    shape = game.shape
    rows = []
    for player, table in enumerate(table.scaled[0] for table in game.tables):
        for advised in range(len(table)):
            for other in (k for k in range(len(table)) if k != advised):
                gain = np.zeros(shape, dtype=table.dtype)
                (gain.T if player else gain)[advised] = table[other] - table[advised]
                rows.append(gain.ravel())
    return np.array(rows) if rows else np.zeros((1, 1), np.int64)


def _solve(incentives: Array, gains: Array, budget: Budget) -> dict[int, int]:
    """Solve on some cells and constraints, and add those that the exact answer shows it needs."""
    cells, constraints = _suggestion(incentives, gains)
    while True:
        block = incentives[constraints][:, cells].tolist()
        program = Polyhedron([*block, [1] * len(cells)], [*[0] * len(block), 1])
        tableau = program.tableau(budget)
        objective = dict(enumerate(gains[cells].tolist()))
        maximise(tableau, objective)
        weights = tableau.numerators(len(cells))
        basic_gains = [objective.get(variable, 0) for variable in tableau.basic]
        prices = [0] * program.height
        for col, variable in enumerate(tableau.nonbasic):
            if variable >= len(cells):
                prices[variable - len(cells)] = dot(basic_gains, [row[col] for row in tableau.rows])
        broken = _times(incentives[:, cells], weights) > 0
        underused = (
            _times(incentives[constraints].T, prices[:-1]) + prices[-1] < gains * tableau.det
        )
        if not broken.any() and not underused.any():
            return dict(zip(cells, weights, strict=True))
        constraints += np.flatnonzero(broken).tolist()
        cells += np.flatnonzero(underused).tolist()


def _times(matrix: Array, vector: Sequence[int]) -> Any:
    return matrix.astype(object) @ np.array(vector, dtype=object)


def _suggestion(incentives: Array, gains: Array) -> tuple[list[int], list[int]]:
    height, width = incentives.shape
    if width > _FEW_CELLS:
        from scipy.optimize import linprog

        scaled = (incentives / max(np.abs(incentives).max(), 1)).astype(float)
        costs = -(gains / gains.max()).astype(float)
        guess = linprog(
            costs, scaled, np.zeros(height), np.ones((1, width)), [1], method="highs-ds"
        )
        if guess.success:
            return np.flatnonzero(guess.x).tolist(), np.flatnonzero(
                guess.ineqlin.marginals
            ).tolist()
    return list(range(width)), list(range(height))
