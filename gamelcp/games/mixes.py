"""Mixed strategies and profiles."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import compress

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
    support: tuple[int, ...] = field(init=False, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "support", tuple(compress(range(len(self.weights)), self.weights)))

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

    @property
    def floats(self) -> list[float]:
        total = sum(self.weights)
        return [weight / total for weight in self.weights]

    @classmethod
    def pure(cls, strategy: int, count: int) -> "Mix":
        return cls.on([strategy], [1], count)


# One mix for each player.
Profile = Sequence[Mix]
