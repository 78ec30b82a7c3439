"""This lists a group game's rest points, equilibria or ESS, each with its verdict.

In a group game, a payoff depends on how many of the others in a group play each strategy. A rest
point is a mix whose strategies all earn the same, and it is an equilibrium if no other earns more.
An evolutionarily stable strategy (ESS) also earns more than each nearby mix does against that mix.
`gamelcp.polynomial` finds the points, and each becomes a `Judged`, which has the mix in `root`, and
a `verdict` on its evolutionary stability, or None if that is undecided. A support is unsettled if
it may hold points that are not listed. `budget` holds the time limit.

For example, let three hunters each earn 1 from a hare, or 4 from a stag if all of them hunt it. The
rest points are all stag, all hare, and half of each. All three are equilibria, but only the pure
ones are ESS.
"""

from dataclasses import replace
from typing import Any

from gamelcp.budget import Budget
from gamelcp.games.found import Found, with_unsettled
from gamelcp.groups.form import GroupForm
from gamelcp.groups.rest_points import Judged, judged
from gamelcp.polynomial.assembly import after_the_limit, list_roots
from gamelcp.polynomial.found import FoundRoots
from gamelcp.polynomial.roots import Root


def with_verdicts(game: GroupForm, found: Found[Root], budget: Budget) -> Found[Judged]:
    """Judge each point. If time runs out, those judged so far are kept, without their continua."""
    points: list[Judged] = []
    budget = after_the_limit(budget)
    with budget.guard():
        for root in budget.over(found.points):
            points.append(judged(game, root, budget))
    if len(points) == len(found.points):
        same: Found[Any] = found
        return replace(same, points=points)
    orbits = found.orbits and found.orbits._replace(
        multiplicities=found.orbits.multiplicities[: len(points)]
    )
    stopped = found.stopped or budget.stopped
    return Found(points, stopped, unsettled=found.unsettled, kept=found.kept, orbits=orbits)


def list_ess(game: GroupForm, budget: Budget, one_of_each: bool) -> Found[Judged]:
    """List the equilibria that are proved to be evolutionarily stable."""
    roots = list_roots(game, budget, one_of_each=one_of_each)
    equilibria = with_verdicts(game, roots, budget)
    # An ESS is isolated, so a point of a continuum is none, even if its verdict is undecided.
    undecided = (point.root for point in equilibria.points if point.verdict is None)
    supports = [root.support for root in undecided if not _is_in_a_continuum(root, roots)]
    unsettled = list(dict.fromkeys([*map(tuple, equilibria.unsettled), *supports]))
    stable = [
        at for at, point in enumerate(equilibria.points) if point.verdict and point.verdict.is_ess
    ]
    orbits = equilibria.orbits and equilibria.orbits._replace(
        multiplicities=[equilibria.orbits.multiplicities[position] for position in stable]
    )
    points = [equilibria.points[position] for position in stable]
    stopped = with_unsettled(equilibria.stopped, unsettled)
    return Found(points, stopped, unsettled=unsettled, orbits=orbits)


def _is_in_a_continuum(root: Root, found: FoundRoots[Root]) -> bool:
    point = root.exact_point
    return point is not None and any(
        each.is_connected and each.holds(point) for each in found.regions
    )
