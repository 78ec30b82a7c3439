"""In a group game, what a strategy earns depends on how many of the others play each strategy.

The others are drawn from a large population with the shares x. So the chance that their counts are
k is the multinomial one: the number of ways to seat them, times the product of x_j ** k_j. What a
strategy earns is the mean of its payoffs under those chances, which is a polynomial in x.

A make-up is such a list of counts. `GroupForm` holds the game as the solvers take it, with a row of
payoffs for each strategy and a column for each make-up. The whole population counts as player 0.
The polynomials come from FLINT, a library for exact algebra.

For example, take groups of three, and a strategy that earns 0, 1 or 4 when none, one or both of the
others play the first strategy. With shares x and y, it earns 0 y^2 + 1 * 2xy + 4 x^2.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import combinations, pairwise
from math import comb, perm, prod
from typing import Any, ClassVar

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Vector
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.errors import InputError, counted, quoted
from gamelcp.games.form import Fitness, Kept, Meeting, StrategicForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile

# A table of this many payoffs takes a few seconds to fill.
MAX_PAYOFFS = 1_000_000
# Exact answers take polynomials whose length grows as the square of the size.
MAX_EXACT_SIZE = 10_000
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


def multinomial(counts: Array) -> Callable[[Array], Array]:
    """Return a function from shares to the chance of drawing each row of counts, in floats."""
    from scipy.special import gammaln

    counts = counts.astype(float)
    log_orderings = gammaln(counts.sum(axis=1) + 1) - gammaln(counts + 1).sum(axis=1)

    def chances(shares: Array) -> Array:
        logs = np.log(shares, out=np.full(shares.shape, _ABSENT), where=shares > 0)
        return np.asarray(np.exp((counts @ logs).T + log_orderings).T)

    return chances


@dataclass(frozen=True)
class GroupForm(StrategicForm):
    """Groups have `size` members. `payoffs` has a column for each make-up in `others`."""

    size: int
    payoffs: Matrix

    kind: ClassVar[str] = "group"

    def __getstate__(self) -> dict[str, Any]:
        """FLINT's polynomials cannot be pickled, and are worked out again when they are needed."""
        return {name: value for name, value in vars(self).items() if name != "polynomials"}

    @cached_property
    def others(self) -> list[tuple[int, ...]]:
        """This lists every make-up of the rest of a group, as a count for each strategy."""
        return list(compositions(self.size - 1, len(self.payoffs)))

    @cached_property
    def counts(self) -> Array:
        """This is `others` as an array, with a row for each make-up."""
        return np.array(self.others)

    @cached_property
    def orderings(self) -> list[int]:
        """For each of `others`, this is the number of ways to seat them."""
        self.require_exact_size()
        # The number is (size - 1)! over the product of the counts' factorials. It is 1 for the
        # first make-up, in which all play alike. Each later one follows from the one before, by the
        # few factors that its factorials lose or gain. That is much quicker than starting afresh.
        ways, before, orderings = 1, self.others[0], []
        for counts in self.others:
            moves = list(zip(before, counts, strict=True))
            ways *= prod(perm(old, old - new) for old, new in moves if old > new)
            ways //= prod(perm(new, new - old) for old, new in moves if new > old)
            orderings.append(ways)
            before = counts
        return orderings

    @cached_property
    def polynomials(self) -> list[Polynomial]:
        """For each strategy, this is what it earns, times the payoffs' common denominator."""
        from flint import fmpz_mpoly_ctx

        context = fmpz_mpoly_ctx.get(("x", len(self.payoffs)), "lex")
        polynomials = []
        for row in self.payoffs.lists:
            terms = zip(self.others, row, self.orderings, strict=True)
            coefficients = {powers: payoff * ways for powers, payoff, ways in terms}
            polynomials.append(context.from_dict(coefficients))
        return polynomials

    def require_exact_size(self) -> None:
        if self.size > MAX_EXACT_SIZE:
            raise InputError(
                f"this needs exact sums, which are for groups of up to {MAX_EXACT_SIZE:,}, not "
                f"{self.size:,}: use smaller groups, or replicator()"
            )

    @property
    def meeting_size(self) -> int:
        return self.size

    def table(self, player: int) -> Matrix:
        return self.payoffs

    def stored_tables(self) -> list[Meeting]:
        return [(0, (0,) * (self.size - 1), self.payoffs)]

    def situations(self, others: tuple[int, ...]) -> tuple[Array, Array]:
        strategies = np.broadcast_to(np.arange(len(self.payoffs)), self.counts.shape)
        return strategies, self.counts

    def fitness(self, tables: Sequence[Array], kept: Kept) -> Fitness:
        """Return a function from the kept strategies' shares to their earnings, in floats."""
        (table,), (strategies,) = tables, kept
        chances = multinomial(self.counts[self.columns_among(0, kept)][:, strategies])
        return lambda mixes: [table @ chances(mixes[0])]

    def restricted(self, strategies: Sequence[int]) -> "GroupForm":
        """Return the game on some of the strategies, which must be in increasing order."""
        payoffs = self.payoffs.take(strategies, self.columns_among(0, [strategies]))
        return GroupForm(self.players, self.labels_of([strategies]), self.size, payoffs)

    def columns_among(self, player: int, kept: Kept) -> list[int]:
        """Return the columns in which all the others play kept strategies."""
        (strategies,) = kept
        is_among = self.counts[:, strategies].sum(axis=1) == self.size - 1
        columns: list[int] = np.flatnonzero(is_among).tolist()
        return columns

    def in_pairs(self) -> MatrixGame:
        """Return a game in groups of two as a matrix game."""
        # The columns come in the reverse order of the other member's strategy, so turn them round.
        table = self.payoffs.take(range(len(self.payoffs)), self.counts.argmax(axis=0).tolist())
        return MatrixGame(self.players, self.labels, (table,))

    def earnings(self, player: int, profile: Profile, strategies: Sequence[int]) -> Vector:
        # Every term has the same degree, so whole weights can stand in for the shares.
        weights = profile[0].weights
        _, denominator = self.payoffs.scaled
        scale = denominator * sum(weights) ** (self.size - 1)
        values = (self.polynomials[strategy](*weights) for strategy in strategies)
        return tuple(Fraction(int(value), scale) for value in values)

    def slopes(self, weights: Sequence[int]) -> Matrix:
        """Return the derivative of each strategy's earnings (a row) by each share (a column)."""
        _, denominator = self.payoffs.scaled
        scale = denominator * sum(weights) ** (self.size - 2)
        count = len(weights)
        return Matrix.of(
            [
                [Fraction(int(earned.derivative(j)(*weights)), scale) for j in range(count)]
                for earned in self.polynomials
            ]
        )
