"""A tree's results are read by player, then by information set, and then by action or by node.

Solvers number the information sets, and list a value for each action or node in order. This file
puts labels on such lists. A node's label is its history, the tuple of moves that lead to it.

>>> gl.catalog.entry_deterrence().equilibrium().beliefs["Incumbent"]
{'In': {('In',): Fraction(1, 1)}}
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import zip_longest
from typing import TypeVar

from gamelcp.extensive.naming import infoset_labels
from gamelcp.extensive.tree import Behaviour, Tree
from gamelcp.labelled.labels import Labels, distinct_texts
from gamelcp.results.by_player import ByPlayer

Value = TypeVar("Value")

# For each player and each of their information sets, this holds some values by label.
ByInfosetOf = ByPlayer[dict[Hashable, dict[Hashable, Value]]]
ByInfoset = ByInfosetOf[Fraction]


def by_action(tree: Tree, values: Mapping[int, Sequence[Value]]) -> ByInfosetOf[Value]:
    """Label a value for each action, at some of the information sets."""
    return _labelled(tree, values, lambda infoset: tree.infosets[infoset].actions)


def by_node(tree: Tree, values: Mapping[int, Sequence[Value]]) -> ByInfosetOf[Value]:
    """Label a value for each node, at some of the information sets."""
    return _labelled(tree, values, lambda infoset: list(map(tree.history, tree.members[infoset])))


def labelled_behaviour(tree: Tree, behaviour: Behaviour) -> ByInfoset:
    return by_action(tree, dict(enumerate(behaviour)))


def _labelled(
    tree: Tree, values: Mapping[int, Sequence[Value]], keys_at: Callable[[int], Sequence[Hashable]]
) -> ByInfosetOf[Value]:
    labels = infoset_labels(tree)
    by_player = [
        {
            labels[infoset]: dict(zip(keys_at(infoset), values[infoset], strict=True))
            for infoset in infosets
            if infoset in values
        }
        for infosets in tree.players_infosets()
    ]
    return ByPlayer.of(tree.players, by_player)


def named_infosets(tree: Tree) -> Iterator[tuple[Hashable, int, Hashable]]:
    """Yield the player's name, the number and the label of each set, player by player."""
    labels = infoset_labels(tree)
    for name, infosets in zip(tree.players, tree.players_infosets(), strict=True):
        for infoset in infosets:
            yield name, infoset, labels[infoset]


def action_labels(tree: Tree) -> tuple[Labels, ...]:
    """Give each player a label for each action of each information set, such as "In: Fight"."""
    labels = infoset_labels(tree)
    by_player = []
    for infosets in tree.players_infosets():
        texts = (
            f"{labels[infoset]}: {action}"
            for infoset in infosets
            for action in tree.infosets[infoset].actions
        )
        by_player.append(tuple(distinct_texts(texts)))
    return tuple(by_player)


def node_names(tree: Tree, infoset: int) -> list[str]:
    """Name each node of a set by the moves in which its nodes differ.

    A move that is a tuple, such as that of the players' types, counts as several.
    """
    histories = [_spread(tree.history(node)) for node in tree.members[infoset]]
    by_turn = enumerate(zip_longest(*histories))
    shared_turns = {turn for turn, moves in by_turn if len(set(moves)) == 1}
    return [
        "/".join(str(move) for turn, move in enumerate(history) if turn not in shared_turns)
        # All of a short history's moves may be shared, and then it is named in full.
        or "/".join(map(str, history))
        for history in histories
    ]


def _spread(history: Iterable[Hashable]) -> list[Hashable]:
    return [part for move in history for part in (move if isinstance(move, tuple) else [move])]
