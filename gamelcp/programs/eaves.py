"""This module finds a stationary point of an affine map on a polyhedron, by Eaves's method.

B. C. Eaves, "Computing stationary points", Stanford University technical report, 1977.

    the mathematics                     here
    the map Cx + c, the region Ax <= a  `C`, `c`, `A`, `a`
    the extra rows Bx <= b + theta      `box`, with b = B @ start
    the LCP w = q + Mz + d theta        `_BoxedProblem.polyhedron`, with d as its `covering`

A point x of the region is stationary if no step within the region goes against Cx + c. That holds
exactly when Cx + c + A'y = 0 for some multipliers y >= 0 that are zero except on tight rows. If the
map is a gradient, these are the Karush-Kuhn-Tucker conditions for a minimum.

Those conditions are a linear complementarity problem (LCP): find z, w >= 0 as in the table, with
z[i] or w[i] zero for every i. Here they pair each row's multiplier with its slack. Lemke's pivoting
first raises theta, and after that always raises the partner of the variable that has just fallen to
zero. The `budget` is the time limit.

The extra rows make a box, really a simplex, around the start. At theta = 0 they shrink the region
to the start alone, which is therefore stationary. Lemke's pivoting follows the stationary points of
the boxed region as theta changes. Once no row of the box has a positive multiplier, the box is
doing nothing, and x is stationary on the whole region. If that never happens, the path ends on a
ray along which the box grows without end.

On that ray, let x move by r for each unit of theta. A row with a positive multiplier stays tight,
so it has row.r = 0 if it is the region's, and row.r = 1 if it is the box's. So r.(Cx + c) is minus
the sum of the box's multipliers, and the map points against r for ever.

For example, take the map x - (2, 2) on x1 + x2 <= 1, from the start (0, 0). The box is
-x1 <= theta, -x2 <= theta and x1 + x2 <= theta. The point (theta/2, theta/2) presses on the last of
these until theta = 1. There the region's own row takes over the multiplier, so the answer is
x = (1/2, 1/2) with y = 3/2.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction

import numpy as np

from gamelcp.arithmetic.linalg import inverse
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Vector, divided, readable_text
from gamelcp.budget import Budget, Stop
from gamelcp.errors import InputError
from gamelcp.hints import MatrixLike, NumberLike, VectorLike
from gamelcp.labelled.origin import Adjustment, adjustment_notes
from gamelcp.lcp.pivoting.path import Path
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System
from gamelcp.lcp.pivoting.tableau import Tableau
from gamelcp.lcp.results import Status, vector_table
from gamelcp.programs.regions import Inputs, Region, vector_of
from gamelcp.reporting.report import Report
from gamelcp.reporting.table import Table


@dataclass(frozen=True, repr=False)
class StationaryResult(Report):
    """This result holds a stationary point, or says why none was found.

    If "solved", Cx + c + A'multipliers = 0, with multipliers only on tight constraints.

    With status "ray", the region contains x + t * ray, and ray.(C(x + t * ray) + c) < 0, for all
    t >= 0. If "infeasible", `certificate` is y >= 0 with A'y = 0 and a.y < 0. `path` has the
    corners of the piecewise-linear path, and `thetas` the size of the box at each.

    >>> gl.stationary_point([[-1]], [-1], [[-1]], [0]).ray
    (Fraction(1, 1),)
    """

    status: Status
    message: str
    x: Vector | None = None
    multipliers: Vector | None = None
    path: tuple[Vector, ...] = ()
    thetas: Vector = ()
    ray: Vector | None = None
    certificate: Vector | None = None
    stopped: Stop | None = None
    adjustments: tuple[Adjustment, ...] = field(default=(), compare=False)

    def to_table(self) -> Table:
        """Return the vectors side by side, under a title that gives the status."""
        vectors = {
            "x": self.x,
            "multipliers": self.multipliers,
            "ray": self.ray,
            "certificate": self.certificate,
        }
        return vector_table(
            dict(vectors), f"{self.status}: {self.message}", adjustment_notes(self.adjustments)
        )


def stationary_point(
    C: MatrixLike,
    c: VectorLike,
    A: MatrixLike | None,
    a: VectorLike | NumberLike | None,
    start: VectorLike | None = None,
    *,
    time_limit: float | None = None,
    floats: str = "snap",
) -> StationaryResult:
    """Find an x with Ax <= a such that (y - x).(Cx + c) >= 0 for every y with Ay <= a.

    Args:
        C, c: The affine map. C is any n by n matrix.
        A, a: The region. A is m by n.
        start: A point of the region. By default the simplex method's Phase I finds one.
        time_limit: Seconds after which the status is "limit".
        floats: How a float is read, as in `Game`.

    Returns:
        A `StationaryResult`: such an x with its multipliers, or else Eaves's ray.

    Reference:
        Eaves, Computing stationary points, 1977.

    >>> gl.stationary_point([[1, 0], [0, 1]], [-2, -2], [[1, 1]], [1]).x
    (Fraction(1, 2), Fraction(1, 2))
    """
    inputs, budget = Inputs(floats), Budget(time_limit)
    constant = inputs.vector(c, "c")
    slope = inputs.matrix(C, "C", len(constant), len(constant))
    rows, bounds = inputs.constraints(A, a, ("A", "a"), len(constant))
    point = None
    if start is not None:
        point = inputs.vector(start, "start", len(constant))
        _check_start(rows, bounds, point)
    with budget.guard():
        result = find_stationary(slope, constant, rows, bounds, point, budget)
    if budget.stopped:
        result = StationaryResult(Status.LIMIT, budget.stopped.phrase, stopped=budget.stopped)
    return replace(result, adjustments=inputs.adjustments)


def _check_start(A: Array, a: Array, start: Array) -> None:
    for row, excess in enumerate(A @ start - a):
        if excess > 0:
            raise InputError(
                f"start is outside the region: it breaks row {row} of A by {readable_text(excess)}"
            )


def find_stationary(
    C: Array, c: Array, A: Array, a: Array, start: Array | None, budget: Budget
) -> StationaryResult:
    """Follow Eaves's path, for arguments that have already been read as exact arrays."""
    if start is None:
        # A region's variables are nonnegative, so x is the difference of two of them.
        region = Region(np.hstack([A, -A]), a, budget)
        if proof := region.proof_of_emptiness:
            return StationaryResult(Status.INFEASIBLE, "the region is empty", certificate=proof)
        start = region.point[: len(c)] - region.point[len(c) :]
    boxed = _BoxedProblem(C, c, A, a, start, budget)
    theta = boxed.polyhedron.size  # This is theta's number, which is the last of the variables'.
    origin = boxed.polyhedron.tableau(budget, boxed.covering)
    # No variable ends the path by leaving, so it runs on to a ray, and is then read from its start.
    path = Path(System([boxed.polyhedron]), [origin], [set()], entering=theta, history=[])
    path.follow()
    (last_tableau,) = path.tableaus
    points: list[Vector] = []
    thetas: list[Fraction] = []
    for tableau in [*(pivot.before for pivot in path.history or []), last_tableau]:
        budget.check()
        # A tableau holds whole numerators over its determinant.
        values = np.array(divided(tableau.numerators(theta + 1), tableau.det), object)
        points.append(vector_of(start + boxed.displacement(values)))
        thetas.append(values[theta])
        multipliers = boxed.multipliers(values)
        on_region, on_box = multipliers[: len(a)], multipliers[len(a) :]
        if not on_box.any():
            return StationaryResult(
                Status.SOLVED,
                "x is stationary",
                x=points[-1],
                multipliers=vector_of(on_region),
                path=tuple(points),
                thetas=tuple(thetas),
            )
    ray = vector_of(boxed.displacement(_direction(last_tableau, path.entering, theta + 1)))
    message = (
        "the map points against a ray of the region for ever; a stationary point may lie elsewhere"
    )
    return StationaryResult(
        Status.RAY, message, x=points[-1], path=tuple(points), thetas=tuple(thetas), ray=ray
    )


