"""The float rule: which exact number a float stands for."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gamelcp.arithmetic.numbers import Exact, parse_number, simplest
from gamelcp.arithmetic.rounding import ROUNDOFF, SAFE_SIZE, SAFETY, UNDERFLOW

Floats = NDArray[np.floating[Any]]
RULES = ("snap", "decimal", "binary")

# People seldom mean a fraction with a longer denominator, apart from powers of ten.
_MAX_DENOMINATOR = 1000
# A number above this is never taken for a residue, however large the other payoffs are.
_LARGEST_RESIDUE = 1e-4
# The vector operations run fastest on pieces that fit the processor's cache.
_CHUNK = 1 << 15
# Cancellation leaves at least about this share of one unit in the last place of an entry.
_LEAST_RESIDUE = 1e-5
# Scaling a smaller float up to a whole number would overflow the power of ten.
_SMALLEST_SCALED = 1e-290
_DECIMAL = re.compile(r"[+-]?(?=[0-9]*+[.eE])(?:[0-9]++\.?[0-9]*+|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


class Overprinted(float):
    """A float that a file gave with more digits than it has, such as 0.10000000000000001."""


@dataclass(frozen=True)
class Precision:
    """What counts as round-off in one float type.

    A float that prints with at most `printed_digits` digits is taken as printed. A longer one moves
    to a decimal or a fraction p/q only if it is within the relative `tolerance`, and if its
    relative distance times p*q is within the odds, which is roughly the chance that a random float
    lies as close to as simple a number. A fraction may have `leading_digits` before its point.
    A residue of cancellation is at most `residue_gap` times every other entry.
    """

    printed_digits: int
    tolerance: float
    epsilon: float
    decimal_odds: float
    fraction_odds: float
    leading_digits: int
    residue_gap: float


_DOUBLE = Precision(12, 8e-14, 2.0**-52, 1e-5, 1e-7, leading_digits=6, residue_gap=1e-9)
_SINGLE = Precision(6, 1e-6, 2.0**-23, 5e-3, 2e-4, leading_digits=1, residue_gap=1e-4)


def precision_of(values: Floats) -> Precision:
    return _DOUBLE if values.dtype == np.float64 else _SINGLE


def tie_breakers(count: int) -> Floats:
    """Scattered numbers in [0, 1), the same every time, for nudging float pivoting off ties."""
    scattered: Floats = 1e4 * np.sqrt(np.arange(count) + np.pi) % 1
    return scattered


def as_printed(value: object) -> Exact:
    numerator, denominator = Decimal(str(value)).as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def number_in_file(text: str, rule: str) -> Exact | float:
    """A decimal that a program could have printed from a float is that float. Others are exact."""
    if len(text) < 19 and text.isascii() and text.removeprefix("-").isdigit():
        return int(text)
    if rule == "decimal" or not _DECIMAL.fullmatch(text):
        return parse_number(text)
    value = float(text)
    if not UNDERFLOW < abs(value) < SAFE_SIZE:
        return parse_number(text)
    if len(text) <= 15 or repr(value) == text:
        return value
    written = Decimal(text)
    if written == Decimal(repr(value)):
        return value
    digits = len(written.as_tuple().digits)
    if digits < 800 and not value.is_integer() and written == Decimal(f"{value:.{digits - 1}e}"):
        return Overprinted(value)
    return parse_number(text)


def read_floats(values: Floats, rule: str, changes: dict[float, Exact]) -> list[Exact]:
    """The exact values of a flat array, given what `snapped` made of them."""
    distinct, position = np.unique(values, return_inverse=True)
    if rule == "binary":
        exact = [simplest(Fraction(value)) for value in distinct.tolist()]
    else:
        printable = distinct.tolist() if values.dtype == np.float64 else distinct
        exact = [changes[v] if v in changes else as_printed(v) for v in printable]
    return [exact[index] for index in position.tolist()]


def snapped(values: Floats, residue: float) -> dict[float, Exact]:
    """The floats that the rule changes, with their new values. See `residue_level`."""
    distinct = np.unique(values[values != np.rint(values)])
    changes: dict[float, Exact] = dict.fromkeys(distinct[np.abs(distinct) <= residue].tolist(), 0)
    for start in range(0, len(distinct), _CHUNK):
        changes.update(_simple_neighbours(distinct[start : start + _CHUNK]))
    return changes


def residue_level(values: Floats, other_sizes: Floats) -> float:
    """The size up to which these floats are residues of cancellation, or 0.0 if none is.

    0.1 + 0.2 - 0.3 is 5.55e-17 in floats, where its author meant 0. A float counts as such a
    residue if it prints with many digits, is near no simple number, is within round-off of the
    largest entry, and is far smaller than every other entry. `other_sizes` are the sizes of the
    matrix's exact entries.
    """
    precision = precision_of(values)
    sizes = np.abs(values[values != 0])
    others = other_sizes[other_sizes != 0]
    largest = max(float(sizes.max(initial=0)), float(others.max(initial=0)))
    tiny = sizes <= min(8 * precision.epsilon * largest, _LARGEST_RESIDUE)
    if not tiny.any():
        return 0.0
    residue = np.unique(sizes[tiny])
    smallest_other = min(sizes[~tiny].min(initial=np.inf), others.min(initial=np.inf))
    level = float(residue[-1])
    # The square of a residue is far smaller still, and has few bits, as the residue itself has.
    power = 1 if (np.frexp(residue)[0] * 2**16 % 1).any() else 2
    least = (_LEAST_RESIDUE * precision.epsilon) ** power
    if not least <= level / float(smallest_other) <= precision.residue_gap:
        return 0.0
    if any(is_short(size, precision) for size in residue) or _simple_neighbours(residue):
        return 0.0
    # Many small payoffs beside one large penalty are payoffs, unless their bits cancelled.
    outnumber = 2 * tiny.sum() > len(values) + len(other_sizes)
    return 0.0 if outnumber and (np.frexp(residue)[0] * 256 % 1).any() else level


def is_short(value: object, precision: Precision) -> bool:
    digits = str(value).partition("e")[0].replace(".", "").lstrip("-").strip("0")
    return len(digits) <= precision.printed_digits


def _simple_neighbours(values: Floats) -> dict[float, Exact]:
    """Vector operations propose a short decimal and a simple fraction; exact ones confirm."""
    precision = precision_of(values)
    values = values[np.abs(values) > _SMALLEST_SCALED if precision is _DOUBLE else values != 0]
    wide = values.astype(np.float64)
    exponent = np.floor(np.log10(np.abs(wide))).astype(np.int64) + 1
    changes: dict[float, Exact] = {}
    for digits, max_denominator, odds in (
        (precision.leading_digits, _MAX_DENOMINATOR, precision.fraction_odds),
        (precision.printed_digits - (precision is _SINGLE), 1, precision.decimal_odds),
    ):
        shift = digits - exponent
        scaled = wide * 10.0**shift
        denominators = _denominators(np.abs(scaled), max_denominator, 2 * precision.tolerance)
        hits = np.flatnonzero(denominators)
        for index in hits[
            _may_convince(scaled[hits], denominators[hits], precision, odds)
        ].tolist():
            if is_short(values[index], precision):
                continue
            denominator = int(denominators[index])
            fraction = Fraction(round(float(scaled[index]) * denominator), denominator)
            candidate = fraction / Fraction(10) ** int(shift[index])
            if _is_convincing(float(wide[index]), candidate, precision, odds):
                changes[float(wide[index])] = simplest(candidate)
    return changes


def _denominators(values: Floats, limit: int, tolerance: float) -> Floats:
    """For each value, the least q <= limit with value*q nearly whole, or 0: continued fractions."""
    found = np.zeros(len(values))
    index, remainder = np.arange(len(values)), values
    previous, current = np.zeros(len(values)), np.ones(len(values))
    while len(index):
        multiple = values[index] * current
        hit = np.abs(multiple - np.rint(multiple)) <= tolerance * multiple
        found[index[hit]] = current[hit]
        remainder = 1 / np.maximum(remainder - np.floor(remainder), ROUNDOFF**2)
        previous, current = current, np.floor(remainder) * current + previous
        go_on = np.flatnonzero(~hit & (current <= limit))
        index, remainder = index[go_on], remainder[go_on]
        previous, current = previous[go_on], current[go_on]
    return found


def _may_convince(values: Floats, denominators: Floats, precision: Precision, odds: float) -> Any:
    """A vector test that passes all that `_is_convincing` would, and little else."""
    multiples = np.abs(values) * denominators
    numerators = np.rint(multiples).astype(np.int64)
    distances = np.abs(multiples - numerators) / multiples - 4 * _DOUBLE.epsilon
    for _ in range(precision.printed_digits):
        numerators = np.where(numerators % 10 == 0, numerators // 10, numerators)
    odd_parts = denominators / np.gcd(denominators.astype(np.int64), 10**10)
    return np.maximum(distances, precision.epsilon / 2) * numerators * odd_parts <= SAFETY * odds


def _is_convincing(value: float, candidate: Fraction, precision: Precision, odds: float) -> bool:
    distance = max(abs(value - float(candidate)) / abs(value), precision.epsilon / 2)
    return distance <= precision.tolerance and distance * _complexity(candidate) <= odds


def _complexity(value: Fraction) -> int:
    """p*q, for the number written as p/q times a power of ten with q prime to ten."""
    denominator = value.denominator
    decimal_part = math.gcd(denominator, 10 ** denominator.bit_length())
    numerator = abs(value.numerator) * 10 ** decimal_part.bit_length() // decimal_part
    return int(str(numerator).rstrip("0")) * (denominator // decimal_part)
