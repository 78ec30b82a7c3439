"""Some trees have a shape that makes a refinement easier to work out.

Say that play reaches every information set from the start of its smallest subgame, whatever the
players do. That is so with perfect information, and in a repeated game. Bayes's rule then gives all
the beliefs, within each subgame, and every subgame-perfect equilibrium is sequential.

In any tree, a player who knows the node will not take an action whose best result is below another
action's worst. Ruling that out narrows the results of earlier moves too. For example, an incumbent
who gets -1 by fighting and 2 by sharing does not fight, so the entrant does not stay out.

Sequences are numbered as in `sequences.py`. `paced` passes a loop's items through unchanged, and
checks the time limit now and then.
"""

from gamelcp.arithmetic.linalg import dot
from gamelcp.budget import paced
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.behaviour import ONE
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.subgames import smallest_subgames, subgame_roots
from gamelcp.extensive.tree import CHANCE, LEAF, Tree


def has_no_surprises(sequences: Sequences) -> bool:
    """Say whether each set is always reached from the start of its smallest subgame."""
    roots = smallest_subgames(sequences.tree)
    return all(sequences.is_sure(at, roots[at]) for at in paced(sequences.possible, pace=10))


def with_subgame_beliefs(tree: Tree, equilibrium: Assessment) -> Assessment:
    """Add the beliefs that Bayes's rule gives, from the start of each set's smallest subgame."""
    roots, reach = set(subgame_roots(tree)), [ONE] * len(tree)
    for node in paced(range(1, len(tree))):
        if node not in roots and tree.at[node] != LEAF:
            parent, action = tree.parents[node]
            reach[node] = reach[parent] * equilibrium.behaviour[tree.at[parent]][action]
    beliefs = {}
    for infoset, nodes in enumerate(tree.members):
        if total := sum(reach[node] for node in nodes):
            beliefs[infoset] = tuple(reach[node] / total for node in nodes)
    return equilibrium._replace(beliefs=beliefs)


def never_played(sequences: Sequences, refine: str | None) -> frozenset[int]:
    """Return sequences whose last action is not played in any equilibrium of this kind."""
    if refine is None:
        return frozenset()
    tree, barred = sequences.tree, set[int]()
    is_judged = [len(nodes) == 1 for nodes in tree.members]
    if refine == "subgame-perfect":
        is_judged = [
            [root] == nodes
            for root, nodes in zip(smallest_subgames(tree), tree.members, strict=True)
        ]
    # These have the least and the most that each player can expect from each node on.
    least, most = list(tree.payoffs), list(tree.payoffs)
    for node in paced(range(len(tree))[::-1]):
        infoset, children = tree.at[node], tree.children[node]
        if infoset == LEAF:
            continue
        player, _, _, chances = tree.infosets[infoset]
        if player != CHANCE and is_judged[infoset] and sequences.chances[node]:
            floor = max(least[child][player] for child in children)
            moves = zip(sequences.span[infoset], children, strict=True)
            barred.update(sequence for sequence, child in moves if most[child][player] < floor)
            children = [child for child in children if most[child][player] >= floor]
        for bounds, extreme in ((least, min), (most, max)):
            by_player = zip(*(bounds[child] for child in children), strict=True)
            bounds[node] = tuple(
                dot(chances, row) if chances else extreme(row) for row in by_player
            )
    return frozenset(barred)
