"""Build the strategic form of a tree.

Here a plan is a pure strategy. In the reduced form it leaves out the information sets that its own
moves rule out. A player who can Stop, or Go and then turn Left or Right, has three: Stop/*, Go/Left
and Go/Right. The full form has four, with Stop/Left and Stop/Right in place of the first.

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (1, 1). Each leaf adds its payoff, times the probability that chance
gives it, to every cell whose plans allow it. The leaf Out is allowed by both of the incumbent's
plans, so it fills a whole row:

                Fight       Share
    In          -1, -1      1, 1
    Out          0, 2       0, 2

Nodes are numbered in preorder, so the subtree of a node runs from it up to `tree.ends[node]`.
`tree.at[node]` is its information set, or LEAF. `lapse(tree)` is None if the tree has perfect
recall. The `budget` is the time limit, which `budget.check` and `paced` test in long loops.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import cache
from itertools import islice, product
from math import prod
from typing import Any

import numpy as np

from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Array, Placeholder, over_common_denominator
from gamelcp.budget import Budget, paced
from gamelcp.errors import InputError
from gamelcp.extensive.behaviour import ONE, outcome_of
from gamelcp.extensive.recall import lapse, last_moves
from gamelcp.extensive.tree import LEAF, Move, Tree
from gamelcp.labelled.labels import Labels, distinct_texts
from gamelcp.labelled.sizes import MAX_CELLS, MAX_PAYOFFS, MAX_PLAYERS, MAX_STRATEGIES

# A plan has an action for each information set that it can reach.
Plan = dict[int, int]

# So many payoffs become fractions between two checks of the budget.
_BLOCK = 50_000


class TooManyPlans(InputError):
    """The strategic form is past the limits on size."""


def plans_of(tree: Tree, budget: Budget, reduced: bool = True) -> list[list[Plan]]:
    """List each player's plans. A strategic form that would be too large is refused."""
    players = range(len(tree.players))
    if not reduced:
        return _full_plans(tree)
    # With perfect recall the plans can be counted before any is listed.
    if not lapse(tree):
        _check_size([_count_plans(tree, player) for player in players])
    plans = [list(_plans(tree, player, budget)) for player in players]
    _check_size(list(map(len, plans)))
    return plans


def _full_plans(tree: Tree) -> list[list[Plan]]:
    """List each player's ways to choose an action at every one of their information sets."""
    actions = [range(len(infoset.actions)) for infoset in tree.infosets]
    by_player = tree.players_infosets()
    _check_size([prod(len(actions[infoset]) for infoset in infosets) for infosets in by_player])
    plans = []
    for infosets in by_player:
        choices = product(*(actions[infoset] for infoset in infosets))
        plans.append([dict(zip(infosets, choice, strict=True)) for choice in choices])
    return plans


def fits(tree: Tree) -> bool:
    """Say whether the strategic form is within the limits on size."""
    try:
        plans_of(tree, Budget())
    except TooManyPlans:
        return False
    return True


def strategic_form(
    tree: Tree, budget: Budget, reduced: bool = True
) -> tuple[list[Labels], list[Array]]:
    """Return the labels of each player's plans, and their payoffs with an axis for each player."""
    by_player = plans_of(tree, budget, reduced)
    allowed = [_allowed(tree, player, plans) for player, plans in enumerate(by_player)]
    # With every player's action counted as certain, a leaf has only nature's probability.
    certain = [infoset.chances or (ONE,) * len(infoset.actions) for infoset in tree.infosets]
    chances = outcome_of(tree, certain)
    tables = []
    for player in range(len(tree.players)):
        weighted = [chance * tree.payoffs[leaf][player] for leaf, chance in chances.items()]
        numerators, scale, dtype = _over_one_scale(weighted)
        table = np.zeros(list(map(len, by_player)), dtype)
        # A leaf adds to every cell in which all the players' plans allow it.
        for leaf, numerator in zip(chances, numerators, strict=True):
            budget.check()
            table[np.ix_(*(by_node[leaf] for by_node in allowed))] += numerator
        tables.append(table if scale == 1 else _divided(table, scale))
    return [plan_labels(tree, player, plans) for player, plans in enumerate(by_player)], tables


def _over_one_scale(values: list[Any]) -> tuple[list[Any], int, Any]:
    """Return numerators, their denominator, and a type of array that can hold any sum of them."""
    if any(isinstance(value, Placeholder) for value in values):
        return values, 1, object  # A family's formulas are added as they are.
    numerators, scale = over_common_denominator(values)
    bound = sum(map(abs, numerators))
    return numerators, scale, integer_array(np.array([bound], object)).dtype


