"""This kernel, a loop that Numba compiles, follows Lemke-Howson paths in floats for large games.

Each player has a polytope x >= 0, Cx <= 1, called a side. Here x weighs the player's own
strategies, and row i of C has the payoffs of the opponent's reply i. That row's slack is zero when
i is a best reply. So each strategy has two variables: its weight on its owner's side, and its slack
on the other. If one of every such pair is zero and x is not 0, only best replies are played, so the
weights scale to an equilibrium.

The path starts at x = 0 on both sides, and raises the weight of one strategy, the missing label,
until some other variable falls to zero. That variable's partner can then rise on the other side,
and so on. The path ends when either variable of the missing label falls to zero. Without ties each
step can be retraced in just one way, and the start has just one way out. So no vertex comes twice,
and the path must end, away from x = 0.

Here the path only suggests supports, which the caller then checks exactly, so round-off can cost
time but cannot give a wrong answer.

    what is numbered            how
    a side's variables          weight j is j, and the slack of row i is `width` + i
    the labels                  the first player's strategies from 0, and then the second's

For example, take A = [[2, 0], [0, 1]] and B = [[0, 1], [3, 0]], with the missing label 0 (row 0).
Each side has the weights 0 and 1, and the slacks 2 and 3. Both end with the support [0, 1].

    side    enters    leaves    so that
    0       0         3         column 1 is a best reply
    1       1         3         row 1 is a best reply
    0       1         2         column 0 is a best reply
    1       0         2         row 0 is a best reply, which ends the path

A tableau has the basic variables' values in column 0. Beyond that it keeps just the columns of its
k nonbasic slacks, which form the basis inverse, and builds a strategy's column when that enters. So
a pivot costs O(nk), not O(n^2). A `Frame` is a bundle of pointers to a tableau's parts, and its
`counters[KEPT]` is the number of columns after column 0.

`load` and `store` move a vector of `LANES` (four) floats at once, and `splat` fills one with copies
of a number. So each column is padded to a multiple of four, its `stride`. `address` gives a pointer
to an array, and `advanced(p, n)` is to a pointer what p[n:] is to an array.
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

# A path is unfinished, has reached an equilibrium, or has been derailed by round-off.
RUNNING, ENDED, FAILED = range(3)

# These are the slots of the state: the missing label, the pivots made on its path, and the side and
# variable that enter next. CAP is the current term of Luby's sequence, and TRIES numbers its runs.
LABEL, PIVOTS, SIDE, ENTERING, TRIES, CAP = range(6)
STATE_SIZE = 6


class Side(NamedTuple):
    """A side is one player's polytope x >= 0, Cx <= bounds, with its tableau in `cells`.

    C has `height` rows and `width` columns. C[i, j] is 1 + (payoff - lowest[j]) * scales[j], for
    the payoff at payoffs[i * row_step + j * col_step]. This puts every entry in [1, 2], which makes
    the polytope bounded and lets one set of tolerances serve all games. It changes no support:
    shifting a column adds the same to every reply, and scaling one only changes the unit of its
    weight. The `bounds` are 1, with tiny unequal nudges that break ties.

    The array `labels` is bookkeeping for the tableau, and has nothing to do with the missing label.
    It holds the counters up to KEPT, then each row's basic variable, then each column's nonbasic
    one.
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
    # There is a nonbasic slack for each basic weight, so at most min(height, width) of them. Two
    # more columns hold the values and the entering strategy.
    stride, columns = whole_lanes(height), min(height, width) + 2
    variables = np.full(KEPT + 1 + height + columns, -1, np.int32)
    steps = (1, height) if by_column else (width, 1)
    # A padding row has the value 1 and no other entry, so it never falls to zero.
    bounds = np.concatenate([bounds, np.ones(stride - height)])
    return Side(
        flat,
        bounds,
        np.empty(stride * columns),
        variables,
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
def follow(first: Side, second: Side, last_side: int, state: Array, unit: int, steps: int) -> int:
    """Take up to `steps` pivots, and return RUNNING, ENDED or FAILED.

    The sides are numbered from 0 to `last_side`, so the one opposite s is `last_side` - s. Two
    players have the sides 0 and 1. A symmetric game has only side 0, which is passed twice and
    faces itself.

    Paths from different labels differ hugely in length. So with a nonzero `unit`, a path that
    reaches its cap is dropped for the next label. Caps are `unit` times Luby's sequence 1, 1, 2, 1,
    1, 2, 4, ..., which tries many short paths but in time allows any length.
    """
    sides = (_as_pointers(first), _as_pointers(second))
    for _ in range(steps):
        if state[PIVOTS] == 0:
            # A new path raises the missing label's weight. Labels from `first.width` on are the
            # second player's, so the comparison gives the side, 0 or 1.
            state[SIDE] = state[LABEL] >= first.width
            state[ENTERING] = state[LABEL] - first.width * state[SIDE]
            for index in range(last_side + 1):
                _reset(sides[index])
        side = sides[state[SIDE]]
        leaving = _enter(side, state[ENTERING])
        state[PIVOTS] += 1
        # Find whose strategy the leaving variable belongs to. A weight is this side's player's, and
        # a slack is the opponent's. Its label counts on from `first.width` if the owner is 1.
        is_strategy = leaving < side.width
        owner = state[SIDE] if is_strategy else last_side - state[SIDE]
        strategy = leaving if is_strategy else leaving - side.width
        if leaving < 0 or strategy + owner * first.width == state[LABEL]:
            return ENDED if leaving >= 0 else FAILED
        # The partner enters on the other side. A slack's partner is the weight `strategy`. A
        # weight's partner is a slack, which comes after that side's `side.height` weights.
        state[ENTERING] = strategy + side.height * is_strategy
        state[SIDE] = last_side - state[SIDE]
        if state[PIVOTS] == unit * state[CAP]:
            # The cap doubles until it is the lowest set bit of TRIES, which is TRIES & -TRIES. Then
            # TRIES goes up by one, and the cap starts again at 1.
            exhausted = state[TRIES] & -state[TRIES] == state[CAP]
            state[TRIES] += exhausted
            state[CAP] = 1 if exhausted else 2 * state[CAP]
            # Two players have width + height labels, and a symmetric game has only width.
            state[LABEL] = (state[LABEL] + 1) % (first.width + last_side * first.height)
            state[PIVOTS] = 0
    return RUNNING


@kernel
def _as_pointers(side: Side) -> Side:
    """Swap each array for a pointer to its data, which is what the vector operations take."""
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
        side.labels,  # The counters are at the start of this array.
        basic,
        advanced(basic, side.height),  # The nonbasic variables follow the basic ones.
        side.scratch,  # This and the next fill two fields that only the tree search reads.
        side.scratch,
        side.cells,
        stride,
        0,  # Each number is one float, with no second part for extra precision.
    )
    if variable < side.width:
        _append_column(side, frame, variable)
    last_col = frame.counters[KEPT]
    col = position(frame.nonbasic, last_col + 1, variable)
    # This is the ratio test: it finds the row that first falls to zero, or -1 if none does.
    row = blocking_row(frame.cells, frame, col, side.scratch) if col > 0 else -1
    leaving: int = frame.basic[row] if row >= 0 else -1
    if row >= 0:
        pivot_in_floats(frame.cells, frame, row, col, side.scratch)
    if 0 <= leaving < side.width:
        # A nonbasic strategy's column is not kept, so the last column takes its place.
        copy_lanes(
            advanced(frame.cells, last_col * stride), advanced(frame.cells, col * stride), stride
        )
        frame.nonbasic[col] = frame.nonbasic[last_col]
        frame.counters[KEPT] -= 1
    return leaving


