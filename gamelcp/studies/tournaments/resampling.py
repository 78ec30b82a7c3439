"""This draws tables of mean scores that a log of matches allows.

Each pair's matches are given random weights, as in D. B. Rubin, "The Bayesian bootstrap", Annals of
Statistics 9, 1981. The weighted mean is drawn from the beta distribution with its mean and its
variance, which for wins and losses alone is exact.

Some imagined matches are added first, since otherwise a pair that has met only once would seem
certain. At least there is half a win and half a loss, as in Jeffreys's interval. So a pair with
three wins and no loss may have its score drawn from Beta(3.5, 0.5).

But with few matches to a pair, noise alone makes cycles, and the equilibria of such tables are too
widely spread. So where the competitors' strengths explain much of the log, more matches are
imagined, at the scores that Bradley and Terry's model predicts. Their number is estimated from how
far the pairs stray from that model, which is called empirical Bayes. The strengths are fitted
afresh for each draw, to a table that is drawn in the first way, so that their own error counts.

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
# These rules of thumb say how many more pairs than competitors it takes to judge the strengths, and
# how many matches those can be worth at most.
_FEW_CYCLES, _MOST_IMAGINED = 10, 100


def drawn_tables(
    totals: Totals, by_strengths: bool, draws: int, seed: int | None, budget: Budget
) -> Iterator[Array]:
    """Yield the tables, a stack at a time. `by_strengths` fills pairs as Bradley and Terry do."""
    size, random = len(totals.counts), np.random.default_rng(seed)
    is_missing = (totals.counts == 0) & ~np.identity(size, bool)
    imagined, step = _imagined_matches(totals, budget), 1 + _BLOCK // size**2
    for start in budget.over(range(0, draws, step)):
        budget.done = start / draws
        even = np.full((min(step, draws - start), size, size), 0.5)
        tables = _drawn(totals, even, 1, random)
        if imagined or (by_strengths and is_missing.any()):
            fits = [
                predicted_scores(table * totals.counts, totals.counts, budget) for table in tables
            ]
            predicted = np.array(fits)
            if imagined:
                tables = _drawn(totals, even + imagined * predicted, 1 + imagined, random)
            if by_strengths:
                tables[:, is_missing] = predicted[:, is_missing]
        yield tables


def _drawn(totals: Totals, wins: Array, matches: float, random: np.random.Generator) -> Array:
    """Draw a table for each table of imagined `wins`, which are out of so many imagined matches."""
    rows, cols = np.nonzero(np.triu(totals.counts))
    weights, added = totals.counts[rows, cols] + matches, wins[:, rows, cols]
    means = (totals.sums[rows, cols] + added) / weights
    variances = ((totals.squares[rows, cols] + added) / weights - means**2) / (weights + 1)
    concentrations = means * (1 - means) / variances - 1
    scores = random.beta(means * concentrations, (1 - means) * concentrations)
    tables = np.full(wins.shape, 0.5)
    tables[:, rows, cols], tables[:, cols, rows] = scores, 1 - scores
    return tables


def _imagined_matches(totals: Totals, budget: Budget) -> float:
    """Return how many matches of a pair the strengths are worth, beyond Jeffreys's one.

    Let a pair's true score stray from the predicted p with the variance p(1 - p) / (k + 1). Then
    the prediction is worth k matches. That variance is taken at a cautiously high estimate.
    """
    pairs = np.nonzero(np.triu(totals.counts))
    counts, freedom = totals.counts[pairs], len(pairs[0]) - len(totals.counts) + 1
    if freedom < _FEW_CYCLES:
        return 0
    predicted = predicted_scores(totals.sums, totals.counts, budget)[pairs]
    # A draw, or any score between 0 and 1, scatters less than a win or a loss does.
    spreads, softened = predicted * (1 - predicted), (totals.sums - totals.squares)[pairs] / counts
    # Each pair's squared error, times its count, is its own scatter plus `counts - 1` strays.
    errors = (counts * (totals.sums[pairs] / counts - predicted) ** 2).sum() * len(counts) / freedom
    cautious = errors * (1 + np.sqrt(2 / freedom)) - (spreads - softened).sum()
    repeats = ((counts - 1) * spreads).sum()
    if repeats <= 0:
        return 0
    return float(max(repeats / max(cautious, repeats / _MOST_IMAGINED) - 2, 0))
