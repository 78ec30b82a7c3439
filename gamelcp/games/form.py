"""The protocol of a game: its players, their labels, and what each strategy earns.

Checking, dominance, the replicator equation and printing need nothing else. So a new kind of game
gets them all by defining `earnings`, and may then override the rest for speed.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Vector
from gamelcp.games.mixes import Mix, Profile
from gamelcp.labelled.labels import Labels
from gamelcp.labelled.origin import Origin

# For each player, the positions of some of their strategies.
Kept = Sequence[Sequence[int]]


@dataclass(frozen=True)
class GameForm(ABC):
    """Players and strategies are numbered from 0. A population counts as one player."""

    players: Labels
    labels: tuple[Labels, ...]
    origin: Origin = field(default=Origin(), compare=False, kw_only=True)

    @abstractmethod
    def earnings(self, player: int, profile: Profile, strategies: Sequence[int]) -> Vector:
        """What each of these strategies earns the player, when the opponents follow the profile."""

    def opponents(self, player: int) -> tuple[int, ...]:
        """The players whose mixes decide what this one's strategies earn."""
        return tuple(other for other in range(len(self.players)) if other != player)

    def payoff(self, player: int, profile: Profile) -> Fraction:
        own = profile[player]
        earned = self.earnings(player, profile, own.support)
        return Fraction(dot(earned, [own.shares[strategy] for strategy in own.support]))

    def best_replies(self, player: int, profile: Profile) -> list[int]:
        earned = self.earnings(player, profile, range(len(self.labels[player])))
        best = max(earned)
        return [strategy for strategy, value in enumerate(earned) if value == best]

    def table(self, player: int) -> Matrix:
        """A row for each own strategy, and a column for each pure profile of the opponents.

        The last opponent's strategy varies fastest.
        """
        counts, opponents = [len(own) for own in self.labels], self.opponents(player)
        profile, columns = [Mix.pure(0, count) for count in counts], []
        for choices in product(*(range(counts[other]) for other in opponents)):
            for other, choice in zip(opponents, choices, strict=True):
                profile[other] = Mix.pure(choice, counts[other])
            columns.append(self.earnings(player, profile, range(counts[player])))
        return Matrix.of(columns).T

    def columns_among(self, player: int, kept: Kept) -> list[int]:
        """The columns of the player's table in which the opponents use only kept strategies."""
        columns = [0]
        for other in self.opponents(player):
            count = len(self.labels[other])
            columns = [column * count + strategy for column in columns for strategy in kept[other]]
        return columns

    @property
    def all_strategies(self) -> Kept:
        return [range(len(own)) for own in self.labels]
