"""The replicator equation of a population that meets in groups, approximately."""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import (
    Flow,
    in_unit_time,
    shares_along,
    unit_moments,
    unit_payoffs,
    without_penalties,
)
from gamelcp.games.mixes import Mix
from gamelcp.groups.form import GroupForm

# A share of 0 has this logarithm, which any count of 0 cancels.
_ABSENT = -1e9


def group_flow(game: GroupForm, mutation: float, budget: Budget) -> Flow:
    """Each make-up of the rest of a group has its multinomial probability."""
    from scipy.special import gammaln

    (losses,), speed = unit_payoffs([game.payoffs], budget)
    unit = without_penalties([losses], game.columns_among)
    table, speed, counts = losses / unit, speed * unit, game.counts.astype(float)
    log_orderings = gammaln(game.size) - gammaln(counts + 1).sum(axis=1)

    def fitness(mixes: list[Array]) -> list[Array]:
        (shares,) = mixes
        logs = np.log(shares, out=np.full(shares.shape, _ABSENT), where=shares > 0)
        return [table @ np.exp((counts @ logs).T + log_orderings).T]

    return Flow([len(table)], fitness, in_unit_time(mutation, speed), speed, len(counts))


def group_shares(
    game: GroupForm, start: Mix, moments: Array, mutation: float, budget: Budget
) -> Array:
    whole, count = group_flow(game, mutation, budget), len(game.payoffs)
    alive = list(range(count) if mutation else start.support)
    spread = np.identity(count)[:, alive]

    def fitness(mixes: list[Array]) -> list[Array]:
        return [whole.fitness([spread @ mixes[0]])[0][alive]]

    flow = Flow([len(alive)], fitness, whole.mutation)
    return shares_along(flow, [start], unit_moments(moments, whole.speed), budget)
