"""What a strategy earns is a polynomial in the shares, with one variable for each strategy.

A player may stand for several individuals who all use the same mix x. A make-up counts how many of
those play each strategy. The chance of the make-up k is the number of ways to seat them, times the
product of x_j ** k_j. A column of a player's table has a make-up of each player, without the one
who earns, and its chance is the product of theirs.

A support says which strategies each player uses. A strategy's gain is what it earns over its
player's first strategy in the support. At an equilibrium, the gains within the support are zero and
no other is positive. A rest point needs only the first of those.

For example, let three players each earn 1 if anyone volunteers, at a cost of 1/2 to each volunteer.
If the second and third abstain with the chances q and r, then volunteering gains qr - 1/2 for the
first. All the players' strategies are numbered in turn. `budget` holds the time limit.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce
from math import perm, prod

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.games.form import Kept, StrategicForm, offsets_of
from gamelcp.semialgebraic.polynomials import as_rational, at_least_zero, ring, zero
from gamelcp.semialgebraic.systems import System

# For each player, this has the positions of the strategies that are played.
Support = tuple[tuple[int, ...], ...]

# A table of single players with more columns than this is worth shortening, as `_summed` explains.
_MANY_COLUMNS = 200


def seatings(make_ups: Sequence[Sequence[int]]) -> list[int]:
    """Return the number of ways to seat each make-up. In the first, all must play alike."""
    # The number is the total's factorial over the product of the counts' factorials. Each follows
    # from the one before, by the few factors that its factorials lose or gain. That is much quicker
    # than starting afresh.
    ways, before, numbers = 1, make_ups[0], []
    for counts in make_ups:
        moves = list(zip(before, counts, strict=True))
        ways *= prod(perm(old, old - new) for old, new in moves if old > new)
        ways //= prod(perm(new, new - old) for old, new in moves if new > old)
        numbers.append(ways)
        before = counts
    return numbers


def positions_within(make_ups: Array, strategies: Sequence[int]) -> Array:
    """Return the positions of the make-ups that use only these strategies."""
    return np.flatnonzero(make_ups[:, list(strategies)].sum(axis=1) == make_ups[0].sum())


@lru_cache(4096)
def _positions(mask: int) -> tuple[int, ...]:
    return tuple(members(mask))


class Earnings:
    """This builds a game's polynomials, for one support at a time."""

    def __init__(self, game: StrategicForm) -> None:
        self.game, self.offsets = game, offsets_of(game)
        self.players = range(len(game.players))
        self.count = sum(map(len, game.labels))
        self.make_ups = cache(game.make_ups)
        self._among = cache(self._make_ups_among)

    def numbers(self, support: Kept) -> list[int]:
        """Return the numbers of a support's strategies."""
        pairs = zip(self.offsets, support, strict=True)
        return [offset + strategy for offset, played in pairs for strategy in played]

    def support_of(self, mask: int) -> Support:
        """Return the support that has the strategies whose numbers are the bits of an integer."""
        spans = zip(self.offsets, map(len, self.game.labels), strict=True)
        return tuple(_positions(mask >> offset & ((1 << size) - 1)) for offset, size in spans)

    def _make_ups_among(
        self, player: int, other: int, played: tuple[int, ...]
    ) -> tuple[Array, Array, Array]:
        """Return the other's make-ups that keep to some strategies: positions, counts and ways."""
        make_ups = self.make_ups(player, other)
        positions = positions_within(make_ups, played)
        counts = make_ups[positions]
        return positions, counts, np.array(seatings(counts.tolist()), object)

    def _block(self, player: int, support: Support) -> tuple[Array, Array, Array]:
        """Return the whole payoffs in the support's columns, their powers and their ways."""
        positions, counts, ways = zip(
            *(self._among(player, other, support[other]) for other in self.players), strict=True
        )
        numerators, _ = self.game.table(player).scaled
        shape = [len(self.make_ups(player, other)) for other in self.players]
        choices = np.indices(list(map(len, positions))).reshape(len(positions), -1)
        picked = [among[chosen] for among, chosen in zip(positions, choices, strict=True)]
        powers = np.hstack([among[chosen] for among, chosen in zip(counts, choices, strict=True)])
        payoffs = numerators[:, np.ravel_multi_index(picked, shape)].astype(object)
        return payoffs, powers, reduce(np.multiply.outer, ways).ravel()

    def _summed(self, payoffs: Array, powers: Array, ways: Array, may_shorten: bool) -> Polynomial:
        """Return the sum of the payoffs, each times the chance of its column.

        The chances sum to 1. So a payoff that fills most of the columns can be taken out as a
        constant, which shortens the polynomial. But it is then no longer homogeneous.
        """
        constant = 0
        if may_shorten and len(payoffs) > _MANY_COLUMNS:
            middle = sorted(payoffs.tolist())[len(payoffs) // 2]
            constant = middle if 2 * (payoffs == middle).sum() > len(payoffs) else 0
        columns = np.flatnonzero(payoffs != constant)
        coefficients = ((payoffs[columns] - constant) * ways[columns]).tolist()
        terms = zip(map(tuple, powers[columns].tolist()), coefficients, strict=True)
        return ring(self.count).from_dict(dict(terms)) + constant

    def polynomials(self, player: int, support: Support) -> list[Polynomial]:
        """Return what each of a player's strategies earns, times the table's denominator."""
        payoffs, powers, ways = self._block(player, support)
        return [self._summed(row, powers, ways, may_shorten=False) for row in payoffs]

    def gains(self, support: Support, budget: Budget) -> list[Polynomial]:
        """Return the gain of every strategy in turn, each times a positive number."""
        gains = []
        for player, played in enumerate(support):
            payoffs, powers, ways = self._block(player, support)
            are_single = bool((ways == 1).all())
            for row in budget.over(payoffs):
                gains.append(self._summed(row - payoffs[played[0]], powers, ways, are_single))
        return gains

    def payoff(self, weights: Sequence[int], support: Support) -> Polynomial:
        """Return a weighted sum of the players' payoffs, where the support's strategies all tie."""
        total = ring(self.count).constant(0)
        for player, weight in enumerate(weights):
            if weight:
                payoffs, powers, ways = self._block(player, support)
                _, denominator = self.game.table(player).scaled
                earned = self._summed(payoffs[support[player][0]], powers, ways, may_shorten=True)
                total += earned * as_rational(Fraction(weight, denominator))
        return total

    def simplices(self, support: Support) -> System:
        """Return the system in which each mix sums to 1, and keeps to the support."""
        context, played = ring(self.count), set(self.numbers(support))
        shares = [
            symbol if number in played else context.constant(0)
            for number, symbol in enumerate(context.gens())
        ]
        spans = zip(self.offsets, self.game.labels, strict=True)
        sums = (zero(sum(shares[start : start + len(labels)]) - 1) for start, labels in spans)
        return System(tuple(shares), tuple(sums))

    def system(self, support: Support, gains: Sequence[Polynomial], only_nash: bool) -> System:
        """Return the conditions for an equilibrium on the support, or else for a rest point."""
        played = self.numbers(support)
        conditions = [zero(gains[number]) for number in played]
        if only_nash:
            others = (number for number in range(self.count) if number not in played)
            conditions += [at_least_zero(-gains[number]) for number in others]
        shares, sums = self.simplices(support)
        return System(shares, (*sums, *conditions))
