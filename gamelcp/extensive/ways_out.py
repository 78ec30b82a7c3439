"""A way out is an extra move before a subgame, which ends the game. `subgame_perfect` says why."""

from collections.abc import Mapping
from typing import NamedTuple

from gamelcp.budget import paced
from gamelcp.extensive.tree import LEAF, InfoSet, Payoffs, Tree

# These are the actions of each such move.
WAY_OUT = ("leave", "stay")


class Widened(NamedTuple):
    """A widened tree has ways out. `originals` has its number for each set of the original."""

    tree: Tree
    originals: list[int]


def with_ways_out(tree: Tree, worst: Mapping[int, Mapping[int, Payoffs]]) -> Widened:
    """Before each inner subgame, let each mover in turn leave with their worst play's payoffs.

    `worst` has those payoffs by the subgame's root, and then by the player.
    """
    infosets: list[InfoSet] = []
    numbers: dict[int, int] = {}
    # Each node of the new tree is listed in preorder, with its information set and its payoffs.
    nodes: list[tuple[int, Payoffs]] = []
    for node, infoset in enumerate(paced(tree.at)):
        if node in worst:
            for player in tree.movers:
                # The first action leads to a leaf, and the second to whichever node comes next.
                nodes.append((len(infosets), ()))
                nodes.append((LEAF, worst[node][player]))
                infosets.append(InfoSet(player, None, WAY_OUT))
        if infoset != LEAF and infoset not in numbers:
            numbers[infoset] = len(infosets)
            infosets.append(tree.infosets[infoset])
        nodes.append((numbers.get(infoset, LEAF), tree.payoffs[node]))
    node_infosets, payoffs = zip(*nodes, strict=True)
    widened = Tree(tree.players, tuple(infosets), node_infosets, payoffs)
    return Widened(widened, list(numbers.values()))
