"""All solutions of a monotone LCP, with no branching.

If M is positive semidefinite and (z0, w0) is one solution, the others are the feasible z with
z.w0 = z0.w = 0 and (M + M')(z - z0) = 0. They form one polyhedron: I. Adler and D. Gale, "On the
solutions of the positive semi-definite complementarity problem", 1975.
"""

import numpy as np

from gamelcp.arithmetic.matrix import Matrix, integer_array
from gamelcp.arithmetic.numbers import Array, over_common_denominator, primitive
from gamelcp.budget import Budget
from gamelcp.lcp.convex_face import convex_face
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.pivoting.polyhedra import Vertex
from gamelcp.lcp.solver import Solver

# Up to this order, a whole tree search is quicker than recognising that it is not needed.
WORTH_RECOGNISING = 5


def monotone_vertices(data: LCPData, budget: Budget) -> list[Vertex] | None:
    """The vertices and extreme rays of the solution set, or None if the LCP is not monotone."""
    spanning = data.definite_rows(budget)
    if spanning is None:
        return None
    known = one_solution(data, budget)
    if known is None:
        return []
    numerators = data.M.scaled[0]
    form = (numerators[spanning] + numerators.T[spanning]).astype(object)
    levels = form @ np.array(known.x, object)
    equations = [
        primitive([*row, -level]) for row, level in zip(form * known.scale, levels, strict=True)
    ]
    w_positive, z_positive = divmod(known.support, 1 << data.order)
    zeros = w_positive | z_positive << data.order
    return convex_face(data.polyhedron, known, zeros, budget, equations).vertices(budget)


def one_solution(data: LCPData, budget: Budget) -> Vertex | None:
    """Of a monotone LCP, which has one unless it is infeasible."""
    found = Solver(data, None, budget).exact("auto")
    return None if found.z is None else data.polyhedron.point(*over_common_denominator(found.z))


def stable_game_lcp(payoffs: Array) -> LCPData:
    """A symmetric game's equilibria, as an LCP that is monotone if the game is stable.

    A game is stable if z'Az <= 0 for every z that sums to zero: J. Hofbauer and W. H. Sandholm,
    "Stable games and their dynamics", 2009. Here z holds all shares but the last, and then how far
    the last strategy trails the best. Its w holds how far the others trail, and then the last
    share.
    """
    table = payoffs.astype(object)
    leads = table[:-1] - table[-1]
    M = np.zeros(table.shape, object)
    # The shares' sum is in units of the largest payoff, which keeps the floats well scaled.
    unit = max(np.abs(leads).max(initial=0), 1)
    M[:-1, :-1], M[:-1, -1], M[-1, :-1] = leads[:, -1:] - leads[:, :-1], unit, -unit
    return LCPData(Matrix(integer_array(M)), Matrix(integer_array([[*-leads[:, -1], unit]])))


def symmetric_equilibrium_at(vertex: Vertex) -> Vertex:
    """A solution of `stable_game_lcp`, numbered as in a best-reply polytope."""
    *shares, _ = vertex.x
    last = len(shares)
    last_share, last_trail = 1 << 2 * last + 1, 1 << last
    support = vertex.support & ~last_share & ~last_trail
    support |= last_trail * bool(vertex.support & last_share)
    support |= last_share * bool(vertex.support & last_trail)
    return Vertex((*shares, vertex.scale - sum(shares)), vertex.scale, support)
