"""This finds where a group game's orbits can come to rest.

In a group game, a payoff depends on how many of the others in a group play each strategy. An orbit
is a path of the replicator equation, under which each share grows at its payoff less the mean. The
result lists candidates, which are later matched with the `Ends` of simulated orbits to estimate
basins of attraction.

An orbit from inside the simplex can converge only to a Nash equilibrium, since near any other point
some strategy earns over the mean, and its share would grow without bound. If the linearised flow
has a growing direction there, the orbits that converge lie on surfaces of lower dimension, which a
random start misses. That leaves the sinks, where every direction shrinks, and the undecided
equilibria, where none is known to grow.

A face is the set of all mixes on one support. If its equilibria could not all be listed, it is
called unsettled, and the whole face becomes a candidate.

For example, let three hunters each earn 1 from a hare, or 4 from a stag if all of them hunt it. The
two pure equilibria are sinks, and are returned. The mixed one at 1/2 repels, and is not.
"""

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
    # Groups of two make a matrix game, where even continua of equilibria can be listed exactly.
    if game.size == 2:
        return matrix_attractors(game.in_pairs(), ends, budget)
    equilibria = list_rest_points(game, budget, only_nash=True)
    require_finished(budget.stopped)
    found = []
    for point in equilibria.points:
        if dynamics_at(game, point) in (Dynamics.SINK, Dynamics.UNDECIDED):
            # An attractor is given by its corners, which are profiles, here of one population.
            corners = [[point.root.mix]]
            is_ess = point.verdict is not None and point.verdict.is_ess
            found.append(Attractor(corners, convex_sets=[corners], is_ess=is_ess))
    for (support,) in equilibria.unsettled:
        corners = [[Mix.pure(strategy, len(game.payoffs))] for strategy in support]
        found.append(Attractor(corners, convex_sets=[corners], is_ess=False, is_settled=False))
    return found
