"""Read and write Gambit's .efg format for game trees.

Nodes come in preorder, each just before its subtrees, as they do in a `Tree`. In this game, the
first player takes (0, 2) or lets chance decide:

    EFG 2 R "title" { "Ann" "Bob" }
    p "" 1 1 "" { "Out" "In" } 0
    t "" 1 "" { 0, 2 }
    c "" 1 "" { "Heads" 1/2 "Tails" 1/2 } 0
    t "" 2 "" { 3, 1 }
    t "" 3 "" { -1, 0 }

A node begins with p for a player, c for chance or t for a leaf, and then its name. A p node gives
its player's number. A p or c node then gives its information set's number, name and actions. Last
comes an *outcome*: its number, or 0 for none, its name, and a payoff for each player. Any node may
have an outcome, and a leaf pays the sum of those on its path. After its first use, an information
set or an outcome may be given by its number alone.

A `Tree` lists its information sets, and `at` gives each node's index in that list, or the mark
`LEAF`. A chance move counts as an information set of the player `CHANCE`. Above, `at` is (0, LEAF,
1, LEAF, LEAF). Only leaves have payoffs, and other nodes have ().
"""

from collections.abc import Hashable
from operator import add
from typing import NamedTuple

from gamelcp.arithmetic.numbers import Exact, Vector, exact_text, readable_text
from gamelcp.errors import InputError, counted, quoted
from gamelcp.extensive.chance import repaired, repairs
from gamelcp.extensive.tree import CHANCE, LEAF, InfoSet, Payoffs, Tree, check_nodes, check_payoffs
from gamelcp.io.gambit_text import Tokens, gambit_label, in_quotes, string_list
from gamelcp.io.losses import storable_texts, warn_of_changed
from gamelcp.labelled.labels import distinct_texts
from gamelcp.labelled.origin import Adjustment, Origin

_NAME = "an .efg file"


class _Description(NamedTuple):
    """This is an information set as the file gives it. Only a chance move has `chances`."""

    name: str
    actions: tuple[str, ...]
    chances: tuple[Exact, ...]


def read_efg(text: str) -> Tree:
    tokens = Tokens(text)
    tokens.expect("EFG")
    tokens.expect("2")  # This is the format's version.
    tokens.expect("R", "D")  # Numbers are read exactly, whichever letter the file has.
    tokens.skip_string("a title")
    players = [tokens.string() for _ in tokens.braces()]
    if not players:
        raise tokens.error("the game has no players")
    if tokens.at_string:
        tokens.skip_string("a comment")
    # Counting how nodes usually begin refuses a huge tree at once. The reader counts them properly.
    leaves = text.count('t "')
    check_nodes(leaves + text.count('p "') + text.count('c "'))
    check_payoffs(leaves, len(players))
    return _Reader(tokens, players).tree()


class _Reader:
    """The reader takes the nodes one by one, and remembers what the file has numbered so far."""

    def __init__(self, tokens: Tokens, players: list[str]) -> None:
        self._tokens, self._players = tokens, players
        self._infosets: list[InfoSet] = []
        # A player and a number in the file lead to a description and an index in `_infosets`.
        self._described: dict[tuple[int, Exact], tuple[_Description, int]] = {}
        self._outcomes: dict[Exact, Payoffs] = {}
        # Probabilities as the file gives them lead to the same with their round-off removed.
        self._chances: dict[tuple[Exact, ...], Vector] = {}
        self._adjustments: list[Adjustment] = []

    def tree(self) -> Tree:
        infoset_at: list[int] = []
        payoffs: list[Payoffs] = []
        # Each action that still lacks its node has an entry on this stack: the sum of the outcomes
        # above that node. In preorder the next node belongs to the deepest such action, which is on
        # top. The first entry is for the root, and the tree is complete when none is left.
        waiting: list[Payoffs] = [()]
        leaves = 0
        while waiting:
            infoset = self._node()
            earned = _sum(waiting.pop(), self._outcome())
            infoset_at.append(infoset)
            if infoset == LEAF:
                payoffs.append(earned or (0,) * len(self._players))
                leaves += 1
                check_payoffs(leaves, len(self._players))
            else:
                payoffs.append(())
                waiting += [earned] * len(self._infosets[infoset].actions)
                check_nodes(len(infoset_at) + len(waiting))
        if self._tokens.next:
            raise self._tokens.error(
                f"the tree is complete, so {quoted(self._tokens.next)} is extra: remove it, or "
                "check the number of actions at the nodes above"
            )
        return Tree(
            tuple(distinct_texts(self._players)),
            _with_distinct_names(self._infosets),
            tuple(infoset_at),
            tuple(payoffs),
            Origin(stored=tuple(self._adjustments), unread=tuple(self._tokens.unread)),
        )

    def _node(self) -> int:
        """Read a node up to its outcome, and return the index of its information set, or LEAF."""
        tokens, count = self._tokens, len(self._players)
        if tokens.next not in ("t", "p", "c"):
            raise tokens.unexpected("a node, which begins with c, p or t")
        kind = tokens.advance()
        tokens.skip_string("names of nodes")
        if kind == "t":
            return LEAF
        if kind == "c":
            return self._infoset(CHANCE)
        return self._infoset(tokens.whole(f"a player from 1 to {count}", 1, count) - 1)

    def _infoset(self, player: int) -> int:
        """Read an information set and return its index. Each chance node gets one of its own."""
        tokens, start = self._tokens, self._tokens.position
        number = tokens.number("the number of an information set")
        here = self._description(player) if tokens.at_string or tokens.next == "{" else None
        # A known set keeps its description and index. A new one takes the next index.
        original, infoset = self._described.get((player, number), (here, len(self._infosets)))
        if original is None:
            raise tokens.error(
                f"information set {readable_text(number)} is new, so it needs its actions", start
            )
        if here and here != original:
            raise tokens.error(
                f"information set {readable_text(number)} was described otherwise before", start
            )
        self._described[player, number] = original, infoset
        if player != CHANCE and infoset < len(self._infosets):
            return infoset
        actions = tuple(distinct_texts(original.actions))
        chances = self._repaired(original, number, start) if player == CHANCE else ()
        name = original.name if original.name and player != CHANCE else None
        self._infosets.append(InfoSet(player, name, actions, chances))
        return len(self._infosets) - 1

    def _description(self, player: int) -> _Description:
        tokens, actions, chances = self._tokens, [], []
        name = tokens.string() if tokens.at_string else ""
        for _ in tokens.braces():
            actions.append(tokens.string())
            if player == CHANCE:
                chances.append(tokens.number("a probability"))
        if not actions:
            raise tokens.error("a node needs at least one action", tokens.position - 1)
        return _Description(name, tuple(actions), tuple(chances))

    def _repaired(self, move: _Description, number: Exact, start: int) -> Vector:
        """Return a chance move's probabilities without round-off, and record any that changed.

        For example, three printed decimals for 1/3 may not sum to exactly 1.
        """
        if move.chances not in self._chances:
            try:
                self._chances[move.chances] = repaired(move.chances, move.actions)
            except InputError as error:
                raise self._tokens.error(str(error), start) from None
        used = self._chances[move.chances]
        self._adjustments += repairs(
            f"chance move {readable_text(number)}", move.actions, move.chances, used
        )
        return used

    def _outcome(self) -> Payoffs:
        """Read a node's outcome and return its payoffs, or () if it has none."""
        tokens, start = self._tokens, self._tokens.position
        number = tokens.number("the number of an outcome, or 0")
        if not tokens.at_string:
            if number and number not in self._outcomes:
                raise tokens.error(
                    f"outcome {readable_text(number)} is new, so it needs its payoffs", start
                )
            return self._outcomes.get(number, ())
        tokens.skip_string("names of outcomes")
        payoffs = []
        for _ in tokens.braces():
            payoffs.append(tokens.number())
            tokens.skip(",")
        if len(payoffs) != len(self._players):
            raise tokens.error(
                f"the outcome has {counted(len(payoffs), 'payoff')}, but the game has "
                f"{counted(len(self._players), 'player')}",
                start,
            )
        if number and self._outcomes.setdefault(number, tuple(payoffs)) != tuple(payoffs):
            raise tokens.error(f"outcome {readable_text(number)} had other payoffs before", start)
        return tuple(payoffs)


