"""A ball is a float with a radius, within which the true number is proved to lie.

Each operation adds its own round-off to the radius, so a sign is certain if the midpoint is further
from zero than that. For example, (2 +- 0.1)(3 +- 0.1) is 6 +- 0.51. Both parts are arrays, with an
entry for each of many games. A result that floats cannot hold has no certain sign.
"""

from dataclasses import dataclass

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF, SAFETY, UNDERFLOW


@dataclass(frozen=True)
class Ball:
    middle: Array
    radius: Array

    @property
    def sign(self) -> Array:
        """This is 1 or -1 where that is certain, and 0 elsewhere."""
        return (self.middle > self.radius).astype(np.int8) - (self.middle < -self.radius)

    def __getitem__(self, key: int | tuple[int | slice, ...]) -> "Ball":
        return Ball(self.middle[key], self.radius[key])

    def __neg__(self) -> "Ball":
        return Ball(-self.middle, self.radius)

    def __abs__(self) -> "Ball":
        return Ball(abs(self.middle), self.radius)

    def __add__(self, other: "Ball") -> "Ball":
        return rounded(self.middle + other.middle, self.radius + other.radius)

    def __sub__(self, other: "Ball") -> "Ball":
        return self + -other

    def __mul__(self, other: "Ball") -> "Ball":
        spread = abs(self.middle) * other.radius + (abs(other.middle) + other.radius) * self.radius
        return rounded(self.middle * other.middle, spread)

    def __truediv__(self, other: "Ball") -> "Ball":
        ratio = self.middle / other.middle
        # If the divisor may be 0, the least size that it can have is 0, and the radius is infinite.
        least = np.maximum(abs(other.middle) - other.radius, 0)
        return rounded(ratio, (self.radius + abs(ratio) * other.radius + UNDERFLOW) / least)

    def square_root(self) -> "Ball":
        """The number must be certainly positive, or else the result means nothing."""
        root = np.sqrt(self.middle)
        return rounded(root, self.radius / root)


def rounded(middle: Array, radius: Array) -> Ball:
    """Return a ball whose midpoint has just been rounded, as has the sum for its radius."""
    return Ball(middle, SAFETY * (radius + ROUNDOFF * abs(middle)) + UNDERFLOW)
