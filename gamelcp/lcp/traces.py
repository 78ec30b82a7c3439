"""Set out the steps of the pivoting methods and of Williams's elimination, for teaching.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. Its order is the number of pairs. Lemke's method adds an artificial variable z0 to each
w, and pivots until that is zero again. Williams's method instead imposes one w >= 0 at each stage,
on a list of columns that span all the candidates. The solvers work in scaled integers, and this
file turns their records back into the user's numbers.

For example, Lemke's method on w1 = z1 - 2 has three steps. Each row is an equation.

    basis    w1   z1   z0   value
    w1        1   -1   -1      -2       z0 enters, w1 leaves
    z0       -1    1    1       2       z1 enters, z0 leaves
    z1       -1    1    1       2       the end
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Vector, primitive
from gamelcp.errors import counted
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.double_description import Column
from gamelcp.lcp.pivoting.path import Path
from gamelcp.lcp.pivoting.tableau import Tableau
from gamelcp.lcp.williams import Dropped
from gamelcp.reporting import render
from gamelcp.reporting.report import Listing, Report
from gamelcp.reporting.table import Table

Item = TypeVar("Item", bound=Report)


@dataclass(frozen=True, repr=False)
class Trace(Listing[Item]):
    """A trace is a sequence of steps, and prints each of them in full.

    >>> len(gl.LCP([[1]], [-2]).solve("lemke", trace=True).trace)
    3
    """

    steps: tuple[Item, ...]

    @property
    def _items(self) -> tuple[Item, ...]:
        return self.steps

    def _tables(self) -> Iterator[Table]:
        return (step.to_table() for step in self.steps)

    def __repr__(self) -> str:
        return "\n\n".join(map(render.to_text, self._tables()))

    def _repr_html_(self) -> str:
        return "".join(map(render.to_html, self._tables()))


@dataclass(frozen=True, repr=False)
class Step(Report):
    """A step shows a full tableau and the pivot made on it. The last has no leaving variable.

    `tableau` has a row for each of `basis`, a column for each of `variables`, then the values.

    >>> step = gl.LCP([[1]], [-2]).solve("lemke", trace=True).trace[0]
    >>> step.entering, step.leaving
    ('z0', 'w1')
    """

    number: int
    variables: tuple[str, ...]
    basis: tuple[str, ...]
    tableau: Matrix
    entering: str | None
    leaving: str | None

    def to_table(self) -> Table:
        if self.leaving:
            action = f"{self.entering} enters, {self.leaving} leaves"
        elif self.entering:
            action = f"{self.entering} enters and nothing blocks it"
        else:
            action = "the end"
        rows = [[name, *row] for name, row in zip(self.basis, self.tableau, strict=True)]
        return Table(["basis", *self.variables, "value"], rows, f"Tableau {self.number}: {action}")


@dataclass(frozen=True, repr=False)
class Stage(Report):
    """A stage shows Williams's transformation matrix after `number` equations are eliminated.

    Its rows are `variables`, named as in his paper: y is our w, x is our z, and his z multiplies
    the constants. `dropped` pairs each discarded column with the reason.

    >>> gl.LCP([[1]], [-2]).solutions(trace=True).trace[0].variables
    ('y1', 'x1', 'z')
    """

    number: int
    variables: tuple[str, ...]
    transformation: Matrix
    dropped: tuple[tuple[Vector, str], ...]

    def to_table(self) -> Table:
        kept = self.transformation.shape[1]
        names = [f"d{index + 1}" for index in range(len(self.dropped))]
        rows = []
        for index, variable in enumerate(self.variables):
            dropped_entries = [column[index] for column, _ in self.dropped]
            rows.append([variable, *self.transformation[index], *dropped_entries])
        title = f"Stage {self.number}: {counted(kept, 'column')} kept, {len(names)} dropped"
        notes = [f"{name}: {why}" for name, (_, why) in zip(names, self.dropped, strict=True)]
        return Table(["", *(str(index + 1) for index in range(kept)), *names], rows, title, notes)


def variable_names(order: int) -> list[str]:
    """Name the variables in order: z1..zn, w1..wn, then the artificial z0 and its complement."""
    return [*(f"{letter}{i + 1}" for letter in "zw" for i in range(order)), "z0", "w0"]


def path_trace(path: Path, scales: Sequence[Fraction]) -> Trace[Step]:
    """Return a path's steps. `scales` turn the integer tableau's variables back into the user's."""
    order = path.system[0].width
    moves: list[tuple[Tableau, int | None, int | None]] = [*(path.history or [])]
    # The history has each tableau with its entering and leaving variables. The final tableau has no
    # pivot, but if nothing blocked the entering variable, that is still shown.
    moves.append((path.tableaus[0], path.entering if path.on_ray else None, None))
    return Trace(tuple(_step(n, order, scales, *move) for n, move in enumerate(moves)))


def _step(
    number: int,
    order: int,
    scales: Sequence[Fraction],
    tableau: Tableau,
    entering: int | None,
    leaving: int | None,
) -> Step:
    """Write a tableau out as textbooks do, with a column for every variable and w before z."""
    names = variable_names(order)
    count = len(tableau.basic) + len(tableau.nonbasic)
    # The solvers number z first, then w, and then any artificial variables.
    shown = [*range(order, 2 * order), *range(order), *range(2 * order, count)]
    rows = []
    for basic, row in zip(tableau.basic, tableau.rows, strict=True):
        # The solver stores only the nonbasic columns and the value, all times `det`. The row is
        # rescaled to give the basic variable a coefficient of 1 in the user's units.
        entries = {basic: tableau.det, **dict(zip(tableau.nonbasic, row, strict=False))}
        unit = scales[basic] / tableau.det
        rows.append([*(entries.get(v, 0) * unit / scales[v] for v in shown), row[-1] * unit])
    return Step(
        number,
        tuple(names[variable] for variable in shown),
        tuple(names[variable] for variable in tableau.basic),
        Matrix.of(rows),
        None if entering is None else names[entering],
        None if leaving is None else names[leaving],
    )


def williams_stage(data: LCPData, number: int, columns: list[Column], dropped: Dropped) -> Stage:
    """Lay out the columns of one stage as the paper does.

    Each y whose equation is still to come has a unit column of its own.
    """
    order = data.order

    def as_in_paper(entries: list[int]) -> list[int]:
        # A column's entries are x, then y, then z. Only the y eliminated so far are shown.
        y = [*entries[order : order + number], *[0] * (order - number)]
        # The polyhedron's slacks are y times `data.scale`, so the rest are scaled to match.
        x_and_z = [data.scale * entry for entry in [*entries[:order], entries[-1]]]
        return primitive([*y, *x_and_z])  # This divides out any common factor.

    waiting = [[int(i == row) for i in range(2 * order + 1)] for row in range(number, order)]
    kept = [*waiting, *(as_in_paper(column.entries) for column in columns)]
    return Stage(
        number,
        (*(f"{letter}{i + 1}" for letter in "yx" for i in range(order)), "z"),
        Matrix.of(kept, 2 * order + 1).T,
        tuple((tuple(map(Fraction, as_in_paper(entries))), str(why)) for entries, why in dropped),
    )
