"""A form holds a game as the solvers take it. Each of its three kinds adds to the one before.

    Form              Any game, a tree too. It has players, and a record of how it was read.
    StrategicForm     Each player picks one strategy from a list. This is enough for checking a
                      profile, for dominance and for the replicator equation.
    MultilinearForm   What a strategy earns is linear in each opponent's mix. Pure and correlated
                      equilibria, and all the solvers for tables, rest on that.

A group game is strategic but not multilinear, since a player meets several others who all use the
same mix. So a method's annotation says which games it is right for, and mypy holds callers to it.

For example, let three players have 2, 2 and 3 strategies. The first one's `table` has 2 rows, and 6
columns for the others' choices (0, 0), (0, 1), (0, 2), (1, 0), (1, 1) and (1, 2). If the second
keeps only strategy 1, and the third only 0 and 2, then `columns_among` gives [3, 5].
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, reduce
from itertools import accumulate, product

import numpy as np

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Vector
from gamelcp.arithmetic.rounding import SAFE_SIZE
from gamelcp.games.mixes import Mix, Profile
from gamelcp.labelled.labels import Labels
from gamelcp.labelled.origin import Origin

# For each player, this holds the positions of some of their strategies.
Kept = Sequence[Sequence[int]]
# This has a player, some opponents, and what the player earns from meeting them.
Meeting = tuple[int, tuple[int, ...], Matrix]
# This takes each player's shares in floats, and returns what each one's strategies earn.
Fitness = Callable[[list[Array]], list[Array]]

# Up to this many strategies, making every payoff exact takes no time worth saving.
_FEW_STRATEGIES = 200


class Form(ABC):
    """Players are numbered from 0. `origin` records how the user's input was read."""

    players: Labels
    origin: Origin

    @property
    def is_population(self) -> bool:
        """This is true if the one player stands for a population, whose members meet each other."""
        return False

    @property
    def headcounts(self) -> tuple[int, ...]:
        """Each player's payoff counts this many times in the welfare of all."""
        return (1,) * len(self.players)

    @property
    @abstractmethod
    def kind(self) -> str:
        """This is the name of the kind of game in JSON files, such as "bimatrix" or "tree"."""


@dataclass(frozen=True)
class LabelledForm(Form):
    """Each player has a list of choices, whose names are in `labels`."""

    players: Labels
    labels: tuple[Labels, ...]
    origin: Origin = field(default=Origin(), compare=False, kw_only=True)

    def labels_of(self, kept: Kept) -> tuple[Labels, ...]:
        """Return each player's labels for the kept strategies."""
        return tuple(
            tuple(labels[strategy] for strategy in strategies)
            for labels, strategies in zip(self.labels, kept, strict=True)
        )


@dataclass(frozen=True)
class StrategicForm(LabelledForm):
    """In this game each player has a list of strategies, with payoffs for each.

    A situation is one way in which the others can play: a pure profile of the opponents, or in a
    group game the number of others who play each strategy.
    """

    @property
    def is_population(self) -> bool:
        return len(self.players) == 1

    @abstractmethod
    def earnings(self, player: int, profile: Profile, strategies: Sequence[int]) -> Vector:
        """Return what each of these strategies earns the player if others follow the profile."""

    @abstractmethod
    def table(self, player: int) -> Matrix:
        """Return the player's payoff for each strategy (a row) in each situation (a column)."""

    @abstractmethod
    def columns_among(self, player: int, kept: Kept) -> list[int]:
        """Return the columns of the player's table in which the others use only kept strategies."""

    @abstractmethod
    def make_ups(self, player: int, other: int) -> Array:
        """Return each way in which those of the other's kind whom the player meets can play.

        It has a row for each way, which counts those who play each strategy. The columns of the
        player's table pick one for each player in turn, with the last varying fastest.
        """

    @abstractmethod
    def stored_tables(self) -> list[Meeting]:
        """Return each table that defines the game, with whose it is and whom they meet in it."""

    @abstractmethod
    def situations(self, others: tuple[int, ...]) -> tuple[Array, Array]:
        """Return the strategies met in each column of a table for these opponents, and how often.

        Both arrays have a row for each column. All the players' strategies are numbered in turn.
        """

    @abstractmethod
    def fitness(self, tables: Sequence[Array], kept: Kept) -> Fitness:
        """Return `earnings` in floats, for the game on the kept strategies.

        `tables` are the players' tables in that game, perhaps shifted and scaled. Shares run down
        the first axis, so many profiles can stand side by side as columns.
        """

    def payoff(self, player: int, profile: Profile) -> Fraction:
        mix = profile[player]
        earned = self.earnings(player, profile, mix.support)
        return Fraction(dot(earned, [mix.shares[strategy] for strategy in mix.support]))

    def best_replies(self, player: int, profile: Profile) -> list[int]:
        earned = self.earnings(player, profile, range(len(self.labels[player])))
        best = max(earned)
        return [strategy for strategy, value in enumerate(earned) if value == best]

    @property
    def meeting_size(self) -> int:
        """This many individuals play at a time. A population meets in pairs, unless it says so."""
        return max(len(self.players), 2)

    @cached_property
    def payoff_range(self) -> Fraction:
        """This is the first player's largest payoff less the smallest.

        It is only a scale for reporting how clear a result is, so a large table may use floats.
        """
        table = self.table(0)
        is_large = len(table) > _FEW_STRATEGIES and table.largest < SAFE_SIZE
        cells = table.approximate if is_large else table.exact
        return Fraction(cells.item(cells.argmax())) - Fraction(cells.item(cells.argmin()))

    @property
    def all_strategies(self) -> Kept:
        return [range(len(labels)) for labels in self.labels]


