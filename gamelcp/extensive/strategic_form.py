"""The reduced strategic form: a plan leaves out the sets that its own moves rule out."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from fractions import Fraction
from functools import cache
from itertools import islice
from math import prod

import numpy as np

from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Array, Vector, over_common_denominator
from gamelcp.budget import Budget, paced
from gamelcp.errors import InputError
from gamelcp.extensive.behaviour import ONE, reach
from gamelcp.extensive.recall import lapse, last_moves
from gamelcp.extensive.tree import LEAF, Behaviour, Move, Tree
from gamelcp.labelled.labels import Labels, distinct_texts
from gamelcp.labelled.sizes import MAX_CELLS, MAX_PAYOFFS, MAX_PLAYERS, MAX_STRATEGIES

# An action for each information set that the plan can reach.
Plan = dict[int, int]

# So many payoffs become fractions between two checks of the budget.
_BLOCK = 50_000


class TooManyPlans(InputError):
    """The strategic form is past the limits on size."""


def plans_of(tree: Tree, budget: Budget) -> list[list[Plan]]:
    """Each player's. A strategic form that would be too large is refused."""
    players = range(len(tree.players))
    if not lapse(tree):
        _check_size([_count_plans(tree, player) for player in players])
    plans = [list(_plans(tree, player, budget)) for player in players]
    _check_size(list(map(len, plans)))
    return plans


def fits(tree: Tree) -> bool:
    """Whether the strategic form is within the limits."""
    try:
        plans_of(tree, Budget())
    except TooManyPlans:
        return False
    return True


def mixed_strategies(
    tree: Tree, behaviour: Behaviour, budget: Budget
) -> tuple[list[Labels], list[Vector]]:
    """Each player's plans by label, and the mix of them that plays as the behaviour does."""
    plans = plans_of(tree, budget)
    mixes = [
        tuple(
            prod((behaviour[at][action] for at, action in plan.items()), start=ONE) for plan in own
        )
        for own in plans
    ]
    return [_labels(tree, player, own) for player, own in enumerate(plans)], mixes


def strategic_form(tree: Tree, budget: Budget) -> tuple[list[Labels], list[Array]]:
    """Each player's plans by label, and each one's payoffs with an axis for each player."""
    players, plans = range(len(tree.players)), plans_of(tree, budget)
    allowed = [_allowed(tree, player, own) for player, own in enumerate(plans)]
    free = [own.chances or (ONE,) * len(own.actions) for own in tree.infosets]
    chances = {node: p for node, p in reach(tree, free).items() if tree.at[node] == LEAF}
    tables = []
    for player in players:
        weighted = [chance * tree.payoffs[leaf][player] for leaf, chance in chances.items()]
        numerators, scale = over_common_denominator(weighted)
        kind = integer_array(np.array([sum(map(abs, numerators))], object)).dtype
        table = np.zeros(list(map(len, plans)), kind)
        for leaf, numerator in zip(chances, numerators, strict=True):
            budget.check()
            table[np.ix_(*(own[leaf] for own in allowed))] += numerator
        tables.append(table if scale == 1 else _divided(table, scale))
    return [_labels(tree, player, own) for player, own in enumerate(plans)], tables


def _divided(table: Array, scale: int) -> Array:
    """Equal payoffs share one fraction, since a strategic form repeats most of them."""
    fraction = cache(lambda numerator: Fraction(numerator, scale))
    numerators, cells = table.ravel(), np.empty(table.size, object)
    for start in paced(range(0, table.size, _BLOCK), 1):
        block = slice(start, start + _BLOCK)
        cells[block] = list(map(fraction, numerators[block].tolist()))
    return cells.reshape(table.shape)


def _check_size(counts: list[int]) -> None:
    most_cells = MAX_CELLS if len(counts) <= 2 else MAX_PAYOFFS // len(counts)
    if max(counts) > MAX_STRATEGIES or prod(counts) > most_cells or len(counts) > MAX_PLAYERS:
        sizes = (
            f"{n:,}" if n < 10**12 else f"over 10^{(n.bit_length() - 1) * 3 // 10}" for n in counts
        )
        raise TooManyPlans(
            f"the strategic form would be {' by '.join(islice(sizes, MAX_PLAYERS + 1))}, past the "
            f"limit of {MAX_STRATEGIES:,} strategies a side, {most_cells:,} cells and "
            f"{MAX_PLAYERS} players"
        )


def _count_plans(tree: Tree, player: int) -> int:
    last = last_moves(tree, player)
    after: dict[Move | None, int] = defaultdict(lambda: 1)
    for infoset in paced(tree.infosets_of(player)[::-1]):
        actions = range(len(tree.infosets[infoset].actions))
        after[last[tree.members[infoset][0]]] *= sum(after[Move(infoset, a)] for a in actions)
    return after[None]


def _plans(tree: Tree, player: int, budget: Budget) -> Iterator[Plan]:
    """Each is a walk through the tree that branches at every own set that is new to it."""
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
    """From this node on, the first that the plan allows and at which it has yet to choose."""
    while node < len(tree):
        parent, action = tree.parents[node]
        if node and plan.get(tree.at[parent], action) != action:
            node = tree.ends[node]
            continue
        infoset = tree.at[node]
        if infoset != LEAF and tree.infosets[infoset].player == player and infoset not in plan:
            break
        node += 1
    return node


def _allowed(tree: Tree, player: int, plans: list[Plan]) -> list[Array]:
    """For each node, the positions of the plans that do not rule it out."""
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


def _labels(tree: Tree, player: int, plans: list[Plan]) -> Labels:
    """Such as "Raise/Fold", by information set. A player who moves once keeps the actions' own."""
    own = tree.infosets_of(player)
    if len(own) == 1:
        return tree.infosets[own[0]].actions

    def action(plan: Plan, infoset: int) -> Hashable:
        return tree.infosets[infoset].actions[plan[infoset]] if infoset in plan else "*"

    texts = ["/".join(str(action(plan, infoset)) for infoset in own) or "*" for plan in plans]
    return tuple(distinct_texts(texts))
