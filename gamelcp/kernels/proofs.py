"""These are the proofs about a face by which the compiled tree cuts a branch.

The tree is the search for equilibria in a polytope x >= 0, Cx <= b. A face is the part of it on
which some variables, x or slacks, are held at zero. `upper` is 0 for those, and 1 for the rest. A
`Frame` is the simplex tableau at a vertex of the face. If `low` is not 0, each number is the sum of
two floats, for extra precision. The caller scales C and b so that no variable can exceed 1.

All read row multipliers y off a float tableau, trust nothing about them, and test them against
the original C and b. Every point of the polytope, with slacks s, satisfies

    y . b = y . s + g . x,   where g = y C.

For example, the rows x + s0 = 1 and 2x + s1 = 1, with y = (2, -1), give 1 = 2 s0 - s1. If s0 is
held at zero, the right side is at most 0. So that face is empty. The second proof shows that a
variable is stuck at zero. The rows x + s0 = 1 and x + s1 = 1, with y = (1, -1), give 0 = s0 - s1.
So s0 is stuck once s1 is held at zero. The third gives a ceiling on a variable, in the same way.

`load` and `store` move a vector of `LANES` (four) floats at once, `splat` fills one with copies of
a number, and `larger` is the entrywise maximum. Columns are padded to a multiple of four, their
`stride`. `advanced(p, n)` is to a pointer what p[n:] is to an array.
"""

import numpy as np

from gamelcp.arithmetic.limbs import LIMB_BITS
from gamelcp.arithmetic.rounding import ROUNDOFF, UNDERFLOW
from gamelcp.kernels.compiler import inlined, kernel
from gamelcp.kernels.double_double import exact_sum, multiply_add
from gamelcp.kernels.frames import KEPT, Frame, Polytope, padded
from gamelcp.kernels.lanes import (
    LANES,
    Pointer,
    add,
    advanced,
    larger,
    load,
    multiply,
    splat,
    store,
    total,
)

# Weights in this range rule out NaN, overflow, and any underflow that could matter.
LEAST_WEIGHT, GREATEST_WEIGHT = 1e-100, 1e100
# The sizes of integer multipliers may sum to at most this, so that no sum of limbs overflows.
LARGEST_MULTIPLIERS = 1 << LIMB_BITS

# Floats can tell apart fractions with denominators up to this, given the error below.
_LARGEST_DENOMINATOR = 1e7
# Pivoting is likely to have left this relative error in a multiplier. A wrong guess only
# makes a proof fail.
_LIKELY_ERROR = 1e-11


@kernel
def proves_empty(polytope: Polytope, frame: Frame, row: int) -> bool:
    """Return whether y . b exceeds the most that y . s + g . x can be on the face.

    Each variable lies in [0, upper], so that most, the `reach`, sums the positive coefficients of
    the variables that are not held at zero.
    """
    constant, reach, margin = _identity(polytope, frame, row, 1.0)
    return constant - reach > margin


@kernel
def proved_ceiling(polytope: Polytope, frame: Frame, row: int) -> float:
    """Return a number that the row's variable cannot exceed on the face.

    Its coefficient is 1, so it is y . b less the other terms. Only those with negative coefficients
    can raise it, and by at most their `reach` in all. With two floats to a number, the margin does
    not cover the low part that y . b has lost, or the three additions here. Four roundings do.
    """
    constant, reach, margin = _identity(polytope, frame, row, -1.0)
    ceiling = constant + reach + margin + 4 * ROUNDOFF * (abs(constant) + reach)
    return ceiling if ceiling < 1 else 1.0  # This also catches NaN.


@kernel
def _identity(
    polytope: Polytope, frame: Frame, row: int, sign: float
) -> tuple[float, float, float]:
    """Return y . b, the reach of the coefficients of this sign, and a margin for round-off."""
    multipliers = _read_multipliers(polytope, frame, row)
    combined = advanced(polytope.scratch, 2 * padded(polytope.width + polytope.height))
    if polytope.low:
        constant = _combine_precisely(polytope, multipliers, combined)
    else:
        constant = _combine_rows(polytope, multipliers, combined)
    reach, weight, lanes = 0.0, 0.0, splat(0.0)
    for i in range(polytope.height):
        y = sign * multipliers[i]
        reach += (y if y > 0 else 0.0) * polytope.upper[polytope.width + i]
        weight += abs(y)
    for j in range(0, polytope.width, LANES):
        positive_parts = larger(multiply(splat(sign), load(combined, j)), splat(0.0))
        lanes = add(lanes, multiply(positive_parts, load(polytope.upper, j)))
    reach += total(lanes)
    in_range = LEAST_WEIGHT < weight < GREATEST_WEIGHT
    return constant, reach, farkas_margin(polytope, weight, reach) if in_range else np.inf


@kernel
def farkas_margin(polytope: Polytope, weight: float, reach: float) -> float:
    """Return more than twice the rounding error of y . b and the reach, given sum(|y|) = W.

    Let u be the unit round-off, and C be h by w. Entries are at most 2 and are rounded once, so
    y . b and each of the w entries of g are off by at most 2(h + 2)uW. With two floats to a number
    they are off by at most 70(h + 1)u^2 W, and then by a share u when the low parts are dropped.
    `reach` sums h + w terms of one sign, which adds a share (h + w)u of itself.
    """
    size = polytope.width + polytope.height + 2
    unit = 64 * ROUNDOFF * ROUNDOFF if polytope.low else ROUNDOFF
    entry_error = 4 * size * unit + 2 * polytope.entry_error
    return (polytope.width + 1) * entry_error * weight + 4 * size * ROUNDOFF * reach


