"""Put the places in a tree into words, for labels and messages.

For example, a player who has seen a King dealt, not seen the next card, and then seen a Raise is at
the information set "King, ?, Raise". One node of that set is "the node after King, Queen, Raise".
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import zip_longest

from gamelcp.errors import quoted
from gamelcp.extensive.tree import CHANCE, Tree

# A longer history is given by its last moves.
SHOWN_MOVES = 8


def infoset_labels(tree: Tree) -> list[Hashable]:
    """Label each set by its name, or else by the moves that its player is sure of.

    An example is "King, ?, Raise". A player's repeated labels are numbered (2), (3), and so on.
    """
    taken = {(infoset.player, infoset.name) for infoset in tree.infosets}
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
    """Write the moves that lead to these nodes, with "?" wherever they differ."""
    # One move more than is shown is enough to tell that a history must be shortened.
    histories = [tree.history(node, SHOWN_MOVES + 1) for node in nodes]
    # Each step takes the same move of every history, and keeps it if they all agree.
    moves = [
        first if rest.count(first) == len(rest) else "?" for first, *rest in zip_longest(*histories)
    ]
    return moves_in_words(moves) or "start"


def moves_in_words(moves: Sequence[Hashable]) -> str:
    """Join the moves with commas, and keep only the last three of a long history."""
    shown: Iterable[Hashable] = moves if len(moves) <= SHOWN_MOVES else ["...", *moves[-3:]]
    return ", ".join(map(str, shown))


def node_in_words(tree: Tree, node: int) -> str:
    """Return a phrase such as "the node after In, Fight"."""
    return place_after(tree.history(node, SHOWN_MOVES + 1))


def place_after(moves: Sequence[Hashable]) -> str:
    """Return the phrase for the node to which these moves lead."""
    return f"the node after {moves_in_words(moves)}" if moves else "the root"


def infoset_in_words(tree: Tree, infoset: int) -> str:
    return f"the information set {quoted(infoset_labels(tree)[infoset])}"
