"""This works out exactly what the rows of a payoff matrix earn against a mix of its columns.

A mix has whole weights, in proportion to its probabilities. `payoffs.times(weights, rows)`
multiplies those rows by the weights, and returns whole numerators with one denominator. Dividing by
the sum of the weights then gives the earnings.

For example, against the weights (1, 2), the rows of [[3, 0], [5, 1]] give 3 and 7. So they earn 1
and 7/3, and the second is the only best reply.
"""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Vector, divided
from gamelcp.arithmetic.rounding import ROUNDOFF, SAFE_SIZE
from gamelcp.budget import Budget
from gamelcp.games.mixes import Mix

# Up to this many cells, working out every row exactly is quicker than ruling some out in floats.
_FEW_CELLS = 400


def earnings(payoffs: Matrix, against: Mix, strategies: Sequence[int]) -> Vector:
    """Return what each of these rows earns against the mix."""
    numerators, denominator = payoffs.times(against.weights, strategies)
    return divided(numerators, denominator * sum(against.weights))


def expected_payoff(payoffs: Matrix, own: Mix, against: Mix) -> Fraction:
    numerators, denominator = payoffs.times(against.weights, own.support)
    total = dot(numerators, [own.weights[row] for row in own.support])
    return Fraction(total, denominator * sum(own.weights) * sum(against.weights))


def best_replies(payoffs: Matrix, against: Mix) -> list[int]:
    """Return all the rows that earn most against the mix, in order."""
    candidates = _possibly_best(payoffs, against)
    numerators, _ = payoffs.times(against.weights, candidates)
    best = max(numerators)
    return [row for row, value in zip(candidates, numerators, strict=True) if value == best]


def earns_most(payoffs: Matrix, against: Mix, tied: Sequence[int]) -> bool:
    """Tell whether the `tied` rows, which are known to earn the same, are best replies."""
    rivals = sorted(set(_possibly_best(payoffs, against)).difference(tied))
    if not rivals or payoffs.are_alike([tied[0], *rivals], against.support):
        return True
    numerators, _ = payoffs.times(against.weights, [tied[0], *rivals])
    return numerators[0] == max(numerators)


def _possibly_best(payoffs: Matrix, against: Mix) -> Sequence[int]:
    """Return every row but those that floats, with a rigorous error bound, prove to earn less."""
    height, width = payoffs.shape
    if height * width <= _FEW_CELLS or not payoffs.largest < SAFE_SIZE:
        return range(height)
    support = list(against.support)
    estimates = (payoffs.approximate[:, support] * np.array(against.floats)[support]).sum(axis=1)
    # An estimate is off by the rounding of the payoffs, and by the round-off in each probability,
    # product and addition. Both parts are doubled for safety. A best row's estimate may be too low,
    # and the top one too high, so it can trail by twice the error.
    error = 2 * payoffs.rounding + (len(support) + 4) * 2 * ROUNDOFF * payoffs.largest
    candidates: list[int] = np.flatnonzero(estimates >= estimates.max() - 2 * error).tolist()
    return candidates


def best_cells(table: Matrix, budget: Budget) -> Array:
    """Mark each row that is a best reply to each column.

    Floats rule out most cells, and only those near the top of a column are compared exactly.
    """
    budget.check()
    # Payoffs that are too large for floats are all compared exactly.
    if not table.largest < SAFE_SIZE:
        return np.asarray(table.exact == table.exact.max(axis=0))
    # Each float is off by at most `rounding`, so a best one trails the top by at most twice that.
    is_best: Array = table.approximate >= table.approximate.max(axis=0) - 2 * table.rounding
    for column in np.flatnonzero(is_best.sum(axis=0) > 1).tolist():
        budget.check()
        rows = np.flatnonzero(is_best[:, column])
        exact = table.take(rows.tolist(), [column]).exact[:, 0]
        is_best[rows, column] = exact == exact.max()
    return is_best
