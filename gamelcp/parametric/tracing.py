"""This module turns a family's payoffs into ratios of polynomials that hold around one point.

A family is a game whose payoffs depend on parameters. It is given as ordinary Python code, from
which formulas are needed to find exactly where the equilibria change. A point is a choice of the
parameters' values. `sweep`, which the errors here suggest instead, solves the game on a grid of
values and needs no formulas.

The family's own code is run on `Symbolic` values, which stand for the free parameters and know that
point. Arithmetic builds up formulas. Each comparison is settled at the point, so `min`, `max`,
`abs` and `if` all work. It leaves a guard, which is a polynomial on whose sign the answer rests.
Wherever all the guards have the same signs, the code takes the same course to the same formulas.

For example, `max(t, 1) / t` at t = 2 gives the formula 1. Its guards say that
t - 1 and t are positive. At t = 1/2 it gives 1/t, and the guard t - 1 is negative.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from numbers import Number
from typing import Any, NoReturn

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.numbers import Placeholder
from gamelcp.arithmetic.rational_functions import Polynomial, RationalFunction, with_variables
from gamelcp.errors import NeedsSweep

# Exact root-finding slows down as degrees grow. This limit is a rule of thumb.
MAX_DEGREE = 20
NOT_RATIONAL = (
    "regimes cannot vary this parameter exactly: hold it fixed, or use sweep. It needs ratios of "
    "polynomials, so the parameter must not go into exp, log, sqrt, rounding, a fractional power, "
    "float() or Fraction(), or into an array without dtype=object"
)

# A value is a Fraction or a `Symbolic`. Code that only does arithmetic and compares takes either.
Value = Any
# A rule takes the a, b, c and d of a/b and c/d, and returns the top and bottom of the result.
Rule = Callable[[Polynomial, Polynomial, Polynomial, Polynomial], tuple[Polynomial, Polynomial]]
Operator = Callable[["Symbolic", object], Value]

_running: ContextVar["Trace | None"] = ContextVar("trace", default=None)


class Trace:
    """A trace records the guards of one run. `guards` maps each one's text to it and its sign.

    `sign_at_point` gives the sign of a polynomial in the parameters that have these `names`.
    """

    def __init__(self, names: tuple[str, ...], sign_at_point: Callable[[Polynomial], int]) -> None:
        self.names, self._sign_at_point = names, sign_at_point
        self.guards: dict[str, tuple[Polynomial, int]] = {}
        self.max_degree: int | None = MAX_DEGREE
        self._signs: dict[str, int] = {}
        self.refusal: NeedsSweep | None = None
        functions = RationalFunction.symbols(names)
        self.one = functions[0].bottom
        self.symbols = [Symbolic(function.top, self.one, self) for function in functions]

    @contextmanager
    def running(self) -> Iterator[None]:
        """Make this the trace that `running_trace` returns, while the user's code runs.

        If that code catches a refusal and goes on, its result is no formula, so the refusal recurs.
        """
        outer = _running.set(self)
        try:
            yield
        finally:
            _running.reset(outer)
        if self.refusal:
            raise self.refusal

    def refuse(self, message: str) -> NoReturn:
        """Raise an error for something that has no formula, and remember it."""
        self.refusal = NeedsSweep(message)
        raise self.refusal

    def sign(self, polynomial: Polynomial, is_guard: bool = True) -> int:
        """Return the polynomial's sign at the point, and record it as a guard."""
        if polynomial.is_constant():
            return 0 if polynomial.is_zero() else _sign_of(polynomial.leading_coefficient())
        text = str(polynomial)
        if text not in self._signs:
            self._signs[text] = self._sign_at_point(polynomial)
        if is_guard:
            self.guards[text] = polynomial, self._signs[text]
        return self._signs[text]

    def check_divisor(self, polynomial: Polynomial) -> None:
        """Raise ZeroDivisionError if the polynomial is 0 at the point. So it becomes a guard."""
        if not self.sign(polynomial):
            raise ZeroDivisionError

    def check_degree(self, degree: int) -> None:
        if self.max_degree is not None and degree > self.max_degree:
            self.refuse(f"a payoff has a degree past the limit of {self.max_degree}: use sweep")

    def ratio(self, top: Polynomial, bottom: Polynomial) -> Value:
        """Return top / bottom in lowest terms, which is a Fraction if it is constant."""
        if not bottom.is_one():
            common = top.gcd(bottom) * _sign_of(bottom.leading_coefficient())
            top, bottom = top / common, bottom / common
        if top.is_zero():
            return Fraction(0)
        if top.is_constant() and bottom.is_constant():
            return Fraction(int(top.leading_coefficient()), int(bottom.leading_coefficient()))
        if self.max_degree is not None:
            self.check_degree(max(top.total_degree(), bottom.total_degree()))
        return Symbolic(top, bottom, self)

    def parts(self, value: object) -> tuple[Polynomial, Polynomial]:
        """Return the top and bottom of a number or a `Symbolic`, as polynomials of this trace."""
        if isinstance(value, Symbolic):
            if value.trace is self:
                return value.top, value.bottom
            # It is from an outer trace, whose parameters are the last of ours.
            extra = len(self.names) - len(value.trace.names)
            return with_variables(value.top, extra), with_variables(value.bottom, extra)
        number = value if type(value) in (int, Fraction) else as_number(value, "a payoff")
        top, bottom = number.as_integer_ratio()  # type: ignore[attr-defined]
        return self.one * top, self.one * bottom

    def function(self, value: object) -> RationalFunction:
        """Return a number or a `Symbolic` as a formula, which no longer needs the trace."""
        return RationalFunction(*self.parts(value), self.names)


