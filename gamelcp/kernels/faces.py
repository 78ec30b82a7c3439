"""This module shrinks a face of a polytope for the tree search, and tests a variable on it.

A face is the part of the polytope on which some variables are zero. A `Frame` holds one of its
vertices. Both tasks are the simplex method in floats, with one variable as the objective. When that
can go no further, its row of the tableau is handed to `proofs`.
"""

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

# IMPOSSIBLE is always proved. POSSIBLE is a guess that at worst costs time. UNSURE means that the
# floats gave neither a point nor a proof.
POSSIBLE, IMPOSSIBLE, UNSURE = range(3)


@inlined
def fix_at_zero(polytope: Polytope, parent: Frame, frame: Frame, variable: int) -> int:
    """Write into `frame` the parent's face with one more variable at zero, by pivoting it down.

    Return IMPOSSIBLE if that face is proved empty.
    """
    header = polytope.header
    copy_lanes(advanced(parent.scores, -header), advanced(frame.scores, -header), header)
    row = position(frame.basic, polytope.height, variable)
    # The first pivot reads the parent's cells and writes the frame's, which saves a copy.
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
        # If the variable reaches zero no later than the blocking row does, it leaves instead.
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
    """Try to raise a variable from zero, by pivots that stay at the same point.

    Return IMPOSSIBLE if it is proved to be zero on the whole face.
    """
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
    """Return how many pivots to try before the answer is UNSURE, since floats can cycle."""
    return 20 + 4 * (polytope.width + polytope.height)
