"""Users build a tree from nested `Decision` and `Chance` nodes, and `tree_of` flattens it.

The flat tree numbers its nodes in preorder, in which each comes just before its subtree. It has a
list of information sets, and for each node the number of its set and any payoffs. For example,

    Decision("Entrant", {"In": Decision("Incumbent", {"Fight": (-1, -1), "Share": (1, 1)}),
                         "Out": (0, 2)})

has two sets, the entrant's with (In, Out) and the incumbent's with (Fight, Share), and becomes

    node        0: root    1: In    2: Fight    3: Share    4: Out
    its set     0          1        LEAF        LEAF        LEAF
    payoffs     ()         ()       (-1, -1)    (1, 1)      (0, 2)

All numbers are made exact. `floats` names the rule for that: by default, "snap", a float is the
decimal that it prints as, less any round-off, so 0.1 + 0.2 is 3/10. Each number that is moved is
recorded as an `Adjustment`, in the tree's `Origin`, so that the user can see it.
"""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import Any, TypeAlias, TypeVar

from gamelcp.arithmetic.constant_sum import with_constant_sum
from gamelcp.arithmetic.convert import Place, as_matrix, as_row
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.errors import InputError, counted, listing, quoted
from gamelcp.extensive.chance import repaired, repairs
from gamelcp.extensive.naming import SHOWN_MOVES, place_after
from gamelcp.extensive.tree import CHANCE, LEAF, InfoSet, Payoffs, Tree, check_nodes, check_payoffs
from gamelcp.hints import LabelsLike, NumberLike, PlayerLike, VectorLike
from gamelcp.labelled.labels import Labels, as_labels, player_position
from gamelcp.labelled.origin import Adjustment, Origin

# A move leads to another node, or to a leaf, which has a payoff for each player.
NodeLike: TypeAlias = "Decision | Chance | VectorLike"

_Value = TypeVar("_Value")


class _Node:
    """A node has its own copy of its branches, so a tree cannot change or contain itself."""

    def __init__(self, branches: dict[Hashable, NodeLike]) -> None:
        self.branches = branches
        # One node can stand in many places, so a small program can describe a huge tree.
        self.size: int = 1 + sum(map(_size, branches.values()))


def _size(node: object) -> int:
    """Count the nodes in a subtree, leaves included."""
    return node.size if isinstance(node, _Node) else 1


class Decision(_Node):
    """Make a node at which a player chooses.

    Args:
        player: A name, or a position in the payoffs.
        actions: For each action, the node that follows. A leaf is a tuple of payoffs.
        infoset: Any label. One player's nodes with the same label look alike to them.

    >>> gl.Decision("Incumbent", {"Fight": (-1, -1), "Share": (2, 2)})
    Decision('Incumbent', ['Fight', 'Share'])
    """

    def __init__(
        self, player: PlayerLike, actions: Mapping[Any, NodeLike], infoset: Hashable = None
    ) -> None:
        super().__init__(_as_dict(actions, f"Decision({quoted(player)})", "{action: node}"))
        # This refuses a player or a label that cannot be hashed.
        as_labels([(player, infoset)], "Decision's player and infoset")
        self.player, self.infoset = player, infoset

    def __repr__(self) -> str:
        return f"Decision({self.player!r}, {list(self.branches)})"


class Chance(_Node):
    """Make a node at which nature moves.

    Args:
        moves: For each label, its probability and the node that follows.

    >>> gl.Chance({"Heads": ("1/2", (1, -1)), "Tails": (0.5, (-1, 1))})
    Chance(['Heads', 'Tails'])
    """

    def __init__(self, moves: Mapping[Any, tuple[NumberLike, NodeLike]]) -> None:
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


def _as_dict(given: Mapping[Any, _Value], name: str, shape: str) -> dict[Hashable, _Value]:
    """Copy a mapping that is not empty. `name` and `shape` word the error for anything else."""
    if not isinstance(given, Mapping) or not given:
        raise InputError(f"{name} needs a dict {shape} with an entry or more, not {quoted(given)}")
    return dict(given)


@dataclass
class _Visit:
    """A visit is a node in its place in the tree, with the last few moves that lead there."""

    node: object
    moves: Labels

    @property
    def place(self) -> str:
        return place_after(self.moves)


def tree_of(root: object, players: LabelsLike | None, floats: str) -> Tree:
    """Check the nested nodes, and flatten them. `floats` is the rule by which a float is read."""
    check_nodes(_size(root))
    visits = list(_preorder(root))
    leaves = [visit for visit in visits if not isinstance(visit.node, _Node)]
    check_payoffs(len(leaves), len(_payoff_list(leaves[0])))
    rows = [_payoff_list(leaf) for leaf in leaves]
    names = _inferred(visits, len(rows[0])) if players is None else as_labels(players, "players")
    payoffs, adjustments = _exact_payoffs(leaves, rows, names, floats)
    infosets, node_infosets, repaired_chances = _infosets(visits, names, floats)
    remaining_payoffs = iter(payoffs)
    return Tree(
        names,
        tuple(infosets),
        tuple(node_infosets),
        tuple(next(remaining_payoffs) if infoset == LEAF else () for infoset in node_infosets),
        Origin(stored=(*repaired_chances, *adjustments)),
    )


def _preorder(root: object) -> Iterator[_Visit]:
    """Visit each node just before its subtree.

    The nodes of one information set take their actions in the order of the first.
    """
    stack = [_Visit(root, ())]
    first_branches: dict[Hashable, dict[Hashable, NodeLike]] = {}
    while stack:
        visit = stack.pop()
        yield visit
        node = visit.node
        if not isinstance(node, _Node):
            continue
        order = node.branches
        if isinstance(node, Decision) and node.infoset is not None:
            first = first_branches.setdefault((node.player, node.infoset), order)
            if first.keys() == order.keys():
                order = first
        # Messages show only the end of a long history, so a deep tree need not keep it all.
        recent = visit.moves[-SHOWN_MOVES:]
        stack += [_Visit(node.branches[label], (*recent, label)) for label in reversed(order)]


