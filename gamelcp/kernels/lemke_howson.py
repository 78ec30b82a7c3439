"""This kernel follows Lemke-Howson paths in floats, for large games.

`bimatrix.lemke_howson` explains the path. Here it only suggests supports, which the caller then
checks exactly, so round-off can cost time but cannot give a wrong answer.

A tableau keeps just the columns of its k nonbasic slacks, which form the basis inverse, and
builds a strategy's column when that enters. So a pivot costs O(nk), not O(n^2).
"""

from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.kernels.compiler import entry_point, inlined, kernel
from gamelcp.kernels.frames import KEPT, Frame, padded, whole_lanes
from gamelcp.kernels.lanes import (
    LANES,
    Buffer,
    Pointer,
    add,
    address,
    advanced,
    load,
    multiply,
    splat,
    store,
)
from gamelcp.kernels.pivoting import blocking_row, copy_lanes, pivot_in_floats, position

RUNNING, ENDED, FAILED = range(3)

# These are the slots of the state: the missing label, the pivots made on its path, and the side and
# variable that enter next. CAP is the current term of Luby's sequence, and TRIES numbers its runs.
LABEL, PIVOTS, SIDE, ENTERING, TRIES, CAP = range(6)
STATE_SIZE = 6


class Side(NamedTuple):
    """A side is one player's polytope x >= 0, Cx <= bounds, with its tableau in `cells`.

    C[i, j] is 1 + (payoffs[i * row_step + j * col_step] - lowest[j]) * scales[j]. `labels` holds a
    frame's counters, then its basic and its nonbasic variables.
    """

    payoffs: Buffer
    bounds: Buffer
    cells: Buffer
    labels: Buffer
    scratch: Buffer
    row_step: int
    col_step: int
    width: int
    height: int
    scales: Buffer
    lowest: Buffer


def side_of(payoffs: Array, scales: Array, lowest: Array, bounds: Array) -> Side:
    """Allocate the memory for one polytope. A transposed matrix is not copied."""
    height, width = payoffs.shape
    by_column = payoffs.flags.f_contiguous
    flat = payoffs.ravel("F" if by_column else "C").view()
    flat.flags.writeable = False  # Numba would compile once for each value of this flag.
    stride, most = whole_lanes(height), min(height, width) + 2
    labels = np.full(KEPT + 1 + height + most, -1, np.int32)
    steps = (1, height) if by_column else (width, 1)
    bounds = np.concatenate([bounds, np.ones(stride - height)])
    return Side(
        flat,
        bounds,
        np.empty(stride * most),
        labels,
        np.empty(stride),
        steps[0],
        steps[1],
        width,
        height,
        scales,
        lowest,
    )


def support(side: Side) -> list[int]:
    """Return the strategies that are in the basis."""
    basic = side.labels[KEPT + 1 : KEPT + 1 + side.height]
    return sorted(basic[basic < side.width].tolist())


@entry_point
def follow(first: Side, second: Side, last: int, state: Array, unit: int, steps: int) -> int:
    """Take up to `steps` pivots, and return RUNNING, ENDED or FAILED.

    `last` is 1, or 0 for a symmetric game, whose one side is passed twice. With a nonzero `unit`, a
    path that reaches its cap is dropped for the next label. Caps are `unit` times Luby's sequence
    1, 1, 2, 1, 1, 2, 4, ..., which suits lengths with heavy tails.
    """
    sides = (_as_pointers(first), _as_pointers(second))
    for _ in range(steps):
        if state[PIVOTS] == 0:
            state[SIDE] = state[LABEL] >= first.width
            state[ENTERING] = state[LABEL] - first.width * state[SIDE]
            for index in range(last + 1):
                _reset(sides[index])
        side = sides[state[SIDE]]
        leaving = _enter(side, state[ENTERING])
        state[PIVOTS] += 1
        is_strategy = leaving < side.width
        owner = state[SIDE] if is_strategy else last - state[SIDE]
        strategy = leaving if is_strategy else leaving - side.width
        if leaving < 0 or strategy + owner * first.width == state[LABEL]:
            return ENDED if leaving >= 0 else FAILED
        # The complement enters on the other side: a slack for a strategy, and the reverse.
        state[ENTERING] = strategy + side.height * is_strategy
        state[SIDE] = last - state[SIDE]
        if state[PIVOTS] == unit * state[CAP]:
            # The cap doubles until it is the lowest set bit of TRIES, and then starts again at 1.
            exhausted = state[TRIES] & -state[TRIES] == state[CAP]
            state[TRIES] += exhausted
            state[CAP] = 1 if exhausted else 2 * state[CAP]
            state[LABEL] = (state[LABEL] + 1) % (first.width + last * first.height)
            state[PIVOTS] = 0
    return RUNNING


