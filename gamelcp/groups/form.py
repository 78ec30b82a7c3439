"""In a game of roles, what a strategy earns depends on how many of each role play each strategy.

All the individuals in a role use the same mix x. So the chance that their counts are k is the
multinomial one: the number of ways to seat them, times the product of x_j ** k_j. What a strategy
earns is the mean of its payoffs under those chances, which is a polynomial in the mixes.

A make-up is such a list of counts. `RoleForm` holds the game as the solvers take it, with a player
for each role. A role's table has a row for each of its strategies. A column picks a make-up of each
role, without the one who earns, and the last role's varies fastest. A group game has just one role,
whose members are drawn from a large population.

For example, take groups of three, and a strategy that earns 0, 1 or 4 when none, one or both of the
others play the first strategy. With shares x and y, it earns 0 y^2 + 1 * 2xy + 4 x^2.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import combinations, pairwise
from math import comb
from typing import Any, ClassVar, Self

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Vector
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.errors import InputError, counted, quoted
from gamelcp.games.form import Fitness, Kept, Meeting, StrategicForm, offsets_of
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile
from gamelcp.polynomial.earnings import Earnings, Support, positions_within
from gamelcp.semialgebraic.polynomials import as_fraction, evaluated

# A table of this many payoffs takes a few seconds to fill.
MAX_PAYOFFS = 1_000_000
# Exact answers take polynomials whose length grows as the square of the size.
MAX_EXACT_SIZE = 10_000
# The polynomials of this many supports are remembered.
_SUPPORTS_KEPT = 32
# This stands in for the logarithm of a share of 0. A count of 0 times it is 0, where minus infinity
# would give NaN. Any other count makes the chance 0.
_ABSENT = -1e9


def compositions(total: int, count: int) -> Iterator[tuple[int, ...]]:
    """Yield every way to share `total` individuals among `count` strategies."""
    # This cheap test comes first, since the binomial coefficient of huge numbers is slow.
    is_too_many = max(total, count * count) > MAX_PAYOFFS
    if is_too_many or count * comb(total + count - 1, total) > MAX_PAYOFFS:
        raise InputError(
            f"groups of {quoted(total + 1)} with {counted(count, 'strategy', 'strategies')} are "
            f"past the limit of {MAX_PAYOFFS:,} payoffs: use smaller groups or fewer strategies"
        )
    # Stand the individuals in a row with count - 1 dividers. The gaps between those are the counts.
    places = total + count - 1
    for dividers in combinations(range(places), count - 1):
        yield tuple(right - left - 1 for left, right in pairwise((-1, *dividers, places)))


def multinomial(counts: Array, totals: Sequence[int]) -> Callable[[Array], Array]:
    """Return a function from shares to the chance of drawing each row of counts, in floats.

    The counts and the shares are those of each role in turn, and `totals` says how many it has.
    """
    from scipy.special import gammaln

    counts = counts.astype(float)
    log_orderings = gammaln(np.add(totals, 1)).sum() - gammaln(counts + 1).sum(axis=1)

    def chances(shares: Array) -> Array:
        logs = np.log(shares, out=np.full(shares.shape, _ABSENT), where=shares > 0)
        return np.asarray(np.exp((counts @ logs).T + log_orderings).T)

    return chances


def met_by(player: int, sizes: Sequence[int]) -> list[int]:
    """Return how many of each role a member of this one meets."""
    return [size - (role == player) for role, size in enumerate(sizes)]


@dataclass(frozen=True)
class RoleForm(StrategicForm):
    """The roles have `sizes` members, and each has one of the `tables`."""

    sizes: tuple[int, ...]
    tables: tuple[Matrix, ...]

    kind: ClassVar[str] = "roles"

    def __getstate__(self) -> dict[str, Any]:
        """FLINT's polynomials cannot be pickled, and are worked out again when they are needed."""
        return {name: value for name, value in vars(self).items() if "polynomials" not in name}

    @property
    def headcounts(self) -> tuple[int, ...]:
        return self.sizes

    @property
    def meeting_size(self) -> int:
        return sum(self.sizes)

    @cached_property
    def _make_ups(self) -> dict[tuple[int, int], Array]:
        """By the numbers of individuals and of strategies, these are the make-ups listed so far."""
        return {}

    def make_ups(self, player: int, other: int) -> Array:
        key = met_by(player, self.sizes)[other], len(self.labels[other])
        if key not in self._make_ups:
            self._make_ups[key] = np.array(list(compositions(*key)))
        return self._make_ups[key]

    def counts_met(self, player: int) -> Array:
        """Return a row for each column of a role's table, with the count of every strategy."""
        by_role = [self.make_ups(player, other) for other in range(len(self.players))]
        choices = np.indices(list(map(len, by_role))).reshape(len(by_role), -1)
        return np.hstack([counts[chosen] for counts, chosen in zip(by_role, choices, strict=True)])

    @cached_property
    def polynomials(self) -> list[Polynomial]:
        """For every strategy in turn, this is what it earns, times its table's denominator."""
        everything, roles = tuple(map(tuple, self.all_strategies)), range(len(self.players))
        return [each for role in roles for each in self._polynomials_on(role, everything)]

    @cached_property
    def _polynomials_on(self) -> Callable[[int, Support], list[Polynomial]]:
        """This gives a role's polynomials on one support, where they can be far shorter."""
        self.require_exact_size()
        return lru_cache(_SUPPORTS_KEPT)(Earnings(self).polynomials)

    def require_exact_size(self) -> None:
        if self.meeting_size > MAX_EXACT_SIZE:
            raise InputError(
                f"this needs exact sums, which are for groups of up to {MAX_EXACT_SIZE:,}, not "
                f"{self.meeting_size:,}: use smaller groups, or replicator()"
            )

    def table(self, player: int) -> Matrix:
        return self.tables[player]

    def stored_tables(self) -> list[Meeting]:
        roles = range(len(self.players))
        return [
            (role, tuple(np.repeat(roles, met_by(role, self.sizes)).tolist()), table)
            for role, table in enumerate(self.tables)
        ]

    def situations(self, others: tuple[int, ...]) -> tuple[Array, Array]:
        # The one who earns is of the role that has a member missing.
        player = next(role for role, size in enumerate(self.sizes) if others.count(role) < size)
        counts = self.counts_met(player)
        return np.broadcast_to(np.arange(counts.shape[1]), counts.shape), counts

    def columns_among(self, player: int, kept: Kept) -> list[int]:
        columns = np.zeros(1, np.int64)
        for other, strategies in enumerate(kept):
            make_ups = self.make_ups(player, other)
            among = positions_within(make_ups, strategies)
            columns = np.add.outer(columns * len(make_ups), among).ravel()
        listed: list[int] = columns.tolist()
        return listed

    def fitness(self, tables: Sequence[Array], kept: Kept) -> Fitness:
        """Return a function from the kept strategies' shares to their earnings, in floats."""
        offsets = zip(offsets_of(self), kept, strict=True)
        numbers = [offset + strategy for offset, strategies in offsets for strategy in strategies]
        chances = [
            multinomial(
                self.counts_met(role)[self.columns_among(role, kept)][:, numbers],
                met_by(role, self.sizes),
            )
            for role in range(len(tables))
        ]

        def earned(mixes: list[Array]) -> list[Array]:
            shares = np.concatenate(mixes)
            return [table @ chance(shares) for table, chance in zip(tables, chances, strict=True)]

        return earned

    def restricted(self, kept: Kept) -> Self:
        """Return the game on some of the strategies, which must be in increasing order."""
        tables = (
            table.take(kept[role], self.columns_among(role, kept))
            for role, table in enumerate(self.tables)
        )
        return type(self)(self.players, self.labels_of(kept), self.sizes, tuple(tables))

    def earnings(self, player: int, profile: Profile, strategies: Sequence[int]) -> Vector:
        # Every term has the same degree in each mix, so whole weights can stand in for the shares.
        weights = [weight for mix in profile for weight in mix.weights]
        _, scale = self.tables[player].scaled
        for mix, count in zip(profile, met_by(player, self.sizes), strict=True):
            scale *= sum(mix.weights) ** count
        polynomials = self._polynomials_on(player, tuple(mix.support for mix in profile))
        values = (evaluated(polynomials[strategy], weights) for strategy in strategies)
        return tuple(as_fraction(value) / scale for value in values)


