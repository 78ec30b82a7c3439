"""This kernel, a loop that Numba compiles, follows one Lemke-Howson path in floats.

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

A path may instead start from a prior: an imaginary strategy of the first player's, against which
the replies earn scattered amounts. Its weight is Lemke's artificial variable. It has no slack, so
the path ends when that weight is zero again.

The path only suggests supports, which the caller then proves. So round-off can cost time, but
cannot give a wrong answer.

    what is numbered            how
    a side's variables          the weights from 0, the slacks from `width`, and last the prior
    the labels                  the first player's strategies from 0, and then the second's
    the starts                  each label by its own number, and the priors by -1, -2 and so on

For example, take A = [[2, 0], [0, 1]] and B = [[0, 1], [3, 0]], with the missing label 0 (row 0).
Each side has the weights 0 and 1, and the slacks 2 and 3. Both end with the support [0, 1].

    side    enters    leaves    so that
    0       0         3         column 1 is a best reply
    1       1         3         row 1 is a best reply
    0       1         2         column 0 is a best reply
    1       0         2         row 0 is a best reply, which ends the path

A side's tableau is a `Frame`. Its row i says basic[i] + sum(column j * nonbasic[j]) = column 0. To
save time, it keeps only the columns of nonbasic slacks, and works out a strategy's column when that
enters. `counters[KEPT]` is the number of columns after column 0. Each is padded to a multiple of
four floats, its `stride`, since the kernels work on four at once. `address` gives a pointer to an
array, and `advanced(p, n)` is to a pointer what p[n:] is to an array.
"""

import math
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF, UNDERFLOW
from gamelcp.kernels.compiler import entry_point_for, inlined, kernel
from gamelcp.kernels.frames import KEPT, Frame, padded
from gamelcp.kernels.lanes import LANES, Pointer, address, advanced
from gamelcp.kernels.pivoting import (
    LEAST_PIVOT,
    add_multiple,
    blocking_row,
    copy_lanes,
    pivot_in_floats,
    position,
)

# A path is unfinished, has reached an equilibrium, or has been derailed by round-off.
RUNNING, ENDED, FAILED = range(3)

# A path's integers begin with these slots: the pivots made, the side and the variable that enter
# next, the ties that were met, and the columns that the last call updated.
PIVOTS, SIDE, ENTERING, TIES, COLUMNS = range(5)
# From here they have a flag for each label. At the end, it says whether that weight is basic.
FLAGS = 5

# Numbers this close are taken to be equal. The tableau's entries start near 1.
_TIED = 1e-9
# A nudge to the bounds breaks ties by more than round-off, and by less than payoffs usually differ.
_NUDGE = 1e-8


class Side(NamedTuple):
    """A side is one player's polytope x >= 0, Cx <= 1, with its tableau.

    C has `height` rows and `width` columns. It is the opponent's payoffs, which are at
    payoffs[i * row_step + j * col_step], with each column shifted and scaled into [1, 2]. That
    makes the polytope bounded, and lets one set of tolerances serve all games. It changes no
    support: a shift adds the same to every reply, and a scale only changes the unit of a weight.

    The frame's `scores` and `centre` serve here as two spare columns.
    """

    payoffs: Pointer
    row_step: int
    col_step: int
    width: int
    height: int
    frame: Frame


def memory_for(rows: int, cols: int) -> tuple[Array, Array]:
    """Allocate the floats and the integers of one path, for a game of this shape."""
    # This leaves room for what `_side` lays out, on both sides.
    columns, strategies = min(rows, cols) + 5, rows + cols
    floats = np.empty((strategies + 2 * LANES) * columns)
    return floats, np.zeros(FLAGS + 2 * (strategies + KEPT + 1 + columns), np.int32)


