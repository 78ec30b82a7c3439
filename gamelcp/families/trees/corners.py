"""This lists the extreme outcomes of some patches, which are products of two polytopes of plans.

A corner pairs a vertex of one polytope with a vertex of the other. A patch that lies inside another
adds no outcome, so its corners are left out. A refinement may cut one patch of Nash outcomes into
several cells. Where those meet, a corner of one can lie between the corners of others, and is left
out too. For example, the cells from 0 to 1 and from 1 to 2 have only the corners 0 and 2.
"""

from collections.abc import Iterable, Iterator
from itertools import product

from gamelcp.budget import Budget
from gamelcp.families.trees.hull import Hull
from gamelcp.families.trees.plans import Outcome, Patch, Plans
from gamelcp.families.trees.simplex import Form
from gamelcp.parametric.tracing import Symbolic, Value, peek, sign


def extreme_outcomes(plans: Plans, groups: Iterable[list[Patch]], budget: Budget) -> list[Outcome]:
    """Return each extreme outcome once. A group has the cells that are left of one patch."""
    maximal: list[tuple[Patch, list[Patch]]] = []
    for group in groups:
        for cell in budget.over(group):
            if not any(other.holds(cell) for other, _ in maximal):
                maximal = [each for each in maximal if not cell.holds(each[0])]
                maximal.append((cell, group))
    outcomes: list[Outcome] = []
    for cell, group in maximal:
        for first, second in budget.over(_corners(cell, group)):
            outcome = plans.outcome(cell.reached, first | second)
            if not any(_are_equal(outcome, other) for other in outcomes):
                outcomes.append(outcome)
    return outcomes


def _corners(cell: Patch, group: list[Patch]) -> Iterator[tuple[Form, ...]]:
    for corner in product(*(hull.vertices for hull in cell.hulls)):
        touching = [
            other
            for other in group
            if other is not cell and all(map(Hull.contains, other.hulls, corner))
        ]
        if not touching or all(
            _is_extreme(corner[side], side, [cell, *touching]) for side in (0, 1)
        ):
            yield corner


def _is_extreme(plan: Form, side: int, cells: list[Patch]) -> bool:
    """Say whether a plan is a vertex of the hull of that player's plans in some cells."""
    points = [plan, *(vertex for cell in cells for vertex in cell.hulls[side].vertices)]
    return Hull(cells[0].hulls[side].coordinates, points).vertices[0] is plan


def _are_equal(one: Outcome, other: Outcome) -> bool:
    if one.leaves.keys() != other.leaves.keys():
        return False
    gaps: list[Value] = [chance - other.leaves[leaf] for leaf, chance in one.leaves.items()]
    # One gap is enough to tell them apart, and one that is a plain number needs no guard.
    clear = sorted(filter(peek, gaps), key=lambda gap: isinstance(gap, Symbolic))
    return not any(map(sign, clear[:1] or gaps))
