"""Test for perfect recall: all nodes of an information set follow the same moves of its player.

H. W. Kuhn, "Extensive games and the problem of information", 1953. It is enough to compare the
player's last moves. For suppose that these agree within every set, and take two nodes of one set.
Their last moves were the same action at two nodes of one earlier set. The last moves before those
two nodes agree in turn, and so on back to the root, so the whole lists of moves are equal.

For example, let a player go Left or Right, and then choose again at one information set that holds
both of the nodes that follow. The last move before one is Left, and before the other is Right.
These differ, so the two nodes are a lapse: the player forgets which way they went.

A `Move` is an information set with the position of one of its actions. Nodes are numbered from the
root, 0, with parents before children. `tree.at[node]` is a node's set, or LEAF, and
`tree.members[infoset]` lists a set's nodes. `paced` passes a loop's items through unchanged, and
checks the time limit now and then.
"""

from itertools import zip_longest

from gamelcp.budget import paced
from gamelcp.errors import InputError, quoted
from gamelcp.extensive.naming import infoset_in_words, node_in_words
from gamelcp.extensive.tree import LEAF, Move, Tree


class NoRecall(InputError):
    """A player forgets, so the tree's own solvers do not apply."""


def last_moves(tree: Tree, player: int) -> list[Move | None]:
    """Return, for each node, the player's last move on the way there, or None if they made none."""
    last: list[Move | None] = [None] * len(tree)
    for node, infoset in enumerate(paced(tree.at)):
        if infoset != LEAF:
            is_own = tree.infosets[infoset].player == player
            for action, child in enumerate(tree.children[node]):
                last[child] = Move(infoset, action) if is_own else last[node]
    return last


def lapse(tree: Tree) -> tuple[int, int] | None:
    """Return two nodes of one set that follow different moves of its player, or None if none do."""
    for player in tree.movers:
        last = last_moves(tree, player)
        for infoset in tree.infosets_of(player):
            first, *others = tree.members[infoset]
            for other in others:
                if last[other] != last[first]:
                    return first, other
    return None


def require_perfect_recall(tree: Tree) -> None:
    if nodes := lapse(tree):
        infoset = tree.at[nodes[0]]
        player = tree.players[tree.infosets[infoset].player]
        raise NoRecall(
            f"the game does not have perfect recall: at {infoset_in_words(tree, infoset)}, "
            f"{player} forgets {_forgotten(tree, *nodes)}, since it holds both "
            f"{' and '.join(node_in_words(tree, node) for node in nodes)}"
        )


def _forgotten(tree: Tree, first: int, second: int) -> str:
    """Put into words the first difference between the player's own moves to the two nodes."""
    pairs = zip_longest(_own_moves(tree, first), _own_moves(tree, second))
    one, other = next(pair for pair in pairs if pair[0] != pair[1])
    # If one list of moves is the shorter, its entry here is None.
    move = one or other
    actions, place = tree.infosets[move.infoset].actions, infoset_in_words(tree, move.infoset)
    if one and other and one.infoset == other.infoset:
        either = " or ".join(quoted(actions[taken.action]) for taken in (one, other))
        return f"whether they chose {either} at {place}"
    return f"whether they were at {place} before, and chose {quoted(actions[move.action])}"


def _own_moves(tree: Tree, node: int) -> list[Move]:
    """Return the earlier moves of the player at this node, from the root down."""
    player, moves = tree.infosets[tree.at[node]].player, []
    while node != 0:
        node, action = tree.parents[node]
        if tree.infosets[tree.at[node]].player == player:
            moves.append(Move(tree.at[node], action))
    return moves[::-1]
