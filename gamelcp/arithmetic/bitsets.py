"""A set of small integers is held as the bits of one integer, its mask: {0, 2} is 0b101."""

from collections.abc import Iterable, Sequence

import numpy as np

# For each of the 256 bytes, this lists the positions of its set bits.
_IN_BYTE = [tuple(bit for bit in range(8) if octet >> bit & 1) for octet in range(256)]


def mask_of(positions: Iterable[int]) -> int:
    mask = 0
    for position in positions:
        mask |= 1 << position
    return mask


def nonzero_mask(values: Sequence[object]) -> int:
    """Return the mask of the positions at which the values are not zero."""
    return sum([1 << position for position, value in enumerate(values) if value])


def members(mask: int) -> list[int]:
    """Return the positions of the mask's set bits, in rising order."""
    if mask < 256:
        return list(_IN_BYTE[mask])
    # A long mask is read a byte at a time, which is quicker than testing each bit.
    octets = enumerate(mask.to_bytes((mask.bit_length() + 7) // 8, "little"))
    return [8 * index + bit for index, octet in octets if octet for bit in _IN_BYTE[octet]]


def transposed(masks: Sequence[int], width: int) -> list[int]:
    """Return, for each of `width` bit positions, the set of the masks that have that bit.

    For example, the masks [0b01, 0b11] give [0b11, 0b10]: both have bit 0, and only 0b11 has bit 1.
    """
    size = width // 8 + 1
    packed = np.frombuffer(b"".join([mask.to_bytes(size, "little") for mask in masks]), np.uint8)
    bits = np.unpackbits(packed.reshape(-1, size), axis=1, count=width, bitorder="little")
    return row_masks(bits.T)


def row_masks(flags: np.ndarray) -> list[int]:
    """Return each row of a boolean matrix as a mask."""
    packed = np.packbits(flags, axis=1, bitorder="little")
    octets, size = packed.tobytes(), packed.shape[1]
    return [
        int.from_bytes(octets[row * size : (row + 1) * size], "little")
        for row in range(len(packed))
    ]


def union(sets: Sequence[int], chosen: int) -> int:
    """Return the union of those `sets` whose positions are in the mask `chosen`."""
    result = 0
    for position in members(chosen):
        result |= sets[position]
    return result