def running_trace() -> Trace | None:
    """Return the trace of the family whose code is running, if any is."""
    return _running.get()


def _sign_of(number: Any) -> int:
    return int(number > 0) - int(number < 0)


def peek(value: Value) -> int:
    """Return a value's sign, and leave no guard. It may steer a search, but must prove nothing."""
    if isinstance(value, Symbolic):
        return value.sign(is_guard=False)
    return _sign_of(value.numerator)


def sign(value: Value) -> int:
    """Return a value's sign, and record the guards that it rests on."""
    return value.sign() if isinstance(value, Symbolic) else _sign_of(value.numerator)


def guard(values: Iterable[Value]) -> None:
    """Record that a result rests on the signs of these values."""
    for value in values:
        sign(value)


def _arithmetic(rule: Rule, divides: bool = False) -> tuple[Operator, Operator]:
    """Return an operator such as `__sub__`, and its reflection `__rsub__`, from one rule."""

    def apply(left: object, right: object, trace: Trace) -> Value:
        (a, b), (c, d) = trace.parts(left), trace.parts(right)
        if divides:
            trace.check_divisor(c)
        return trace.ratio(*rule(a, b, c, d))

    def forward(value: "Symbolic", other: object) -> Value:
        if isinstance(other, Symbolic):
            is_inner = len(other.trace.names) > len(value.trace.names)
            return apply(value, other, other.trace if is_inner else value.trace)
        return apply(value, other, value.trace) if isinstance(other, Number) else NotImplemented

    def reflected(value: "Symbolic", other: object) -> Value:
        return apply(other, value, value.trace) if isinstance(other, Number) else NotImplemented

    return forward, reflected


def _comparison(*signs: int) -> Callable[["Symbolic", object], Any]:
    """Return an operator that is true if the difference has one of these signs."""

    def compare(value: "Symbolic", other: object) -> Any:
        if not isinstance(other, (Symbolic, Number)):
            return NotImplemented
        if isinstance(other, float) and other in (-math.inf, math.inf):
            return -_sign_of(other) in signs
        return sign(value - other) in signs

    return compare


class Symbolic(Placeholder):
    """This value acts like a number, but is the formula `top` / `bottom` in the free parameters.

    Every division has left a guard, so `bottom` is not 0 wherever the guards keep their signs.
    """

    def __init__(self, top: Polynomial, bottom: Polynomial, trace: Trace) -> None:
        self.top, self.bottom, self.trace = top, bottom, trace

    def sign(self, is_guard: bool = True) -> int:
        return self.trace.sign(self.top, is_guard) * self.trace.sign(self.bottom, is_guard)

    __add__, __radd__ = _arithmetic(lambda a, b, c, d: (a * d + c * b, b * d))
    __sub__, __rsub__ = _arithmetic(lambda a, b, c, d: (a * d - c * b, b * d))
    __mul__, __rmul__ = _arithmetic(lambda a, b, c, d: (a * c, b * d))
    __truediv__, __rtruediv__ = _arithmetic(lambda a, b, c, d: (a * d, b * c), divides=True)
    __lt__, __le__ = _comparison(-1), _comparison(-1, 0)
    __gt__, __ge__ = _comparison(1), _comparison(1, 0)
    __eq__, __ne__ = _comparison(0), _comparison(-1, 1)

    def __pow__(self, exponent: object) -> Value:
        if not isinstance(exponent, Number):
            self._refuse()
        power = as_number(exponent, "a power")
        if power.denominator != 1:
            self._refuse()
        count = abs(power.numerator)
        # Check before the power is worked out, since a huge one would take too long.
        self.trace.check_degree(count * max(self.top.total_degree(), self.bottom.total_degree()))
        raised = self.trace.ratio(self.top**count, self.bottom**count)
        return 1 / raised if power < 0 else raised

    def __neg__(self) -> "Symbolic":
        return Symbolic(-self.top, self.bottom, self.trace)

    def __pos__(self) -> "Symbolic":
        return self

    def __abs__(self) -> "Symbolic":
        return -self if self.sign() < 0 else self

    def __bool__(self) -> bool:
        return self.sign() != 0

    def _refuse(self, *_: object) -> NoReturn:
        self.trace.refuse(NOT_RATIONAL)

    # These have no result that is a ratio of polynomials, or would hide a comparison in a lookup.
    __float__ = __index__ = __round__ = __rpow__ = __floordiv__ = __mod__ = __hash__ = _refuse
    # NumPy's functions of these names call an object's methods of the same names.
    exp = log = sqrt = _refuse

    def __repr__(self) -> str:
        return repr(self.trace.function(self))

    def _sympy_(self) -> object:
        """Give SymPy the formula. It calls this method to convert a foreign object."""
        return self.trace.function(self).to_sympy()
