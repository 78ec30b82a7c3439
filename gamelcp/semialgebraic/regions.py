"""A region is a closed, connected set of more than one point, with what is needed to describe it.

No coordinate is negative, or above 1. A face of a region is where some of its inequalities are
tight, and its corners are the points of the faces that are finite. A polytope's corners are thus
its vertices. A curved region, such as a circle, may have none.

For example, take xy = 1/2 in the unit square. The faces x = 0 and y = 0 are empty. The faces x = 1
and y = 1 each have one point, so the corners are (1, 1/2) and (1/2, 1).

`budget` holds the time limit. Most of these functions may raise `Undecided`.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, combinations, product

from gamelcp.arithmetic.bitsets import mask_of, members
from gamelcp.arithmetic.numbers import divided, over_common_denominator
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.lcp.pivoting.polyhedra import Polyhedron
from gamelcp.lcp.tree.faces import face_vertices
from gamelcp.semialgebraic.connectedness import connected_parts
from gamelcp.semialgebraic.decisions import (
    boundaries,
    find_point,
    highest_point,
    implies,
    is_empty,
    is_plainly_empty,
    survey,
    upper_bound,
    without_redundant,
)
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Relation,
    Undecided,
    as_fraction,
    at_least_zero,
    distinct,
    positive,
    variables_in,
    variables_of,
    zero,
)
from gamelcp.semialgebraic.systems import System, cases_of

# A curve is drawn by its points on this many lines across each axis.
_STEPS_ON_A_CURVE = 100


@dataclass(frozen=True, eq=False)
class Region:
    """`sample` is a point of it at which every coordinate that can be positive is so.

    A region that is not `is_connected` is rough. It may fall into parts, some even single points,
    and its corners and its dimension may be incomplete. `described` makes it precise.
    """

    system: System
    dimension: int
    sample: Point
    corners: tuple[Point, ...]
    is_connected: bool = True

    def __reduce__(self) -> tuple[object, ...]:
        return Region, (self.system, self.dimension, self.sample, self.corners, self.is_connected)

    @cached_property
    def is_polytope(self) -> bool:
        """With one free variable, it is a segment even if its ends are irrational."""
        is_segment = self.is_connected and len(variables_in(self.system.constraints)) == 1
        return is_segment or self.system.is_linear

    @cached_property
    def support(self) -> int:
        """This has a bit for each coordinate that can be positive."""
        return support_of(self.sample)

    @cached_property
    def _always_positive(self) -> int:
        """This has a bit for each coordinate that is known never to be zero."""
        bits = self.support if self.is_polytope else 0
        for corner in self.corners:
            bits &= support_of(corner)
        return bits

    @cached_property
    def constraints(self) -> list[Constraint]:
        """These describe it in all the coordinates."""
        return [*self.system.linear_equations, *self.system.constraints]

    def picked(self, positions: Sequence[int]) -> "Region":
        """Return the region whose coordinate i is what coordinate `positions[i]` was."""
        corners = tuple(corner.picked(positions) for corner in self.corners)
        sample = self.sample.picked(positions)
        return replace(self, system=self.system.picked(positions), sample=sample, corners=corners)

    def holds(self, point: Point) -> bool:
        return self._may_meet(support_of(point)) and point.meets(self.constraints)

    def _may_meet(self, support: int) -> bool:
        return not self._always_positive & ~support

    def includes(self, other: "Region", budget: Budget) -> bool:
        if other.support & ~self.support or other.dimension > self.dimension:
            return False
        if not all(map(self.holds, [other.sample, *other.corners])):
            return False
        if self.is_polytope and other.is_polytope:
            return True
        wanted = other.system._replace(constraints=()).with_more(self.constraints).constraints
        known = {constraint.key for constraint in other.system.constraints}
        return all(
            each.polynomial.is_zero()
            or each.key in known
            or implies(other.system.constraints, each, budget)
            for each in wanted
        )

    def meets(self, other: "Region", budget: Budget) -> bool:
        if not (self._may_meet(other.support) and other._may_meet(self.support)):  # noqa: SLF001
            return False
        if any(map(self.holds, other.corners)):
            return True
        cases = cases_of(self.system.with_more(other.constraints), budget)
        return any(not case.constraints or not is_empty(case.constraints, budget) for case in cases)

    def highest(self, objective: Polynomial, budget: Budget) -> Point:
        """Return a point at which the objective is greatest, as `highest_point` does."""
        objective = self.system.in_free(objective)
        start = max([*self.corners, self.sample], key=lambda point: upper_bound(objective, point))
        if objective.is_constant() or (self.is_polytope and self._peaks_at_a_vertex(objective)):
            return start
        best = highest_point(self.system.constraints, objective, start, budget)
        return best.mapped(self.system.coordinates)

    def _peaks_at_a_vertex(self, objective: Polynomial) -> bool:
        """It does if it is linear in each set of variables that the constraints tie together."""
        blocks: list[set[int]] = []
        for constraint in self.system.constraints:
            block = set(variables_of(constraint.polynomial))
            touching = [other for other in blocks if other & block]
            blocks = [other for other in blocks if not other & block] + [block.union(*touching)]
        return all(
            sum(powers[variable] for variable in block) <= 1
            for powers in objective.monoms()
            for block in blocks
        )


def support_of(point: Point) -> int:
    """Return a bit for each coordinate that is not zero."""
    return mask_of(at for at, element in enumerate(point.elements) if not element.is_zero())


def dots_on(region: Region, budget: Budget) -> Iterator[Point]:
    """Yield a region's points on the lines of a grid, to draw it by. Hard ones are passed over."""
    system, steps = region.system, _STEPS_ON_A_CURVE // region.dimension**2
    symbols = system.coordinates[0].context().gens()
    for variables in combinations(variables_in(system.constraints), region.dimension):
        for values in product(range(1, steps), repeat=region.dimension):
            pairs = zip(variables, values, strict=True)
            line = [zero(steps * symbols[variable] - value) for variable, value in pairs]
            with suppress(Undecided):
                _, points = survey([*system.constraints, *line], budget)
                yield from (point.mapped(system.coordinates) for point in points)


