"""Pivots on a float frame. They only steer, so their tolerances decide nothing."""

from gamelcp.kernels.compiler import kernel
from gamelcp.kernels.frames import FREE, KEPT, Frame
from gamelcp.kernels.lanes import (
    LANES,
    Pointer,
    add,
    advanced,
    divide,
    larger,
    largest,
    load,
    multiply,
    splat,
    store,
    subtract,
)

# A value below this is treated as zero, and an entry below the next is too small to pivot on.
# Entries start near 1, and some dozens of pivots leave errors well under both.
NEAR_ZERO = 1e-10
LEAST_PIVOT = 1e-9
# Added to every value in the ratio test, so that among rows at zero the largest pivot wins.
TIE_ROOM = 1e-13


@kernel
def copy_lanes(source: Pointer, target: Pointer, count: int) -> None:
    for i in range(0, count, LANES):
        store(target, i, load(source, i))


@kernel
def position(values: Pointer, count: int, wanted: int) -> int:
    for i in range(count):
        if values[i] == wanted:
            return i
    return -1


@kernel
def pivot(source: Pointer, frame: Frame, row: int, col: int, scratch: Pointer) -> None:
    """Pivot the cells `source` into the frame. They are its own or its parent's."""
    stride, cells = frame.stride, frame.cells
    inverse = 1 / source[col * stride + row]
    for i in range(0, stride, LANES):
        store(scratch, i, multiply(load(source, col * stride + i), splat(inverse)))
    for start in range(0, (frame.counters[KEPT] + 1) * stride, stride):
        entry = source[start + row]
        for i in range(0, stride, LANES):
            change = multiply(splat(entry), load(scratch, i))
            store(cells, start + i, subtract(load(source, start + i), change))
        cells[start + row] = entry * inverse
    for i in range(0, stride, LANES):
        store(cells, col * stride + i, subtract(splat(0.0), load(scratch, i)))
    cells[col * stride + row] = inverse
    frame.basic[row], frame.nonbasic[col] = frame.nonbasic[col], frame.basic[row]


@kernel
def steepest_column(cells: Pointer, frame: Frame, row: int, sign: float) -> int:
    """The free column that lowers the row fastest (raises it, if sign is -1), or 0."""
    best, best_entry = 0, LEAST_PIVOT
    for col in range(1, frame.counters[FREE] + 1):
        entry = sign * cells[col * frame.stride + row]
        best = col if entry > best_entry else best
        best_entry = entry if entry > best_entry else best_entry
    return best


@kernel
def blocking_row(cells: Pointer, stride: int, col: int, rates: Pointer) -> int:
    """The ratio test, or -1. Among rows at zero it takes the largest pivot."""
    column = advanced(cells, col * stride)
    fastest = splat(0.0)
    for i in range(0, stride, LANES):
        room = add(larger(load(cells, i), splat(0.0)), splat(TIE_ROOM))
        rate = divide(subtract(load(column, i), splat(LEAST_PIVOT)), room)
        store(rates, i, rate)
        fastest = larger(rate, fastest)
    limit = largest(fastest)
    if limit > 0:
        for i in range(stride):
            if rates[i] == limit:
                return i
    return -1


@kernel
def retire_column(frame: Frame, col: int, keep: bool) -> None:
    """Take a column out of the free ones, keeping it for the proofs if asked."""
    for counter in range(FREE, FREE + 1 if keep else KEPT + 1):
        last = frame.counters[counter]
        _swap_columns(frame, col, last)
        frame.counters[counter] -= 1
        col = last


@kernel
def retire_row(frame: Frame, row: int) -> None:
    """Make a row that nothing moves look like padding, so that it never blocks."""
    frame.cells[row] = 1.0
    for col in range(1, frame.counters[KEPT] + 1):
        frame.cells[col * frame.stride + row] = 0.0


@kernel
def _swap_columns(frame: Frame, first: int, second: int) -> None:
    left = advanced(frame.cells, first * frame.stride)
    right = advanced(frame.cells, second * frame.stride)
    for i in range(0, frame.stride, LANES):
        held = load(left, i)
        store(left, i, load(right, i))
        store(right, i, held)
    frame.nonbasic[first], frame.nonbasic[second] = frame.nonbasic[second], frame.nonbasic[first]
