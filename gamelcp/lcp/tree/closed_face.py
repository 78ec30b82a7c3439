"""Hold a face of a polyhedron exactly, knowing which variables can be positive on it.

A polyhedron has variables x >= 0, and a slack >= 0 for each of its inequalities. A face is the part
of it where some variables are held at zero. Others may then be stuck at zero too. The face is
closed once those have been found, so that each variable that is left is positive somewhere. An
average of such points makes them all positive at once.

The face is held as a simplex tableau at one of its vertices. Each nonbasic variable is an edge from
there, and a row says that det * (its basic variable) + entries @ (the edges) = its value. Only a
row whose value is 0 can stop an edge from leaving the vertex. So two rules settle most variables
with no pivot, and the simplex method decides the rest.

1. An edge that lowers no such row is open. It can be positive, and so can each row that it raises.
   Those rows then stop nothing, since a long enough step on the open edge makes room in them.
2. A row that no edge raises is stuck. So is each edge that would lower it.

For example, take x1 + x2 <= 1 and x1 + 2 x2 <= 1, and hold the first slack at zero. At x = (1, 0)
the only edge is x2, and the second slack has the row s2 + x2 = 0. By the second rule both are
stuck, so the face is that one point.

Sets of variables are bit masks, with the x in the low bits and the slacks above them.
"""

from dataclasses import dataclass

from gamelcp.arithmetic.bitsets import mask_of, members
from gamelcp.arithmetic.numbers import primitive
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, Vertex
from gamelcp.lcp.pivoting.simplex import can_be_positive, fix_at_zero
from gamelcp.lcp.pivoting.tableau import Tableau


@dataclass(frozen=True, slots=True)
class ClosedFace:
    """On this face the variables in `positive` can all be positive, and all others are zero."""

    polyhedron: Polyhedron
    tableau: Tableau
    positive: int

    @classmethod
    def whole(cls, polyhedron: Polyhedron, budget: Budget) -> "ClosedFace | None":
        """Return the polyhedron as a face of itself, or None if it is empty."""
        tableau, proof_of_emptiness = polyhedron.phase_one(budget)
        if proof_of_emptiness is not None:
            return None
        stuck = _remove_stuck(tableau)
        return cls(polyhedron, tableau, ((1 << polyhedron.size) - 1) & ~stuck)

    @property
    def zeros(self) -> int:
        return ((1 << self.polyhedron.size) - 1) & ~self.positive

    @property
    def dimension(self) -> int:
        """With nothing stuck, the face fills the space that its edges span."""
        return len(self.tableau.nonbasic)

    def where_zero(self, zeros: int) -> "ClosedFace | None":
        """Return the part of this face on which `zeros` are zero, or None if there is none."""
        zeros &= self.positive
        if not zeros:
            return self
        tableau = self.tableau.copy()
        _drop(tableau, columns=zeros, rows=0)
        for variable in members(zeros & mask_of(tableau.basic)):
            if not fix_at_zero(tableau, variable):
                return None
        stuck = _remove_stuck(tableau)
        return ClosedFace(self.polyhedron, tableau, self.positive & ~zeros & ~stuck)

    def corner(self) -> Vertex:
        """Return the vertex at which the tableau stands."""
        *x, scale = primitive([*self.tableau.numerators(self.polyhedron.width), self.tableau.det])
        if self.dimension == 0:
            return Vertex(tuple(x), scale, self.positive)
        return self.polyhedron.point(x, scale)


def _drop(tableau: Tableau, columns: int, rows: int) -> None:
    """Leave out the nonbasic variables that are in `columns`, and the basic ones in `rows`."""
    if rows:
        kept = [i for i, variable in enumerate(tableau.basic) if not (rows >> variable) & 1]
        tableau.basic = [tableau.basic[i] for i in kept]
        tableau.rows = [tableau.rows[i] for i in kept]
    kept = [j for j, variable in enumerate(tableau.nonbasic) if not (columns >> variable) & 1]
    if len(kept) < len(tableau.nonbasic):
        tableau.nonbasic = [tableau.nonbasic[j] for j in kept]
        kept.append(-1)  # A row's last entry is its value.
        tableau.rows = [[row[j] for j in kept] for row in tableau.rows]


def _remove_stuck(tableau: Tableau) -> int:
    """Take out of the tableau each variable that is zero all over its face, and return those."""
    stuck = 0
    positive: set[int] = set()
    while True:
        tableau.budget.work += len(tableau.basic) * len(tableau.nonbasic)
        doubtful = _doubtful_rows(tableau, positive)
        if not doubtful:
            return stuck
        never_raised = [variable for variable, row in doubtful.items() if min(row) >= 0]
        if never_raised:
            entries_by_edge = zip(*(doubtful[variable] for variable in never_raised), strict=True)
            edges = zip(tableau.nonbasic, entries_by_edge, strict=False)
            stuck_edges = mask_of(edge for edge, entries in edges if any(entries))
            _drop(tableau, columns=stuck_edges, rows=mask_of(never_raised))
            stuck |= stuck_edges | mask_of(never_raised)
        else:
            # If this one cannot be positive, the pivots leave it with a row that nothing raises.
            variable = next(iter(doubtful))
            if can_be_positive(tableau, variable):
                positive.add(variable)


def _doubtful_rows(tableau: Tableau, positive: set[int]) -> dict[int, list[int]]:
    """Return the rows that open edges do not settle. The others' variables join `positive`."""
    rows = {}
    for variable, row in zip(tableau.basic, tableau.rows, strict=True):
        if row[-1]:
            positive.add(variable)
        elif variable not in positive:
            rows[variable] = row
    while rows:
        # An entry is negative if its edge raises the row, and positive if it lowers it.
        entries_by_edge = zip(*rows.values(), strict=True)
        open_edges = [j for j, entries in enumerate(entries_by_edge) if max(entries) <= 0]
        raised = [
            variable for variable, row in rows.items() if any(map(row.__getitem__, open_edges))
        ]
        if not raised:
            break
        for variable in raised:
            positive.add(variable)
            del rows[variable]
    return rows
