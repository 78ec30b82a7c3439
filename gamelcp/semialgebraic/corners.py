"""This finds the corners of a closed set, in which no coordinate is negative or above 1.

A face of a set is where some of its inequalities are tight, and its corners are the points of the
faces that are finite. A polytope's corners are thus its vertices. A curved set may have none, as a
circle has none. A cusp need not be one, if only one inequality is tight there.

For example, take xy = 1/2 in the unit square. The faces x = 0 and y = 0 are empty. The faces x = 1
and y = 1 each have one point, so the corners are (1, 1/2) and (1/2, 1).

`budget` holds the time limit.
"""

from collections.abc import Sequence
from fractions import Fraction

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.arithmetic.numbers import divided, over_common_denominator
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron
from gamelcp.lcp.tree.faces import face_vertices
from gamelcp.semialgebraic.decisions import (
    boundaries,
    is_plainly_empty,
    survey,
)
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Relation,
    as_fraction,
    variables_in,
)
from gamelcp.semialgebraic.systems import System, cases_of


def corners_of(system: System, budget: Budget) -> list[Point]:
    """Make more and more inequalities tight, until what is left is a polytope or is finite."""
    corners: list[Point] = []
    waiting = [system]
    while waiting:
        for face in cases_of(waiting.pop(), budget):
            points = _corners_if_plain(face, budget)
            if points is None:
                waiting += (
                    System(face.coordinates, tuple(part)) for part in boundaries(face.constraints)
                )
                continue
            for point in points:
                if not any(point.is_same_as(corner, budget) for corner in corners):
                    corners.append(point)
    return corners


def _corners_if_plain(face: System, budget: Budget) -> list[Point] | None:
    """Return a face's corners, or None if its own faces must be looked at.

    A strict inequality is one that has had its turn at being tight, and only rules points out.
    """
    weak = [each for each in face.constraints if each.relation is not Relation.POSITIVE]
    if all(constraint.is_linear for constraint in weak):
        linear = tuple(constraint for constraint in face.constraints if constraint.is_linear)
        return list(filter(face.holds_at, vertices_of(System(face.coordinates, linear), budget)))
    if is_plainly_empty(face.constraints, budget):
        return []
    if sum(constraint.is_equation for constraint in weak) < len(variables_in(face.constraints)):
        return None
    dimension, points = survey(face.constraints, budget)
    return None if dimension > 0 else [point.mapped(face.coordinates) for point in points]


def facets_of(system: System, vertices: Sequence[Point]) -> tuple[Constraint, ...]:
    """Keep one inequality for each largest set of vertices at which some are tight."""
    by_vertices: dict[int, Constraint] = {}
    # The bounds on the coordinates come last, and are the ones to keep.
    for constraint in system.constraints:
        if not constraint.polynomial.is_constant():
            signs = (vertex.sign(constraint.polynomial) for vertex in vertices)
            by_vertices[mask_of(at for at, sign in enumerate(signs) if sign == 0)] = constraint
    return tuple(
        constraint
        for tight, constraint in by_vertices.items()
        if not any(tight != other and not tight & ~other for other in by_vertices)
    )


def vertices_of(system: System, budget: Budget) -> tuple[Point, ...]:
    """Return the vertices of a set with linear inequalities, which are all taken as weak."""
    variables, count = variables_in(system.constraints), len(system.coordinates)
    if not variables:
        return (Point.of([0] * count).mapped(system.coordinates),)
    rows, bounds = [], []
    for polynomial, _ in system.constraints:
        form = [Fraction(0)] * (count + 1)
        for powers, coefficient in polynomial.terms():
            form[powers.index(1) if any(powers) else count] = as_fraction(coefficient)
        whole, _ = over_common_denominator(form)
        rows.append([-whole[variable] for variable in variables])
        bounds.append(whole[count])
    points = []
    for vertex in face_vertices(Polyhedron(rows, bounds), 0, budget):
        if vertex.scale == 0:  # This is a ray.
            continue
        values = dict(zip(variables, divided(vertex.x, vertex.scale), strict=True))
        points.append(Point.of([values.get(variable, 0) for variable in range(count)]))
    return tuple(point.mapped(system.coordinates) for point in budget.over(points))
