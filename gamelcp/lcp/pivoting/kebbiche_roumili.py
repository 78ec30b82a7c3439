"""Kebbiche and Roumili's variants of Lemke's method take the covering vector from M.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. Lemke's method adds d z0 to w, for a covering vector d and an artificial variable z0.
It starts with z0 large enough to make w >= 0, and pivots until z0 is zero. Here the LCP is a
`Polyhedron` with matrix -M and bounds q, and a `Path` makes the pivots.

Z. Kebbiche and H. Roumili, "Combined approach to solve the linear complementarity problem".
docs/published.md sets our pivot counts beside theirs, and lists corrections to the paper.

    the paper                       here
    variant 1, any d > 0            `lemke_path` with that covering vector
    variant 2, a column M_t > 0     `positive_column_path`, with t as `column`
    the combined approach           variant 2 if it applies, and else `combined_covering`

If column t of M is positive, a large z_t makes every w positive. So z_t can do the work of Lemke's
artificial variable. Only pair t can then have both members positive, and the path ends on a
solution when either of them leaves the basis.

For example, take M = [[2, 1], [1, 2]] and q = (-5, -6). First z1 enters at 6, and w2 leaves. Then
z2 enters, and w1 leaves. That gives z = (4/3, 7/3) in two pivots, where Lemke's method takes three.
"""

from fractions import Fraction

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Vector
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.path import Path
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System


def first_positive_column(polyhedron: Polyhedron) -> int | None:
    """Return the position of the first strictly positive column of M, if there is one.

    The polyhedron's matrix is -M.
    """
    columns = zip(*polyhedron.matrix, strict=True)
    return next((index for index, column in enumerate(columns) if max(column) < 0), None)


def positive_column_path(polyhedron: Polyhedron, column: int, budget: Budget) -> Path:
    """Set up the path on which z_t is the artificial variable. It ends when z_t or w_t leaves."""
    ends = {column, polyhedron.partner(column)}
    tableau = polyhedron.tableau(budget)
    return Path(System([polyhedron]), [tableau], ends=[ends], entering=column, covering=True)


def combined_covering(M: Matrix) -> Vector:
    """Return the absolute values of the first column with a positive entry, with 1 for each zero.

    If M has no positive entry, return all ones.

    Any positive vector is a valid covering, so the choice only decides which path is followed.
    """
    for column in M.T:
        if max(column) > 0:
            return tuple(abs(entry) or Fraction(1) for entry in column)
    return (Fraction(1),) * len(M)
