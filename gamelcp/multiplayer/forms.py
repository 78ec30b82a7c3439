"""Games of many players: as full tables, or as a matrix for each pair that interacts."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from typing import ClassVar

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.games.form import MultilinearForm
from gamelcp.games.matrix_payoffs import earnings
from gamelcp.games.mixes import Mix, Profile
from gamelcp.labelled.sizes import check_table


@dataclass(frozen=True)
class ManyPlayers(MultilinearForm):
    kind: ClassVar[str]

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.labels))


@dataclass(frozen=True)
class TensorGame(ManyPlayers):
    """`tables` are as `MultilinearForm.table` gives them."""

    tables: tuple[Matrix, ...]

    kind: ClassVar[str] = "multiplayer"

    def table(self, player: int) -> Matrix:
        return self.tables[player]

    def earnings(self, player: int, profile: Profile, strategies: Sequence[int]) -> Vector:
        each = (np.array(profile[other].weights, object) for other in self.opponents(player))
        weights = reduce(np.multiply.outer, each, np.ones(1, object))
        return earnings(self.tables[player], Mix(tuple(weights.flat)), strategies)


@dataclass(frozen=True)
class PolymatrixGame(ManyPlayers):
    """Each of `links` has a player, another, and what the first earns from that meeting."""

    links: tuple[tuple[int, int, Matrix], ...]

    kind: ClassVar[str] = "polymatrix"

    @cached_property
    def _meetings(self) -> list[list[tuple[int, Matrix]]]:
        """For each player, the others whom they earn from, and how much."""
        meetings: list[list[tuple[int, Matrix]]] = [[] for _ in self.players]
        for player, other, table in self.links:
            meetings[player].append((other, table))
        return meetings

    def meetings(self) -> list[tuple[int, tuple[int, ...], Matrix]]:
        return [(player, (other,), table) for player, other, table in self.links]

    def earnings(self, player: int, profile: Profile, strategies: Sequence[int]) -> Vector:
        each = [earnings(table, profile[j], strategies) for j, table in self._meetings[player]]
        return tuple(
            Fraction(sum(own)) for own in zip([ZERO] * len(strategies), *each, strict=True)
        )

    def table(self, player: int) -> Matrix:
        check_table(self.shape, "equilibrium() and equilibria() need no full table")
        others = self.opponents(player)
        total = np.zeros([self.shape[own] for own in (player, *others)], object)
        for j, table in self._meetings[player]:
            total += table.exact.reshape(len(table), *(-1 if own == j else 1 for own in others))
        return Matrix(total.reshape(len(total), -1))
