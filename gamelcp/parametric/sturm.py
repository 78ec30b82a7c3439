"""This finds the real roots in x of a polynomial whose coefficients depend on the parameters.

J. C. F. Sturm, "Memoire sur la resolution des equations numeriques", 1835, with A. Tarski's
extension, as in Basu, Pollack and Roy, "Algorithms in Real Algebraic Geometry", 2006.

At a rational point the coefficients are numbers, and the usual root-finder serves. At an irrational
one they are not, but their signs can be told exactly, and Sturm's theorem needs no more. Start with
P and P'Q, and go on as in Euclid's algorithm, with each remainder negated. Count the changes of
sign along this chain at a, and take away those at b. That gives the sum of the signs of Q at the
distinct roots of P between a and b. With Q = 1 it counts those roots, so halving sets them apart.
On an interval with one root, it gives the sign of Q there.

For example, P = x^2 - t has the chain x^2 - t, 2x, t. At t = sqrt(2), its signs are -, 0, + at
x = 0, and +, +, + at x = 2. So there is one root between them.

Every polynomial that is passed in has x as its first variable, and then the parameters.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial, reduce
from itertools import pairwise
from typing import NamedTuple

from gamelcp.arithmetic.algebraic import AlgebraicNumber, between, sign_at
from gamelcp.arithmetic.algebraic import Polynomial as Univariate
from gamelcp.arithmetic.algebraic_functions import in_first_variable
from gamelcp.arithmetic.formula_text import terms_of
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.parametric.points import Point
from gamelcp.parametric.roots import roots_between

# These are a polynomial's coefficients in x, from the constant up. Each is a polynomial in the
# parameter that varies along the point's line. The last is not 0 at the point.
Coefficients = list[Univariate]


class Root(NamedTuple):
    """A root gives any polynomial's `sign` there, and has its own polynomial's on each side."""

    sign: Callable[[Polynomial], int]
    below: int
    above: int


def roots_at(polynomial: Polynomial, point: Point, reach: int, budget: Budget) -> list[Root] | None:
    """Return the distinct real roots within `reach` of 0, in order, or None if every x is one."""
    if isinstance(point.place, AlgebraicNumber):
        return _Sturm(point, budget).roots(polynomial, reach)
    numbers = [Fraction(point.coordinate(axis)) for axis in range(polynomial.context().nvars() - 1)]  # type: ignore[arg-type]

    def sign(place: Fraction | AlgebraicNumber, other: Polynomial) -> int:
        return sign_at(*in_first_variable([other], numbers), place)  # type: ignore[call-arg]

    (in_x,) = in_first_variable([polynomial], numbers)
    if in_x.is_zero():
        return None
    low, high = Fraction(-reach), Fraction(reach)
    places = roots_between([in_x], low, high, budget)
    sides = [sign_at(in_x, between(*ends)) for ends in pairwise([low, *places, high])]
    return [
        Root(partial(sign, place), *pair)
        for place, pair in zip(places, pairwise(sides), strict=True)
    ]


class _Sturm:
    """This works with polynomials in x at one irrational point."""

    def __init__(self, point: Point, budget: Budget) -> None:
        self._point, self._budget = point, budget
        self._chains: dict[str, list[Coefficients]] = {}

    def roots(self, polynomial: Polynomial, reach: int) -> list[Root] | None:
        coefficients = self._coefficients(polynomial)
        if not coefficients:
            return None
        # The search starts from ends that are no roots. So it may find a few roots beyond `reach`.
        while not all(self._sign(coefficients, Fraction(end)) for end in (-reach, reach)):
            reach += 1
        roots = []
        for ends in self._isolated(polynomial, Fraction(-reach), Fraction(reach)):
            below, above = (self._sign(coefficients, end) for end in ends)
            roots.append(Root(partial(self._sum_of_signs, polynomial, *ends), below, above))
        return roots

    def _isolated(
        self, polynomial: Polynomial, low: Fraction, high: Fraction
    ) -> Iterator[tuple[Fraction, Fraction]]:
        """Yield an interval for each root, in order. No end of one is a root."""
        coefficients, stack = self._coefficients(polynomial), [(low, high)]
        while stack:
            low, high = stack.pop()
            count = self._sum_of_signs(polynomial, low, high, polynomial * 0 + 1)
            if count == 1:
                yield low, high
            elif count > 1:
                middle = (low + high) / 2
                while self._sign(coefficients, middle) == 0:
                    middle = (low + middle) / 2
                stack += [(middle, high), (low, middle)]

    def _sum_of_signs(
        self, polynomial: Polynomial, low: Fraction, high: Fraction, other: Polynomial
    ) -> int:
        """Return the sum of the signs of `other` at the polynomial's roots in an interval."""
        key = str(other)
        if key not in self._chains:
            self._chains[key] = self._chain(polynomial, polynomial.derivative(0) * other)
        return self._changes(self._chains[key], low) - self._changes(self._chains[key], high)

    def _changes(self, chain: list[Coefficients], x: Fraction) -> int:
        signs = filter(None, (self._sign(link, x) for link in self._budget.over(chain)))
        return sum(one != other for one, other in pairwise(signs))

    def _chain(self, first: Polynomial, second: Polynomial) -> list[Coefficients]:
        chain = [self._coefficients(first), self._coefficients(second)]
        while chain[-1]:
            chain.append([-each for each in self._remainder(chain[-2], chain[-1])])
        return chain[:-1]

    def _remainder(self, dividend: Coefficients, divisor: Coefficients) -> Coefficients:
        """Return a positive multiple of the remainder, whose coefficients share no factor."""
        if self._sign_of(divisor[-1]) < 0:
            divisor = [-each for each in divisor]
        rest = dividend
        while len(rest) >= len(divisor):
            self._budget.check()
            shifted = [divisor[0] * 0] * (len(rest) - len(divisor)) + divisor
            pairs = zip(rest[:-1], shifted, strict=False)
            rest = [own * divisor[-1] - other * rest[-1] for own, other in pairs]
        if rest := self._trimmed(rest):
            common = reduce(lambda one, other: one.gcd(other), rest)
            common *= self._sign_of(common)
            rest = [each // common for each in rest]
        return rest

    def _coefficients(self, polynomial: Polynomial) -> Coefficients:
        """Return a positive multiple of the polynomial, along the point's line."""
        from flint import fmpz_poly

        line, terms = self._point.line, terms_of(polynomial)
        top, bottom = line.fixed.as_integer_ratio()
        most = max((sum(powers[1:]) for powers, _ in terms), default=0)
        coefficients = [fmpz_poly([]) for _ in range(polynomial.degrees()[0] + 1)]
        for (power, *others), value in terms:
            along = others[line.axis]
            across = sum(others) - along
            coefficients[power] += fmpz_poly(
                [0] * along + [value * top**across * bottom ** (most - across)]
            )
        return self._trimmed(coefficients)

    def _trimmed(self, coefficients: Coefficients) -> Coefficients:
        """Drop the highest coefficients for as long as they are 0 at the point."""
        while coefficients and self._sign_of(coefficients[-1]) == 0:
            coefficients = coefficients[:-1]
        return coefficients

    def _sign(self, coefficients: Coefficients, x: Fraction) -> int:
        """Return the sign at x, by Horner's rule with the denominators cleared."""
        value, scale = coefficients[-1] * 0, 1
        for coefficient in reversed(coefficients):
            value, scale = value * x.numerator + coefficient * scale, scale * x.denominator
        return self._sign_of(value)

    def _sign_of(self, coefficient: Univariate) -> int:
        return sign_at(coefficient, self._point.place)
