"""Williams's method for all solutions of an LCP: eliminate one equation after another.

H. P. Williams, "A method for finding all solutions of a linear complementarity problem",
LSE working paper LSEOR 07.96, 2007.

    the paper                       here
    y + Mx = d                      a `Polyhedron` with slacks y, matrix M and bounds d
    z, which homogenises            a column's last entry, the `scale` of a `Vertex`
    the transformation matrix       `columns`
    one elimination                 `double_description.eliminate`
    self-orthogonal                 no pair has both x and y positive: `Pruning.clashes`
"""

from collections.abc import Callable

from gamelcp.budget import Budget
from gamelcp.lcp.double_description import Column, Drop, Pruning, eliminate
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, Vertex

# The next stage would pair these columns a hundred million ways.
COLUMN_LIMIT = 20_000

Dropped = list[tuple[list[int], Drop]]


def williams_vertices(
    polyhedron: Polyhedron,
    budget: Budget,
    on_stage: Callable[[list[Column], Dropped], None] | None = None,
) -> list[Vertex]:
    """Every self-orthogonal vertex and extreme ray. A column's entries are (z, w, scale)."""
    order = polyhedron.width
    low_half = (1 << order) - 1
    dropped: Dropped = []
    pruning = Pruning(
        clashes=lambda support: bool(support & low_half & support >> order),
        column_limit=COLUMN_LIMIT,
        dropped=(lambda entries, why: dropped.append((entries, why))) if on_stage else None,
    )
    columns = _unit_columns(polyhedron)
    for row in range(order):
        budget.check()
        columns = eliminate(columns, order + row, row + 1, pruning, budget)
        budget.done = (row + 1) / order
        if on_stage:
            on_stage(columns, dropped[:])
            dropped.clear()
    variables = (1 << 2 * order) - 1
    return [Vertex(tuple(c.entries[:order]), c.entries[-1], c.support & variables) for c in columns]


def _unit_columns(polyhedron: Polyhedron) -> list[Column]:
    """One for each z and one for the homogenising variable, with the w that each implies."""
    order = polyhedron.width
    columns = []
    for index, coefficients in enumerate(zip(*polyhedron.matrix, strict=True)):
        unit = [0] * order
        unit[index] = 1
        columns.append(Column([*unit, *(-entry for entry in coefficients), 0], 1 << index))
    columns.append(Column([*[0] * order, *polyhedron.bounds, 1], 1 << 2 * order))
    return columns
