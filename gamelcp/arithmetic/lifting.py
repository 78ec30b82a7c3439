"""This solves a large system Ax = b of small integers exactly, by iterative refinement in floats.

Z. Wan, "An algorithm to solve integer linear systems exactly using numerical methods", 2006. The
method is long division for matrices. Each step multiplies the residual, at first b, by 2^bits. It
rounds the float solution for that to whole numbers, the next digits of x, and subtracts A times
those. These are all whole numbers below 2^52, so the new residual is exact. In the end

    A values = scale * b - residual,   and so x is close to values / scale.

A number's continued fraction, a + 1/(b + 1/(c + ...)), gives its best approximations by fractions
when it is cut short. That suggests a denominator d, and the numerators n are the whole numbers
nearest to d * values / scale. Two tests prove them right, whatever errors the floats made:

    that rounding moved each entry by at most 1 / (4 * norm),   where `norm` is A's largest row sum
    d * ceiling / scale is at most 1/4,                         where `ceiling` bounds the residual

Row sums here are of absolute values. Now A n - d b = A (n - d values / scale) - d residual / scale,
so each of its entries is at most 1/4 + 1/4 in size. Each is a whole number, and so it is zero.

For example, take A = [[2, 1], [1, 3]] and b = (1, 0), with only 4 bits to a step. The float
solution for 16 b is (9.6, -3.2), so the first digits are (10, -3), and the residual is (-1, -1).
The next digits are (-6, -3), so `values` is (154, -51) and `scale` is 256. Five times their ratio
is about (3.008, -0.996), which gives x = (3, -1) / 5.
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import EXACT_LIMIT

# With fewer bits to a step than this, the caller's other solver, from the C library FLINT, is the
# quicker. Returning None hands the system over to it.
_FEWEST_BITS = 12
# One entry's denominator lacks only a few small factors of the common one, which others supply.
_TRIES = 8


def solve_by_lifting(matrix: Array, right: Array) -> tuple[list[int], int] | None:
    """Return x as numerators and a denominator, or None if A is singular or does not suit floats.

    Both arrays must be int64.
    """
    A, b = matrix.astype(np.float64), right.astype(np.float64)
    norm = float(np.abs(A).sum(axis=1).max())
    inverse = _proved_inverse(A, norm)
    if inverse is None:
        return None
    # No residual may exceed `ceiling`, so no digit exceeds 2^bits * growth.
    ceiling = max(norm, float(np.abs(b).max()))
    growth = float(np.abs(inverse).sum(axis=1).max()) * ceiling + 1
    # This many bits keep A times the digits, and the magnified residual, well below 2^52.
    bits = int(np.log2(EXACT_LIMIT / 4 / (norm * growth + ceiling)))
    if bits < _FEWEST_BITS:
        return None
    _, log_determinant = np.linalg.slogdet(A)
    # The denominator divides the determinant, and 4 spare bits allow for error in its estimate. An
    # estimate that is still too low only fails the tests, and gives None.
    denominator_bits = max(int(log_determinant / np.log(2)), 0) + 4
    # A continued fraction needs twice as many bits as the denominator that it is to find.
    needed_bits = 2 * denominator_bits + 2 * int(growth * norm).bit_length()
    digits = _digits(A, inverse, b, bits, count=needed_bits // bits + 2, ceiling=ceiling)
    if digits is None:
        return None
    scale_bits = bits * len(digits)
    values, scale = _joined(digits, bits), 1 << scale_bits
    denominator, allowed = 1, scale // (4 * int(norm))
    # Take the entry that is furthest from whole, and multiply in the denominator that it lacks.
    for _ in range(_TRIES):
        products = [value * denominator for value in values]
        worst = max(products, key=lambda product: _miss(product, scale))
        if _miss(worst, scale) <= allowed:
            break
        denominator *= _denominator(worst, scale, (1 << denominator_bits) // denominator)
    else:
        return None
    # The loop has passed the first of the proof's two tests. This is the second.
    if 4 * denominator * int(ceiling) > scale:
        return None
    return [(product + scale // 2) >> scale_bits for product in products], denominator


def _proved_inverse(A: Array, norm: float) -> Array | None:
    """Return a float inverse, if rounding it to whole numbers proves that A is not singular.

    A times the rounded inverse is exact. If that is near enough to a multiple of the identity, then
    each diagonal entry outweighs the rest of its row. Such a matrix takes no nonzero vector to 0,
    as the row of the vector's largest entry shows. So neither it nor A is singular.
    """
    try:
        inverse = np.linalg.inv(A)
    except np.linalg.LinAlgError:
        return None
    condition = float(np.abs(inverse).sum(axis=1).max()) * norm
    # Past these sizes floats leave too few good bits. The negated tests also catch NaN.
    if not condition < 2.0**30 or not norm < 2.0**30:
        return None
    # This scale keeps every sum in the product below 2^52, so that it is exact.
    scale = 2.0 ** int(np.log2(EXACT_LIMIT / 8 / condition))
    product = A @ np.rint(inverse * scale)
    error = np.abs(product - scale * np.identity(len(A))).sum(axis=1).max()
    return inverse if error < scale / 2 else None


def _digits(
    A: Array, inverse: Array, b: Array, bits: int, count: int, ceiling: float
) -> Array | None:
    """Return `count` rows of signed digits of the solution in base 2^bits, from the highest.

    Return None if a residual exceeded the ceiling, since the sums may then have been inexact.
    """
    digits, residuals = np.empty((count, len(b))), np.empty((count, len(b)))
    base, residual = 2.0**bits, b
    for step in range(count):
        magnified = residual * base
        digits[step] = np.rint(inverse @ magnified)
        residual = magnified - A @ digits[step]
        residuals[step] = residual
    return digits.astype(np.int64) if np.abs(residuals).max() <= ceiling else None


def _joined(digits: Array, bits: int) -> list[int]:
    """Return the number that each column of digits spells, by joining neighbours in pairs."""
    values = digits.astype(object)
    while len(values) > 1:
        if len(values) % 2:
            values = np.vstack([np.zeros_like(values[:1]), values])
        values, bits = (values[::2] << bits) + values[1::2], 2 * bits
    numbers: list[int] = values[0].tolist()
    return numbers


def _miss(value: int, scale: int) -> int:
    """Return the distance from the value to a multiple of the scale, which is a power of two."""
    rest = value & (scale - 1)
    return min(rest, scale - rest)


def _denominator(value: int, scale: int, most: int) -> int:
    """Return the last denominator up to `most` in the continued fraction of value / scale."""
    previous, current = 0, 1
    top, bottom = scale, value & (scale - 1)
    while bottom:
        quotient, rest = divmod(top, bottom)
        following = previous + quotient * current
        if following > most:
            break
        previous, current = current, following
        top, bottom = bottom, rest
    return current
