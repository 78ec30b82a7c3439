"""Checks on the catalog's parameters."""

from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.convert import as_number
from gamelcp.errors import require_integer
from gamelcp.labelled.sizes import check_size


def exact(**values: Any) -> list[Fraction]:
    return [as_number(value, name) for name, value in values.items()]


def whole(name: str, value: Any, lowest: int) -> int:
    """A whole number, also as the Fraction or float that a sweep's grid makes of it."""
    number = as_number(value, name)
    return require_integer(name, number.numerator if number.denominator == 1 else value, lowest)


def steps(lowest: int, name: str, highest: Any) -> range:
    """The strategies lowest, ..., highest."""
    count = whole(name, highest, lowest) - lowest + 1
    check_size(count, count)
    return range(lowest, lowest + count)
