"""A finite population with mutation, as a Markov chain on the counts of its strategies.

In each step one individual is drawn. With the mutation rate it switches to one of the other
strategies. Otherwise, under the Fermi process it may copy another individual, and under the Moran
process it is replaced by the offspring of an individual drawn in proportion to fitness.
"""

from collections.abc import Callable
from itertools import combinations, permutations
from math import comb

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, over_common_denominator
from gamelcp.budget import Budget
from gamelcp.dynamics.fixation import Process, moran_fitness, require_no_negative
from gamelcp.dynamics.layered_chain import stationary_distribution
from gamelcp.errors import InputError

MAX_STATES = 200_000
# A layer is the states with one count of the first strategy. Each needs a dense square matrix.
MAX_LAYER = 3_000

# From two strategies i and j, each state's chance that an i who does not mutate becomes a j.
Imitation = Callable[[int, int], Array]
# From i and j, how much more j earns in each state, as whole numbers and their denominator.
Gains = Callable[[int, int], tuple[Array, int]]


def chain_distribution(
    states: Array, mutation: float, imitation: Imitation, every_digit: bool, budget: Budget
) -> Array:
    """The share of time that the population spends in each state.

    Without `every_digit`, states that are too rare to affect any strategy's share may be far off.
    """
    from scipy.sparse import csr_array

    size, count = int(states[0].sum()), states.shape[1]
    if count == 1:
        return np.ones(1)
    moves = []
    for old, new in permutations(range(count), 2):
        budget.check()
        sources = np.flatnonzero(states[:, old])
        change = (1 - mutation) * imitation(old, new)[sources] + mutation / (count - 1)
        after = states[sources]
        after[:, [old, new]] += (-1, 1)
        moves.append((states[sources, old] / size * change, sources, _positions(after)))
    chances, sources, targets = map(np.concatenate, zip(*moves, strict=True))
    rates = csr_array((chances, (sources, targets)), (len(states), len(states)))
    bounds = [0, *np.flatnonzero(np.diff(states[:, 0])) + 1, len(states)]
    # Mutation alone keeps each strategy's share at about this or more.
    least_share = mutation / count / size
    return stationary_distribution(rates, bounds, 0 if every_digit else least_share, budget)


def states_of(size: int, count: int) -> Array:
    """Every way to share the population out, from the most of the first strategy down."""
    if count == 1:
        return np.array([[size]])
    total, widest = comb(size + count - 1, size), comb(size + count - 2, size)
    if total > MAX_STATES or widest > MAX_LAYER:
        raise InputError(
            f"{count:,} strategies in a population of {size:,} are past the limit of "
            f"{MAX_STATES:,} states, and of {MAX_LAYER:,} in which one strategy is absent: use a "
            "smaller size, fewer strategies, or mutation=0"
        )
    dividers = np.array(list(combinations(range(size + count - 1), count - 1)))[::-1]
    return np.diff(dividers, prepend=-1, append=size + count - 1) - 1


def _positions(states: Array) -> Array:
    """In the order of `states_of`, by counting those that have more of an earlier strategy."""
    later = states[:, :0:-1].cumsum(axis=1)
    sizes = range(later.max() + 1)
    earlier = [
        np.array([comb(size + at, at + 1) for size in sizes])[own] for at, own in enumerate(later.T)
    ]
    return np.asarray(sum(earlier))


def in_pairs(payoffs: Matrix, process: Process, states: Array) -> Imitation:
    return (_fermi if process.name == "fermi" else _moran)(payoffs, process, states)


def _fermi(payoffs: Matrix, process: Process, states: Array) -> Imitation:
    cells = payoffs.exact.astype(object)

    def gains(old: int, new: int) -> tuple[Array, int]:
        gaps = [*(cells[new] - cells[old]), cells[old, old] - cells[new, new]]
        numerators, scale = over_common_denominator(gaps)
        return states.astype(object) @ numerators[:-1] + numerators[-1], scale * (process.size - 1)

    return by_gains(states, process, gains)


def by_gains(states: Array, process: Process, gains: Gains) -> Imitation:
    """The Fermi process. Exact gains keep ties, however strong the selection."""
    from scipy.special import expit

    def imitation(old: int, new: int) -> Array:
        numerators, denominator = gains(old, new)
        factor = process.selection / denominator
        limit = 1000 * factor.denominator
        pulls = (numerators * factor.numerator).clip(-limit, limit) / factor.denominator
        chances: Array = states[:, new] / (process.size - 1) * expit(pulls.astype(float))
        return chances

    return imitation


def _moran(payoffs: Matrix, process: Process, states: Array) -> Imitation:
    table = require_no_negative(moran_fitness(payoffs, process.selection, Budget()), payoffs)
    others = states[:, np.newaxis] - np.identity(len(table))
    return by_fitness(states, (others * table).sum(axis=2))


def by_fitness(states: Array, fitness: Array) -> Imitation:
    births = states * fitness
    # Where no one has any fitness, none is favoured.
    births = np.where(births.any(axis=1, keepdims=True), births, states)
    return lambda _, new: births[:, new] / births.sum(axis=1)