def _direction(tableau: Tableau, entering: int, count: int) -> Array:
    """Return the rate at which each variable changes as the entering one rises."""
    rates, col = np.zeros(count, object), tableau.nonbasic.index(entering)
    rates[tableau.basic] = [Fraction(-row[col], tableau.det) for row in tableau.rows]
    rates[entering] = 1
    return rates


class _BoxedProblem:
    """This is the LCP in theta that is left when x has been eliminated (Eaves's steps two to four).

    The rows are those of A and then those of the box. The `basis` is n of them that are tight at
    the start, and whose multipliers there are nonnegative. Their slacks and theta determine x.
    So z is the slacks of the basis, and then the multipliers of the `others`. Its complement w is
    the multipliers of the basis, and then the slacks of the others, all times `_scale`.
    """

    def __init__(
        self, C: Array, c: Array, A: Array, a: Array, start: Array, budget: Budget
    ) -> None:
        tight, box = _box(A, np.flatnonzero(A @ start == a).tolist(), budget)
        rows = np.vstack([A, box])
        slacks = np.concatenate([a - A @ start, np.zeros(len(box), object)])
        # This is each row's coefficient on theta, which loosens only the box.
        grows = np.array([0] * len(A) + [1] * len(box), object)
        self.basis = _basis(rows, [*tight, *range(len(A), len(rows))], -(C @ start + c))
        self.others = [row for row in range(len(rows)) if row not in self.basis]
        inverted = np.array(inverse(rows[self.basis].tolist()), object)
        # Each table below has a column for each z, and then one for theta. `_moves` gives
        # x - start. The others have a last column too, for the constant. So in those, column -2 is
        # theta's and column -1 is the constant.
        self._moves = np.column_stack(
            [-inverted, np.zeros((len(c), len(self.others)), object), inverted @ grows[self.basis]]
        )
        # `forces` is Cx + c plus the other rows times their multipliers.
        forces = np.column_stack([_product(C, self._moves), C @ start + c])
        forces[:, len(c) : -2] += rows[self.others].T
        # `room` is the slacks of the other rows.
        room = np.column_stack([-_product(rows[self.others], self._moves), slacks[self.others]])
        room[:, -2] += grows[self.others]
        # The basis's multipliers cancel the forces. With the room, they make up w.
        table = Matrix(np.vstack([-_product(inverted.T, forces), room]))
        _, self._scale = table.scaled
        self.covering = [row[-2] for row in table.lists]
        # A `Polyhedron` is given as rows @ z + w = bounds, so M is negated. `table.lists` is the
        # table in whole numbers, that is, times `_scale`.
        self.polyhedron = Polyhedron(
            [[-entry for entry in row[:-2]] for row in table.lists],
            [row[-1] for row in table.lists],
        )

    def displacement(self, values: Array) -> Array:
        """Return x - start, from the values of z, w and theta in that order."""
        moved: Array = self._moves @ np.append(values[: self.polyhedron.width], values[-1])
        return moved

    def multipliers(self, values: Array) -> Array:
        """Return the multiplier of every row, from the values of z, w and theta."""
        order, count = self.polyhedron.width, len(self.basis)
        multipliers = np.zeros(order, object)
        multipliers[self.basis] = values[order : order + count] / self._scale
        multipliers[self.others] = values[count:order]
        return multipliers


