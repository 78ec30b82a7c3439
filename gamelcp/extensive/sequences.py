"""This is the sequence form of a tree with any number of players.

A sequence is a player's own moves on the way to a node. With perfect recall it is known by its last
move, so there is one for each action of each information set. They are numbered player by player,
and then set by set. The empty sequence is None. A plan gives each sequence its probability, and the
actions of a set share that of the sequence which leads to the set, their parent.

A leaf's probability is that of chance, times that of each player's sequence to it. So what one of a
player's sequences earns, at the leaves that end it, is a sum of terms, each a number times the
probabilities of some of the other players' sequences.

For example, let an entrant go In (0) or stay Out (1) for the payoffs (0, 2), and after In let the
incumbent Fight (2) for (-1, -1) or Share (3) for (1, 1). Then In has the terms {(2,): -1, (3,): 1},
which stand for x3 - x2. The incumbent's empty sequence has the term {(1,): 2}.

An information set that chance alone rules out is called impossible. It has no terms, and no bearing
on any outcome. `paced` passes a loop's items through unchanged, and checks the time limit.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from math import prod

from gamelcp.arithmetic.numbers import Vector, over_common_denominator
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import paced
from gamelcp.extensive.behaviour import ONE
from gamelcp.extensive.sequence_form import node_chances
from gamelcp.extensive.tree import CHANCE, LEAF, Behaviour, Tree
from gamelcp.semialgebraic.polynomials import as_rational, ring

# These are the sequences of several players, without any that is empty.
Joint = tuple[int, ...]
# This has a whole coefficient for each product of the other players' sequences.
Terms = dict[Joint, int]


class Sequences:
    """This numbers a tree's sequences, and says what leads to each set and what each one earns.

    Attributes:
        infosets: The players' information sets, each after those that its player meets earlier.
        span, parent: For each set, the sequences of its actions, and the one that leads there.
        infoset_of: For each sequence, the set of its last move.
        leading: For each node, each player's sequence on the way there.
        chances: For each node, the probability that nature alone gives it.
    """

    def __init__(self, tree: Tree) -> None:
        self.tree, self.chances = tree, node_chances(tree)
        self.infosets = list(chain(*tree.players_infosets()))
        self.span: dict[int, range] = {}
        self.infoset_of: list[int] = []
        for infoset in paced(self.infosets):
            start, size = len(self.infoset_of), len(tree.infosets[infoset].actions)
            self.span[infoset] = range(start, start + size)
            self.infoset_of += [infoset] * size
        self.leading = self._leading()
        self.parent = {
            infoset: self.leading[tree.members[infoset][0]][self.player(infoset)]
            for infoset in paced(self.infosets)
        }

    def __len__(self) -> int:
        return len(self.infoset_of)

    def _leading(self) -> list[tuple[int | None, ...]]:
        tree = self.tree
        leading: list[tuple[int | None, ...]] = [(None,) * len(tree.players)] * len(tree)
        for node, infoset in enumerate(paced(tree.at)):
            if infoset == LEAF:
                continue
            before, player = leading[node], self.player(infoset)
            for action, child in enumerate(tree.children[node]):
                leading[child] = before
                if player != CHANCE:
                    sequence = self.span[infoset][action]
                    leading[child] = (*before[:player], sequence, *before[player + 1 :])
        return leading

    def player(self, infoset: int) -> int:
        return self.tree.infosets[infoset].player

    def before(self, infoset: int) -> Joint:
        """Return a set's parent in a tuple, which is empty if the parent is."""
        parent = self.parent[infoset]
        return () if parent is None else (parent,)

    def joint(self, node: int, without: int | None = None) -> Joint:
        """Return the players' sequences to a node, perhaps without those of one player."""
        pairs = enumerate(self.leading[node])
        return tuple(at for player, at in pairs if at is not None and player != without)

    @cached_property
    def entrances(self) -> dict[int, dict[int, Joint]]:
        """For each possible set, this has the other players' sequences to each possible node."""
        entrances = {}
        for infoset in self.infosets:
            nodes = (node for node in paced(self.tree.members[infoset]) if self.chances[node])
            if by_node := {node: self.joint(node, self.player(infoset)) for node in nodes}:
                entrances[infoset] = by_node
        return entrances

    @cached_property
    def possible(self) -> list[int]:
        """These are the `infosets` that chance does not rule out."""
        return list(self.entrances)

    @cached_property
    def following(self) -> list[list[int]]:
        """For each sequence, these are the possible sets whose parent it is."""
        following: list[list[int]] = [[] for _ in range(len(self))]
        for infoset in self.possible:
            if (parent := self.parent[infoset]) is not None:
                following[parent].append(infoset)
        return following

    @cached_property
    def _scaled_terms(self) -> tuple[list[Terms], list[int]]:
        tree = self.tree
        leaves = [leaf for leaf in paced(tree.leaves) if self.chances[leaf]]
        weights, chance_scale = over_common_denominator(self.chances[at] for at in paced(leaves))
        terms: list[Terms] = [defaultdict(int) for _ in range(len(self))]
        scales = []
        for player in range(len(tree.players)):
            payoffs, scale = over_common_denominator(
                tree.payoffs[at][player] for at in paced(leaves)
            )
            scales.append(chance_scale * scale)
            for leaf, weight, payoff in zip(paced(leaves), weights, payoffs, strict=True):
                sequence = self.leading[leaf][player]
                if payoff and sequence is not None:
                    terms[sequence][self.joint(leaf, player)] += weight * payoff
        return terms, scales

    @property
    def terms(self) -> list[Terms]:
        """This has what each sequence earns at the leaves that end it, times its player's scale."""
        return self._scaled_terms[0]

    @property
    def scales(self) -> list[int]:
        return self._scaled_terms[1]

    @property
    def variable_count(self) -> int:
        """A polynomial has a variable for each sequence, and then for the value of each set."""
        return len(self) + len(self.tree.infosets)

    def value_variable(self, infoset: int) -> int:
        return len(self) + infoset

    def payoff(self, weights: Sequence[int], plan: Sequence[Polynomial]) -> Polynomial:
        """Return the players' payoffs, times these weights, as a polynomial in the plans."""
        total = plan[0] * 0
        for leaf in paced(self.tree.leaves):
            pairs = zip(weights, self.tree.payoffs[leaf], strict=True)
            earned = self.chances[leaf] * sum(weight * payoff for weight, payoff in pairs)
            total += prod((plan[at] for at in self.joint(leaf)), start=as_rational(earned))
        return total

    def reached_by(self, played: Collection[int]) -> frozenset[int]:
        """Return the sets that play reaches if just these sequences have some probability."""
        return frozenset(
            infoset
            for infoset, by_node in self.entrances.items()
            if all(at in played for at in self.before(infoset))
            and any(all(at in played for at in joint) for joint in by_node.values())
        )

    def is_sure(
        self, infoset: int, root: int, played: Collection[int] = (), unplayed: Collection[int] = ()
    ) -> bool:
        """Say whether play from a node must lead to a possible set, given what is played or not."""
        tree = self.tree
        # A node is sure if play that gets there must go on to the set. That is passed up the tree.
        sure, waiting = set[int](), list(self.entrances[infoset])
        while waiting:
            node = waiting.pop()
            if node == root:
                return True
            sure.add(node)
            parent, action = tree.parents[node]
            span = self.span.get(tree.at[parent])
            if parent in sure:
                continue
            if span is None or span[action] in played:
                waiting.append(parent)
                continue
            moves = zip(span, tree.children[parent], strict=True)
            if all(child in sure or sequence in unplayed for sequence, child in moves):
                waiting.append(parent)
        return False

    def at(self, infosets: Collection[int]) -> Iterator[int]:
        """Yield the sequences of these sets, in order."""
        return (at for infoset in self.infosets if infoset in infosets for at in self.span[infoset])

    def plan_of(self, behaviour: Behaviour) -> Vector:
        """Return each sequence's probability, by multiplying those of its moves."""
        plan: list[Fraction] = []
        for infoset in self.infosets:
            parent = self.parent[infoset]
            before = ONE if parent is None else plan[parent]
            plan += [before * share for share in behaviour[infoset]]
        return tuple(plan)

    def symbols(self) -> list[Polynomial]:
        return list(ring(self.variable_count).gens())
