"""This is what `symmetries()` gives: some permutations, from which all the others can be composed.

>>> gl.catalog.battle_of_the_sexes().symmetries()
2 symmetries, the identity included, from 1 generator
#  players        strategies
-  -------------  -------------------------------------------------------------
1  (Row, Column)  (Row: Opera, Column: Football) (Row: Football, Column: Opera)

A permutation is printed as its cycles: (a, b, c) takes a to b, b to c and c back to a. A game's
`form` is its plain data, as the solvers take it: players, labels and payoffs.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from gamelcp.arithmetic.numbers import decimal_text
from gamelcp.errors import counted, label_texts
from gamelcp.games.form import StrategicForm, offsets_of
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.table import Table
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.rows import strategy_names

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = ("players", "strategies")


@dataclass(frozen=True, repr=False)
class Symmetry(Report):
    """A renaming of the strategies, and perhaps of the players, that keeps every payoff.

    >>> (swap,) = gl.SymmetricGame([[1, 0], [0, 1]], strategies=["Left", "Right"]).symmetries()
    >>> swap.strategies[0]
    {'Left': 'Right', 'Right': 'Left'}
    """

    form: StrategicForm = field(compare=False)
    # All the players' strategies are numbered in turn, and then the players.
    # Each i goes to entry i.
    permutation: tuple[int, ...]

    @property
    def _count(self) -> int:
        return len(self.permutation) - len(self.form.players)

    @property
    def _player_targets(self) -> list[int]:
        return [point - self._count for point in self.permutation[self._count :]]

    @property
    def players(self) -> dict[Hashable, Hashable]:
        """The player whose place each player takes."""
        names = self.form.players
        return dict(zip(names, (names[target] for target in self._player_targets), strict=True))

    @property
    def strategies(self) -> ByPlayer[dict[Hashable, Hashable]]:
        """For each player, the label that each strategy becomes, among those of their new place."""
        game = self.form
        every_label = [label for labels in game.labels for label in labels]
        renamings = (
            {label: every_label[self.permutation[at]] for at, label in enumerate(labels, offset)}
            for labels, offset in zip(game.labels, offsets_of(game), strict=True)
        )
        return ByPlayer.of(game.players, renamings)

    def printed_cells(self) -> list[str]:
        players = _cycles(self._player_targets, label_texts(self.form.players))
        return [players, _cycles(self.permutation[: self._count], strategy_names(self.form))]

    def to_table(self) -> Table:
        return Table(_COLUMNS, [self.printed_cells()], "A symmetry", keys=0)


@dataclass(frozen=True, repr=False)
class SymmetryGroup(Listing[Symmetry], Report):
    """A sequence of `Symmetry`s that generate all `order` of a game's, the identity included.

    >>> found = gl.catalog.rock_paper_scissors().symmetries()
    >>> len(found), found.order
    (1, 3)
    """

    form: StrategicForm = field(compare=False)
    permutations: tuple[tuple[int, ...], ...]
    order: int

    @cached_property
    def _items(self) -> tuple[Symmetry, ...]:
        return tuple(Symmetry(self.form, permutation) for permutation in self.permutations)

    def to_frame(self) -> "pd.DataFrame":
        """Return a DataFrame with a row for each strategy under each generator.

        >>> list(gl.catalog.rock_paper_scissors().symmetries().to_frame().columns)
        ['symmetry', 'player', 'strategy', 'to_player', 'to_strategy']
        """
        rows = [
            [number, player, label, target, new_label]
            for number, symmetry in enumerate(self)
            for (player, target), labels in zip(
                symmetry.players.items(), symmetry.strategies, strict=True
            )
            for label, new_label in labels.items()
        ]
        return Table(
            ["symmetry", "player", "strategy", "to_player", "to_strategy"], rows
        ).to_frame()

    def to_table(self) -> Table:
        rows = ([number, *symmetry.printed_cells()] for number, symmetry in enumerate(self, 1))
        title = "No symmetry but the identity"
        if self:
            count = f"{self.order:,}" if self.order < 10**24 else decimal_text(self.order)
            title = (
                f"{count} symmetries, the identity included, from {counted(len(self), 'generator')}"
            )
        table = Table(["#", *_COLUMNS], rows, title)
        return table.without("players") if self.form.is_population else table


def _cycles(targets: Sequence[int], names: Sequence[str]) -> str:
    """Write a permutation as its cycles, leaving out what stays where it is."""
    names = [name if name and not set(name) & set(",()") else f'"{name}"' for name in names]
    cycles, written = [], set()
    for start, target in enumerate(targets):
        if start not in written and target != start:
            cycle = [start]
            while targets[cycle[-1]] != start:
                cycle.append(targets[cycle[-1]])
            written.update(cycle)
            cycles.append(f"({', '.join(names[point] for point in cycle)})")
    return " ".join(cycles)
