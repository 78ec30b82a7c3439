"""This module solves linear and quadratic programs exactly.

R. W. Cottle, J.-S. Pang and R. E. Stone, "The Linear Complementarity Problem", 1992. Every optimum
meets the Karush-Kuhn-Tucker (KKT) conditions, which are a linear complementarity problem (LCP): see
`standard`. `_minimise` chooses among four methods.

An LCP asks for z >= 0 with Mz + q >= 0, where in each row one of the two is zero. Here z lists the
variables u of the standard form, which are the x shifted or split so that u >= 0, and then a
multiplier for each constraint. The `budget` is the time limit. When it runs out, `check` raises
`Stopped`, which `guard` catches and records in `budget.stopped`.

    the program                         the method
    large and linear                    `_linear` uses the solver for linear programs
    convex                              `_convex` finds one KKT point, since any is optimal
    not convex, on a bounded region     `_best_kkt_point` compares all, since an optimum exists
    not convex, on an unbounded one     `_stationary` finds a KKT point, or a ray of endless descent

For example, x - x^2 is not convex. On 0 <= x <= 3 its KKT points are 0, 1/2 and 3, where it has the
values 0, 1/4 and -6. So the minimum is at x = 3, although x = 0 is a local minimum too.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction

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
from gamelcp.hints import MatrixLike, NumberLike, VectorLike
from gamelcp.labelled.origin import Adjustment, adjustment_notes
from gamelcp.lcp.enumeration import all_solutions
from gamelcp.lcp.linear.program import Infeasible, Unbounded
from gamelcp.lcp.linear.solver import solve_linear
from gamelcp.lcp.results import Status, vector_table
from gamelcp.lcp.solver import LARGE_ORDER, Solver
from gamelcp.programs.eaves import find_stationary
from gamelcp.programs.regions import Inputs, Region, integer_rows, vector_of
from gamelcp.programs.standard import BoundsLike, Program, intervals
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table

# After a limit has stopped the search, at most this many of its KKT points are compared.
_COMPARED_WHEN_STOPPED = 50


@dataclass(frozen=True, repr=False)
class ProgramResult(Report):
    """This result holds a program's optimum `x` and its `objective`, or says why there is none.

    `duals` are the change in the objective per unit of b_ub, then of b_eq.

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
        """Return the vectors side by side, under a title that gives the status."""
        value = ""
        if self.objective is not None:
            value = f", with objective {readable_text(self.objective)}"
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
    c: VectorLike,
    A_ub: MatrixLike | None = None,
    b_ub: VectorLike | NumberLike | None = None,
    A_eq: MatrixLike | None = None,
    b_eq: VectorLike | NumberLike | None = None,
    bounds: BoundsLike | None = None,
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
    Q: MatrixLike | None,
    c: VectorLike,
    A_ub: MatrixLike | None = None,
    b_ub: VectorLike | NumberLike | None = None,
    A_eq: MatrixLike | None = None,
    b_eq: VectorLike | NumberLike | None = None,
    bounds: BoundsLike | None = None,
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
    inputs, budget = Inputs(floats), Budget(time_limit, None)
    sign = -1 if maximize else 1  # Maximising an objective is minimising its negative.
    linear = inputs.vector(c, "c")
    count = len(linear)
    square = np.zeros((count, count), object)
    if Q is not None:
        square = inputs.matrix(Q, "Q", count, count)
        # Only the symmetric part of Q affects x.Qx.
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
    """Choose a method, as the table at the top of this module shows."""
    budget.check()
    rows, right = program.constraints
    # A small program goes through its KKT conditions, where Lemke's method decides any ties.
    if not program.Q.any() and sum(rows.shape) >= LARGE_ORDER:
        return _linear(program, budget)
    region = Region(rows, right, budget)
    numerators, _ = Matrix(program.Q.copy()).scaled
    # `definite_part` returns None unless the matrix is positive semidefinite.
    is_convex = definite_part(numerators, budget) is not None
    if is_convex:
        return _convex(program, region, budget)
    if region.proof_of_emptiness:
        return _infeasible(program, region.proof_of_emptiness)
    is_bounded = all(map(region.is_bounded_along, program.boundedness_objectives()))
    if is_bounded:
        return _best_kkt_point(program, budget)
    return _stationary(program, region, budget)


