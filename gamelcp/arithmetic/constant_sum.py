"""This extends the float rule (see floats.py) to payoffs with a constant sum, but for round-off.

Win rates w / (w + l) and l / (w + l) add up to 1. As floats they can miss it in the last digit, and
so can the decimals that they print as. An exact solver would then give a fair contest no value,
and an evolutionarily stable strategy that it does not have. So in each such pair, one number is
kept and the other becomes the constant less the first.

A number is "fixed" unless it is a float with many digits, read as it prints. A pair keeps its fixed
number if it has one, and otherwise the one with the smaller denominator.

For example, 402/1009 and 607/1009 print as 0.398414271555996 and 0.6015857284440039, whose sum is
0.9999999999999999. The first is kept, and the second becomes 0.601585728444004.

The float rule says which exact number a float stands for. By default, "snap", that is the decimal
that it prints as, less any round-off, so 0.1 + 0.2 is 3/10. A `Matrix` has its entries both as
`exact` numbers and as `approximate` floats. `Precision` has two relative thresholds for a float
type. `tolerance` is the most that counts as round-off (8e-14 for float64), and a number below
`residue_gap` times another (1e-9) is negligible beside it.
"""

from fractions import Fraction

import numpy as np

from gamelcp.arithmetic import floats
from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.matrix import Change, Matrix
from gamelcp.arithmetic.numbers import Array, Exact, simplest
from gamelcp.arithmetic.rounding import SAFE_SIZE

FloatType = type[np.float32] | type[np.float64]

# Sums that differ by this share of the largest payoffs are further apart than any round-off.
_FAR_APART = 1e-5


def _may_move(payoffs: Matrix, others: Matrix) -> bool:
    """Only floats given under "snap" are ever moved, and never beside a family's symbols."""
    if payoffs.snapped_type is None and others.snapped_type is None:
        return False
    return not (payoffs.has_placeholders or others.has_placeholders)


def may_have_constant_sum(payoffs: Matrix, others: Matrix) -> bool:
    """Tell from two cells whether `with_constant_sum` could move anything. It seldom can."""
    if not _may_move(payoffs, others):
        return False
    own, other = payoffs.approximate, others.approximate
    gap = (own.item(0) + other.item(0)) - (own.item(-1) + other.item(-1))
    return bool(abs(gap) <= _FAR_APART * (payoffs.largest + others.largest))


def with_constant_sum(payoffs: Matrix, others: Matrix) -> Matrix:
    """Return the payoffs, moved if their sum with `others` is constant only to within round-off.

    The rule treats the two alike, so calling it the other way round gives the matching `others`.
    """
    if not _may_move(payoffs, others):
        return payoffs
    types = payoffs.snapped_type, others.snapped_type
    float_type: FloatType = np.float32 if np.float32 in types else np.float64
    precision = floats.precision_of(np.empty(0, float_type))
    if not _has_round_off_in_its_sums(payoffs, others, precision):
        return payoffs

    pairs = list(zip(payoffs.exact.ravel().tolist(), others.exact.ravel().tolist(), strict=True))
    first_sum = sum(pairs[0])
    if all(own + other == first_sum for own, other in pairs):
        return payoffs
    is_fixed = {
        value: not _is_long_float(value, float_type, precision)
        for pair in set(pairs)
        for value in pair
    }
    # A pair of fixed numbers cannot move, so it dictates the constant.
    fixed_sums = {own + other for own, other in pairs if is_fixed[own] and is_fixed[other]}
    if len(fixed_sums) > 1:
        return payoffs
    if fixed_sums:
        constant = fixed_sums.pop()
    else:
        constant = _likely_constant(payoffs, others, float_type, precision)
    if not _sums_to(float(constant), payoffs.approximate, others.approximate, precision):
        return payoffs

    def moved(own: Exact, other: Exact) -> Exact:
        if own == other:
            return simplest(Fraction(constant, 2))
        # False sorts first, so a fixed number is kept, and then the smaller denominator. The last
        # two keys only break ties, in the same way for both players.
        kept = min(own, other, key=lambda x: (not is_fixed[x], x.denominator, abs(x), x))
        return own if own == kept else simplest(constant - other)

    values = [moved(own, other) for own, other in pairs]
    changes = {(change.row, change.col): change for change in payoffs.changes}
    for position, (value, (before, _)) in enumerate(zip(values, pairs, strict=True)):
        if value != before:
            place = divmod(position, payoffs.shape[1])
            changes[place] = Change(*place, float(payoffs.approximate[place]), Fraction(value))
    return Matrix(np.array(values, object).reshape(payoffs.shape), changes=sorted(changes.values()))


