"""When mutations are rare, a population hops between states in which all play one strategy.

D. Fudenberg and L. A. Imhof, "Imitation processes with small mutations", Journal of Economic
Theory 131, 2006. Each mutant dies out or takes over before the next appears, and all mutants
are equally likely. So the population hops from a resident to a mutant in proportion to the
mutant's fixation probability.

A fixation probability is the chance that one mutant takes over a population of residents. It can be
far too small for floats. So the rates are `WideLogs`, which keep each logarithm as an exact integer
`whole` plus a float `rest`.

That chain is solved as by W. K. Grassmann, M. I. Taksar and D. P. Heyman, "Regenerative analysis
and steady state distributions for Markov chains", Operations Research 33, 1985. They remove one
state after another and never subtract, so even the smallest share keeps its digits.

To remove a state, send each hop into it straight on to wherever it would lead next. That only cuts
its visits out of the chain's history, so it changes no ratio between the shares of the other
states. When only one is left, it gets the weight 1. The rest are then put back in turn, each with
the weight at which its outflow equals its inflow.

For example, let 0 hop to 1 at the rate 1/2, 1 to 2 at 1/4, and 2 to 0 at 1/8. With 2 removed, 1
hops to 0 at 1/4. So 1 has the weight (1/2) / (1/4) = 2, and 2 has the weight 2 * (1/4) / (1/8) = 4.
The shares are (1/7, 2/7, 4/7).
"""

import numpy as np

from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.errors import InputError

# About so many rates are updated between two checks of the budget.
_BLOCK = 1 << 18


def long_run_shares(fixation: WideLogs, budget: Budget) -> Array:
    """Return each strategy's share of time, from the fixation chances by resident and mutant.

    The operators of `WideLogs` act on the numbers themselves, and not on their logarithms.
    """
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
    # Above the diagonal, each column has already been divided by its state's rate of outflow.
    weights = WideLogs(np.zeros(count, rates.whole.dtype), np.zeros(count))
    for state in range(1, count):
        weights[state : state + 1] = (weights[:state] * rates[:state, state]).total()
    shares: Array = np.exp((weights / weights.total()).logs)
    return shares


def _as_rates(fixation: WideLogs) -> WideLogs:
    """Move each logarithm's integer part into `whole`. An impossible hop gets a negligible rate."""
    is_possible, count = np.isfinite(fixation.rest), len(fixation.rest)
    _require_one_end(is_possible)
    rest = np.where(is_possible, fixation.rest, 0)
    whole = fixation.whole.astype(object) + rest.astype(np.int64).astype(object)
    # A route has fewer than `count` hops. So this rate is far below that of any route of possible
    # hops, and changes no share, but it avoids dividing by 0.
    whole[~is_possible] = 2 * count * (whole.min() - 1000)
    # Machine integers are faster, and serve if no product of rates can overflow them.
    fits = -4 * count * whole.min() < 1 << 62
    return WideLogs(whole.astype(np.int64) if fits else whole, rest - rest.astype(np.int64))


def _require_one_end(is_possible: Array) -> None:
    """Refuse a chain with more than one closed class, which is a set that it can never leave."""
    if is_possible.all():
        return
    from scipy.sparse.csgraph import connected_components

    # A class is a set of states that can all reach each other. It is open if some hop leaves it.
    count, classes = connected_components(is_possible, connection="strong")
    residents, mutants = np.nonzero(is_possible)
    sources, targets = classes[residents], classes[mutants]
    open_classes = set(sources[sources != targets])
    if count - len(open_classes) > 1:
        raise InputError(
            "some mutants have a fitness of 0, so the long run depends on the start: use a weaker "
            "selection, or a mutation rate above 0"
        )
