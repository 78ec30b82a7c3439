"""A family's payoffs as rational functions, valid around one point.

The family is run on symbols that know that point. So `min`, `max`, `abs` and `if` all work: each
comparison is settled at the point, and leaves a guard, which is a polynomial whose sign it rests
on.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import total_ordering
from numbers import Number
from typing import Any, NoReturn

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.rational_functions import Polynomial, RationalFunction
from gamelcp.errors import InputError
from gamelcp.parametric.points import Point

MAX_DEGREE = 20
NOT_RATIONAL = (
    "regimes needs ratios of polynomials, so exp, log, sqrt, rounding and fractional "
    "powers cannot take a free parameter: hold it fixed, or use sweep"
)


class Trace:
    """`guards` has each polynomial that was consulted, by its text, with its sign at the point."""

    def __init__(self, point: Point) -> None:
        self._point = point
        self.guards: dict[str, tuple[Polynomial, int]] = {}

    def sign(self, polynomial: Polynomial) -> int:
        if (key := str(polynomial)) not in self.guards:
            self.guards[key] = polynomial, self._point.sign(polynomial)
        return self.guards[key][1]


def _check_degree(degree: int) -> None:
    if degree > MAX_DEGREE:
        raise InputError(f"a payoff has a degree past the limit of {MAX_DEGREE}: use sweep")


def _arithmetic(rule: Callable[..., tuple[Any, Any]]) -> tuple[Any, Any]:
    """An operator and its reflection, from a rule for a/b and c/d."""

    def apply(own: "Symbolic", other: Any, is_reflected: bool = False) -> Any:
        if not isinstance(other, (Symbolic, Number)):
            return NotImplemented
        left, right = own.function, own.as_function(other)
        left, right = (right, left) if is_reflected else (left, right)
        return own.of(*rule(left.top, left.bottom, right.top, right.bottom))

    return apply, lambda own, other: apply(own, other, True)


@total_ordering
class Symbolic:
    """A value that depends on the free parameters."""

    def __init__(self, function: RationalFunction, trace: Trace) -> None:
        self.function, self._trace = function, trace

    def of(self, top: Polynomial, bottom: Polynomial) -> "Symbolic":
        if not self._trace.sign(bottom):
            raise ZeroDivisionError
        function = self.function.over(top, bottom)
        _check_degree(function.degree)
        return Symbolic(function, self._trace)

    def as_function(self, value: Any) -> RationalFunction:
        if isinstance(value, Symbolic):
            return value.function
        return self.function.over(*as_number(value, "a payoff").as_integer_ratio())

    __add__, __radd__ = _arithmetic(lambda a, b, c, d: (a * d + c * b, b * d))
    __sub__, __rsub__ = _arithmetic(lambda a, b, c, d: (a * d - c * b, b * d))
    __mul__, __rmul__ = _arithmetic(lambda a, b, c, d: (a * c, b * d))
    __truediv__, __rtruediv__ = _arithmetic(lambda a, b, c, d: (a * d, b * c))

    def __pow__(self, exponent: Any) -> "Symbolic":
        power = as_number(exponent, "a power") if isinstance(exponent, Number) else Fraction(1, 2)
        if power.denominator != 1:
            self._refuse()
        count, top, bottom = abs(power.numerator), self.function.top, self.function.bottom
        _check_degree(count * max(self.function.degree, 1))
        return (
            self.of(top**count, bottom**count) if power >= 0 else self.of(bottom**count, top**count)
        )

    def __neg__(self) -> Any:
        return self * -1

    def __pos__(self) -> "Symbolic":
        return self

    def __abs__(self) -> Any:
        return -self if self < 0 else self

    def _sign_above(self, other: Any) -> int:
        gap = (self - other).function
        return self._trace.sign(gap.top) * self._trace.sign(gap.bottom)

    def __lt__(self, other: Any) -> bool:
        return self._sign_above(other) < 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, (Symbolic, Number)) and self._sign_above(other) == 0

    def __bool__(self) -> bool:
        return self != 0

    def _refuse(self, *_: Any) -> NoReturn:
        raise InputError(NOT_RATIONAL)

    __float__ = __index__ = __round__ = __rpow__ = __floordiv__ = __mod__ = __hash__ = _refuse
    # NumPy looks for these.
    exp = log = sqrt = _refuse

    def __repr__(self) -> str:
        return repr(self.function)

    def _sympy_(self) -> Any:
        return self.function.to_sympy()
