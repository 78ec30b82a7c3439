"""Choose one notation for all the numbers of a table or a sentence, so that they can be compared.

A number is *short* if it reads more easily as an integer or a fraction than as a decimal. As a rule
of thumb, that is an integer of up to 24 digits, or a fraction of up to five digits over four. One
long fraction turns the others into decimals, but a long integer or a float does not.

For example, 1/3 and 1/2 print as they are. Beside a long number such as 123456789/1000000007, they
all become decimals: ~0.333333, 0.5 and ~0.123457. The "~" marks those that were rounded.
"""

from collections.abc import Callable, Iterable
from decimal import Decimal
from fractions import Fraction
from functools import partial

from gamelcp.arithmetic.numbers import decimal_text, exact_text, is_short

Number = int | Fraction | float
Notation = Callable[[Number], str]


def notation_for(
    numbers: Iterable[Number], digits: int | None = None, is_lossless: bool = False
) -> Notation:
    """Choose fractions if all are short, and otherwise decimals, with "~" before those rounded.

    `digits` asks for that many decimal places instead. `is_lossless` prefers long fractions where
    decimals would hold the long numbers exactly, but would round a short one such as 1/3.
    """
    if digits is not None:
        return partial(_to_places, digits=digits)
    exact = (number for number in numbers if not isinstance(number, float))
    fractions = [number for number in exact if number.denominator > 1]
    long = [number for number in fractions if not is_short(number)]
    if not long:
        return _as_fraction
    # A lossless table may be read back in. If a long number would be rounded anyway, decimals read
    # best. But do not round 1/3 just to match 0.123456789, which a decimal holds exactly.
    if is_lossless and not _rounds(long) and _rounds(fractions):
        return lambda value: _as_decimal(value) if isinstance(value, float) else exact_text(value)
    return _as_decimal


def _rounds(numbers: Iterable[int | Fraction]) -> bool:
    """Say whether any of the numbers would be rounded if it were written as a decimal."""
    return any(decimal_text(number).startswith("~") for number in numbers)


def _as_fraction(value: Number) -> str:
    return _as_decimal(value) if isinstance(value, float) or not is_short(value) else str(value)


def _as_decimal(value: Number) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return str(value) if value.denominator == 1 and is_short(value) else decimal_text(value)


def _to_places(value: Number, digits: int) -> str:
    """Round to a number of decimal places. An `int` counts something, so it stays whole."""
    # A number of more than 24 digits is too long to write out, and infinity cannot be rounded.
    if isinstance(value, int) or not -1e24 < value < 1e24:
        return _as_decimal(value)
    scaled = round(Fraction(value) * 10**digits)
    return format(Decimal(f"{scaled}e-{digits}"), "f")