@inlined
def _append_column(side: Side, frame: Frame, strategy: int) -> None:
    """Add the strategy's column to the tableau, as the basis inverse times its column of C.

    The inverse has a column for each slack. A basic slack's is a unit vector, so the first loop
    copies that slack's entry of C into its row. The second adds the stored columns of the nonbasic
    slacks.
    """
    payoffs = advanced(side.payoffs, strategy * side.col_step)
    scale, lowest = side.scales[strategy], side.lowest[strategy]
    frame.counters[KEPT] += 1
    new = frame.counters[KEPT]
    frame.nonbasic[new] = strategy
    column = advanced(frame.cells, new * frame.stride)
    # Clear the last four rows, which include any padding. The loop below fills only real rows.
    store(column, frame.stride - LANES, splat(0.0))
    for i in range(side.height):
        # This is the slack's row of C. It is negative if the basic variable is a weight instead.
        slack = frame.basic[i] - side.width
        column[i] = 1 + (payoffs[slack * side.row_step] - lowest) * scale if slack >= 0 else 0.0
    for col in range(1, new):
        entry = 1 + (payoffs[(frame.nonbasic[col] - side.width) * side.row_step] - lowest) * scale
        _add_multiple(column, advanced(frame.cells, col * frame.stride), entry, frame.stride)


@inlined
def _add_multiple(target: Pointer, source: Pointer, factor: float, count: int) -> None:
    """Do target[:count] += factor * source[:count], four floats at a time."""
    for i in range(0, count, LANES):
        store(target, i, add(load(target, i), multiply(splat(factor), load(source, i))))
