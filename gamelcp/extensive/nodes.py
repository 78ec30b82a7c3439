"""The nodes from which users build a tree, and how those become a `Tree`."""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any

from gamelcp.arithmetic.constant_sum import with_constant_sum
from gamelcp.arithmetic.convert import Place, as_matrix, as_row
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.errors import InputError, counted, listing, quoted
from gamelcp.extensive.chance import repaired, repairs
from gamelcp.extensive.naming import SHOWN_MOVES, place_after
from gamelcp.extensive.tree import CHANCE, LEAF, InfoSet, Payoffs, Tree, check_nodes, check_payoffs
from gamelcp.labelled.labels import Labels, as_labels, player_position
from gamelcp.labelled.origin import Adjustment, Origin


class _Node:
    """It copies its branches, so a tree cannot change or contain itself."""

    def __init__(self, branches: dict[Hashable, Any]) -> None:
        self.branches = branches
        # One node can stand in many places, so a small program can describe a huge tree.
        self.size: int = 1 + sum(c.size if isinstance(c, _Node) else 1 for c in branches.values())


class Decision(_Node):
    """A node at which a player chooses.

    Args:
        player: A name, or a position in the payoffs.
        actions: For each action, the node that follows. A leaf is a tuple of payoffs.
        infoset: Any label. One player's nodes with the same label look alike to them.

    >>> gl.Decision("Incumbent", {"Fight": (-1, -1), "Share": (2, 2)})
    Decision('Incumbent', ['Fight', 'Share'])
    """

    def __init__(
        self, player: Hashable, actions: Mapping[Any, Any], infoset: Hashable = None
    ) -> None:
        super().__init__(_as_dict(actions, f"Decision({quoted(player)})", "{action: node}"))
        as_labels([(player, infoset)], "Decision's player and infoset")
        self.player, self.infoset = player, infoset

    def __repr__(self) -> str:
        return f"Decision({self.player!r}, {list(self.branches)})"


class Chance(_Node):
    """A node at which nature moves.

    Args:
        moves: For each label, its probability and the node that follows.

    >>> gl.Chance({"Heads": ("1/2", (1, -1)), "Tails": (0.5, (-1, 1))})
    Chance(['Heads', 'Tails'])
    """

    def __init__(self, moves: Mapping[Any, Any]) -> None:
        pairs = _as_dict(moves, "Chance", "{label: (probability, node)}")
        for label, pair in pairs.items():
            if not isinstance(pair, (tuple, list)) or len(pair) != 2:
                raise InputError(
                    f"Chance: {quoted(label)} needs (probability, node), not {quoted(pair)}"
                )
        super().__init__({label: node for label, (_, node) in pairs.items()})
        self.probabilities = [probability for probability, _ in pairs.values()]

    def __repr__(self) -> str:
        return f"Chance({list(self.branches)})"


def _as_dict(given: Any, name: str, shape: str) -> dict[Hashable, Any]:
    if not isinstance(given, Mapping) or not given:
        raise InputError(f"{name} needs a dict {shape} with an entry or more, not {quoted(given)}")
    return dict(given)


@dataclass
class _Visit:
    """A node in its place in the tree, with the last few moves that lead there."""

    node: Any
    moves: Labels

    @property
    def place(self) -> str:
        return place_after(self.moves)


def tree_of(root: Any, players: Any, floats: str) -> Tree:
    check_nodes(root.size if isinstance(root, _Node) else 1)
    visits = list(_preorder(root))
    leaves = [visit for visit in visits if not isinstance(visit.node, _Node)]
    check_payoffs(len(leaves), len(_payoff_list(leaves[0])))
    rows = [_payoff_list(leaf) for leaf in leaves]
    names = _inferred(visits, len(rows[0])) if players is None else as_labels(players, "players")
    payoffs, adjustments = _exact_payoffs(leaves, rows, names, floats)
    infosets, at, repaired_chances = _infosets(visits, names, floats)
    each = iter(payoffs)
    return Tree(
        names,
        tuple(infosets),
        tuple(at),
        tuple(next(each) if infoset == LEAF else () for infoset in at),
        Origin(stored=(*repaired_chances, *adjustments)),
    )


def _preorder(root: Any) -> Iterator[_Visit]:
    """The nodes of one information set take their actions in the order of the first."""
    stack, orders = [_Visit(root, ())], dict[Hashable, dict[Hashable, Any]]()
    while stack:
        yield (visit := stack.pop())
        if isinstance(node := visit.node, _Node):
            order = node.branches
            if isinstance(node, Decision) and node.infoset is not None:
                first = orders.setdefault((node.player, node.infoset), order)
                order = first if first.keys() == order.keys() else order
            recent = visit.moves[-SHOWN_MOVES:]
            stack += [_Visit(node.branches[label], (*recent, label)) for label in reversed(order)]