def are_constant_sum(stack: Array) -> Array:
    """Flag symmetric games of float64 that are constant-sum once the rule "snap" has read them.

    The first axis runs over the games. This is `with_constant_sum` for many at once, but it may
    miss a game whose diagonal is not one short decimal, or that has a tiny payoff.
    """
    precision, sizes = floats.precision_of(stack), np.abs(stack)
    largest, flags = sizes.max(axis=(1, 2), keepdims=True), np.zeros(len(stack), bool)
    misses = np.abs(stack + stack.transpose(0, 2, 1) - 2 * stack[:, :1, :1])
    is_ordinary = (sizes == 0) | (sizes > precision.residue_gap * largest)
    likely = np.flatnonzero((is_ordinary & (misses <= precision.tolerance * largest)).all((1, 2)))
    likely = likely[floats.are_short(stack[likely, 0, 0])]
    if not len(likely):
        return flags
    distinct, cells = np.unique(stack[likely], return_inverse=True)
    cells = cells.reshape(stack[likely].shape)
    is_fixed, tops, bottoms = _fixed_ratios(distinct)
    # Each pair is two positions among the distinct floats, and so is each game's first cell,
    # which holds half of the constant.
    rows, cols = np.triu_indices(stack.shape[1])
    own, other, corner = cells[:, rows, cols], cells[:, cols, rows], cells[:, :1, 0]
    sums = (tops[own] * bottoms[other] + tops[other] * bottoms[own]) * bottoms[corner]
    is_exact = sums == 2 * tops[corner] * bottoms[own] * bottoms[other]
    cannot_move = is_fixed[own] & is_fixed[other]
    flags[likely] = (is_exact | ~cannot_move).all(axis=1)
    # A pair is moved only if the game passes the other two tests of `with_constant_sum`. Exact
    # opposites need no moving.
    for game in likely[flags[likely] & ~cannot_move.all(axis=1)].tolist():
        A, payoffs = stack[game], Matrix(stack[game], "snap")
        has_round_off = _has_round_off_in_its_sums(payoffs, payoffs.T, precision)
        flags[game] = (A == -A.T).all() or (
            has_round_off and _sums_to(2 * A[0, 0], A, A.T, precision)
        )
    return flags


def _fixed_ratios(values: Array) -> tuple[Array, Array, Array]:
    """Flag the floats that are fixed, and return the numerator and the denominator of each such."""
    is_fixed, tops, bottoms = floats.neighbouring_ratios(values)
    is_whole = values == np.rint(values)
    rest = np.flatnonzero(~is_fixed | is_whole)
    for place in rest[is_whole[rest] | floats.are_short(values[rest])].tolist():
        tops[place], bottoms[place] = floats.as_printed(values.item(place)).as_integer_ratio()
        is_fixed[place] = True
    return is_fixed, tops, bottoms


def _has_round_off_in_its_sums(
    payoffs: Matrix, others: Matrix, precision: floats.Precision
) -> bool:
    """Tell whether the sums are constant to within round-off, and may not be so exactly."""
    own, other = payoffs.approximate, others.approximate
    largest = max(payoffs.largest, others.largest)
    # The first row is enough to rule out most tables.
    if not largest < SAFE_SIZE or np.ptp(own[0] + other[0]) > precision.tolerance * largest:
        return False
    middle = float(np.median(own + other))
    stakes = max(np.ptp(own), np.ptp(other))
    # The error must be negligible beside the differences between payoffs, or it may be meant.
    is_far_below_the_stakes = abs(own + other - middle).max() <= precision.residue_gap * stakes
    # Exact opposites, and whole numbers, have no round-off to remove.
    is_exact = (own == -other).all() or ((own == np.rint(own)) & (other == np.rint(other))).all()
    return bool(
        is_far_below_the_stakes and not is_exact and _sums_to(middle, own, other, precision)
    )


def _sums_to(constant: float, own: Array, other: Array, precision: floats.Precision) -> bool:
    """Tell whether own + other is the constant in every cell, to within that cell's round-off.

    A small payoff may be a difference of typical ones, so it is allowed the round-off of the
    median. But the median may be a huge penalty, so no cell may be off by more than a sliver,
    `residue_gap`, of its own size.
    """
    sizes = np.maximum(abs(own), abs(other))
    # A quarter of the tolerance is a rule of thumb.
    round_off = precision.tolerance / 4 * np.maximum(sizes, np.median(sizes[sizes > 0]))
    slivers = np.where(sizes == 0, np.inf, precision.residue_gap * sizes)
    return bool((abs(own + other - constant) <= np.minimum(round_off, slivers)).all())


def _is_long_float(value: Exact, float_type: FloatType, precision: floats.Precision) -> bool:
    """Tell whether the value is what a float with many digits prints as."""
    nearest = float_type(float(value))
    is_short = floats.is_short(nearest, precision)
    return not is_short and value.denominator > 1 and floats.as_printed(nearest) == value


def _likely_constant(
    payoffs: Matrix, others: Matrix, float_type: FloatType, precision: floats.Precision
) -> Fraction:
    """Return 0 if that fits the sums, and otherwise their median, read by the float rule."""
    middle = float_type(np.median(payoffs.approximate + others.approximate))
    is_zero_sum = _sums_to(0, payoffs.approximate, others.approximate, precision)
    return Fraction(0) if is_zero_sum else as_number(middle, "the sum")