@kernel
def proves_stuck(polytope: Polytope, frame: Frame, row: int) -> bool:
    """Return whether the row's variable is proved to be zero on the whole face.

    It is if y . b <= 0, its own coefficient is positive, and only variables held at zero have
    negative ones. Then y . s + g . x is a sum of terms that are not negative, and is at most 0, so
    each term is 0. That leaves no margin, so y is rounded to small integers, and the signs are
    worked out exactly.
    """
    multipliers, width = _read_multipliers(polytope, frame, row), polytope.width
    round_to_integers(multipliers, polytope.height)
    weight = 0.0
    for i in range(polytope.height):
        weight += abs(multipliers[i])
    if not weight <= LARGEST_MULTIPLIERS or not polytope.limb_count:
        return False
    for variable in range(width + polytope.height - 1, -1, -1):
        if polytope.upper[variable] or variable == frame.basic[row]:
            is_slack = variable >= width
            sign = (
                multipliers[variable - width]
                if is_slack
                else _sign(polytope, multipliers, variable)
            )
            if sign < 0 or (sign == 0 and variable == frame.basic[row]):
                return False
    return _sign(polytope, multipliers, width) <= 0


@kernel
def _sign(polytope: Polytope, multipliers: Pointer, col: int) -> float:
    """Return a number with the exact sign of y times a column of [C | b].

    Limbs are an integer's digits in base 2^30, and are taken from the highest down. Those still to
    come add less than sum(|y|) to the total so far, which therefore settles the sign once it is
    larger than that. Until then it is small enough to shift.
    """
    value, limb = 0, 0
    while limb < polytope.limb_count and abs(value) <= LARGEST_MULTIPLIERS:
        digits = advanced(polytope.limbs, (limb * (polytope.width + 1) + col) * polytope.height)
        value, limb = value << LIMB_BITS, limb + 1
        for i in range(polytope.height):
            value += int(multipliers[i]) * digits[i]
    return float(value)


@kernel
def _read_multipliers(polytope: Polytope, frame: Frame, row: int) -> Pointer:
    """Return y, a row's coefficients on the slacks. Those on x land just before them, unread.

    Any low parts are as many places further on as there are variables, in whole lanes.
    """
    size = padded(polytope.width + polytope.height)
    for part in range(2 if frame.low else 1):
        coefficients, cells = (
            advanced(polytope.scratch, part * size),
            advanced(frame.cells, part * frame.low),
        )
        for variable in range(0, size, LANES):
            store(coefficients, variable, splat(0.0))
        for col in range(1, frame.counters[KEPT] + 1):
            coefficients[frame.nonbasic[col]] = cells[col * frame.stride + row]
    polytope.scratch[frame.basic[row]] = 1.0
    return advanced(polytope.scratch, polytope.width)


@inlined
def _combine_rows(polytope: Polytope, multipliers: Pointer, combined: Pointer) -> float:
    """Write g, and return y . b."""
    stride, count, constant = padded(polytope.width), 0, 0.0
    used = advanced(combined, stride)
    for i in range(polytope.height):
        used[count] = i
        count += multipliers[i] != 0
        constant += multipliers[i] * polytope.bounds[i]
    for j in range(0, stride, LANES):
        sums = splat(0.0)
        for position in range(count):
            i = int(used[position])
            sums = add(sums, multiply(splat(multipliers[i]), load(polytope.matrix, i * stride + j)))
        store(combined, j, sums)
    return constant


@inlined
def _combine_precisely(polytope: Polytope, multipliers: Pointer, combined: Pointer) -> float:
    """Write g, and return y . b, working with two floats to a number but keeping only one."""
    height, stride = polytope.height, padded(polytope.width)
    lows = advanced(multipliers, padded(polytope.width + height))
    for i in range(height):
        multipliers[i], lows[i] = exact_sum(multipliers[i], lows[i])
    for j in range(stride + 1):
        entries, step = (
            (advanced(polytope.matrix, j), stride) if j < stride else (polytope.bounds, 1)
        )
        high = low = 0.0
        for i in range(height):
            entry, entry_low = entries[i * step], entries[(height + i) * step]
            high, low = multiply_add(high, low, multipliers[i], lows[i], entry, entry_low)
        combined[j] = high
    return high


@kernel
def round_to_integers(values: Pointer, count: int) -> None:
    """Guess the small integers that the values are proportional to."""
    largest = UNDERFLOW
    for i in range(count):
        largest = abs(values[i]) if abs(values[i]) > largest else largest
    common = 1.0
    for i in range(count):
        values[i] /= largest
        if common < _LARGEST_DENOMINATOR:
            common *= _denominator(abs(values[i]) * common, _LIKELY_ERROR * common)
    for i in range(count):
        values[i] = np.rint(values[i] * common)


@kernel
def _denominator(value: float, tolerance: float) -> float:
    """Return the first continued-fraction denominator that makes the value nearly whole."""
    previous, current, remainder = 0.0, 1.0, value
    while abs(value * current - np.rint(value * current)) > tolerance * current:
        remainder = 1 / (remainder - np.floor(remainder))
        previous, current = current, np.floor(remainder) * current + previous
        if not current < _LARGEST_DENOMINATOR:
            break
    return current
