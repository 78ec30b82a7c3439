"""The vertices of a face's projection onto some of its variables, without listing the face's own.

C. Lassez and J.-L. Lassez, "Quantifier elimination for conjunctions of linear constraints via a
convex hull algorithm", 1992. Keep the convex hull of the points found so far. Maximise along the
normal of one of its facets: that finds a point beyond the facet, or proves that there is none.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gamelcp.arithmetic.linalg import dot, independent_columns, null_space
from gamelcp.lcp.double_description import Column, Pruning, eliminate
from gamelcp.lcp.pivoting.simplex import can_be_positive, fix_at_zero, maximise
from gamelcp.lcp.pivoting.tableau import Tableau


class _Point(NamedTuple):
    """`coordinates` are the projection's and then 1, times a positive number."""

    coordinates: list[int]
    tableau: Tableau


def projected_vertices(face: Tableau, variables: Sequence[int]) -> list[Tableau]:
    """For each vertex, a basis that lies over it. The variables must be bounded on the face."""
    face = face.copy()
    for variable in [*face.nonbasic, *face.basic]:
        if not can_be_positive(face, variable):
            fix_at_zero(face, variable)
    axes = _independent(face, variables)
    if not axes:
        return [face]
    points = _simplex(face, axes)
    facets = _hull(face, axes, points)
    # A point is no vertex if another lies on every facet that it does.
    off = [
        {k for k, f in enumerate(facets) if f.entries[len(axes) + 1 + at]}
        for at in range(len(points))
    ]
    return [
        point.tableau
        for point, own in zip(points, off, strict=True)
        if sum(other <= own for other in off) == 1
    ]


def _independent(face: Tableau, variables: Sequence[int]) -> list[int]:
    """Some that determine the rest, on a face where every variable can be positive."""
    rates = {variable: row[:-1] for variable, row in zip(face.basic, face.rows, strict=True)}
    rates |= {own: [int(own == other) for other in face.nonbasic] for own in face.nonbasic}
    moving = [variable for variable in variables if any(rates.get(variable, ()))]
    if not moving:
        return []
    by_direction = list(zip(*(rates[variable] for variable in moving), strict=True))
    return [moving[at] for at in independent_columns(by_direction)]


def _furthest(face: Tableau, axes: list[int], direction: Sequence[int]) -> _Point:
    face.restart_perturbation()
    maximise(face, dict(zip(axes, direction, strict=False)))
    values = face.numerators(max(axes) + 1)
    return _Point([*(values[axis] for axis in axes), face.det], face.copy())


def _simplex(face: Tableau, axes: list[int]) -> list[_Point]:
    """As many affinely independent points as the projection has."""
    points = [_furthest(face, axes, [])]
    for _ in axes:
        plane, *_ = null_space([point.coordinates for point in points], len(axes) + 1).values()
        point = _furthest(face, axes, plane)
        if not dot(plane, point.coordinates):
            point = _furthest(face, axes, [-entry for entry in plane])
        points.append(point)
    return points


def _hull(face: Tableau, axes: list[int], points: list[_Point]) -> list[Column]:
    """Adds to the points until they span the projection, and returns its facets.

    A facet's entries are its inward normal, and then how far inside it each point lies.
    """
    width = len(axes) + 1
    facets, proved = [_opposite_facet(points, at) for at in range(width)], set()
    while normal := next(
        (n for f in facets if (n := tuple(f.entries[:width])) not in proved), None
    ):
        point = _furthest(face, axes, [-entry for entry in normal])
        if dot(normal, point.coordinates) >= 0:
            proved.add(normal)
            continue
        facets = [
            f._replace(entries=[*f.entries, dot(f.entries, point.coordinates)]) for f in facets
        ]
        stage = len(points) - width + 1
        facets = eliminate(facets, width + len(points), stage, Pruning(), face.budget)
        points.append(point)
    return facets


def _opposite_facet(simplex: list[_Point], at: int) -> Column:
    rows = [point.coordinates for point in simplex]
    (normal,) = null_space(rows[:at] + rows[at + 1 :], len(rows)).values()
    if dot(normal, rows[at]) < 0:
        normal = [-entry for entry in normal]
    return Column([*normal, *(dot(normal, row) for row in rows)], 1 << len(rows) + at)
