"""Real algebraic numbers are roots of integer polynomials, and are compared exactly.

A number's minimal polynomial is the one of least degree that has it as a root, in lowest terms and
with a positive highest coefficient. It is unique and irreducible (it has no factors), so it has no
repeated root, and changes sign at each real one.

An irrational root is held as its minimal polynomial and an enclosure: two fractions between which
the polynomial has that root and no other. The sign at the midpoint tells which half to keep.

Two such numbers are equal if they have the same polynomial, and it changes sign where their
enclosures overlap. Otherwise they differ, and halving the enclosures must part them in the end.

For example, x^2 - 2 and the enclosure (1, 2) stand for the square root of 2. To compare that with
4/3, the enclosure is narrowed to (1, 3/2), (5/4, 3/2) and (11/8, 3/2), which lies above 4/3.

FLINT is a C library for exact arithmetic, which supplies the polynomials. Its balls are intervals,
each a midpoint and a radius, that are proved to hold a number. A `budget` is the time limit.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from numbers import Rational
from typing import Any

from gamelcp.arithmetic.descartes import isolated_roots, value_at
from gamelcp.arithmetic.numbers import to_float
from gamelcp.arithmetic.precision import flint_precision
from gamelcp.budget import Budget
from gamelcp.errors import optional_module

# FLINT ships no types. These stand for its fmpz_poly, and for its arb, which is a real interval.
Polynomial = Any
Ball = Any
# Nor does SymPy, and this stands for its Expr.
SympyExpression = Any

# Up to this degree, FLINT finds all the complex roots sooner than bisection finds the real ones.
_LOW_DEGREE = 24


class AlgebraicNumber:
    """This is an irrational real root of a polynomial. It compares exactly, and has `float()`.

    `coefficients` are those of its minimal polynomial, from the constant up.

    >>> family = gl.GameFamily([["t^2", 0], [2, 1]], kind="symmetric")
    >>> (root,) = family.regimes(t=(0, 2)).breakpoints
    >>> root, root.coefficients, 1.4 < root < 1.5
    (~1.41421, (-2, 0, 1), True)
    """

    def __init__(self, polynomial: Polynomial, low: Fraction, high: Fraction) -> None:
        """The polynomial must have just one root in (low, high), a simple one, and none at low."""
        self.polynomial, self._low, self._high = polynomial, low, high
        self._sign_below = sign_at(polynomial, low)

    @property
    def coefficients(self) -> tuple[int, ...]:
        return tuple(map(int, self.polynomial.coeffs()))

    @property
    def enclosure(self) -> tuple[Fraction, Fraction]:
        """Return two fractions that the number is proved to lie between."""
        return self._low, self._high

    def narrow(self) -> None:
        """Halve the enclosure."""
        middle = (self._low + self._high) / 2
        if sign_at(self.polynomial, middle) == self._sign_below:
            self._low = middle
        else:
            self._high = middle

    def __float__(self) -> float:
        # An irrational number is never midway between two floats, so both ends round alike in time.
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

    def __lt__(self, other: object) -> bool:
        if not isinstance(other, (AlgebraicNumber, Rational, float)):
            return NotImplemented
        while self != other:
            low, high = bounds_of(other)
            is_nan = low != low
            if self._high <= low or high <= self._low or is_nan:
                return bool(self._high <= low)
            narrow_both(self, other)
        return False

    def __gt__(self, other: object) -> bool:
        if not isinstance(other, (AlgebraicNumber, Rational, float)):
            return NotImplemented
        is_nan = other != other
        return not (is_nan or self == other or self < other)

    def __le__(self, other: object) -> bool:
        return self == other or self.__lt__(other)

    def __ge__(self, other: object) -> bool:
        return self == other or self.__gt__(other)

    def __repr__(self) -> str:
        return f"~{float(self):.6g}"

    def __reduce__(self) -> tuple[object, ...]:
        return algebraic_number, (self.coefficients, self._low, self._high)

    def to_sympy(self) -> SympyExpression:
        """Return the same number in SymPy, with radicals if it is quadratic."""
        sympy = optional_module("sympy", "sympy")
        polynomial = sympy.Poly(self.coefficients[::-1], sympy.Symbol("x"))
        roots_below = polynomial.count_roots(sup=sympy.Rational(self._low))
        return sympy.rootof(polynomial, roots_below, radicals=True)

    # SymPy calls this when the number is used in one of its expressions.
    _sympy_ = to_sympy


Real = Fraction | AlgebraicNumber


def algebraic_number(coefficients: Sequence[int], low: Fraction, high: Fraction) -> AlgebraicNumber:
    """Rebuild a number that was stored, since FLINT's polynomials cannot themselves be pickled."""
    from flint import fmpz_poly

    return AlgebraicNumber(fmpz_poly(list(coefficients)), low, high)


