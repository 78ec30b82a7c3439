"""The float rule for a table whose two payoffs add up to a constant, but for round-off.

Win rates w / (w + l) and l / (w + l) add up to 1. As floats they miss it in the last digit, and so
do the decimals that they print as. That alone would give a fair contest an ESS, and no value. So of
each such pair, the number with the longer denominator becomes the constant less the other.
"""

from fractions import Fraction
from typing import Any

import numpy as np

from gamelcp.arithmetic import floats
from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.matrix import Change, Matrix
from gamelcp.arithmetic.numbers import Array, Exact, simplest
from gamelcp.arithmetic.rounding import SAFE_SIZE


def with_constant_sum(payoffs: Matrix, others: Matrix) -> Matrix:
    """The payoffs, moved if `others` makes a constant sum with them only to within round-off.

    The rule treats the two alike, so calling it the other way round gives the matching `others`.
    """
    types = {payoffs.snapped_type, others.snapped_type} - {None}
    float_type = np.float32 if np.float32 in types else np.float64
    if not types or not _has_round_off_in_its_sums(payoffs, others, float_type):
        return payoffs
    cells = list(zip(payoffs.exact.ravel().tolist(), others.exact.ravel().tolist(), strict=True))
    is_fixed = {
        value: not _is_long_float(value, float_type) for pair in set(cells) for value in pair
    }
    constants = {a + b for a, b in cells if is_fixed[a] and is_fixed[b]}
    if len(constants) > 1:
        return payoffs
    constant = constants.pop() if constants else _likely_constant(payoffs, others, float_type)
    if not _sums_to(float(constant), payoffs.approximate, others.approximate, float_type):
        return payoffs

    def moved(value: Exact, other: Exact) -> Exact:
        if value == other:
            return simplest(Fraction(constant, 2))
        kept = min(value, other, key=lambda x: (not is_fixed[x], x.denominator, abs(x), x))
        return value if value == kept else simplest(constant - other)

    values = [moved(*pair) for pair in cells]
    changes = {(change.row, change.col): change for change in payoffs.changes}
    for position, (value, (before, _)) in enumerate(zip(values, cells, strict=True)):
        if value != before:
            place = divmod(position, payoffs.shape[1])
            changes[place] = Change(*place, float(payoffs.approximate[place]), Fraction(value))
    return Matrix(np.array(values, object).reshape(payoffs.shape), changes=sorted(changes.values()))


def _has_round_off_in_its_sums(payoffs: Matrix, others: Matrix, float_type: Any) -> bool:
    """Whether the sums are constant to within round-off, and may not be so exactly."""
    precision = floats.precision_of(np.empty(0, float_type))
    a, b = payoffs.approximate, others.approximate
    largest = max(payoffs.largest, others.largest)
    # The first row is enough to rule out most tables.
    if not largest < SAFE_SIZE or np.ptp(a[0] + b[0]) > precision.tolerance * largest:
        return False
    middle = float(np.median(a + b))
    stakes = max(np.ptp(a), np.ptp(b))
    is_far_below_the_stakes = abs(a + b - middle).max() <= precision.residue_gap * stakes
    is_exact = (a == -b).all() or ((a == np.rint(a)) & (b == np.rint(b))).all()
    return bool(is_far_below_the_stakes and not is_exact and _sums_to(middle, a, b, float_type))


def _sums_to(constant: float, a: Array, b: Array, float_type: Any) -> bool:
    """Whether every pair does, to within its round-off.

    A small number may be a difference of usual ones, and have their round-off. But penalties can
    be the usual ones, so no number may be off by more than a sliver of its own size.
    """
    precision = floats.precision_of(np.empty(0, float_type))
    sizes = np.maximum(abs(a), abs(b))
    round_off = precision.tolerance / 4 * np.maximum(sizes, np.median(sizes[sizes > 0]))
    slivers = np.where(sizes == 0, np.inf, precision.residue_gap * sizes)
    return bool((abs(a + b - constant) <= np.minimum(round_off, slivers)).all())


def _is_long_float(value: Exact, float_type: Any) -> bool:
    """Whether it is what a float with many digits prints as. Nothing else is ever moved."""
    nearest = float_type(float(value))
    is_short = floats.is_short(nearest, floats.precision_of(np.empty(0, float_type)))
    return not is_short and value.denominator > 1 and floats.as_printed(nearest) == value


def _likely_constant(payoffs: Matrix, others: Matrix, float_type: Any) -> Fraction:
    middle = float_type(np.median(payoffs.approximate + others.approximate))
    is_residue = _sums_to(0, payoffs.approximate, others.approximate, float_type)
    return Fraction(0) if is_residue else as_number(middle, "the sum")
