"""Lemke's method looks for one solution of an LCP, by complementary pivoting.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. The two members of a pair are each other's complements. This file only sets up the
start, and `Path.follow` makes the pivots, within the time limit in `budget`.

C. E. Lemke, "Bimatrix equilibrium points and mathematical programming", Management Science 11,
1965. The symbols are those of Kebbiche and Roumili's Algorithm 1.

    the paper               here
    w = Mz + q              a `Polyhedron` with x = z, slacks w, matrix -M and bounds q
    e, or any d > 0         `covering`
    z0                      `artificial`, the variable numbered last
    y_s                     `Path.entering`
    minimum ratio test      `Tableau.leaving_row`, which breaks ties lexicographically

A large z0 makes w = Mz + q + d z0 nonnegative at z = 0. The first pivot brings z0 in at the least
such value. From then on the complement of the variable that left enters, until z0 leaves, which
gives a solution, or until nothing blocks the entering variable, which is a secondary ray.

Until then, just one pair has both members nonbasic. Raising one or the other gives a basis its only
two neighbours, since the lexicographic rule settles every tie. The first basis to come up twice
would need a third, or would be the start, where one of the two ways is the ray of large z0. So none
does, and the path must end.

For example, take M = [[2, 1], [1, 2]], q = (-5, -6) and d = (1, 1).

    z0 enters, w2 leaves        z0 = 6, w1 = 1
    z2 enters, w1 leaves        z0 = 4, z2 = 1
    z1 enters, z0 leaves        z1 = 4/3, z2 = 7/3, which is the solution
"""

from collections.abc import Sequence

from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.path import Path
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System


def lemke_path(polyhedron: Polyhedron, covering: Sequence[int], budget: Budget) -> Path:
    """Set up the path, for an LCP whose q has a negative entry."""
    tableau, artificial = polyhedron.tableau(budget, covering), polyhedron.size
    return Path(
        System([polyhedron]), [tableau], ends=[{artificial}], entering=artificial, covering=True
    )


def perturbed_lemke_path(
    M: list[list[int]], q: list[list[int]], covering: Sequence[int], budget: Budget
) -> Path:
    """Set up the path for a q whose entries are polynomials in a tiny epsilon.

    Each row of q lists one polynomial's coefficients, lowest power first. The higher powers are
    columns that never enter, and the ratio test consults them first on a tie.
    """
    polyhedron = Polyhedron([[-entry for entry in row] for row in M], [row[0] for row in q])
    path = lemke_path(polyhedron, covering, budget)
    (tableau,) = path.tableaus
    # The columns for epsilon, epsilon^2, ... get the variable numbers after z0. They go in front,
    # both in the tableau and in `perturbed`, which lists the columns that break ties in turn.
    powers = range(polyhedron.size + 1, polyhedron.size + len(q[0]))
    tableau.rows = [
        [*polynomial[1:], *row] for polynomial, row in zip(q, tableau.rows, strict=True)
    ]
    tableau.nonbasic = [*powers, *tableau.nonbasic]
    tableau.perturbed = [*powers, *tableau.perturbed]
    # Normally z0 leaves whenever it ties. But a tie in the constants is no real tie if higher
    # powers follow, so then the ratio test must decide.
    path.ends_on_tie = not powers
    return path
