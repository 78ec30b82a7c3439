"""This module takes exact signs of polynomials at points with one or two free parameters.

At most one coordinate of a point is irrational. Putting in the other one leaves a polynomial in one
variable, whose sign can be told exactly at any algebraic number, that is, any root of a polynomial
with whole coefficients. It is zero there if the number's irreducible polynomial divides it.
Otherwise it keeps one sign on a narrow enough interval around the number.

For example, take VC - 1 on the line where V varies and C = 1/2. It is V/2 - 1 there, which
`restricted` doubles to V - 2. At the point of that line where V = sqrt(2), the sign is -1.
"""

from fractions import Fraction
from typing import NamedTuple

from gamelcp.arithmetic.algebraic import Polynomial as Univariate
from gamelcp.arithmetic.algebraic import Real, sign_at
from gamelcp.arithmetic.formula_text import terms_of
from gamelcp.arithmetic.rational_functions import Polynomial


class Line:
    """On a line, the parameter numbered `axis` varies, and the other, if any, equals `fixed`."""

    def __init__(self, axis: int = 0, fixed: Fraction = Fraction(0)) -> None:
        self.axis, self.fixed = axis, fixed
        # FLINT's polynomials cannot be hashed, so each goes by its id, and is kept alive with it.
        self._known: dict[int, tuple[Polynomial, Univariate]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Line, (self.axis, self.fixed)

    def restricted(self, polynomial: Polynomial) -> Univariate:
        """Return a positive multiple of the polynomial along this line, in one variable.

        The multiple is a power of the denominator of `fixed`, which keeps the coefficients whole.
        """
        if id(polynomial) not in self._known:
            self._known[id(polynomial)] = polynomial, self._substituted(polynomial)
        return self._known[id(polynomial)][1]

    def _substituted(self, polynomial: Polynomial) -> Univariate:
        from flint import fmpz_poly

        top, bottom = self.fixed.numerator, self.fixed.denominator
        # Each term has a power of the parameter along the line, and one of that across it.
        terms = [
            (powers[self.axis], sum(powers) - powers[self.axis], coefficient)
            for powers, coefficient in terms_of(polynomial)
        ]
        degree_along = max((along for along, _, _ in terms), default=0)
        degree_across = max((across for _, across, _ in terms), default=0)
        coefficients = [0] * (1 + degree_along)
        for along, across, coefficient in terms:
            coefficients[along] += coefficient * top**across * bottom ** (degree_across - across)
        return fmpz_poly(coefficients)


class Point(NamedTuple):
    """A point lies on a line, where the parameter that varies equals `place`."""

    line: Line
    place: Real

    def sign(self, polynomial: Polynomial) -> int:
        return sign_at(self.line.restricted(polynomial), self.place)

    def coordinate(self, axis: int) -> Real:
        return self.place if axis == self.line.axis else self.line.fixed
