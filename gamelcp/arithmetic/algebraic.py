"""Real algebraic numbers: roots of integer polynomials, isolated by FLINT and compared exactly."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import total_ordering
from numbers import Rational
from typing import Any

from gamelcp.arithmetic.numbers import to_float
from gamelcp.errors import optional_module

# A polynomial in one variable, as FLINT's fmpz_poly.
Polynomial = Any


@total_ordering
class AlgebraicNumber:
    """An irrational real root of a polynomial. It compares exactly, and has `float()`.

    `coefficients` are those of its minimal polynomial, from the constant up.

    >>> family = GameFamily([["t^2", 0], [2, 1]], kind="symmetric")
    >>> (root,) = family.regimes(t=(0, 2)).breakpoints
    >>> root, root.coefficients, 1.4 < root < 1.5
    (~1.41421, (-2, 0, 1), True)
    """

    def __init__(self, polynomial: Polynomial, index: int, low: Fraction, high: Fraction) -> None:
        """An irreducible polynomial's real root of this index, which is alone between these."""
        self.polynomial, self._index, self._low, self._high = polynomial, index, low, high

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
        if _sign_at_fraction(self.polynomial, middle) == _sign_at_fraction(
            self.polynomial, self._low
        ):
            self._low = middle
        else:
            self._high = middle

    def __float__(self) -> float:
        while to_float(self._low) != to_float(self._high):
            self.narrow()
        return to_float(self._low)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AlgebraicNumber):
            return False
        return bool(self._index == other._index and self.polynomial == other.polynomial)

    def __hash__(self) -> int:
        return hash((self.coefficients, self._index))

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
        return _rebuilt, (self.coefficients, self._index)

    def to_sympy(self) -> Any:
        """The same number, with radicals if it is quadratic."""
        sympy = optional_module("sympy", "sympy")
        polynomial = sympy.Poly(self.coefficients[::-1], sympy.Symbol("x"))
        return sympy.rootof(polynomial, self._index, radicals=True)

    _sympy_ = to_sympy


Real = Fraction | AlgebraicNumber


def _rebuilt(coefficients: Sequence[int], index: int) -> Real:
    from flint import fmpz_poly

    return real_roots(fmpz_poly(list(coefficients)))[index]


def bounds_of(number: Any) -> tuple[Any, Any]:
    return number.enclosure if isinstance(number, AlgebraicNumber) else (number, number)


def narrow_both(*numbers: Any) -> None:
    for number in numbers:
        if isinstance(number, AlgebraicNumber):
            number.narrow()


def real_roots(irreducible: Polynomial) -> list[Real]:
    """In increasing order. The leading coefficient is positive."""
    coefficients = list(map(int, irreducible.coeffs()))
    if len(coefficients) == 2:
        return [Fraction(-coefficients[0], coefficients[1])]
    if len(coefficients) == 3:
        enclosures = _quadratic_enclosures(*coefficients)
    else:
        # FLINT's balls are disjoint, and it gives a real root an imaginary part of exactly 0.
        balls = (root.real for root, _ in irreducible.complex_roots() if root.imag.is_zero())
        pairs = ((_fraction(ball.mid()), _fraction(ball.rad())) for ball in balls)
        enclosures = sorted((middle - radius, middle + radius) for middle, radius in pairs)
    return [AlgebraicNumber(irreducible, at, *ends) for at, ends in enumerate(enclosures)]


def _quadratic_enclosures(c: int, b: int, a: int) -> list[tuple[Fraction, Fraction]]:
    if (discriminant := b * b - 4 * a * c) < 0:
        return []
    root, centre, scale = math.isqrt(discriminant << 80), -b << 40, a << 41
    starts = centre - root - 1, centre + root
    return [(Fraction(start, scale), Fraction(start + 1, scale)) for start in starts]


def _fraction(exact_ball: Any) -> Fraction:
    mantissa, exponent = map(int, exact_ball.man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def _sign_at_fraction(polynomial: Polynomial, x: Fraction) -> int:
    from flint import fmpq

    value = polynomial(fmpq(x.numerator, x.denominator))
    return int(value > 0) - int(value < 0)


def sign_at(polynomial: Polynomial, x: Real) -> int:
    if not isinstance(x, AlgebraicNumber):
        return _sign_at_fraction(polynomial, x)
    if polynomial.is_zero() or polynomial.gcd(x.polynomial).degree() > 0:
        return 0
    while True:
        # Horner's rule on the enclosure, whose result shrinks with it.
        low = high = Fraction(0)
        for coefficient in map(int, reversed(polynomial.coeffs())):
            products = [value * end for value in (low, high) for end in x.enclosure]
            low, high = min(products) + coefficient, max(products) + coefficient
        if low > 0 or high < 0:
            return 1 if low > 0 else -1
        x.narrow()


def between(low: Real, high: Real) -> Fraction:
    """A short fraction that lies strictly between two different numbers."""
    while (start := bounds_of(low)[1]) >= (end := bounds_of(high)[0]):
        narrow_both(low, high)
    gap = end - start
    scale = 1 << max(gap.denominator.bit_length() - gap.numerator.bit_length() + 2, 0)
    return Fraction((start + end) * scale // 2, scale)
