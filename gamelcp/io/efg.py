"""Gambit's .efg format for game trees. Nodes come in preorder, as they do in a `Tree`."""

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
    """An information set as the file gives it."""

    name: str
    actions: tuple[str, ...]
    chances: tuple[Exact, ...]


def read_efg(text: str) -> Tree:
    tokens = Tokens(text)
    tokens.expect("EFG")
    tokens.expect("2")
    tokens.expect("R", "D")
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
    def __init__(self, tokens: Tokens, players: list[str]) -> None:
        self._tokens, self._players = tokens, players
        self._infosets: list[InfoSet] = []
        self._described: dict[tuple[int, Exact], tuple[_Description, int]] = {}
        self._outcomes: dict[Exact, Payoffs] = {}
        self._chances: dict[tuple[Exact, ...], Vector] = {}
        self._adjustments: list[Adjustment] = []

    def tree(self) -> Tree:
        at: list[int] = []
        payoffs: list[Payoffs] = []
        # For each node still to come, the sum of the outcomes above it.
        waiting: list[Payoffs] = [()]
        leaves = 0
        while waiting:
            infoset = self._node()
            earned = _sum(waiting.pop(), self._outcome())
            at.append(infoset)
            if infoset == LEAF:
                payoffs.append(earned or (0,) * len(self._players))
                check_payoffs(leaves := leaves + 1, len(self._players))
            else:
                payoffs.append(())
                waiting += [earned] * len(self._infosets[infoset].actions)
                check_nodes(len(at) + len(waiting))
        if self._tokens.next:
            raise self._tokens.error(
                f"the tree is complete, so {quoted(self._tokens.next)} is extra: remove it, or "
                "check the number of actions at the nodes above"
            )
        return Tree(
            tuple(distinct_texts(self._players)),
            _with_distinct_names(self._infosets),
            tuple(at),
            tuple(payoffs),
            Origin(stored=tuple(self._adjustments), unread=tuple(self._tokens.unread)),
        )

    def _node(self) -> int:
        """Reads a node up to its outcome, and returns its information set."""
        tokens, count = self._tokens, len(self._players)
        if tokens.next not in ("t", "p", "c"):
            raise tokens.unexpected("a node, which begins with c, p or t")
        kind = tokens.advance()
        tokens.skip_string("names of nodes")
        if kind == "t":
            return LEAF
        return self._infoset(
            CHANCE if kind == "c" else tokens.whole(f"a player from 1 to {count}", 1, count) - 1
        )

    def _infoset(self, player: int) -> int:
        tokens, start = self._tokens, self._tokens.position
        number = tokens.number("the number of an information set")
        given = self._description(player) if tokens.at_string or tokens.next == "{" else None
        first, infoset = self._described.get((player, number), (given, len(self._infosets)))
        if first is None:
            raise tokens.error(
                f"information set {readable_text(number)} is new, so it needs its actions", start
            )
        if given and given != first:
            raise tokens.error(
                f"information set {readable_text(number)} was described otherwise before", start
            )
        self._described[player, number] = first, infoset
        if player != CHANCE and infoset < len(self._infosets):
            return infoset
        actions = tuple(distinct_texts(first.actions))
        chances = self._repaired(first, number, start) if player == CHANCE else ()
        name = first.name if first.name and player != CHANCE else None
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
    return tuple(map(add, first, second)) if first and second else first or second


def _with_distinct_names(infosets: list[InfoSet]) -> tuple[InfoSet, ...]:
    for positions in _named(infosets):
        names = distinct_texts(str(infosets[at].name) for at in positions)
        for at, name in zip(positions, names, strict=True):
            infosets[at] = infosets[at]._replace(name=name)
    return tuple(infosets)


def _named(infosets: list[InfoSet] | tuple[InfoSet, ...]) -> list[list[int]]:
    """For each player, the positions of their information sets that have names."""
    positions: dict[int, list[int]] = {}
    for at, infoset in enumerate(infosets):
        if infoset.name is not None:
            positions.setdefault(infoset.player, []).append(at)
    return list(positions.values())


def efg_text(tree: Tree) -> str:
    changed: dict[Hashable, str] = {}
    players = string_list(storable_texts(tree.players, _player_label, changed))
    headings, lines = _headings(tree, changed), [f'EFG 2 R "" {players}', '""', ""]
    for node, infoset in enumerate(tree.at):
        payoffs = ", ".join(map(exact_text, tree.payoffs[node]))
        lines.append(
            f't "" {node + 1} "" {{ {payoffs} }}' if infoset == LEAF else headings[infoset]
        )
    warn_of_changed(changed, _NAME)
    return "\n".join([*lines, ""])


def _player_label(text: str) -> str:
    """Gambit keeps the name Chance for nature."""
    label = gambit_label(text)
    return "Chance (player)" if label == "Chance" else label


def _headings(tree: Tree, changed: dict[Hashable, str]) -> list[str]:
    """The line for a node of each information set."""
    names: dict[int, str] = {}
    for positions in _named(tree.infosets):
        given = tuple(tree.infosets[at].name for at in positions)
        names.update(zip(positions, storable_texts(given, gambit_label, changed), strict=True))
    counts, headings = dict.fromkeys([CHANCE, *tree.movers], 0), []
    for at, (player, _, labels, chances) in enumerate(tree.infosets):
        counts[player] += 1
        actions = list(map(in_quotes, storable_texts(labels, gambit_label, changed)))
        if player == CHANCE:
            actions = [f"{a} {exact_text(p)}" for a, p in zip(actions, chances, strict=True)]
        who = 'c ""' if player == CHANCE else f'p "" {player + 1}'
        name = in_quotes(names.get(at, ""))
        headings.append(f"{who} {counts[player]} {name} {{ {' '.join(actions)} }} 0")
    return headings
