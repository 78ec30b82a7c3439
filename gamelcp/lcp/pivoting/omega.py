"""The omega bound, which turns Lemke's method into a case of Lemke-Howson.

From unsigned lecture notes on Lemke's method. One more row,

    w0 = omega - z0 - sum(z) >= 0,

cuts off every ray of Lemke's system. Then z0 = omega, z = 0 is a complementary solution, and the
path starts from it by raising w0.

    the notes               here
    d                       `covering`
    z0, w0                  the two variables numbered after z and w
    a desirable ending      z0 leaves: z solves the LCP
    an undesirable ending   w0 leaves: Lemke's own path would have gone on along a ray
"""

from collections.abc import Sequence
from math import isqrt, prod

from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.path import Path
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System


def omega_path(polyhedron: Polyhedron, covering: Sequence[int], budget: Budget) -> Path:
    """The start of the path, with the omega of `proved_omega`."""
    tableau = polyhedron.tableau(budget, covering)
    z0, w0 = polyhedron.size, polyhedron.size + 1
    tableau.rows.append([*[1] * (polyhedron.width + 1), proved_omega(polyhedron, covering)])
    tableau.basic.append(w0)
    tableau.restart_perturbation()
    tableau.pivot(tableau.basic.index(w0), tableau.nonbasic.index(z0))
    return Path(System([polyhedron]), [tableau], [{z0, w0}], w0)


def proved_omega(polyhedron: Polyhedron, covering: Sequence[int]) -> int:
    """More than z0 + sum(z) at every basic solution of Lemke's system.

    By Cramer's rule each value is a minor over a nonzero integer, and Hadamard's inequality
    bounds a minor by the product of its rows' lengths.
    """
    rows = zip(polyhedron.matrix, covering, polyhedron.bounds, strict=True)
    lengths = (isqrt(sum(a * a for a in row) + d * d + b * b) + 1 for row, d, b in rows)
    return polyhedron.height * prod(lengths) + 1
