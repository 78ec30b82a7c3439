"""This finds where the orbits of a game of groups or of roles can come to rest.

An orbit is a path of the replicator equation, under which each share grows at its payoff less the
mean. The result lists candidates, which are later matched with the `Ends` of simulated orbits to
estimate basins of attraction.

An orbit from inside the simplex can converge only to a Nash equilibrium, since near any other point
some strategy earns over the mean, and its share would grow without bound. So the candidates are the
components, which are the connected sets of equilibria. In a group game, an isolated one is left out
if the linearised flow has a growing direction there. The orbits that converge to it then lie on
surfaces of lower dimension, which a random start misses.

A face is the set of all mixes on one support. It stands in for a curved continuum, and for a
support whose equilibria could not all be listed.

For example, let three hunters each earn 1 from a hare, or 4 from a stag if all of them hunt it. The
two pure equilibria are sinks, and are returned. The mixed one at 1/2 repels, and is not.
"""

from collections.abc import Sequence
from itertools import product

from gamelcp.budget import Budget, require_finished
from gamelcp.dynamics.attractors import Attractor, matrix_attractors
from gamelcp.dynamics.basins import Ends
from gamelcp.dynamics.rest_points import Dynamics
from gamelcp.games.form import Kept
from gamelcp.games.mixes import Mix, Profile
from gamelcp.games.regret import is_strict
from gamelcp.groups.form import GroupForm, RoleForm
from gamelcp.groups.rest_points import dynamics_at, judged
from gamelcp.polynomial.assembly import list_roots
from gamelcp.polynomial.earnings import Earnings
from gamelcp.polynomial.roots import Root


def role_attractors(game: RoleForm, ends: Ends, budget: Budget) -> list[Attractor]:
    """Return the components that are not known to repel, and the faces that were not settled."""
    # Groups of two make a matrix game, which can be searched just where the orbits end.
    if isinstance(game, GroupForm) and game.size == 2:
        return matrix_attractors(game.in_pairs(), ends, budget)
    game.require_exact_size()
    found = list_roots(game, budget)
    require_finished(budget.stopped)
    profiles = [root.profile for root in found.points]
    attractors = []
    for group in found.groups:
        members = [at for at, anchor in enumerate(found.anchors) if anchor in group]
        if not members:
            attractors += _isolated(game, found.points[group[0]], budget)
            continue
        convex_sets: list[Sequence[Profile]] = [
            [profiles[corner] for corner in found.corners[at]]
            if found.regions[at].is_polytope
            else _vertices(game, Earnings(game).support_of(found.regions[at].support))
            for at in members
        ]
        attractors.append(Attractor([profiles[at] for at in group], convex_sets, is_ess=False))
    for support in found.unsettled:
        corners = _vertices(game, support)
        attractors.append(Attractor(corners, [corners], is_ess=False, is_settled=False))
    return attractors


def _isolated(game: RoleForm, root: Root, budget: Budget) -> list[Attractor]:
    """Return the equilibrium as an attractor, or nothing if it is known to repel."""
    corners = [root.profile]
    if not isinstance(game, GroupForm):
        # Several roles have no verdict, unless the equilibrium is strict.
        return [Attractor(corners, [corners], is_ess=is_strict(game, root.profile) or None)]
    point = judged(game, root, budget)
    if dynamics_at(game, point) not in (Dynamics.SINK, Dynamics.UNDECIDED):
        return []
    return [Attractor(corners, [corners], is_ess=bool(point.verdict and point.verdict.is_ess))]


def _vertices(game: RoleForm, support: Kept) -> list[Profile]:
    sizes = list(map(len, game.labels))
    return [list(map(Mix.pure, choice, sizes)) for choice in product(*support)]
