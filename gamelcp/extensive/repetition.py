"""Build the tree of a game that is played several times, with all past play in view.

In each round the players move in turn, but no one sees a move until the round is over. So all of a
player's nodes in one round make one information set, which is named after the earlier rounds. A
leaf pays the sum of the rounds' payoffs, each times the discount factor to the power of the number
of rounds before it.

For example, let two players each choose C or D twice. The first round's sets are called "start",
and those of the second are "C/C", "C/D", "D/C" and "D/D". There are 16 leaves.
"""

from collections.abc import Hashable
from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from gamelcp.arithmetic.convert import as_whole
from gamelcp.arithmetic.numbers import simplest
from gamelcp.extensive.tree import LEAF, MAX_NODES, InfoSet, Payoffs, Tree, check_nodes
from gamelcp.games.form import MultilinearForm
from gamelcp.labelled.labels import distinct_texts
from gamelcp.labelled.origin import Origin

# Any game with a choice in it passes the limit on nodes well before this.
_MOST_ROUNDS = MAX_NODES.bit_length()

# A profile has the position of each player's strategy.
_Profile = tuple[int, ...]


class _Place(NamedTuple):
    """A node comes after the `past` rounds, which have paid `totals`, and some `moves` of this."""

    past: tuple[_Profile, ...]
    totals: Payoffs
    moves: _Profile


def repeated_tree(game: MultilinearForm, rounds: int, discount: Fraction) -> Tree:
    """Return the tree of so many rounds of the game."""
    sizes = list(map(len, game.labels))
    rounds = as_whole("rounds", rounds, 1)
    check_nodes(prod(sizes) ** min(rounds, _MOST_ROUNDS))
    as_whole("rounds", rounds, 1, _MOST_ROUNDS)
    tensors = [game.tensor(player) for player in range(len(sizes))]
    names = _profile_names(game)
    infosets: list[InfoSet] = []
    numbers: dict[Hashable, int] = {}
    nodes: list[tuple[int, Payoffs]] = []
    stack = [_Place((), (0,) * len(sizes), ())]
    while stack:
        past, totals, moves = stack.pop()
        if len(moves) == len(sizes):
            earned = [simplest(discount ** len(past) * tensor.item(moves)) for tensor in tensors]
            totals = tuple(total + gain for total, gain in zip(totals, earned, strict=True))
            past, moves = (*past, moves), ()
        if len(past) == rounds:
            nodes.append((LEAF, totals))
            continue
        mover = len(moves)
        if (past, mover) not in numbers:
            numbers[past, mover] = len(infosets)
            name = ", ".join(names[profile] for profile in past) if past else "start"
            infosets.append(InfoSet(mover, name, game.labels[mover]))
        nodes.append((numbers[past, mover], ()))
        stack += [_Place(past, totals, (*moves, move)) for move in reversed(range(sizes[mover]))]
    check_nodes(len(nodes))
    node_infosets, payoffs = zip(*nodes, strict=True)
    origin = Origin(stored=game.origin.adjustments)
    return Tree(game.players, tuple(infosets), node_infosets, payoffs, origin)


def _profile_names(game: MultilinearForm) -> dict[_Profile, str]:
    """Name each profile as in "C/D". Names that would be alike are told apart."""
    profiles = product(*(range(len(labels)) for labels in game.labels))
    texts = distinct_texts("/".join(map(str, labels)) for labels in product(*game.labels))
    return dict(zip(profiles, texts, strict=True))
