"""This is the sequence form of a two-player tree whose numbers may be formulas.

`extensive/sequences` explains sequences, and numbers them. A plan gives each of a player's
sequences its probability. It is found here from the tree's skeleton, which has the same moves, and
keeps of its numbers only which moves of chance are possible.

What a sequence earns at the leaves that end it is linear in the other player's plan. For example,
let an entrant go In (0) or Out (1), and the incumbent then Fight (2) or Share (3), which pay the
entrant -c and 1. Then In earns the form {2: -c, 3: 1}.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from gamelcp.extensive.sequence_form import node_chances
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.tree import CHANCE, LEAF, Tree
from gamelcp.families.trees.hull import Hull
from gamelcp.families.trees.simplex import ONE, Form, plus
from gamelcp.parametric.tracing import Value, sign

PLAYERS = (0, 1)
# This has the probabilities of the actions, at some of the players' information sets.
Mixes = dict[int, tuple[Value, ...]]


class Outcome(NamedTuple):
    """An outcome has `mixes` at the sets on its path, and the chance of each leaf on it."""

    mixes: Mixes
    leaves: dict[int, Value]
    payoffs: tuple[Value, ...]


class Patch(NamedTuple):
    """Any plan in one of the `hulls`, with any in the other, gives an equilibrium outcome.

    The plans have only the sequences of the sets that are `reached`.
    """

    reached: frozenset[int]
    hulls: tuple[Hull, ...]

    def holds(self, other: "Patch") -> bool:
        return all(own.holds(its) for own, its in zip(self.hulls, other.hulls, strict=True))


def skeleton(tree: Tree) -> Tree:
    """Return the tree with payoffs of 0, and with 1 for each probability that is not 0."""
    infosets = (
        infoset._replace(chances=tuple(Fraction(sign(chance)) for chance in infoset.chances))
        for infoset in tree.infosets
    )
    payoffs = tuple((0,) * len(each) for each in tree.payoffs)
    return Tree(tree.players, tuple(infosets), tree.at, payoffs)


class Plans:
    """This has a tree's `sequences`, and what each `earns`. The empty sequence is called ONE."""

    def __init__(self, tree: Tree) -> None:
        self.tree, self.sequences = tree, Sequences(skeleton(tree))
        self.chances = node_chances(tree)
        self.earns: list[Form] = [{} for _ in range(len(self.sequences))]
        for leaf in tree.leaves:
            for player in PLAYERS if self.sequences.chances[leaf] else ():
                sequence, other = self.leading(leaf, player), self.leading(leaf, 1 - player)
                if sequence != ONE:
                    earned = {other: tree.payoffs[leaf][player]}
                    self.earns[sequence] = plus(self.earns[sequence], earned, self.chances[leaf])

    def leading(self, node: int, player: int) -> int:
        """Return a player's sequence on the way to a node."""
        sequence = self.sequences.leading[node][player]
        return ONE if sequence is None else sequence

    def parent(self, infoset: int) -> int:
        """Return the sequence that leads to a set, of the player who moves there."""
        parent = self.sequences.parent[infoset]
        return ONE if parent is None else parent

    def infosets_of(self, player: int) -> list[int]:
        """Return the player's sets that chance does not rule out, each after those before it."""
        return [at for at in self.sequences.possible if self.sequences.player(at) == player]

    def coordinates(self, player: int, reached: frozenset[int]) -> list[int]:
        on_path = reached.intersection(self.infosets_of(player))
        return list(self.sequences.at(on_path))

    def outcome(self, reached: frozenset[int], plan: Form) -> Outcome:
        """Return the outcome of both players' plans, which are given as one point."""
        mixes = {}
        for infoset in reached:
            before = plan.get(self.parent(infoset), Fraction(0))
            if sign(before):
                shares = (plan.get(at, Fraction(0)) for at in self.sequences.span[infoset])
                mixes[infoset] = tuple(
                    share / before if sign(share) else Fraction(0) for share in shares
                )
        return outcome_of(self.tree, mixes)


def outcome_of(tree: Tree, mixes: Mapping[int, tuple[Value, ...]]) -> Outcome:
    """Follow some mixes from the root. They must cover every set that is reached."""
    on_path, leaves, waiting = {}, {}, [(0, Fraction(1))]
    while waiting:
        node, chance = waiting.pop()
        infoset = tree.at[node]
        if infoset == LEAF:
            leaves[node] = chance
            continue
        shares = tree.infosets[infoset].chances
        if tree.infosets[infoset].player != CHANCE:
            shares = on_path[infoset] = mixes[infoset]
        moves = zip(tree.children[node], shares, strict=True)
        waiting += [(child, chance * share) for child, share in moves if sign(share)][::-1]
    payoffs = (
        sum((chance * tree.payoffs[leaf][player] for leaf, chance in leaves.items()), Fraction(0))
        for player in PLAYERS
    )
    return Outcome(on_path, leaves, tuple(payoffs))