@dataclass(frozen=True)
class MultilinearForm(StrategicForm):
    """In this game each player meets each of their opponents once.

    Everything here follows from `earnings`. A subclass may override the rest for speed.
    """

    def opponents(self, player: int) -> tuple[int, ...]:
        """Return the players whose mixes decide what this one's strategies earn."""
        return tuple(other for other in range(len(self.players)) if other != player)

    def table(self, player: int) -> Matrix:
        """Return a row for each own strategy, and a column for each pure profile of the opponents.

        The last opponent's strategy varies fastest.
        """
        counts = [len(labels) for labels in self.labels]
        opponents = self.opponents(player)
        profile = [Mix.pure(0, count) for count in counts]
        columns = []
        for choices in product(*(range(counts[other]) for other in opponents)):
            for other, choice in zip(opponents, choices, strict=True):
                profile[other] = Mix.pure(choice, counts[other])
            columns.append(self.earnings(player, profile, range(counts[player])))
        return Matrix.of(columns).T

    def columns_among(self, player: int, kept: Kept) -> list[int]:
        columns = [0]
        for other in self.opponents(player):
            count = len(self.labels[other])
            columns = [column * count + strategy for column in columns for strategy in kept[other]]
        return columns

    def make_ups(self, player: int, other: int) -> Array:
        count = len(self.labels[other])
        is_met = other in self.opponents(player)
        return np.identity(count, np.int64) if is_met else np.zeros((1, count), np.int64)

    def tensor(self, player: int) -> Array:
        """Return the player's table with an axis for each player in turn. No population has one."""
        shape = [len(self.labels[axis]) for axis in (player, *self.opponents(player))]
        return np.moveaxis(self.table(player).exact.reshape(shape), 0, player)

    def stored_tables(self) -> list[Meeting]:
        return self.meetings()

    def meetings(self) -> list[Meeting]:
        """Return the payoffs as a sum of parts: a player, some opponents, and a table for those."""
        players = range(len(self.players))
        return [(player, self.opponents(player), self.table(player)) for player in players]

    def situations(self, others: tuple[int, ...]) -> tuple[Array, Array]:
        counts = [len(self.labels[other]) for other in others]
        choices = np.indices(counts).reshape(len(others), -1).T
        strategies = choices + np.take(offsets_of(self), others)
        return strategies, np.ones_like(strategies)

    def fitness(self, tables: Sequence[Array], kept: Kept) -> Fitness:
        opponents = [self.opponents(player) for player in range(len(tables))]

        if all(len(others) == 1 for others in opponents):
            # A solver calls this many thousands of times, so matrices take the shortest way.
            pairs = [(table, other) for table, (other,) in zip(tables, opponents, strict=True)]
            return lambda mixes: [table @ mixes[other] for table, other in pairs]

        def earned(mixes: list[Array]) -> list[Array]:
            return [
                table @ reduce(_joint_chances, [mixes[other] for other in others])
                for table, others in zip(tables, opponents, strict=True)
            ]

        return earned


def _joint_chances(first: Array, second: Array) -> Array:
    """Return the chance of each pair of independent choices, with the second varying fastest."""
    products: Array = first[:, np.newaxis] * second
    return products.reshape(-1, *second.shape[1:])


def offsets_of(game: StrategicForm) -> list[int]:
    """Return the number of each player's first strategy, when all are numbered in turn."""
    return [0, *accumulate(map(len, game.labels[:-1]))]
