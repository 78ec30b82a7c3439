"""Signalling games: chance draws a type, the sender signals, and the receiver replies."""

from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.numbers import Exact
from gamelcp.extensive.tree import CHANCE, LEAF, Behaviour, Tree


class Sending(NamedTuple):
    """One type's use of a message: the node that it leads to, and what each reply then pays."""

    type: int
    node: int
    to_sender: list[Exact]
    to_receiver: list[Exact]


class SignallingGame(NamedTuple):
    """`types` are the sender's nodes, and `messages` the receiver's information sets.

    Both leave out the types whose prior probability is 0.
    """

    tree: Tree
    sender: int
    types: list[int]
    messages: dict[int, list[Sending]]

    def earnings(self, kind: int, behaviour: Behaviour) -> list[Exact]:
        """What each of a type's messages earns it."""
        tree, earned = self.tree, []
        for node in tree.children[kind]:
            payoffs = [tree.payoffs[leaf][self.sender] for leaf in tree.children[node] or [node]]
            earned.append(
                payoffs[0] if tree.at[node] == LEAF else dot(behaviour[tree.at[node]], payoffs)
            )
        return earned

    def sent(self, kind: int, behaviour: Behaviour) -> dict[Hashable, Fraction]:
        """A type's mix, by the receiver's information set, or by label where the game ends."""
        tree, mix = self.tree, dict[Hashable, Fraction]()
        moves = zip(
            tree.children[kind],
            tree.infosets[tree.at[kind]].actions,
            behaviour[tree.at[kind]],
            strict=True,
        )
        for node, label, share in moves:
            if share:
                message = (label,) if tree.at[node] == LEAF else tree.at[node]
                mix[message] = mix.get(message, 0) + share
        return mix

    def kind(self, behaviour: Behaviour) -> str:
        """Whether the message tells nothing of the type, all of it, or some."""
        mixes = [self.sent(kind, behaviour) for kind in self.types]
        if all(mix == mixes[0] for mix in mixes):
            return "pooling"
        return "separating" if sum(map(len, mixes)) == len(set().union(*mixes)) else "hybrid"


def as_signalling(tree: Tree) -> SignallingGame | None:
    """None if the tree has another shape. A message may also end the game."""
    if len(tree.players) != 2 or _player(tree, 0) != CHANCE:
        return None
    every_type = tree.children[0]
    sender = _player(tree, every_type[0])
    if (
        sender is None
        or sender == CHANCE
        or not all(_is_type(tree, own, sender) for own in every_type)
    ):
        return None
    types = [
        own for own, chance in zip(every_type, tree.infosets[0].chances, strict=True) if chance
    ]
    messages: dict[int, list[Sending]] = {}
    for kind in types:
        for node in filter(tree.children.__getitem__, tree.children[kind]):
            paid = [
                [tree.payoffs[leaf][own] for leaf in tree.children[node]]
                for own in (sender, 1 - sender)
            ]
            messages.setdefault(tree.at[node], []).append(Sending(kind, node, *paid))
    return SignallingGame(tree, sender, types, messages)


def _player(tree: Tree, node: int) -> int | None:
    return None if tree.at[node] == LEAF else tree.infosets[tree.at[node]].player


def _is_type(tree: Tree, node: int, sender: int) -> bool:
    if _player(tree, node) != sender or len(tree.members[tree.at[node]]) > 1:
        return False
    return all(
        _player(tree, reply) in (None, 1 - sender)
        and all(tree.at[leaf] == LEAF for leaf in tree.children[reply])
        for reply in tree.children[node]
    )
