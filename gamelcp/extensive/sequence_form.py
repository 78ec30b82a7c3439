"""Build the sequence form of a tree in which at most two players move.

The sequence form is from B. von Stengel, "Efficient computation of behavior strategies", Games and
Economic Behavior 14, 1996.

A sequence is a player's own moves on the way to a node. With perfect recall its last move names it.
A plan gives each sequence a probability: the empty one, numbered 0, has 1, and the sequences of an
information set share their parent's. A leaf's probability is that of chance times that of each
side's sequence to it, so payoffs are bilinear in the two sides' plans. A side is one of the two
players who move, numbered 0 or 1 whatever their positions among all the players.

    the paper                               here
    the realisation plans x and y           a `Plan` for each side
    the constraints Ex = e and Fy = f       `Side.flows` has E or F
    the payoff matrices A and B             `SequenceForm.payoffs` has multiples of A and B'

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (1, 1). The entrant's sequences are (empty, In, Out), and the
incumbent's are (empty, Fight, Share). A leaf fills the cell of the two sequences that lead to it.

    E = F = [ 1  0  0]      A = [0  0  0]      B = [0  0  0]
            [-1  1  1]          [0 -1  1]          [0 -1  1]
                                [0  0  0]          [2  0  0]

In the code, `tree.at[node]` is a node's information set, or LEAF, and parents are numbered before
their children. A behaviour has a mix at each set. Tables are `SparseIntegers`, which list the row,
column and value of each stored entry. `paced` passes a loop's items through unchanged, and checks
the time limit now and then.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import Array, Exact, Vector, over_common_denominator
from gamelcp.arithmetic.sparse import SparseIntegers
from gamelcp.budget import paced
from gamelcp.errors import InputError, listing
from gamelcp.extensive.behaviour import ONE, pure
from gamelcp.extensive.tree import CHANCE, LEAF, Behaviour, Tree

# A plan is kept as whole numbers in proportion to the probabilities of one side's sequences.
Plan = Sequence[int]


class TooManyMovers(InputError):
    """More than two players move in a tree that was to be solved by pivoting."""


class Choice(NamedTuple):
    """A choice has an information set, the sequence that leads to it, and those of its actions."""

    infoset: int
    parent: int
    sequences: range


@dataclass(frozen=True)
class Side:
    """A side has the sequences of one mover. `player` is None if the tree has no such mover.

    Each of the `choices` comes after the one that holds its parent. For each node, `leading` has
    this side's sequence on the way there.
    """

    player: int | None
    choices: list[Choice]
    leading: list[int]

    @property
    def size(self) -> int:
        """Count the sequences, including the empty one."""
        return self.choices[-1].sequences.stop if self.choices else 1

    @property
    def lengths(self) -> list[int]:
        """Return the number of moves in each sequence."""
        lengths = [0]
        for choice in self.choices:
            lengths += [lengths[choice.parent] + 1] * len(choice.sequences)
        return lengths

    @cached_property
    def flows(self) -> SparseIntegers:
        """Return von Stengel's E, for which a plan x has E x = (1, 0, 0, ...)."""
        entries = [(0, 0, 1)]
        for row, (_, parent, sequences) in enumerate(self.choices, 1):
            entries += [(row, parent, -1), *((row, sequence, 1) for sequence in sequences)]
        rows, cols, signs = np.array(entries).T
        return SparseIntegers(rows, cols, signs, (1 + len(self.choices), self.size))

    def losses(self, earnings: Array) -> list[Any]:
        """Return how much worse each sequence's last action is than the best at its set.

        Best actions are taken to follow both. `earnings` are what each sequence earns at the leaves
        that end it. The losses are integers or floats, as those are.
        """
        # Later sets come first, so each worth already includes best play after its sequence.
        worths, losses = earnings.tolist(), [0] * self.size
        for _, parent, sequences in reversed(self.choices):
            best = max(worths[sequences.start : sequences.stop])
            worths[parent] += best
            losses[sequences.start : sequences.stop] = [
                best - worths[sequence] for sequence in sequences
            ]
        return losses


