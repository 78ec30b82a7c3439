"""This splits a set into points and regions, where some of its coordinates may be zero or not.

A support says which coordinates are positive, and `parts_of` deals with one at a time. A region is
closed, so it also covers some of the smaller supports. Hence the larger are taken first, and a
branch is cut once all that is left of the set there has been covered. A polytope has just one
largest support, so it needs no search.

For example, the triangle x + y + z = 1 has seven supports, but the first covers them all.

`budget` holds the time limit.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import compress

from gamelcp.budget import Budget
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import Constraint, Undecided, at_least_zero, positive, zero
from gamelcp.semialgebraic.projection import Cell
from gamelcp.semialgebraic.regions import Region, parts_of
from gamelcp.semialgebraic.solver import LITTLE_EFFORT, by_nlsat
from gamelcp.semialgebraic.systems import System
from gamelcp.semialgebraic.unions import outside, solver_within


def parts_by_support(
    system: System, required: Sequence[int], optional: Sequence[int], budget: Budget
) -> Iterator[Point | Region]:
    """Yield parts that cover the set wherever the `required` coordinates are positive.

    The `optional` ones are at least 0, and all the others are 0.
    """
    coordinates = system.coordinates
    known = [*system.positive_at(required), *(at_least_zero(coordinates[at]) for at in optional)]

    def parts_on(support: Sequence[int]) -> Iterator[Point | Region]:
        # `parts_of` takes every free coordinate to be positive, so the zeros are put in first.
        narrowed = system
        for position in sorted(set(optional) - set(support)):
            if not narrowed.coordinates[position].is_constant():
                narrowed = narrowed.solved(narrowed.coordinates[position])
            if not narrowed.coordinates[position].is_zero():
                return
        yield from parts_of(narrowed, sorted([*required, *support]), budget)

    if not optional:
        yield from parts_on([])
        return
    if system.is_linear:
        solver = solver_within(known, [], budget)
        if solver.model():
            can_rise = (solver.model(smt.constraint(positive(coordinates[at]))) for at in optional)
            yield from parts_on(list(compress(optional, can_rise)))
        return
    covered: list[Cell] = []
    # An entry says, for each of the first few optional coordinates, whether it is positive.
    stack: list[list[bool]] = [[]]
    while stack:
        choices = stack.pop()
        signs = [
            (positive if is_positive else zero)(coordinates[at])
            for at, is_positive in zip(optional, choices, strict=False)
        ]
        if _is_plainly_covered([*known, *signs], covered, budget):
            continue
        if len(choices) < len(optional):
            stack += [[*choices, False], [*choices, True]]
            continue
        for part in parts_on(list(compress(optional, choices))):
            yield part
            if isinstance(part, Region):
                cell = System(coordinates, ()).with_more(part.constraints)
                covered.append(list(cell.constraints))


def _is_plainly_covered(
    constraints: Sequence[Constraint], cells: list[Cell], budget: Budget
) -> bool:
    with suppress(Undecided):
        return not by_nlsat([smt.constraints(constraints), outside(cells)], LITTLE_EFFORT, budget)
    return False
