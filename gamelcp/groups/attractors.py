"""This finds where a group game's orbits can come to rest."""

from gamelcp.budget import Budget, require_finished
from gamelcp.dynamics.attractors import Attractor, matrix_attractors
from gamelcp.dynamics.basins import Ends
from gamelcp.dynamics.rest_points import Dynamics
from gamelcp.games.mixes import Mix
from gamelcp.groups.form import GroupForm
from gamelcp.groups.listing import list_rest_points
from gamelcp.groups.rest_points import dynamics_at


def group_attractors(game: GroupForm, ends: Ends, budget: Budget) -> list[Attractor]:
    """Return the equilibria that are not known to repel, and the faces that were not settled."""
    if game.size == 2:
        return matrix_attractors(game.in_pairs(), ends, budget)
    equilibria = list_rest_points(game, budget, only_nash=True)
    require_finished(budget.stopped)
    found = []
    for point in equilibria.points:
        if dynamics_at(game, point) in (Dynamics.SINK, Dynamics.UNDECIDED):
            corners = [[point.root.mix]]
            is_ess = point.verdict is not None and point.verdict.is_ess
            found.append(Attractor(corners, [corners], is_ess))
    for (support,) in equilibria.unsettled:
        corners = [[Mix.pure(strategy, len(game.payoffs))] for strategy in support]
        found.append(Attractor(corners, [corners], is_ess=False, is_settled=False))
    return found
