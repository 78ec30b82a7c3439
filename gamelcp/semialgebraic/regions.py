"""A region is a closed, connected set of more than one point, with what is needed to describe it.

No coordinate is negative, or above 1. `parts_of` splits any system into points and regions. A
polytope is then known in full. A curved region is at first left rough, since describing it takes
long, and it may turn out to lie in another.

For example, take (2x - 1)(2xy - 1) = 0 in the unit square. One part is the segment x = 1/2, with
its two ends. The other is an arc, which `described` proves connected, with the corners (1, 1/2) and
(1/2, 1).

`budget` holds the time limit. Most of these functions may raise `Undecided`.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, combinations, product

from gamelcp.arithmetic.bitsets import mask_of, members
from gamelcp.arithmetic.partition import Partition
from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.semialgebraic.connectedness import connected_parts
from gamelcp.semialgebraic.corners import corners_of, facets_of, vertices_of
from gamelcp.semialgebraic.decisions import (
    find_point,
    highest_point,
    implies,
    is_empty,
    survey,
    upper_bound,
    without_redundant,
)
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Undecided,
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
        tied = [variables_of(constraint.polynomial) for constraint in self.system.constraints]
        blocks = Partition(len(self.system.coordinates), tied).sets()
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
    corners = corners_of(system, budget)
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
    vertices = vertices_of(system, budget)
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
    facets = facets_of(system, vertices)
    yield Region(System(system.coordinates, facets), len(variables_in(facets)), centre, vertices)
