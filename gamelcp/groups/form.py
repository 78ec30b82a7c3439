"""A group game: what a strategy earns depends on how many of the others play each."""

from collections.abc import Iterator, Sequence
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
from gamelcp.games.form import GameForm, Kept
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile

MAX_PAYOFFS = 1_000_000
# Exact answers take polynomials whose length grows as the square of the size.
MAX_EXACT_SIZE = 10_000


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


@dataclass(frozen=True)
class GroupForm(GameForm):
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

    def columns_among(self, player: int, kept: Kept) -> list[int]:
        """The columns of `payoffs` in which the others use only kept strategies."""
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