def bounds_of(number: object) -> tuple[Any, Any]:
    """Return a lower and an upper bound. Any number that is not algebraic is its own bounds."""
    return number.enclosure if isinstance(number, AlgebraicNumber) else (number, number)


def narrow_both(*numbers: object) -> None:
    """Halve the enclosure of each number that has one."""
    for number in numbers:
        if isinstance(number, AlgebraicNumber):
            number.narrow()


def real_roots(irreducible: Polynomial, low: Real, high: Real, budget: Budget) -> list[Real]:
    """Return the roots strictly between `low` and `high`. The leading coefficient must be > 0."""
    roots: list[Real]
    if irreducible.degree() == 1:
        constant, slope = map(int, irreducible.coeffs())
        roots = [Fraction(-constant, slope)]
    else:
        start, _ = bounds_of(low)
        _, end = bounds_of(high)
        enclosures = _enclosures(irreducible, start, end, budget)
        roots = [AlgebraicNumber(irreducible, *ends) for ends in enclosures]
    return [root for root in roots if low < root < high]


def _enclosures(
    irreducible: Polynomial, low: Fraction, high: Fraction, budget: Budget
) -> list[tuple[Fraction, Fraction]]:
    """Return an enclosure for each real root in the interval, and perhaps for other roots."""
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
    """Enclose the roots of a x^2 + b x + c, by the quadratic formula with 40 binary places."""
    discriminant = b * b - 4 * a * c
    if discriminant < 0:
        return []
    # The polynomial is irreducible, so the discriminant is not a square. Its square root, times
    # 2^40, lies strictly between `root` and `root + 1`. Any number of places would be right, since
    # an enclosure is narrowed whenever that is needed.
    root = math.isqrt(discriminant << 80)
    centre, scale = -b << 40, 2 * a << 40
    starts = centre - root - 1, centre + root
    return [(Fraction(start, scale), Fraction(start + 1, scale)) for start in starts]


def _fraction(exact_ball: Ball) -> Fraction:
    """Return the value of a ball whose radius is zero."""
    mantissa, exponent = map(int, exact_ball.man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def _changes_sign(polynomial: Polynomial, low: Fraction, high: Fraction) -> bool:
    return sign_at(polynomial, low) != sign_at(polynomial, high)


def sign_at(polynomial: Polynomial, x: Real) -> int:
    """Return the exact sign of the polynomial at x: -1, 0 or 1.

    At an irrational x, a zero shows as a factor shared with the minimal polynomial of x. If there
    is none, x is narrowed until the value at one end of its enclosure is larger in size than the
    most that the polynomial can change across it.
    """
    if not isinstance(x, AlgebraicNumber):
        value = value_at(polynomial, x)
        if value == 0:
            return 0
        return 1 if value > 0 else -1
    # The greatest common factor can have no root in the enclosure but x. So it changes sign there
    # exactly if x is a root of both polynomials.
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
        # Halving several times between tests only saves work.
        for _ in range(8):
            x.narrow()


def between(low: Real, high: Real) -> Fraction:
    """Return a short fraction that lies strictly between two numbers, where low < high."""
    while True:
        _, start = bounds_of(low)
        end, _ = bounds_of(high)
        if start < end:
            break
        narrow_both(low, high)
    # Round the midpoint down to a multiple of 1 / scale, which is less than half the gap.
    gap = end - start
    scale = 1 << max(gap.denominator.bit_length() - gap.numerator.bit_length() + 2, 0)
    return Fraction((start + end) * scale // 2, scale)


def all_real_roots(polynomial: Polynomial, budget: Budget) -> list[Real]:
    """Return the distinct real roots of a polynomial that may have factors, factor by factor."""
    sizes = [abs(int(coefficient)) for coefficient in polynomial.coeffs()]
    # By Cauchy's bound, no root is this far from 0.
    far = 1 + Fraction(max(sizes), sizes[-1])
    _, factors = polynomial.factor()
    return [root for factor, _ in factors for root in real_roots(factor, -far, far, budget)]
