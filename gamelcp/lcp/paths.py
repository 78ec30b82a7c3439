"""Complementary pivoting: Lemke-Howson, and Lemke's method with its variants."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import isqrt, prod
from typing import NamedTuple

from gamelcp.budget import Budget
from gamelcp.lcp.polyhedra import Polyhedron, System
from gamelcp.lcp.tableau import Tableau


class Pivot(NamedTuple):
    """A tableau just before a pivot."""

    before: Tableau
    entering: int
    leaving: int


@dataclass
class Path:
    """After each pivot, the complement of the variable that left enters.

    The path ends when a variable in `ends` leaves, or on a ray. With `covering`, the first
    pivot makes an infeasible start feasible. `ends` has a set for each polyhedron.
    """

    system: System
    tableaus: list[Tableau]
    ends: Sequence[set[int]]
    entering: int
    side: int = 0
    covering: bool = False
    history: list[Pivot] | None = None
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
            row = tableau.leaving_row(col, self.ends[self.side], sign)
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
            self.entering = self.system[self.side].partner(leaving)
            self.side = len(self.system) - 1 - self.side


def lemke_howson(system: System, side: int, strategy: int, budget: Budget) -> Path:
    """From the origin of a game's polytopes, with one strategy's label missing."""
    ends: list[set[int]] = [set() for _ in system]
    ends[side].add(strategy)
    ends[-1 - side].add(system[side].partner(strategy))
    return Path(system, [p.tableau(budget) for p in system], ends, strategy, side)


def lemke(polyhedron: Polyhedron, covering: Sequence[int], budget: Budget) -> Path:
    """For an LCP whose q has a negative entry. The artificial variable is numbered last."""
    tableau, artificial = polyhedron.tableau(budget, covering), polyhedron.size
    return Path([polyhedron], [tableau], [{artificial}], artificial, covering=True)


def positive_column(polyhedron: Polyhedron, column: int, budget: Budget) -> Path:
    """A strictly positive column of M serves as the covering vector, with no extra variable."""
    ends = {column, polyhedron.partner(column)}
    return Path([polyhedron], [polyhedron.tableau(budget)], [ends], column, covering=True)


def lemke_omega(
    polyhedron: Polyhedron, covering: Sequence[int], omega: int, budget: Budget
) -> Path:
    """Lemke-Howson with label 0 missing, once w0 = omega - z0 - sum(z) has bounded the LCP.

    It starts from z0 = omega. w0 is numbered after z0. If w0 leaves, Lemke's path is a ray.
    """
    tableau, z0, w0 = polyhedron.tableau(budget, covering), polyhedron.size, polyhedron.size + 1
    tableau.rows.append([*[1] * (polyhedron.width + 1), omega])
    tableau.basic.append(w0)
    tableau.perturbed = tableau.basic[:]
    tableau.pivot(polyhedron.height, polyhedron.width)
    return Path([polyhedron], [tableau], [{z0, w0}], w0)


def proved_omega(polyhedron: Polyhedron, covering: Sequence[int]) -> int:
    """More than z0 + sum(z) at every basic solution of Lemke's system.

    By Cramer's rule each value is a minor over a nonzero integer, and Hadamard's inequality
    bounds a minor by the product of its rows' lengths.
    """
    rows = zip(polyhedron.matrix, covering, polyhedron.bounds, strict=True)
    lengths = (isqrt(sum(a * a for a in row) + d * d + b * b) + 1 for row, d, b in rows)
    return polyhedron.height * prod(lengths) + 1
