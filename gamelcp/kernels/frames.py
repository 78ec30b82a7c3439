"""This module lays out the tree search's memory: a stack of float tableaus for each polytope.

The search looks for equilibria in each player's polytope x >= 0, Cx <= b. It holds one variable
after another at zero, and what is left of the polytope is called a face. A frame is the simplex
tableau of one face. The stack has one for each variable held at zero so far, so that the search can
back up without pivoting. Variables are numbered x first, and then the slacks b - Cx. A frame's
floats are, in order:

    a header of 32-bit integers         `counters`, `basic` and `nonbasic`
    two numbers for each variable       `scores` and `centre`, which guide the choice of branch
    the tableau, column by column       `cells`, and then their low parts if there are any

A low part is a second float that holds what rounding lost from the first, for games that need more
precision. The compiled code works on `LANES` (four) floats at once, so each part of a frame and
each column is padded to whole lanes, that is, to a multiple of four floats. A `Buffer` is an array
that the compiled code sees as a bare pointer, given by `address`. `advanced(p, n)` is to a pointer
what p[n:] is to an array.

For example, take x0 + x1 <= 1 and 2 x0 + 2 x1 <= 1, whose slacks are the variables 2 and 3. The
frame at the origin has the counters (2, 2, 0), the basic variables (2, 3) and the nonbasic ones
(-1, 0, 1), where -1 marks the column of values. With their padding, the columns are (1, 1, 1, 1),
(1, 2, 0, 0) and (1, 2, 0, 0).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.kernels.compiler import kernel
from gamelcp.kernels.lanes import LANES, Buffer, Pointer, address, advanced, as_integers

# These index a frame's counters. Its columns 1..FREE may still rise, and FREE+1..KEPT are slacks
# held at zero, which only the proofs read. DEGENERATE says that some basic variable is near zero.
FREE, KEPT, DEGENERATE = range(3)
_COUNTERS = 3


class Polytope(NamedTuple):
    """This holds the polytope x >= 0, Cx <= b, and the stack of its frames.

    Every variable lies in [0, 1], slacks included, and no entry of C or b is larger than 2.
    `matrix` and `bounds` are C and b, rounded once or else off by at most `entry_error`. `limbs`
    holds them exactly, as `limb_count` digits in base 2^30, but with each column in its own unit,
    which changes no sign. `upper` is 1.0 for each variable, or 0.0 once it is held at zero.
    `positive` marks those that must not be zero. Only the first `paired` slacks have partners, the
    variables to which they are complementary. `header` and `frame_length` are lengths in floats.

    If `low` is not 0, every number has a second float, as in `double_double`. A frame's are `low`
    places after its cells, and those of `matrix` and `bounds` follow the first ones.
    `is_centred` says to choose branches from a face's centre, not its vertex: see `scores`.
    """

    matrix: Buffer
    bounds: Buffer
    limbs: Buffer
    upper: Buffer
    positive: Buffer
    frames: Buffer
    scratch: Buffer
    width: int
    height: int
    paired: int
    limb_count: int
    header: int
    frame_length: int
    low: int
    is_centred: bool = False
    entry_error: float = 0.0


class Frame(NamedTuple):
    """A frame is a tableau, whose row i says basic[i] + sum(column j * nonbasic[j]) = column 0.

    The sum is over j >= 1. Columns are contiguous and `stride` long. `scores` and `centre` have an
    entry for each variable.
    """

    counters: Pointer
    basic: Pointer
    nonbasic: Pointer
    scores: Pointer
    centre: Pointer
    cells: Pointer
    stride: int
    low: int


def whole_lanes(count: int) -> int:
    """Round a count up to a multiple of `LANES`."""
    return -(-count // LANES) * LANES


def frame_length(height: int, width: int, parts: int) -> int:
    """Return the number of floats in a frame, when each number takes `parts` of them."""
    size = height + width
    return _header(size) + 2 * whole_lanes(size) + parts * whole_lanes(height) * (width + 1)


def _header(size: int) -> int:
    """Return the number of floats that a header takes, at two integers to a float."""
    # One more integer marks column 0, and another makes the division round up.
    return whole_lanes((_COUNTERS + size + 2) // 2)


def allocate(
    height: int, width: int, paired: int, limbs: Array, parts: int, levels: int
) -> Polytope:
    """Make room for `levels` frames, with `parts` floats to a number. `set_start` fills it in."""
    size, length = height + width, frame_length(height, width, parts)
    memory = np.empty(levels * length + LANES)
    # Skipping this many floats puts the first frame on the boundary of a vector (8 bytes a float).
    aligned = -memory.ctypes.data // 8 % LANES
    return Polytope(
        matrix=np.zeros((parts, height, whole_lanes(width))),
        bounds=np.zeros((parts, height)),
        limbs=limbs,
        upper=np.ones(size + LANES),
        positive=np.zeros(size, np.int8),
        frames=memory[aligned : aligned + levels * length],
        # The scores need up to width + 2 working vectors, and the proofs up to 4.
        scratch=np.zeros(max(width + 2, 4) * (whole_lanes(size) + 2 * LANES)),
        width=width,
        height=height,
        paired=paired,
        limb_count=len(limbs),
        header=_header(size),
        frame_length=length,
        low=(parts - 1) * whole_lanes(height) * (width + 1),
    )


def set_start(polytope: Polytope, table: Array, start: Array, variables: Sequence[int]) -> None:
    """Copy in the polytope's `table`, which is [C | b], and the first frame's tableau `start`.

    `start` is feasible and has the same layout. The first axis of each runs over a number's parts.
    `variables` are the tableau's basic ones, and then its nonbasic ones.
    """
    height, width = polytope.height, polytope.width
    polytope.matrix[:, :, :width], polytope.bounds[:] = table[:, :, :-1], table[:, :, -1]
    polytope.upper[:], polytope.positive[:] = 1, 0
    # A slack with no partner must stay positive.
    polytope.positive[width + polytope.paired :] = 1
    root = polytope.frames[: polytope.frame_length]
    root[:] = 0
    # The counters come first: all `width` columns are free and kept, and nothing is degenerate.
    # Column 0 holds the values, so its variable is given as -1.
    header = [width, width, 0, *variables[:height], -1, *variables[height:]]
    root.view(np.int32)[: len(header)] = header
    # The cells end the frame. They are viewed here by part, then column, then row.
    cells = root[-len(table) * whole_lanes(height) * (width + 1) :].reshape(
        len(table), width + 1, -1
    )
    cells[0, 0] = 1  # The rows that only pad a column never block.
    cells[:, 0, :height], cells[:, 1:, :height] = (
        start[:, :, -1],
        start[:, :, :-1].transpose(0, 2, 1),
    )


@kernel
def padded(count: int) -> int:
    """Round a count up as `whole_lanes` does, but inside a kernel."""
    return (count + LANES - 1) & -LANES


@kernel
def as_pointers(arrays: Polytope) -> Polytope:
    """Swap each array for a pointer to its data."""
    return Polytope(
        address(arrays.matrix),
        address(arrays.bounds),
        address(arrays.limbs),
        address(arrays.upper),
        address(arrays.positive),
        address(arrays.frames),
        address(arrays.scratch),
        arrays.width,
        arrays.height,
        arrays.paired,
        arrays.limb_count,
        arrays.header,
        arrays.frame_length,
        arrays.low,
        arrays.is_centred,
        arrays.entry_error,
    )


@kernel
def frame_at(polytope: Polytope, level: int) -> Frame:
    """Return pointers to the parts of the frame at this level of the stack."""
    start, size = (
        advanced(polytope.frames, level * polytope.frame_length),
        padded(polytope.width + polytope.height),
    )
    counters = as_integers(start)
    basic = advanced(counters, _COUNTERS)
    nonbasic = advanced(basic, polytope.height)
    scores = advanced(start, polytope.header)
    centre, cells = advanced(scores, size), advanced(scores, 2 * size)
    return Frame(
        counters, basic, nonbasic, scores, centre, cells, padded(polytope.height), polytope.low
    )
