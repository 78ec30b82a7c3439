"""What the compiled tree asks of a face: shrink it, and test a variable on it."""

from gamelcp.kernels.compiler import inlined, kernel
from gamelcp.kernels.frames import FREE, KEPT, Frame, Polytope
from gamelcp.kernels.lanes import advanced
from gamelcp.kernels.pivoting import (
    NEAR_ZERO,
    TIE_ROOM,
    blocking_row,
    clear,
    copy_lanes,
    fineness,
    pivot,
    position,
    retire_column,
    retire_row,
    steepest_column,
)
from gamelcp.kernels.proofs import proves_empty, proves_stuck

# IMPOSSIBLE is always proved. POSSIBLE is a guess that at worst costs time.
POSSIBLE, IMPOSSIBLE, UNSURE = range(3)


@inlined
def fix_at_zero(polytope: Polytope, parent: Frame, frame: Frame, variable: int) -> int:
    """Write into `frame` the parent's face with one more variable at zero."""
    header = polytope.header
    copy_lanes(advanced(parent.scores, -header), advanced(frame.scores, -header), header)
    row = position(frame.basic, polytope.height, variable)
    cells, pivots, fine = parent.cells, 0, fineness(frame)
    while row >= 0 and cells[row] > NEAR_ZERO * fine:
        col = steepest_column(cells, frame, row, 1.0)
        if col == 0:
            return (
                IMPOSSIBLE if proves_empty(polytope, frame if pivots else parent, row) else UNSURE
            )
        leaving = blocking_row(cells, frame, col, polytope.scratch)
        if leaving < 0 or pivots > _pivot_limit(polytope):
            return UNSURE
        column = advanced(cells, col * frame.stride)
        if cells[row] * column[leaving] <= (cells[leaving] + TIE_ROOM * fine) * column[row]:
            leaving = row
        pivot(cells, frame, leaving, col, polytope.scratch)
        cells, pivots = frame.cells, pivots + 1
        row = -1 if leaving == row else row
    if pivots == 0:
        copy_lanes(cells, frame.cells, frame.low + (frame.counters[KEPT] + 1) * frame.stride)
    _retire(polytope, frame, variable, row)
    return POSSIBLE


@kernel
def can_be_positive(polytope: Polytope, frame: Frame, variable: int) -> int:
    """Try to raise a variable from zero, by pivots that stay at the same point."""
    near_zero = NEAR_ZERO * fineness(frame)
    for _ in range(_pivot_limit(polytope)):
        row = position(frame.basic, polytope.height, variable)
        if row < 0:
            col = position(frame.nonbasic, frame.counters[FREE] + 1, variable)
        elif frame.cells[row] > near_zero:
            return POSSIBLE
        else:
            col = steepest_column(frame.cells, frame, row, -1.0)
        if col <= 0:
            return IMPOSSIBLE if row >= 0 and proves_stuck(polytope, frame, row) else UNSURE
        leaving = blocking_row(frame.cells, frame, col, polytope.scratch)
        if leaving < 0 or frame.cells[leaving] > near_zero:
            return POSSIBLE
        clear(frame, leaving)
        pivot(frame.cells, frame, leaving, col, polytope.scratch)
    return UNSURE


@inlined
def _retire(polytope: Polytope, frame: Frame, variable: int, row: int) -> None:
    """Remove a variable that has reached zero. `row` is its row, or -1 if it is nonbasic."""
    if row >= 0:
        col = steepest_column(frame.cells, frame, row, 1.0)
        col = col if col else steepest_column(frame.cells, frame, row, -1.0)
        if col == 0:
            retire_row(frame, row)
            return
        clear(frame, row)
        pivot(frame.cells, frame, row, col, polytope.scratch)
    col = position(frame.nonbasic, frame.counters[FREE] + 1, variable)
    retire_column(frame, col, variable >= polytope.width)


@kernel
def _pivot_limit(polytope: Polytope) -> int:
    """Floats can cycle. Past this many pivots the node goes to the exact search."""
    return 20 + 4 * (polytope.width + polytope.height)
