"""Recognise signalling games: chance draws a type, the sender signals, and the receiver replies.

A type is known by the node at which it signals. Variables call it `kind`, as `type` is Python's.

Nodes are numbered in preorder, from the root, 0. `tree.at[node]` is the number of a node's
information set, or LEAF. A behaviour has a mix at each set.

For example, let a Weak or a Strong sender have Beer or Quiche, and let the receiver see only that
and take one of two actions. The `types` are the nodes 1 and 8. `messages` has two keys, the
receiver's sets after Beer and after Quiche. Beer has a `Sending` for type 1, which leads to node 2,
and one for type 8, which leads to node 9. If both types have Quiche the behaviour is "pooling". If
they share no message it is "separating", and anything else is "hybrid".
"""

from collections.abc import Hashable
from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.numbers import Exact
from gamelcp.errors import InputError
from gamelcp.extensive.tree import CHANCE, LEAF, Behaviour, Tree


class Sending(NamedTuple):
    """One type's use of a message leads to `node`. The lists have what each reply then pays."""

    type: int
    node: int
    to_sender: list[Exact]
    to_receiver: list[Exact]


class SignallingGame(NamedTuple):
    """A signalling game's `types` are the sender's nodes.

    `messages` has the receiver's information sets, each with the types that can send that message.
    Both leave out the types whose prior probability is 0.
    """

    tree: Tree
    sender: int
    types: list[int]
    messages: dict[int, list[Sending]]

    def earnings(self, kind: int, behaviour: Behaviour) -> list[Exact]:
        """Return what each of a type's messages earns it."""
        tree, earned = self.tree, []
        for node in tree.children[kind]:
            if tree.at[node] == LEAF:
                earned.append(tree.payoffs[node][self.sender])
            else:
                payoffs = [tree.payoffs[leaf][self.sender] for leaf in tree.children[node]]
                earned.append(dot(behaviour[tree.at[node]], payoffs))
        return earned

    def sent(self, kind: int, behaviour: Behaviour) -> dict[Hashable, Fraction]:
        """Return the probability of each message that a type sends.

        A message is keyed by the receiver's information set, or by its label if it ends the game.
        """
        tree, mix = self.tree, dict[Hashable, Fraction]()
        moves = zip(
            tree.children[kind],
            tree.infosets[tree.at[kind]].actions,
            behaviour[tree.at[kind]],
            strict=True,
        )
        for node, label, share in moves:
            if share:
                # The label is wrapped in a tuple, so that it cannot be taken for a set's number.
                message = (label,) if tree.at[node] == LEAF else tree.at[node]
                mix[message] = mix.get(message, 0) + share
        return mix

    def kind(self, behaviour: Behaviour) -> str:
        """Say whether the message tells nothing of the type, all of it, or only some."""
        mixes = [self.sent(kind, behaviour) for kind in self.types]
        if all(mix == mixes[0] for mix in mixes):
            return "pooling"
        messages = [message for mix in mixes for message in mix]
        is_any_shared = len(set(messages)) < len(messages)
        return "hybrid" if is_any_shared else "separating"


def as_signalling(tree: Tree) -> SignallingGame | None:
    """Read the tree as a signalling game, or return None if it has another shape.

    A message may also end the game.
    """
    if len(tree.players) != 2 or _player(tree, 0) != CHANCE:
        return None
    every_type = tree.children[0]
    sender = _player(tree, every_type[0])
    if sender is None or sender == CHANCE:
        return None
    if not all(_is_type(tree, kind, sender) for kind in every_type):
        return None
    prior = tree.infosets[0].chances
    types = [kind for kind, chance in zip(every_type, prior, strict=True) if chance]
    messages: dict[int, list[Sending]] = {}
    for kind in types:
        for node in tree.children[kind]:
            if leaves := tree.children[node]:
                to_sender = [tree.payoffs[leaf][sender] for leaf in leaves]
                to_receiver = [tree.payoffs[leaf][1 - sender] for leaf in leaves]
                sending = Sending(kind, node, to_sender, to_receiver)
                messages.setdefault(tree.at[node], []).append(sending)
    return SignallingGame(tree, sender, types, messages)


def _player(tree: Tree, node: int) -> int | None:
    """Return the player who moves at a node, or None at a leaf."""
    return None if tree.at[node] == LEAF else tree.infosets[tree.at[node]].player


def _is_type(tree: Tree, node: int, sender: int) -> bool:
    """Say whether the sender moves here knowing the type, and at most one reply follows."""
    if _player(tree, node) != sender or len(tree.members[tree.at[node]]) > 1:
        return False
    # After each message the game ends (None), or the other player moves and then it ends.
    return all(
        _player(tree, reply) in (None, 1 - sender)
        and all(tree.at[leaf] == LEAF for leaf in tree.children[reply])
        for reply in tree.children[node]
    )


def signalling_game(tree: Tree, refine: str) -> SignallingGame:
    """Return the tree as a signalling game, which this refinement needs it to be."""
    if game := as_signalling(tree):
        return game
    raise InputError(
        f"the test {refine!r} is for signalling games, in which chance draws a type, one player "
        "sees it and signals, and the other replies. For this tree, try 'sequential'"
    )
