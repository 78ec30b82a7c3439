"""Walking along a line of parameters, and solving the game wherever it can change.

Between the roots of a piece's guards, minors and curvatures every sign is constant, and so is the
solution. Most roots of minors belong to bases that hold no vertex, and are passed without solving.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cmp_to_key
from itertools import chain, pairwise
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.algebraic import Real, between, bounds_of, real_roots, sign_at
from gamelcp.arithmetic.numbers import to_float
from gamelcp.budget import Budget
from gamelcp.parametric.minors import bases_of, has_vertex_among
from gamelcp.parametric.pieces import Piece, Pieces, Solution
from gamelcp.parametric.points import Line, Point


class Cell(NamedTuple):
    """An open interval, or a point if its ends are equal."""

    low: Real
    high: Real
    solution: Solution


class Root(NamedTuple):
    """A place, and the position and multiplicity of each polynomial that vanishes there."""

    place: Real
    owners: list[tuple[int, int]]


def roots_between(polynomials: Iterable[Any], low: Real, high: Real, budget: Budget) -> list[Root]:
    """In order. The polynomials are in one variable, and any that is 0 everywhere has none."""
    factors: dict[str, Any] = {}
    owners: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for at, polynomial in enumerate(polynomials):
        budget.check()
        for factor, power in polynomial.factor()[1] if polynomial.degree() > 0 else ():
            factors[key := str(factor.coeffs())] = factor
            owners[key].append((at, power))
    roots = []
    for key, factor in factors.items():
        budget.check()
        roots += [Root(own, owners[key]) for own in real_roots(factor, low, high, budget)]

    def compare(one: Root, other: Root) -> int:
        budget.check()
        return -1 if one.place < other.place else 1

    # After a sort by floats, the exact one has little left to do.
    roots.sort(key=lambda root: to_float(bounds_of(root.place)[0]))
    return sorted(roots, key=cmp_to_key(compare))


def segments(
    pieces: Pieces, line: Line, low: Real, high: Real
) -> Iterator[tuple[Real, Real, Piece]]:
    """In order, the open intervals on each of which one piece holds."""
    stack = [(low, high)]
    while stack:
        low, high = stack.pop()
        piece = pieces.at(Point(line, between(low, high)))
        guards = (line.restricted(guard) for guard, _ in piece.guards)
        if cuts := roots_between(guards, low, high, pieces.budget):
            stack += reversed(list(pairwise([low, *(cut.place for cut in cuts), high])))
        else:
            yield low, high, piece


def walk(pieces: Pieces, line: Line, low: Real, high: Real, with_points: bool) -> Iterator[Cell]:
    """The cells in order. `with_points` adds the two ends, and the point between each two cells."""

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
    minors = list(map(line.restricted, budget.over(chain(*piece.minors))))
    roots = roots_between(chain(minors, map(line.restricted, piece.curvatures)), low, high, budget)
    places = [*(root.place for root in roots), high]
    sample = between(low, places[0])
    signs = np.array([sign_at(minor, sample) for minor in budget.over(minors)], np.int8)
    # These are views, which follow the changes to `signs`.
    by_table = np.split(signs, np.cumsum(list(map(len, piece.minors)))[:-1])
    solution = piece.solve(Point(line, sample), by_table)
    for (place, owners), following in zip(roots, places[1:], strict=True):
        budget.check()
        vanishing = [at for at, _ in owners if at < len(minors)]
        after = [signs[at] * (-1) ** power for at, power in owners if at < len(minors)]
        signs[vanishing] = 0
        matters = len(vanishing) < len(owners) or _moves_a_vertex(piece, by_table, vanishing)
        if matters:
            yield Cell(low, place, solution)
            if with_points:
                yield Cell(place, place, piece.solve(Point(line, place), by_table))
        signs[vanishing] = after
        if matters:
            low, solution = place, piece.solve(Point(line, between(place, following)), by_table)
    yield Cell(low, high, solution)


def _moves_a_vertex(piece: Piece, by_table: list[Any], vanishing: list[int]) -> bool:
    """A basis with values of both signs at a root has no vertex there, nor on either side."""
    start = 0
    for shape, signs in zip(piece.shapes, by_table, strict=True):
        own = [at - start for at in vanishing if start <= at < start + len(signs)]
        if own and has_vertex_among(bases_of(*shape), signs, own):
            return True
        start += len(signs)
    return False
