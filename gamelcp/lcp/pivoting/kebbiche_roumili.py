"""Kebbiche and Roumili's variants of Lemke's method, which take the covering vector from M.

Z. Kebbiche and H. Roumili, "Combined approach to solve the linear complementarity problem".
docs/pivots.md sets our pivot counts beside theirs, and lists corrections to the paper.

    the paper                       here
    variant 1, any d > 0            `lemke_path` with that covering vector
    variant 2, a column M_t > 0     `positive_column_path`, with t as `column`
    the combined approach           variant 2 if it applies, and else `combined_covering`
"""

from fractions import Fraction

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Vector
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.path import Path
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System


def first_positive_column(polyhedron: Polyhedron) -> int | None:
    """The first strictly positive column of M, whose negative is the polyhedron's matrix."""
    columns = zip(*polyhedron.matrix, strict=True)
    return next((index for index, column in enumerate(columns) if max(column) < 0), None)


def positive_column_path(polyhedron: Polyhedron, column: int, budget: Budget) -> Path:
    """z_t stands in for the artificial variable, so the path ends when z_t or w_t leaves."""
    ends = {column, polyhedron.partner(column)}
    return Path(System([polyhedron]), [polyhedron.tableau(budget)], [ends], column, covering=True)


def combined_covering(M: Matrix) -> Vector:
    """The sizes of the first column with a positive entry, and 1 for its zeros."""
    column = next((column for column in M.T if max(column) > 0), None)
    return tuple(abs(entry) or Fraction(1) for entry in column or [Fraction(1)] * len(M))
