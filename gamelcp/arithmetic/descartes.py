"""The real roots of a polynomial in an interval, set apart by Descartes' rule of signs.

G. E. Collins and A. G. Akritas, "Polynomial real root isolation using Descartes' rule of signs",
1976. A polynomial has as many positive roots as its coefficients have changes of sign, or fewer by
an even number. A change of variable takes an interval to the positive numbers. So no change of sign
means no root in the interval, one means exactly one, and with more the interval is halved.

Polynomials are FLINT's fmpz_poly.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from gamelcp.arithmetic.numbers import over_common_denominator
from gamelcp.budget import Budget

# A call to FLINT cannot be interrupted. So past this degree, a few terms are shifted at a time.
_QUICK_DEGREE, _FEW_TERMS = 1500, 16


class Isolated(NamedTuple):
    """The polynomial has one root from `low` to `high`. It is at neither, unless they are equal."""

    polynomial: Any
    low: Fraction
    high: Fraction


def value_at(polynomial: Any, x: Fraction) -> Any:
    """The exact value, as FLINT's fmpq."""
    from flint import fmpq

    return polynomial(fmpq(x.numerator, x.denominator))


def isolated_roots(
    squarefree: Any, low: Fraction, high: Fraction, budget: Budget
) -> Iterator[Isolated]:
    """Yield the roots strictly between `low` and `high`, in no particular order."""
    intervals = [(low, high)]
    while intervals:
        budget.check()
        low, high = intervals.pop()
        polynomial = _without_root(_without_root(squarefree, low), high)
        if low >= 0 and _changes_of_sign(polynomial) <= 1:
            # There is at most one positive root, so the signs at the ends tell where it is.
            count = int((value_at(polynomial, low) > 0) != (value_at(polynomial, high) > 0))
        else:
            count = _changes_of_sign(_on_positive_numbers(polynomial, low, high, budget))
        if count == 1:
            yield Isolated(polynomial, low, high)
        elif count > 1:
            middle = (low + high) / 2
            intervals += [(middle, high), (low, middle)]
            if value_at(polynomial, middle) == 0:
                yield Isolated(polynomial, middle, middle)


def _without_root(polynomial: Any, x: Fraction) -> Any:
    if value_at(polynomial, x) != 0:
        return polynomial
    return polynomial // type(polynomial)([-x.numerator, x.denominator])


def _changes_of_sign(polynomial: Any) -> int:
    are_positive = [coefficient > 0 for coefficient in polynomial.coeffs() if coefficient != 0]
    return sum(one != other for one, other in pairwise(are_positive))


def _on_positive_numbers(polynomial: Any, low: Fraction, high: Fraction, budget: Budget) -> Any:
    """A polynomial with a positive root for each of this one's between `low` and `high`."""
    (start, width), denominator = over_common_denominator([low, high - low])
    # First x = (start + width * y) / denominator, so that the roots lie at 0 < y < 1.
    whole, power = [], 1
    for coefficient in reversed(polynomial.coeffs()):
        whole.append(coefficient * power)
        power *= denominator
    in_y = _substituted(whole[::-1], start, width, budget)
    # Reversing the coefficients turns y into 1 / y, and then 1 / y = 1 + z.
    return _substituted(in_y.coeffs()[::-1], 1, 1, budget)


def _substituted(coefficients: list[Any], constant: int, slope: int, budget: Budget) -> Any:
    """The polynomial at constant + slope * y, by Horner's rule on blocks of its terms."""
    from flint import fmpz_poly

    line, total = fmpz_poly([constant, slope]), fmpz_poly([])
    if len(coefficients) <= _QUICK_DEGREE:
        return fmpz_poly(coefficients)(line)
    for start in reversed(range(0, len(coefficients), _FEW_TERMS)):
        budget.check()
        total = total * line**_FEW_TERMS + fmpz_poly(coefficients[start : start + _FEW_TERMS])(line)
    return total
