"""This finds the sets of equilibria at which a matrix game's orbits can come to rest.

An orbit is a path of the replicator equation, under which each share grows at its payoff less the
mean. `Ends` holds the last shares and growth rates of many simulated orbits, which are later
matched with these sets to estimate their basins. An orbit from inside the simplex can converge only
to a Nash equilibrium, since near any other point some strategy earns over the mean, and its share
would grow without bound. So the candidates are the components, which are the connected sets of
equilibria. Each is given by its corners, the extreme equilibria.

For example, the stag hunt [[4, 0], [3, 2]] has three equilibria. The two pure ones are returned. At
the mixed one, with 2/3 on Stag, a small change grows, so it is left out.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.bimatrix.enumeration import search_for
from gamelcp.budget import Budget, require_finished
from gamelcp.dynamics.basins import ConvexSets, Ends
from gamelcp.dynamics.rest_points import signs_at
from gamelcp.evolution.ess import ess_test
from gamelcp.games.enumeration import Extreme, SearchPlan, collect, extreme_at, profile_of
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix, Profile
from gamelcp.games.pure import pure_equilibria
from gamelcp.games.regret import is_strict

# Up to this many strategies in all, listing every equilibrium takes less time than the orbits.
_FEW_STRATEGIES = 12


class Attractor(NamedTuple):
    """This is a connected set at which some orbits may end.

    `corners` holds its extreme points, and `convex_sets` its convex parts. If `is_settled` is
    false, it is a whole face of the simplex, whose equilibria are not known.
    """

    corners: Sequence[Profile]
    convex_sets: ConvexSets
    is_ess: bool | None
    is_settled: bool = True


def matrix_attractors(game: MatrixGame, ends: Ends, budget: Budget) -> list[Attractor]:
    """Return the components of equilibria near the orbits' ends, less those that repel."""
    plan = SearchPlan(game.all_strategies, _nearby_equilibria(game, ends, budget))
    equilibria = collect(game, quick=(), search=lambda: plan, describe=profile_of, budget=budget)
    require_finished(equilibria.stopped)
    components = []
    for group in equilibria.groups:
        corners = [equilibria.points[position] for position in group]
        # `signs_at` has the signs of the real parts of the flow's eigenvalues, so 1 marks a growing
        # direction. The orbits that converge to such a point lie on surfaces of lower dimension,
        # which a random start misses. A continuum is kept, as part of it may attract.
        if len(corners) == 1 and 1 in signs_at(game, corners[0]):
            continue
        subsets = equilibria.convex_sets(group)
        convex_sets = [[equilibria.points[position] for position in subset] for subset in subsets]
        # An ESS is isolated, so testing any one corner gives the answer for a whole component.
        components.append(Attractor(corners, convex_sets, _is_ess(game, corners[0], budget)))
    return components


def _nearby_equilibria(game: MatrixGame, ends: Ends, budget: Budget) -> Iterator[Extreme]:
    """Yield every equilibrium of a small game. In a large one, search only where orbits end."""
    # `shares` has a row for each strategy of each population.
    if len(ends.shares) <= _FEW_STRATEGIES:
        yield from search_for(game, method="auto", n_jobs=1, budget=budget).extremes
        return
    # A strict equilibrium always attracts, and is cheap to find even if no orbit reached it.
    yield from pure_equilibria(game, budget, strict=True)
    for flags in budget.over(ends.near_best_replies()):
        # The flags mark the strategies that are nearly best where some orbit rests. Solve the small
        # game on those. With one population the second part of the split is empty, and is dropped.
        by_player = np.split(flags, [len(game.labels[0])])[: len(game.labels)]
        kept = [np.flatnonzero(is_near).tolist() for is_near in by_player]
        for restricted in search_for(
            game.restricted(kept), method="auto", n_jobs=1, budget=budget
        ).extremes:
            profile = [
                Mix.on(strategies, mix.weights, len(labels))
                for strategies, mix, labels in zip(
                    kept, restricted.profile, game.labels, strict=True
                )
            ]
            extreme = extreme_at(game, profile)
            # It is an equilibrium of the whole game too, unless it plays a worse reply there.
            # The bits of `z` mark the strategies that are played, and those of `w` worse replies.
            if not extreme.supports.z & extreme.supports.w:
                yield extreme


def _is_ess(game: MatrixGame, profile: Profile, budget: Budget) -> bool:
    """Test for an evolutionarily stable strategy, which every rare mutant does worse than.

    With two populations it must be strict. A mutant in one never meets its own kind, so any other
    best reply would do just as well as the resident.
    """
    if game.is_symmetric:
        return ess_test(game.table(0), profile[0], budget).verdict.is_ess
    return is_strict(game, profile)
