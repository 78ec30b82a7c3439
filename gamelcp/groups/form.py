"""A group game: what a strategy earns depends on how many of the others play each."""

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
from gamelcp.games.form import Fitness, Kept, StrategicForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile

MAX_PAYOFFS = 1_000_000
# Exact answers take polynomials whose length grows as the square of the size.
MAX_EXACT_SIZE = 10_000
# A share of 0 has this logarithm, which any count of 0 cancels.
_ABSENT = -1e9


def compositions(total: int, count: int) -> Iterator[tuple[int, ...]]:
    """Every way to share `total` individuals among `count` strategies."""
    is_too_many = max(total, count * count) > MAX_PAYOFFS
    if is_too_many or count * comb(total + count - 1, total) > MAX_PAYOFFS:
        raise InputError(
            f"groups of {quoted(total + 1)} with {counted(count, 'strategy', 'strategies')} are "
            f"past the limit of {MAX_PAYOFFS:,} payoffs: use smaller groups or fewer strategies"
        )
    for dividers in combinations(range(total + count - 1), count - 1):
        yield tuple(b - a - 1 for a, b in pairwise((-1, *dividers, total + count - 1)))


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
    """`payoffs` has a row for each strategy, and a column for each of `others`."""

    size: int
    payoffs: Matrix

    kind: ClassVar[str] = "group"

    def __getstate__(self) -> dict[str, Any]:
        """FLINT's polynomials cannot be pickled, and are worked out again when they are needed."""
        return {name: value for name, value in vars(self).items() if name != "polynomials"}

    @cached_property
    def others(self) -> list[tuple[int, ...]]:
        """The counts of the strategies among the rest of a group."""
        return list(compositions(self.size - 1, len(self.payoffs)))

    @cached_property
    def counts(self) -> Array:
        """`others`, as an array."""
        return np.array(self.others)

    @cached_property
    def orderings(self) -> list[int]:
        """For each of `others`, the number of ways to seat them: a multinomial coefficient."""
        self.require_exact_size()
        # Each one differs from the one before by a few short factors.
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
        """What each strategy earns, times the payoffs' denominator, in Bernstein's form."""
        from flint import fmpz_mpoly_ctx

        context = fmpz_mpoly_ctx.get(("x", len(self.payoffs)), "lex")
        terms = (zip(self.others, row, self.orderings, strict=True) for row in self.payoffs.lists)
        return [context.from_dict({k: value * ways for k, value, ways in own}) for own in terms]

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

    def fitness(self, tables: Sequence[Array], kept: Kept) -> Fitness:
        (table,), (strategies,) = tables, kept
        chances = multinomial(self.counts[self.columns_among(0, kept)][:, strategies])
        return lambda mixes: [table @ chances(mixes[0])]

    def restricted(self, strategies: Sequence[int]) -> "GroupForm":
        """Return the game on some of the strategies, which must be in increasing order."""
        payoffs = self.payoffs.take(strategies, self.columns_among(0, [strategies]))
        return GroupForm(self.players, self.labels_of([strategies]), self.size, payoffs)

    def columns_among(self, player: int, kept: Kept) -> list[int]:
        (strategies,) = kept
        is_among = self.counts[:, strategies].sum(axis=1) == self.size - 1
        columns: list[int] = np.flatnonzero(is_among).tolist()
        return columns

    def in_pairs(self) -> MatrixGame:
        """Groups of two, as a matrix game."""
        table = self.payoffs.take(range(len(self.payoffs)), self.counts.argmax(axis=0).tolist())
        return MatrixGame(self.players, self.labels, (table,))

    def earnings(self, player: int, profile: Profile, strategies: Sequence[int]) -> Vector:
        weights = profile[0].weights
        scale = self.payoffs.scaled[1] * sum(weights) ** (self.size - 1)
        return tuple(Fraction(int(self.polynomials[own](*weights)), scale) for own in strategies)

    def slopes(self, weights: Sequence[int]) -> Matrix:
        """How what each strategy earns changes with each share, at the mix with these weights."""
        scale = self.payoffs.scaled[1] * sum(weights) ** (self.size - 2)
        count = len(weights)
        return Matrix.of(
            [
                [Fraction(int(own.derivative(j)(*weights)), scale) for j in range(count)]
                for own in self.polynomials
            ]
        )