def _product(left: Array, right: Array) -> Array:
    """Multiply exact matrices in integers, which is a hundred times as fast as in fractions."""
    left_tops, left_bottom = Matrix(left).scaled
    right_tops, right_bottom = Matrix(right).scaled
    tops = left_tops.astype(object) @ right_tops.astype(object)
    product: Array = tops * Fraction(1, left_bottom * right_bottom)
    return product


def _box(A: Array, tight: list[int], budget: Budget) -> tuple[list[int], Array]:
    """Return a largest independent set of the tight rows, and the rows of the box.

    The box adds floors, which bound single variables from below, until there are n independent
    rows. Its lid is minus their sum. These n + 1 rows sum to zero, so no step can loosen one of
    them without breaking another that is tight.
    """
    width = A.shape[1]
    chosen, pivots, reduced = [], [], A[tight] * Fraction(1)
    # This is Gaussian elimination. A row that has become zero depends on the earlier ones.
    for index, row in enumerate(tight):
        budget.check()
        col = int(np.abs(reduced[index]).argmax())
        if reduced[index, col]:
            chosen.append(row)
            pivots.append(col)
            reduced = reduced - np.outer(reduced[:, col] / reduced[index, col], reduced[index])
    unpivoted = [col for col in range(width) if col not in pivots]
    floors = -np.identity(width, dtype=object)[unpivoted]
    lid = -np.vstack([floors, A[chosen]]).sum(axis=0)
    return chosen, np.vstack([floors, lid])


def _basis(rows: Array, candidates: list[int], target: Array) -> list[int]:
    """Return n of the n + 1 candidates, of which the target is a nonnegative combination.

    The candidates sum to zero, so subtracting the least weight from every weight changes nothing.
    That leaves none negative, and one zero, whose row is spare.
    """
    weights = [*(target @ np.array(inverse(rows[candidates[:-1]].tolist()), object)), 0]
    # Among equal least weights, the last is taken.
    spare = min(reversed(range(len(weights))), key=weights.__getitem__)
    return candidates[:spare] + candidates[spare + 1 :]
