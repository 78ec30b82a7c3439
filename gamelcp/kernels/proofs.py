"""The only two grounds on which the compiled tree cuts a branch.

Both read row multipliers y off a float tableau, trust nothing about them, and test them against
the original matrix C. Every point of the polytope, with slacks s, satisfies

    sum(y) = y . s + g . x,   where g = y C.
"""

import numpy as np

from gamelcp.arithmetic.rounding import ROUNDOFF, UNDERFLOW
from gamelcp.kernels.compiler import kernel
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

# Floats can tell apart fractions with denominators up to this, given the error below.
_LARGEST_DENOMINATOR = 1e7
# The relative error that pivoting is likely to have left in a multiplier. A wrong guess only
# makes a proof fail.
_LIKELY_ERROR = 1e-11


@kernel
def proves_empty(polytope: Polytope, frame: Frame, row: int) -> bool:
    """Whether sum(y) exceeds the most that the right side can be, with variables in [0, upper]."""
    multipliers = _read_multipliers(polytope, frame, row)
    combined = _combine_rows(polytope, multipliers)
    excess, weight = 0.0, 0.0
    for i in range(polytope.height):
        y = multipliers[i]
        excess += y - (y if y > 0 else 0.0) * polytope.upper[polytope.width + i]
        weight += abs(y)
    reach = splat(0.0)
    for j in range(0, polytope.width, LANES):
        reach = add(reach, multiply(larger(load(combined, j), splat(0.0)), load(polytope.upper, j)))
    in_range = LEAST_WEIGHT < weight < GREATEST_WEIGHT
    return in_range and excess - total(reach) > farkas_margin(polytope, weight)


@kernel
def farkas_margin(polytope: Polytope, weight: float) -> float:
    """More than twice the rounding error of `proves_empty`, for multipliers with sum(|y|) = W.

    Let u be the unit round-off, and C be h by w. Entries of C are at most 2 and are rounded once,
    so each g[j] is off by at most 2(h + 2)uW. The sums have at most 2h + w terms, whose sizes
    total at most (2 + 2w)W.
    """
    size = polytope.width + polytope.height
    return 16 * (size + 2) * (polytope.width + 1) * ROUNDOFF * weight


@kernel
def proves_stuck(polytope: Polytope, frame: Frame, row: int) -> bool:
    """Whether the row's variable is zero on the whole face.

    It is if sum(y) <= 0, no free variable has a negative coefficient, and its own is positive.
    That leaves no margin, so y is rounded to integers small enough for the sums to be exact.
    """
    multipliers = _read_multipliers(polytope, frame, row)
    round_to_integers(multipliers, polytope.height)
    combined = _combine_rows(polytope, multipliers)
    signed, weight = 0.0, 0.0
    for i in range(polytope.height):
        if multipliers[i] * polytope.upper[polytope.width + i] < 0:
            return False
        signed += multipliers[i]
        weight += abs(multipliers[i])
    for j in range(polytope.width):
        if combined[j] * polytope.upper[j] < 0:
            return False
    variable = frame.basic[row]
    own = (
        combined[variable] if variable < polytope.width else multipliers[variable - polytope.width]
    )
    return bool(weight <= polytope.exact_weight and signed <= 0 and own > 0)


@kernel
def _read_multipliers(polytope: Polytope, frame: Frame, row: int) -> Pointer:
    """A row's coefficients on the slacks. Those on x land just before them, unread."""
    coefficients = polytope.scratch
    for variable in range(0, polytope.width + polytope.height, LANES):
        store(coefficients, variable, splat(0.0))
    coefficients[frame.basic[row]] = 1.0
    for col in range(1, frame.counters[KEPT] + 1):
        coefficients[frame.nonbasic[col]] = frame.cells[col * frame.stride + row]
    return advanced(coefficients, polytope.width)


@kernel
def _combine_rows(polytope: Polytope, multipliers: Pointer) -> Pointer:
    stride = padded(polytope.width)
    combined = advanced(polytope.scratch, padded(polytope.width + polytope.height))
    used = advanced(combined, stride)
    count = 0
    for i in range(polytope.height):
        used[count] = i
        count += multipliers[i] != 0
    for j in range(0, stride, LANES):
        sums = splat(0.0)
        for position in range(count):
            i = int(used[position])
            sums = add(sums, multiply(splat(multipliers[i]), load(polytope.matrix, i * stride + j)))
        store(combined, j, sums)
    return combined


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
    """The first continued-fraction denominator that brings the value near a whole number."""
    previous, current, remainder = 0.0, 1.0, value
    while abs(value * current - np.rint(value * current)) > tolerance * current:
        remainder = 1 / (remainder - np.floor(remainder))
        previous, current = current, np.floor(remainder) * current + previous
        if not current < _LARGEST_DENOMINATOR:
            break
    return current
