"""The `LCP` model."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from gamelcp.arithmetic.convert import as_number, as_row
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Vector
from gamelcp.budget import Budget, Stop
from gamelcp.errors import InputError, require_choice, require_integer
from gamelcp.labelled.labels import positions_in
from gamelcp.labelled.wide import labelled
from gamelcp.lcp import methods
from gamelcp.lcp.cones import Cone, cones_containing_q
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.enumeration import ENUMERATORS, all_solutions
from gamelcp.lcp.matrix_classes import MAX_ORDER, MatrixClasses, classify
from gamelcp.lcp.pivoting.kebbiche_roumili import first_positive_column
from gamelcp.lcp.pivoting.omega import proved_omega
from gamelcp.lcp.results import LCPResult, SolutionSet
from gamelcp.lcp.solver import Solver
from gamelcp.reporting.report import Adjustment, Model, adjustments_of
from gamelcp.reporting.table import Table


def _in_one_order(M: Any, q: Any, floats: str) -> tuple[Matrix, Any]:
    """A DataFrame's columns, and a Series q, follow its index if they have the same labels."""
    table = labelled(M, "M", floats)
    rows = table.rows or ()
    if hasattr(q, "iloc") and (order := positions_in(list(q.index), rows)):
        q = q.iloc[order]
    return table.reordered(None, positions_in(table.cols or (), rows)), q


@dataclass(frozen=True, init=False, repr=False)
class LCP(Model):
    """Find z >= 0 with w = Mz + q >= 0 and w.z = 0. M is n by n, and q has n entries.

    >>> LCP([[2, 1], [1, 2]], [-1, "1/2"])
    LCP of order 2: w = Mz + q
        z1  z2  q
    --  --  --  ---
    w1  2   1   -1
    w2  1   2   1/2
    """

    _data: LCPData

    def __init__(self, M: Any, q: Any, *, floats: str = "snap") -> None:
        matrix, q = _in_one_order(M, q, floats)
        height, width = matrix.shape
        if height != width:
            raise InputError(f"M must be square, but it is {height}x{width}")
        self._set(_data=LCPData(matrix, as_row(q, "q", height, floats)))

    @classmethod
    def from_williams(cls, M: Any, d: Any, *, floats: str = "snap") -> "LCP":
        """From Williams's form y + Mx = d, where x is z and y is w.

        >>> LCP.from_williams([[2]], [1]).M
        [[-2]]
        """
        matrix, d = _in_one_order(M, d, floats)
        return cls(-matrix, as_row(d, "d", rule=floats))

    @property
    def M(self) -> Matrix:
        return self._data.M

    @property
    def q(self) -> Vector:
        return self._data.q

    @cached_property
    def adjustments(self) -> tuple[Adjustment, ...]:
        """The floats that were read as simpler numbers. Entries of q are in row 0."""
        order = range(self._data.order)
        in_q = adjustments_of("q", self._data.q_row, order, order)
        return adjustments_of("M", self.M, order, order) + in_q

    def solve(
        self,
        method: str = "auto",
        *,
        covering: Any = None,
        exact: bool = True,
        max_pivots: int | None = None,
        time_limit: float | None = None,
        trace: bool = False,
    ) -> LCPResult:
        """One solution. "auto" always decides, short of a limit; the other methods may give up.

        They are "lemke" and "lemke-omega", which take a `covering` vector, "positive-column"
        and "combined". `exact=False` gives floats, with the residual checked.

        >>> problem = LCP([[0, 1], [1, 0]], [-1, -2])
        >>> str(problem.solve(method="lemke").status), problem.solve().z
        ('ray', (Fraction(2, 1), Fraction(1, 1)))
        """
        require_choice("method", method, methods.METHODS)
        if max_pivots is not None:
            require_integer("max_pivots", max_pivots, 0)
        if covering is not None and method in ("positive-column", "combined"):
            raise InputError(f"method {method!r} chooses its own covering vector")
        if method == "positive-column" and first_positive_column(self._data.polyhedron) is None:
            raise InputError("M has no strictly positive column: try method 'combined'")
        if covering is not None:
            covering = methods.checked_covering(self._data, covering)
        solver = Solver(self._data, covering, Budget(time_limit, None), max_pivots, trace)
        result = solver.solve(method) if exact else solver.approximate(method)
        return replace(result, _notes=self._input_notes)

    def solutions(
        self, method: str = "auto", *, time_limit: float | None = None, trace: bool = False
    ) -> SolutionSet:
        """All solutions, by "tree" or "williams". `trace` shows Williams's stages.

        >>> problem = LCP.from_williams([[2, 3, -1], [1, -2, 0], [1, 1, 1]], [1, 1, 1])
        >>> len(problem.solutions().vertices)
        4
        """
        require_choice("method", method, ENUMERATORS)
        if trace and method == "tree":
            raise InputError("only Williams's elimination has a trace: use method 'williams'")
        method = "williams" if trace else method
        return all_solutions(self._data, method, trace, Budget(time_limit, None), self._input_notes)

    def bounded(self, omega: Any = None, *, covering: Any = None) -> "LCP":
        """The LCP in (z0, z) with the extra row w0 = omega - z0 - sum(z).

        By default omega is proved to exceed z0 + sum(z) at every basic solution. Solutions
        with z0 = 0 solve this LCP.

        >>> LCP([[1]], [-2]).bounded(10).M
        [[-1, -1], [1, 1]]
        """
        vector = methods.checked_covering(self._data, covering)
        if omega is None:
            integers, z0_scale = methods.integer_covering(self._data, vector)
            omega = proved_omega(self._data.polyhedron, integers) * z0_scale
        elif (omega := as_number(omega, "omega")) <= 0:
            raise InputError(f"omega must be positive, not {omega}")
        rows = [[d, *row] for d, row in zip(vector, self.M, strict=True)]
        return LCP([[-1] * (len(rows) + 1), *rows], [omega, *self.q])

    def matrix_classes(
        self, *, max_order: int = MAX_ORDER, time_limit: float | None = None
    ) -> MatrixClasses:
        """Which classes M is in. Past `max_order`, tests that need a search stay undecided.

        >>> LCP([[2, -1], [-1, 2]], [1, 1]).matrix_classes().Z.holds
        True
        """
        require_integer("max_order", max_order, 0)
        return classify(self.M.lists, max_order, Budget(time_limit, None))

    def complementary_cones(self) -> tuple[Cone, ...]:
        """The complementary cones that contain q.

        >>> [cone.basis for cone in LCP([[0, 1], [1, 0]], [-1, -2]).complementary_cones()]
        [('z1', 'z2')]
        """
        solutions = self.solutions()
        if solutions.stopped is Stop.INTERRUPTED:
            raise KeyboardInterrupt
        return cones_containing_q(self._data, solutions)

    @property
    def _shape(self) -> tuple[int, int]:
        return self.M.shape

    def _corner(self, rows: range, cols: range) -> Table:
        block = self.M.take(rows, cols)
        lines = ([f"w{i + 1}", *block[i], self.q[i]] for i in rows)
        title = f"LCP of order {self._data.order}: w = Mz + q"
        return Table(["", *(f"z{j + 1}" for j in cols), "q"], lines, title)
