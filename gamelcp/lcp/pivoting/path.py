"""Lemke-Howson, Lemke's method and its variants all follow this complementary pivot rule.

They differ only in where the path starts, and in which variables end it by leaving the basis.

Variables come in complementary pairs, and a solution needs a zero in each pair. When a variable
leaves the basis it becomes zero, so its complement can rise without spoiling that pair. A `System`
says which variables are paired. Its sides are its polyhedra: one for a linear complementarity
problem, and one for each player of a game.

For example, take Lemke's method on w = Mz + q + z0, with M = [[2, 1], [1, 2]] and q = (-5, -6). The
variables z1, z2, w1, w2 and z0 are numbered 0 to 4. The path has `entering` = 4 and `ends` = [{4}].

    z0 enters, w2 leaves        so the complement of w2 is next
    z2 enters, w1 leaves        so the complement of w1 is next
    z1 enters, z0 leaves        z0 is in `ends`, so `left` is 4 and the path has ended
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
            # The usual ratio test finds the first variable to fall to zero. With a sign of -1 it
            # finds the last negative one to rise to zero, which is what a covering pivot needs.
            sign = -1 if self.covering and self.pivots == 0 else 1
            preferred = self.ends[self.side] if self.ends_on_tie else ()
            row = tableau.leaving_row(col, preferred, sign)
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
