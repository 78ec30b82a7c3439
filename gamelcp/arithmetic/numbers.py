"""These functions read single exact numbers from Python values and text, and write them.

An exact number is an int or a Fraction. Text never passes through a float, so "-0.25" is exactly
-1/4, and "50%" is 1/2. In the other direction, `readable_text` writes 1/3 as "1/3", but 1/30000 as
"~0.0000333333", where "~" marks a rounded decimal. Solvers prefer whole numbers, so
`over_common_denominator` turns [1/2, 1/3] into ([3, 2], 6). `paced` passes a loop's items through
unchanged, and checks the time limit now and then.
"""

import math
import re
from collections.abc import Iterable, Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from gamelcp.budget import paced
from gamelcp.errors import InputError, quoted

Array = NDArray[Any]
Exact = int | Fraction
Vector = tuple[Fraction, ...]

# Without a limit, a few characters such as 1e999999999 would fill the memory.
MAX_DIGITS = 5000
ZERO = Fraction(0)
_SHARED = (ZERO, Fraction(1))

_DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
# The groups are a sign, a numerator, any denominator, and any percent sign.
_NUMBER = re.compile(rf"([+-]?)\s*({_DECIMAL})(?:\s*/\s*([+-]?{_DECIMAL}))?\s*(%?)")
# East Asian text has full-width digits and signs, at a fixed offset from the ASCII ones.
_FULL_WIDTH = {chr(ord(sign) + 0xFEE0): sign for sign in "0123456789+-./%"}
# The first three are the minus sign, the en dash and the fraction slash.
_TYPOGRAPHY = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2044": "/", **_FULL_WIDTH})
# As a rule of thumb, a fraction is harder to read than its decimal once it has more than five
# digits above the line or four below.
_SHORT_FRACTION = 10**5
_TOO_LONG = f"has more than {MAX_DIGITS:,} digits, the limit for one number"


class TooLong(InputError):
    """A number is well formed, but is past the limit on size."""


def plain_signs(text: str) -> str:
    """Replace the Unicode minus, the fraction slash and full-width digits by their ASCII forms."""
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


def is_number_text(text: str) -> bool:
    return _NUMBER.fullmatch(plain_signs(text).strip()) is not None


def parse_number(text: str) -> Exact:
    """Return the exact value of text such as "3", "-0.25", "1e3", "1/3" or "50%"."""
    match = _NUMBER.fullmatch(plain_signs(text).strip())
    if match is None:
        raise InputError(f"{quoted(text)} is not a number" if text.strip() else "it is empty")
    sign, numerator, denominator, percent = match.groups()
    value = _parse_decimal(numerator)
    if denominator is not None:
        divisor = _parse_decimal(denominator)
        if divisor == 0:
            raise InputError(f"{quoted(text)} divides by zero")
        value = Fraction(value, divisor)
    if percent:
        value = Fraction(value, 100)
    return simplest(-value if sign == "-" else value)


def _parse_decimal(text: str) -> Exact:
    # A short integer, the commonest case, needs no check on its size.
    if len(text) < 19 and text.isdigit():
        return int(text)
    _, _, exponent = text.lower().partition("e")
    # An exponent of ten digits is far past the limit, and may be more than Decimal can read.
    if len(exponent.lstrip("+-0")) > 9:
        raise TooLong(f"{quoted(text)} {_TOO_LONG}")
    return _from_decimal(Decimal(text))


class Placeholder:
    """This stands where a number would, while a family's code is run to find its formulas.

    The functions that read numbers pass it on as it is. `parametric/tracing` gives it arithmetic.
    """


def to_fraction(value: Any) -> Any:
    """Return an exact number as a Fraction, and a placeholder as it is."""
    return value if isinstance(value, Placeholder) else Fraction(value)


def _from_decimal(value: Decimal) -> Exact:
    _, digits, exponent = value.as_tuple()
    # Decimal marks NaN and infinity by a letter in place of the exponent.
    if not isinstance(exponent, int):
        raise InputError(f"{value} is not a finite number")
    # These are the lengths of the numerator and the denominator, when written out in full.
    if max(len(digits) + max(exponent, 0), -exponent) > MAX_DIGITS:
        raise TooLong(f"{quoted(str(value))} {_TOO_LONG}")
    return simplest(Fraction(value))