def _linear(program: Program, budget: Budget) -> ProgramResult:
    """Solve in integers, as a maximisation, and then undo the scaling of the rows and gains."""
    region, scales = integer_rows(*program.constraints)
    _, costs = program.gradient
    gains, unit = over_common_denominator((-costs).tolist())
    outcome = solve_linear(region._replace(gains=np.array(gains, object)), budget)
    if isinstance(outcome, Infeasible):
        return _infeasible(program, vector_of(primitive((outcome.weights * scales).tolist())))
    if isinstance(outcome, Unbounded):
        return _unbounded(program, outcome.start.vector, vector_of(primitive(outcome.ray.tolist())))
    # A price times its row's factor, over the gains' factor, is the row's multiplier.
    prices = divided(
        (outcome.prices.numerators * scales).tolist(), outcome.prices.denominator * unit
    )
    return _result_at(program, outcome.x.vector + prices, Status.SOLVED, "x is optimal")


def _convex(program: Program, region: Region, budget: Budget) -> ProgramResult:
    """Solve the KKT conditions, whose matrix is positive semidefinite.

    Such an LCP has a solution or is infeasible. Write the region as Ru <= b and the gradient as
    Su + g. A certificate of infeasibility is (d, v) >= 0 with Rd <= 0, Sd <= R'v and g.d + b.v < 0.
    Then d.Sd <= v.Rd <= 0, so Sd = 0 and R'v >= 0. If the region has a point u, then
    b.v >= v.Ru >= 0, so g.d < 0. The objective thus falls without end along d.
    """
    outcome = Solver(program.kkt(), None, budget).exact("auto")
    if outcome.z is not None:
        return _result_at(program, outcome.z, Status.SOLVED, "x is optimal")
    if region.proof_of_emptiness:
        return _infeasible(program, region.proof_of_emptiness)
    return _unbounded(program, vector_of(region.point), outcome.certificate or ())


def _best_kkt_point(program: Program, budget: Budget) -> ProgramResult:
    """Return the KKT point with the least objective.

    No feasible step from a KKT point starts downhill. Inside a segment of such points one can step
    either way, so the slope along it is zero. The objective is therefore constant on each convex
    set of KKT points, and their vertices suffice.
    """
    vertices = all_solutions(program.kkt(), "tree", False, budget).vertices
    if budget.stopped and not vertices:
        raise Stopped(budget.stopped)
    if budget.stopped:  # No optimum is claimed, and comparing them all would overrun the limit.
        # An evenly spaced sample is compared instead.
        vertices = vertices[:: 1 + len(vertices) // _COMPARED_WHEN_STOPPED]
    best = min(vertices, key=lambda z: program.objective(program.point(z)))
    if budget.stopped:
        return _result_at(
            program,
            best,
            Status.STATIONARY,
            f"Q is not convex and {budget.stopped.phrase}, so x is only the best KKT point so far",
        )
    return _result_at(
        program,
        best,
        Status.SOLVED,
        "Q is not convex, but x is the best of all KKT points, so globally optimal",
    )


def _stationary(program: Program, region: Region, budget: Budget) -> ProgramResult:
    """Follow Eaves's path to a KKT point, or to a ray along which the objective falls for ever."""
    rows, right = program.constraints
    count = rows.shape[1]
    # Eaves's method takes no signs for granted, so u >= 0 is written out as more rows.
    walls = (
        np.vstack([rows, -np.identity(count, dtype=object)]),
        np.concatenate([right, np.zeros(count, object)]),
    )
    outcome = find_stationary(*program.gradient, *walls, region.point, budget)
    assert outcome.x is not None
    if outcome.ray is not None:
        return _unbounded(program, outcome.x, outcome.ray)
    message = (
        "Q is not convex and the region is unbounded, so x is only stationary: it may not be "
        "optimal"
    )
    return _result_at(program, outcome.x + (outcome.multipliers or ()), Status.STATIONARY, message)


def _result_at(program: Program, z: Vector, status: Status, message: str) -> ProgramResult:
    """Return the result for z, which lists the standard form's u and then its multipliers."""
    rows, _ = program.constraints
    x, multipliers = program.point(z), z[rows.shape[1] :]
    # A multiplier is what the minimum falls by as its constraint is loosened, hence the sign.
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
