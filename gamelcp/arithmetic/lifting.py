"""Exact solutions of large systems of small integers, by iterative refinement in floats.

Z. Wan, "An algorithm to solve integer linear systems exactly using numerical methods", 2006. Each
step rounds the float solution to some more binary digits, and carries on with the exact residual.
A continued fraction then gives the denominator. Every sum of floats here is of whole numbers below
2^52, and so exact.
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import EXACT_LIMIT

# With fewer bits to a step than this, FLINT's solver is the quicker.
_FEWEST_BITS = 12
# One entry's denominator lacks only a few small factors of the common one, which others supply.
_TRIES = 8


def solve_by_lifting(matrix: Array, right: Array) -> tuple[list[int], int] | None:
    """As `linalg.solve` on int64 arrays, but None also if the system does not suit floats."""
    A, b = matrix.astype(np.float64), right.astype(np.float64)
    norm = float(np.abs(A).sum(axis=1).max())
    inverse = _proved_inverse(A, norm)
    if inverse is None:
        return None
    # No residual may exceed `ceiling`, so no digit exceeds 2^bits * growth.
    ceiling = max(norm, float(np.abs(b).max()))
    growth = float(np.abs(inverse).sum(axis=1).max()) * ceiling + 1
    bits = int(np.log2(EXACT_LIMIT / 4 / (norm * growth + ceiling)))
    if bits < _FEWEST_BITS:
        return None
    # The denominator divides the determinant. A wrong estimate of that only fails the last test.
    length = max(int(np.linalg.slogdet(A)[1] / np.log(2)), 0) + 4
    digits = _digits(
        A, inverse, b, bits, (2 * length + 2 * int(growth * norm).bit_length()) // bits + 2, ceiling
    )
    if digits is None:
        return None
    values, scale = _joined(digits, bits), 1 << bits * len(digits)
    denominator, allowed = 1, scale // (4 * int(norm))
    for _ in range(_TRIES):
        products = [value * denominator for value in values]
        worst = max(products, key=lambda product: _miss(product, scale))
        if _miss(worst, scale) <= allowed:
            break
        denominator *= _denominator(worst, scale, (1 << length) // denominator)
    else:
        return None
    # With x the nearest whole numbers, Ax - denominator * b is whole and at most 1/2 in size, so
    # zero.
    if 4 * denominator * int(ceiling) > scale:
        return None
    return [(product + scale // 2) >> bits * len(digits) for product in products], denominator


def _proved_inverse(A: Array, norm: float) -> Array | None:
    """A float inverse, if rounding it to whole numbers proves that A is not singular."""
    try:
        inverse = np.linalg.inv(A)
    except np.linalg.LinAlgError:
        return None
    size = float(np.abs(inverse).sum(axis=1).max()) * norm
    if not size < 2.0**30 or not norm < 2.0**30:
        return None
    scale = 2.0 ** int(np.log2(EXACT_LIMIT / 8 / size))
    product = A @ np.rint(inverse * scale)
    return (
        inverse
        if np.abs(product - scale * np.identity(len(A))).sum(axis=1).max() < scale / 2
        else None
    )


def _digits(
    A: Array, inverse: Array, b: Array, bits: int, count: int, ceiling: float
) -> Array | None:
    """Rows of signed digits of the solution in base 2^bits, from the highest."""
    digits, residuals = np.empty((count, len(b))), np.empty((count, len(b)))
    base, residual = 2.0**bits, b
    for step in range(count):
        digits[step] = np.rint(inverse @ (residual := residual * base))
        residuals[step] = residual = residual - A @ digits[step]
    return digits.astype(np.int64) if np.abs(residuals).max() <= ceiling else None


def _joined(digits: Array, bits: int) -> list[int]:
    """Neighbouring digits are joined in pairs, again and again."""
    values = digits.astype(object)
    while len(values) > 1:
        if len(values) % 2:
            values = np.vstack([np.zeros_like(values[:1]), values])
        values, bits = (values[::2] << bits) + values[1::2], 2 * bits
    numbers: list[int] = values[0].tolist()
    return numbers


def _miss(value: int, scale: int) -> int:
    """How far value / scale is from a whole number, times the scale, which is a power of two."""
    rest = value & scale - 1
    return min(rest, scale - rest)


def _denominator(value: int, scale: int, most: int) -> int:
    """Of the last convergent of value / scale whose denominator is at most `most`."""
    previous, current, top, bottom = 0, 1, scale, value & scale - 1
    while bottom:
        quotient, rest = divmod(top, bottom)
        if (following := previous + quotient * current) > most:
            break
        previous, current, top, bottom = current, following, bottom, rest
    return current
