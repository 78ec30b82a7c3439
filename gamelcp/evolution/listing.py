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

from collections.abc import Callable
from typing import NamedTuple

from gamelcp.bimatrix.listing import MatrixSolver
from gamelcp.budget import Budget, Stop
from gamelcp.evolution.ess import EssOutcome, Verdict, ess_test
from gamelcp.evolution.ess_search import ess_search, strict_equilibria
from gamelcp.evolution.stable_sets import is_stable_set
from gamelcp.games.enumeration import Extreme, SearchPlan, collect
from gamelcp.games.found import FoundExtremes
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.games.orbits import Orbits
from gamelcp.games.pairwise import list_extremes
from gamelcp.games.pure import collect_pure
from gamelcp.lcp.convex_sets import Supports


class JudgedMix(NamedTuple):
    """This has a symmetric equilibrium, its verdict, and the outcome of any test of its own."""

    mix: Mix
    verdict: Verdict
    outcome: EssOutcome | None


def judged_mix(game: MatrixGame, mix: Mix, budget: Budget) -> JudgedMix:
    outcome = ess_test(game.table(0), mix, budget)
    return JudgedMix(mix, outcome.verdict, outcome)


def _judge(game: MatrixGame, budget: Budget) -> Callable[[Extreme], JudgedMix]:
    """Return a function that judges equilibria. An image under a symmetry needs no test."""
    verdicts: dict[Supports, Verdict] = {}

    def judged(extreme: Extreme) -> JudgedMix:
        (mix,) = extreme.profile
        original = extreme.image_of or extreme.supports
        if extreme.image_of and original in verdicts:
            return JudgedMix(mix, verdicts[original], None)
        point = judged_mix(game, mix, budget)
        verdicts[original] = point.verdict
        return point

    return judged


def list_symmetric(
    solver: MatrixSolver, refine: str | None, budget: Budget, up_to_symmetry: bool = False
) -> FoundExtremes[JudgedMix]:
    """List every extreme symmetric equilibrium, or one of each orbit."""
    return list_extremes(solver, refine, _judge(solver.game, budget), budget, up_to_symmetry)


def list_pure_symmetric(
    game: MatrixGame, refine: str | None, up_to_symmetry: bool, budget: Budget
) -> FoundExtremes[JudgedMix]:
    """List the strategies that are best replies to themselves."""
    return collect_pure(
        game, _judge(game, budget), budget, refine=refine, up_to_symmetry=up_to_symmetry
    )


def list_ess(
    game: MatrixGame, n_jobs: int, budget: Budget, up_to_symmetry: bool = False
) -> FoundExtremes[JudgedMix]:
    """List every evolutionarily stable strategy, or one of each orbit."""
    judged, orbits = _judge(game, budget), Orbits(game, budget) if up_to_symmetry else None

    def if_stable(extreme: Extreme) -> JudgedMix | None:
        point = judged(extreme)
        return point if point.verdict.is_ess else None

    def search() -> SearchPlan:
        return ess_search(game, n_jobs, budget, orbits.symmetries if orbits else None)

    # Strict equilibria are ESS and are quick to find, so they are kept even if time runs out.
    quick = strict_equilibria(game, budget)
    return collect(game, quick, search, if_stable, budget, orbits=orbits)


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
            corners = {point.mix: point.verdict for point in points}
            if is_stable_set(game.table(0), corners, budget):
                numbers.append(number)
    return numbers, found.stopped or budget.stopped
