"""A finite population that meets in groups, which are drawn without replacement.

C. S. Gokhale and A. Traulsen, "Evolutionary games in the multiverse", PNAS 107, 2010. What one
individual earns is the mean over all the groups that the others could make up with it. Those means
are summed exactly, so that ties survive however strong the selection. The rest is as in pairs.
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


def _require_room(game: GroupForm, process: Process) -> None:
    game.require_exact_size()
    if process.size < game.size:
        raise InputError(
            f"a population of {process.size:,} cannot fill a group of {game.size:,}: use a larger "
            "size"
        )


def log_fixation(game: GroupForm, process: Process, budget: Budget) -> WideLogs:
    """By resident and mutant, as for a matrix game."""
    _require_room(game, process)
    count = len(game.payoffs)
    found = WideLogs(
        np.zeros((count, count), object), np.full((count, count), -np.log(process.size))
    )
    for resident, mutant in budget.over(permutations(range(count), 2)):
        columns = game.columns_among(0, [[resident, mutant]])
        columns.sort(key=game.counts[:, mutant].__getitem__)
        payoffs = game.payoffs.take([resident, mutant], columns)
        payoffs.convert(budget.check)
        blocks = _takeover(payoffs, process.size, budget)
        chance = (
            _moran(blocks, payoffs, process) if process.name == "moran" else _fermi(blocks, process)
        )
        found.whole[resident, mutant], found.rest[resident, mutant] = chance
    return found


def _takeover(payoffs: Matrix, size: int, budget: Budget) -> Iterator[Matrix]:
    """What a resident and a mutant earn with 1, 2, ... mutants, as two rows, in blocks of steps."""
    (residents, mutants), places = payoffs.lists, payoffs.shape[1] - 1
    scale = payoffs.scaled[1] * comb(size - 1, places)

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
    """The number of ways to fill the places with 0, 1, ... mutants."""
    return list(map(mul, _binomials(mutants, places + 1), _binomials(residents, places + 1)[::-1]))


def _fermi(blocks: Iterator[Matrix], process: Process) -> tuple[int, float]:
    """The logarithm of 1 / (sum of exp(-S)), where S adds up selection times the mutants' lead.

    It comes as a whole number and a rest, as in `WideLogs`.
    """
    total, height = WideLogs(np.zeros(1, object), np.zeros(1)), Fraction(0)
    for earned in blocks:
        leads = process.selection * (earned.exact[1] - earned.exact[0])
        heights = [height + rise for rise in accumulate(leads)]
        lowest, height = floor(min(heights)), heights[-1]
        above = np.array([float(min(value - lowest, 1000)) for value in heights])
        total += WideLogs(np.array([-lowest], object), log_sum(-above).reshape(1))
    return -total.whole[0], -total.rest[0]


def _moran(blocks: Iterator[Matrix], payoffs: Matrix, process: Process) -> tuple[int, float]:
    total, product = np.zeros(()), np.zeros(1)
    for earned in blocks:
        residents, mutants = require_no_negative(
            moran_fitness(earned, process.selection, Budget()), payoffs
        )
        logs = log_products(residents[np.newaxis], mutants[np.newaxis], product)
        total, product = np.logaddexp(total, log_sum(logs[0])), logs[:, -1]
    return 0, -float(total)


def imitation(game: GroupForm, process: Process, budget: Budget, states: Array) -> Imitation:
    _require_room(game, process)
    game.payoffs.convert(budget.check)
    totals = _totals_over_groups(game, states, budget)
    scale = game.payoffs.scaled[1] * comb(process.size - 1, game.size - 1)
    if process.name == "fermi":
        return by_gains(states, process, lambda old, new: (totals[:, new] - totals[:, old], scale))
    require_no_negative(moran_fitness(game.payoffs, process.selection, budget), game.payoffs)
    top, bottom = process.selection.as_integer_ratio()
    fitness = (bottom - top) * scale + top * totals
    largest = np.maximum(fitness.max(axis=1, keepdims=True), 1)
    return by_fitness(states, (fitness / largest).astype(float))


def _totals_over_groups(game: GroupForm, states: Array, budget: Budget) -> Array:
    """By state and strategy, the payoffs' numerators summed over every group that it could be in.

    A strategy that is absent from a state gets 0.
    """
    count, numerators = states.shape[1], game.payoffs.scaled[0].astype(object)
    # An individual draws its group from a pool: its state, without itself. Each pool serves a state
    # for each strategy. In the order of `states`, those that have that strategy follow the pools.
    pools = states[states[:, 0] > 0] - np.identity(count, int)[0]
    by_pool, step = np.empty((len(pools), count), object), 1 + _PRODUCTS // numerators.size
    for start in budget.over(range(0, len(pools), step)):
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
    """The number of ways to choose 0, 1, ... of n."""
    return list(accumulate(range(1, length), lambda ways, k: ways * (n - k + 1) // k, initial=1))
