"""The exact vertices and extreme rays of a face, from the set of its zero variables."""

from operator import itemgetter, mul

from gamelcp.arithmetic.bitsets import members, union
from gamelcp.arithmetic.linalg import null_space
from gamelcp.budget import Budget
from gamelcp.lcp.double_description import Column, Pruning, eliminate
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, Vertex

_NO_PRUNING = Pruning()


class Faces:
    """Lists the vertices of faces of one polyhedron, reusing any larger face already listed."""

    def __init__(self, polyhedron: Polyhedron, budget: Budget) -> None:
        self._polyhedron = polyhedron
        self._budget = budget
        self._variables = (1 << polyhedron.size) - 1
        self._listed: list[list[Vertex]] = []
        self._listed_with_zero = [0] * polyhedron.size

    def vertices(self, zeros: int) -> list[Vertex]:
        elsewhere = union(self._listed_with_zero, self._variables & ~zeros) if self._listed else 0
        containing = ((1 << len(self._listed)) - 1) & ~elsewhere
        if containing:
            larger = self._listed[containing.bit_length() - 1]
            return [vertex for vertex in larger if not vertex.support & zeros]
        vertices = face_vertices(self._polyhedron, zeros, self._budget)
        if len(vertices) > 1:
            for variable in members(zeros):
                self._listed_with_zero[variable] |= 1 << len(self._listed)
            self._listed.append(vertices)
        return vertices


def face_vertices(polyhedron: Polyhedron, zeros: int, budget: Budget) -> list[Vertex]:
    """Solve the face's equations, then impose its inequalities one at a time.

    A column's entries are the free x, the homogenising scale, and the free slacks.
    """
    width, rows = polyhedron.width, polyhedron.slack_rows
    tight, at_zero = divmod(zeros, 1 << width)
    free, loose = members(~at_zero & (1 << width) - 1), members(~tight & (1 << len(rows)) - 1)
    # The repeated last entry makes the result a tuple even when no x is free.
    pick = itemgetter(*free, width, width)
    basis = null_space([list(pick(rows[i])[:-1]) for i in members(tight)], len(free) + 1)
    slacks, columns = [pick(rows[i]) for i in loose], []
    for key, vector in basis.items():
        budget.check()
        columns.append(Column(vector + [sum(map(mul, row, vector)) for row in slacks], 1 << key))
    if len(columns) == 1:
        columns = columns if min(columns[0].entries) >= 0 else []
    else:
        pending = [p for p in range(len(free) + 1 + len(loose)) if p not in basis]
        for stage, position in enumerate(pending, start=1):
            columns = eliminate(columns, position, stage, _NO_PRUNING, budget)
    return [_vertex(column.entries, width, free, loose) for column in columns]


def _vertex(entries: list[int], width: int, free: list[int], loose: list[int]) -> Vertex:
    x, support = [0] * width, 0
    for variable, value in zip(free, entries, strict=False):
        if value:
            x[variable] = value
            support |= 1 << variable
    for row, value in zip(loose, entries[len(free) + 1 :], strict=True):
        if value:
            support |= 1 << width + row
    return Vertex(tuple(x), entries[len(free)], support)
