"""The stationary distribution of a Markov chain that moves by at most one layer at a time.

D. P. Gaver, P. A. Jacobs and G. Latouche, "Finite birth-and-death models in randomly changing
environments", Advances in Applied Probability 16, 1984. Layers are removed from the top down. As in
`rare_mutations`, nothing is subtracted, so a chain that seldom changes basin is solved as well as
any.

Floats suffice unless it changes basin less than once in about 10^200 steps, or shares below about
10^-200 are wanted. Then logarithms take over.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.logarithms import log_product, log_sum
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

# In floats this is added to every rate within a layer, so that underflow can hide no basin.
_FLOOR = 1e-250
# The floor adds to a state's share at most itself times the stay in the deepest basin. That must
# be below the share by this factor, which covers the number of states, and nine digits.
_CLEARANCE = 1e40


class _Arithmetic(NamedTuple):
    """Nonnegative matrices, as themselves or as their logarithms."""

    of: Callable[[Array], Array]
    log: Callable[[Array], Array]
    add: Callable[[Array, Array], Array]
    dot: Callable[[Array, Array], Array]
    over: Callable[[Any, Any], Array]
    total: Callable[[Array], Array]
    one: float
    floor: float


_FLOATS = _Arithmetic(
    np.asarray, np.log, np.add, np.dot, np.divide, lambda a: a.sum(axis=1), 1, _FLOOR
)
_LOGS = _Arithmetic(np.log, np.asarray, np.logaddexp, log_product, np.subtract, log_sum, 0, -np.inf)


def stationary_distribution(rates: Any, bounds: list[int], least: float, budget: Budget) -> Array:
    """`rates` is sparse, and layer k is the states from bounds[k] up to bounds[k + 1].

    The first layer is one state, and every state can reach it. A share below `least` may be off by
    up to a billionth of that.
    """
    layers = [slice(*ends) for ends in pairwise(bounds)]
    with np.errstate(all="ignore"):
        logs = _log_weights(rates, layers, _FLOATS, budget)
        least_log = max(np.log(least), logs.min() - logs.max())
        deepest_allowed = least_log - np.log(_FLOOR * _CLEARANCE)
        if not np.isfinite(logs).all() or _deepest_basin(rates, logs) > deepest_allowed:
            logs = _log_weights(rates, layers, _LOGS, budget)
    shares: Array = np.exp(logs - log_sum(logs))
    return shares


def _log_weights(rates: Any, layers: list[slice], use: _Arithmetic, budget: Budget) -> Array:
    def block(rows: slice, cols: slice) -> Array:
        return use.of(rates[rows, cols].toarray())

    # For each state, the time that it leads to in each state of the layer above.
    times_above: list[Array] = []
    detours: Any = use.floor
    for below, layer in reversed(list(pairwise(layers))):
        down, within = block(layer, below), use.add(block(layer, layer), detours)
        times = use.dot(block(below, layer), _sojourns(within, use.total(down), use, budget))
        times_above.append(times)
        detours = use.add(use.dot(times, down), np.array(use.floor))
        budget.done = 1 - (layer.start / layers[-1].stop) ** 2
    weights, scale, logs = np.array([[use.one]]), 0.0, [np.zeros(1)]
    for times in reversed(times_above):
        weights = use.dot(weights, times)
        logs.append(use.log(weights[0]) + scale)
        weights, scale = use.over(weights, weights.max()), logs[-1].max()
    return np.concatenate(logs)


def _sojourns(rates: Array, exits: Array, use: _Arithmetic, budget: Budget) -> Array:
    """From each state, the mean time in each before the chain leaves them all.

    The diagonal of `rates` is ignored. It removes the first half of the states, then the second.
    """
    if len(exits) == 1:
        return use.over(use.one, exits)[np.newaxis]
    budget.check()
    half, add, dot = len(exits) // 2, use.add, use.dot
    out, back = rates[:half, half:], rates[half:, :half]
    times = np.empty(rates.shape)
    first = _sojourns(rates[:half, :half], add(exits[:half], use.total(out)), use, budget)
    visits = dot(back, first)
    escapes = add(exits[half:], dot(visits, exits[:half, np.newaxis])[:, 0])
    second = _sojourns(add(rates[half:, half:], dot(visits, out)), escapes, use, budget)
    times[:half, half:] = onward = dot(dot(first, out), second)
    times[:half, :half] = add(first, dot(onward, visits))
    times[half:, :half], times[half:, half:] = dot(second, visits), second
    return times


def _deepest_basin(rates: Any, logs: Array) -> float:
    """The most by which a state's weight exceeds the narrowest flow on its best way to the mode."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

    edges, top = rates.tocoo(), logs.max() + 1
    narrowness = top - (logs[edges.row] + np.log(edges.data))
    ends = edges.row.astype(np.int32), edges.col.astype(np.int32)  # Older SciPy needs 32 bits.
    ways = minimum_spanning_tree(coo_array((narrowness, ends), rates.shape))
    ways = ways.maximum(ways.T)
    order, parents = breadth_first_order(ways, logs.argmax())
    steps, narrowest = np.ravel(ways[order[1:], parents[order[1:]]]), np.zeros(len(logs))
    for state, step in zip(order[1:].tolist(), steps.tolist(), strict=True):
        narrowest[state] = max(narrowest[parents[state]], step)
    return float((logs - top + narrowest).max())
