"""The memory of the compiled tree search: a stack of float tableaus for each polytope."""

from typing import Any, NamedTuple

import numpy as np

from gamelcp.kernels.compiler import kernel
from gamelcp.kernels.lanes import LANES, Pointer, address, advanced, as_integers

# A frame's counters: its columns 1..FREE may still rise, and FREE+1..KEPT are slacks held at
# zero, which only the proofs read.
FREE, KEPT, DEGENERATE = range(3)
_COUNTERS = 3

# The score of a free variable that is at zero; one held at zero scores 0.
AT_ZERO = 1e-3
# Keeps finite the score of a variable that nothing lowers.
LEAST_RATE = 1e-9


class Workspace(NamedTuple):
    """The arrays behind one polytope x >= 0, matrix @ x <= 1.

    Entries of `matrix` lie in [0, 2], and each column has one of at least 1, so every variable
    lies in [0, 1]. `upper` is that bound: 0.0 once the variable is held at zero. Integer
    multipliers whose sizes sum to at most `exact_weight` combine the rows without rounding.
    """

    matrix: Any
    upper: Any
    positive: Any
    frames: Any
    scratch: Any
    width: int
    height: int
    header: int
    exact_weight: float


class Polytope(NamedTuple):
    """A `Workspace` as pointers."""

    matrix: Pointer
    upper: Pointer
    positive: Pointer
    scratch: Pointer
    frames: Pointer
    frame_length: int
    header: int
    width: int
    height: int
    exact_weight: float


class Frame(NamedTuple):
    """Row i says: basic[i] + sum(column j * nonbasic[j], j >= 1) = column 0.

    Columns are contiguous and `stride` long. `scores` are by variable.
    """

    counters: Pointer
    basic: Pointer
    nonbasic: Pointer
    scores: Pointer
    cells: Pointer
    stride: int


def whole_lanes(count: int) -> int:
    return -(-count // LANES) * LANES


def frame_bytes(height: int, width: int) -> int:
    return 8 * (whole_lanes(height) * (width + 1) + 2 * (height + width + 2 * LANES))


def workspace(matrix: Any, exact_weight: float, levels: int) -> Workspace:
    """Room for `levels` frames, the first holding the basis x = 0."""
    height, width = matrix.shape
    size, stride = height + width, whole_lanes(height)
    header = whole_lanes((_COUNTERS + size + 2) // 2)
    length = header + whole_lanes(size) + stride * (width + 1)
    memory = np.empty(levels * length + LANES)
    aligned = -memory.ctypes.data // 8 % LANES
    frames = memory[aligned : aligned + levels * length].reshape(levels, length)
    frames[0] = 0
    frames[0, header : header + size] = AT_ZERO
    frames[0, header + width : header + size] += 1 / (matrix.sum(axis=1) + LEAST_RATE)
    labels = [width, width, 0, *range(width, size), -1, *range(width)]
    frames[0].view(np.int32)[: len(labels)] = labels
    cells = frames[0, length - stride * (width + 1) :].reshape(width + 1, stride)
    cells[0], cells[1:, :height] = 1, matrix.T
    padded = np.zeros((height, whole_lanes(width)))
    padded[:, :width] = matrix
    upper, positive = np.ones(size + LANES), np.zeros(size, np.int8)
    scratch = np.zeros(3 * whole_lanes(size) + 2 * LANES)
    return Workspace(padded, upper, positive, frames, scratch, width, height, header, exact_weight)


@kernel
def padded(count: int) -> int:
    return (count + LANES - 1) & -LANES


@kernel
def polytope_of(space: Workspace) -> Polytope:
    return Polytope(
        address(space.matrix),
        address(space.upper),
        address(space.positive),
        address(space.scratch),
        address(space.frames),
        space.frames.shape[1],
        space.header,
        space.width,
        space.height,
        space.exact_weight,
    )


@kernel
def frame_at(polytope: Polytope, level: int) -> Frame:
    start = advanced(polytope.frames, level * polytope.frame_length)
    counters = as_integers(start)
    basic = advanced(counters, _COUNTERS)
    nonbasic = advanced(basic, polytope.height)
    scores = advanced(start, polytope.header)
    cells = advanced(scores, padded(polytope.width + polytope.height))
    return Frame(counters, basic, nonbasic, scores, cells, padded(polytope.height))
