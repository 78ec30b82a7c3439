"""This module scores each variable by how far it is from zero on a face.

The tree search looks for equilibria in a polytope x >= 0, Cx <= b, whose variables are the x and
then the slacks. A face is the part on which some are held at zero, which `upper` marks with 0. A
`Frame` is the simplex tableau at one vertex of a face. Row i of a tableau says basic[i] +
sum(column j * nonbasic[j]) = column 0, where the nonbasic variables are at zero, so column 0 has
the values of the basic ones. Columns 1 to `counters[FREE]` may rise, and each is an edge from that
vertex.

At an equilibrium, a strategy's weight or its slack is zero. The search branches on such a pair
whose members are both far from zero, since either branch is then likely to be cut soon. A bad score
only costs time, so the constants here are rules of thumb. A variable that is held at zero scores 0,
and all others score more. Scoring from the vertex is cheap. Scoring from the face's centre costs
more, but chooses better on large faces.

For example, take s0 + x0 + x1 = 1 and s1 + 2 x0 + 2 x1 = 1 at the vertex x = 0. The two edges lower
s0 at a total rate of 2, and s1 at 4. So these score AT_ZERO + 1/2 and AT_ZERO + 1/4, while x0 and
x1 score AT_ZERO.

`load` and `store` move a vector of `LANES` (four) floats at once, `splat` fills one with copies of
a number, and `larger` is the entrywise maximum. Columns are padded to a multiple of four, their
`stride`. `advanced(p, n)` is to a pointer what p[n:] is to an array.
"""

import numpy as np

from gamelcp.kernels.compiler import inlined, kernel
from gamelcp.kernels.frames import DEGENERATE, FREE, Frame, Polytope, padded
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
from gamelcp.kernels.pivoting import NEAR_ZERO, dot_lanes, fineness

# On a face of fewer dimensions, the centre saves too few nodes to pay for itself.
_FEW_DIMENSIONS = 8
# One Newton step may overshoot, so no variable falls below this share of its last value.
_LEAST_SHARE = 0.3
# A variable that is at zero, but is not held there, gets this score.
AT_ZERO = 1e-3
# This keeps finite the score of a variable that nothing lowers.
LEAST_RATE = 1e-9
# The root has no parent to start from, and this many steps reach its centre.
_ROOT_STEPS = 20


@kernel
def score(polytope: Polytope, parent: Frame, frame: Frame, is_root: bool) -> None:
    """Score each variable, and note whether the frame's vertex is degenerate."""
    size, near_zero, is_degenerate = (
        polytope.width + polytope.height,
        NEAR_ZERO * fineness(frame),
        False,
    )
    for i in range(polytope.height):
        is_degenerate |= not frame.cells[i] > near_zero
    frame.counters[DEGENERATE] = is_degenerate
    for variable in range(0, size, LANES):
        store(frame.scores, variable, splat(0.0))
        store(frame.centre, variable, splat(1 / size) if is_root else load(parent.centre, variable))
    if polytope.is_centred and frame.counters[FREE] >= _FEW_DIMENSIONS:
        for _ in range(_ROOT_STEPS if is_root else 1):
            _score_from_centre(polytope, frame)
    else:
        _score_from_vertex(polytope, frame, near_zero)


@inlined
def _score_from_vertex(polytope: Polytope, frame: Frame, near_zero: float) -> None:
    """Score a basic variable by its value, over the total rate at which the edges lower it."""
    distances, stride = polytope.scratch, frame.stride
    for i in range(0, stride, LANES):
        store(distances, i, splat(LEAST_RATE * fineness(frame)))
    for col in range(1, frame.counters[FREE] + 1):
        column, frame.scores[frame.nonbasic[col]] = advanced(frame.cells, col * stride), AT_ZERO
        # Payoffs that need two floats also give edges of very different lengths.
        length = splat(_edge_length(frame, column, near_zero) if frame.low else 1.0)
        for i in range(0, stride, LANES):
            store(
                distances,
                i,
                add(load(distances, i), multiply(length, larger(load(column, i), splat(0.0)))),
            )
    for i in range(polytope.height):
        distance = frame.cells[i] / distances[i] if frame.cells[i] > near_zero else 0.0
        distance = distance if distance > 0 else 0.0  # This also catches NaN.
        frame.scores[frame.basic[i]] = AT_ZERO + distance if polytope.upper[frame.basic[i]] else 0.0