@kernel
def _as_pointers(side: Side) -> Side:
    return Side(
        address(side.payoffs),
        address(side.bounds),
        address(side.cells),
        address(side.labels),
        address(side.scratch),
        side.row_step,
        side.col_step,
        side.width,
        side.height,
        address(side.scales),
        address(side.lowest),
    )


@inlined
def _reset(side: Side) -> None:
    """Go back to x = 0, where every slack is basic."""
    side.labels[KEPT] = 0
    copy_lanes(side.bounds, side.cells, side.height)
    for i in range(side.height):
        side.labels[KEPT + 1 + i] = side.width + i


@inlined
def _enter(side: Side, variable: int) -> int:
    """Bring a variable in. Return the one that leaves, or -1 if round-off leaves none."""
    basic, stride = advanced(side.labels, KEPT + 1), padded(side.height)
    frame = Frame(
        side.labels,
        basic,
        advanced(basic, side.height),
        side.scratch,
        side.scratch,
        side.cells,
        stride,
        0,
    )
    if variable < side.width:
        _append_column(side, frame, variable)
    kept = frame.counters[KEPT]
    col = position(frame.nonbasic, kept + 1, variable)
    row = blocking_row(frame.cells, frame, col, side.scratch) if col > 0 else -1
    leaving: int = frame.basic[row] if row >= 0 else -1
    if row >= 0:
        pivot_in_floats(frame.cells, frame, row, col, side.scratch)
    if 0 <= leaving < side.width:
        # A nonbasic strategy's column is not kept, so the last column takes its place.
        copy_lanes(
            advanced(frame.cells, kept * stride), advanced(frame.cells, col * stride), stride
        )
        frame.nonbasic[col] = frame.nonbasic[kept]
        frame.counters[KEPT] -= 1
    return leaving


@inlined
def _append_column(side: Side, frame: Frame, strategy: int) -> None:
    """Add the strategy's column to the tableau, as the basis inverse times its column of C."""
    payoffs = advanced(side.payoffs, strategy * side.col_step)
    scale, lowest = side.scales[strategy], side.lowest[strategy]
    frame.counters[KEPT] += 1
    new = frame.counters[KEPT]
    frame.nonbasic[new] = strategy
    column = advanced(frame.cells, new * frame.stride)
    store(column, frame.stride - LANES, splat(0.0))
    for i in range(side.height):
        slack = frame.basic[i] - side.width
        column[i] = 1 + (payoffs[slack * side.row_step] - lowest) * scale if slack >= 0 else 0.0
    for col in range(1, new):
        entry = 1 + (payoffs[(frame.nonbasic[col] - side.width) * side.row_step] - lowest) * scale
        _add_multiple(column, advanced(frame.cells, col * frame.stride), entry, frame.stride)


@inlined
def _add_multiple(target: Pointer, source: Pointer, factor: float, count: int) -> None:
    for i in range(0, count, LANES):
        store(target, i, add(load(target, i), multiply(splat(factor), load(source, i))))
