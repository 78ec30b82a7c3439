"""This module shrinks a face of a polytope for the tree search, and tests a variable on it.

The search looks for equilibria in a polytope x >= 0, Cx <= b, whose variables are the x and then
the slacks. A face is the part of it on which some variables are held at zero. A `Frame` is the
simplex tableau at one vertex of a face. Row i of a tableau says basic[i] + sum(column j *
nonbasic[j]) = column 0, where the nonbasic variables are at zero, so column 0 has the values of the
basic ones. So `cells[row]` is a value. Columns 1 to `counters[FREE]` may rise, and those after them
up to `counters[KEPT]` are slacks held at zero.

Both tasks are the simplex method in floats, with one variable as the objective. `steepest_column`
finds a column that lowers it (sign 1.0) or raises it (sign -1.0), and gives 0 if there is none.
`position` and `blocking_row`, the ratio test, give -1 if they find nothing.

If no free column lowers a variable, its row shows that its value is its least on the face. So if
that is positive, it cannot be held at zero. Likewise a variable at zero that no free column raises
is zero on the whole face. Round-off may have spoilt the row, so `proofs` checks either claim
against the original C and b.

For example, take s0 + x0 + x1 = 1 and s1 + 2 x0 + 2 x1 = 1. To hold s1 at zero, x0 rises to 1/2, so
that face is POSSIBLE. The first row is then s0 - s1/2 = 1/2. No free column lowers s0, so holding
it at zero as well is IMPOSSIBLE.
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
    # Copy the parent's counters and lists of variables, which lie just before its `scores`.
    header = polytope.header
    copy_lanes(advanced(parent.scores, -header), advanced(frame.scores, -header), header)
    row = position(frame.basic, polytope.height, variable)
    # The first pivot reads the parent's cells and writes the frame's, which saves a copy.
    # `fine` shrinks the tolerances if the tableau has extra precision.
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
        # The step is blocked at once. Make the blocking value exactly zero, and change basis.
        clear(frame, leaving)
        pivot(frame.cells, frame, leaving, col, polytope.scratch)
    return UNSURE


@inlined
def _retire(polytope: Polytope, frame: Frame, variable: int, row: int) -> None:
    """Remove a variable that has reached zero. `row` is its row, or -1 if it is nonbasic."""
    if row >= 0:
        # The value is zero, so a pivot of either sign makes it nonbasic without moving the point.
        # If its row has no such entry, it is zero on the whole face already.
        col = steepest_column(frame.cells, frame, row, 1.0)
        col = col if col else steepest_column(frame.cells, frame, row, -1.0)
        if col == 0:
            retire_row(frame, row)
            return
        clear(frame, row)
        pivot(frame.cells, frame, row, col, polytope.scratch)
    col = position(frame.nonbasic, frame.counters[FREE] + 1, variable)
    # A slack's column is kept, since the proofs read their multipliers from those.
    retire_column(frame, col, variable >= polytope.width)


@kernel
def _pivot_limit(polytope: Polytope) -> int:
    """Return how many pivots to try before the answer is UNSURE, since floats can cycle."""
    # This is a rule of thumb. Giving up costs only time, as the exact search takes over.
    return 20 + 4 * (polytope.width + polytope.height)
