"""List all solutions of a monotone LCP, with no branching.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. A `Vertex` holds z as x / scale in integers. Its `support` is a bit mask of the
positive z, and above them the positive w. `primitive` divides integers by their common factor.
`budget` holds the time limit.

An LCP is monotone if M is positive semidefinite. Then if (z0, w0) is one solution, the others are
the feasible z with z.w0 = z0.w = 0 and (M + M')(z - z0) = 0. They form one polyhedron: I. Adler and
D. Gale, "On the solutions of the positive semi-definite complementarity problem", 1975.

The reason is that two solutions have (z - z0)'M(z - z0) = -z.w0 - z0.w. The left side is at least
zero and the right side at most zero, so both are zero. The semidefinite form M + M' is then least
at z - z0, so its gradient there is zero too. Conversely, any feasible z has
z.w = (z - z0)'M(z - z0) + z.w0 + z0.w, and the conditions make each term zero.

    above                       here
    (z0, w0)                    `known`
    z.w0 = z0.w = 0             `zeros`, the partners of the variables that are positive at `known`
    (M + M')(z - z0) = 0        `equations`

For example, w1 = w2 = z1 + z2 - 1 has the solution z0 = (1, 0). So the others have w1 = 0 and
z1 + z2 = 1. They make up the segment from (1, 0) to (0, 1).
"""

from collections.abc import Sequence

import numpy as np

from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import Matrix, integer_array
from gamelcp.arithmetic.numbers import Array, over_common_denominator, primitive
from gamelcp.budget import Budget
from gamelcp.lcp.convex_face import ConvexFace, convex_face
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.pivoting.polyhedra import Vertex
from gamelcp.lcp.solver import Solver

# Up to this order, a whole tree search is quicker than recognising that it is not needed.
WORTH_RECOGNISING = 5


def solution_face(
    data: LCPData, spanning: list[int], budget: Budget, known: Vertex | None = None
) -> ConvexFace | None:
    """Return the solutions of a monotone LCP as one face, or None if it has none.

    `spanning` is what `data.definite_rows` gave, in showing that the LCP is monotone. A solution
    may be `known`.
    """
    known = known or one_solution(data, budget)
    if known is None:
        return None
    numerators, _ = data.M.scaled  # The denominator cancels from the equations.
    # The rows in `spanning` span all those of M + M', so their equations are enough.
    form = (numerators[spanning] + numerators.T[spanning]).astype(object)
    levels = form @ np.array(known.x, object)
    equations = [
        primitive([*row, -level]) for row, level in zip(form * known.scale, levels, strict=True)
    ]
    w_positive, z_positive = divmod(known.support, 1 << data.order)
    zeros = w_positive | (z_positive << data.order)
    return convex_face(data.polyhedron, known, zeros, budget, equations)


def one_solution(data: LCPData, budget: Budget) -> Vertex | None:
    """Return a solution of a monotone LCP, which has one unless it is infeasible."""
    # The solver takes whatever steps it needs, so None means that there is no solution.
    z = Solver(data, covering=None, budget=budget).exact("auto").z
    return None if z is None else data.polyhedron.point(*over_common_denominator(z))


def stable_game_lcp(payoffs: Array) -> LCPData:
    """Write a symmetric game's equilibria as an LCP that is monotone if the game is stable.

    A game is stable if z'Az <= 0 for every z that sums to zero: J. Hofbauer and W. H.
    Sandholm, "Stable games and their dynamics", 2009. Here z holds all shares but the last,
    and then how far the last strategy trails the best. Its w holds how far the others trail,
    and then the last share.

    The last row and column of M cancel in its quadratic form. What remains is -d'Ad, where d has
    those shares and then minus their sum. So a stable game makes M semidefinite.
    """
    table = payoffs.astype(object)
    # Row i is what strategy i earns over the last one. Putting 1 less the other shares in place of
    # the last share gives M its differences of columns, and q its constants.
    leads = table[:-1] - table[-1]
    M = np.zeros(table.shape, object)
    # The shares' sum is in units of the largest payoff, which keeps the floats well scaled.
    unit = max(np.abs(leads).max(initial=0), 1)
    M[:-1, :-1] = leads[:, -1:] - leads[:, :-1]
    M[:-1, -1] = unit
    M[-1, :-1] = -unit
    q = [*-leads[:, -1], unit]
    return LCPData(Matrix(integer_array(M)), Matrix(integer_array([q])))


def stable_game_point(data: LCPData, weights: Sequence[int]) -> Vertex:
    """Return the solution of `stable_game_lcp` for the equilibrium with these weights."""
    *shares, _ = weights
    total, unit = sum(weights), data.polyhedron.bounds[-1]
    # With the last z at zero, each w is how far its strategy trails the last one.
    rows = zip(data.polyhedron.matrix[:-1], data.polyhedron.bounds[:-1], strict=True)
    lead = max([0, *(dot(row, shares) - bound * total for row, bound in rows)])
    *x, scale = primitive([*(share * unit for share in shares), lead, total * unit])
    return data.polyhedron.point(x, scale)


def symmetric_weights(point: Vertex) -> list[int]:
    """Return the least whole weights of the mix that a solution of `stable_game_lcp` stands for."""
    *shares, _ = point.x
    return primitive([*shares, point.scale - sum(shares)])
