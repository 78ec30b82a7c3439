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
    `past_a_ten`    how far the float lies from the multiple of 10 at or below the decimal

For 0.30000000000000004 the reach is 2.78. The excess is 0.44, which is below both the reach and
1/2, and the nearest multiple of 10 is 4.44 away, out of reach. So the text is how that float
prints. For 0.10000000000000001 the reach is 0.69, and the shorter 0.1 is only 0.56 away. So that
float prints as 0.1, and this text fails the test and is left to `number_in_file`.
"""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.floats import Overprinted, number_in_file
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Exact
from gamelcp.arithmetic.rounding import UNDERFLOW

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
_SCALES = np.array([float(10**power) for power in range(_LONGEST)])
# NumPy's `savetxt` writes numbers in this form, which has more digits than any float needs.
_LONG_FORM = re.compile(r"-?[0-9]\.([0-9]{17,40})e[-+][0-9]{2,3}")
# A float holds any integer below this.
_SHORT = 1 << 52


class PlainNumbers(NamedTuple):
    """These are numbers that were read in bulk.

    Most are among the `values`, where `is_overprinted` flags those that were given with too many
    digits. `others` has the rest, by position.
    """

    values: Array
    is_overprinted: Array
    others: dict[int, Exact | float]

    def as_list(self) -> list[Exact | float]:
        numbers: list[Exact | float] = self.values.tolist()
        for index in np.flatnonzero(self.is_overprinted).tolist():
            numbers[index] = Overprinted(numbers[index])
        for index, number in self.others.items():
            numbers[index] = number
        return numbers

    def as_matrix(self, width: int, rule: str) -> Matrix | None:
        """Return the numbers as rows of floats, or None if floats would not hold them all."""
        values, is_overprinted = self.values.copy(), self.is_overprinted.copy()
        if len(self.others) == len(values):
            return None
        for index, number in self.others.items():
            if not isinstance(number, float) and not (type(number) is int and abs(number) < _SHORT):
                return None
            values[index], is_overprinted[index] = number, isinstance(number, Overprinted)
        matrix = as_matrix(values.reshape(-1, width), "the table", rule)
        return matrix.with_overprints(is_overprinted.reshape(-1, width))


def plain_numbers(texts: list[str], rule: str) -> PlainNumbers | None:
    """Return the numbers, or None unless all are plain: written as 12, -0.5 or 1e-3 are."""
    numbers = PlainNumbers(np.zeros(len(texts)), np.zeros(len(texts), bool), {})
    for start in range(0, len(texts), _PIECE):
        piece, place = texts[start : start + _PIECE], slice(start, start + _PIECE)
        is_read = np.zeros(len(piece), bool)
        if rule != "decimal" and len(piece) >= _FEW:
            with suppress(ValueError):  # Some text is no number, or is not ASCII.
                if long_form := _LONG_FORM.fullmatch(piece[0]):
                    numbers.values[place], is_read = _overprinted_floats(piece, len(long_form[1]))
                    numbers.is_overprinted[place] = is_read
                else:
                    numbers.values[place], is_read = _printed_floats(piece)
        for index in np.flatnonzero(~is_read).tolist():
            if not _PLAIN_NUMBER.fullmatch(piece[index]):
                return None
            numbers.others[start + index] = number_in_file(piece[index], rule)
    return numbers if texts else None


def _overprinted_floats(texts: list[str], places: int) -> tuple[Array, Array]:
    """Return a float for each text, and flags for those that it gives when printed to these places.

    A flagged text also has a digit past the 17th that is not 0, so it is not how the float prints.
    """
    values = np.array(list(map(float, texts)))
    printed = map(f"%.{places}e".__mod__, values.tolist())
    is_same = np.fromiter(map(str.__eq__, printed, texts), bool, len(texts))
    zeros = "0" * (places - 16) + "e"
    is_long = np.array([zeros not in text for text in texts])
    is_ordinary = (np.abs(values) > UNDERFLOW) & (values != np.rint(values))
    return values, is_same & is_long & is_ordinary


def _printed_floats(texts: list[str]) -> tuple[Array, Array]:
    """Return a float for each text, and flags for those that are sure to print as its value."""
    characters = _as_columns(texts)
    digits, places, is_decimal = _decimals(characters)
    scales = _SCALES.take(places)
    values = digits / scales
    # Digits past 2^53 were rounded before the division, so the quotient may be a neighbour of the
    # float that is wanted. Its error is known almost exactly, so one subtraction removes it. The
    # tests measure the excess afresh, so a float that is still wrong cannot pass.
    values -= _excess(values, scales, digits) / scales
    excess = _excess(values, scales, digits)
    mantissas, _ = np.frexp(values)
    # A float is its mantissa times a power of two, of which 2^-53 is the gap to the next float.
    reach = values / np.maximum(mantissas, 0.5) * 2.0**-54 * scales
    past_a_ten = np.abs(digits - digits // 10 * 10 + excess)
    is_printed = (
        is_decimal
        & (np.abs(excess) < (1 - _CLOSE) * np.minimum(reach, 0.5))
        & (np.minimum(past_a_ten, 10 - past_a_ten) > (1 + _CLOSE) * reach)
        # A power of two, whose mantissa is 0.5, has an interval that is shorter on one side.
        & (mantissas > 0.5)
    )
    return np.where(characters[0] == ord("-"), -values, values), is_printed


def _as_columns(texts: list[str]) -> Array:
    """Return each text as a column of bytes, padded with zeros. A spare byte shows a long text."""
    height = _LONGEST + 1
    octets = np.frombuffer("\0".join([*texts, "\0" * height]).encode("ascii"), np.uint8)
    ends = np.flatnonzero(octets == 0)[:-height]
    if len(ends) != len(texts):
        raise ValueError("a text holds a zero byte")
    starts = np.append(0, ends[:-1] + 1)
    columns = np.ascontiguousarray(sliding_window_view(octets, height)[starts].T)
    lengths = np.minimum(ends - starts, height).astype(np.uint8)
    columns *= np.arange(height, dtype=np.uint8)[:, np.newaxis] < lengths
    return columns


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
    digits = _joined(values * is_digit, is_digit * np.uint8(9) + np.uint8(1))
    # Sums of single bytes are far quicker than those of longer integers.
    rows = np.arange(len(characters), dtype=np.uint8)[:, np.newaxis]
    point, points, length, digit_count = (
        flags.sum(axis=0, dtype=np.uint8)
        for flags in (
            is_point * rows,
            is_point.view(np.uint8),
            (characters != 0).view(np.uint8),
            is_digit.view(np.uint8),
        )
    )
    places = length - point - np.uint8(1)
    is_decimal = (points == 1) & ~is_other.any(axis=0) & (length <= _LONGEST)
    # There must be a digit after the point and one before it, and at most 17 that are significant.
    is_decimal &= (places > 0) & (places < digit_count) & (digits < _MOST_DIGITS)
    return digits, places * is_decimal, is_decimal


def _joined(digits: Array, bases: Array) -> Array:
    """Return the number that each column's 24 digits spell, or `_MOST_DIGITS` if that is less.

    The base is 10 at a digit, and 1 at any other character, whose digit is 0. Neighbours are joined
    in pairs, in integers that are only as wide as they need be.
    """
    for width in (np.uint8, np.uint16, np.uint32):
        digits, bases = digits.astype(width, copy=False), bases.astype(width, copy=False)
        digits, bases = digits[::2] * bases[1::2] + digits[1::2], bases[::2] * bases[1::2]
    leading = digits[0].astype(np.int64) * bases[1] + digits[1]
    is_too_long = leading * bases[2].astype(np.float64) > 2.0 * _MOST_DIGITS
    return np.where(
        is_too_long, _MOST_DIGITS, np.minimum(leading * bases[2] + digits[2], _MOST_DIGITS)
    )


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