def _sum(first: Payoffs, second: Payoffs) -> Payoffs:
    """Add two outcomes, of which either may be () for none."""
    if first and second:
        return tuple(map(add, first, second))
    return first or second


def _with_distinct_names(infosets: list[InfoSet]) -> tuple[InfoSet, ...]:
    """Number the names that a player has used for more than one information set."""
    for positions in _named(infosets):
        names = distinct_texts(str(infosets[index].name) for index in positions)
        for index, name in zip(positions, names, strict=True):
            infosets[index] = infosets[index]._replace(name=name)
    return tuple(infosets)


def _named(infosets: list[InfoSet] | tuple[InfoSet, ...]) -> list[list[int]]:
    """Return, for each player, the positions of their information sets that have names."""
    positions: dict[int, list[int]] = {}
    for index, infoset in enumerate(infosets):
        if infoset.name is not None:
            positions.setdefault(infoset.player, []).append(index)
    return list(positions.values())


def efg_text(tree: Tree) -> str:
    changed: dict[Hashable, str] = {}
    players = string_list(storable_texts(tree.players, _player_label, changed))
    # Each leaf gets an outcome of its own, numbered from 1 since 0 means none.
    headings, lines = _headings(tree, changed), [f'EFG 2 R "" {players}', '""', ""]
    for node, infoset in enumerate(tree.at):
        payoffs = ", ".join(map(exact_text, tree.payoffs[node]))
        lines.append(
            f't "" {node + 1} "" {{ {payoffs} }}' if infoset == LEAF else headings[infoset]
        )
    warn_of_changed(changed, _NAME)
    return "\n".join([*lines, ""])


def _player_label(text: str) -> str:
    """Return a player's name as Gambit can hold it. Gambit keeps the name Chance for nature."""
    label = gambit_label(text)
    return "Chance (player)" if label == "Chance" else label


def _headings(tree: Tree, changed: dict[Hashable, str]) -> list[str]:
    """Return the line for a node of each information set, and add altered labels to `changed`."""
    names: dict[int, str] = {}
    for positions in _named(tree.infosets):
        infoset_names = tuple(tree.infosets[index].name for index in positions)
        names.update(
            zip(positions, storable_texts(infoset_names, gambit_label, changed), strict=True)
        )
    counts, headings = dict.fromkeys([CHANCE, *tree.movers], 0), []
    for index, (player, _, labels, chances) in enumerate(tree.infosets):
        counts[player] += 1
        actions = list(map(in_quotes, storable_texts(labels, gambit_label, changed)))
        if player == CHANCE:
            actions = [
                f"{action} {exact_text(chance)}"
                for action, chance in zip(actions, chances, strict=True)
            ]
        who = 'c ""' if player == CHANCE else f'p "" {player + 1}'
        name = in_quotes(names.get(index, ""))
        headings.append(f"{who} {counts[player]} {name} {{ {' '.join(actions)} }} 0")
    return headings
