"""A matrix game is between two players, or within one population that plays itself.

For example, take A = [[3, 0], [5, 1]] and B = [[3, 5], [0, 1]]. The second player's table is B
transposed, so that its rows are their own strategies. Here that equals A, and one table is enough
for a population. A table is a `Matrix`, whose `scaled` view has whole numerators and their one
denominator. Its `approximate` view has floats, each within `rounding` of the truth.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Vector
from gamelcp.arithmetic.rounding import SAFE_SIZE
from gamelcp.games.form import Kept, MultilinearForm
from gamelcp.games.matrix_payoffs import best_replies, earnings, expected_payoff
from gamelcp.games.mixes import Profile

DEFAULT_PLAYERS = ("Row", "Column")


@dataclass(frozen=True)
class MatrixGame(MultilinearForm):
    """This game stores each player's own payoffs, with a row for each of their strategies.

    So `tables` is (A, B') for two players, and (A,) for a population.
    """

    tables: tuple[Matrix, ...]

    def __post_init__(self) -> None:
        if len(self.tables) not in (1, 2):
            raise ValueError(f"a matrix game has one table or two, not {len(self.tables)}")

    @classmethod
    def of(cls, *tables: Matrix) -> "MatrixGame":
        """Make a game from its tables, with numbers for the players and the labels."""
        labels = tuple(tuple(range(len(table))) for table in tables)
        return cls(tuple(range(len(tables))), labels, tables)

    @property
    def is_symmetric(self) -> bool:
        """This is true for a population's game. It does not compare two players' payoffs."""
        return len(self.tables) == 1

    @property
    def kind(self) -> str:
        return "symmetric" if self.is_symmetric else "bimatrix"

    @property
    def shape(self) -> tuple[int, int]:
        return self.tables[0].shape

    def opponent(self, player: int) -> int:
        """Return the other player. A population is its own opponent."""
        return player if self.is_symmetric else 1 - player

    def opponents(self, player: int) -> tuple[int]:
        return (self.opponent(player),)

    def table(self, player: int) -> Matrix:
        return self.tables[player]

    def replies_to(self, player: int) -> Matrix:
        """Return the opponent's payoffs, with a column for each of this player's strategies."""
        return self.tables[self.opponent(player)]

    def earnings(self, player: int, profile: Profile, strategies: Sequence[int]) -> Vector:
        return earnings(self.tables[player], profile[self.opponent(player)], strategies)

    def payoff(self, player: int, profile: Profile) -> Fraction:
        return expected_payoff(self.tables[player], profile[player], profile[self.opponent(player)])

    def best_replies(self, player: int, profile: Profile) -> list[int]:
        return best_replies(self.tables[player], profile[self.opponent(player)])

    def for_two_players(self) -> "MatrixGame":
        """Return a population's game as one between two of its members, and any other as it is."""
        if not self.is_symmetric:
            return self
        return MatrixGame(DEFAULT_PLAYERS, self.labels * 2, self.tables * 2, origin=self.origin)

    def restricted(self, kept: Kept) -> "MatrixGame":
        """Return the game on the kept strategies, which must be in increasing order."""
        if list(map(len, kept)) == list(map(len, self.tables)):
            return self
        labels, tables = [], []
        for player, own in enumerate(kept):
            labels.append(tuple(self.labels[player][strategy] for strategy in own))
            tables.append(self.tables[player].take(own, kept[self.opponent(player)]))
        return MatrixGame(self.players, tuple(labels), tuple(tables))

    @cached_property
    def constant_sum(self) -> Fraction | None:
        """This is the sum of the two payoffs if it is the same in every cell, or else None."""
        A, B = self.tables[0], self.replies_to(0)
        # Most games are not constant-sum, and floats show that quickly, if their sums cannot
        # overflow. Two sums are compared, each with two rounded payoffs and an addition, which the
        # factor 8 amply covers.
        if max(A.largest, B.largest) < SAFE_SIZE:
            spread = np.ptp(A.approximate + B.approximate.T)
            if spread > 8 * (A.rounding + B.rounding):
                return None  # The sums differ by more than rounding could explain.
        (first, first_scale), (second, second_scale) = A.scaled, B.scaled
        # The sums are put over one denominator, in Python's integers, which cannot overflow.
        sums = first.astype(object) * second_scale + second.T.astype(object) * first_scale
        is_constant = (sums == sums[0, 0]).all()
        return Fraction(sums[0, 0], first_scale * second_scale) if is_constant else None

    @cached_property
    def admissible_supports(self) -> dict[tuple[int, tuple[int, ...]], bool]:
        """This remembers, by player and support, whether a mix is free of weak dominance.

        It starts empty, and callers fill it in, since many equilibria share a support.
        """
        return {}
