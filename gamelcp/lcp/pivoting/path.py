"""Lemke-Howson, Lemke's method and its variants all follow this complementary pivot rule.

They differ only in where the path starts, and in which variables end it by leaving the basis.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System
from gamelcp.lcp.pivoting.tableau import Tableau


class Pivot(NamedTuple):
    """This records one pivot for a trace, with the tableau just before it."""

    before: Tableau
    entering: int
    leaving: int


@dataclass
class Path:
    """On a path, the complement of the variable that has just left the basis enters next.

    `tableaus` and `ends` have an item for each side of the `system`, and `entering` is a variable
    of the side numbered `side`. The path ends when a variable in `ends` leaves, which `left` then
    names. It ends `on_ray` if nothing blocks the entering variable.

    With `covering`, the first pivot makes an infeasible start feasible. With `ends_on_tie`, the
    variables in `ends` leave as soon as they can, whatever the tie-break says. If `history` is a
    list, every pivot is added to it.
    """

    system: System[Polyhedron]
    tableaus: list[Tableau]
    ends: Sequence[set[int]]
    entering: int
    side: int = 0
    covering: bool = False
    history: list[Pivot] | None = None
    ends_on_tie: bool = True
    pivots: int = field(default=0, init=False)
    left: int | None = field(default=None, init=False)
    on_ray: bool = field(default=False, init=False)

    @property
    def ended(self) -> bool:
        return self.on_ray or self.left is not None

    def follow(self, most: int | None = None) -> "Path":
        """Pivot until the path ends or has `most` pivots. It can be followed further."""
        while not self.ended:
            tableau = self.tableaus[self.side]
            col = tableau.nonbasic.index(self.entering)
            sign = -1 if self.covering and self.pivots == 0 else 1
            row = tableau.leaving_row(col, self.ends[self.side] if self.ends_on_tie else (), sign)
            if row is None:
                self.on_ray = True
            elif most is not None and self.pivots >= most:
                break
            else:
                self._pivot(tableau, row, col)
        return self

    def _pivot(self, tableau: Tableau, row: int, col: int) -> None:
        leaving = tableau.basic[row]
        before = None if self.history is None else tableau.copy()
        tableau.pivot(row, col)
        self.pivots += 1
        if self.history is not None and before is not None:
            self.history.append(Pivot(before, self.entering, leaving))
        if leaving in self.ends[self.side]:
            self.left = leaving
        else:
            self.side, self.entering = self.system.complement(self.side, leaving)
