"""This module turns a family's payoffs into ratios of polynomials that hold around one point.

A family is a game whose payoffs depend on parameters. It is given as ordinary Python code, from
which formulas are needed to find exactly where the equilibria change. A point is a choice of the
parameters' values. `sweep`, which the errors here suggest instead, solves the game on a grid of
values and needs no formulas.

The family's own code is run on `Symbolic` values, which stand for the free parameters and know that
point. Arithmetic builds up formulas. Each comparison is settled at the point, so `min`, `max`,
`abs` and `if` all work. It leaves a guard, which is a polynomial on whose sign the answer rests.
Wherever all the guards have the same signs, the code takes the same course to the same formulas.

For example, `max(t, 1) / t` at t = 2 gives the formula 1. Its guards, constants apart, say that
t - 1 and t are positive. At t = 1/2 it gives 1/t, and the guard t - 1 is negative.
"""

from collections.abc import Callable
from functools import total_ordering
from numbers import Number
from typing import Any, NoReturn

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.rational_functions import Polynomial, RationalFunction
from gamelcp.errors import InputError
from gamelcp.parametric.points import Point

# Exact root-finding slows down as degrees grow. This limit is a rule of thumb.
MAX_DEGREE = 20
NOT_RATIONAL = (
    "regimes needs ratios of polynomials, so exp, log, sqrt, rounding and fractional "
    "powers cannot take a free parameter: hold it fixed, or use sweep"
)

# A rule takes the a, b, c and d of a/b and c/d, and returns the top and bottom of the result.
Rule = Callable[[Polynomial, Polynomial, Polynomial, Polynomial], tuple[Polynomial, Polynomial]]
# An operator returns a `Symbolic`, or NotImplemented.
Operator = Callable[["Symbolic", object], Any]


class Trace:
    """A trace records the guards of one run. `guards` maps each one's text to it and its sign."""

    max_degree = MAX_DEGREE

    def __init__(self, point: Point) -> None:
        self._point = point
        self.guards: dict[str, tuple[Polynomial, int]] = {}

    def sign(self, polynomial: Polynomial) -> int:
        """Return the polynomial's sign at the point, and record it as a guard."""
        text = str(polynomial)
        if text not in self.guards:
            self.guards[text] = polynomial, self._point.sign(polynomial)
        _, sign = self.guards[text]
        return sign

    def check_divisor(self, polynomial: Polynomial) -> None:
        """Raise ZeroDivisionError if the polynomial is 0 at the point. So it becomes a guard."""
        if not self.sign(polynomial):
            raise ZeroDivisionError

    def check_degree(self, degree: int) -> None:
        if degree > self.max_degree:
            raise InputError(
                f"a payoff has a degree past the limit of {self.max_degree}: use sweep"
            )


def _arithmetic(rule: Rule) -> tuple[Operator, Operator]:
    """Return an operator such as `__sub__`, and its reflection `__rsub__`, from one rule."""

    def apply(value: "Symbolic", other: object, is_reflected: bool = False) -> Any:
        if not isinstance(other, (Symbolic, Number)):
            return NotImplemented
        left, right = value.function, value.as_function(other)
        if is_reflected:
            left, right = right, left
        return value.of(*rule(left.top, left.bottom, right.top, right.bottom))

    return apply, lambda value, other: apply(value, other, is_reflected=True)


@total_ordering
class Symbolic:
    """This value acts like a number, but is a formula in the free parameters."""

    def __init__(self, function: RationalFunction, trace: Trace) -> None:
        self.function, self._trace = function, trace

    def of(self, top: Polynomial, bottom: Polynomial) -> "Symbolic":
        """Return top / bottom in the same trace. The bottom must not be 0, so it is a guard."""
        self._trace.check_divisor(bottom)
        function = self.function.over(top, bottom)
        self._trace.check_degree(function.degree)
        return Symbolic(function, self._trace)

    def as_function(self, value: object) -> RationalFunction:
        """Return a `Symbolic` or a plain number as a function of the same parameters."""
        if isinstance(value, Symbolic):
            return value.function
        return self.function.over(*as_number(value, "a payoff").as_integer_ratio())

    __add__, __radd__ = _arithmetic(lambda a, b, c, d: (a * d + c * b, b * d))
    __sub__, __rsub__ = _arithmetic(lambda a, b, c, d: (a * d - c * b, b * d))
    __mul__, __rmul__ = _arithmetic(lambda a, b, c, d: (a * c, b * d))
    __truediv__, __rtruediv__ = _arithmetic(lambda a, b, c, d: (a * d, b * c))

    def __pow__(self, exponent: object) -> "Symbolic":
        if not isinstance(exponent, Number):
            self._refuse()
        power = as_number(exponent, "a power")
        if power.denominator != 1:
            self._refuse()
        count, top, bottom = abs(power.numerator), self.function.top, self.function.bottom
        # Check before the power is worked out, since a huge one would take too long.
        self._trace.check_degree(count * max(self.function.degree, 1))
        if power < 0:
            top, bottom = bottom, top
        return self.of(top**count, bottom**count)

    def __neg__(self) -> "Symbolic":
        negated: Symbolic = self * -1
        return negated

    def __pos__(self) -> "Symbolic":
        return self

    def __abs__(self) -> "Symbolic":
        return -self if self < 0 else self

    def _sign_above(self, other: object) -> int:
        """Return the sign of self - other at the point, and record the guards that it rests on."""
        gap = (self - other).function
        return self._trace.sign(gap.top) * self._trace.sign(gap.bottom)

    def __lt__(self, other: object) -> bool:
        return self._sign_above(other) < 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, (Symbolic, Number)) and self._sign_above(other) == 0

    def __bool__(self) -> bool:
        return self != 0

    def _refuse(self, *_: object) -> NoReturn:
        raise InputError(NOT_RATIONAL)

    # These have no result that is a ratio of polynomials, or would hide a comparison in a lookup.
    __float__ = __index__ = __round__ = __rpow__ = __floordiv__ = __mod__ = __hash__ = _refuse
    # NumPy's functions of these names call an object's methods of the same names.
    exp = log = sqrt = _refuse

    def __repr__(self) -> str:
        return repr(self.function)

    def _sympy_(self) -> object:
        """Give SymPy the formula. It calls this method to convert a foreign object."""
        return self.function.to_sympy()
