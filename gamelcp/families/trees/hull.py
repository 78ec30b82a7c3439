"""This finds the facets of a convex hull, by the double description method, on formulas.

T. S. Motzkin, H. Raiffa, G. L. Thompson and R. M. Thrall, "The double description method", 1953.
The linear forms that are at least 0 on some points make a cone. It is kept as `equations`, which
are 0 at all the points, and `facets`, each with the points at which it is tight. A new point keeps
the facets that it satisfies. Each one that it breaks gives way to its mixtures with its neighbours.

To project a polyhedron, start from one of its vertices. While some facet is broken somewhere in the
polyhedron, add the vertex that breaks it most (Lassez and Lassez, 1992).

For example, the points 0 and 1 on a line have the facets x and 1 - x. The point 2 breaks the
second, which gives way to x + 2 (1 - x), that is 2 - x.

A point has 1 at ONE, and a direction, in which the hull goes on for ever, has nothing there.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import NamedTuple

from gamelcp.budget import running_budget
from gamelcp.families.trees.simplex import ONE, Form, Polyhedron, plus, value_at
from gamelcp.parametric.tracing import Value, sign


class Facet(NamedTuple):
    """The `form` is at least 0 on the hull, and is 0 at the points in these positions."""

    form: Form
    tight: frozenset[int]


class Hull:
    """This is the convex hull of some points, which have these coordinates and no others."""

    def __init__(self, coordinates: Iterable[int], points: Iterable[Form]) -> None:
        self.coordinates = list(coordinates)
        self.equations: list[Form] = [{at: Fraction(1)} for at in (ONE, *self.coordinates)]
        self.facets: list[Facet] = []
        self.points: list[Form] = []
        for point in points:
            self.add(point)

    def add(self, point: Form) -> None:
        running_budget().check()
        position = len(self.points)
        self.points.append(point)
        for place, equation in enumerate(self.equations):
            if sign(value := value_at(equation, point)):
                del self.equations[place]
                self._add_dimension(plus({}, equation, 1 / value), point, position)
                return
        values = [value_at(facet.form, point) for facet in self.facets]
        signs = list(map(sign, values))
        kept = [
            facet if side > 0 else facet._replace(tight=facet.tight | {position})
            for facet, side in zip(self.facets, signs, strict=True)
            if side >= 0
        ]
        for inside, outside in product(range(len(signs)), repeat=2):
            if signs[inside] > 0 > signs[outside]:
                first, second = self.facets[inside], self.facets[outside]
                shared = first.tight & second.tight
                # Two facets are neighbours if no third is tight wherever both are.
                if sum(shared <= facet.tight for facet in self.facets) == 2:
                    mixed = plus(second.form, first.form, -values[outside] / values[inside])
                    kept.append(Facet(mixed, shared | {position}))
        self.facets = kept

    def _add_dimension(self, new: Form, point: Form, position: int) -> None:
        """Take a point off the hull's plane. The form `new` is 1 there, and 0 at all the others."""

        def through_point(form: Form) -> Form:
            return plus(form, new, -value_at(form, point))

        self.equations = list(map(through_point, self.equations))
        tilted = [Facet(through_point(form), tight | {position}) for form, tight in self.facets]
        self.facets = [*tilted, Facet(new, frozenset(range(position)))]

    @cached_property
    def vertices(self) -> list[Form]:
        """These are the extreme points, each once. Ask for them only after the last is added."""
        on_facets = [
            {number for number, facet in enumerate(self.facets) if position in facet.tight}
            for position in range(len(self.points))
        ]
        return [
            point
            for position, (point, facets) in enumerate(zip(self.points, on_facets, strict=True))
            if on_facets.index(facets) == position
            and not any(facets < other for other in on_facets)
        ]

    def contains(self, point: Form) -> bool:
        if any(at != ONE and at not in self.coordinates and point[at] != 0 for at in point):
            return False
        if any(value_at(equation, point) != 0 for equation in self.equations):
            return False
        return all(value_at(facet.form, point) >= 0 for facet in self.facets)

    def holds(self, other: "Hull") -> bool:
        return all(map(self.contains, other.vertices))

    def halves(self, values: Sequence[Value]) -> Iterator["Hull"]:
        """Yield the two sides of a linear function's zero, given its values at the vertices."""
        signs = list(map(sign, values))
        crossings = []
        for above, below in product(range(len(signs)), repeat=2):
            if signs[above] > 0 > signs[below]:
                share = values[above] / (values[above] - values[below])
                step = plus(self.vertices[below], self.vertices[above], -1)
                crossings.append(plus(self.vertices[above], step, share))
        for side in (-1, 1):
            kept = [each for each, at in zip(self.vertices, signs, strict=True) if at != -side]
            yield Hull(self.coordinates, kept + crossings)


def projection(polyhedron: Polyhedron, coordinates: Sequence[int]) -> Hull:
    """Return the shadow of a polyhedron on some of its variables, all of which are bounded."""
    hull = Hull(coordinates, [polyhedron.vertex(coordinates)])
    confirmed: list[Form] = []
    while True:
        tests = [(form, [1, -1]) for form in hull.equations]
        tests += [(facet.form, [1]) for facet in hull.facets]
        for form, sides in tests:
            if any(form is each for each in confirmed):
                continue
            if any(polyhedron.can_be_negative(plus({}, form, side)) for side in sides):
                hull.add(polyhedron.vertex(coordinates))
                break
            confirmed.append(form)
        else:
            return hull
