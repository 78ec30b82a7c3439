"""The float rule decides which exact number a float stands for.

Equilibria turn on ties, and round-off breaks ties: 0.1 + 0.2 is not 0.3 in floats. So the user
chooses one of three rules. "binary" takes the float's exact value, and "decimal" takes the decimal
that it prints as. "snap", the default, does as "decimal" does, except that it removes round-off:

    the float                           "snap" reads it as      since
    0.333                               333/1000                it prints with few digits
    0.1 + 0.2 = 0.30000000000000004     3/10                    a short decimal is very near
    1 / 3 = 0.3333333333333333          1/3                     a simple fraction is very near
    0.1 + 0.2 - 0.3, beside a 1         0                       it is a residue of cancellation
    math.pi                             3.141592653589793       nothing simple is near enough

Every float is near some fraction, so nearness alone means nothing. A float is moved to p/q only if
its relative distance times p*q is tiny. That product is roughly the chance that a random float lies
as close to as simple a number: a unit of length holds about q^2 fractions with denominators up to
q, and the distance itself is p/q times the relative one. `Precision` holds the thresholds.

The thresholds are rules of thumb, which weigh missing some round-off against moving a number that
was meant. float32 has fewer digits to judge by, so its thresholds are looser. A residue is what is
left when terms that should cancel do not quite do so.

`neighbouring_ratios` finds the decimals and fractions, and `residue_level` finds the residues.
`number_in_file` decides which text counts as a float, and so comes under the rule. `tie_breakers`
is apart from the rule: it serves solvers that work in floats, and must avoid ties.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gamelcp.arithmetic.numbers import Array, Exact, parse_number, simplest
from gamelcp.arithmetic.rounding import ROUNDOFF, SAFE_SIZE, UNDERFLOW

Floats = NDArray[np.floating[Any]]
RULES = ("snap", "decimal", "binary")

# People seldom mean a fraction with a longer denominator, apart from powers of ten.
_MAX_DENOMINATOR = 1000
# A number above this is never taken for a residue, however large the other payoffs are.
_LARGEST_RESIDUE = 1e-4
# The vector operations run fastest on pieces that fit the processor's cache.
_FLOATS_AT_ONCE = 1 << 15
# Cancellation leaves at least about this share of one unit in the last place of an entry.
_LEAST_RESIDUE = 1e-5
# Scaling a smaller float up to a whole number would overflow the power of ten.
_SMALLEST_SCALED = 1e-290
# These cover every shift of a float's decimal point.
_POWERS_OF_TEN = np.array([10**power for power in range(310)], object)
# This matches a number that is written with a point or an exponent.
_DECIMAL = re.compile(r"[+-]?(?=[0-9]*+[.eE])(?:[0-9]++\.?[0-9]*+|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")


class Overprinted(float):
    """This marks a float that a file gave with too many digits, such as 0.10000000000000001."""


@dataclass(frozen=True)
class Precision:
    """These thresholds say what counts as round-off in one float type.

    A float that prints with at most `printed_digits` digits is taken as printed. A longer one moves
    to a decimal or a fraction p/q only if it is within the relative `tolerance`, and if its
    relative distance times p*q is at most `decimal_odds` or `fraction_odds`. Fractions are sought
    after scaling the float by a power of ten, so that it has `leading_digits` before its point.

    `epsilon` is the gap between 1 and the next float, and below `smallest` floats lose digits. A
    residue of cancellation is at most `residue_gap` times every other entry.
    """

    printed_digits: int
    tolerance: float
    epsilon: float
    smallest: float
    decimal_odds: float
    fraction_odds: float
    leading_digits: int
    residue_gap: float


_DOUBLE = Precision(
    printed_digits=12,
    tolerance=8e-14,
    epsilon=2.0**-52,
    smallest=2.0**-1022,
    decimal_odds=1e-5,
    fraction_odds=1e-7,
    leading_digits=6,
    residue_gap=1e-9,
)
_SINGLE = Precision(
    printed_digits=6,
    tolerance=1e-6,
    epsilon=2.0**-23,
    smallest=2.0**-126,
    decimal_odds=5e-3,
    fraction_odds=2e-4,
    leading_digits=1,
    residue_gap=1e-4,
)


def precision_of(values: Floats) -> Precision:
    return _DOUBLE if values.itemsize == 8 else _SINGLE


def tie_breakers(count: int) -> Floats:
    """Return scattered numbers in [0, 1), always the same, that nudge float pivoting off ties."""
    # The fractional parts of these large square roots follow no simple pattern.
    scattered: Floats = 1e4 * np.sqrt(np.arange(count) + np.pi) % 1
    return scattered


def as_printed(value: object) -> Exact:
    """Return the exact value of the decimal that a float prints as."""
    numerator, denominator = Decimal(str(value)).as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def number_in_file(text: str, rule: str) -> Exact | float:
    """Read a decimal as a float if a program could have printed it from one, or else exactly.

    The float rule can then remove the round-off of the program that wrote the file.
    """
    # A short integer, the commonest case, needs no parsing.
    if len(text) < 19 and text.isascii() and text.removeprefix("-").isdigit():
        return int(text)
    if rule == "decimal" or not _DECIMAL.fullmatch(text):
        return parse_number(text)
    value = float(text)
    # Near the ends of their range floats lose digits or overflow, so such text is read exactly.
    if not UNDERFLOW < abs(value) < SAFE_SIZE:
        return parse_number(text)
    # A float keeps any decimal of up to 15 digits.
    if len(text) <= 15 or repr(value) == text:
        return value
    written = Decimal(text)
    if written == Decimal(repr(value)):
        return value
    # The text may be the float rounded to more places than it needs. No float has 800 digits.
    digits = len(written.as_tuple().digits)
    if digits < 800 and not value.is_integer() and written == Decimal(f"{value:.{digits - 1}e}"):
        return Overprinted(value)
    return parse_number(text)


def read_floats(values: Floats, rule: str, changes: dict[float, Exact]) -> list[Exact]:
    """Return the exact values of a flat array. `changes` is what `snapped` made of it."""
    distinct, position = np.unique(values, return_inverse=True)
    if rule == "binary":
        exact = [simplest(Fraction(value)) for value in distinct.tolist()]
    else:
        printable = _printable(distinct)
        exact = [changes[value] if value in changes else as_printed(value) for value in printable]
    return [exact[index] for index in position.tolist()]


def snapped(values: Floats, residue: float) -> dict[float, Exact]:
    """Return the floats that "snap" changes, with their new values.

    Those no larger in size than `residue`, which comes from `residue_level`, become 0.
    """
    distinct = np.unique(values[values != np.rint(values)])
    changes: dict[float, Exact] = dict.fromkeys(distinct[np.abs(distinct) <= residue].tolist(), 0)
    for start in range(0, len(distinct), _FLOATS_AT_ONCE):
        changes.update(_simple_neighbours(distinct[start : start + _FLOATS_AT_ONCE]))
    return changes


def may_have_residue(values: Floats, least: float, greatest: float) -> bool:
    """Tell quickly whether any float but 0 is tiny enough beside the extremes to be a residue."""
    limit = _residue_limit(max(-least, greatest), precision_of(values))
    if least > limit or greatest < -limit:
        return False
    tiny = np.count_nonzero(values <= limit) - np.count_nonzero(values < -limit)
    return bool(tiny and tiny > np.count_nonzero(values == 0))


def _residue_limit(largest: float, precision: Precision) -> float:
    """A residue is at most a few units in the last place of the largest entry."""
    return min(8 * precision.epsilon * largest, _LARGEST_RESIDUE)


def residue_level(values: Floats, other_sizes: Floats) -> float:
    """Return the size up to which these floats are residues of cancellation, or 0.0 if none is.

    0.1 + 0.2 - 0.3 is 5.55e-17 in floats, where its author meant 0. A float counts as such a
    residue if it prints with many digits, is near no simple number, is within round-off of the
    largest entry, and is far smaller than every other entry. `other_sizes` are the sizes of the
    matrix's exact entries.
    """
    precision = precision_of(values)
    sizes = np.abs(values[values != 0])
    others = other_sizes[other_sizes != 0]
    largest = max(float(sizes.max(initial=0)), float(others.max(initial=0)))
    tiny = sizes <= _residue_limit(largest, precision)
    if not tiny.any():
        return 0.0
    suspects = np.unique(sizes[tiny])
    smallest_other = min(sizes[~tiny].min(initial=np.inf), others.min(initial=np.inf))
    level = float(suspects[-1])
    # A residue has few significant bits, since the leading ones cancelled. So has the product of
    # two residues, which is far smaller still. So the lower limit is squared for such numbers.
    power = 2 if _fit_in_bits(suspects, 16) else 1
    least = (_LEAST_RESIDUE * precision.epsilon) ** power
    # The suspects must be far below every other entry, yet not smaller than cancellation leaves.
    if not least <= level / float(smallest_other) <= precision.residue_gap:
        return 0.0
    if any(is_short(size, precision) for size in suspects) or _simple_neighbours(suspects):
        return 0.0
    # Many small payoffs beside one large penalty are payoffs, unless their bits cancelled.
    are_the_majority = 2 * tiny.sum() > len(values) + len(other_sizes)
    if are_the_majority and not _fit_in_bits(suspects, 8):
        return 0.0
    return level


def _fit_in_bits(values: Floats, bits: int) -> bool:
    """Tell whether every value has at most this many significant bits."""
    mantissas, _ = np.frexp(values)
    return not (mantissas * 2**bits % 1).any()


def is_short(value: object, precision: Precision) -> bool:
    """Tell whether a float prints with so few significant digits that it is taken as printed."""
    digits = str(value).partition("e")[0].replace(".", "").lstrip("-").strip("0")
    return len(digits) <= precision.printed_digits


def _simple_neighbours(values: Floats) -> dict[float, Exact]:
    """Return the simple fraction or short decimal that each float stands for, where it has one."""
    is_moved, numerators, denominators = neighbouring_ratios(values)
    fractions = map(Fraction, numerators[is_moved], denominators[is_moved])
    return dict(zip(values[is_moved].tolist(), map(simplest, fractions), strict=True))


def neighbouring_ratios(values: Floats) -> tuple[NDArray[np.bool_], Array, Array]:
    """Flag the floats that have a simple neighbour, and return its numerator and denominator.

    Those are Python's integers, and may have a common factor.
    """
    precision = precision_of(values)
    doubles, is_double = values.astype(np.float64), precision is _DOUBLE
    usable = np.flatnonzero(np.abs(doubles) > (_SMALLEST_SCALED if is_double else 0))
    decimal_digits = precision.printed_digits if is_double else precision.printed_digits - 1
    digits_before_point = np.floor(np.log10(np.abs(doubles[usable]))).astype(np.int64) + 1
    is_moved, ratios = np.zeros(len(values), bool), np.ones((2, len(values)), object)
    # The first pass seeks fractions. The second seeks decimals, which are whole once scaled.
    for digits, max_denominator, odds in (
        (precision.leading_digits, _MAX_DENOMINATOR, precision.fraction_odds),
        (decimal_digits, 1, precision.decimal_odds),
    ):
        shifts = digits - digits_before_point
        scaled = doubles[usable] * 10.0**shifts
        denominators = _denominators(np.abs(scaled), max_denominator, 2 * precision.tolerance)
        hits = np.flatnonzero(denominators)
        # Each candidate is p/q, with its decimal point shifted back.
        q = denominators[hits].astype(np.int64)
        p = np.rint(scaled[hits] * q).astype(np.int64)
        # No float counts as nearer than half of epsilon, so that rules out most candidates.
        complexities = _complexities(p, q)
        is_simple = precision.epsilon / 2 * complexities <= odds
        p, q, complexities = p[is_simple], q[is_simple], complexities[is_simple]
        places, shifts = usable[hits[is_simple]], shifts[hits[is_simple]]
        tops = p.astype(object) * _POWERS_OF_TEN[np.maximum(-shifts, 0)]
        bottoms = q.astype(object) * _POWERS_OF_TEN[np.maximum(shifts, 0)]
        # Dividing Python's integers gives the nearest float.
        gaps = np.abs(doubles[places] - (tops / bottoms).astype(np.float64))
        distances = np.maximum(gaps / np.abs(doubles[places]), precision.epsilon / 2)
        is_convincing = (distances <= precision.tolerance) & (distances * complexities <= odds)
        is_convincing[is_convincing] = ~are_short(values[places[is_convincing]])
        is_moved[places[is_convincing]] = True
        ratios[:, places[is_convincing]] = tops[is_convincing], bottoms[is_convincing]
    return is_moved, ratios[0], ratios[1]


def are_short(values: Floats) -> NDArray[np.bool_]:
    """Flag the floats that print with so few significant digits that they are taken as printed."""
    precision = precision_of(values)
    return np.array([is_short(value, precision) for value in _printable(values)], bool)


def _printable(values: Floats) -> Iterable[Any]:
    """A float32 must stay one, since it would print with more digits as a Python float."""
    return values.tolist() if values.dtype == np.float64 else values


def _denominators(values: Floats, limit: int, tolerance: float) -> Floats:
    """Return for each value the least q <= limit that makes value*q nearly whole, or else 0.

    Only the denominators of the value's continued fraction, a + 1/(b + 1/(c + ...)), are tried. Cut
    short, it gives each q that brings value*q nearer to a whole number than any smaller q does.
    `previous` and `current` are the last two of these, for each value that is still pending.
    """
    denominators = np.zeros(len(values))
    pending, remainder = np.arange(len(values)), values
    previous, current = np.zeros(len(values)), np.ones(len(values))
    while len(pending):
        multiple = values[pending] * current
        hit = np.abs(multiple - np.rint(multiple)) <= tolerance * multiple
        denominators[pending[hit]] = current[hit]
        # This is one step of the continued fraction. The tiny floor avoids a division by zero.
        remainder = 1 / np.maximum(remainder - np.floor(remainder), ROUNDOFF**2)
        previous, current = current, np.floor(remainder) * current + previous
        go_on = np.flatnonzero(~hit & (current <= limit))
        pending, remainder = pending[go_on], remainder[go_on]
        previous, current = previous[go_on], current[go_on]
    return denominators


def _complexities(numerators: Array, denominators: Array) -> Floats:
    """Return p*q, for each ratio written as p/q times a power of ten, with q prime to ten.

    For example, 1/3 and 3/10 both give 3, and 1/4, which is 25 times 10^-2, gives 25. Powers of ten
    are free, so that a change of units does not make a number less simple.
    """
    common = np.gcd(numerators, denominators)
    p, q = np.abs(numerators) // common, denominators // common
    # Move the factors 2 and 5 of q into a power of ten. Up to 1000, q has at most nine of either.
    tens = np.where(q == 1, 1, 10**9)
    decimal_part = np.gcd(q, tens)
    p = p * (tens // decimal_part)
    # These steps strip any number of trailing zeros, up to the 18 that p can have.
    for power in (10**8, 10**8, 10**4, 100, 10):
        p = np.where(p % power == 0, p // power, p)
    complexities: Floats = p.astype(np.float64) * (q // decimal_part)
    return complexities
