"""This reads many numbers from a file's text at once, each as a float or as an exact number.

A program that works out 0.1 + 0.2 writes 0.30000000000000004. Text that is how a float prints is
returned as that float, so that its round-off can be removed later. Text that no float could have
given, such as 0.1234567890123456789, is read exactly, as all text is if `rule` is "decimal".
`number_in_file` decides for one text by printing its float, which is slow. This file gets the same
results sooner, by recognising most printed floats without printing them.

A float's rounding interval holds the real numbers that round to it. Python prints the shortest
decimal in that interval, and the nearest if there are several. So a text is how a float prints if
it lies within the interval, no other decimal of its length is nearer, and no shorter one lies in
the interval. Vector operations can test these. Any text that does not clearly pass goes to
`number_in_file`, so failing a test costs only time.

The tests measure in units of the decimal's last place, in which shorter decimals are multiples of
10:

    `digits`        the decimal, without its point
    `excess`        how far the float lies above the decimal
    `reach`         half the width of the float's rounding interval
    `past_a_ten`    how far the float lies above a multiple of 10

For 0.30000000000000004 the reach is 2.78. The excess is 0.44, which is below both the reach and
1/2, and the nearest multiple of 10 is 4.44 away, out of reach. So the text is how that float
prints. For 0.10000000000000001 the reach is 0.69, and the shorter 0.1 is only 0.56 away. So that
float prints as 0.1, and this text fails the test and is left to `number_in_file`.
"""

import re

import numpy as np

from gamelcp.arithmetic.floats import number_in_file
from gamelcp.arithmetic.numbers import Array, Exact

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,99}+(?:\.[0-9]{1,99}+)?(?:[eE][-+]?[0-9]{1,3})?")
# The vector operations run fastest on pieces that fit the processor's cache, and pay from a few
# hundred numbers up.
_PIECE, _FEW = 1 << 13, 200
# A text of at most `_LONGEST` characters has fewer places than that, so its scale, 10^places, is
# among the powers up to 10^22, which are exact floats. No float prints with more than 17
# significant digits, so a printed float's `digits` are below `_MOST_DIGITS`.
_LONGEST, _MOST_DIGITS = 23, 10**17
# A case within this share of a test's limit is left to `number_in_file`, in case of round-off.
_CLOSE = 1e-3


def plain_numbers(texts: list[str], rule: str) -> list[Exact | float] | None:
    """Return the numbers, or None unless all are plain: written as 12, -0.5 or 1e-3 are."""
    numbers: list[Exact | float] = []
    for start in range(0, len(texts), _PIECE):
        piece = texts[start : start + _PIECE]
        values, is_printed = np.zeros(len(piece)), np.zeros(len(piece), bool)
        if rule != "decimal" and len(piece) >= _FEW and "".join(piece).isascii():
            values, is_printed = _printed_floats(piece)
        numbers += values.tolist()
        for index in np.flatnonzero(~is_printed).tolist():
            if not _PLAIN_NUMBER.fullmatch(piece[index]):
                return None
            numbers[start + index] = number_in_file(piece[index], rule)
    return numbers


def _printed_floats(texts: list[str]) -> tuple[Array, Array]:
    """Return a float for each text, and flags for those that are sure to print as its value."""
    # Each text becomes a row of bytes. The one spare byte shows whether a text was too long.
    characters = np.array(texts, f"S{_LONGEST + 1}").view(np.uint8).reshape(len(texts), -1)
    digits, places, is_decimal = _decimals(np.ascontiguousarray(characters.T))
    scales = np.array([float(10**power) for power in range(_LONGEST)])[places]
    values = digits / scales
    # Digits past 2^53 were rounded before the division, so the quotient may be a neighbour of the
    # float that is wanted. Its error is known almost exactly, so one subtraction removes it. The
    # tests measure the excess afresh, so a float that is still wrong cannot pass.
    values -= _excess(values, scales, digits) / scales
    excess = _excess(values, scales, digits)
    reach = np.spacing(values) / 2 * scales
    mantissas, _ = np.frexp(values)
    past_a_ten = (digits % 10 + excess) % 10
    is_printed = (
        is_decimal
        & (np.abs(excess) < (1 - _CLOSE) * np.minimum(reach, 0.5))
        & (np.minimum(past_a_ten, 10 - past_a_ten) > (1 + _CLOSE) * reach)
        # A power of two, whose mantissa is 0.5, has an interval that is shorter on one side.
        & (mantissas > 0.5)
    )
    return np.where(characters[:, 0] == ord("-"), -values, values), is_printed


def _decimals(characters: Array) -> tuple[Array, Array, Array]:
    """Return each text's digits as a whole number, how many follow its point, and a flag.

    Each column of `characters` holds one text as bytes, padded with zeros. The flag marks the
    texts that the tests can judge: short ones, with digits on both sides of one point, and nothing
    else but a minus sign in front.
    """
    values = characters - np.uint8(ord("0"))  # A byte below "0" wraps round to a large value.
    is_digit, is_point = values < 10, characters == ord(".")
    is_other = (characters != 0) & ~is_digit & ~is_point
    is_other[0] &= characters[0] != ord("-")
    digits = np.zeros(characters.shape[1], np.int64)
    for value, has_digit in zip(values, is_digit, strict=True):
        # The cap prevents overflow. A number that reaches it is rejected below.
        digits = np.where(has_digit, np.minimum(digits, _MOST_DIGITS) * 10 + value, digits)
    point, length = is_point.argmax(axis=0), (characters != 0).sum(axis=0)
    places = length - point - 1
    is_decimal = (is_point.sum(axis=0) == 1) & ~is_other.any(axis=0) & (length <= _LONGEST)
    # There must be a digit after the point and one before it, and at most 17 that are significant.
    is_decimal &= (places > 0) & (places < is_digit.sum(axis=0)) & (digits < _MOST_DIGITS)
    return digits, np.where(is_decimal, places, 0), is_decimal


def _excess(values: Array, scales: Array, digits: Array) -> Array:
    """Return values * scales - digits, with the product worked out exactly.

    A float holds 53 bits, so halves of 26 bits multiply with no round-off. The four products of the
    halves, less the rounded product, give what that has `lost`. This is Dekker's method.
    """
    value_high, value_low = _halves(values)
    scale_high, scale_low = _halves(scales)
    product = values * scales
    lost = value_high * scale_high - product
    lost += value_high * scale_low
    lost += value_low * scale_high
    lost += value_low * scale_low
    # `digits` may be too long for a float, so the two large terms cancel as integers. That leaves
    # three small terms, which floats can add accurately.
    whole = np.rint(product)
    excess: Array = (whole.astype(np.int64) - digits) + (product - whole) + lost
    return excess


def _halves(values: Array) -> tuple[Array, Array]:
    """Split each float into a high and a low part of at most 26 bits, whose sum it is."""
    # The difference in brackets is about 2^27 times the value, so it has no room for the value's
    # low 27 bits. Taking it from `spread` leaves the value with those bits rounded away.
    spread = values * (2**27 + 1)
    high = spread - (spread - values)
    return high, values - high
