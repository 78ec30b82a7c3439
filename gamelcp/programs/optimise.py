"""Linear programs, and quadratic ones through the LCP of their KKT conditions."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import (
    Vector,
    divided,
    over_common_denominator,
    primitive,
    readable_text,
)
from gamelcp.arithmetic.semidefinite import definite_part
from gamelcp.budget import Budget, Stop, Stopped
from gamelcp.labelled.origin import Adjustment, adjustment_notes
from gamelcp.lcp.enumeration import all_solutions
from gamelcp.lcp.linear.program import Infeasible, Unbounded
from gamelcp.lcp.linear.solver import solve_linear
from gamelcp.lcp.results import Status, vector_table
from gamelcp.lcp.solver import LARGE_ORDER, Solver
from gamelcp.programs.eaves import find_stationary
from gamelcp.programs.regions import Inputs, Region, integer_rows, vector_of
from gamelcp.programs.standard import Program, intervals
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table

_COMPARED_WHEN_STOPPED = 50


@dataclass(frozen=True, repr=False)
class ProgramResult(Report):
    """`duals` are the change in the objective per unit of b_ub, then of b_eq.

    If "infeasible", `certificate` weighs those rows (nonnegatively for b_ub) into an inequality
    that no x within the bounds meets. If "unbounded", it is a direction in which the objective
    improves without end from the feasible point `start`.

    >>> gl.solve_lp([-1, 0], A_ub=[[-1, 1]], b_ub=[1]).status
    <Status.UNBOUNDED: 'unbounded'>
    """

    status: Status
    message: str
    x: Vector | None = None
    objective: Fraction | None = None
    duals: Vector | None = None
    certificate: Vector | None = None
    start: Vector | None = None
    stopped: Stop | None = None
    adjustments: tuple[Adjustment, ...] = field(default=(), compare=False)

    def to_table(self) -> Table:
        value = (
            "" if self.objective is None else f", with objective {readable_text(self.objective)}"
        )
        vectors = {
            "x": self.x,
            "duals": self.duals or None,
            "start": self.start,
            "certificate": self.certificate,
        }
        return vector_table(
            dict(vectors),
            f"{self.status}{value}: {self.message}",
            adjustment_notes(self.adjustments),
        )


def solve_lp(
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = None,
    *,
    maximize: bool = False,
    time_limit: float | None = None,
    floats: str = "snap",
) -> ProgramResult:
    """Solve a linear program exactly. The arguments are those of SciPy's `linprog`.

    Args:
        c: The objective c.x, which is minimised.
        A_ub, b_ub: The inequalities A_ub x <= b_ub.
        A_eq, b_eq: The equations A_eq x = b_eq.
        bounds: One (low, high) pair, or one for each variable. None is no bound. By default x >= 0.
        maximize: Maximise instead.
        time_limit: Seconds after which the status is "limit".
        floats: How a float is read, as in `Game`.

    Returns:
        A `ProgramResult`: an optimum with its duals, or a certificate that there is none.

    Reference:
        Dantzig, Linear Programming and Extensions, 1963.

    >>> gl.solve_lp([144, 108], A_ub=[[-4, -1], [-3, -3]], b_ub=[-4, -6]).x
    (Fraction(2, 3), Fraction(4, 3))
    """
    return solve_qp(
        None,
        c,
        A_ub,
        b_ub,
        A_eq,
        b_eq,
        bounds,
        maximize=maximize,
        time_limit=time_limit,
        floats=floats,
    )


def solve_qp(
    Q: Any,
    c: Any,
    A_ub: Any = None,
    b_ub: Any = None,
    A_eq: Any = None,
    b_eq: Any = None,
    bounds: Any = None,
    *,
    maximize: bool = False,
    time_limit: float | None = None,
    floats: str = "snap",
) -> ProgramResult:
    """Solve a quadratic program exactly.

    Args:
        Q, c: The objective c.x + x.Qx/2, which is minimised.
        A_ub, b_ub, A_eq, b_eq, bounds, maximize, time_limit, floats: As in `solve_lp`.

    Returns:
        A `ProgramResult`. If Q is not convex, the optimum is global on a bounded region. On an
        unbounded one the status may be "stationary": a KKT point that is not proved optimal.

    Reference:
        Cottle, Pang and Stone, The Linear Complementarity Problem, 1992.

    >>> gl.solve_qp([[-2]], [1], bounds=(0, 3)).objective
    Fraction(-6, 1)
    """
    inputs, budget, sign = Inputs(floats), Budget(time_limit, None), -1 if maximize else 1
    linear = inputs.vector(c, "c")
    count = len(linear)
    square = np.zeros((count, count), object)
    if Q is not None:
        square = inputs.matrix(Q, "Q", count, count)
        square = (square + square.T) * Fraction(sign, 2)
    program = Program(
        square,
        sign * linear,
        inputs.constraints(A_ub, b_ub, ("A_ub", "b_ub"), count),
        inputs.constraints(A_eq, b_eq, ("A_eq", "b_eq"), count),
        intervals(bounds, count, inputs),
    )
    result = ProgramResult(Status.LIMIT, "stopped before an answer was found")
    with budget.guard():
        result = _minimise(program, budget)
    if result.objective is not None and result.duals is not None:
        result = replace(
            result,
            objective=sign * result.objective,
            duals=tuple(sign * dual for dual in result.duals),
        )
    return replace(result, stopped=budget.stopped, adjustments=inputs.adjustments)


def _minimise(program: Program, budget: Budget) -> ProgramResult:
    budget.check()
    rows, right = program.constraints
    # A small program goes through its KKT conditions, where Lemke's method decides any ties.
    if not program.Q.any() and sum(rows.shape) >= LARGE_ORDER:
        return _linear(program, budget)
    region = Region(rows, right, budget)
    if definite_part(Matrix(program.Q.copy()).scaled[0], budget) is not None:
        return _convex(program, region, budget)
    if region.proof_of_emptiness:
        return _infeasible(program, region.proof_of_emptiness)
    if all(map(region.is_bounded_along, program.escape_directions())):
        return _best_kkt_point(program, budget)
    return _stationary(program, region, budget)


def _linear(program: Program, budget: Budget) -> ProgramResult:
    region, scales = integer_rows(*program.constraints)
    gains, unit = over_common_denominator((-program.gradient[1]).tolist())
    found = solve_linear(region._replace(gains=np.array(gains, object)), budget)
    if isinstance(found, Infeasible):
        return _infeasible(program, vector_of(primitive((found.weights * scales).tolist())))
    if isinstance(found, Unbounded):
        return _unbounded(program, found.start.vector, vector_of(primitive(found.ray.tolist())))
    prices = divided((found.prices.numerators * scales).tolist(), found.prices.denominator * unit)
    return _at(program, found.x.vector + prices, Status.SOLVED, "x is optimal")


def _convex(program: Program, region: Region, budget: Budget) -> ProgramResult:
    """The LCP's matrix is positive semidefinite, so it has a solution or is infeasible."""
    found = Solver(program.kkt(), None, budget).exact("auto")
    if found.z is not None:
        return _at(program, found.z, Status.SOLVED, "x is optimal")
    if region.proof_of_emptiness:
        return _infeasible(program, region.proof_of_emptiness)
    return _unbounded(program, vector_of(region.point), found.certificate or ())


