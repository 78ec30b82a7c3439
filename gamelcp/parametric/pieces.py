"""This module splits a family into pieces, on each of which its code takes one course.

A family is a game whose payoffs depend on parameters, and a point is a choice of their values. A
family with the payoff max(t, 1) has one formula for t > 1 and another for t < 1. The polynomial
t - 1, whose sign chooses between them, is a guard: see `tracing`. A family with no comparison and
no division by a parameter is one piece.

Each piece has a solver, which gives the equilibria at any of its points as formulas. The solver
also names the polynomials to watch, at whose zeros alone those formulas can change. A solver may
instead do all its work on symbols at the start. It then adds guards, and has nothing to watch.

A `Budget` is the time limit, which `check` enforces.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, Protocol

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.parametric.branches import Solution
from gamelcp.parametric.points import Point
from gamelcp.parametric.tiles import Box, Tiling, Watched
from gamelcp.parametric.tracing import Trace


class Solver(Protocol):
    """A solver knows one game whose payoffs are formulas."""

    def watched(self) -> list[Watched]:
        """Return the curves apart from which the solution stays the same along any path."""

    def solve(self, point: Point) -> Solution:
        """Return the equilibria at a point."""


class Solved(NamedTuple):
    """This is the solver of a piece that has one solution all over it."""

    solution: Solution

    def watched(self) -> list[Watched]:
        return []

    def solve(self, point: Point) -> Solution:
        return self.solution


# Such a function runs a family's code on the symbols of a trace, and returns that game's solver.
SolverOf = Callable[[Trace, Tiling, Budget], Solver]


class Piece:
    """A piece's solver holds wherever the `guards` keep their signs. They go by their text."""

    def __init__(self, guards: dict[str, tuple[Polynomial, int]], solver: Solver) -> None:
        self.guards, self.solver = guards, solver

    @cached_property
    def watched(self) -> list[Watched]:
        return self.solver.watched()


class Pieces:
    """This class finds a family's pieces as they are needed, and keeps them in `known`."""

    def __init__(
        self, solver_of: SolverOf, names: tuple[str, ...], box: Box, budget: Budget
    ) -> None:
        self._solver_of, self.names, self.budget = solver_of, names, budget
        self.tiling = Tiling(box)
        self.known: list[Piece] = []
        # All the pieces share one copy of each guard, so that a line restricts it only once.
        self._guards: dict[str, Polynomial] = {}

    def __getstate__(self) -> dict[str, object]:
        """Leave out the pieces, which can be found again."""
        return {**vars(self), "known": [], "_guards": {}}

    def at(self, point: Point) -> Piece:
        """Return the piece that holds at a point. If none is known, trace the family there."""
        signs: dict[str, int] = {}

        def sign_of(text: str) -> int:
            if text not in signs:
                signs[text] = point.sign(self._guards[text])
            return signs[text]

        for piece in self.known:
            self.budget.check()
            if all(sign_of(text) == sign for text, (_, sign) in piece.guards.items()):
                return piece
        trace = Trace(self.names, point.sign)
        solver = self._solver_of(trace, self.tiling, self.budget)
        guards = {
            text: (self._guards.setdefault(text, guard), sign)
            for text, (guard, sign) in trace.guards.items()
        }
        self.known.append(Piece(guards, solver))
        return self.known[-1]

    def solve(self, point: Point) -> Solution:
        return self.at(point).solver.solve(point)
