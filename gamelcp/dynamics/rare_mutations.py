"""The long run when mutations are rare, so that the population hops between single strategies.

D. Fudenberg and L. A. Imhof, "Imitation processes with small mutations", Journal of Economic Theory
131, 2006. It hops from a resident to a mutant in proportion to the mutant's fixation probability.

That chain is solved as by W. K. Grassmann, M. I. Taksar and D. P. Heyman, "Regenerative analysis
and steady state distributions for Markov chains", Operations Research 33, 1985. They remove one
state after another and never subtract, so even the smallest share keeps its digits.
"""

import numpy as np

from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.errors import InputError

# About so many rates are updated between two checks of the budget.
_BLOCK = 1 << 18


def long_run_shares(fixation: WideLogs, budget: Budget) -> Array:
    rates, count = _as_rates(fixation), len(fixation.rest)
    for last in range(count - 1, 0, -1):
        budget.check()
        # A hop to the last state now goes straight on to wherever it would lead next.
        rates[:last, last] = rates[:last, last] / rates[last, :last].total()
        step = 1 + _BLOCK // last
        for start in budget.over(range(0, last, step)):
            rows = slice(start, min(start + step, last))
            through = rates[rows, last : last + 1] * rates[last : last + 1, :last]
            rates[rows, :last] = rates[rows, :last] + through
    weights = WideLogs(np.zeros(count, rates.whole.dtype), np.zeros(count))
    for state in range(1, count):
        weights[state : state + 1] = (weights[:state] * rates[:state, state]).total()
    shares: Array = np.exp((weights / weights.total()).logs)
    return shares


def _as_rates(fixation: WideLogs) -> WideLogs:
    """With `rest` below 1 in size. A hop that is impossible becomes too rare to show."""
    is_possible, count = np.isfinite(fixation.rest), len(fixation.rest)
    _require_one_end(is_possible)
    rest = np.where(is_possible, fixation.rest, 0)
    whole = fixation.whole.astype(object) + rest.astype(np.int64).astype(object)
    whole[~is_possible] = 2 * count * (whole.min() - 1000)
    fits = -4 * count * whole.min() < 1 << 62
    return WideLogs(whole.astype(np.int64) if fits else whole, rest - rest.astype(np.int64))


def _require_one_end(is_possible: Array) -> None:
    if is_possible.all():
        return
    from scipy.sparse.csgraph import connected_components

    count, classes = connected_components(is_possible, connection="strong")
    residents, mutants = np.nonzero(is_possible)
    if count - len(set(classes[residents][classes[residents] != classes[mutants]])) > 1:
        raise InputError(
            "some mutants have a fitness of 0, so the long run depends on the start: use a weaker "
            "selection, or a mutation rate above 0"
        )
