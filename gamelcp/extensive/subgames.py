"""Find and cut out subgames, which are the subtrees that split no information set.

R. Selten, "Spieltheoretische Behandlung eines Oligopolmodells mit Nachfragetraegheit", 1965.

Nodes are numbered in preorder, so the subtree of a node is `range(node, tree.ends[node])`.
`tree.at[node]` is its information set, or LEAF, and `tree.members[infoset]` lists a set's nodes in
order. `paced` passes a loop's items through unchanged, and checks the time limit now and then.

For example, a player can stay Out (node 8), or go In (node 1) to a game in which both players
choose between two actions at once. The second player's set holds the nodes 2 and 5. The subtree of
node 2 has only the nodes 2 to 4, so it splits that set, as does the subtree of node 5. So the roots
are [1, 0]. Once node 1 is solved, the part at node 0 has just the nodes 0, 1 and 8, and node 1 is a
leaf that pays the subgame's value.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from gamelcp.budget import Budget, paced
from gamelcp.extensive.behaviour import best_reply, expected_payoffs, outcome_of
from gamelcp.extensive.tree import LEAF, Behaviour, Payoffs, Tree


def subgame_roots(tree: Tree) -> list[int]:
    """Return the nodes, other than leaves, that begin subgames. Each follows all those below it."""
    # These become the first and the last node that shares a set with any node of each subtree. A
    # subtree is a run of consecutive nodes, so it is a subgame if both lie within it.
    first, last = list(range(len(tree))), list(range(len(tree)))
    for node, infoset in enumerate(paced(tree.at)):
        if infoset != LEAF:
            first[node], last[node] = tree.members[infoset][0], tree.members[infoset][-1]
    roots = []
    for node in paced(range(len(tree))[::-1]):
        if children := tree.children[node]:
            first[node] = min(first[node], *(first[child] for child in children))
            last[node] = max(last[node], *(last[child] for child in children))
            if first[node] == node and last[node] < tree.ends[node]:
                roots.append(node)
    return roots


class Part(NamedTuple):
    """A part is a smaller tree, with the whole tree's number for each of its nodes and sets."""

    tree: Tree
    nodes: list[int]
    infosets: list[int]


def part_of(
    tree: Tree, root: int, solved: Mapping[int, Payoffs], kept: Sequence[int] | None = None
) -> Part:
    """Cut out the subgame at this root, with each solved subgame as a leaf that pays its value.

    If some actions are `kept`, the root has only those.
    """
    # Nothing is cut away in this case, so the tree need not be copied.
    if root == 0 and not solved and kept is None:
        return Part(tree, list(range(len(tree))), list(range(len(tree.infosets))))
    if kept is None:
        nodes = list(_nodes_above(tree, root, solved))
    else:
        branches = (_nodes_above(tree, tree.children[root][action], solved) for action in kept)
        nodes = [root, *chain.from_iterable(branches)]
    numbers: dict[int, int] = {}
    node_infosets = []
    for node in nodes:
        if node in solved or tree.at[node] == LEAF:
            node_infosets.append(LEAF)
        else:
            # The part numbers its information sets afresh, in order of first appearance.
            node_infosets.append(numbers.setdefault(tree.at[node], len(numbers)))
    payoffs = tuple(solved.get(node, tree.payoffs[node]) for node in nodes)
    infosets = tuple(tree.infosets[infoset] for infoset in numbers)
    if kept is not None:
        first, *others = infosets
        actions = tuple(first.actions[action] for action in kept)
        infosets = (first._replace(actions=actions), *others)
    return Part(Tree(tree.players, infosets, tuple(node_infosets), payoffs), nodes, list(numbers))


def _nodes_above(tree: Tree, root: int, solved: Mapping[int, Payoffs]) -> Iterator[int]:
    """Yield a subtree's nodes in preorder, but none that is below a solved subgame's root."""
    node = root
    while node < tree.ends[root]:
        yield node
        node = tree.ends[node] if node in solved else node + 1


def imperfect_set(tree: Tree, behaviour: Behaviour, budget: Budget) -> int | None:
    """Return a set at which a player gains in some subgame, or None if no one ever does.

    It is enough to test each subgame with those below it replaced by their values. Those have
    passed already, so no deviation inside one of them can earn more than its value. The set that is
    named is the last one on the way to the gain at which the player's mix is not a best one.
    """
    values: dict[int, Payoffs] = {}
    for root in budget.over(subgame_roots(tree)):
        part = part_of(tree, root, values)
        mixes = [behaviour[infoset] for infoset in part.infosets]
        values[root] = expected_payoffs(part.tree, outcome_of(part.tree, mixes))
        for player in part.tree.movers:
            reply = best_reply(part.tree, mixes, player)
            if reply.payoff > values[root][player]:
                return part.infosets[max(reply.mistakes)]
    return None


def smallest_subgames(tree: Tree) -> list[int]:
    """Return, for each information set, the root of the smallest subgame that holds it."""
    roots, by_node = set(subgame_roots(tree)), [0] * len(tree)
    for node in paced(range(1, len(tree))):
        parent, _ = tree.parents[node]
        by_node[node] = node if node in roots else by_node[parent]
    return [by_node[nodes[0]] for nodes in tree.members]
