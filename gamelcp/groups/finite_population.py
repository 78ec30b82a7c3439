"""Selection in a finite population that meets in groups, which are drawn without replacement.

C. S. Gokhale and A. Traulsen, "Evolutionary games in the multiverse", PNAS 107, 2010. What one
individual earns is the mean over all the groups that the others could make up with it. Those means
are summed exactly, so that ties survive however strong the selection. The rest is as for games in
pairs, in dynamics/fixation.py and dynamics/mutation_chain.py.

A mutant strategy spreads or dies out among residents, one individual at a time. Under the Fermi
process individuals imitate those who earn more, and under the Moran process they reproduce in
proportion to fitness. Let r(k) be the chance that k mutants lose one, over the chance that they
gain one. A lone mutant then takes over with the chance 1 / (1 + r(1) + r(1) r(2) + ...), which has
N terms. To see why, let p(k) be the chance of a takeover from k mutants. Its expected change in a
step is 0, so p(k + 1) - p(k) is r(k) times p(k) - p(k - 1). These N differences start at p(1), and
sum to 1. With w for the strength of selection, r(k) is

    exp(-w (mutant's payoff - resident's payoff))                   under Fermi
    (1 - w + w resident's payoff) / (1 - w + w mutant's payoff)     under Moran

That chance can be too small for floats. So it is returned as `WideLogs`, which splits a logarithm
into an exact integer `whole` and a float `rest`.

    the symbols                                 here
    N, the size of the population               `process.size`
    d, the size of a group                      `game.size`
    d - 1, the rest of an individual's group    `places`

For example, two mutants live among three residents, and groups have 3 members. A resident fills
the two other places from 2 mutants and 2 residents. Of the 6 ways to do so, 1, 4 and 1 have no
mutant, one and two. So its mean payoff has the weights 1/6, 4/6 and 1/6. A mutant draws from 1
mutant and 3 residents, so its weights are 3/6, 3/6 and 0.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, islice, permutations
from math import comb, floor
from operator import mul

import numpy as np

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.logarithms import WideLogs, log_sum
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.fixation import Process, log_products, moran_fitness, require_no_negative
from gamelcp.dynamics.mutation_chain import Imitation, by_fitness, by_gains
from gamelcp.errors import InputError
from gamelcp.groups.form import GroupForm

# So many steps of a takeover are summed at a time.
_STEPS = 4096
# About so many products of long integers are worked out between two checks of the budget.
_PRODUCTS = 100_000


def require_room(game: GroupForm, process: Process) -> None:
    """Refuse groups that are too large for exact sums, or for the population to fill."""
    game.require_exact_size()
    if process.size < game.size:
        raise InputError(
            f"a population of {process.size:,} cannot fill a group of {game.size:,}: use a larger "
            "size"
        )


def log_fixation(game: GroupForm, process: Process, budget: Budget) -> WideLogs:
    """Return the logarithm of the chance that one mutant takes over, by resident and mutant."""
    require_room(game, process)
    count = len(game.payoffs)
    # The diagonal keeps this first value, since a neutral mutant has a chance of 1 / N.
    logs = WideLogs(
        np.zeros((count, count), object), np.full((count, count), -np.log(process.size))
    )
    for resident, mutant in budget.over(permutations(range(count), 2)):
        # Column j of `payoffs` is for j mutants among the rest of the group.
        columns = game.columns_among(0, [[resident, mutant]])
        columns.sort(key=game.counts[:, mutant].__getitem__)
        payoffs = game.payoffs.take([resident, mutant], columns)
        payoffs.convert(budget.check)
        blocks = _takeover(payoffs, process.size, budget)
        if process.name == "moran":
            whole, rest = _moran(blocks, payoffs, process)
        else:
            whole, rest = _fermi(blocks, process)
        logs.whole[resident, mutant], logs.rest[resident, mutant] = whole, rest
    return logs


def _takeover(payoffs: Matrix, size: int, budget: Budget) -> Iterator[Matrix]:
    """Yield what a resident and a mutant earn when there are 1, 2, ..., N - 1 mutants.

    The steps come in blocks. Each has a row for the resident and a row for the mutant.
    """
    # `lists` has the payoffs' numerators. `scale` is their denominator times the number of groups.
    (residents, mutants), places = payoffs.lists, payoffs.shape[1] - 1
    _, denominator = payoffs.scaled
    scale = denominator * comb(size - 1, places)

    def steps() -> Iterator[tuple[Fraction, Fraction]]:
        # With k mutants, a resident can meet all k of them, and a mutant only k - 1.
        before = _groups_by_mutants(0, size - 1, places)
        for count in budget.over(range(1, size)):
            groups = _groups_by_mutants(count, size - 1 - count, places)
            yield Fraction(dot(groups, residents), scale), Fraction(dot(before, mutants), scale)
            before = groups

    pairs = steps()
    while block := list(islice(pairs, _STEPS)):
        yield Matrix.of(block).T


def _groups_by_mutants(mutants: int, residents: int, places: int) -> list[int]:
    """Count the ways to fill the places so that 0, 1, ... of them go to mutants."""
    mutant_ways = _binomials(mutants, places + 1)
    resident_ways = _binomials(residents, places + 1)
    return list(map(mul, mutant_ways, reversed(resident_ways)))


def _fermi(blocks: Iterator[Matrix], process: Process) -> tuple[int, float]:
    """Return the logarithm of the Fermi chance of fixation, 1 / (1 + sum of exp(-S)).

    Each height S adds up selection times the mutants' lead, over the steps so far. The logarithm
    comes as a whole number and a rest, as in `WideLogs`.
    """
    # The sum starts at 1, whose logarithm is 0.
    total, height = WideLogs(np.zeros(1, object), np.zeros(1)), Fraction(0)
    for earned in blocks:
        residents, mutants = earned.exact
        leads = process.selection * (mutants - residents)
        heights = [height + rise for rise in accumulate(leads)]
        # Floats see only how far each height is above the lowest, so no digits cancel.
        lowest, height = floor(min(heights)), heights[-1]
        # exp(-1000) is 0 in floats, so the cap only keeps the conversion from overflowing.
        above = np.array([float(min(value - lowest, 1000)) for value in heights])
        total += WideLogs(np.array([-lowest], object), log_sum(-above).reshape(1))
    return -total.whole[0], -total.rest[0]


def _moran(blocks: Iterator[Matrix], payoffs: Matrix, process: Process) -> tuple[int, float]:
    """Return the logarithm of the Moran chance of fixation, 1 / (1 + sum of products).

    Each product multiplies the residents' fitness over the mutants', over the steps so far. The
    logarithm comes as in `_fermi`, with 0 for the whole number.
    """
    log_total, log_product = np.zeros(()), np.zeros(1)
    for earned in blocks:
        residents, mutants = require_no_negative(
            moran_fitness(earned, process.selection, Budget()), payoffs
        )
        logs = log_products(residents[np.newaxis], mutants[np.newaxis], log_product)
        log_total, log_product = np.logaddexp(log_total, log_sum(logs[0])), logs[:, -1]
    return 0, -float(log_total)


def imitation(game: GroupForm, process: Process, budget: Budget, states: Array) -> Imitation:
    """Return the rule that gives, in each state, the chance that one strategy gives way to another.

    A state is a row of `states`, which counts the individuals who play each strategy.
    """
    require_room(game, process)
    game.payoffs.convert(budget.check)
    totals = _totals_over_groups(game, states, budget)
    # A mean payoff is its total over this scale.
    _, denominator = game.payoffs.scaled
    scale = denominator * comb(process.size - 1, game.size - 1)
    if process.name == "fermi":
        return by_gains(states, process, lambda old, new: (totals[:, new] - totals[:, old], scale))
    require_no_negative(moran_fitness(game.payoffs, process.selection, budget), game.payoffs)
    # This is a whole multiple of the fitness, 1 - selection + selection * mean payoff.
    top, bottom = process.selection.as_integer_ratio()
    fitness = (bottom - top) * scale + top * totals
    largest = np.maximum(fitness.max(axis=1, keepdims=True), 1)
    return by_fitness(states, (fitness / largest).astype(float))


def _totals_over_groups(game: GroupForm, states: Array, budget: Budget) -> Array:
    """Sum the payoffs' numerators over every group that one could be in, by state and strategy.

    A strategy that is absent from a state gets 0.
    """
    numerators, _ = game.payoffs.scaled
    count, numerators = states.shape[1], numerators.astype(object)
    # An individual draws its group from a pool, which is its state without itself. Adding one
    # player of any strategy to every pool gives the states that have that strategy, in the order of
    # `states`. So the pools are listed once, from the first strategy, and serve for all.
    pools = states[states[:, 0] > 0] - np.identity(count, int)[0]
    by_pool, step = np.empty((len(pools), count), object), 1 + _PRODUCTS // numerators.size
    for start in budget.over(range(0, len(pools), step)):
        # For each pool and make-up, multiply the ways to choose that many players of each strategy.
        groups = np.ones(1, object)
        for strategy, sizes in enumerate(pools[start : start + step].T.tolist()):
            ways = np.array([_binomials(size, game.size) for size in sizes], object)
            groups = groups * ways[:, game.counts[:, strategy]]
        by_pool[start : start + step] = groups @ numerators.T
    totals = np.zeros(states.shape, object)
    for strategy in range(count):
        totals[states[:, strategy] > 0, strategy] = by_pool[:, strategy]
    return totals


def _binomials(n: int, length: int) -> list[int]:
    """Return the number of ways to choose 0, 1, ..., length - 1 of n things."""
    ways = [1]
    for chosen in range(1, length):
        ways.append(ways[-1] * (n - chosen + 1) // chosen)
    return ways
