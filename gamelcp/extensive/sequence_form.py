"""The sequence form of a tree in which at most two players move.

B. von Stengel, "Efficient computation of behavior strategies", Games and Economic Behavior 14,
1996.

A sequence is a player's own moves on the way to a node. With perfect recall its last move names it.
A plan gives each sequence a probability: the empty one, numbered 0, has 1, and the sequences of an
information set share their parent's. Payoffs are bilinear in the two sides' plans.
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
from gamelcp.extensive.behaviour import ONE, pure
from gamelcp.extensive.tree import CHANCE, LEAF, Behaviour, Tree

# Whole numbers in proportion to the probabilities of one side's sequences.
Plan = Sequence[int]


class Choice(NamedTuple):
    """An information set, the sequence that leads to it, and the sequences of its actions."""

    infoset: int
    parent: int
    sequences: range


@dataclass(frozen=True)
class Side:
    """One mover. `choices` come after their parents, and `leading` has each node's sequence."""

    player: int | None
    choices: list[Choice]
    leading: list[int]

    @property
    def size(self) -> int:
        return self.choices[-1].sequences.stop if self.choices else 1

    @property
    def lengths(self) -> list[int]:
        """How many moves each sequence has."""
        lengths = [0]
        for choice in self.choices:
            lengths += [lengths[choice.parent] + 1] * len(choice.sequences)
        return lengths

    @cached_property
    def flows(self) -> SparseIntegers:
        """Von Stengel's E. A plan x has E x = (1, 0, 0, ...)."""
        entries = [(0, 0, 1)]
        for row, (_, parent, own) in enumerate(self.choices, 1):
            entries += [(row, parent, -1), *((row, sequence, 1) for sequence in own)]
        rows, cols, signs = np.array(entries).T
        return SparseIntegers(rows, cols, signs, (1 + len(self.choices), self.size))

    def losses(self, earnings: Array) -> list[Any]:
        """How much worse each sequence's last action is than the best, if the best ones follow.

        `earnings` are what each sequence earns at the leaves that end it.
        """
        worths, losses = earnings.tolist(), [0] * self.size
        for _, parent, own in reversed(self.choices):
            best = max(worths[own.start : own.stop])
            worths[parent] += best
            losses[own.start : own.stop] = [best - worths[sequence] for sequence in own]
        return losses


class SequenceForm:
    """`chances` has the probability that nature alone gives each node."""

    def __init__(self, tree: Tree) -> None:
        players: list[int | None] = [*tree.movers, None, None]
        self.tree = tree
        self.sides = _side(tree, players[0]), _side(tree, players[1])
        self.chances = _chances(tree)
        self.payoffs = self.table(0), self.table(1)

    def table(self, side: int, shift: Exact = 0) -> SparseIntegers:
        """A multiple of a side's payoffs plus `shift`, by own sequence and then the other's."""
        own, other, leaves = self.sides[side], self.sides[1 - side], self.tree.leaves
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
        """Rows in a side's plan x, and in the values v of the game and of the other's sets.

        First come the losses F'v - Bx of the other's sequences, where F is its `flows` and B its
        payoffs `replies`. A sequence loses nothing if it is a best action. Then comes E x.
        """
        own, other = self.sides[side].flows, self.sides[1 - side].flows
        return SparseIntegers.stacked(
            [SparseIntegers.side_by_side([replies._replace(values=-replies.values), other.T]), own]
        )

    def earnings(self, side: int, other: Plan) -> Array:
        """What each of a side's sequences earns at the leaves that end it."""
        return self.payoffs[side].times(np.array(other, object))

    def plans(self, behaviour: Behaviour) -> list[Plan]:
        plans: list[Plan] = []
        for side in self.sides:
            plan = [ONE]
            for infoset, parent, _ in side.choices:
                plan += [plan[parent] * share for share in behaviour[infoset]]
            plans.append(over_common_denominator(plan)[0])
        return plans

    def behaviour(self, plans: Sequence[Plan]) -> Behaviour:
        """Where a plan does not lead, its player takes a best action."""
        behaviour: list[Vector] = [infoset.chances for infoset in self.tree.infosets]
        for side, plan in enumerate(plans):
            losses = self.sides[side].losses(self.earnings(side, plans[1 - side]))
            for infoset, _, own in self.sides[side].choices:
                weights = plan[own.start : own.stop]
                total = sum(weights)
                behaviour[infoset] = (
                    tuple(Fraction(weight, total) for weight in weights)
                    if total
                    else pure(losses.index(0, own.start) - own.start, len(own))
                )
        return tuple(behaviour)


def _side(tree: Tree, player: int | None) -> Side:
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


def _chances(tree: Tree) -> list[Fraction]:
    chances = [ONE] * len(tree)
    for node, infoset in enumerate(paced(tree.at)):
        for action, child in enumerate(tree.children[node]):
            own = tree.infosets[infoset]
            chances[child] = (
                chances[node] * own.chances[action] if own.player == CHANCE else chances[node]
            )
    return chances