def _payoff_list(leaf: _Visit) -> list[Any]:
    is_list = isinstance(leaf.node, Iterable) and getattr(leaf.node, "ndim", 1) == 1
    if (
        not is_list
        or isinstance(leaf.node, (str, bytes, Mapping, Set))
        or not (row := list(leaf.node))
    ):
        raise InputError(
            f"{leaf.place} must be a Decision, a Chance or a tuple of payoffs, not "
            f"{quoted(leaf.node)}"
        )
    return row


def _inferred(visits: list[_Visit], count: int) -> Labels:
    """The players in the order in which they first move, unless their names are numbered."""
    names = list(dict.fromkeys(v.node.player for v in visits if isinstance(v.node, Decision)))
    if all(isinstance(name, Integral) and name in range(count) for name in names):
        return tuple(f"Player {number + 1}" for number in range(count))
    if len(names) != count:
        raise InputError(
            f"a leaf has {counted(count, 'payoff')}, but those who move are "
            f"{listing(names, quoted)}: list whose each payoff is, with players="
        )
    numbered = [re.fullmatch(r"(\D*)(\d{1,9})", str(name)) for name in names]
    numbers = [int(match[2]) for match in numbered if match]
    if len(numbers) == count and len({match[1] for match in numbered if match}) == 1:
        return tuple(names[at] for at in sorted(range(count), key=numbers.__getitem__))
    return tuple(names)


def _exact_payoffs(
    leaves: list[_Visit], rows: list[list[Any]], players: Labels, floats: str
) -> tuple[list[Payoffs], list[Adjustment]]:
    for leaf, row in zip(leaves, rows, strict=True):
        if len(row) != len(players):
            raise InputError(
                f"{leaf.place} has {counted(len(row), 'payoff')}, but needs one for each of "
                f"{listing(players, quoted)}"
            )
    matrix = leaf_payoffs(
        rows, "payoffs", floats, lambda at, own: f"{leaves[at].place}, payoff to {players[own]}"
    )
    adjustments = [
        Adjustment("payoffs", leaves[c.row].place, players[c.col], c.given, c.used)
        for c in matrix.changes
    ]
    return list(map(tuple, matrix.exact.tolist())), adjustments


def leaf_payoffs(rows: list[list[Any]], name: str, floats: str, place: Place) -> Matrix:
    """A row for each leaf, by the float rule."""
    matrix = as_matrix(rows, name, floats, place)
    if matrix.shape[1] != 2:
        return matrix
    return with_constant_sum(matrix, matrix.rearranged(range(len(matrix)), [1, 0]))


def _infosets(
    visits: list[_Visit], players: Labels, floats: str
) -> tuple[list[InfoSet], list[int], list[Adjustment]]:
    """The information sets, each node's, and the changes made to probabilities."""
    infosets: list[InfoSet] = []
    at: list[int] = []
    adjustments: list[Adjustment] = []
    named: dict[tuple[int, Hashable], tuple[int, Decision]] = {}
    for visit in visits:
        node, number = visit.node, len(infosets)
        try:
            if isinstance(node, Chance):
                infosets.append(_chance_set(visit, floats, adjustments))
            elif isinstance(node, Decision):
                player = player_position(node.player, players)
                if node.infoset is not None:
                    number, first = named.setdefault((player, node.infoset), (number, node))
                    _require_alike(first, node)
                if number == len(infosets):
                    infosets.append(InfoSet(player, node.infoset, tuple(node.branches)))
        except InputError as error:
            raise InputError(f"{visit.place}: {error}") from None
        at.append(number if isinstance(node, _Node) else LEAF)
    return infosets, at, adjustments


def _chance_set(visit: _Visit, floats: str, adjustments: list[Adjustment]) -> InfoSet:
    labels = tuple(visit.node.branches)
    row = as_row(visit.node.probabilities, "the probabilities", rule=floats)
    chances = repaired(row[0], labels)
    given = list(row[0])
    for change in row.changes:
        given[change.col] = Fraction(change.given)
    adjustments += repairs(visit.place, labels, given, chances)
    return InfoSet(CHANCE, None, labels, chances)


def _require_alike(first: Decision, node: Decision) -> None:
    """`_preorder` can match the actions by label only if the player is given in the same way."""
    ours, theirs = list(node.branches), list(first.branches)
    if ours != theirs and (set(ours) != set(theirs) or first.player != node.player):
        raise InputError(
            f"the information set {quoted(node.infoset)} has the actions {listing(ours, quoted)} "
            f"here, but {listing(theirs, quoted)} elsewhere. Its nodes must look alike"
        )