@dataclass(frozen=True)
class GroupForm(RoleForm):
    """This has one role. Its `payoffs` have a column for each make-up in `others`."""

    kind: ClassVar[str] = "group"

    @property
    def size(self) -> int:
        return self.sizes[0]

    @property
    def payoffs(self) -> Matrix:
        return self.tables[0]

    @property
    def headcounts(self) -> tuple[int, ...]:
        """A population's welfare is the payoff of one member."""
        return (1,)

    @property
    def counts(self) -> Array:
        """This has a row for each make-up of the rest of a group."""
        return self.make_ups(0, 0)

    @cached_property
    def others(self) -> list[tuple[int, ...]]:
        """This is `counts` as a list."""
        return list(map(tuple, self.counts.tolist()))

    def in_pairs(self) -> MatrixGame:
        """Return a game in groups of two as a matrix game."""
        # The columns come in the reverse order of the other member's strategy, so turn them round.
        table = self.payoffs.take(range(len(self.payoffs)), self.counts.argmax(axis=0).tolist())
        return MatrixGame(self.players, self.labels, (table,))

    def slopes(self, weights: Sequence[int]) -> Matrix:
        """Return the derivative of each strategy's earnings (a row) by each share (a column)."""
        _, denominator = self.payoffs.scaled
        scale = denominator * sum(weights) ** (self.size - 2)
        count = len(weights)
        return Matrix.of(
            [
                [as_fraction(earned.derivative(j)(*weights)) / scale for j in range(count)]
                for earned in self.polynomials
            ]
        )
