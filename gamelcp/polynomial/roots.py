"""A root is a profile at which all the strategies in use earn the same. It may be irrational.

Its shares are then fractions, each within `error` of the truth, and its support is exact. If it
came from exact algebra, it also keeps the exact `point`. If it has just one unknown, it keeps the
exact `odds`, which are the rarer strategy's share over the other's. With either, every sign can be
told.

For example, if each of three volunteers abstains with the chance sqrt(1/2), that is held to 400
bits. A polynomial that is 1/10 at those fractions is then surely positive at the true root. Of one
that is 0 at the true root, the fractions alone can tell nothing.

All the players' strategies are numbered in turn, and a polynomial has a variable for each.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import chain, islice

from gamelcp.arithmetic.algebraic import AlgebraicNumber, sign_at
from gamelcp.arithmetic.algebraic import Polynomial as OddsPolynomial
from gamelcp.arithmetic.numbers import Vector
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.games.mixes import Mix
from gamelcp.semialgebraic.points import ERROR, Point
from gamelcp.semialgebraic.polynomials import (
    as_fraction,
    as_rational,
    evaluated,
    sign_of,
    univariate,
)

# A share that is played is at least this many times the error, so that its digits can be shown.
CLEARANCE = 1 << 100
# An irrational probability is given to this many decimals, or to more if it would round to 0.
DECIMALS = 20
# Lists are sorted by this many bits of each share, on which two estimates of one number agree.
_SORTED_BITS = 100


@dataclass(frozen=True)
class Root:
    profile: tuple[Mix, ...]
    error: Fraction = Fraction(0)
    point: Point | None = field(default=None, compare=False)
    odds: AlgebraicNumber | None = field(default=None, compare=False)

    @classmethod
    def of(cls, shares: Sequence[Fraction], sizes: Sequence[int], error: Fraction) -> "Root":
        """Split all the shares among players with these numbers of strategies."""
        remaining = iter(shares)
        return cls(tuple(Mix.of(islice(remaining, size)) for size in sizes), error)

    @classmethod
    def at(cls, point: Point, sizes: Sequence[int]) -> "Root":
        if point.generator is None:
            return cls.of(point.estimates, sizes, Fraction(0))
        shares, error = point.estimates, ERROR
        played = [at for at, element in enumerate(point.elements) if not element.is_zero()]
        while min(shares[at] for at in played) < CLEARANCE * 4 * max(sizes) * error:
            error *= ERROR
            shares = tuple(point.estimate(element, error)[0] for element in point.elements)
        # A mix is scaled to sum to 1, which can move each share by the sum of the errors.
        near = cls.of(shares, sizes, 4 * max(sizes) * error)
        return cls(near.profile, near.error, point)

    @property
    def mix(self) -> Mix:
        """This is the first player's mix, which for one population is the only one."""
        return self.profile[0]

    @cached_property
    def shares(self) -> Vector:
        return tuple(chain.from_iterable(mix.shares for mix in self.profile))

    @property
    def support(self) -> tuple[tuple[int, ...], ...]:
        return tuple(mix.support for mix in self.profile)

    @property
    def is_pure(self) -> bool:
        return all(len(mix.support) == 1 for mix in self.profile)

    @property
    def exact_point(self) -> Point | None:
        """This is None for an irrational root that is known only to be isolated."""
        return self.point if self.error else Point.of(self.shares)

    @property
    def rank(self) -> tuple[object, ...]:
        """Lists go by the number of strategies played, then by support, then by the shares."""
        weights = [[mix.weights[strategy] for strategy in mix.support] for mix in self.profile]
        leading = []
        for played in weights:
            total = sum(played)
            leading += [((weight << _SORTED_BITS) + total // 2) // total for weight in played]
        return len(leading), self.support, leading, weights

    def picked(self, positions: Sequence[int]) -> "Root":
        """Return its image under a symmetry: strategy i is played as `positions[i]` was."""
        weights = [weight for mix in self.profile for weight in mix.weights]
        moved = map(weights.__getitem__, positions)
        profile = tuple(Mix(tuple(islice(moved, len(mix.weights)))) for mix in self.profile)
        return Root(profile, self.error, self.point and self.point.picked(positions), self.odds)

    def is_near(self, other: "Root") -> bool:
        """Say whether the two play the same strategies, and their errors could explain the gaps."""
        gaps = (abs(mine - theirs) for mine, theirs in zip(self.shares, other.shares, strict=True))
        return self.support == other.support and max(gaps) <= self.error + other.error

    def rarer_first(self, strategies: Sequence[int]) -> list[int]:
        """Sort the strategies by their shares."""
        return sorted(strategies, key=self.shares.__getitem__)

    def sign(self, polynomial: Polynomial) -> int | None:
        """Return a polynomial's sign at the root, or None if `error` is too large to tell.

        If the root has `odds`, the polynomial must be homogeneous in each player's shares.
        """
        if self.point is not None:
            return self.point.sign(polynomial)
        played = [number for number, share in enumerate(self.shares) if share]
        polynomial = on_face(polynomial, played)
        if self.odds is not None:
            return sign_at(in_odds(polynomial, self.rarer_first(played)[0]), self.odds)
        value = evaluated(polynomial, list(map(as_rational, self.shares)))
        if not self.error:
            return sign_of(value)
        # On the unit cube, the slopes of a monomial add up to at most its degree. So this bounds
        # the change in the value, per unit of error in each share.
        steepest = as_rational(0) + polynomial.total_degree() * sum(map(abs, polynomial.coeffs()))
        slack = self.error * as_fraction(steepest)
        return None if slack and abs(as_fraction(value)) <= slack else sign_of(value)


# The images of an equilibrium under the symmetries have the same mixes, so those are remembered.
@lru_cache(256)
def rounded_mix(mix: Mix) -> Mix:
    """Round each share that is played, except the first, which takes up the difference."""
    first, *others = mix.support
    least, decimals = min(mix.shares[strategy] for strategy in mix.support), DECIMALS
    if least * 10 ** (DECIMALS - 2) < len(others):
        decimals += len(str(least.denominator // least.numerator))
    shares = [round(share, decimals) for share in mix.shares]
    shares[first] += 1 - sum(shares)
    return Mix.of(shares)


def on_face(polynomial: Polynomial, played: Sequence[int]) -> Polynomial:
    """Set every share to zero, except those of these strategies."""
    others = set(range(polynomial.context().nvars())).difference(played)
    return polynomial.subs(dict.fromkeys(others, 0))


def in_odds(polynomial: Polynomial, strategy: int) -> OddsPolynomial:
    """Write a polynomial on an edge in one variable: this strategy's share over the other's.

    It must be homogeneous in those two. This divides it by a power of the second, and clears
    denominators, which keeps its sign.
    """
    return univariate(polynomial, strategy).numer()
