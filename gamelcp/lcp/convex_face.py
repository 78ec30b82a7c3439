"""Find a convex set of solutions, starting from any one of them.

The polyhedron is the set of x >= 0 whose slacks, bounds - matrix @ x, are nonnegative. A solution
is a point of it with a zero in each of some pairs of these variables, and a face is the part where
some variables are zero. A `Vertex` here can be any point: it holds x / scale in integers, with the
`support` of its positive variables. `budget` holds the time limit.

Every point with the same zeros as a solution is a solution too. A convex set has a point that is
positive wherever any of its points is, namely an average. So a convex set of solutions that cannot
be enlarged is the whole face with that point's zeros. The face is known once it is known which
variables are zero all over it. One linear program finds those, as in R. M. Freund, R. Roundy and
M. J. Todd, "Identifying the set of always-active constraints in a system of linear inequalities by
a single linear program", 1985.

For example, take x1, x2 >= 0 with the slack 1 - x1 - x2 held at zero, and the known point (1, 0).
That leaves it open whether x2 can be positive. The linear program shows that it can, and moves the
point to (1/2, 1/2). So only the slack is always zero, and the face is a segment.

Sets of variables are bit masks, with x in the low bits and the slacks above them.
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
    """This face of a polyhedron is given by its zero variables and a point within it.

    The variables in `zeros` are zero all over it, and all others are positive at `inside`.
    """

    polyhedron: Polyhedron
    zeros: int
    inside: Vertex

    @cached_property
    def dimension(self) -> int:
        free, equations = _equations(self.polyhedron, self.zeros, ())
        # The dimension is the number of unknowns less the rank. A quick lower bound on the rank
        # settles the usual case of a single point.
        if rank_at_least(equations) == len(free):
            return 0
        rank = len(independent_columns(equations)) if equations else 0
        return len(free) - rank

    def vertices(self, budget: Budget) -> list[Vertex]:
        """Return the face's vertices, and its extreme rays if it has any."""
        if self.dimension == 0:
            return [self.inside]
        return face_vertices(self.polyhedron, self.zeros, budget)


def convex_face(
    polyhedron: Polyhedron, known: Vertex, zeros: int, budget: Budget, more: Rows = ()
) -> ConvexFace:
    """Return the face on which `zeros` are zero and `more` @ (x, 1) = 0.

    The caller must know that those points do make up a face. `known` is any one of them.
    """
    everything = (1 << polyhedron.size) - 1
    undecided = members(everything & ~known.support & ~zeros)
    if undecided:
        free, equations = _equations(polyhedron, zeros, more)
        if rank_at_least(equations) < len(free):  # Otherwise `known` is the only point.
            known = _innermost(polyhedron, known, zeros, undecided, more, budget)
    return ConvexFace(polyhedron, everything & ~known.support, known)


def _equations(polyhedron: Polyhedron, zeros: int, more: Rows) -> tuple[list[int], list[list[int]]]:
    """Return the x that are not held at zero, and the coefficients on them of each equation."""
    tight, at_zero = divmod(zeros, 1 << polyhedron.width)
    every_x = (1 << polyhedron.width) - 1
    free = members(every_x & ~at_zero)
    if not free:
        return [], []
    rows = [*(polyhedron.matrix[row] for row in members(tight)), *more]
    return free, [[row[col] for col in free] for row in rows]


def _innermost(
    polyhedron: Polyhedron,
    known: Vertex,
    zeros: int,
    undecided: list[int],
    more: Rows,
    budget: Budget,
) -> Vertex:
    """Return a point of the face at which as many undecided variables as possible are positive.

    Over the cone of (x, scale) that the face spans, maximise the sum of one t <= 1 for each of
    them, with t at most that variable. Points of a cone can be added and enlarged, so every t that
    can be positive reaches 1.
    """
    width, count = polyhedron.width, len(undecided)
    every_x, everything = (1 << width) - 1, (1 << polyhedron.size) - 1
    # The program's unknowns are the x that may be positive, the scale, and then the t.
    columns = [*members(every_x & ~zeros), width]
    slacks = integer_array(polyhedron.slack_rows)
    # Each row of `variables` writes one x or one slack in terms of those x and the scale.
    variables = np.vstack([np.eye(width, width + 1, dtype=np.int64), slacks])[:, columns]
    extra = integer_array(more).reshape(-1, width + 1)[:, columns]
    equations = np.vstack([variables[members(zeros & ~every_x)], extra])
    t_terms = np.zeros((polyhedron.size, count), variables.dtype)
    # Each t is measured in its own variable's units, which keeps the floats well scaled.
    t_terms[undecided, range(count)] = np.maximum(np.abs(variables[undecided]).max(axis=1), 1)
    # Floors keep each variable above its t, or above zero if it has none. Ceilings say t <= 1.
    floors = np.hstack([-variables, t_terms])[members(everything & ~zeros)]
    ceilings = np.eye(count, len(columns) + count, len(columns), dtype=np.int64)
    parts = [floors, equations, -equations, ceilings]
    matrix = SparseIntegers.stacked([SparseIntegers.of(part) for part in parts])
    bounds = [0] * (matrix.shape[0] - count) + [1] * count
    gains = [0] * len(columns) + [1] * count
    best = optimum_of(LinearProgram.of(matrix, bounds, gains), budget).x.numerators
    # Adding the known point keeps positive whatever was so there, the scale included.
    point = np.array([*known.x, known.scale], object)
    point[columns] += best[: len(columns)]
    # `primitive` divides out any common factor.
    *x, scale = primitive(point.tolist())
    return polyhedron.point(x, scale)
