"""The exact vertices and extreme rays of a face, from the set of its zero variables."""

from gamelcp.arithmetic.bitsets import members, union
from gamelcp.arithmetic.linalg import dot, null_space
from gamelcp.budget import Budget
from gamelcp.lcp.elimination import Column, Pruning, eliminate
from gamelcp.lcp.polyhedra import Corner, Polyhedron


class Faces:
    """Lists the corners of faces of one polyhedron, reusing any larger face already listed."""

    def __init__(self, polyhedron: Polyhedron, budget: Budget) -> None:
        self._polyhedron = polyhedron
        self._budget = budget
        self._variables = (1 << polyhedron.size) - 1
        self._listed: list[list[Corner]] = []
        self._listed_with_zero = [0] * polyhedron.size

    def corners(self, zeros: int) -> list[Corner]:
        elsewhere = union(self._listed_with_zero, self._variables & ~zeros)
        containing = ((1 << len(self._listed)) - 1) & ~elsewhere
        if containing:
            larger = self._listed[containing.bit_length() - 1]
            return [corner for corner in larger if not corner.support & zeros]
        corners = face_corners(self._polyhedron, zeros, self._budget)
        if len(corners) > 1:
            for variable in members(zeros):
                self._listed_with_zero[variable] |= 1 << len(self._listed)
            self._listed.append(corners)
        return corners


def face_corners(polyhedron: Polyhedron, zeros: int, budget: Budget) -> list[Corner]:
    """Solve the face's equations, then impose its inequalities one at a time.

    A column's entries are the free x, the homogenising scale, and the free slacks.
    """
    width = polyhedron.width
    free = members(~zeros & ((1 << width) - 1))
    rows = [
        [*[-row[j] for j in free], bound]
        for row, bound in zip(polyhedron.matrix, polyhedron.bounds, strict=True)
    ]
    tight = [row for i, row in enumerate(rows) if zeros >> (width + i) & 1]
    loose = [i for i in range(len(rows)) if not zeros >> (width + i) & 1]
    basis = null_space(tight, len(free) + 1)
    columns = []
    for key, vector in basis.items():
        budget.check()
        columns.append(Column([*vector, *[dot(rows[i], vector) for i in loose]], 1 << key))
    if len(columns) == 1:
        columns = columns if min(columns[0].entries) >= 0 else []
    else:
        pending = [p for p in range(len(free) + 1 + len(loose)) if p not in basis]
        for stage, position in enumerate(pending, start=1):
            columns = eliminate(columns, position, stage, Pruning(), budget)
    return [_corner(column.entries, width, free, loose) for column in columns]


def _corner(entries: list[int], width: int, free: list[int], loose: list[int]) -> Corner:
    x, support = [0] * width, 0
    for variable, value in zip(free, entries, strict=False):
        if value:
            x[variable] = value
            support |= 1 << variable
    for row, value in zip(loose, entries[len(free) + 1 :], strict=True):
        if value:
            support |= 1 << width + row
    return Corner(tuple(x), entries[len(free)], support)