def simplest(value: Exact) -> Exact:
    """Return a whole number as an int, and any other as the Fraction that it is."""
    if isinstance(value, Placeholder):
        return value
    return value.numerator if value.denominator == 1 else value


def is_float(value: object) -> bool:
    return isinstance(value, (float, np.floating))


def exact_number(value: Any) -> Exact:
    """Return the exact value of any number but a float. Finite floats go to floats.py instead."""
    # NumPy counts a time span as an integer, so it must be refused first.
    if isinstance(value, Placeholder):
        return cast(Exact, value)
    if isinstance(value, (np.timedelta64, np.datetime64)):
        raise InputError(f"{quoted(value)} is not a number")
    if isinstance(value, (Integral, np.bool_)):
        return int(value)
    # fmpz and fmpq are the integers and fractions of the library FLINT. They are known by name, as
    # is pandas's NA below, so that neither library need be imported.
    if isinstance(value, Rational) or type(value).__name__ in ("fmpz", "fmpq"):
        return simplest(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, Decimal):
        return _from_decimal(value)
    if isinstance(value, str):
        return parse_number(value)
    if is_float(value):
        raise InputError(f"{value} is not a finite number")
    if value is None or value is np.ma.masked or type(value).__name__ == "NAType":
        raise InputError("it is missing")
    raise InputError(f"{quoted(value)} is not a number")


def to_float(value: Exact) -> float:
    """Return the nearest float, or an infinity if the value is past their range."""
    try:
        return float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def exact_text(value: Exact) -> str:
    """Write an integer or p/q of any length. Decimal prints what `str(int)` refuses to."""
    if isinstance(value, Placeholder):
        return str(value)
    numerator = f"{Decimal(value.numerator):f}"
    return numerator if value.denominator == 1 else f"{numerator}/{Decimal(value.denominator):f}"


def integer_from_text(text: str) -> int:
    """Read back an integer that `exact_text` wrote, with no limit on its length."""
    return int(Decimal(text))


def is_short(value: Exact) -> bool:
    """Tell whether the value is easier to read as an integer or a fraction than as a decimal."""
    if value.denominator == 1:
        return abs(value.numerator) < 10**24
    return value.denominator < _SHORT_FRACTION // 10 and abs(value.numerator) < _SHORT_FRACTION


def decimal_text(value: Exact) -> str:
    """Write the value as a decimal: exactly if 12 digits are enough, or else "~" and 6 digits."""
    numerator, denominator = Decimal(value.numerator), Decimal(value.denominator)
    decimal = Context(prec=12, Emin=MIN_EMIN, Emax=MAX_EMAX).divide(numerator, denominator)
    return f"{decimal:g}" if Fraction(decimal) == value else f"~{decimal:.6g}"


def readable_text(value: Exact) -> str:
    """Write the value as an integer or a fraction if that is short, and otherwise as a decimal."""
    return str(value) if is_short(value) else decimal_text(value)


def over_common_denominator(values: Iterable[Exact]) -> tuple[list[int], int]:
    """Return the values as whole numerators, and their least common denominator."""
    values = list(values)
    denominator = math.lcm(*{value.denominator for value in paced(values)})
    numerators = [value.numerator * (denominator // value.denominator) for value in paced(values)]
    return numerators, denominator


def divided(numerators: Iterable[int], denominator: int) -> Vector:
    """Return each numerator over the denominator, as a Fraction."""
    if denominator == 1:  # Sharing the commonest fractions saves much of the time of small games.
        return tuple(
            [_SHARED[value] if 0 <= value <= 1 else Fraction(value) for value in numerators]
        )
    return tuple([Fraction(value, denominator) if value else ZERO for value in numerators])


def primitive(values: Sequence[int]) -> list[int]:
    """Divide the values by their greatest common factor."""
    factor = math.gcd(*values)
    return [value // factor for value in values] if factor > 1 else list(values)