def _divided(table: Array, scale: int) -> Array:
    """Divide exactly. Equal payoffs share one fraction, since a strategic form repeats most."""
    fraction = cache(lambda numerator: Fraction(numerator, scale))
    numerators, cells = table.ravel(), np.empty(table.size, object)
    for start in paced(range(0, table.size, _BLOCK), pace=1):
        block = slice(start, start + _BLOCK)
        cells[block] = list(map(fraction, numerators[block].tolist()))
    return cells.reshape(table.shape)


def _check_size(counts: list[int]) -> None:
    """Refuse a strategic form in which the players have too many plans, given their counts."""
    # With more than two players the limit is on payoffs, of which each cell has one for each.
    most_cells = MAX_CELLS if len(counts) <= 2 else MAX_PAYOFFS // len(counts)
    if max(counts) > MAX_STRATEGIES or prod(counts) > most_cells or len(counts) > MAX_PLAYERS:
        sizes = map(_count_in_words, counts)
        raise TooManyPlans(
            f"the strategic form would be {' by '.join(islice(sizes, MAX_PLAYERS + 1))}, past the "
            f"limit of {MAX_STRATEGIES:,} strategies a side, {most_cells:,} cells and "
            f"{MAX_PLAYERS} players"
        )


def _count_in_words(count: int) -> str:
    if count < 10**12:
        return f"{count:,}"
    # Each bit is worth a little over 3/10 of a digit.
    return f"over 10^{(count.bit_length() - 1) * 3 // 10}"


def _count_plans(tree: Tree, player: int) -> int:
    """Count a player's plans without listing them, which needs perfect recall."""
    last = last_moves(tree, player)
    # This counts the ways to go on after each move. They add up over the actions of one set, and
    # multiply over the sets that follow one move. None stands for the start of the game.
    ways_after: dict[Move | None, int] = defaultdict(lambda: 1)
    for infoset in paced(tree.infosets_of(player)[::-1]):
        actions = range(len(tree.infosets[infoset].actions))
        before = last[tree.members[infoset][0]]
        ways_after[before] *= sum(ways_after[Move(infoset, action)] for action in actions)
    return ways_after[None]


def _plans(tree: Tree, player: int, budget: Budget) -> Iterator[Plan]:
    """Yield a player's plans, by a walk that branches at each of their sets that is new to it."""
    stack: list[tuple[Plan, int]] = [({}, 0)]
    count = 0
    while stack:
        budget.check()
        plan, node = stack.pop()
        node = _next_choice(tree, player, plan, node)
        if node == len(tree):
            count += 1
            if count > MAX_STRATEGIES:
                raise TooManyPlans(
                    f"the strategic form is past the limit of {MAX_STRATEGIES:,} strategies a side"
                )
            yield plan
        else:
            actions = reversed(range(len(tree.children[node])))
            stack += [({**plan, tree.at[node]: action}, node) for action in actions]


def _next_choice(tree: Tree, player: int, plan: Plan, node: int) -> int:
    """Return the first node, from this one on, that the plan allows and has yet to choose at.

    Return `len(tree)` if there is none, which means that the plan is complete.
    """
    while node < len(tree):
        parent, action = tree.parents[node]
        # Skip the whole subtree if the plan takes another action at the parent. The root has none.
        if node != 0 and plan.get(tree.at[parent], action) != action:
            node = tree.ends[node]
            continue
        infoset = tree.at[node]
        if infoset != LEAF and tree.infosets[infoset].player == player and infoset not in plan:
            break
        node += 1
    return node


def _allowed(tree: Tree, player: int, plans: list[Plan]) -> list[Array]:
    """Return, for each node, the positions of the plans that do not rule it out."""
    # A plan that leaves a set out gets -1 there, which matches no action.
    chosen = {
        infoset: np.array([plan.get(infoset, -1) for plan in plans])
        for infoset in tree.infosets_of(player)
    }
    allowed = [np.arange(len(plans))] * len(tree)
    for node, infoset in enumerate(paced(tree.at)):
        for action, child in enumerate(tree.children[node]):
            here = allowed[node]
            allowed[child] = here[chosen[infoset][here] == action] if infoset in chosen else here
    return allowed


def plan_labels(tree: Tree, player: int, plans: list[Plan]) -> Labels:
    """Label each plan by its action at each set, as in "Raise/Fold", with "*" for one left out.

    A player who has only one information set keeps the labels of its actions.
    """
    infosets = tree.infosets_of(player)
    if len(infosets) == 1:
        return tree.infosets[infosets[0]].actions

    def action(plan: Plan, infoset: int) -> Hashable:
        return tree.infosets[infoset].actions[plan[infoset]] if infoset in plan else "*"

    texts = ["/".join(str(action(plan, infoset)) for infoset in infosets) or "*" for plan in plans]
    return tuple(distinct_texts(texts))