@entry_point_for("table, table, int64, float64[::1], int32[::1], int64, boolean, int64")
def follow(
    first: Array,
    second: Array,
    last_side: int,
    floats: Array,
    integers: Array,
    start: int,
    is_nudged: bool,
    steps: int,
) -> int:
    """Take up to `steps` more pivots on the path from `start`. Return RUNNING, ENDED or FAILED.

    `first` and `second` are the payoffs against each player's strategies. The sides are numbered
    from 0 to `last_side`, so the one opposite s is `last_side` - s. A symmetric game has only side
    0, which faces itself, and its table is passed twice.

    The path begins again if `integers[PIVOTS]` is 0. Ties are broken by tiny unequal changes to the
    bounds if `is_nudged`, and otherwise by the lexicographic rule, as in exact arithmetic.
    """
    state, rows, cols = address(integers), first.shape[1], first.shape[0]
    columns = (rows if rows < cols else cols) + 5
    variables = advanced(state, FLAGS + rows + cols)
    near = _side(first, address(floats), variables)
    far_floats = advanced(address(floats), padded(cols) * columns)
    sides = (near, _side(second, far_floats, advanced(variables, KEPT + 1 + cols + columns)))
    # The variables of a missing label end the path. A prior's weight follows the first side's own.
    owner = 1 if start >= rows else 0
    weight = start - owner * rows if start >= 0 else rows + cols
    slack = sides[last_side - owner].width + weight if start >= 0 else -1
    if state[PIVOTS] == 0:
        state[SIDE], state[ENTERING], state[TIES] = owner, weight, 0
        for index in range(last_side + 1):
            _reset(sides[index], _NUDGE if is_nudged else 0.0)
    state[COLUMNS] = 0
    for _ in range(steps):
        side = sides[state[SIDE]]
        ends = (
            weight if state[SIDE] == owner else -1,
            slack if state[SIDE] == last_side - owner else -1,
        )
        leaving = _enter(side, state, start, is_nudged, ends)
        state[PIVOTS] += 1
        state[COLUMNS] += side.frame.counters[KEPT] + 1
        if leaving < 0:
            return FAILED
        if leaving == ends[0] or leaving == ends[1]:
            for index in range(last_side + 1):
                _flag_weights(sides[index], advanced(state, FLAGS + index * rows))
            return ENDED
        # The partner enters on the other side, whose slacks follow its `side.height` weights.
        state[ENTERING] = leaving + side.height if leaving < side.width else leaving - side.width
        state[SIDE] = last_side - state[SIDE]
    return RUNNING


@kernel
def _side(payoffs: Array, floats: Pointer, integers: Pointer) -> Side:
    """Lay out a side in this memory.

    The floats are two spare columns, and then the tableau. That has the values, the entering
    column, and a nonbasic slack for each basic weight, a prior's included. The integers are the
    counters, then each row's basic variable, and then each column's nonbasic one.
    """
    height, width = payoffs.shape
    stride, basic = padded(height), advanced(integers, KEPT + 1)
    spare, cells = advanced(floats, stride), advanced(floats, 2 * stride)
    frame = Frame(integers, basic, advanced(basic, height), floats, spare, cells, stride, 0)
    # NumPy measures its strides in bytes, of which a float has eight.
    row_step, col_step = payoffs.strides[0] >> 3, payoffs.strides[1] >> 3
    return Side(address(payoffs), row_step, col_step, width, height, frame)


@kernel
def _scattered(index: int) -> float:
    """Return a number in [0, 1), by the formula of `tie_breakers`."""
    large = 1e4 * math.sqrt(index + math.pi)
    return large - int(large)


@inlined
def _reset(side: Side, nudge: float) -> None:
    """Go back to x = 0, where every slack is basic."""
    frame = side.frame
    frame.counters[KEPT], frame.nonbasic[0] = 0, -1
    # A padding row has a positive value and no other entry, so it never falls to zero.
    for i in range(frame.stride):
        frame.cells[i] = 1 + nudge * _scattered(i)
    for i in range(side.height):
        frame.basic[i] = side.width + i


@inlined
def _flag_weights(side: Side, flags: Pointer) -> None:
    for strategy in range(side.width):
        flags[strategy] = 0
    for i in range(side.height):
        if side.frame.basic[i] < side.width:
            flags[side.frame.basic[i]] = 1


