"""`LCP` is the model of a linear complementarity problem.

For example, take M = [[2, 1], [1, 2]] and q = (-1, 1/2). Then z = (1/2, 0) gives w = (0, 1). Both
are nonnegative, and in each place one of them is 0, so z is a solution. A game's equilibria and a
quadratic program's optimality conditions can both be written in this way.

Lemke's method adds an artificial variable z0 times a covering vector to w, which makes z = 0
feasible. It then pivots until z0 is 0 again, or until it leaves along a ray. The methods here check
their arguments and call the solvers in `gamelcp.lcp`. `self.form` is M and q as those take them,
and its `polyhedron` is the set of z >= 0 with w >= 0, in whole numbers. A `Budget` carries the time
limit. Inside `all_or_nothing`, reaching it raises TimeoutError.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, cast

from gamelcp.arithmetic.convert import as_number, as_row, as_sparse
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Vector
from gamelcp.budget import Budget, all_or_nothing, require_finished
from gamelcp.errors import InputError, require_choice, require_integer
from gamelcp.hints import MatrixLike, NumberLike, VectorLike
from gamelcp.labelled.labels import positions_in
from gamelcp.labelled.origin import NamedMatrix, Origin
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
from gamelcp.models.model import TableModel
from gamelcp.reporting.table import Table

if TYPE_CHECKING:
    import pandas as pd


def _in_one_order(M: MatrixLike, q: VectorLike, floats: str) -> tuple[Matrix, VectorLike]:
    """Read M, and put its columns and q in the order of its rows, if they have the same labels.

    Only a DataFrame and a Series have labels. Anything else keeps its order.
    """
    if (sparse := as_sparse(M, floats)) is not None:
        return sparse, q
    table = labelled(M, "M", floats)
    rows = table.rows or ()
    if hasattr(q, "iloc"):
        series = cast("pd.Series[float]", q)
        if order := positions_in(list(series.index), rows):
            q = series.iloc[order]
    return table.reordered(None, positions_in(table.cols or (), rows)), q


class LCP(TableModel[LCPData]):
    """A linear complementarity problem asks for z >= 0 with w = Mz + q >= 0 and w.z = 0.

    Args:
        M: An n by n matrix, as a list, an array, a SciPy sparse matrix or a labelled DataFrame.
        q: A vector of n numbers.
        floats: How a float is read, as in `Game`.

    >>> gl.LCP([[2, 1], [1, 2]], [-1, "1/2"])
    LCP of order 2: w = Mz + q
        z1  z2  q
    --  --  --  ---
    w1  2   1   -1
    w2  1   2   1/2
    """

    def __init__(self, M: MatrixLike, q: VectorLike, *, floats: str = "snap") -> None:
        matrix, q = _in_one_order(M, q, floats)
        height, width = matrix.shape
        if height != width:
            raise InputError(f"M must be square, but it is {height}x{width}")
        q_row, labels = as_row(q, "q", height, floats), range(height)
        sources = NamedMatrix("M", matrix, labels, labels), NamedMatrix("q", q_row, labels, labels)
        super().__init__(LCPData(matrix, q_row, Origin(sources)))

    @classmethod
    def from_williams(cls, M: MatrixLike, d: VectorLike, *, floats: str = "snap") -> "LCP":
        """Build an LCP from Williams's form y + Mx = d, in which x is z and y is w.

        Args:
            M, d: The matrix and the constants of that form.
            floats: How a float is read, as in `Game`.

        Returns:
            The LCP of -M and d.

        Reference:
            Williams, A method for finding all solutions of a linear complementarity problem, 2007.

        >>> gl.LCP.from_williams([[2]], [1]).M
        [[-2]]
        """
        matrix, d = _in_one_order(M, d, floats)
        return cls(-matrix, as_row(d, "d", rule=floats))

    @property
    def M(self) -> Matrix:
        """The n by n matrix."""
        return self.form.M

    @property
    def q(self) -> Vector:
        """The n constants."""
        return self.form.q

    def solve(
        self,
        method: str = "auto",
        *,
        covering: VectorLike | None = None,
        exact: bool = True,
        max_pivots: int | None = None,
        time_limit: float | None = None,
        trace: bool = False,
    ) -> LCPResult:
        """Find one solution, or the reason that there is none.

        Args:
            method: "auto" always decides, unless a limit stops it. "lemke", "lemke-omega",
                "positive-column" and "combined" may give up on a ray, an edge with no end.
            covering: For "lemke" and "lemke-omega", a vector d >= 0 that is positive wherever q is
                negative. By default all ones.
            exact: False gives floats, which are approximate, with their residual checked.
            max_pivots, time_limit: Limits after which the status is "limit".
            trace: Keep each tableau.

        Returns:
            An `LCPResult`, whose `status` says how the method ended.

        Reference:
            Lemke, Bimatrix equilibrium points and mathematical programming, 1965.

        >>> problem = gl.LCP([[0, 1], [1, 0]], [-1, -2])
        >>> str(problem.solve(method="lemke").status), problem.solve().z
        ('ray', (Fraction(2, 1), Fraction(1, 1)))
        """
        require_choice("method", method, methods.METHODS)
        if max_pivots is not None:
            require_integer("max_pivots", max_pivots, 0)
        if covering is not None and method in ("positive-column", "combined"):
            raise InputError(f"method {method!r} chooses its own covering vector")
        if method == "positive-column" and first_positive_column(self.form.polyhedron) is None:
            raise InputError("M has no strictly positive column: try method 'combined'")
        vector = None if covering is None else methods.checked_covering(self.form, covering)
        solver = Solver(self.form, vector, Budget(time_limit, None), max_pivots, trace)
        result = solver.solve(method) if exact else solver.approximate(method)
        return replace(result, _origin=self.form.origin)

    def solutions(
        self, method: str = "auto", *, time_limit: float | None = None, trace: bool = False
    ) -> SolutionSet:
        """List all solutions.

        Args:
            method: "auto", "tree" for the search over faces, or "williams" for elimination.
            time_limit: Seconds after which to return what has been found.
            trace: Keep each stage of Williams's elimination.

        Returns:
            A `SolutionSet` of vertices and rays, with the faces that they span. Its `pieces`
            describe those faces even where their vertices are too many to list.

        Reference:
            Williams, A method for finding all solutions of a linear complementarity problem, 2007.

        >>> problem = gl.LCP.from_williams([[2, 3, -1], [1, -2, 0], [1, 1, 1]], [1, 1, 1])
        >>> len(problem.solutions().vertices)
        4
        """
        require_choice("method", method, ENUMERATORS)
        if trace and method == "tree":
            raise InputError("only Williams's elimination has a trace: use method 'williams'")
        if trace:
            method = "williams"
        return all_solutions(self.form, method, trace, Budget(time_limit, None))

    def bounded(
        self, omega: NumberLike | None = None, *, covering: VectorLike | None = None
    ) -> "LCP":
        """Build the LCP with an artificial variable z0 and the extra row w0 = omega - z0 - sum(z).

        Args:
            omega: The bound. By default it is proved to exceed z0 + sum(z) at every basic solution.
            covering: The column of z0, as in `solve`.

        Returns:
            The LCP in (z0, z). Its solutions with z0 = 0 solve this one.

        Reference:
            Cottle, Pang and Stone, The Linear Complementarity Problem, 1992.

        >>> gl.LCP([[1]], [-2]).bounded(10).M
        [[-1, -1], [1, 1]]
        """
        vector = methods.checked_covering(self.form, covering)
        if omega is None:
            # The bound is proved for the problem in whole numbers, and then put in this one's
            # units.
            integers, z0_scale = methods.integer_covering(self.form, vector)
            omega = proved_omega(self.form.polyhedron, integers) * z0_scale
        else:
            omega = as_number(omega, "omega")
            if omega <= 0:
                raise InputError(f"omega must be positive, not {omega}")
        rows = [[z0_entry, *row] for z0_entry, row in zip(vector, self.M, strict=True)]
        # This row says that w0 = omega - z0 - sum(z), with omega as its constant.
        w0_row = [-1] * (len(rows) + 1)
        return LCP([w0_row, *rows], [omega, *self.q])

    def matrix_classes(
        self, *, max_order: int = MAX_ORDER, time_limit: float | None = None
    ) -> MatrixClasses:
        """Say which classes of matrices M is in, and what each guarantees about Lemke's method.

        Args:
            max_order: Past this order, tests that take exponential time stay undecided.
            time_limit: Seconds after which the remaining tests stay undecided.

        Returns:
            `MatrixClasses`, with a witness against each class that M is not in.

        Reference:
            Cottle, Pang and Stone, The Linear Complementarity Problem, 1992.

        >>> gl.LCP([[2, -1], [-1, 2]], [1, 1]).matrix_classes().Z.holds
        True
        """
        require_integer("max_order", max_order, 0)
        return classify(self.M.lists, max_order, Budget(time_limit, None))

    def complementary_cones(self, *, time_limit: float | None = None) -> tuple[Cone, ...]:
        """List the complementary cones that contain q. The LCP is solvable exactly when one does.

        Args:
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            Each `Cone`, with a solution that it gives.

        Reference:
            Cottle, Pang and Stone, The Linear Complementarity Problem, 1992.

        >>> [cone.basis for cone in gl.LCP([[0, 1], [1, 0]], [-1, -2]).complementary_cones()]
        [('z1', 'z2')]
        """
        with all_or_nothing(time_limit):
            solutions = self.solutions(time_limit=time_limit)
            require_finished(solutions.stopped)
        return cones_containing_q(self.form, solutions.vertices)

    def _top_left(self, rows: range, cols: range) -> Table:
        block = self.M.take(rows, cols)
        lines = ([f"w{i + 1}", *block[i], self.q[i]] for i in rows)
        title = f"LCP of order {self.form.order}: w = Mz + q"
        return Table(["", *(f"z{j + 1}" for j in cols), "q"], lines, title)
