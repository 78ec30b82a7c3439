"""Mixed strategies and profiles."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from gamelcp.arithmetic.numbers import (
    Vector,
    divided,
    over_common_denominator,
    primitive,
)


@dataclass(frozen=True)
class Mix:
    """Probabilities in proportion to `weights`, which have no common factor."""

    weights: tuple[int, ...]

    @classmethod
    def on(cls, strategies: Sequence[int], weights: Sequence[int], count: int) -> "Mix":
        """With these weights on some of `count` strategies."""
        weights = primitive(weights)
        if len(strategies) == count and list(strategies) == list(range(count)):
            return cls(tuple(weights))
        spread = [0] * count
        for strategy, weight in zip(strategies, weights, strict=True):
            spread[strategy] = weight
        return cls(tuple(spread))

    @classmethod
    def of(cls, shares: Iterable[Fraction]) -> "Mix":
        return cls(tuple(primitive(over_common_denominator(shares)[0])))

    @cached_property
    def shares(self) -> Vector:
        return divided(self.weights, sum(self.weights))

    @cached_property
    def support(self) -> tuple[int, ...]:
        return tuple([index for index, weight in enumerate(self.weights) if weight])

    @property
    def floats(self) -> list[float]:
        total = sum(self.weights)
        return [weight / total for weight in self.weights]

    @classmethod
    def pure(cls, strategy: int, count: int) -> "Mix":
        return cls.on([strategy], [1], count)


# One mix for each player.
Profile = Sequence[Mix]
