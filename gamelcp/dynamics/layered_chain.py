"""This finds the stationary distribution of a Markov chain that moves by at most one layer a step.

D. P. Gaver, P. A. Jacobs and G. Latouche, "Finite birth-and-death models in randomly changing
environments", Advances in Applied Probability 16, 1984.

Layers are removed from the top down. A trip above a layer must come back to that layer, so it can
be replaced by a direct move within it, which we call a detour. That only cuts the time spent above
out of the chain's history, so it changes no ratio between the shares of the states that remain. At
the bottom one state is left, and gets the weight 1. On the way back up, a state's weight is the
flow into its layer from below, times the stay that follows in it.

    `within`, `down`        the rates within a layer, detours included, and to the layer below
    `_sojourns`             the mean time in each state of a layer before the chain goes down
    `times`                 the rates up into a layer, times its sojourns

For example, let state 0 be the first layer, and states 1 and 2 the second. The rates from 0 to 1,
from 1 to 0 and from 1 to 2 are all 1, and that from 2 to 0 is 2. From state 1 the chain spends a
mean time of 1/2 there and 1/4 in state 2 before it goes down. So the weights are (1, 1/2, 1/4), and
the distribution is (4/7, 2/7, 1/7).

As in `rare_mutations`, nothing is subtracted, so a chain that seldom changes basin is solved as
well as any. A basin is a set of states that the chain is slow to leave. Floats suffice unless it
changes basin less than once in about 10^200 steps, or shares below about 10^-200 are wanted. Then
logarithms take over.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.logarithms import log_product, log_sum
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# In floats this is added to every rate within a layer, so that underflow can hide no basin.
_FLOOR = 1e-250
# The floor can add to a state's share at most the floor times the longest stay in a basin. Floats
# are trusted only if that is this many times smaller than the least share that is wanted. The
# factor allows for the number of states, and for nine correct digits.
_CLEARANCE = 1e40


class _Arithmetic(NamedTuple):
    """These operations act on nonnegative matrices, kept as themselves or as their logarithms."""

    from_floats: Callable[[Array], Array]
    log: Callable[[Array], Array]
    add: Callable[[Array, Array], Array]
    dot: Callable[[Array, Array], Array]
    divide: Callable[[Array | float, Array | float], Array]
    row_sums: Callable[[Array], Array]
    one: float
    floor: float


_FLOATS = _Arithmetic(
    from_floats=np.asarray,
    log=np.log,
    add=np.add,
    dot=np.dot,
    divide=np.divide,
    row_sums=lambda matrix: matrix.sum(axis=1),
    one=1,
    floor=_FLOOR,
)
_LOGS = _Arithmetic(
    from_floats=np.log,
    log=np.asarray,
    add=np.logaddexp,
    dot=log_product,
    divide=np.subtract,
    row_sums=log_sum,
    one=0,
    floor=-np.inf,
)


def stationary_distribution(
    rates: "csr_array", bounds: list[int], least: float, budget: Budget
) -> Array:
    """Return each state's share of time. Layer k is the states from bounds[k] up to bounds[k + 1].

    The first layer is one state, and every state can reach it. A share below `least` may be off by
    up to a billionth of that.
    """
    layers = [slice(*ends) for ends in pairwise(bounds)]
    with np.errstate(all="ignore"):
        logs = _log_weights(rates, layers, _FLOATS, budget)
        # Floats are tried first, since they are faster. This is the logarithm of the smallest share
        # that must be right. If they overflowed, or the floor could have moved that share, start
        # again in logarithms.
        least_log = max(np.log(least), logs.min() - logs.max())
        deepest_allowed = least_log - np.log(_FLOOR * _CLEARANCE)
        if not np.isfinite(logs).all() or _deepest_basin(rates, logs) > deepest_allowed:
            logs = _log_weights(rates, layers, _LOGS, budget)
    shares: Array = np.exp(logs - log_sum(logs))
    return shares


def _log_weights(
    rates: "csr_array", layers: list[slice], arithmetic: _Arithmetic, budget: Budget
) -> Array:
    """Return the logarithm of each state's share of time, over that of the first state."""
    add, dot = arithmetic.add, arithmetic.dot

    def block(rows: slice, cols: slice) -> Array:
        return arithmetic.from_floats(rates[rows, cols].toarray())

    # Each matrix gives the time in each state of a layer, per unit of time in each state below.
    times_above: list[Array] = []
    detours: Any = arithmetic.floor
    for below, layer in reversed(list(pairwise(layers))):
        down, within = block(layer, below), add(block(layer, layer), detours)
        exits = arithmetic.row_sums(down)
        times = dot(block(below, layer), _sojourns(within, exits, arithmetic, budget))
        times_above.append(times)
        detours = add(dot(times, down), np.array(arithmetic.floor))
        # This is a rough figure for the progress bar.
        budget.done = 1 - (layer.start / layers[-1].stop) ** 2
    # Each layer's weights are scaled to at most 1, and `scale` is the logarithm of their unit.
    weights, scale = np.array([[arithmetic.one]]), 0.0
    logs = [np.zeros(1)]
    for times in reversed(times_above):
        weights = dot(weights, times)
        logs.append(arithmetic.log(weights[0]) + scale)
        weights, scale = arithmetic.divide(weights, weights.max()), logs[-1].max()
    return np.concatenate(logs)


