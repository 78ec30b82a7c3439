"""Subgames: the subtrees that cut no information set.

R. Selten, "Spieltheoretische Behandlung eines Oligopolmodells mit Nachfragetraegheit", 1965.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from gamelcp.budget import paced
from gamelcp.extensive.behaviour import expected_payoffs, is_nash, outcome_of
from gamelcp.extensive.tree import LEAF, Behaviour, Payoffs, Tree


def subgame_roots(tree: Tree) -> list[int]:
    """The nodes that begin one, leaves aside. Each comes after all those below it."""
    first = [
        node if own == LEAF else tree.members[own][0] for node, own in enumerate(paced(tree.at))
    ]
    last = [
        node if own == LEAF else tree.members[own][-1] for node, own in enumerate(paced(tree.at))
    ]
    roots = []
    for node in paced(range(len(tree))[::-1]):
        if children := tree.children[node]:
            first[node] = min(first[node], *(first[child] for child in children))
            last[node] = max(last[node], *(last[child] for child in children))
            if first[node] == node and last[node] < tree.ends[node]:
                roots.append(node)
    return roots


class Part(NamedTuple):
    """A smaller tree, with the whole one's number for each of its nodes and information sets."""

    tree: Tree
    nodes: list[int]
    infosets: list[int]


def part_of(
    tree: Tree, root: int, solved: Mapping[int, Payoffs], kept: Sequence[int] | None = None
) -> Part:
    """The subgame at this root, in which each solved subgame is a leaf that pays its value.

    If some actions are `kept`, the root has only those.
    """
    if root == 0 and not solved and kept is None:
        return Part(tree, list(range(len(tree))), list(range(len(tree.infosets))))
    if kept is None:
        nodes = list(_nodes_above(tree, root, solved))
    else:
        branches = (_nodes_above(tree, tree.children[root][action], solved) for action in kept)
        nodes = [root, *chain.from_iterable(branches)]
    numbers: dict[int, int] = {}
    at = [
        LEAF
        if node in solved or tree.at[node] == LEAF
        else numbers.setdefault(tree.at[node], len(numbers))
        for node in nodes
    ]
    payoffs = tuple(solved.get(node, tree.payoffs[node]) for node in nodes)
    infosets = tuple(tree.infosets[infoset] for infoset in numbers)
    if kept is not None:
        first, *others = infosets
        infosets = (first._replace(actions=tuple(first.actions[at] for at in kept)), *others)
    return Part(Tree(tree.players, infosets, tuple(at), payoffs), nodes, list(numbers))


def _nodes_above(tree: Tree, root: int, solved: Mapping[int, Payoffs]) -> Iterator[int]:
    node = root
    while node < tree.ends[root]:
        yield node
        node = tree.ends[node] if node in solved else node + 1


def is_subgame_perfect(tree: Tree, behaviour: Behaviour) -> bool:
    """It is enough that each subgame has an equilibrium, given the values of those below it."""
    values: dict[int, Payoffs] = {}
    for root in subgame_roots(tree):
        part = part_of(tree, root, values)
        own = [behaviour[infoset] for infoset in part.infosets]
        if not is_nash(part.tree, own):
            return False
        values[root] = expected_payoffs(part.tree, outcome_of(part.tree, own))
    return True
