"""A game of many players is stored as full tables, or as a matrix for each pair that meets.

These classes are called forms. They hold a game's exact payoffs in the way that solvers take them.
A `Mix` holds whole weights, which are in proportion to its probabilities.

For example, let three players have two strategies each. In a `TensorGame`, the second
player's table is 2 by 4. Its columns are for the first and third players' strategies
(0, 0), (0, 1), (1, 0) and (1, 1). In a `PolymatrixGame`, let the second earn
[[1, 2], [3, 4]] from the first, and [[10, 20], [30, 40]] from the third. `table` sums
these, which gives [[11, 21, 12, 22], [33, 43, 34, 44]].
"""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from typing import ClassVar

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.games.form import Kept, Meeting, MultilinearForm
from gamelcp.games.matrix_payoffs import earnings
from gamelcp.games.mixes import Mix, Profile
from gamelcp.labelled.sizes import check_table


@dataclass(frozen=True)
class ManyPlayers(MultilinearForm):
    """This is a game of two players or more. Its `shape` counts the strategies of each."""

    kind: ClassVar[str]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.labels))

    @abstractmethod
    def restricted(self, kept: Kept) -> "ManyPlayers":
        """Return the game in which each player has only their kept strategies."""


@dataclass(frozen=True)
class TensorGame(ManyPlayers):
    """This game stores each player's payoff at every pure profile.

    Each of `tables` has a row for each own strategy, and a column for each pure profile of the
    opponents, as `MultilinearForm.table` describes.
    """

    tables: tuple[Matrix, ...]

    kind: ClassVar[str] = "multiplayer"

    def table(self, player: int) -> Matrix:
        return self.tables[player]

    def restricted(self, kept: Kept) -> "TensorGame":
        tables = (
            self.table(player).take(strategies, self.columns_among(player, kept))
            for player, strategies in enumerate(kept)
        )
        return TensorGame(self.players, self.labels_of(kept), tuple(tables))

    def earnings(self, player: int, profile: Profile, strategies: Sequence[int]) -> Vector:
        mixes = (np.array(profile[other].weights, object) for other in self.opponents(player))
        # The opponents mix independently, so the weight of a column is the product of theirs.
        weights = reduce(np.multiply.outer, mixes, np.ones(1, object))
        return earnings(self.tables[player], Mix(tuple(weights.flat)), strategies)


@dataclass(frozen=True)
class PolymatrixGame(ManyPlayers):
    """In this game, a player's payoff is a sum over meetings with one other player at a time.

    Each of `links` has a player, another player, and the first one's payoffs in their meeting.
    """

    links: tuple[tuple[int, int, Matrix], ...]

    kind: ClassVar[str] = "polymatrix"

    @cached_property
    def _meetings(self) -> list[list[tuple[int, Matrix]]]:
        """For each player, this lists the others whom they earn from, each with its matrix."""
        meetings: list[list[tuple[int, Matrix]]] = [[] for _ in self.players]
        for player, other, table in self.links:
            meetings[player].append((other, table))
        return meetings

    def restricted(self, kept: Kept) -> "PolymatrixGame":
        links = tuple((i, j, table.take(kept[i], kept[j])) for i, j, table in self.links)
        return PolymatrixGame(self.players, self.labels_of(kept), links)

    def meetings(self) -> list[Meeting]:
        return [(player, (other,), table) for player, other, table in self.links]

    def earnings(self, player: int, profile: Profile, strategies: Sequence[int]) -> Vector:
        by_meeting = [
            earnings(table, profile[other], strategies) for other, table in self._meetings[player]
        ]
        # The zeros give a payoff to a player who meets no one.
        by_strategy = zip([ZERO] * len(strategies), *by_meeting, strict=True)
        return tuple(Fraction(sum(parts)) for parts in by_strategy)

    def table(self, player: int) -> Matrix:
        check_table(self.shape, "equilibrium() and equilibria() need no full table")
        opponents = self.opponents(player)
        total = np.zeros([self.shape[axis] for axis in (player, *opponents)], object)
        for other, table in self._meetings[player]:
            # An axis of length 1 repeats the matrix for each strategy of a player not in it.
            lengths = [-1 if opponent == other else 1 for opponent in opponents]
            total += table.exact.reshape(len(table), *lengths)
        return Matrix(total.reshape(len(total), -1))
