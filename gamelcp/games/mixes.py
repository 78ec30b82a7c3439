"""A mix is a mixed strategy with exact probabilities, and a profile has one for each player."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import compress

from gamelcp.arithmetic.numbers import (
    Vector,
    divided,
    over_common_denominator,
    primitive,
)


class Mix:
    """A mix plays each strategy in proportion to its weight.

    The `weights` have no common factor, so equal mixes compare equal. `support` lists the
    strategies that are played. For example, the weights (1, 0, 2) give the probabilities
    (1/3, 0, 2/3), and the support (0, 2).

    A mix is never changed. A list can hold millions, so this is a plain class with slots, which is
    built in half the time of a frozen dataclass.
    """

    __slots__ = ("_shares", "support", "weights")

    def __init__(self, weights: tuple[int, ...], shares: Vector | None = None) -> None:
        """`shares` may be given if they are known."""
        self.weights, self._shares = weights, shares
        self.support = tuple(compress(range(len(weights)), weights))

    def __eq__(self, other: object) -> bool:
        return self.weights == other.weights if isinstance(other, Mix) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.weights)

    def __repr__(self) -> str:
        return f"Mix({self.weights})"

    @classmethod
    def on(cls, strategies: Sequence[int], weights: Sequence[int], count: int) -> "Mix":
        """Make the mix that has these weights on some of `count` strategies, and 0 on the rest."""
        weights = primitive(weights)
        if len(strategies) == count and strategies == range(count):
            return cls(tuple(weights))
        spread = [0] * count
        for strategy, weight in zip(strategies, weights, strict=True):
            spread[strategy] = weight
        return cls(tuple(spread))

    @classmethod
    def of(cls, shares: Iterable[Fraction]) -> "Mix":
        """Make the mix in proportion to these shares, which need not sum to 1."""
        weights, _ = over_common_denominator(shares)
        return cls(tuple(primitive(weights)))

    @property
    def shares(self) -> Vector:
        """These are the exact probabilities."""
        if self._shares is None:
            self._shares = divided(self.weights, sum(self.weights))
        return self._shares

    @property
    def floats(self) -> list[float]:
        total = sum(self.weights)
        return [weight / total for weight in self.weights]

    @classmethod
    def pure(cls, strategy: int, count: int) -> "Mix":
        """Make the mix that always plays this one of `count` strategies."""
        return cls.on([strategy], [1], count)


# A profile has one mix for each player.
Profile = Sequence[Mix]
