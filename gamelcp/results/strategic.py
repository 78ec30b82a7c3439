"""An equilibrium of a game in strategic form is a mix for each player.

`profile` holds the mixes, each with its `shares` (probabilities) and its `support` (the positions
of the strategies played). A population counts as one player. A game's `form` is its plain data, as
the solvers take it: players, labels and payoffs. The classes here give the mixes by position, by
name and by label:

>>> found = gl.Game.zero_sum([[2, -1], [-1, 1]], rows=["T", "B"]).equilibrium()
>>> found.x == found.mixes["Row"], found.row
(True, {'T': Fraction(2, 5), 'B': Fraction(3, 5)})

`BaseEquilibrium` says what the methods for tables and frames must return.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.errors import InputError, counted, quoted
from gamelcp.games.form import StrategicForm
from gamelcp.games.given_mixes import as_profile
from gamelcp.games.mixes import Mix, Profile
from gamelcp.games.regret import is_strict, regret_of
from gamelcp.hints import MixLike, NumberLike
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.table import Phrase, Table, mixture, tuple_of
from gamelcp.results.base_equilibrium import (
    BaseEquilibrium,
    as_value,
    parameter_count,
    radius_notes,
)
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.regime_names import supports_name
from gamelcp.results.rows import EquilibriumRow, row_columns

STRATEGY_COLUMNS = ("player", "strategy", "probability")


@dataclass(frozen=True, repr=False)
class StrategicEquilibrium(BaseEquilibrium):
    """An equilibrium in which each player, or the one population, plays a mix of strategies."""

    form: StrategicForm = field(compare=False)
    profile: tuple[Mix, ...]

    @property
    def mixes(self) -> ByPlayer[Vector]:
        """Each player's probabilities, by position or by name."""
        players = self.form.players
        return ByPlayer.of(players, map(self._shares, range(len(players))))

    def _shares(self, player: int) -> Vector:
        return self.profile[player].shares

    def _supports(self) -> Sequence[Sequence[int]]:
        return [mix.support for mix in self.profile]

    @property
    def support(self) -> tuple[Any, ...]:
        """The labels that a population plays, or a tuple of those for each player."""
        played = self.form.labels_of(self._supports())
        return played[0] if self.form.is_population else ByPlayer.of(self.form.players, played)

    @property
    def is_pure(self) -> bool:
        return all(len(support) == 1 for support in self._supports())

    @property
    def is_strict(self) -> bool:
        """This is true if every deviation loses."""
        return is_strict(self.form, self.profile)

    @property
    def regret(self) -> Fraction:
        """The most that any player could gain by deviating from `mixes`, exactly."""
        players = range(len(self.profile))
        return max(regret_of(self.form, player, self.profile).gain for player in players)

    def expect(self, f: Callable[..., NumberLike]) -> Fraction:
        """Return the exact mean of a function of the labels that are played.

        Args:
            f: Takes each player's label. For a population, it takes one member's, or those of
                several who meet.

        >>> gl.catalog.all_pay_auction(4).equilibrium().expect(lambda row, col: row + col)
        Fraction(3, 1)
        """
        count = parameter_count(f)
        draws = self._draws(count)
        if count not in (0, len(draws)):  # A count of 0 means that f takes any number.
            raise InputError(f"f must take {len(draws)} labels, not {count}")
        total = ZERO
        # The draws are independent, so their chances multiply.
        for labels in product(*draws):
            chance = prod(draw[label] for draw, label in zip(draws, labels, strict=True))
            total += chance * as_value(f(*labels), f"f at {quoted(labels)}")
        return total

    def _draws(self, parameters: int) -> list[dict[Hashable, Fraction]]:
        """Return the chances of each label that `expect` passes to a function."""
        return [self.played(player) for player in range(len(self.profile))]

    def played(self, player: int) -> dict[Hashable, Fraction]:
        """Return the player's probabilities by label, leaving out those that are 0."""
        return {label: share for label, share in self._by_label(player).items() if share}

    def _by_label(self, player: int) -> dict[Hashable, Fraction]:
        return dict(zip(self.form.labels[player], self._shares(player), strict=True))

    def _expected_payoffs(self) -> Iterable[Fraction]:
        return [self.form.payoff(player, self.profile) for player in range(len(self.profile))]

    def to_data(self) -> Table:
        rows = [
            [name, label, share]
            for player, name in enumerate(self.form.players)
            for label, share in self._by_label(player).items()
        ]
        return Table(STRATEGY_COLUMNS, rows)

    def to_row(self) -> EquilibriumRow:
        return EquilibriumRow(tuple(mix.shares for mix in self.profile), self.payoffs)

    @classmethod
    def row_labels(cls, game: StrategicForm) -> tuple[Labels, ...]:
        return game.labels

    @classmethod
    def row_columns(cls, game: StrategicForm) -> list[Hashable]:
        return row_columns(game.labels)

    def row_cells(self) -> list[object]:
        return self.to_row().cells

    @classmethod
    def printed_headings(cls, game: StrategicForm) -> list[str]:
        return [*map(str, game.players), "payoffs"]

    def printed_rows(self) -> list[list[object]]:
        return [[*mixes_in_words(self.form, self.profile), tuple_of(self._shown_payoffs())]]

    def _shown_payoffs(self) -> Vector:
        return self.payoffs

    @property
    def support_name(self) -> str:
        return supports_name(self.form.labels, [mix.support for mix in self.profile])

    @property
    def is_sink(self) -> bool:
        """This is true if the replicator dynamics lead back to it from all nearby profiles.

        With a population for each player, that holds for strict equilibria and no others. Near a
        strict one every other strategy earns less, and dies out. Among the strategies that a mixed
        one uses, the flow preserves a weighted volume, so it cannot shrink a neighbourhood to a
        point. At a pure one with a tie, the edge towards the tied strategy is at rest.
        """
        return self.is_strict

    def to_table(self) -> Table:
        mixes = mixes_in_words(self.form, self.profile)
        lines = zip(self.form.players, mixes, self._shown_payoffs(), strict=True)
        rows = [[str(name), mix, payoff] for name, mix, payoff in lines]
        notes = [*radius_notes([self.radius]), *self.form.origin.notes()]
        return Table(["player", "plays", "payoff"], rows, "An equilibrium", notes)


