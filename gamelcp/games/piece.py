"""Describe a convex set of equilibria by linear conditions on the players' probabilities.

This is for games in which players meet in pairs, so that what a strategy earns is linear in the
others' mixes. Take a set of strategies that may be played, and a larger set that must be best
replies. The profiles that obey both are equilibria, and they form a polytope. Its conditions are
that each mix sums to 1, that each player's best replies tie, and that no other strategy beats them.
Every maximal convex set of equilibria is of this kind.

A player's conditions restrict only the mixes of those whom that player meets. So the polytope is a
product of factors, each for a group of players. With two players, each has a factor of their own.

For example, take A = [[1, 1], [0, 2]] and B = [[3, 3], [0, 1]]. Let the first row and both columns
be played, and be the best replies. The row's factor is one point. The column's has y0 + y1 = 1, and
y0 + y1 >= 2 y1 so that the second row is no better. That is the segment on which y1 <= 1/2.

`Supports` has two bit masks, which number all the players' strategies in turn: z for those that may
be played, and w for those that need not be best replies. `budget` holds the time limit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import lcm
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.numbers import ZERO, Array, Vector
from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Budget
from gamelcp.games.form import Kept, MultilinearForm, offsets_of
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.linear.convex_set import ConvexSet
from gamelcp.lcp.tree.faces import face_vertices

Range = tuple[Fraction, Fraction]


class Strategy(NamedTuple):
    player: int
    position: int


class Factor(NamedTuple):
    """A factor is the `region` in which some players' mixes lie.

    Its coordinates are the probabilities of the `strategies`. Its equations are a total for each of
    those players, and then one for each of the `ties`, which are best replies. Each inequality
    keeps one of the `deviations` from earning more. `payoffs` has the form that gives the payoff
    of each player who meets these ones, as whole coefficients and their denominator.
    """

    region: ConvexSet
    strategies: list[Strategy]
    ties: list[Strategy]
    deviations: list[Strategy]
    payoffs: dict[int, tuple[Array, int]]


@dataclass(frozen=True)
class PiecePolytope:
    """This is the convex set of equilibria that has these `supports` at its inner points."""

    game: MultilinearForm
    supports: Supports

    @cached_property
    def played(self) -> Kept:
        return self._by_player(self.supports.z)

    @cached_property
    def best_replies(self) -> Kept:
        return self._by_player(~self.supports.w)

    def _by_player(self, mask: int) -> Kept:
        places = zip(offsets_of(self.game), self.game.labels, strict=True)
        return [members((mask >> offset) & ((1 << len(labels)) - 1)) for offset, labels in places]

    @cached_property
    def factors(self) -> list[Factor]:
        opponents: list[list[int]] = [[] for _ in self.game.players]
        for player, (other,), _ in self.game.meetings():
            opponents[player].append(other)
        factors = []
        for group in Partition(len(opponents), opponents).sets():
            meeting = [player for player, met in enumerate(opponents) if met and met[0] in group]
            factors.append(self._factor(group, meeting))
        return factors

    def _factor(self, group: list[int], meeting: list[int]) -> Factor:
        """Return the factor for a group's mixes, which the players `meeting` them restrict."""
        strategies = [Strategy(player, at) for player in group for at in self.played[player]]
        equations = [
            [*(int(strategy.player == player) for strategy in strategies), -1] for player in group
        ]
        inequalities, ties, deviations, payoffs = [], [], [], {}
        for player in meeting:
            earnings, denominator = self._earnings(player, strategies)
            # All the played strategies earn the player's payoff, so the first can stand for them.
            first = self.played[player][0]
            payoffs[player] = earnings[first], denominator
            best_replies = set(self.best_replies[player])
            for position, shortfall in enumerate((earnings[first] - earnings).tolist()):
                if position not in best_replies:
                    inequalities.append([*shortfall, 0])
                    deviations.append(Strategy(player, position))
                elif position != first:
                    equations.append([*shortfall, 0])
                    ties.append(Strategy(player, position))
        region = ConvexSet(len(strategies), equations, inequalities)
        return Factor(region, strategies, ties, deviations, payoffs)

    def _earnings(self, player: int, against: list[Strategy]) -> tuple[Array, int]:
        """Return what each strategy earns against each of these, over one denominator."""
        rows = range(len(self.game.labels[player]))
        blocks = {
            other: table.block(rows, self.played[other])
            for owner, (other,), table in self.game.meetings()
            if owner == player
        }
        common = lcm(*(denominator for _, denominator in blocks.values()))
        earnings = np.zeros((len(rows), len(against)), object)
        for other, (numerators, denominator) in blocks.items():
            columns = [col for col, strategy in enumerate(against) if strategy.player == other]
            earnings[:, columns] = np.array(numerators, object) * (common // denominator)
        return earnings, common

    @property
    def dimension(self) -> int:
        return sum(factor.region.dimension for factor in self.factors)

    def contains(self, profile: Profile) -> bool:
        for player, mix in enumerate(profile):
            if not set(mix.support).issubset(self.played[player]):
                return False
            if not set(self.game.best_replies(player, profile)) >= set(self.best_replies[player]):
                return False
        return True

    def profile_at(self, points: Sequence[Vector]) -> tuple[Mix, ...]:
        """Return the profile that has one point of each factor."""
        shares = [[ZERO] * len(labels) for labels in self.game.labels]
        for factor, point in zip(self.factors, points, strict=True):
            for (player, position), share in zip(factor.strategies, point, strict=True):
                shares[player][position] = share
        return tuple(map(Mix.of, shares))

    def inner_profile(self, budget: Budget) -> tuple[Mix, ...]:
        return self.profile_at([factor.region.inner_point(budget) for factor in self.factors])

    def share_ranges(self, budget: Budget) -> list[list[Range]]:
        """Return, by player and strategy, the least and the greatest probability."""
        ranges = [[(ZERO, ZERO)] * len(labels) for labels in self.game.labels]
        for factor in self.factors:
            found = factor.region.ranges(budget)
            for (player, position), ends in zip(factor.strategies, found, strict=True):
                ranges[player][position] = ends
        return ranges

    def payoff_range(self, player: int, budget: Budget) -> Range:
        for factor in self.factors:
            if player in factor.payoffs:
                numerators, denominator = factor.payoffs[player]
                least, most = factor.region.extent([*numerators, 0], budget)
                return least / denominator, most / denominator
        return ZERO, ZERO  # This player meets no one.

    def best_profile(self, weights: Sequence[int], budget: Budget) -> tuple[Mix, ...]:
        """Return a corner at which the players' payoffs, times these weights, have the most sum."""
        points = []
        for factor in self.factors:
            common = lcm(*(denominator for _, denominator in factor.payoffs.values()))
            form = np.zeros(factor.region.width, object)
            for player, (numerators, denominator) in factor.payoffs.items():
                form += numerators * (weights[player] * common // denominator)
            points.append(factor.region.highest([*form, 0], budget))
        return self.profile_at(points)

    def corners(self, budget: Budget) -> Iterator[tuple[Mix, ...]]:
        """Yield each extreme equilibrium. One comes first, since listing the rest can take long."""
        yield self.best_profile([0] * len(self.game.players), budget)
        vertices = [_vertices(factor.region, budget) for factor in self.factors]
        yield from map(self.profile_at, product(*vertices))


def _vertices(region: ConvexSet, budget: Budget) -> list[Vector]:
    if region.dimension == 0:
        return [region.inner_point(budget)]
    vertices = face_vertices(region.as_polyhedron(), 0, budget)
    return [region.point_at(vertex.x, vertex.scale) for vertex in vertices]
