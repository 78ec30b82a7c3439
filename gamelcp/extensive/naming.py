"""Words for the places in a tree."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import zip_longest

from gamelcp.errors import quoted
from gamelcp.extensive.tree import CHANCE, Tree

# A longer history is given by its last moves.
SHOWN_MOVES = 8


def infoset_labels(tree: Tree) -> list[Hashable]:
    """Each set's name, or else the moves that its player is sure of, as in "King, ?, Raise"."""
    taken = {(own.player, own.name) for own in tree.infosets}
    repeats: Counter[tuple[int, str]] = Counter()
    labels: list[Hashable] = []
    for infoset, nodes in zip(tree.infosets, tree.members, strict=True):
        label = infoset.name
        if label is None and infoset.player != CHANCE:
            label = known = _known_moves(tree, nodes)
            while (infoset.player, label) in taken:
                repeats[infoset.player, known] += 1
                label = f"{known} ({repeats[infoset.player, known] + 1})"
            taken.add((infoset.player, label))
        labels.append(label)
    return labels


def _known_moves(tree: Tree, nodes: Sequence[int]) -> str:
    histories = [tree.history(node, SHOWN_MOVES + 1) for node in nodes]
    moves = [
        first if rest.count(first) == len(rest) else "?" for first, *rest in zip_longest(*histories)
    ]
    return moves_in_words(moves) or "start"


def moves_in_words(moves: Sequence[Hashable]) -> str:
    shown: Iterable[Hashable] = moves if len(moves) <= SHOWN_MOVES else ["...", *moves[-3:]]
    return ", ".join(map(str, shown))


def node_in_words(tree: Tree, node: int) -> str:
    """Such as "the node after In, Fight"."""
    return place_after(tree.history(node, SHOWN_MOVES + 1))


def place_after(moves: Sequence[Hashable]) -> str:
    return f"the node after {moves_in_words(moves)}" if moves else "the root"


def infoset_in_words(tree: Tree, infoset: int) -> str:
    return f"the information set {quoted(infoset_labels(tree)[infoset])}"
