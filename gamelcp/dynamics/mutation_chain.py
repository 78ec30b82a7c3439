"""A finite population with mutation is a Markov chain, whose states are the strategies' counts.

In each step one individual is drawn. With the mutation rate it switches to one of the other
strategies. Otherwise, under the Fermi process it may copy another individual, and under the Moran
process it is replaced by the offspring of an individual drawn in proportion to fitness.

A step changes the first strategy's count by at most one. So the states fall into layers by that
count, and layered_chain.py finds the share of time in each state.

For example, take two individuals, two strategies that earn the same, the Fermi process and a
mutation rate of 1/2. The state (2, 0) moves to (1, 1) only by mutation, with chance 1/2. It comes
back if the second individual is drawn, and mutates or copies: 1/2 * (1/2 + 1/2 * 1/2) = 3/8. So the
states (2, 0), (1, 1) and (0, 2) have the shares of time 0.3, 0.4 and 0.3.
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

# Chains past these two limits are refused, to bound the time and the memory.
MAX_STATES = 200_000
# A layer is the states with one count of the first strategy. Each needs a dense square matrix.
MAX_LAYER = 3_000

# Given strategies i and j, this returns each state's chance that an i who does not mutate turns j.
Imitation = Callable[[int, int], Array]
# Given i and j, this returns how much more j earns in each state, as integers and a denominator.
Gains = Callable[[int, int], tuple[Array, int]]


def chain_distribution(
    states: Array, mutation: float, imitation: Imitation, every_digit: bool, budget: Budget
) -> Array:
    """Return the share of time that the population spends in each state.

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
        # An `old` individual is drawn, and copies `new`, or mutates and picks it from the
        # count - 1 other strategies.
        change = (1 - mutation) * imitation(old, new)[sources] + mutation / (count - 1)
        after = states[sources]
        after[:, [old, new]] += (-1, 1)
        moves.append((states[sources, old] / size * change, sources, _positions(after)))
    chances, sources, targets = map(np.concatenate, zip(*moves, strict=True))
    rates = csr_array((chances, (sources, targets)), (len(states), len(states)))
    # The states are sorted by the first strategy's count, so a layer starts wherever that changes.
    bounds = [0, *np.flatnonzero(np.diff(states[:, 0])) + 1, len(states)]
    # Mutation alone keeps each strategy's share at about this or more.
    least_share = mutation / count / size
    return stationary_distribution(rates, bounds, 0 if every_digit else least_share, budget)


def states_of(size: int, count: int) -> Array:
    """List the ways to share `size` among `count` strategies, from the most of the first down."""
    if count == 1:
        return np.array([[size]])
    total, widest = comb(size + count - 1, size), comb(size + count - 2, size)
    if total > MAX_STATES or widest > MAX_LAYER:
        raise InputError(
            f"{count:,} strategies in a population of {size:,} are past the limit of "
            f"{MAX_STATES:,} states, and of {MAX_LAYER:,} in which one strategy is absent: use "
            "simulate() for an estimate, or a smaller size, or mutation=0"
        )
    # Stand the individuals in a row, with a divider between one strategy and the next.
    dividers = np.array(list(combinations(range(size + count - 1), count - 1)))[::-1]
    return np.diff(dividers, prepend=-1, append=size + count - 1) - 1


def _positions(states: Array) -> Array:
    """Return each state's position in `states_of`, by counting the states that come before it.

    Such a state has more of the first strategy in which the two differ, so it has fewer of the
    `tail` strategies after that one. If the given state has `size` individuals in those, there are
    comb(size + tail - 1, tail) ways to share fewer among them.
    """
    # The columns count the individuals who play the last strategy, the last two, and so on.
    in_tails = states[:, :0:-1].cumsum(axis=1)
    sizes = range(in_tails.max() + 1)
    earlier = []
    for tail, in_tail in enumerate(in_tails.T, 1):
        ways = np.array([comb(size + tail - 1, tail) for size in sizes])
        earlier.append(ways[in_tail])
    return np.asarray(sum(earlier))


def in_pairs(payoffs: Matrix, process: Process, states: Array) -> Imitation:
    """Return the chances of switching strategy in a game that is played in pairs."""
    if process.name == "fermi":
        return _fermi(payoffs, process, states)
    return _moran(payoffs, process, states)


def _fermi(payoffs: Matrix, process: Process, states: Array) -> Imitation:
    cells = payoffs.exact.astype(object)

    def gains(old: int, new: int) -> tuple[Array, int]:
        # There is a gap against each strategy. The last term takes out play against oneself.
        gaps = [*(cells[new] - cells[old]), cells[old, old] - cells[new, new]]
        numerators, scale = over_common_denominator(gaps)
        return states.astype(object) @ numerators[:-1] + numerators[-1], scale * (process.size - 1)

    return by_gains(states, process, gains)


def by_gains(states: Array, process: Process, gains: Gains) -> Imitation:
    """Return the Fermi process's chances of switching strategy.

    An individual meets another, and copies them with chance 1 / (1 + exp(-selection * gain)).
    Exact gains keep ties, however strong the selection.
    """
    from scipy.special import expit

    def imitation(old: int, new: int) -> Array:
        numerators, denominator = gains(old, new)
        factor = process.selection / denominator
        # Past 1000 the chance is exactly 0 or 1 in floats, so the clip only prevents overflow.
        limit = 1000 * factor.denominator
        pulls = (numerators * factor.numerator).clip(-limit, limit) / factor.denominator
        chances: Array = states[:, new] / (process.size - 1) * expit(pulls.astype(float))
        return chances

    return imitation


def _moran(payoffs: Matrix, process: Process, states: Array) -> Imitation:
    table = require_no_negative(moran_fitness(payoffs, process.selection, Budget()), payoffs)
    # By state and strategy, these are the counts that one individual meets: all but itself.
    others = states[:, np.newaxis] - np.identity(len(table))
    # This is N - 1 times the mean fitness, and only the ratios of fitness matter.
    return by_fitness(states, (others * table).sum(axis=2))


def by_fitness(states: Array, fitness: Array) -> Imitation:
    """Return the Moran process's chances of switching, from the fitness by state and strategy."""
    births = states * fitness
    # Where no one has any fitness, none is favoured.
    births = np.where(births.any(axis=1, keepdims=True), births, states)
    return lambda _, new: births[:, new] / births.sum(axis=1)
