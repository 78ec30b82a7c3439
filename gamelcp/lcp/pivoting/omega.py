"""The omega bound turns Lemke's method into a case of Lemke-Howson.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. Lemke's method adds d z0 to w, for a covering vector d, and pivots until z0 is zero. It
starts on a ray, an edge without end, and may fail on another. A Lemke-Howson path instead goes from
one vertex of a bounded polytope to another.

It comes from unsigned lecture notes on Lemke's method. One more row,

    w0 = omega - z0 - sum(z) >= 0,

cuts off every ray of Lemke's system. Then z0 = omega, z = 0 is a complementary solution, and the
path starts from it by raising w0.

    the notes               here
    d                       `covering`
    z0, w0                  the two variables numbered after z and w
    a desirable ending      z0 leaves: z solves the LCP
    an undesirable ending   w0 leaves: Lemke's own path would have gone on along a ray

For example, with M = [[2, 1], [1, 2]], q = (-5, -6) and d = (1, 1), omega is 85. Raising w0 to 79
lowers z0 to 6, where w2 leaves. That is where Lemke's first pivot ends, and from there the two
paths are the same.
"""

from collections.abc import Sequence
from math import isqrt, prod

from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.path import Path
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System


def omega_path(polyhedron: Polyhedron, covering: Sequence[int], budget: Budget) -> Path:
    """Set up the path at z0 = omega, with the omega of `proved_omega`."""
    tableau = polyhedron.tableau(budget, covering)
    z0, w0 = polyhedron.size, polyhedron.size + 1
    # The new row says that w0 + sum(z) + z0 = omega. A tableau's rows end with their constants.
    ones = [1] * (polyhedron.width + 1)
    tableau.rows.append([*ones, proved_omega(polyhedron, covering)])
    tableau.basic.append(w0)
    # The tie-break must take in the new row. Then z0 enters for w0, which gives the start.
    tableau.restart_perturbation()
    tableau.pivot(tableau.basic.index(w0), tableau.nonbasic.index(z0))
    return Path(System([polyhedron]), [tableau], ends=[{z0, w0}], entering=w0)


def proved_omega(polyhedron: Polyhedron, covering: Sequence[int]) -> int:
    """Return a number that exceeds z0 + sum(z) at every basic solution of Lemke's system.

    By Cramer's rule each value is a minor over a nonzero integer, and Hadamard's inequality
    bounds a minor by the product of its rows' lengths.
    """
    lengths = []
    for row, cover, bound in zip(polyhedron.matrix, covering, polyhedron.bounds, strict=True):
        squares = sum(entry * entry for entry in [*row, cover, bound])
        lengths.append(isqrt(squares) + 1)
    # At most `height` variables are basic, and the rest are zero.
    return polyhedron.height * prod(lengths) + 1
