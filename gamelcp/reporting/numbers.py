"""How the numbers of one table, or of one sentence, are written: all in the same way."""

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
    """Fractions if all are short, and otherwise decimals, after "~" where they are rounded.

    `is_lossless` prefers long fractions, if decimals would round a number that is short.
    """
    if digits is not None:
        return partial(_to_places, digits=digits)
    exact = [own for own in numbers if not isinstance(own, float) and own.denominator > 1]
    long = [own for own in exact if not is_short(own)]
    if not long:
        return _as_fraction
    if is_lossless and not _rounds(long) and _rounds(exact):
        return lambda value: _as_decimal(value) if isinstance(value, float) else exact_text(value)
    return _as_decimal


def _rounds(numbers: Iterable[int | Fraction]) -> bool:
    return any(decimal_text(own).startswith("~") for own in numbers)


def _as_fraction(value: Number) -> str:
    return _as_decimal(value) if isinstance(value, float) or not is_short(value) else str(value)


def _as_decimal(value: Number) -> str:
    if isinstance(value, float):
        return f"{value:.6g}"
    return str(value) if value.denominator == 1 and is_short(value) else decimal_text(value)


def _to_places(value: Number, digits: int) -> str:
    """An `int` counts something, so it stays whole."""
    if isinstance(value, int) or not -1e24 < value < 1e24:
        return _as_decimal(value)
    return f"{Decimal(f'{round(Fraction(value) * 10**digits)}e-{digits}'):f}"
