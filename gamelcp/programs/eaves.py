"""Stationary points of an affine map on a polyhedron.

B. C. Eaves, "Computing stationary points", Stanford University technical report, 1977. Extra
constraints Bx <= b + theta shrink the region to the start at theta = 0, and Lemke's pivoting
follows the stationary points as theta grows.
"""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from gamelcp.arithmetic.linalg import inverse
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, Vector, divided, readable_text
from gamelcp.budget import Budget, Stop
from gamelcp.errors import InputError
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
    """If "solved", Cx + c + A'multipliers = 0, with multipliers only on tight constraints.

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
    C: Any,
    c: Any,
    A: Any,
    a: Any,
    start: Any = None,
    *,
    time_limit: float | None = None,
    floats: str = "snap",
) -> StationaryResult:
    """An x with Ax <= a and (y - x).(Cx + c) >= 0 for every such y.

    Args:
        C, c: The affine map. C is any n by n matrix.
        A, a: The region. A is m by n.
        start: A point of the region. By default Phase I finds one.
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
    point = None if start is None else inputs.vector(start, "start", len(constant))
    for row, excess in enumerate([] if point is None else rows @ point - bounds):
        if excess > 0:
            raise InputError(
                f"start is outside the region: it breaks row {row} of A by {readable_text(excess)}"
            )
    with budget.guard():
        result = find_stationary(slope, constant, rows, bounds, point, budget)
    if budget.stopped:
        result = StationaryResult(Status.LIMIT, budget.stopped.phrase, stopped=budget.stopped)
    return replace(result, adjustments=inputs.adjustments)


def find_stationary(
    C: Array, c: Array, A: Array, a: Array, start: Array | None, budget: Budget
) -> StationaryResult:
    if start is None:
        region = Region(np.hstack([A, -A]), a, budget)
        if proof := region.proof_of_emptiness:
            return StationaryResult(Status.INFEASIBLE, "the region is empty", certificate=proof)
        start = region.point[: len(c)] - region.point[len(c) :]
    boxed = _BoxedProblem(C, c, A, a, start, budget)
    path = Path(
        System([boxed.polyhedron]),
        [boxed.polyhedron.tableau(budget, boxed.covering)],
        [set()],
        boxed.polyhedron.size,
        history=[],
    )
    path.follow()
    points: list[Vector] = []
    thetas: list[Fraction] = []
    for tableau in [*(pivot.before for pivot in path.history or []), path.tableaus[0]]:
        budget.check()
        values = np.array(
            divided(tableau.numerators(boxed.polyhedron.size + 1), tableau.det), object
        )
        points.append(vector_of(start + boxed.displacement(values)))
        thetas.append(values[-1])
        multipliers = boxed.multipliers(values)
        if not multipliers[len(a) :].any():
            return StationaryResult(
                Status.SOLVED,
                "x is stationary",
                points[-1],
                vector_of(multipliers[: len(a)]),
                tuple(points),
                tuple(thetas),
            )
    ray = vector_of(
        boxed.displacement(_direction(path.tableaus[0], path.entering, boxed.polyhedron.size + 1))
    )
    message = (
        "the map points against a ray of the region for ever; a stationary point may lie elsewhere"
    )
    return StationaryResult(
        Status.RAY, message, points[-1], None, tuple(points), tuple(thetas), ray
    )


def _direction(tableau: Tableau, entering: int, count: int) -> Array:
    rates, col = np.zeros(count, object), tableau.nonbasic.index(entering)
    rates[tableau.basic] = [Fraction(-row[col], tableau.det) for row in tableau.rows]
    rates[entering] = 1
    return rates


class _BoxedProblem:
    """Eaves's steps two to four: the LCP in theta that is left when x has been eliminated.

    Its z is the slacks of the n `basis` constraints, then the multipliers of the `others`.
    """

    def __init__(
        self, C: Array, c: Array, A: Array, a: Array, start: Array, budget: Budget
    ) -> None:
        tight, box = _box(A, np.flatnonzero(A @ start == a).tolist(), budget)
        rows = np.vstack([A, box])
        slacks = np.concatenate([a - A @ start, np.zeros(len(box), object)])
        grows = np.array([0] * len(A) + [1] * len(box), object)
        self.basis = _basis(rows, [*tight, *range(len(A), len(rows))], -(C @ start + c))
        self.others = [row for row in range(len(rows)) if row not in self.basis]
        inverted = np.array(inverse(rows[self.basis].tolist()), object)
        # Columns: the z variables, theta, and the constant.
        self._moves = np.column_stack(
            [-inverted, np.zeros((len(c), len(self.others)), object), inverted @ grows[self.basis]]
        )
        forces = np.column_stack([_product(C, self._moves), C @ start + c])
        forces[:, len(c) : -2] += rows[self.others].T
        room = np.column_stack([-_product(rows[self.others], self._moves), slacks[self.others]])
        room[:, -2] += grows[self.others]
        table = Matrix(np.vstack([-_product(inverted.T, forces), room]))
        self._scale = table.scaled[1]
        self.covering = [row[-2] for row in table.lists]
        self.polyhedron = Polyhedron(
            [[-entry for entry in row[:-2]] for row in table.lists],
            [row[-1] for row in table.lists],
        )

    def displacement(self, values: Array) -> Array:
        moved: Array = self._moves @ np.append(values[: self.polyhedron.width], values[-1])
        return moved

    def multipliers(self, values: Array) -> Array:
        order, count = self.polyhedron.width, len(self.basis)
        multipliers = np.zeros(order, object)
        multipliers[self.basis] = values[order : order + count] / self._scale
        multipliers[self.others] = values[count:order]
        return multipliers


def _product(left: Array, right: Array) -> Array:
    """In integers, which is a hundred times as fast as in fractions."""
    (first, p), (second, q) = (Matrix(table).scaled for table in (left, right))
    product: Array = (first.astype(object) @ second.astype(object)) * Fraction(1, p * q)
    return product


def _box(A: Array, tight: list[int], budget: Budget) -> tuple[list[int], Array]:
    """Independent tight rows, and extra rows that with them make n + 1 rows summing to zero."""
    width = A.shape[1]
    chosen, pivots, reduced = [], [], A[tight] * Fraction(1)
    for at, row in enumerate(tight):
        budget.check()
        col = int(np.abs(reduced[at]).argmax())
        if reduced[at, col]:
            chosen.append(row)
            pivots.append(col)
            reduced = reduced - np.outer(reduced[:, col] / reduced[at, col], reduced[at])
    floors = -np.identity(width, dtype=object)[[col for col in range(width) if col not in pivots]]
    return chosen, np.vstack([floors, -np.vstack([floors, A[chosen]]).sum(axis=0)])


def _basis(rows: Array, candidates: list[int], target: Array) -> list[int]:
    """The n candidates whose cone holds the target. Adding all n + 1 rows changes nothing."""
    weights = [*(target @ np.array(inverse(rows[candidates[:-1]].tolist()), object)), 0]
    spare = min(reversed(range(len(weights))), key=weights.__getitem__)
    return candidates[:spare] + candidates[spare + 1 :]