def parts_of(system: System, interior: Sequence[int], budget: Budget) -> Iterator[Point | Region]:
    """Yield points and regions of the set, which cover where the `interior` is positive.

    Those coordinates include all the free ones, and any other is zero. Parts may overlap, and a
    curved one is rough.
    """
    for case in cases_of(system, budget, interior):
        bounds = [at_least_zero(case.coordinates[position]) for position in interior]
        varying = [bound for bound in bounds if not bound.polynomial.is_constant()]
        closed = System(case.coordinates, tuple(distinct([*case.constraints, *varying])))
        if case.is_linear:
            yield from _polytope(closed, interior, budget)
            continue
        dimension, points = survey(case.positive_at(interior), budget)
        if dimension <= 0:
            yield from (point.mapped(case.coordinates) for point in points)
        elif pinned := _pinned(case, interior, points[0], budget):
            yield from parts_of(pinned, interior, budget)
        else:
            sample = points[0].mapped(case.coordinates)
            yield Region(closed, dimension, sample, corners=(), is_connected=False)


def _pinned(case: System, interior: Sequence[int], sample: Point, budget: Budget) -> System | None:
    """Make an equation of an inequality that is tight all over the interior, if there is one."""
    inside = case.positive_at(interior)
    for position, constraint in enumerate(case.constraints):
        polynomial = constraint.polynomial
        if constraint.is_equation or sample.sign(polynomial):
            continue
        if is_empty([*inside, positive(polynomial)], budget):
            others = (*case.constraints[:position], *case.constraints[position + 1 :])
            return System(case.coordinates, (*others, zero(polynomial)))
    return None


def described(rough: Region, budget: Budget) -> Iterator[Point | Region]:
    """Yield a rough region as one if it is connected, and otherwise cut it into cells.

    A cell is left out if it has no point with the whole of the region's support.
    """
    interior = members(rough.support)
    system = _pruned(rough.system, budget)
    if system.is_linear:
        yield from _polytope(system, interior, budget)
        return
    corners = _corners(system, budget)
    components = connected_parts(system.constraints, budget)
    if len(components) == 1:
        dimension, _ = survey(system.constraints, budget)
        yield Region(system, dimension, rough.sample, tuple(corners))
        return
    for cell in chain(*components):
        part = _pruned(system.with_more(cell), budget)
        inner = find_point(part.positive_at(interior), budget)
        if inner is None:
            continue
        inner = inner.mapped(part.coordinates)
        dimension, _ = survey(part.constraints, budget)
        if dimension == 0:
            yield inner
        elif part.is_linear:
            yield from parts_of(part, interior, budget)
        else:
            yield Region(part, dimension, inner, tuple(filter(part.holds_at, corners)))


def _pruned(system: System, budget: Budget) -> System:
    return System(system.coordinates, tuple(without_redundant(system.constraints, budget)))


def _polytope(system: System, interior: Sequence[int], budget: Budget) -> Iterator[Point | Region]:
    """Yield a set with linear inequalities, unless none of it is in the interior."""
    vertices = _vertices(system, budget)
    if not vertices:
        return
    columns = zip(*(vertex.estimates for vertex in vertices), strict=True)
    centre = Point.of([sum(column, Fraction(0)) / len(vertices) for column in columns])
    if support_of(centre) != mask_of(interior):
        return
    if len(vertices) == 1:
        yield centre
        return
    # What is tight at the centre is tight all over.
    for polynomial, _ in system.constraints:
        if centre.sign(polynomial) == 0 and not (now := system.in_free(polynomial)).is_zero():
            system = system.solved(now)
    facets = _facets(system, vertices)
    yield Region(System(system.coordinates, facets), len(variables_in(facets)), centre, vertices)


def _facets(system: System, vertices: Sequence[Point]) -> tuple[Constraint, ...]:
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


def _vertices(system: System, budget: Budget) -> tuple[Point, ...]:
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


def _corners(system: System, budget: Budget) -> list[Point]:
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
        return list(filter(face.holds_at, _vertices(System(face.coordinates, linear), budget)))
    if is_plainly_empty(face.constraints, budget):
        return []
    if sum(constraint.is_equation for constraint in weak) < len(variables_in(face.constraints)):
        return None
    dimension, points = survey(face.constraints, budget)
    return None if dimension > 0 else [point.mapped(face.coordinates) for point in points]
