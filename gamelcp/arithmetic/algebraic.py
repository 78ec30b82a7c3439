"""Real algebraic numbers: roots of integer polynomials, which are compared exactly."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import total_ordering
from numbers import Rational
from typing import Any

from gamelcp.arithmetic.descartes import isolated_roots, value_at
from gamelcp.arithmetic.numbers import to_float
from gamelcp.arithmetic.precision import flint_precision
from gamelcp.budget import Budget
from gamelcp.errors import optional_module

# A polynomial in one variable, as FLINT's fmpz_poly.
Polynomial = Any

# Up to this degree, FLINT finds all the complex roots sooner than bisection finds the real ones.
_LOW_DEGREE = 24


@total_ordering
class AlgebraicNumber:
    """An irrational real root of a polynomial. It compares exactly, and has `float()`.

    `coefficients` are those of its minimal polynomial, from the constant up.

    >>> family = gl.GameFamily([["t^2", 0], [2, 1]], kind="symmetric")
    >>> (root,) = family.regimes(t=(0, 2)).breakpoints
    >>> root, root.coefficients, 1.4 < root < 1.5
    (~1.41421, (-2, 0, 1), True)
    """

    def __init__(self, polynomial: Polynomial, low: Fraction, high: Fraction) -> None:
        """The polynomial has just one root between these, a simple one, and none at `low`."""
        self.polynomial, self._low, self._high = polynomial, low, high
        self._sign_below = sign_at(polynomial, low)

    @property
    def coefficients(self) -> tuple[int, ...]:
        return tuple(map(int, self.polynomial.coeffs()))

    @property
    def enclosure(self) -> tuple[Fraction, Fraction]:
        """Two fractions that it is proved to lie between."""
        return self._low, self._high

    def narrow(self) -> None:
        """Halve the enclosure."""
        middle = (self._low + self._high) / 2
        if sign_at(self.polynomial, middle) == self._sign_below:
            self._low = middle
        else:
            self._high = middle

    def __float__(self) -> float:
        while to_float(self._low) != to_float(self._high):
            self.narrow()
        return to_float(self._low)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AlgebraicNumber) or self.polynomial != other.polynomial:
            return False
        low, high = max(self._low, other._low), min(self._high, other._high)
        return low < high and _changes_sign(self.polynomial, low, high)

    def __hash__(self) -> int:
        return hash(self.coefficients)

    def __lt__(self, other: Any) -> bool:
        if not isinstance(other, (AlgebraicNumber, Rational, float)):
            return NotImplemented
        while self != other:
            low, high = bounds_of(other)
            if self._high <= low or high <= self._low or low != low:
                return bool(self._high <= low)
            narrow_both(self, other)
        return False

    def __repr__(self) -> str:
        return f"~{float(self):.6g}"

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self.coefficients, self._low, self._high)

    def to_sympy(self) -> Any:
        """The same number, with radicals if it is quadratic."""
        sympy = optional_module("sympy", "sympy")
        polynomial = sympy.Poly(self.coefficients[::-1], sympy.Symbol("x"))
        roots_below = polynomial.count_roots(sup=sympy.Rational(self._low))
        return sympy.rootof(polynomial, roots_below, radicals=True)

    _sympy_ = to_sympy


Real = Fraction | AlgebraicNumber


def _rebuilt(coefficients: Sequence[int], low: Fraction, high: Fraction) -> AlgebraicNumber:
    from flint import fmpz_poly

    return AlgebraicNumber(fmpz_poly(list(coefficients)), low, high)


def bounds_of(number: Any) -> tuple[Any, Any]:
    return number.enclosure if isinstance(number, AlgebraicNumber) else (number, number)


def narrow_both(*numbers: Any) -> None:
    for number in numbers:
        if isinstance(number, AlgebraicNumber):
            number.narrow()


def real_roots(irreducible: Polynomial, low: Real, high: Real, budget: Budget) -> list[Real]:
    """The roots strictly between `low` and `high`. The leading coefficient is positive."""
    roots: list[Real]
    if irreducible.degree() == 1:
        constant, slope = map(int, irreducible.coeffs())
        roots = [Fraction(-constant, slope)]
    else:
        enclosures = _enclosures(irreducible, bounds_of(low)[0], bounds_of(high)[1], budget)
        roots = [AlgebraicNumber(irreducible, *ends) for ends in enclosures]
    return [root for root in roots if low < root < high]


def _enclosures(
    irreducible: Polynomial, low: Fraction, high: Fraction, budget: Budget
) -> list[tuple[Fraction, Fraction]]:
    """One for each real root in the interval, and perhaps for others."""
    if irreducible.degree() == 2:
        return _quadratic_enclosures(*map(int, irreducible.coeffs()))
    if irreducible.degree() > _LOW_DEGREE:
        return [(root.low, root.high) for root in isolated_roots(irreducible, low, high, budget)]
    with flint_precision():
        # FLINT's balls are disjoint, and it gives a real root an imaginary part of exactly 0.
        balls = [root.real for root, _ in irreducible.complex_roots() if root.imag.is_zero()]
    pairs = ((_fraction(ball.mid()), _fraction(ball.rad())) for ball in balls)
    return [(middle - radius, middle + radius) for middle, radius in pairs]


def _quadratic_enclosures(c: int, b: int, a: int) -> list[tuple[Fraction, Fraction]]:
    if (discriminant := b * b - 4 * a * c) < 0:
        return []
    root, centre, scale = math.isqrt(discriminant << 80), -b << 40, a << 41
    starts = centre - root - 1, centre + root
    return [(Fraction(start, scale), Fraction(start + 1, scale)) for start in starts]


def _fraction(exact_ball: Any) -> Fraction:
    mantissa, exponent = map(int, exact_ball.man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def _changes_sign(polynomial: Polynomial, low: Fraction, high: Fraction) -> bool:
    return sign_at(polynomial, low) != sign_at(polynomial, high)


def sign_at(polynomial: Polynomial, x: Real) -> int:
    """The exact sign of the polynomial at x: -1, 0 or 1."""
    if not isinstance(x, AlgebraicNumber):
        value = value_at(polynomial, x)
        return int(value > 0) - int(value < 0)
    # A common factor has no root in the enclosure but perhaps x.
    if _changes_sign(polynomial.gcd(x.polynomial), *x.enclosure):
        return 0
    # Each term of the derivative is largest in size at the end that is further from 0.
    steepest = type(polynomial)([abs(term) for term in polynomial.derivative().coeffs()])
    while True:
        low, high = x.enclosure
        width, value = high - low, value_at(polynomial, low)
        greatest_change = value_at(steepest, max(-low, high)) * width.numerator / width.denominator
        if abs(value) > greatest_change:
            return 1 if value > 0 else -1
        for _ in range(8):
            x.narrow()


def between(low: Real, high: Real) -> Fraction:
    """A short fraction that lies strictly between two different numbers."""
    while (start := bounds_of(low)[1]) >= (end := bounds_of(high)[0]):
        narrow_both(low, high)
    gap = end - start
    scale = 1 << max(gap.denominator.bit_length() - gap.numerator.bit_length() + 2, 0)
    return Fraction((start + end) * scale // 2, scale)
