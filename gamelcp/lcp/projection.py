"""Find the vertices of a face's projection onto some variables, without listing the face's own.

C. Lassez and J.-L. Lassez, "Quantifier elimination for conjunctions of linear constraints via a
convex hull algorithm", 1992. Keep the convex hull of the points found so far. Maximise along the
normal of one of its facets: that finds a point beyond the facet, or proves that there is none.

Once every facet is proved, the hull is the projection. The points that it is built from need not
all be vertices, so the others are left out at the end.

For example, project the unit cube onto (x, y). The first points are (0, 0), (1, 0) and (1, 1).
Their triangle has the facet y <= x, and maximising y - x finds (0, 1) beyond it. Nothing lies
beyond the sides of the resulting square, so its four corners are the answer.

If no two points of the face have the same projection, its own vertices are the answer. They are
then listed directly, since a hull can have far more facets along the way.

A face is the part of a polyhedron where some variables are zero. Here it is given by a simplex
tableau, whose rows write the basic variables in terms of the nonbasic ones, in integers over `det`.
A facet is a side of the hull. Points end with a 1 and normals with a constant, so their dot product
is positive inside a facet and zero on it. The double description method, `eliminate`, updates a
cone's extreme rays for one more constraint.
"""

from collections.abc import Sequence
from typing import NamedTuple

from gamelcp.arithmetic.linalg import dot, independent_columns, null_space
from gamelcp.lcp.double_description import Column, Pruning, eliminate
from gamelcp.lcp.pivoting.polyhedra import Polyhedron
from gamelcp.lcp.pivoting.simplex import can_be_positive, fix_at_zero, maximise
from gamelcp.lcp.pivoting.tableau import Tableau
from gamelcp.lcp.tree.faces import face_vertices


class _Point(NamedTuple):
    """A point of the projection comes with the tableau of a basis that lies over it.

    `coordinates` are the projection's and then 1, all times a positive number.
    """

    coordinates: list[int]
    tableau: Tableau


class Values(NamedTuple):
    """These are the first few variables at some point of a face, over one denominator."""

    numerators: list[int]
    denominator: int


def projected_vertices(face: Tableau, variables: Sequence[int], count: int) -> list[Values]:
    """Return the first `count` variables at a point over each vertex.

    The `variables` must be bounded on the face.
    """
    face = face.copy()
    # Drop the variables that are always zero. Then the nonbasic ones that remain can all move, and
    # serve as coordinates on the face.
    for variable in [*face.nonbasic, *face.basic]:
        if not can_be_positive(face, variable):
            fix_at_zero(face, variable)
    axes = _independent(face, variables)
    if not axes:
        return [Values(face.numerators(count), face.det)]
    if len(axes) == len(face.nonbasic):
        return _own_vertices(face, count)
    points = _simplex(face, axes)
    facets = _hull(face, axes, points)
    # For each point, list the facets that it is not on. After its normal, a facet has an entry for
    # each point, which is zero if the point is on it.
    normal_length = len(axes) + 1
    missed_by_point = []
    for position in range(normal_length, normal_length + len(points)):
        missed_by_point.append({i for i, facet in enumerate(facets) if facet.entries[position]})
    # The facets through a vertex meet only there. Those through any other point meet in a larger
    # face, whose vertices are among the points. So a point is a vertex just when the only point on
    # all its facets is itself.
    return [
        Values(point.tableau.numerators(count), point.tableau.det)
        for point, missed in zip(points, missed_by_point, strict=True)
        if sum(other <= missed for other in missed_by_point) == 1
    ]


def _own_vertices(face: Tableau, count: int) -> list[Values]:
    """List a bounded face's vertices, as those of a polyhedron in its nonbasic variables."""
    polyhedron = Polyhedron([row[:-1] for row in face.rows], [row[-1] for row in face.rows])
    vertices = []
    for x, scale, _ in face_vertices(polyhedron, 0, face.budget):
        # A basic variable is its row's slack, divided by `det`.
        values = {at: face.det * value for at, value in zip(face.nonbasic, x, strict=True)}
        for variable, row in zip(face.basic, face.rows, strict=True):
            values[variable] = row[-1] * scale - dot(x, row)
        vertices.append(Values([values.get(at, 0) for at in range(count)], face.det * scale))
    return vertices


def _independent(face: Tableau, variables: Sequence[int]) -> list[int]:
    """Return some of the variables that determine the rest, to serve as axes.

    Every variable must be able to be positive on the face.
    """
    rates = {variable: row[:-1] for variable, row in zip(face.basic, face.rows, strict=True)}
    for variable in face.nonbasic:
        rates[variable] = [int(variable == other) for other in face.nonbasic]
    moving = [variable for variable in variables if any(rates.get(variable, ()))]
    if not moving:
        return []
    by_direction = list(zip(*(rates[variable] for variable in moving), strict=True))
    return [moving[position] for position in independent_columns(by_direction)]


def _furthest(face: Tableau, axes: list[int], direction: Sequence[int]) -> _Point:
    """Return a point that lies furthest in this direction. The tableau is pivoted to it."""
    face.restart_perturbation()
    maximise(face, dict(zip(axes, direction, strict=False)))
    values = face.numerators(max(axes) + 1)
    return _Point([*(values[axis] for axis in axes), face.det], face.copy())


def _simplex(face: Tableau, axes: list[int]) -> list[_Point]:
    """Return as many affinely independent points as the projection has."""
    points = [_furthest(face, axes, [])]  # With no direction, this is the present vertex.
    # Each new point lies off a plane through all the earlier ones.
    for _ in axes:
        plane, *_ = null_space([point.coordinates for point in points], len(axes) + 1).values()
        point = _furthest(face, axes, plane)
        if not dot(plane, point.coordinates):  # It is on the plane, so try the other side.
            point = _furthest(face, axes, [-entry for entry in plane])
        points.append(point)
    return points


def _hull(face: Tableau, axes: list[int], points: list[_Point]) -> list[Column]:
    """Add to the points until they span the projection, and return its facets.

    A facet's entries are its inward normal, and then its depths: how far inside it each point lies.
    The facets are the extreme rays of the cone of valid inequalities. A new point is one more
    constraint on that cone, so a step of the double description method updates them.
    """
    width = len(axes) + 1
    facets = [_opposite_facet(points, corner) for corner in range(width)]
    proved: set[tuple[int, ...]] = set()
    while True:
        normals = (tuple(facet.entries[:width]) for facet in facets)
        normal = next((normal for normal in normals if normal not in proved), None)
        if normal is None:
            return facets
        point = _furthest(face, axes, [-entry for entry in normal])
        if dot(normal, point.coordinates) >= 0:
            proved.add(normal)
            continue
        facets = [
            Column([*entries, dot(entries, point.coordinates)], support)
            for entries, support in facets
        ]
        # The stage counts the points beyond the first simplex. The new depth is each facet's last
        # entry, and `eliminate` makes that nonnegative.
        stage = len(points) - width + 1
        facets = eliminate(facets, width + len(points), stage, Pruning(), face.budget)
        points.append(point)


def _opposite_facet(simplex: list[_Point], corner: int) -> Column:
    """Return the facet through all the simplex's points but this corner."""
    rows = [point.coordinates for point in simplex]
    (normal,) = null_space(rows[:corner] + rows[corner + 1 :], len(rows)).values()
    if dot(normal, rows[corner]) < 0:
        normal = [-entry for entry in normal]
    return Column([*normal, *(dot(normal, row) for row in rows)], 1 << (len(rows) + corner))
