"""These functions check the parameters of the catalog's games."""

from fractions import Fraction

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.numbers import Placeholder
from gamelcp.errors import NeedsSweep, require_integer
from gamelcp.hints import NumberLike
from gamelcp.labelled.sizes import check_size

# A count may come as any kind of number whose value is whole, such as 4 or 4.0.
WholeLike = NumberLike


def exact(**values: NumberLike) -> list[Fraction]:
    """Return the values as Fractions, in order. The keywords name them in any error."""
    return [as_number(value, name) for name, value in values.items()]


def whole(name: str, value: WholeLike, lowest: int) -> int:
    """Return an int of at least `lowest`. A parameter sweep may pass it as a Fraction or float."""
    if isinstance(value, Placeholder):
        raise NeedsSweep(
            f"{name} is a whole number, so it cannot range: hold it fixed, or use sweep"
        )
    number = as_number(value, name)
    return require_integer(name, number.numerator if number.denominator == 1 else value, lowest)


def steps(lowest: int, name: str, highest: WholeLike) -> range:
    """Return the strategies lowest, ..., highest. `name` is what errors call `highest`."""
    count = whole(name, highest, lowest) - lowest + 1
    check_size(count, count)
    return range(lowest, lowest + count)
