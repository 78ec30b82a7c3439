"""Many numbers from text at once, with the result of `number_in_file` on each.

That asks whether a long decimal is what Python would print for a float, and printing is slow. But a
decimal is that exactly when it lies within the float's rounding interval, no other decimal of its
length is nearer, and no shorter one lies in the interval. Vector operations can test these.
"""

import re

import numpy as np

from gamelcp.arithmetic.floats import number_in_file
from gamelcp.arithmetic.numbers import Array, Exact

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,99}+(?:\.[0-9]{1,99}+)?(?:[eE][-+]?[0-9]{1,3})?")
# The vector operations run fastest on pieces that fit the processor's cache, and pay from a few
# hundred numbers up.
_PIECE, _FEW = 1 << 13, 200
# Powers of ten up to 10^22 are exact floats, and no float prints with more than 17 digits.
_LONGEST, _MOST_DIGITS = 23, 10**17
# A case that is this close to a limit of the test is left to the slow way.
_CLOSE = 1e-3


def plain_numbers(texts: list[str], rule: str) -> list[Exact | float] | None:
    """None unless all are plain numbers such as 12, -0.5 or 1e-3."""
    numbers: list[Exact | float] = []
    for start in range(0, len(texts), _PIECE):
        piece = texts[start : start + _PIECE]
        values, is_printed = np.zeros(len(piece)), np.zeros(len(piece), bool)
        if rule != "decimal" and len(piece) >= _FEW and "".join(piece).isascii():
            values, is_printed = _printed_floats(piece)
        numbers += values.tolist()
        for at in np.flatnonzero(~is_printed).tolist():
            if not _PLAIN_NUMBER.fullmatch(piece[at]):
                return None
            numbers[start + at] = number_in_file(piece[at], rule)
    return numbers


def _printed_floats(texts: list[str]) -> tuple[Array, Array]:
    """Floats, and which of them are sure to print as their texts' values."""
    characters = np.array(texts, f"S{_LONGEST + 1}").view(np.uint8).reshape(len(texts), -1)
    digits, places, is_decimal = _decimals(np.ascontiguousarray(characters.T))
    scales = np.array([float(10**power) for power in range(_LONGEST)])[places]
    values = digits / scales
    values -= _excess(values, scales, digits) / scales
    excess, reach = _excess(values, scales, digits), np.spacing(values) / 2 * scales
    past_a_ten = (digits % 10 + excess) % 10
    is_printed = (
        is_decimal
        & (np.abs(excess) < (1 - _CLOSE) * np.minimum(reach, 0.5))
        & (np.minimum(past_a_ten, 10 - past_a_ten) > (1 + _CLOSE) * reach)
        # The rounding interval of a power of two is shorter on one side.
        & (np.frexp(values)[0] > 0.5)
    )
    return np.where(characters[:, 0] == ord("-"), -values, values), is_printed


def _decimals(characters: Array) -> tuple[Array, Array, Array]:
    """Each column's digits as a whole number, how many follow its point, and whether it is plain.

    A plain decimal is short, and has digits on both sides of one point.
    """
    values, is_point = characters - np.uint8(ord("0")), characters == ord(".")
    is_digit, is_other = values < 10, (characters != 0) & (values >= 10) & ~is_point
    is_other[0] &= characters[0] != ord("-")
    digits = np.zeros(characters.shape[1], np.int64)
    for value, counts in zip(values, is_digit, strict=True):
        digits = np.where(counts, np.minimum(digits, _MOST_DIGITS) * 10 + value, digits)
    point, length = is_point.argmax(axis=0), (characters != 0).sum(axis=0)
    places = length - point - 1
    is_decimal = (is_point.sum(axis=0) == 1) & ~is_other.any(axis=0) & (length <= _LONGEST)
    is_decimal &= (places > 0) & (places < is_digit.sum(axis=0)) & (digits < _MOST_DIGITS)
    return digits, np.where(is_decimal, places, 0), is_decimal


def _excess(values: Array, scales: Array, digits: Array) -> Array:
    """values * scales - digits, with the product worked out exactly by Dekker's splitting."""
    a, b = (x * (2**27 + 1) - (x * (2**27 + 1) - x) for x in (values, scales))
    product = values * scales
    lost = ((a * b - product) + a * (scales - b) + (values - a) * b) + (values - a) * (scales - b)
    whole = np.rint(product)
    excess: Array = (whole.astype(np.int64) - digits) + (product - whole) + lost
    return excess