def _sojourns(rates: Array, exits: Array, arithmetic: _Arithmetic, budget: Budget) -> Array:
    """Return the mean time in each state (column) from each start (row), until all are left.

    `exits` has the rates of leaving them all, and the diagonal of `rates` is ignored. This is the
    inverse of a matrix by blocks: it removes the first half of the states, and then the second.
    """
    if len(exits) == 1:
        return arithmetic.divide(arithmetic.one, exits)[np.newaxis]
    budget.check()
    half, add, dot = len(exits) // 2, arithmetic.add, arithmetic.dot
    out, back = rates[:half, half:], rates[half:, :half]
    times = np.empty(rates.shape)
    # For the first half alone, a move to the second half is one more way to leave.
    first_exits = add(exits[:half], arithmetic.row_sums(out))
    first = _sojourns(rates[:half, :half], first_exits, arithmetic, budget)
    # For the second half, a visit to the first ends either in an exit or in a return.
    visits = dot(back, first)
    escapes = add(exits[half:], dot(visits, exits[:half, np.newaxis])[:, 0])
    second = _sojourns(add(rates[half:, half:], dot(visits, out)), escapes, arithmetic, budget)
    onward = dot(dot(first, out), second)
    times[:half, :half] = add(first, dot(onward, visits))
    times[:half, half:] = onward
    times[half:, :half] = dot(second, visits)
    times[half:, half:] = second
    return times


def _deepest_basin(rates: "csr_array", logs: Array) -> float:
    """Estimate the logarithm of the longest stay in a basin, from the states' log weights.

    The flow along a move is its rate times the weight of the state that it leaves. A state's best
    way to the heaviest state is the one whose narrowest flow is widest, and a spanning tree holds
    all such ways. The stay is the state's weight over that narrowest flow.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

    edges, top = rates.tocoo(), logs.max() + 1
    # SciPy finds the tree of least cost, and needs positive costs. So the cost of a move is how far
    # the logarithm of its flow lies below `top`.
    narrowness = top - (logs[edges.row] + np.log(edges.data))
    ends = edges.row.astype(np.int32), edges.col.astype(np.int32)  # Older SciPy needs 32 bits.
    ways = minimum_spanning_tree(coo_array((narrowness, ends), rates.shape))
    ways = ways.maximum(ways.T)
    # Walk outwards from the heaviest state, keeping for each state the highest cost on its way.
    order, parents = breadth_first_order(ways, logs.argmax())
    steps, narrowest = np.ravel(ways[order[1:], parents[order[1:]]]), np.zeros(len(logs))
    for state, step in zip(order[1:].tolist(), steps.tolist(), strict=True):
        narrowest[state] = max(narrowest[parents[state]], step)
    return float((logs - top + narrowest).max())