def _best_kkt_point(program: Program, budget: Budget) -> ProgramResult:
    """The objective is constant on each convex set of KKT points, so their vertices suffice."""
    vertices = all_solutions(program.kkt(), "tree", False, budget).vertices
    if budget.stopped and not vertices:
        raise Stopped(budget.stopped)
    if budget.stopped:  # No optimum is claimed, and comparing them all would overrun the limit.
        vertices = vertices[:: 1 + len(vertices) // _COMPARED_WHEN_STOPPED]
    best = min(vertices, key=lambda z: program.objective(program.point(z)))
    if budget.stopped:
        return _at(
            program,
            best,
            Status.STATIONARY,
            f"Q is not convex and {budget.stopped.phrase}, so x is only the best KKT point so far",
        )
    return _at(
        program,
        best,
        Status.SOLVED,
        "Q is not convex, but x is the best of all KKT points, so globally optimal",
    )


def _stationary(program: Program, region: Region, budget: Budget) -> ProgramResult:
    rows, right = program.constraints
    count = rows.shape[1]
    walls = (
        np.vstack([rows, -np.identity(count, dtype=object)]),
        np.concatenate([right, np.zeros(count, object)]),
    )
    found = find_stationary(*program.gradient, *walls, region.point, budget)
    assert found.x is not None
    if found.ray is not None:
        return _unbounded(program, found.x, found.ray)
    message = (
        "Q is not convex and the region is unbounded, so x is only stationary: it may not be "
        "optimal"
    )
    return _at(program, found.x + (found.multipliers or ()), Status.STATIONARY, message)


def _at(program: Program, z: Vector, status: Status, message: str) -> ProgramResult:
    x, multipliers = program.point(z), z[program.constraints[0].shape[1] :]
    duals = tuple(-value for value in program.by_constraint(multipliers))
    return ProgramResult(status, message, x, program.objective(x), duals)


def _infeasible(program: Program, proof: Vector) -> ProgramResult:
    return ProgramResult(
        Status.INFEASIBLE,
        "no x meets the constraints and bounds",
        certificate=program.by_constraint(proof),
    )


def _unbounded(program: Program, start: Vector, step: Vector) -> ProgramResult:
    message = "the objective improves without end from start, along the certificate"
    return ProgramResult(
        Status.UNBOUNDED,
        message,
        certificate=vector_of(program.direction(step)),
        start=program.point(start),
    )
