"""Integers of any size as a few machine words each, for the kernels' exact arithmetic."""

import numpy as np

from gamelcp.arithmetic.numbers import Array

# Two limbs, or a limb and a multiplier of this size, multiply and add up within 64 bits.
LIMB_BITS = 30
# Longer numbers than this many limbs are left to Python and FLINT, which are then as quick.
_MOST_LIMBS = 40


def limbs_of(table: Array) -> Array:
    """By limb, column and row: each entry's digits in base 2^30, highest first, with its sign.

    There are no limbs at all if the entries are too long.
    """
    sizes = np.abs(table.T)
    count = max(-(-int(sizes.max()).bit_length() // LIMB_BITS), 1)
    if count == 1:
        return np.ascontiguousarray(table.T[np.newaxis], np.int64)
    places = reversed(range(count if count <= _MOST_LIMBS else 0))
    digits = [
        (sizes >> LIMB_BITS * place) % (1 << LIMB_BITS) * np.sign(table.T) for place in places
    ]
    return np.array(digits, np.int64).reshape(-1, *sizes.shape)
