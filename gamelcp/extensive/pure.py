"""This finds a tree's equilibria in pure strategies, from its reduced strategic form.

A pure strategy is a plan: an action for each information set that the player's own moves do not
rule out. A profile of plans is an equilibrium if each earns the most against the others. Many such
profiles differ only off the path, so one is kept for each outcome.

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (1, 1). The strategic form is

                Fight       Share
    In          -1, -1      1, 1
    Out          0, 2       0, 2

Both plans are best replies at (In, Share) and at (Out, Fight). These reach different leaves, so
both are kept. If the incumbent could also Sue for (-2, -2), then (Out, Sue) would be an equilibrium
too. It would be dropped, since it reaches the same leaf as (Out, Fight).

An equilibrium is returned as a behaviour, which has the probabilities of the actions at every
information set: (In, Share) is ((1, 0), (0, 1)). The `budget` is the time limit.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.extensive.behaviour import outcome_of, pure
from gamelcp.extensive.strategic_form import Plan, plans_of, strategic_form
from gamelcp.extensive.tree import Behaviour, Tree
from gamelcp.games.matrix_payoffs import best_cells


def pure_outcomes(tree: Tree, budget: Budget) -> Iterator[Behaviour]:
    """Yield the first pure equilibrium that leads to each outcome."""
    plans = plans_of(tree, budget)
    _, payoffs = strategic_form(tree, budget)
    seen: set[tuple[int, ...]] = set()
    for choice in budget.over(np.argwhere(_is_equilibrium(payoffs, budget))):
        behaviour = _behaviour(tree, [plans[player][plan] for player, plan in enumerate(choice)])
        # Only chance mixes, so the leaves that are reached decide their probabilities too.
        leaves = tuple(outcome_of(tree, behaviour))
        if leaves not in seen:
            seen.add(leaves)
            yield behaviour


def _is_equilibrium(payoffs: Sequence[Array], budget: Budget) -> Array:
    """Flag the profiles in which every plan is a best reply. Each player has an axis."""
    flags = np.ones(payoffs[0].shape, bool)
    for player, tensor in enumerate(payoffs):
        # The table has a row for each of the player's plans, and a column for each profile of the
        # others. `best_cells` flags the greatest entries of each column.
        by_own_plan = np.moveaxis(tensor, player, 0)
        table = Matrix(by_own_plan.reshape(len(by_own_plan), -1))
        # This puts the payoffs over one denominator, in steps that the time limit can stop.
        table.convert(budget.check)
        is_best = best_cells(table, budget).reshape(by_own_plan.shape)
        flags &= np.moveaxis(is_best, 0, player)
    return flags


def _behaviour(tree: Tree, plans: Sequence[Plan]) -> Behaviour:
    """Follow the plans. At a set that its player's plan rules out, take the first action.

    Any action would do there. No deviation by another player can reach that set, and a deviation by
    its own player is a whole new plan, which has been compared already.
    """
    chosen = {infoset: action for plan in plans for infoset, action in plan.items()}
    # Only the sets of chance have `chances`, and they keep them.
    return tuple(
        infoset.chances or pure(chosen.get(number, 0), len(infoset.actions))
        for number, infoset in enumerate(tree.infosets)
    )
