"""A mix for each player, whether or not it is an equilibrium."""

import inspect
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import prod
from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.errors import InputError, quoted
from gamelcp.games.form import GameForm
from gamelcp.games.mixes import Mix
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Phrase, Table, mixture
from gamelcp.results.by_player import ByPlayer
from gamelcp.results.rows import EquilibriumRow


@dataclass(frozen=True, repr=False)
class Play(Report):
    form: GameForm = field(compare=False)
    profile: tuple[Mix, ...]

    @cached_property
    def payoffs(self) -> Vector:
        """What each player earns."""
        each = [self.form.payoff(at, self.profile) for at in range(len(self.profile))]
        return ByPlayer.of(self.form.players, each)

    @property
    def is_pure(self) -> bool:
        """Whether no one mixes."""
        return all(len(mix.support) == 1 for mix in self.profile)

    @property
    def support(self) -> tuple[Any, ...]:
        """The labels that a population plays, or a tuple of those for each player."""
        each = [tuple(self._played(player)) for player in range(len(self.profile))]
        return each[0] if len(each) == 1 else ByPlayer.of(self.form.players, each)

    def expect(self, f: Callable[..., Any]) -> Fraction:
        """The exact mean of a function of the labels that are played.

        Args:
            f: Takes each player's label. For a population, it takes one member's, or a pair's.

        >>> gl.catalog.all_pay_auction(4).equilibrium().expect(lambda row, col: row + col)
        Fraction(3, 1)
        """
        count, each = parameter_count(f), list(map(self._played, range(len(self.profile))))
        if len(each) == 1:
            each *= 1 if count == 1 else 2
        if count not in (0, len(each)):
            raise InputError(f"f must take {len(each)} labels, not {count}")
        total = ZERO
        for labels in product(*each):
            value = f(*labels)
            number = int(value) if isinstance(value, (bool, np.bool_)) else value
            chance = prod(own[label] for own, label in zip(each, labels, strict=True))
            total += chance * as_number(number, f"f at {quoted(labels)}")
        return total

    def to_row(self) -> EquilibriumRow:
        return EquilibriumRow(tuple(mix.shares for mix in self.profile), self.payoffs)

    def shown_payoffs(self) -> Vector:
        return self.payoffs

    def to_table(self) -> Table:
        players = zip(self.form.players, mixes_in_words(self), self.shown_payoffs(), strict=True)
        rows = [[str(name), plays, payoff] for name, plays, payoff in players]
        notes = self.form.origin.notes()
        return Table(["player", "plays", "payoff"], rows, "An equilibrium", notes)

    def _by_label(self, player: int) -> dict[Hashable, Fraction]:
        return dict(zip(self.form.labels[player], self.profile[player].shares, strict=True))

    def _played(self, player: int) -> dict[Hashable, Fraction]:
        return {label: share for label, share in self._by_label(player).items() if share}


class PairOfMixes(Play):
    """Of two players. It unpacks as `x, y`."""

    @property
    def x(self) -> Vector:
        """The row player's mix."""
        return self.profile[0].shares

    @property
    def y(self) -> Vector:
        """The column player's mix."""
        return self.profile[1].shares

    @property
    def row(self) -> dict[Hashable, Fraction]:
        """The row player's probabilities, by label."""
        return self._by_label(0)

    @property
    def col(self) -> dict[Hashable, Fraction]:
        """The column player's probabilities, by label."""
        return self._by_label(1)

    def __iter__(self) -> Iterator[Vector]:
        return iter((self.x, self.y))


def mixes_in_words(play: Play) -> list[Phrase]:
    players = zip(play.form.labels, play.profile, strict=True)
    return [mixture(labels, mix.shares) for labels, mix in players]


def parameter_count(f: Any) -> int:
    """How many moves `f` takes one by one, or 0 for any number."""
    if not callable(f):
        raise InputError(f"expect needs a function of the moves, not {quoted(f)}")
    try:
        parameters = inspect.signature(f).parameters.values()
    except ValueError:  # Some built-in functions have no signature.
        return 1
    if any(own.kind is own.VAR_POSITIONAL for own in parameters):
        return 0
    return sum(own.default is own.empty and own.kind < own.VAR_POSITIONAL for own in parameters)
