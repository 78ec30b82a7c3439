"""Solve a linear program: find a likely basis quickly, and let exact arithmetic finish.

HiGHS suggests the basis, or for a small program an exact tableau does. The revised simplex method
then proves it optimal or pivots on from it, so a bad suggestion costs only time.

The program maximises gains @ x over x >= 0 with matrix @ x <= bounds. A basis lists the x that may
be positive, and as many rows that hold with equality, so the empty `Basis()` is the origin. HiGHS
is an outside solver that works in floats. Cells are the entries of the matrix. `budget` holds the
time limit.

If no basis is suggested, two other programs find out why. The first minimises the amount by which
rows are broken. Its prices, or dual solution, are y >= 0 with y @ matrix >= 0, and y @ bounds is
minus that amount. If the amount is positive, no x >= 0 can meet this sum of rows. The second looks
for a ray: a direction that breaks no row and raises the objective.

For example, x <= -1 must be broken by at least 1, so it is infeasible, and y = (1) is the
proof. Maximising x with -x <= 1 breaks nothing, but the objective rises along the ray (1), so
it is unbounded.
"""

from collections.abc import Iterable, Iterator
from math import prod

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.sparse import SparseIntegers
from gamelcp.budget import Budget
from gamelcp.lcp.linear.highs import Highs
from gamelcp.lcp.linear.program import (
    Basis,
    Infeasible,
    LinearProgram,
    LinearResult,
    Optimum,
    Point,
    Unbounded,
)
from gamelcp.lcp.linear.revised_simplex import SingularBasis, revised_simplex
from gamelcp.lcp.pivoting.polyhedra import Polyhedron
from gamelcp.lcp.pivoting.simplex import maximise

# Up to this many cells, an exact tableau is done before HiGHS is ready.
FEW_CELLS = 400


def solve_linear(
    program: LinearProgram, budget: Budget, few_cells: int = FEW_CELLS
) -> LinearResult:
    """Return the exact answer, with its certificate."""
    _, start = next(_likely_bases(program, [program.gains], budget, few_cells))
    if start is not None:
        return _finished(program, start, budget)
    # There seems to be no optimum. Two programs that always have one give the proof.
    nearest = optimum_of(_least_violation(program), budget)
    width = program.matrix.shape[1]
    violation = nearest.x.numerators[width]
    if violation:
        return Infeasible(nearest.prices.numerators)
    ray = optimum_of(_steepest_ray(program), budget).x.numerators
    if program.gains @ ray > 0:
        return Unbounded(Point(nearest.x.numerators[:width], nearest.x.denominator), ray)
    # The program is feasible and bounded after all, so floats were wrong.
    return _finished(program, Basis(), budget)


def optimum_of(program: LinearProgram, budget: Budget, few_cells: int = FEW_CELLS) -> Optimum:
    """Solve a program that is known to be feasible and bounded."""
    return next(optima_of(program, [program.gains], budget, few_cells))


def optima_of(
    region: LinearProgram, objectives: Iterable[Array], budget: Budget, few_cells: int = FEW_CELLS
) -> Iterator[Optimum]:
    """Yield an optimum over the region for each objective, which must have one.

    The region's own `gains` are ignored.
    """
    for program, start in _likely_bases(region, objectives, budget, few_cells):
        optimum = _finished(program, start or Basis(), budget)
        assert isinstance(optimum, Optimum)
        yield optimum


def _finished(program: LinearProgram, start: Basis, budget: Budget) -> LinearResult:
    """Solve exactly from this basis, or from the origin if it is singular."""
    try:
        return revised_simplex(program, start, budget)
    except SingularBasis:
        return revised_simplex(program, Basis(), budget)


def _likely_bases(
    region: LinearProgram, objectives: Iterable[Array], budget: Budget, few_cells: int
) -> Iterator[tuple[LinearProgram, Basis | None]]:
    """Yield the program with each objective, and a basis that looks optimal or None."""
    is_large = prod(region.matrix.shape) > few_cells
    highs = Highs(region.matrix, region.bounds) if is_large else None
    for gains in objectives:
        program = region._replace(gains=gains)
        yield program, highs.basis(gains, budget) if highs else _by_tableau(program, budget)


def _by_tableau(program: LinearProgram, budget: Budget) -> Basis | None:
    """Return an optimal basis from an exact tableau, or None if there is no optimum."""
    height, width = program.matrix.shape
    if not height or not width:
        return Basis()
    polyhedron = Polyhedron(program.matrix.dense().tolist(), program.bounds.tolist())
    tableau, proof_of_emptiness = polyhedron.phase_one(budget)
    # Phase one has found a feasible basis, if there is one. Ties are now broken relative to it.
    tableau.restart_perturbation()
    if proof_of_emptiness or not maximise(tableau, dict(enumerate(program.gains.tolist()))):
        return None
    # The tableau numbers the x first, and then the rows' slacks. A nonbasic slack is a tight row.
    basic = [variable for variable in tableau.basic if variable < width]
    return Basis(basic, [variable - width for variable in tableau.nonbasic if variable >= width])


def _least_violation(program: LinearProgram) -> LinearProgram:
    """Return the program that minimises one more variable, by which every row may be broken."""
    height, width = program.matrix.shape
    excess = SparseIntegers.of(np.full((1, height), -1))
    matrix = SparseIntegers.stacked([program.matrix.T, excess]).T
    return LinearProgram.of(matrix, program.bounds, [*[0] * width, -1])


def _steepest_ray(program: LinearProgram) -> LinearProgram:
    """Return the program with the same objective over the region's rays that sum to at most 1."""
    height, width = program.matrix.shape
    total = SparseIntegers.of(np.ones((1, width), np.int64))
    matrix = SparseIntegers.stacked([program.matrix, total])
    return LinearProgram.of(matrix, [*[0] * height, 1], program.gains)
