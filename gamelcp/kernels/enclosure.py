"""This kernel proves in floats that an equilibrium has given supports, and bounds its error.

S. M. Rump, "Verification methods: rigorous results using floating-point arithmetic", Acta Numerica
19, 2010.

Let a player use k strategies, and the opponent k replies. The player's mix x must sum to 1 and make
those replies tie. That is a system Mx = (1, 0, ..., 0). The first row of M is all ones, and each
other is a reply's payoffs less the first reply's, scaled so that no entry exceeds 2.

Take any matrix R with |I - RM| <= 1/2, in the maximum norm. Then M is not singular. The error e of
any guess at x equals R times its residual, plus (I - RM) e, which is at most half of e in size. So
|e| <= 2 |R| |residual|. Here R is the inverse in floats, and the guess is its first column.

If every share exceeds that bound, and every other reply trails by more than the bound can explain,
then the exact solution is a mix to which just those k replies are best. If that holds for each
player, the mixes are an equilibrium. A tie always leaves a sign in doubt, and then nothing is
proved.

For example, the replies [[2, 0], [0, 1]] give M = [[1, 1], [-1, 1/2]], and the mix (1/3, 2/3). Its
bound is about 1e-14, which both shares far exceed.

A matrix is stored by rows, each padded to a multiple of four floats, its `stride`. `address` gives
a pointer to an array, and `advanced(p, n)` is to a pointer what p[n:] is to an array.
"""

import math
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF, SAFETY, UNDERFLOW
from gamelcp.kernels.compiler import entry_point_for, inlined, kernel
from gamelcp.kernels.frames import padded
from gamelcp.kernels.lanes import LANES, Pointer, address, advanced
from gamelcp.kernels.pivoting import add_multiple


class System(NamedTuple):
    """This holds M, which has the order `size`, with room for its inverse and for a copy of it."""

    matrix: Pointer
    inverse: Pointer
    spare: Pointer
    size: int
    stride: int


def memory_for(size: int) -> Array:
    """Allocate the memory for supports of this size."""
    return np.zeros(3 * size * (size + LANES))


@entry_point_for("table, float64, float64, int64[::1], int64[::1], float64[::1], float64[::1]")
def enclose(
    payoffs: Array,
    largest: float,
    rounding: float,
    tied: Array,
    support: Array,
    memory: Array,
    mix: Array,
) -> tuple[float, float]:
    """Fill in the shares of the mix on `support` to which just the `tied` rows are best replies.

    Return a bound on each share's error, which is infinite if that could not be proved, and what
    those rows earn. No payoff exceeds `largest` in size, and each is within `rounding` of the exact
    one. That is at least two round-offs of `largest`. The two lists are increasing, and as long as
    each other.
    """
    size = support.shape[0]
    stride, floats = padded(size), address(memory)
    system = System(
        floats, advanced(floats, size * stride), advanced(floats, 2 * size * stride), size, stride
    )
    scale, first = 1 / (largest + UNDERFLOW), tied[0]
    for i in range(size):
        for j in range(size):
            gap = (payoffs[tied[i], support[j]] - payoffs[first, support[j]]) * scale
            system.matrix[i * stride + j] = gap if i else 1.0
    # A gap has the errors of two payoffs. Subtracting and scaling each add no more than one does.
    gap_error = 4 * rounding * scale
    _invert(system)
    error = _error_bound(system, gap_error)
    earned, total = 0.0, 0.0
    for j in range(size):
        share = mix[support[j]] = system.inverse[j * stride]
        if not share > error:
            return math.inf, 0.0
        earned, total = earned + share * payoffs[first, support[j]], total + share
    # A lead inherits the error of each share, times a gap. That is below 3, since with a
    # `gap_error` of 1 the test of the inverse could not have passed.
    lead_error = 3 * size * error + row_margin(size, gap_error, total)
    passed = 0
    for row in range(payoffs.shape[0]):
        if passed < size and row == tied[passed]:
            passed += 1
            continue
        lead = 0.0
        for j in range(size):
            gap = (payoffs[row, support[j]] - payoffs[first, support[j]]) * scale
            lead += gap * mix[support[j]]
        if not lead < -lead_error:
            return math.inf, 0.0
    return error, earned


@kernel
def row_margin(terms: int, entry_error: float, weight: float) -> float:
    """Bound the error in c.x less 0 or 1, for entries c up to 2 and an x of this total size."""
    return SAFETY * (entry_error * weight + (terms + 2) * ROUNDOFF * (2 * weight + 1))


@inlined
def _invert(system: System) -> None:
    """Work out the inverse by Gauss-Jordan elimination. A singular matrix leaves NaN in it."""
    rows, inverse, size, stride = system.spare, system.inverse, system.size, system.stride
    for cell in range(size * stride):
        rows[cell], inverse[cell] = system.matrix[cell], 0.0
    for i in range(size):
        inverse[i * stride + i] = 1.0
    for col in range(size):
        best = col
        for i in range(col, size):
            if abs(rows[i * stride + col]) > abs(rows[best * stride + col]):
                best = i
        # Exchange the row with the largest entry into place, and scale that entry to 1.
        pivot, here, there = rows[best * stride + col], col * stride, best * stride
        for j in range(size):
            rows[there + j], rows[here + j] = rows[here + j], rows[there + j] / pivot
            inverse[there + j], inverse[here + j] = inverse[here + j], inverse[there + j] / pivot
        for i in range(size):
            factor = -rows[i * stride + col]
            if i != col and factor != 0:
                add_multiple(advanced(rows, i * stride), advanced(rows, here), factor, size)
                add_multiple(advanced(inverse, i * stride), advanced(inverse, here), factor, size)


@inlined
def _error_bound(system: System, entry_error: float) -> float:
    """Bound the error in the first column of the inverse, or return infinity."""
    matrix, inverse, size, stride = system.matrix, system.inverse, system.size, system.stride
    norm, weight, product = 0.0, 0.0, system.spare
    for i in range(size):
        # Work out row i of RM - I.
        for j in range(stride):
            product[j] = -1.0 if j == i else 0.0
        row_size, contraction = 0.0, 0.0
        for j in range(size):
            add_multiple(product, advanced(matrix, j * stride), inverse[i * stride + j], size)
            row_size += abs(inverse[i * stride + j])
        for j in range(size):
            contraction += abs(product[j])
        if not SAFETY * (contraction + size * row_margin(size, entry_error, row_size)) < 0.5:
            return math.inf
        norm = row_size if row_size > norm else norm
        weight += abs(inverse[i * stride])
    residual = 0.0
    for i in range(size):
        miss = 0.0 if i else -1.0
        for j in range(size):
            miss += matrix[i * stride + j] * inverse[j * stride]
        residual = abs(miss) if abs(miss) > residual else residual
    return 2 * SAFETY * norm * (residual + row_margin(size, entry_error, weight))
