"""Lines and points in the space of one or two free parameters, and signs of polynomials there."""

from fractions import Fraction
from typing import Any, NamedTuple

from gamelcp.arithmetic.algebraic import Real, sign_at
from gamelcp.arithmetic.formula_text import terms_of
from gamelcp.arithmetic.rational_functions import Polynomial


class Line:
    """The parameter numbered `axis` varies, and the other, if there is one, is `fixed`."""

    def __init__(self, axis: int = 0, fixed: Fraction = Fraction(0)) -> None:
        self.axis, self.fixed = axis, fixed

    def restricted(self, polynomial: Polynomial) -> Any:
        """A positive multiple of it along the line, in one variable."""
        from flint import fmpz_poly

        terms, top, bottom = terms_of(polynomial), self.fixed.numerator, self.fixed.denominator
        split = [(powers[self.axis], sum(powers) - powers[self.axis], own) for powers, own in terms]
        most = max((across for _, across, _ in split), default=0)
        coefficients = [0] * (1 + max((along for along, _, _ in split), default=0))
        for along, across, own in split:
            coefficients[along] += own * top**across * bottom ** (most - across)
        return fmpz_poly(coefficients)


class Point(NamedTuple):
    line: Line
    place: Real

    def sign(self, polynomial: Polynomial) -> int:
        return sign_at(self.line.restricted(polynomial), self.place)