@inlined
def _edge_length(frame: Frame, column: Pointer, near_zero: float) -> float:
    """Estimate how far a column's variable can rise before some basic one falls to zero."""
    fastest = splat(LEAST_RATE)
    for i in range(0, frame.stride, LANES):
        room = larger(load(frame.cells, i), splat(near_zero))
        fastest = larger(divide(load(column, i), room), fastest)
    length: float = 1 / largest(fastest)
    return length


@inlined
def _score_from_centre(polytope: Polytope, frame: Frame) -> None:
    """Score a variable by its distance from zero at the face's centre, in the log barrier's norm.

    This analytic centre is the point of the face with the greatest sum of the variables' logs. One
    Newton step moves the parent's centre to this face. Measure each variable as a share r of its
    value there. To second order, log r is a constant less (r - 2)^2 / 2, so that step projects the
    vector of twos onto the face. The same projection gives each variable's leverage, which is its
    diagonal entry. The root of that is the most that r can change in a step of length 1 along the
    face, so r over that root is the distance.
    """
    free, stride = frame.counters[FREE], frame.stride
    # Each vector has the basic variables in its first `stride` places, and then the free ones.
    # `leverages` at first holds the weights that turn values into shares. `misses` starts as the
    # twos less the vertex, and `_project` leaves in it the twos less the new centre.
    length = stride + padded(free)
    leverages, edges = polytope.scratch, advanced(polytope.scratch, length)
    misses = advanced(edges, free * length)
    for i in range(length):
        weight = 1 / frame.centre[frame.basic[i]] if i < polytope.height else 0.0
        leverages[i], misses[i] = weight, 2 - (frame.cells[i] * weight if i < stride else 0.0)
    for col in range(free):
        edge, column = advanced(edges, col * length), advanced(frame.cells, (col + 1) * stride)
        for i in range(0, length, LANES):
            store(
                edge, i, multiply(load(column, i), load(leverages, i)) if i < stride else splat(0.0)
            )
        edge[stride + col] = -1 / frame.centre[frame.nonbasic[col + 1]]
    _project(edges, free, stride, length, leverages)
    for i in range(stride + free):
        if i < polytope.height or i >= stride:
            variable = frame.basic[i] if i < stride else frame.nonbasic[i - stride + 1]
            share = 2 - misses[i] if 2 - misses[i] > _LEAST_SHARE else _LEAST_SHARE
            frame.centre[variable] *= share
            distance = share / np.sqrt(leverages[i] + LEAST_RATE)
            distance = distance if distance > AT_ZERO else AT_ZERO
            frame.scores[variable] = distance if polytope.upper[variable] else 0.0


@inlined
def _project(vectors: Pointer, count: int, stride: int, length: int, leverages: Pointer) -> None:
    """Run Gram-Schmidt on `count` vectors, which leaves in the next one what they cannot reach.

    `leverages` gets the diagonal of the projection onto them. Vector k is zero past place
    stride + k.
    """
    for i in range(0, length, LANES):
        store(leverages, i, splat(0.0))
    for index in range(count):
        vector, used = advanced(vectors, index * length), stride + padded(index + 1)
        inverse = 1 / dot_lanes(vector, vector, used)
        for later in range(index + 1, count + 1):
            other = advanced(vectors, later * length)
            factor = splat(dot_lanes(vector, other, used) * inverse)
            for i in range(0, used, LANES):
                store(other, i, subtract(load(other, i), multiply(factor, load(vector, i))))
        for i in range(0, used, LANES):
            square = multiply(load(vector, i), load(vector, i))
            store(leverages, i, add(load(leverages, i), multiply(square, splat(inverse))))
