"""A convex set of solutions, from any one of them.

Solutions always make up whole faces of their polyhedron, so a convex set of them is a single face.
That face is known once it is known which variables are zero all over it. One linear program finds
those, as in R. M. Freund, R. Roundy and M. J. Todd, "Identifying the set of always-active
constraints in a system of linear inequalities by a single linear program", 1985.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gamelcp.arithmetic.bitsets import members
from gamelcp.arithmetic.linalg import Rows, independent_columns, rank_at_least
from gamelcp.arithmetic.matrix import integer_array
from gamelcp.arithmetic.numbers import primitive
from gamelcp.arithmetic.sparse import SparseIntegers
from gamelcp.budget import Budget
from gamelcp.lcp.linear.program import LinearProgram
from gamelcp.lcp.linear.solver import optimum_of
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, Vertex
from gamelcp.lcp.tree.faces import face_vertices


@dataclass(frozen=True)
class ConvexFace:
    """The variables in `zeros` are zero all over it, and all others are positive at `inside`."""

    polyhedron: Polyhedron
    zeros: int
    inside: Vertex

    @cached_property
    def dimension(self) -> int:
        free, equations = _equations(self.polyhedron, self.zeros, ())
        if rank_at_least(equations) == len(free):
            return 0
        return len(free) - (len(independent_columns(equations)) if equations else 0)

    def vertices(self, budget: Budget) -> list[Vertex]:
        """With its extreme rays, if it has any."""
        if self.dimension == 0:
            return [self.inside]
        return face_vertices(self.polyhedron, self.zeros, budget)


def convex_face(
    polyhedron: Polyhedron, known: Vertex, zeros: int, budget: Budget, more: Rows = ()
) -> ConvexFace:
    """The face that the caller knows to be the points with `zeros` at zero and `more` @ (x, 1) = 0.

    `known` is any one of those points.
    """
    everything = (1 << polyhedron.size) - 1
    undecided = members(everything & ~known.support & ~zeros)
    if undecided:
        free, equations = _equations(polyhedron, zeros, more)
        if rank_at_least(equations) < len(free):
            known = _innermost(polyhedron, known, zeros, undecided, more, budget)
    return ConvexFace(polyhedron, everything & ~known.support, known)


def _equations(polyhedron: Polyhedron, zeros: int, more: Rows) -> tuple[list[int], list[list[int]]]:
    """The x that are not held at zero, and the coefficients on them of each equation."""
    tight, at_zero = divmod(zeros, 1 << polyhedron.width)
    free = members(~at_zero & (1 << polyhedron.width) - 1)
    rows = [*(polyhedron.matrix[row] for row in members(tight)), *more]
    return free, [[row[col] for col in free] for row in rows] if free else []


def _innermost(
    polyhedron: Polyhedron,
    known: Vertex,
    zeros: int,
    undecided: list[int],
    more: Rows,
    budget: Budget,
) -> Vertex:
    """A point of the face at which as many of the undecided variables as possible are positive.

    Over the cone of (x, scale) that the face spans, maximise the sum of one t <= 1 for each of
    them, with t at most that variable. Points of a cone can be added and enlarged, so every t that
    can be positive reaches 1.
    """
    width, count = polyhedron.width, len(undecided)
    columns = [*members(~zeros & (1 << width) - 1), width]
    slacks = integer_array(polyhedron.slack_rows)
    variables = np.vstack([np.eye(width, width + 1, dtype=np.int64), slacks])[:, columns]
    extra = integer_array(more).reshape(-1, width + 1)[:, columns]
    equations = np.vstack([variables[members(zeros >> width << width)], extra])
    is_below = np.zeros((polyhedron.size, count), variables.dtype)
    # Each t is measured in its own variable's units, which keeps the floats well scaled.
    is_below[undecided, range(count)] = np.maximum(np.abs(variables[undecided]).max(axis=1), 1)
    floors = np.hstack([-variables, is_below])[members(~zeros & (1 << polyhedron.size) - 1)]
    ceilings = np.eye(count, len(columns) + count, len(columns), dtype=np.int64)
    parts = [floors, equations, -equations, ceilings]
    matrix = SparseIntegers.stacked([SparseIntegers.of(part) for part in parts])
    bounds, gains = [0] * (matrix.shape[0] - count) + [1] * count, [0] * len(columns) + [1] * count
    best = optimum_of(LinearProgram.of(matrix, bounds, gains), budget).x.numerators
    point = np.array([*known.x, known.scale], object)
    point[columns] += best[: len(columns)]
    *x, scale = primitive(point.tolist())
    return polyhedron.point(x, scale)
