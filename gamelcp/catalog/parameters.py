"""These functions check the parameters of the catalog's games."""

from fractions import Fraction

from gamelcp.arithmetic.convert import as_number, as_whole
from gamelcp.hints import NumberLike
from gamelcp.labelled.sizes import check_size

# A count may come as any kind of number whose value is whole, such as 4 or 4.0.
WholeLike = NumberLike


def exact(**values: NumberLike) -> list[Fraction]:
    """Return the values as Fractions, in order. The keywords name them in any error."""
    return [as_number(value, name) for name, value in values.items()]


def steps(lowest: int, name: str, highest: WholeLike) -> range:
    """Return the strategies lowest, ..., highest. `name` is what errors call `highest`."""
    count = as_whole(name, highest, lowest) - lowest + 1
    check_size(count, count)
    return range(lowest, lowest + count)
