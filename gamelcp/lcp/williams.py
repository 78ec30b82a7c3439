"""Williams's method finds all solutions of an LCP, by eliminating one equation after another.

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. The paper writes x for z, y for w and d for q, and its M is minus this one. The rest of
this file uses the paper's letters. A `support` is a bit mask of a column's positive entries.
`budget` holds the time limit.

H. P. Williams, "A method for finding all solutions of a linear complementarity problem",
LSE working paper LSEOR 07.96, 2007.

    the paper                       here
    y + Mx = d                      a `Polyhedron` with slacks y, matrix M and bounds d
    z, which homogenises            a column's last entry, the `scale` of a `Vertex`
    the transformation matrix       `columns`
    one elimination                 `double_description.eliminate`
    self-orthogonal                 no pair has both x and y positive: `Pruning.clashes`

With d multiplied by a new variable z >= 0, the feasible points form a cone. Each column is one of
its extreme rays: a vertex x / z if z > 0, and a direction without end if z = 0. At first only x and
z must be nonnegative, so the columns are the unit vectors. Each stage then requires one more y to
be nonnegative. New columns are positive sums of old ones, so an entry that is positive and
constrained stays positive in them. A column with both members of a pair positive can therefore
never lead to a solution, and is dropped at once.

For example, take y1 = x1 + 2 x2 - z and y2 = 2 x1 + x2 - z, and write columns as (x1, x2, z).

    at first    (1, 0, 0), (0, 1, 0) and (0, 0, 1), at which y1 is 1, 2 and -1
    stage 1     (1, 0, 0) has x1 and y1 positive, and is dropped. (0, 1, 0) stays. The sums
                that make y1 zero are (1, 0, 1) and (0, 1, 2). At these three, y2 is 1, 1 and -1
    stage 2     (0, 1, 0) is dropped. (1, 0, 1) stays. The sums are (0, 1, 1) and (1, 1, 3)

So the solutions are x = (1, 0), (0, 1) and (1/3, 1/3).
"""

from collections.abc import Callable

from gamelcp.budget import Budget
from gamelcp.lcp.double_description import Column, Drop, Pruning, eliminate
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, Vertex

# The method gives up beyond this many columns, which could make a hundred million sums.
COLUMN_LIMIT = 20_000

Dropped = list[tuple[list[int], Drop]]


def williams_vertices(
    polyhedron: Polyhedron,
    budget: Budget,
    on_stage: Callable[[list[Column], Dropped], None] | None = None,
) -> list[Vertex]:
    """Return every self-orthogonal vertex and extreme ray.

    A column's entries are the paper's x, then y, then z. After each stage, `on_stage` is given the
    columns that were kept and those that were dropped.
    """
    order = polyhedron.width
    every_x = (1 << order) - 1
    dropped: Dropped = []
    # Shifting a support down by `order` lines each y up with its x, so a common bit is a clash.
    pruning = Pruning(
        clashes=lambda support: bool(support & every_x & (support >> order)),
        column_limit=COLUMN_LIMIT,
        dropped=(lambda entries, why: dropped.append((entries, why))) if on_stage else None,
    )
    columns = _unit_columns(polyhedron)
    for row in range(order):
        budget.check()
        position, stage = order + row, row + 1  # The position is that of this row's y.
        columns = eliminate(columns, position, stage, pruning, budget)
        budget.done = (row + 1) / order
        if on_stage:
            on_stage(columns, dropped[:])
            dropped.clear()
    variables = (1 << 2 * order) - 1  # A vertex's support has x and y, but not z.
    return [
        Vertex(tuple(entries[:order]), entries[-1], support & variables)
        for entries, support in columns
    ]


def _unit_columns(polyhedron: Polyhedron) -> list[Column]:
    """Return a column for each x and one for z, with the y that each implies."""
    order = polyhedron.width
    columns = []
    for index, coefficients in enumerate(zip(*polyhedron.matrix, strict=True)):
        unit = [0] * order
        unit[index] = 1
        columns.append(Column([*unit, *(-entry for entry in coefficients), 0], 1 << index))
    columns.append(Column([*[0] * order, *polyhedron.bounds, 1], 1 << 2 * order))
    return columns
