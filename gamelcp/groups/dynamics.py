"""How a population that meets in groups moves, approximately."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate, permutations
from math import comb, floor, log

import numpy as np

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.logarithms import WideLogs, log_sum
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.budget import Budget
from gamelcp.dynamics.fixation import Process, log_products, moran_fitness, require_no_negative
from gamelcp.dynamics.mutation_chain import Imitation, by_fitness
from gamelcp.dynamics.replicator import Fitness, Flow, shares_along, unit_payoffs
from gamelcp.errors import InputError
from gamelcp.games.mixes import Mix
from gamelcp.groups.form import GroupForm

# A share of 0 has this logarithm, which any count of 0 cancels.
_ABSENT = -1e9


def unit_fitness(game: GroupForm) -> tuple[Fitness, float]:
    """What each strategy earns on the unit scale, and how much faster the real game runs."""
    (table,), speed = unit_payoffs([game.payoffs])
    counts, ways = np.array(game.others, float), np.array([log(own) for own in game.orderings])

    def fitness(mixes: list[Array]) -> list[Array]:
        (shares,) = mixes
        logs = np.log(shares, out=np.full(shares.shape, _ABSENT), where=shares > 0)
        return [table @ np.exp((counts @ logs).T + ways).T]

    return fitness, speed


def group_shares(
    game: GroupForm, start: Mix, moments: Array, mutation: float, budget: Budget
) -> Array:
    (whole, speed), count = unit_fitness(game), len(game.payoffs)
    alive = list(range(count) if mutation else start.support)
    spread = np.identity(count)[:, alive]
    flow = Flow(
        [len(alive)], lambda mixes: [whole([spread @ mixes[0]])[0][alive]], mutation / speed
    )
    return shares_along(flow, [start], (moments - moments[0]) * speed, budget)


def _require_room(game: GroupForm, process: Process) -> None:
    if process.size < game.size:
        raise InputError(
            f"a population of {process.size:,} cannot fill a group of {game.size:,}: use a larger "
            "size"
        )


def log_fixation(game: GroupForm, process: Process, budget: Budget) -> WideLogs:
    """As for a matrix game. Groups are drawn without replacement."""
    _require_room(game, process)
    count, column = len(game.payoffs), {own: at for at, own in enumerate(game.others)}
    found = WideLogs(
        np.zeros((count, count), object), np.full((count, count), -np.log(process.size))
    )
    for resident, mutant in permutations(range(count), 2):
        cols = [
            column[
                tuple(
                    k * (at == mutant) + (game.size - 1 - k) * (at == resident)
                    for at in range(count)
                )
            ]
            for k in range(game.size)
        ]
        rows, scale = game.payoffs.block([resident, mutant], cols)
        scale *= comb(process.size - 1, game.size - 1)
        earned = np.array(list(_by_other_mutants(rows, process.size, budget)), object)
        # With k mutants, a resident meets from among k of them, and a mutant from among k - 1.
        pair = np.array([earned[1:, 0], earned[:-1, 1]]) * Fraction(1, scale)
        found.whole[resident, mutant], found.rest[resident, mutant] = _log_chance(
            Matrix(pair), process
        )
    return found


def _by_other_mutants(rows: list[list[int]], size: int, budget: Budget) -> Iterator[list[int]]:
    """For each number of mutants among the others, the rows' sums over all possible groups."""
    places = len(rows[0]) - 1
    for mutants in range(size):
        budget.check()
        ways = [comb(mutants, k) * comb(size - 1 - mutants, places - k) for k in range(places + 1)]
        yield [dot(ways, row) for row in rows]


def _log_chance(earned: Matrix, process: Process) -> tuple[int, float]:
    """From what residents and mutants earn at each step: the logarithm as in `WideLogs`."""
    if process.name == "moran":
        residents, mutants = require_no_negative(moran_fitness(earned, process.selection), earned)
        logs = log_products(residents[np.newaxis], mutants[np.newaxis], np.zeros(1))[0]
        return 0, -float(log_sum(np.append(logs, 0)))
    sums = [0, *accumulate(process.selection * (earned.exact[1] - earned.exact[0]))]
    whole = floor(min(sums))
    return whole, -float(log_sum(np.array([-float(min(own - whole, 1000)) for own in sums])))


def imitation(game: GroupForm, process: Process, states: Array) -> Imitation:
    """In floats, so under a very strong selection round-off can break a tie."""
    from scipy.special import expit, gammaln

    _require_room(game, process)
    is_moran, earned = process.name == "moran", np.zeros(states.shape)
    (table,), speed = unit_payoffs([Matrix(game.payoffs.exact.reshape(-1, 1))])
    table = table.reshape(game.payoffs.shape)
    if is_moran:
        table = require_no_negative(moran_fitness(game.payoffs, process.selection), game.payoffs)
    factorials = gammaln(np.arange(process.size + 1) + 1)
    for own in range(len(table)):
        pool = (states - np.identity(len(table), int)[own]).clip(0)
        for others, payoff in zip(game.others, table[own], strict=True):
            left = pool - others
            logs = (factorials[pool] - factorials[left.clip(0)] - factorials[list(others)]).sum(
                axis=1
            )
            earned[:, own] += payoff * np.exp(
                logs - log(comb(process.size - 1, game.size - 1)),
                out=np.zeros(len(pool)),
                where=(left >= 0).all(axis=1),
            )
    if is_moran:
        return by_fitness(states, earned)
    strength = to_float(process.selection) * speed
    return lambda old, new: (
        states[:, new] / (process.size - 1) * expit(strength * (earned[:, new] - earned[:, old]))
    )
