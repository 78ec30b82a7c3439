"""This draws tables of mean scores that a log of matches allows.

Each pair's matches are given random weights, as in D. B. Rubin, "The Bayesian bootstrap", Annals of
Statistics 9, 1981. Half a win and half a loss are added first, since otherwise a pair that has met
only once would seem certain. The weighted mean is drawn from the beta distribution with its mean
and its variance. For wins and losses alone that is exact, and gives Jeffreys's interval.

For example, a pair with three wins and no loss has its score drawn from Beta(3.5, 0.5).

A pair's two scores always sum to 1, so every table is a constant-sum game. A pair that never met is
filled as in the game itself. `budget` holds the time limit.
"""

from collections.abc import Iterator

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.studies.tournaments.bradley_terry import predicted_scores
from gamelcp.studies.tournaments.match_log import Totals

# A stack of tables has about so many cells.
_BLOCK = 1 << 18


def drawn_tables(
    totals: Totals, by_strengths: bool, draws: int, seed: int | None, budget: Budget
) -> Iterator[Array]:
    """Yield the tables, a stack at a time. `by_strengths` fills pairs as Bradley and Terry do."""
    size, random = len(totals.counts), np.random.default_rng(seed)
    rows, cols = np.nonzero(np.triu(totals.counts))
    weights = totals.counts[rows, cols] + 1
    means = (totals.sums[rows, cols] + 0.5) / weights
    variances = ((totals.squares[rows, cols] + 0.5) / weights - means**2) / (weights + 1)
    concentrations = means * (1 - means) / variances - 1
    is_missing = (totals.counts == 0) & ~np.identity(size, bool)
    step = 1 + _BLOCK // size**2
    for start in budget.over(range(0, draws, step)):
        budget.done = start / draws
        shape = min(step, draws - start), len(rows)
        scores = random.beta(means * concentrations, (1 - means) * concentrations, shape)
        tables = np.full((len(scores), size, size), 0.5)
        tables[:, rows, cols], tables[:, cols, rows] = scores, 1 - scores
        for table in tables if by_strengths and is_missing.any() else ():
            predicted = predicted_scores(table * totals.counts, totals.counts, budget)
            table[is_missing] = predicted[is_missing]
        yield tables
