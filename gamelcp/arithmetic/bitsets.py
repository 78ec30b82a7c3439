"""Sets of small integers, held as the bits of one Python integer."""

from collections.abc import Iterable, Sequence

import numpy as np

_IN_BYTE = [tuple(bit for bit in range(8) if octet >> bit & 1) for octet in range(256)]


def mask_of(positions: Iterable[int]) -> int:
    mask = 0
    for position in positions:
        mask |= 1 << position
    return mask


def nonzero_mask(values: Sequence[object]) -> int:
    return sum([1 << position for position, value in enumerate(values) if value])


def members(mask: int) -> list[int]:
    if mask < 256:
        return list(_IN_BYTE[mask])
    octets = enumerate(mask.to_bytes((mask.bit_length() + 7) // 8, "little"))
    return [8 * at + bit for at, octet in octets if octet for bit in _IN_BYTE[octet]]


def transposed(masks: Sequence[int], width: int) -> list[int]:
    """For each bit position, the set of the masks that have it."""
    size = width // 8 + 1
    packed = np.frombuffer(b"".join([m.to_bytes(size, "little") for m in masks]), np.uint8)
    bits = np.unpackbits(packed.reshape(-1, size), axis=1, count=width, bitorder="little")
    return row_masks(bits.T)


def row_masks(flags: np.ndarray) -> list[int]:
    """Each row of a boolean matrix as a mask."""
    packed = np.packbits(flags, axis=1, bitorder="little")
    return [int.from_bytes(row.tobytes(), "little") for row in packed]


def union(sets: Sequence[int], chosen: int) -> int:
    """The union of those `sets` whose positions are in `chosen`."""
    result = 0
    for position in members(chosen):
        result |= sets[position]
    return result
