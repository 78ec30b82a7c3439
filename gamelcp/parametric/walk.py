"""This module walks along a line of parameters, and solves the game wherever it can change.

The game's payoffs depend on parameters, of which one varies along the line. A solution gives the
equilibria as formulas. Which formulas hold rests only on the signs of two sorts of polynomial. A
guard chooses between formulas for a payoff, as t - 1 does in max(t, 1), and a piece is where all
guards keep their signs. Within a piece, the solver names the polynomials to watch.

Between the roots of these every sign is constant, and so is the solution. So it is enough to solve
at each root, and at one point between each two.

For example, walk the Hawk-Dove game [[1 - t, 2], [0, 1]] from t = 0 to 3. It has no guards, and its
solver watches 1 - t. So the cells are 0, (0, 1), 1, (1, 3) and 3. Hawk is the evolutionarily stable
strategy (ESS) in the first three, and the ESS has a share 1/t of hawks in the last two.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from gamelcp.arithmetic.algebraic import Real, between
from gamelcp.parametric.branches import Solution
from gamelcp.parametric.pieces import Piece, Pieces
from gamelcp.parametric.points import Line, Point
from gamelcp.parametric.roots import roots_between


class Cell(NamedTuple):
    """A cell is an open interval with one solution, or a point if its ends are equal."""

    low: Real
    high: Real
    solution: Solution


def segments(
    pieces: Pieces, line: Line, low: Real, high: Real
) -> Iterator[tuple[Real, Real, Piece]]:
    """Yield, in order, open intervals of the line, each with the one piece that holds on it."""
    stack = [(low, high)]
    while stack:
        low, high = stack.pop()
        piece = pieces.at(Point(line, between(low, high)))
        guards = (line.restricted(guard) for guard, _ in piece.guards.values())
        if cuts := roots_between(guards, low, high, pieces.budget):
            # Other pieces may hold beyond these roots, and have guards of their own.
            stack += reversed(list(pairwise([low, *cuts, high])))
        else:
            yield low, high, piece


def walk(pieces: Pieces, line: Line, low: Real, high: Real, with_points: bool) -> Iterator[Cell]:
    """Yield the open cells in order. `with_points` adds the two ends, and the points between."""
    if with_points:
        yield Cell(low, low, pieces.solve(Point(line, low)))
    for start, end, piece in segments(pieces, line, low, high):
        cuts = _cuts(pieces, piece, line, start, end)
        for left, right in pieces.budget.over(pairwise([start, *cuts, end])):
            yield Cell(left, right, piece.solver.solve(Point(line, between(left, right))))
            if with_points:
                yield Cell(right, right, pieces.solve(Point(line, right)))


def _cuts(pieces: Pieces, piece: Piece, line: Line, low: Real, high: Real) -> list[Real]:
    """Return the places inside one piece at which the line crosses a curve that matters there."""
    tiling = pieces.tiling
    curves, marks, along = [], [], tiling.along(line)
    for curve, tiles in piece.watched:
        if (on_line := along(tiles)).any():
            curves.append(line.restricted(curve))
            marks.append(on_line)

    def matters(position: int, root: Real) -> bool:
        return bool(marks[position][tiling.span(line.axis, root)].any())

    return roots_between(curves, low, high, pieces.budget, matters)