class SequenceForm:
    """The sequence form has the two `sides`, and a table of `payoffs` for each.

    `chances` has the probability that nature alone gives each node.
    """

    def __init__(self, tree: Tree) -> None:
        # If fewer than two players move, a missing side has only the empty sequence.
        players: list[int | None] = [*tree.movers, None, None]
        self.tree = tree
        self.sides = _side(tree, players[0]), _side(tree, players[1])
        self.chances = node_chances(tree)

    @cached_property
    def payoffs(self) -> tuple[SparseIntegers, SparseIntegers]:
        return self.table(0), self.table(1)

    def table(self, side: int, shift: Exact = 0) -> SparseIntegers:
        """Return a multiple of a side's payoffs plus `shift`, by own sequence and the other's.

        Each leaf is weighted by the probability that nature gives it.
        """
        own, other, leaves = self.sides[side], self.sides[1 - side], self.tree.leaves
        # The denominators are dropped, since scaling a player's payoffs changes no best reply.
        weights, _ = over_common_denominator(self.chances[leaf] for leaf in paced(leaves))
        payoffs, _ = over_common_denominator(
            0 if own.player is None else self.tree.payoffs[leaf][own.player] + shift
            for leaf in paced(leaves)
        )
        cells: dict[tuple[int, int], int] = defaultdict(int)
        for leaf, weight, payoff in zip(paced(leaves), weights, payoffs, strict=True):
            cells[own.leading[leaf], other.leading[leaf]] += weight * payoff
        rows, cols = np.array(list(cells)).T
        values = integer_array(np.array(list(cells.values()), object))
        return SparseIntegers(rows, cols, values, (own.size, other.size))

    def constraints(self, side: int, replies: SparseIntegers) -> SparseIntegers:
        """Return the matrix of the constraints on a side's plan x.

        Its columns are for x, and then for the values v of the game and of the other side's sets.
        Its first rows are the losses F'v - B'x of the other's sequences, where F is the other's
        `flows` and B' its payoffs `replies`. A best action loses nothing. Then come the rows E x.
        """
        own, other = self.sides[side].flows, self.sides[1 - side].flows
        losses = SparseIntegers.side_by_side([replies._replace(values=-replies.values), other.T])
        return SparseIntegers.stacked([losses, own])

    def earnings(self, side: int, other: Plan) -> Array:
        """Return what each sequence earns against the other's plan, at the leaves that end it."""
        return self.payoffs[side].times(np.array(other, object))

    def plans(self, behaviour: Behaviour) -> list[Plan]:
        """Return each side's plan, by multiplying the probabilities along each sequence."""
        plans: list[Plan] = []
        for side in self.sides:
            plan = [ONE]
            for infoset, parent, _ in side.choices:
                plan += [plan[parent] * share for share in behaviour[infoset]]
            plans.append(over_common_denominator(plan)[0])
        return plans

    def behaviour(self, plans: Sequence[Plan]) -> Behaviour:
        """Turn two plans into mixes. Where a plan does not lead, its player takes a best action."""
        behaviour: list[Vector] = [infoset.chances for infoset in self.tree.infosets]
        for side, plan in enumerate(plans):
            losses = self.sides[side].losses(self.earnings(side, plans[1 - side]))
            for infoset, _, sequences in self.sides[side].choices:
                weights = plan[sequences.start : sequences.stop]
                if total := sum(weights):
                    behaviour[infoset] = tuple(Fraction(weight, total) for weight in weights)
                else:
                    # Each set has a best action, so the next loss of 0 is in this set.
                    best = losses.index(0, sequences.start)
                    behaviour[infoset] = pure(best - sequences.start, len(sequences))
        return tuple(behaviour)


def require_two_movers(tree: Tree) -> None:
    """Refuse a tree in which more than two players move."""
    if len(tree.movers) > 2:
        names = [tree.players[player] for player in tree.movers]
        raise TooManyMovers(f"{listing(names)} all move, but an LCP is for two")


def _side(tree: Tree, player: int | None) -> Side:
    """Number a player's sequences, in the order in which their information sets first appear."""
    choices: dict[int, Choice] = {}
    leading, size = [0] * len(tree), 1
    for node, infoset in enumerate(paced(tree.at)):
        if infoset == LEAF:
            continue
        children = tree.children[node]
        if tree.infosets[infoset].player != player:
            for child in children:
                leading[child] = leading[node]
            continue
        if infoset not in choices:
            choices[infoset] = Choice(infoset, leading[node], range(size, size + len(children)))
            size += len(children)
        for child, sequence in zip(children, choices[infoset].sequences, strict=True):
            leading[child] = sequence
    return Side(player, list(choices.values()), leading)


def node_chances(tree: Tree) -> list[Fraction]:
    """Return, for each node, the product of the probabilities of the chance moves to it."""
    chances = [ONE] * len(tree)
    for node, infoset in enumerate(paced(tree.at)):
        for action, child in enumerate(tree.children[node]):
            if tree.infosets[infoset].player == CHANCE:
                chances[child] = chances[node] * tree.infosets[infoset].chances[action]
            else:
                chances[child] = chances[node]
    return chances
