"""Start a named pivoting method on an LCP, and say what the end of its path proves.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. The method "lemke" adds d z0 to w, for a covering vector d, so that a large artificial
z0 makes w >= 0 at z = 0. Its pivots keep a zero in every pair, so once z0 falls to zero, z is a
solution. The other methods vary this.

"lemke-omega" adds the bound z0 + sum(z) <= omega, with the slack w0. Every edge then has an end, so
the path runs from vertex to vertex, as Lemke-Howson's does in a game. It ends "desirably" if z0
falls to zero, and "undesirably" if w0 does. Omega exceeds that sum at all of Lemke's own vertices,
so an edge that meets the bound would otherwise have had no end.

"positive-column" needs no z0. If column t of M is positive, a large z[t] makes w >= 0 by itself.
Only pair t then lacks a zero, so z is a solution once z[t] or w[t] falls to zero. "combined" does
this if M has such a column. "auto" follows no single path: `gamelcp.lcp.solver` tries several, and
then a full search, so it always decides.

A path may instead end on a ray, which is an edge without end. It is called secondary because
Lemke's path also starts on one, where z0 is large. Let y be its direction in z. If y >= 0, M'y <= 0
and q.y < 0, then y.w = z.M'y + q.y is negative for every z >= 0, so some w is too. That is Farkas's
certificate that the LCP is infeasible.

For example, w = -z - 1 ends on a ray with y = (1), which is such a proof. With M = [[0, 1], [1, 0]]
and q = (-1, -2), the ray has y = (0, 1) and proves nothing. Indeed z = (2, 1) is a solution.

The paths themselves are in `gamelcp.lcp.pivoting`. For an LCP of order n, they number the variables
z from 0 and w from n. The artificial z0 is number 2n, and the omega method's w0 is 2n + 1.

The paths pivot on the LCP's `polyhedron`, which is in integers, and whose slacks are w times
`data.scale`. A path has a tableau for each polyhedron, so here there is only `tableaus[0]`. Its
entries are integers over `det`. `path.left` is the variable that ended the path by leaving the
basis. `budget` holds the time limit.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.numbers import Vector, over_common_denominator
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.hints import VectorLike
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.pivoting.kebbiche_roumili import (
    combined_covering,
    first_positive_column,
    positive_column_path,
)
from gamelcp.lcp.pivoting.lemke import lemke_path
from gamelcp.lcp.pivoting.omega import omega_path
from gamelcp.lcp.pivoting.path import Path
from gamelcp.lcp.pivoting.tableau import Tableau
from gamelcp.lcp.results import LCPResult, Ray, Status
from gamelcp.lcp.traces import path_trace

METHODS = ("auto", "lemke", "lemke-omega", "positive-column", "combined")
INFEASIBLE = "no z >= 0 makes w >= 0, as the certificate proves"


def checked_covering(data: LCPData, covering: VectorLike | None) -> Vector:
    """Read and check the d of Lemke's w = Mz + q + d z0. By default it is all ones."""
    if covering is None:
        return (Fraction(1),) * data.order
    vector = as_vector(covering, "covering", data.order)
    for index, (entry, constant) in enumerate(zip(vector, data.q, strict=True)):
        if entry < 0 or (entry == 0 and constant < 0):
            raise InputError(
                f"covering[{index}] is {entry}: a covering vector must be nonnegative, "
                "and positive wherever q is negative"
            )
    return vector


def integer_covering(data: LCPData, covering: Sequence[Fraction]) -> tuple[list[int], Fraction]:
    """Return the polyhedron's covering vector, and the factor that turns its z0 into the LCP's.

    The polyhedron's slacks gain scale * d * z0, where d = integers / denominator. That is
    (scale * integers) times (z0 / denominator), which are its covering vector and its z0.
    """
    integers, denominator = over_common_denominator(covering)
    return [entry * data.scale for entry in integers], Fraction(denominator)


