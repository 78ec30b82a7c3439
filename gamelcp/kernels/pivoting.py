"""This module does the steps of the simplex method on a tableau of floats, in compiled code.

A `Frame` holds the tableau, with its `cells` stored column by column. Row i of a tableau says
basic[i] + sum(column j * nonbasic[j]) = column 0, where the nonbasic variables are at zero, so
column 0 has the values of the basic ones. Columns 1 to `counters[FREE]` may rise, and any further
ones up to `counters[KEPT]` are held at zero. If `low` is not 0, each number is the sum of two
floats for extra precision, and its low part is `low` places on.

For example, take the rows s0 + x0 + x1 = 1 and s1 + 2 x0 + 2 x1 = 1. As x0 rises, s1 falls to zero
first, so `blocking_row` gives row 1. The pivot there exchanges x0 with s1, and leaves the rows s0 -
s1/2 = 1/2 and x0 + s1/2 + x1 = 1/2.

`load` and `store` move a vector of `LANES` (four) floats at once, `splat` fills one with copies of
a number, and `larger` is the entrywise maximum. Columns are padded to a multiple of four, their
`stride`. `advanced(p, n)` is to a pointer what p[n:] is to an array.

Pivots only steer a search, and what they suggest is proved elsewhere. So the tolerances here affect
the speed, but never an answer.
"""

from gamelcp.kernels.compiler import kernel
from gamelcp.kernels.double_double import multiply_add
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
    total,
)

# A value below this is treated as zero, and an entry below the next is too small to pivot on.
# Entries start near 1, and some dozens of pivots leave errors well under both.
NEAR_ZERO = 1e-10
LEAST_PIVOT = 1e-9
# The ratio test adds this to every value, so that among rows at zero the largest pivot wins.
TIE_ROOM = 1e-13
# With two floats to a number, each of these is smaller by this factor.
_PRECISE = 1e-12


@kernel
def fineness(frame: Frame) -> float:
    """Return the factor on every tolerance, which is smaller with two floats to a number."""
    return _PRECISE if frame.low else 1.0


@kernel
def copy_lanes(source: Pointer, target: Pointer, count: int) -> None:
    """Copy `count` floats, rounded up to a multiple of four."""
    for i in range(0, count, LANES):
        store(target, i, load(source, i))


@kernel
def position(values: Pointer, count: int, wanted: int) -> int:
    """Return the first place of `wanted` among `count` values, or -1."""
    for i in range(count):
        if values[i] == wanted:
            return i
    return -1


@kernel
def pivot(source: Pointer, frame: Frame, row: int, col: int, scratch: Pointer) -> None:
    """Exchange a row's variable with a column's, and write the new tableau into the frame.

    The old one is read from `source`, which is the frame's own cells or its parent's.
    """
    if frame.low:
        _pivot_precisely(source, frame, row, col, scratch)
    else:
        pivot_in_floats(source, frame, row, col, scratch)


@kernel
def pivot_in_floats(source: Pointer, frame: Frame, row: int, col: int, scratch: Pointer) -> None:
    """Pivot with one float to a number."""
    stride, cells = frame.stride, frame.cells
    inverse = 1 / source[col * stride + row]
    # `scratch` gets the pivot column over the pivot. Each column then loses its entry in the pivot
    # row times that, and at last the pivot column is rewritten for the variable that left.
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
def _pivot_precisely(source: Pointer, frame: Frame, row: int, col: int, scratch: Pointer) -> None:
    """Pivot with two floats to a number. `multiply_add` takes three such pairs, and gives c + ab.

    The variable that leaves had a unit column, with 1 in the pivot row. So the pivot column is read
    as that, by setting `kept` to 0, and then takes the same update as the others.
    """
    stride, cells, low, pivot_column = frame.stride, frame.cells, frame.low, col * frame.stride
    inverse = 1 / source[pivot_column + row]
    # With error = 1 - inverse * pivot, the low part of 1 / pivot is inverse * error.
    error, _ = multiply_add(
        1.0, 0.0, -inverse, 0.0, source[pivot_column + row], source[pivot_column + row + low]
    )
    for i in range(stride):
        scratch[i], scratch[stride + i] = source[pivot_column + i], source[pivot_column + i + low]
    for start in range(0, (frame.counters[KEPT] + 1) * stride, stride):
        kept = 0.0 if start == pivot_column else 1.0
        entry, entry_low = source[start + row] if kept else 1.0, kept * source[start + row + low]
        entry, entry_low = multiply_add(0.0, 0.0, entry, entry_low, inverse, inverse * error)
        for i in range(stride):
            old, old_low = kept * source[start + i], kept * source[start + i + low]
            new = multiply_add(old, old_low, -entry, -entry_low, scratch[i], scratch[stride + i])
            cells[start + i], cells[start + i + low] = new
        cells[start + row], cells[start + row + low] = entry, entry_low
    frame.basic[row], frame.nonbasic[col] = frame.nonbasic[col], frame.basic[row]


@kernel
def steepest_column(cells: Pointer, frame: Frame, row: int, sign: float) -> int:
    """Return the free column that lowers the row fastest (raises it, if `sign` is -1), or 0."""
    best, best_entry = 0, LEAST_PIVOT * fineness(frame)
    for col in range(1, frame.counters[FREE] + 1):
        entry = sign * cells[col * frame.stride + row]
        best = col if entry > best_entry else best
        best_entry = entry if entry > best_entry else best_entry
    return best


@kernel
def blocking_row(cells: Pointer, frame: Frame, col: int, rates: Pointer) -> int:
    """Return the row that first falls to zero as this column rises, or -1 if none does.

    This is the ratio test, upside down: it takes the greatest entry per unit of value. Among rows
    at zero, that is the largest pivot.
    """
    stride, fine = frame.stride, fineness(frame)
    column = advanced(cells, col * stride)
    fastest = splat(0.0)
    for i in range(0, stride, LANES):
        room = add(larger(load(cells, i), splat(0.0)), splat(TIE_ROOM * fine))
        rate = divide(subtract(load(column, i), splat(LEAST_PIVOT * fine)), room)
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
    # Swap the column to the end of the free ones, and count one fewer of those. Unless it is to be
    # kept, do the same again among the kept ones, whose counter comes next.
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
        clear(frame, col * frame.stride + row)


@kernel
def clear(frame: Frame, cell: int) -> None:
    """Set a cell to zero, along with its low part if it has one."""
    frame.cells[cell] = frame.cells[cell + frame.low] = 0.0


@kernel
def _swap_columns(frame: Frame, first: int, second: int) -> None:
    for part in range(2 if frame.low else 1):
        left = advanced(frame.cells, part * frame.low + first * frame.stride)
        right = advanced(frame.cells, part * frame.low + second * frame.stride)
        for i in range(0, frame.stride, LANES):
            held = load(left, i)
            store(left, i, load(right, i))
            store(right, i, held)
    frame.nonbasic[first], frame.nonbasic[second] = frame.nonbasic[second], frame.nonbasic[first]


@kernel
def dot_lanes(left: Pointer, right: Pointer, count: int) -> float:
    """Return the dot product of `count` floats, rounded up to a multiple of four."""
    sums = splat(0.0)
    for i in range(0, count, LANES):
        sums = add(sums, multiply(load(left, i), load(right, i)))
    value: float = total(sums)
    return value


@kernel
def add_multiple(target: Pointer, source: Pointer, factor: float, count: int) -> None:
    """Add `factor` times the source to the target, for `count` floats rounded up to four."""
    for i in range(0, count, LANES):
        store(target, i, add(load(target, i), multiply(splat(factor), load(source, i))))
