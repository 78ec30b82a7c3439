"""This sets apart the real roots of a polynomial in an interval, by Descartes' rule of signs.

G. E. Collins and A. G. Akritas, "Polynomial real root isolation using Descartes' rule of signs",
1976. A polynomial has as many positive roots as its coefficients have changes of sign, or fewer by
an even number. A change of variable takes an interval to the positive numbers:

    x = low + (high - low) / (1 + z),   so that low < x < high just when z > 0.

So no change of sign in z means no root in the interval, and one means exactly one. With more, the
interval is halved. The halving ends if the polynomial is squarefree, that is, has no repeated root.
For as the interval shrinks, all roots but at most one, real or complex, lie many widths away, and
so go to a z near -1. The polynomial in z then nears a multiple of (z + 1)^k, which has no change of
sign, or of that times one linear factor, which has at most one change.

For example, x^2 - 2 on (-2, 2) becomes 2z^2 - 12z + 2 once its denominator is cleared. That has two
changes of sign, so the interval is halved. On (-2, 0) it becomes 2z^2 - 4z - 2, with one change and
so one root. On (0, 2) no change of variable is needed: x^2 - 2 has only one positive root, and its
signs at 0 and 2 differ.

FLINT is a C library for exact arithmetic, which supplies the polynomials. A `budget` is the time
limit, and `budget.check()` raises an exception once it has passed.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from gamelcp.arithmetic.numbers import over_common_denominator
from gamelcp.budget import Budget

# FLINT ships no types. This stands for its fmpz_poly, whose coefficients run from the constant up.
Polynomial = Any

# A call to FLINT cannot be interrupted. So past this degree, a substitution is made a few terms at
# a time, with the time limit checked in between. Neither number affects the result.
_QUICK_DEGREE, _FEW_TERMS = 1500, 16


class Isolated(NamedTuple):
    """The polynomial has one root from `low` to `high`. It is at neither, unless they are equal."""

    polynomial: Polynomial
    low: Fraction
    high: Fraction


def value_at(polynomial: Polynomial, x: Fraction) -> Any:
    """Return the exact value at x, as FLINT's fraction type, fmpq."""
    from flint import fmpq

    return polynomial(fmpq(x.numerator, x.denominator))


def isolated_roots(
    squarefree: Polynomial, low: Fraction, high: Fraction, budget: Budget
) -> Iterator[Isolated]:
    """Yield the roots strictly between `low` and `high`, in no particular order."""
    intervals = [(low, high)]
    while intervals:
        budget.check()
        low, high = intervals.pop()
        # A root at an end is outside the open interval, and would spoil the test of signs below.
        polynomial = _without_root(_without_root(squarefree, low), high)
        if low >= 0 and _changes_of_sign(polynomial) <= 1:
            # There is at most one positive root, so the signs at the ends tell where it is.
            signs_differ = (value_at(polynomial, low) > 0) != (value_at(polynomial, high) > 0)
            count = 1 if signs_differ else 0
        else:
            count = _changes_of_sign(_on_positive_numbers(polynomial, low, high, budget))
        if count == 1:
            yield Isolated(polynomial, low, high)
        elif count > 1:
            middle = (low + high) / 2
            intervals += [(middle, high), (low, middle)]
            # The midpoint is in neither open half, so it is tested by itself.
            if value_at(polynomial, middle) == 0:
                yield Isolated(polynomial, middle, middle)


def _without_root(polynomial: Polynomial, x: Fraction) -> Polynomial:
    """Divide out the factor that vanishes at x, if there is one."""
    if value_at(polynomial, x) != 0:
        return polynomial
    return polynomial // type(polynomial)([-x.numerator, x.denominator])


def _changes_of_sign(polynomial: Polynomial) -> int:
    are_positive = [coefficient > 0 for coefficient in polynomial.coeffs() if coefficient != 0]
    return sum(one != other for one, other in pairwise(are_positive))


def _on_positive_numbers(
    polynomial: Polynomial, low: Fraction, high: Fraction, budget: Budget
) -> Polynomial:
    """Return a polynomial in z with a positive root for each root between `low` and `high`."""
    (start, width), denominator = over_common_denominator([low, high - low])
    # First x = (start + width * y) / denominator, so that the roots lie at 0 < y < 1.
    # Multiplying through by denominator^degree keeps the coefficients whole.
    whole, power = [], 1
    for coefficient in reversed(polynomial.coeffs()):
        whole.append(coefficient * power)
        power *= denominator
    in_y = _substituted(whole[::-1], start, width, budget)
    # Reversing the coefficients turns y into 1 / y, and then 1 / y = 1 + z.
    return _substituted(in_y.coeffs()[::-1], constant=1, slope=1, budget=budget)


def _substituted(coefficients: list[Any], constant: int, slope: int, budget: Budget) -> Polynomial:
    """Return the polynomial at constant + slope * y, by Horner's rule on blocks of its terms."""
    from flint import fmpz_poly

    line, total = fmpz_poly([constant, slope]), fmpz_poly([])
    if len(coefficients) <= _QUICK_DEGREE:
        return fmpz_poly(coefficients)(line)
    for start in reversed(range(0, len(coefficients), _FEW_TERMS)):
        budget.check()
        block = fmpz_poly(coefficients[start : start + _FEW_TERMS])
        total = total * line**_FEW_TERMS + block(line)
    return total
