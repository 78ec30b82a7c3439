"""This module walks along a line of parameters, and solves the game wherever it can change.

The game's payoffs depend on parameters, of which one varies along the line. A solution gives the
equilibria as formulas. Which formulas hold rests only on the signs of three kinds of polynomial
(see `pieces`). A guard chooses between formulas for a payoff, as t - 1 does in max(t, 1), and a
piece is where all guards keep their signs. Minors are determinants of payoffs, which decide the
equilibria. Curvatures are determinants of the quadratic form z'Az, for the payoffs A, and decide
which of those are evolutionarily stable (an ESS).

Between the roots of these polynomials every sign is constant, and so is the solution. So it is
enough to solve at each root, and at one point between each two. A basis is a choice of unplayed
strategies and tied replies. It holds a vertex, a mix that may be part of an equilibrium, only if
its signed minors agree in sign. Most roots of minors belong to bases that hold no vertex, and are
passed without solving. The `budget` is the time limit.

For example, walk the Hawk-Dove game [[1 - t, 2], [0, 1]] from t = 0 to 3. It has no guards, its
minors are 1, 1, -1 and 1 - t, and its curvature is 2t. The only root inside the range is t = 1. So
the cells are 0, (0, 1), 1, (1, 3) and 3. Hawk is the ESS in the first three, and the ESS has a
share 1/t of hawks in the last two.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cmp_to_key
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.algebraic import Polynomial as Univariate
from gamelcp.arithmetic.algebraic import Real, between, bounds_of, real_roots, sign_at
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.budget import Budget
from gamelcp.parametric.minors import bases_of, has_vertex_among
from gamelcp.parametric.pieces import Piece, Pieces, Solution
from gamelcp.parametric.points import Line, Point


class Cell(NamedTuple):
    """A cell is an open interval with one solution, or a point if its ends are equal."""

    low: Real
    high: Real
    solution: Solution


class Root(NamedTuple):
    """A root's `owners` give the position and multiplicity of each polynomial that is 0 there."""

    place: Real
    owners: list[tuple[int, int]]


def roots_between(
    polynomials: Iterable[Univariate], low: Real, high: Real, budget: Budget
) -> list[Root]:
    """Return the roots strictly between `low` and `high`, in order.

    A polynomial that is zero everywhere counts as having none.
    """
    factors: dict[str, Univariate] = {}
    owners: dict[str, list[tuple[int, int]]] = defaultdict(list)
    # Different irreducible factors share no root, so each root is found just once.
    for position, polynomial in enumerate(polynomials):
        budget.check()
        if polynomial.degree() > 0:
            _, factorisation = polynomial.factor()
            for factor, multiplicity in factorisation:
                key = str(factor.coeffs())
                factors[key] = factor
                owners[key].append((position, multiplicity))
    roots = []
    for key, factor in factors.items():
        budget.check()
        roots += [Root(place, owners[key]) for place in real_roots(factor, low, high, budget)]

    def compare(one: Root, other: Root) -> int:
        budget.check()
        return -1 if one.place < other.place else 1

    def estimate(root: Root) -> float:
        lower_bound, _ = bounds_of(root.place)
        return to_float(lower_bound)

    # After a sort by floats, the exact one has little left to do.
    roots.sort(key=estimate)
    return sorted(roots, key=cmp_to_key(compare))


def segments(
    pieces: Pieces, line: Line, low: Real, high: Real
) -> Iterator[tuple[Real, Real, Piece]]:
    """Yield, in order, open intervals of the line, each with the one piece that holds on it."""
    stack = [(low, high)]
    while stack:
        low, high = stack.pop()
        piece = pieces.at(Point(line, between(low, high)))
        guards = (line.restricted(guard) for guard, _ in piece.guards)
        if cuts := roots_between(guards, low, high, pieces.budget):
            # Other pieces may hold beyond these roots, and have guards of their own.
            stack += reversed(list(pairwise([low, *(cut.place for cut in cuts), high])))
        else:
            yield low, high, piece


def walk(pieces: Pieces, line: Line, low: Real, high: Real, with_points: bool) -> Iterator[Cell]:
    """Yield the open cells in order. `with_points` adds the two ends, and the points between."""

    def at_point(place: Real) -> Iterator[Cell]:
        if with_points:
            point = Point(line, place)
            yield Cell(place, place, pieces.at(point).solve(point))

    yield from at_point(low)
    for start, end, piece in segments(pieces, line, low, high):
        yield from _within(piece, line, start, end, with_points, pieces.budget)
        yield from at_point(end)


def _within(
    piece: Piece, line: Line, low: Real, high: Real, with_points: bool, budget: Budget
) -> Iterator[Cell]:
    """Yield the cells strictly between `low` and `high`, where this one piece holds.

    The signs of the minors are worked out once, and then updated as each root is passed.
    """
    minors = list(map(line.restricted, budget.over(chain(*piece.minors))))
    roots = roots_between(chain(minors, map(line.restricted, piece.curvatures)), low, high, budget)
    places = [*(root.place for root in roots), high]
    sample = between(low, places[0])
    signs = np.array([sign_at(minor, sample) for minor in budget.over(minors)], np.int8)
    table_ends = np.cumsum(list(map(len, piece.minors)))
    # These are views, which follow the changes to `signs`.
    by_table = np.split(signs, table_ends[:-1])
    solution = piece.solve(Point(line, sample), by_table)
    for (place, owners), following in zip(roots, places[1:], strict=True):
        budget.check()
        # The owners that come after the minors are curvatures.
        powers = [(index, power) for index, power in owners if index < len(minors)]
        has_curvature = len(powers) < len(owners)
        vanishing = [index for index, _ in powers]
        # A polynomial changes sign at a root exactly if the root's multiplicity is odd.
        signs_after = [signs[index] * (-1) ** power for index, power in powers]
        # The signs are first set as they are at the root, and then as they are just past it.
        signs[vanishing] = 0
        matters = has_curvature or _moves_a_vertex(piece, by_table, vanishing)
        if matters:
            yield Cell(low, place, solution)
            if with_points:
                yield Cell(place, place, piece.solve(Point(line, place), by_table))
        signs[vanishing] = signs_after
        if matters:
            low, solution = place, piece.solve(Point(line, between(place, following)), by_table)
    yield Cell(low, high, solution)


def _moves_a_vertex(piece: Piece, by_table: list[Array], vanishing: list[int]) -> bool:
    """Return whether a vertex may change at a root where these minors vanish.

    A basis with values of both signs at the root has no vertex there, nor just to either side.
    """
    start = 0
    for shape, signs in zip(piece.shapes, by_table, strict=True):
        in_table = [index - start for index in vanishing if start <= index < start + len(signs)]
        if in_table and has_vertex_among(bases_of(*shape), signs, in_table):
            return True
        start += len(signs)
    return False
