"""List the exact vertices and extreme rays of a face, from the set of its zero variables.

A polyhedron is the set of x >= 0 whose slacks, bounds - matrix @ x, are nonnegative. A face is the
part of it where some of these variables are zero. Sets of variables are bit masks, with the slacks
above the x, and a vertex's `support` is the set that is positive there. `budget` holds the time
limit.

With the bounds multiplied by a new variable, the scale, the face becomes a cone. Its extreme rays
are the face's vertices x / scale, and the face's own rays where the scale is zero. The zero slacks
give linear equations, and a basis of their solutions spans a larger cone. The double description
method then cuts that down by each remaining inequality.

For example, take x1 + x2 <= 2 and 2 x1 <= 2, with the first slack at zero. The equation x1 + x2 = 2
and x >= 0 leave the segment from (2, 0) to (0, 2). The second row cuts it short, so the vertices
are (1, 1) and (0, 2).
"""

from operator import itemgetter, mul

from gamelcp.arithmetic.bitsets import members, union
from gamelcp.arithmetic.linalg import null_space
from gamelcp.budget import Budget, Stop, Stopped
from gamelcp.lcp.double_description import Column, Pruning, eliminate
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, Vertex

# With fewer columns than this, any order of the inequalities is quick.
_WORTH_ORDERING = 12


class Faces:
    """This lists the vertices of one polyhedron's faces, reusing any larger face it has listed."""

    def __init__(self, polyhedron: Polyhedron, budget: Budget) -> None:
        self._polyhedron = polyhedron
        self._budget = budget
        self._variables = (1 << polyhedron.size) - 1
        self._too_large: set[int] = set()
        self._listed: list[list[Vertex]] = []
        # For each variable, this is a bit mask of the listed faces that hold it at zero.
        self._listed_with_zero = [0] * polyhedron.size

    def at_most(self, most: int, zeros: int) -> list[Vertex] | None:
        """Return a face's `vertices`, or None if listing them needs more than `most` columns."""
        if zeros in self._too_large:
            return None
        try:
            return self.vertices(zeros, most)
        except Stopped as stop:
            if stop.reason is not Stop.COLUMN_LIMIT:
                raise
        self._too_large.add(zeros)
        return None

    def vertices(self, zeros: int, most: int | None = None) -> list[Vertex]:
        """Return the vertices and rays of the face on which the bit mask `zeros` is zero."""
        # A listed face contains this one unless it holds some other variable at zero.
        elsewhere = union(self._listed_with_zero, self._variables & ~zeros) if self._listed else 0
        containing = ((1 << len(self._listed)) - 1) & ~elsewhere
        if containing:
            # Any of them would do, so take the latest. Its vertices that lie on this face are all
            # of this face's.
            larger = self._listed[containing.bit_length() - 1]
            return [vertex for vertex in larger if not vertex.support & zeros]
        vertices = face_vertices(self._polyhedron, zeros, self._budget, most)
        # A single point has no smaller face, so it is not worth keeping.
        if len(vertices) > 1:
            for variable in members(zeros):
                self._listed_with_zero[variable] |= 1 << len(self._listed)
            self._listed.append(vertices)
        return vertices


def face_vertices(
    polyhedron: Polyhedron, zeros: int, budget: Budget, most: int | None = None
) -> list[Vertex]:
    """Solve the face's equations, and then impose its inequalities one at a time.

    An x is free, and a row loose, unless `zeros` holds it or its slack at zero. A column's entries
    are the free x, the scale, and the loose rows' slacks. More than `most` columns stop the search.
    """
    width, rows = polyhedron.width, polyhedron.slack_rows
    tight, at_zero = divmod(zeros, 1 << width)
    free = members(~at_zero & ((1 << width) - 1))
    loose = members(~tight & ((1 << len(rows)) - 1))
    # `pick` takes a row's coefficients on the free x, and then its constant. The constant is taken
    # twice, since `itemgetter` with one position would not give a tuple. The spare one is cut off
    # in the equations, and `map` stops short of it in the slacks.
    pick = itemgetter(*free, width, width)
    equations = [list(pick(rows[i])[:-1]) for i in members(tight)]
    # Each basis vector has a key: a position where it is positive and all the others are zero.
    basis = null_space(equations, len(free) + 1)
    slack_rows = [pick(rows[i]) for i in loose]
    budget.work += len(rows) * (len(free) + 1) * (len(basis) + 1)
    columns = []
    for key, vector in basis.items():
        budget.check()
        slacks = [sum(map(mul, row, vector)) for row in slack_rows]
        columns.append(Column(vector + slacks, 1 << key))
    # A single direction is positive at its key, so it is feasible as it stands or not at all.
    if len(columns) == 1:
        if min(columns[0].entries) < 0:
            return []
    else:
        # The entries at the basis's keys are nonnegative already.
        pruning = Pruning(column_limit=most)
        length = len(free) + 1 + len(loose)
        pending = [position for position in range(length) if position not in basis]
        for stage in range(1, len(pending) + 1):
            position = _deepest_cut(columns, pending)
            pending.remove(position)
            columns = eliminate(columns, position, stage, pruning, budget)
    return [_vertex(column.entries, width, free, loose) for column in columns]


def _deepest_cut(columns: list[Column], pending: list[int]) -> int:
    """Choose the inequality that the most columns break, which tends to keep their number down."""
    if len(columns) < _WORTH_ORDERING:
        return pending[0]
    sample = columns[:: len(columns) // _WORTH_ORDERING]
    return max(pending, key=lambda at: sum([column.entries[at] < 0 for column in sample]))


def _vertex(entries: list[int], width: int, free: list[int], loose: list[int]) -> Vertex:
    """Turn a column's entries back into a vertex of the whole polyhedron."""
    x, support = [0] * width, 0
    for variable, value in zip(free, entries, strict=False):
        if value:
            x[variable] = value
            support |= 1 << variable
    for row, value in zip(loose, entries[len(free) + 1 :], strict=True):
        if value:
            support |= 1 << (width + row)
    return Vertex(tuple(x), entries[len(free)], support)