def _payoff_list(leaf: _Visit) -> list[object]:
    """Return a leaf's payoffs as they were given. Refuse anything but a flat list of some."""
    node = leaf.node
    if (
        isinstance(node, Iterable)
        and getattr(node, "ndim", 1) == 1
        and not isinstance(node, (str, bytes, Mapping, Set))
        and (row := list(node))
    ):
        return row
    raise InputError(
        f"{leaf.place} must be a Decision, a Chance or a tuple of payoffs, not {quoted(node)}"
    )


def _inferred(visits: list[_Visit], count: int) -> Labels:
    """Name the `count` players, in the order in which they first move.

    Players who are given by position, or by names such as "P2" and "P1", go by their numbers.
    """
    movers = (visit.node.player for visit in visits if isinstance(visit.node, Decision))
    names = list(dict.fromkeys(movers))
    if all(isinstance(name, Integral) and name in range(count) for name in names):
        return tuple(f"Player {number + 1}" for number in range(count))
    if len(names) != count:
        raise InputError(
            f"a leaf has {counted(count, 'payoff')}, but those who move are "
            f"{listing(names, quoted)}: list whose each payoff is, with players="
        )
    # Names that differ only in a final number, such as P2 and P1, are sorted by that number.
    stems, numbers = set(), {}
    for name in names:
        if match := re.fullmatch(r"(?P<stem>\D*)(?P<number>\d{1,9})", str(name)):
            stems.add(match["stem"])
            numbers[name] = int(match["number"])
    if len(numbers) == count and len(stems) == 1:
        names.sort(key=numbers.__getitem__)
    return tuple(names)


def _exact_payoffs(
    leaves: list[_Visit], rows: list[list[object]], players: Labels, floats: str
) -> tuple[list[Payoffs], list[Adjustment]]:
    """Return each leaf's payoffs as exact numbers, and a record of the floats that were changed."""
    for leaf, row in zip(leaves, rows, strict=True):
        if len(row) != len(players):
            raise InputError(
                f"{leaf.place} has {counted(len(row), 'payoff')}, but needs one for each of "
                f"{listing(players, quoted)}"
            )
    matrix = leaf_payoffs(
        rows,
        "payoffs",
        floats,
        lambda position, player: f"{leaves[position].place}, payoff to {players[player]}",
    )
    adjustments = [
        Adjustment(
            "payoffs", leaves[change.row].place, players[change.col], change.given, change.used
        )
        for change in matrix.changes
    ]
    return list(map(tuple, matrix.exact.tolist())), adjustments


def leaf_payoffs(rows: list[list[Any]], name: str, floats: str, place: Place) -> Matrix:
    """Read a row of payoffs for each leaf, with `floats` as the rule for floats.

    If two players' payoffs have a constant sum but for round-off, it is made exactly constant.
    """
    matrix = as_matrix(rows, name, floats, place)
    if matrix.shape[1] != 2:
        return matrix
    # The second argument has the columns swapped, so each payoff is paired with the opponent's.
    return with_constant_sum(matrix, matrix.rearranged(range(len(matrix)), [1, 0]))


def _infosets(
    visits: list[_Visit], players: Labels, floats: str
) -> tuple[list[InfoSet], list[int], list[Adjustment]]:
    """Return the information sets, the number of each node's set, and any changed probabilities."""
    infosets: list[InfoSet] = []
    node_infosets: list[int] = []
    adjustments: list[Adjustment] = []
    named: dict[tuple[int, Hashable], tuple[int, Decision]] = {}
    for visit in visits:
        node, number = visit.node, len(infosets)
        try:
            if isinstance(node, Chance):
                infosets.append(_chance_set(node, visit.place, floats, adjustments))
            elif isinstance(node, Decision):
                player = player_position(node.player, players)
                if node.infoset is not None:
                    number, first = named.setdefault((player, node.infoset), (number, node))
                    _require_alike(first, node)
                # The number is still the next free one unless an earlier node had the same label.
                if number == len(infosets):
                    infosets.append(InfoSet(player, node.infoset, tuple(node.branches)))
        except InputError as error:
            raise InputError(f"{visit.place}: {error}") from None
        node_infosets.append(number if isinstance(node, _Node) else LEAF)
    return infosets, node_infosets, adjustments


def _chance_set(node: Chance, place: str, floats: str, adjustments: list[Adjustment]) -> InfoSet:
    """Return a chance node's information set, and add any changes to `adjustments`."""
    labels = tuple(node.branches)
    row = as_row(node.probabilities, "the probabilities", rule=floats)
    chances = repaired(row[0], labels)
    # Changes are reported from what the user wrote, before any float was read as a fraction.
    given = list(row[0])
    for change in row.changes:
        given[change.col] = Fraction(change.given)
    adjustments += repairs(place, labels, given, chances)
    return InfoSet(CHANCE, None, labels, chances)


def _require_alike(first: Decision, node: Decision) -> None:
    """Refuse a node whose actions differ from those of the first node of its information set.

    Their order may differ only if the player is given in the same way at both, and not by name at
    one and by position at the other. Only then can `_preorder` match the actions by label.
    """
    ours, theirs = list(node.branches), list(first.branches)
    if ours != theirs and (set(ours) != set(theirs) or first.player != node.player):
        raise InputError(
            f"the information set {quoted(node.infoset)} has the actions {listing(ours, quoted)} "
            f"here, but {listing(theirs, quoted)} elsewhere. Its nodes must look alike"
        )