class PlayersEquilibrium(StrategicEquilibrium):
    """An equilibrium of two or more players. It unpacks as their mixes."""

    @property
    def shares(self) -> ByPlayer[dict[Hashable, Fraction]]:
        """Each player's probabilities by label."""
        return ByPlayer.of(self.form.players, map(self._by_label, range(len(self.form.players))))

    def __iter__(self) -> Iterator[Vector]:
        return map(self._shares, range(len(self.form.players)))


class PairOfMixes(PlayersEquilibrium):
    """An equilibrium of just two players, who choose a row and a column."""

    @property
    def x(self) -> Vector:
        """The row player's mix."""
        return self._shares(0)

    @property
    def y(self) -> Vector:
        """The column player's mix."""
        return self._shares(1)

    @property
    def row(self) -> dict[Hashable, Fraction]:
        """The row player's probabilities, by label."""
        return self._by_label(0)

    @property
    def col(self) -> dict[Hashable, Fraction]:
        """The column player's probabilities, by label."""
        return self._by_label(1)


def mixes_in_words(game: StrategicForm, profile: Profile) -> list[Phrase]:
    """Return each player's mix as it is printed, such as "Hawk: 1/3, Dove: 2/3"."""
    return [mixture(labels, mix.shares) for labels, mix in zip(game.labels, profile, strict=True)]


def profile_for(game: StrategicForm, equilibrium: BaseEquilibrium) -> list[Mix]:
    """Return an equilibrium's mixes in a game, which may be another than its own.

    Strategies are matched by label, or by position if the two games have no label in common.
    A population's mix stands for every player's.
    """
    if not isinstance(equilibrium, StrategicEquilibrium):
        raise InputError("an equilibrium of a tree can be given only to a tree")
    count, theirs = len(game.players), equilibrium.form
    # For each player here, this is the player there whose mix they take.
    sources = [0] * count if theirs.is_population else range(len(theirs.players))
    if len(sources) != count:
        raise InputError(
            f"the equilibrium has {counted(len(sources), 'mix', 'mixes')}, but this game needs "
            f"{count}: give the mixes that you mean"
        )
    mixes: list[MixLike] = []
    for labels, source in zip(game.labels, sources, strict=True):
        mix, their_labels = equilibrium.profile[source], theirs.labels[source]
        if set(labels).isdisjoint(their_labels):
            mixes.append(mix.shares)
        else:
            played: dict[Any, Fraction] = {their_labels[at]: mix.shares[at] for at in mix.support}
            mixes.append(played)
    return as_profile(mixes, game.labels, "the equilibrium's mixes")