@dataclass(frozen=True)
class Attempt:
    """An attempt is one method's path on an LCP.

    `name` is what messages call the method. `scales` turn the tableau's variables into the LCP's.
    """

    data: LCPData
    name: str
    path: Path
    scales: list[Fraction]

    def result(self) -> LCPResult:
        """Return the verdict of a path that has ended."""
        order, path = self.data.order, self.path
        if path.on_ray:
            return self._gave_up(self._ray(path.tableaus[0], path.entering), "on a ray")
        w0 = 2 * order + 1
        if path.left == w0:
            ending = "undesirably, with w0 = 0 and z0 > 0, which is Lemke's secondary ray"
            return self._gave_up(self._omega_ray(), ending)
        values = self._values(path.tableaus[0])
        is_omega = len(values) > w0  # Only the omega method has a variable with that number.
        desirably = " desirably, with z0 = 0," if is_omega else ""
        message = f"{self.name} ended{desirably} on a solution"
        return LCPResult(Status.SOLVED, message, values[:order], values[order : 2 * order])

    def traced(self, result: LCPResult) -> LCPResult:
        """Add the path's tableaus to the result, if they were recorded."""
        if self.path.history is None:
            return result
        return replace(result, trace=path_trace(self.path, self.scales))

    def _gave_up(self, ray: Ray, ending: str) -> LCPResult:
        """Report a ray. It proves nothing unless its direction is a Farkas certificate."""
        if self.data.proves_infeasible(ray.dz):
            message = f"{self.name} ended {ending}; {INFEASIBLE}"
            return LCPResult(Status.INFEASIBLE, message, certificate=ray.dz, ray=ray)
        message = f"{self.name} ended {ending}. That proves nothing; method 'auto' decides"
        return LCPResult(Status.RAY, message, ray=ray)

    def _values(self, tableau: Tableau) -> Vector:
        """Return the value of every variable at this basis, in the LCP's units."""
        count = len(tableau.basic) + len(tableau.nonbasic)
        pairs = zip(tableau.numerators(count), self.scales, strict=False)
        return tuple(Fraction(value, tableau.det) * scale for value, scale in pairs)

    def _omega_ray(self) -> Ray:
        """Undo the last pivot: its edge would go on for ever but for the bound."""
        tableau, w0 = self.path.tableaus[0].copy(), 2 * self.data.order + 1
        tableau.pivot(tableau.basic.index(self.path.entering), tableau.nonbasic.index(w0))
        return self._ray(tableau, self.path.entering)

    def _ray(self, tableau: Tableau, entering: int) -> Ray:
        """Return the ray along which the entering variable rises from this basis."""
        order, col = self.data.order, tableau.nonbasic.index(entering)
        # A row says that det * (its basic variable) + row[col] * (the entering one) is constant.
        rates = {
            variable: Fraction(-row[col], tableau.det)
            for variable, row in zip(tableau.basic, tableau.rows, strict=True)
        }
        rates[entering] = Fraction(1)
        # In the LCP's units, the step raises the entering variable by 1.
        step = tuple(
            rates.get(variable, 0) * scale / self.scales[entering]
            for variable, scale in enumerate(self.scales)
        )
        # The positive-column method has no z0, so a zero is added in its place. The other methods
        # never read that entry.
        base = (*self._values(tableau), Fraction(0))
        z, w, z0 = slice(order), slice(order, 2 * order), 2 * order
        return Ray(base[z], base[w], base[z0], step[z], step[w], step[z0])


def start(data: LCPData, method: str, covering: Vector, trace: bool, budget: Budget) -> Attempt:
    """Set up a named method's path, for an LCP whose q has a negative entry.

    If M has no positive column, "combined" is Lemke's method with the covering vector that
    `combined_covering` takes from M. The caller must refuse "positive-column" for such an M, as
    `LCP.solve` does, or it too would be Lemke's method.
    """
    column = None
    if method in ("positive-column", "combined"):
        column = first_positive_column(data.polyhedron)
    if column is None and method == "combined":
        covering = combined_covering(data.M)
    integers, z0_scale = integer_covering(data, covering)
    if column is not None:
        name = f"the positive-column method on column {column + 1}"
        path = positive_column_path(data.polyhedron, column, budget)
    elif method == "lemke-omega":
        name, path = "the omega method", omega_path(data.polyhedron, integers, budget)
    else:
        name, path = "Lemke's method", lemke_path(data.polyhedron, integers, budget)
    path.history = [] if trace else None
    # The scales are in the variables' order: z, w, z0 and w0.
    scales = [Fraction(1)] * data.order + [Fraction(1, data.scale)] * data.order
    return Attempt(data, name, path, [*scales, z0_scale, Fraction(1)])
