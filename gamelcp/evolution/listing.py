"""This lists a symmetric game's equilibria, each with the verdict on its stability.

One verdict can take exponential time. So verdicts are reached during the search, where a limit can
cut them short.

A verdict says whether an equilibrium is an evolutionarily stable strategy (ESS), is only neutrally
stable, or can be invaded. An equilibrium is extreme if it is no mixture of others in one convex set
with it. The `collect` functions run a search until it ends or the time limit in `budget` is
reached. Their result holds the `points` found, their `groups` (the positions of the points in each
connected component), and why the search `stopped` early, if it did.

For example, the payoffs [[1, 1, 0], [1, 1, 0], [0, 0, 1]] have five extreme symmetric equilibria,
in three groups. The third strategy is the only ESS. The first two are neutrally stable, and make
one group. Both of these groups are stable sets: no mutant gains, and any that drifts in belongs to
the group. The last group mixes the third strategy equally with one of the others. It can be
invaded, so it is not a stable set.
"""

from functools import partial
from typing import NamedTuple

from gamelcp.bimatrix.listing import MatrixSolver
from gamelcp.budget import Budget, Stop
from gamelcp.evolution.ess import EssOutcome, ess_test
from gamelcp.evolution.ess_search import ess_search, strict_equilibria
from gamelcp.evolution.stable_sets import is_stable_set
from gamelcp.games.enumeration import Extreme, collect
from gamelcp.games.found import FoundExtremes
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.games.pairwise import list_extremes
from gamelcp.games.pure import collect_pure


class JudgedMix(NamedTuple):
    """A symmetric equilibrium, and the outcome of its ESS test."""

    mix: Mix
    outcome: EssOutcome


def judged_mix(game: MatrixGame, mix: Mix, budget: Budget) -> JudgedMix:
    return JudgedMix(mix, ess_test(game.table(0), mix, budget))


def _judged(game: MatrixGame, budget: Budget, extreme: Extreme) -> JudgedMix:
    return judged_mix(game, extreme.profile[0], budget)


def list_symmetric(
    solver: MatrixSolver, refine: str | None, budget: Budget
) -> FoundExtremes[JudgedMix]:
    """List every extreme symmetric equilibrium."""
    return list_extremes(solver, refine, partial(_judged, solver.game, budget), budget)


def list_pure_symmetric(game: MatrixGame, budget: Budget) -> FoundExtremes[JudgedMix]:
    """List the strategies that are best replies to themselves."""
    return collect_pure(game, partial(_judged, game, budget), budget)


def list_ess(game: MatrixGame, n_jobs: int, budget: Budget) -> FoundExtremes[JudgedMix]:
    """List every evolutionarily stable strategy."""

    def if_stable(extreme: Extreme) -> JudgedMix | None:
        judged = _judged(game, budget, extreme)
        return judged if judged.outcome.verdict.is_ess else None

    # Strict equilibria are ESS and are quick to find, so they are kept even if time runs out.
    quick = strict_equilibria(game, budget)
    return collect(game, quick, lambda: ess_search(game, n_jobs, budget), if_stable, budget)


def stable_groups(
    game: MatrixGame, found: FoundExtremes[JudgedMix], budget: Budget
) -> tuple[list[int], Stop | None]:
    """Return which of `found.groups` are evolutionarily stable sets, and why more might be."""
    numbers = []
    with budget.guard():
        for number, group in enumerate(found.groups):
            if found.stopped and len(group) > 1:
                continue  # This may be only a part of a component. An ESS is always a whole one.
            points = [found.points[position] for position in group]
            corners = {point.mix: point.outcome.verdict for point in points}
            if is_stable_set(game.table(0), corners, budget):
                numbers.append(number)
    return numbers, found.stopped or budget.stopped
