"""A game tree is stored as flat lists, so that nothing recurses however deep it is.

Nodes are numbered in preorder: the root is 0, and each node comes just before its subtree. So a
loop over the nodes meets parents first, and a reversed loop meets children first.

For example, let an entrant stay out or enter, and let an incumbent then fight or yield.

    node                       0         1        2           3         4
    what it is                 entrant   "out"    incumbent   "fight"   "yield"
    `at`, its information set  0         LEAF     1           LEAF      LEAF
    `children`                 [1, 2]    []       [3, 4]      []        []
    `ends`                     5         2        5           4         5

The children need not be given, since they follow from the number of actions at each node.

`Tree` is a `Form`, the base class of games as the solvers take them. Its `origin` records where its
numbers came from, and any that were rounded. `paced` passes a loop's items through unchanged, and
checks the time limit now and then.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import ClassVar, NamedTuple

from gamelcp.arithmetic.numbers import Exact, Vector
from gamelcp.budget import paced
from gamelcp.errors import InputError
from gamelcp.games.form import Form
from gamelcp.labelled.labels import Labels
from gamelcp.labelled.origin import Origin
from gamelcp.labelled.sizes import MAX_CELLS

# CHANCE is the player at a chance node, and LEAF is the information set of a leaf. Players and sets
# are numbered from 0, so -1 is free in both. Test for them before indexing a list.
CHANCE = LEAF = -1
# A tree of this size takes about a gigabyte.
MAX_NODES = 2_000_000

Payoffs = tuple[Exact, ...]
# This has the probabilities of the actions at each information set, those of chance included.
Behaviour = Sequence[Vector]


class InfoSet(NamedTuple):
    """An information set is a set of nodes that its player cannot tell apart.

    Each chance node is a set by itself, whose `chances` are the probabilities of its actions.
    """

    player: int
    name: Hashable
    actions: Labels
    chances: Vector = ()


class Move(NamedTuple):
    """A move is an information set, with the position of one of its actions."""

    infoset: int
    action: int


@dataclass(frozen=True)
class Tree(Form):
    """This is a game in extensive form.

    For each node, `at` has its information set or LEAF, and `payoffs` has its payoffs if it is a
    leaf. Information sets are numbered in order of first appearance.
    """

    players: Labels
    infosets: tuple[InfoSet, ...]
    at: tuple[int, ...]
    payoffs: tuple[Payoffs, ...]
    origin: Origin = field(default=Origin(), compare=False)

    kind: ClassVar[str] = "tree"

    def __len__(self) -> int:
        return len(self.at)

    @cached_property
    def children(self) -> list[list[int]]:
        """This lists the children of each node, in the order of its actions."""
        children: list[list[int]] = [[] for _ in paced(self.at)]
        # In preorder, each node is a child of the latest node that still lacks one. So a node is on
        # this stack once for each child that it has yet to get.
        waiting: list[int] = []
        for node, infoset in enumerate(paced(self.at)):
            if node != 0:
                children[waiting.pop()].append(node)
            if infoset != LEAF:
                waiting += [node] * len(self.infosets[infoset].actions)
        return children

    @cached_property
    def parents(self) -> list[tuple[int, int]]:
        """For each node but the root, this has its parent and the action that leads from there."""
        parents = [(-1, -1)] * len(self)  # Only the root keeps this filler.
        for node, children in enumerate(paced(self.children)):
            for action, child in enumerate(children):
                parents[child] = node, action
        return parents

    @cached_property
    def ends(self) -> list[int]:
        """The subtree of a node is `range(node, ends[node])`."""
        ends = list(range(1, len(self) + 1))
        for node in paced(range(len(self))[::-1]):
            if children := self.children[node]:
                ends[node] = ends[children[-1]]
        return ends

    @cached_property
    def members(self) -> list[list[int]]:
        """This lists the nodes of each information set."""
        members: list[list[int]] = [[] for _ in self.infosets]
        for node, infoset in enumerate(paced(self.at)):
            if infoset != LEAF:
                members[infoset].append(node)
        return members

    @cached_property
    def leaves(self) -> list[int]:
        return [node for node, infoset in enumerate(paced(self.at)) if infoset == LEAF]

    @cached_property
    def movers(self) -> list[int]:
        """These are the players who have an information set, not counting chance."""
        return sorted({infoset.player for infoset in self.infosets} - {CHANCE})

    def infosets_of(self, player: int) -> list[int]:
        return [number for number, infoset in enumerate(self.infosets) if infoset.player == player]

    def history(self, node: int, most: int | None = None) -> Labels:
        """Return the labels of the moves that lead to a node, or of only the last `most`."""
        moves: list[Hashable] = []
        while node != 0 and len(moves) != most:
            node, action = self.parents[node]
            moves.append(self.infosets[self.at[node]].actions[action])
        return tuple(reversed(moves))

    def players_infosets(self) -> list[list[int]]:
        return [self.infosets_of(player) for player in range(len(self.players))]

    @cached_property
    def constant_sum(self) -> Fraction | None:
        """This is the sum of two players' payoffs if it is the same at every leaf, or else None."""
        totals = {sum(self.payoffs[leaf]) for leaf in paced(self.leaves)}
        return Fraction(totals.pop()) if len(totals) == 1 and len(self.players) == 2 else None


def check_nodes(count: int) -> None:
    """Refuse a tree with too many nodes to hold in memory."""
    if count > MAX_NODES:
        raise InputError(
            f"a tree of more than {MAX_NODES:,} nodes is past the limit: use fewer types or moves"
        )


def check_payoffs(leaves: int, players: int) -> None:
    """Refuse a tree with too many payoffs to hold in memory."""
    if leaves * players > MAX_CELLS:
        raise InputError(
            f"{leaves:,} leaves for {players:,} players are past the limit of {MAX_CELLS:,} payoffs"
        )
