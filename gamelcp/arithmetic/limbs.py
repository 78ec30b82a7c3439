"""This splits long integers into limbs, so that the compiled kernels can use them exactly.

A limb is one digit in base 2^30, with the sign of the whole number. So -(2^30 + 5) is (-1, -5).

The kernels are loops compiled by Numba, whose integers have only 64 bits. They work on one limb of
every entry at a time. For example, the one-row table [[-(2^30 + 5), 7]] has the high limbs -1 and
0, and the low limbs -5 and 7. It is returned as [[[-1], [0]], [[-5], [7]]].
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array

# Two limbs, or a limb and a multiplier of this size, multiply and add up within 64 bits.
LIMB_BITS = 30
# Numbers with more limbs than this are left to Python and the C library FLINT, which are then as
# quick. The empty result tells the caller so.
_MOST_LIMBS = 40


def limbs_of(table: Array) -> Array:
    """Return the entries' limbs, indexed by limb (highest first), then column, then row.

    There are no limbs at all if the entries are too long.
    """
    sizes = np.abs(table.T)
    longest = int(sizes.max()).bit_length()
    if longest <= LIMB_BITS:
        return np.ascontiguousarray(table.T[np.newaxis], np.int64)
    count = (longest + LIMB_BITS - 1) // LIMB_BITS
    if count > _MOST_LIMBS:
        return np.empty((0, *sizes.shape), np.int64)
    limbs = [
        (sizes >> (LIMB_BITS * place)) % (1 << LIMB_BITS) * np.sign(table.T)
        for place in reversed(range(count))
    ]
    return np.array(limbs, np.int64)