@inlined
def _enter(side: Side, state: Pointer, start: int, is_nudged: bool, ends: tuple[int, int]) -> int:
    """Bring the next variable in. Return the one that leaves, or -1 if round-off leaves none."""
    frame, variable = side.frame, state[ENTERING]
    if not side.width <= variable < side.width + side.height:
        _write_payoffs(side, variable, start)
        _append_column(side, variable)
    last_col = frame.counters[KEPT]
    col = position(frame.nonbasic, last_col + 1, variable)
    # This is the ratio test: it finds the row that first falls to zero, or -1 if none does.
    row = blocking_row(frame.cells, frame, col, frame.scores) if col > 0 else -1
    if row < 0:
        return -1
    if not is_nudged:
        row = _lexicographic_row(side, state, col, row, ends)
    leaving: int = frame.basic[row]
    pivot_in_floats(frame.cells, frame, row, col, frame.scores)
    if leaving < side.width:
        # A nonbasic strategy's column is not kept, so the last column takes its place.
        last_column = advanced(frame.cells, last_col * frame.stride)
        copy_lanes(last_column, advanced(frame.cells, col * frame.stride), frame.stride)
        frame.nonbasic[col] = frame.nonbasic[last_col]
        frame.counters[KEPT] -= 1
    return leaving


@inlined
def _write_payoffs(side: Side, variable: int, start: int) -> None:
    """Write the column of C for a strategy, or for the prior, into the spare column `centre`."""
    entries = side.frame.centre
    if variable >= side.width:
        for i in range(side.height):
            entries[i] = 1 + _scattered(i - start * side.height)
        return
    payoffs = advanced(side.payoffs, variable * side.col_step)
    lowest = highest = payoffs[0]
    for i in range(side.height):
        entry = entries[i] = payoffs[i * side.row_step]
        lowest = entry if entry < lowest else lowest
        highest = entry if entry > highest else highest
    # The least spread keeps the scale of a constant column finite.
    spread, least_spread = highest - lowest, abs(lowest) * ROUNDOFF + UNDERFLOW
    scale = 1 / (spread if spread > least_spread else least_spread)
    for i in range(side.height):
        entries[i] = 1 + (entries[i] - lowest) * scale


@inlined
def _append_column(side: Side, variable: int) -> None:
    """Add a weight's column to the tableau, as the basis inverse times its column of C.

    The inverse has a column for each slack. A basic slack's is a unit vector, so the first loop
    copies that slack's entry of C into its row. The second adds the stored columns of the nonbasic
    slacks.
    """
    frame, entries = side.frame, side.frame.centre
    frame.counters[KEPT] += 1
    new = frame.counters[KEPT]
    frame.nonbasic[new] = variable
    column = advanced(frame.cells, new * frame.stride)
    for i in range(frame.stride):
        slack = frame.basic[i] - side.width if i < side.height else -1
        column[i] = entries[slack] if 0 <= slack < side.height else 0.0
    for col in range(1, new):
        entry = entries[frame.nonbasic[col] - side.width]
        add_multiple(column, advanced(frame.cells, col * frame.stride), entry, frame.stride)


@inlined
def _lexicographic_row(
    side: Side, state: Pointer, col: int, row: int, ends: tuple[int, int]
) -> int:
    """Choose among the rows that fall to zero together with `row`, and count the ties.

    One that ends the path is preferred. Otherwise the choice is as if each bound had been raised by
    a tiny amount, and each by far less than the one before.
    """
    frame = side.frame
    column = advanced(frame.cells, col * frame.stride)
    step, best = frame.cells[row] / column[row], row
    for i in range(side.height):
        if i != row and column[i] > LEAST_PIVOT and frame.cells[i] - step * column[i] < _TIED:
            state[TIES] += 1
            has_end = frame.basic[best] == ends[0] or frame.basic[best] == ends[1]
            is_end = frame.basic[i] == ends[0] or frame.basic[i] == ends[1]
            if not has_end and (is_end or _blocks_sooner(side, column, i, best)):
                best = i
    return best


@kernel
def _blocks_sooner(side: Side, column: Pointer, row: int, other: int) -> bool:
    """Compare two tied rows by what raising each bound in turn would add to their ratios."""
    frame = side.frame
    for slack in range(side.width, side.width + side.height):
        # A basic slack raises only its own row, which so loses the tie.
        if slack == frame.basic[row] or slack == frame.basic[other]:
            return bool(slack == frame.basic[other])
        col = position(frame.nonbasic, frame.counters[KEPT] + 1, slack)
        if col > 0:
            terms = advanced(frame.cells, col * frame.stride)
            difference = terms[row] * column[other] - terms[other] * column[row]
            if abs(difference) > _TIED * (column[row] + column[other]):
                return bool(difference < 0)
    return False
