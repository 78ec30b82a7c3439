"""Work out what follows from behaviour strategies: reach, payoffs, beliefs and best replies.

A behaviour has a mix of actions for each information set, those of chance included. Nodes and sets
are numbered in preorder, so that the root is 0 and a parent comes before its children.
`tree.at[node]` is the node's information set, or LEAF, and `tree.members[infoset]` lists the nodes
that belong to a set.

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (1, 1). Take the behaviour [(1/2, 1/2), (3/4, 1/4)].

    node        0: root    1: In    2: Fight    3: Share    4: Out
    `reach`     1          1/2      3/8         1/8         1/2

The outcome is the last three of these, and the expected payoffs are (-1/4, 3/4). In is worth -1/2
to the entrant, whose best reply is Out, for 0. That beats -1/4, so this is not an equilibrium.
"""

from collections import defaultdict
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.extensive.recall import last_moves
from gamelcp.extensive.tree import LEAF, Behaviour, Move, Tree

ONE = Fraction(1)

# Beliefs give the probability of each node, at some of the information sets.
Beliefs = dict[int, Vector]


@lru_cache(maxsize=1024)
def pure(action: int, count: int) -> Vector:
    """Return the mix of `count` actions that is sure to take this one."""
    return tuple(ONE if other == action else ZERO for other in range(count))


def reach(tree: Tree, behaviour: Behaviour, without: int | None = None) -> dict[int, Fraction]:
    """Return the probability of each node that can be reached, in preorder.

    Every move of the player `without` counts as certain. That leaves the probability with which
    chance and the other players allow each node.
    """
    reached, stack = {}, [(0, ONE)]
    while stack:
        node, chance = stack.pop()
        reached[node] = chance
        if (infoset := tree.at[node]) == LEAF:
            continue
        is_free = tree.infosets[infoset].player == without
        # The children are stacked in reverse, so that the first is visited first.
        for child, share in zip(tree.children[node][::-1], behaviour[infoset][::-1], strict=True):
            if is_free or share == 1:
                stack.append((child, chance))
            elif share:
                stack.append((child, chance * share))
    return reached


def outcome_of(tree: Tree, behaviour: Behaviour) -> dict[int, Fraction]:
    """Return the probability of each leaf that can be reached."""
    reached = reach(tree, behaviour)
    return {node: chance for node, chance in reached.items() if tree.at[node] == LEAF}


def expected_payoffs(tree: Tree, outcome: dict[int, Fraction]) -> Vector:
    return tuple(
        sum((chance * tree.payoffs[leaf][player] for leaf, chance in outcome.items()), ZERO)
        for player in range(len(tree.players))
    )


def bayes_beliefs(tree: Tree, behaviour: Behaviour) -> Beliefs:
    """Return the beliefs at the sets that are reached, and at those that have only one node."""
    reached, beliefs = reach(tree, behaviour), {}
    for infoset, nodes in enumerate(tree.members):
        weights = [reached.get(node, ZERO) for node in nodes] if len(nodes) > 1 else [ONE]
        if total := sum(weights):
            beliefs[infoset] = tuple(weight / total for weight in weights)
    return beliefs


class BestReply(NamedTuple):
    """A best reply has its payoff, and its action at each of the player's sets that it reaches.

    `mistakes` has those of them at which the behaviour plays an action that is not a best one.
    """

    payoff: Fraction
    actions: dict[int, int]
    mistakes: list[int]


def best_reply(tree: Tree, behaviour: Behaviour, player: int) -> BestReply:
    """Find a best reply by backward induction over the player's own moves.

    That needs perfect recall. Among equal actions it keeps to one that the player already uses.
    """
    last, reached = last_moves(tree, player), reach(tree, behaviour, without=player)
    # A move is worth what it earns with best play after it. None stands for the start of the game.
    worth: dict[Move | None, Fraction] = defaultdict(Fraction)
    for node, chance in reached.items():
        if tree.at[node] == LEAF:
            worth[last[node]] += chance * tree.payoffs[node][player]
    infosets, best = tree.infosets_of(player), {}
    # Later sets come first, so a move's worth is complete before it is compared. With perfect
    # recall all of a set's nodes follow the same own move, which inherits the set's best worth.
    for infoset in reversed(infosets):
        # A tie in worth goes to the action that is played most, and then to the first.
        ranks = [
            (worth[Move(infoset, action)], share) for action, share in enumerate(behaviour[infoset])
        ]
        best[infoset] = ranks.index(max(ranks))
        before = last[tree.members[infoset][0]]
        worth[before] += worth[Move(infoset, best[infoset])]
    # Keep the sets to which the reply's own earlier actions lead, and which the others allow.
    actions: dict[int, int] = {}
    for infoset in infosets:
        before = last[tree.members[infoset][0]]
        is_allowed = before is None or actions.get(before.infoset) == before.action
        if is_allowed and any(node in reached for node in tree.members[infoset]):
            actions[infoset] = best[infoset]
    mistakes = [
        infoset
        for infoset, taken in actions.items()
        if any(
            share and worth[Move(infoset, action)] < worth[Move(infoset, taken)]
            for action, share in enumerate(behaviour[infoset])
        )
    ]
    return BestReply(worth[None], actions, mistakes)


def is_nash(tree: Tree, behaviour: Behaviour) -> bool:
    """Say whether no player's best reply earns more than the behaviour does."""
    payoffs = expected_payoffs(tree, outcome_of(tree, behaviour))
    return all(
        best_reply(tree, behaviour, player).payoff == payoffs[player] for player in tree.movers
    )
