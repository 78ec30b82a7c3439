"""This lists a group game's rest points, equilibria or ESS, fewest strategies first.

In a group game, a payoff depends on how many of the others in a group play each strategy. A rest
point is a mix whose strategies all earn the same, and it is an equilibrium if no other earns more.
An evolutionarily stable strategy (ESS) also earns more than each nearby mix does against that mix.
Each is listed as a `Judged`, which has the mix in `root`, and a `verdict` on its evolutionary
stability, or None if that is undecided. A support is unsettled if it may hold points that are not
listed. `budget.guard()` keeps what has been found if the time limit passes.

For example, let three hunters each earn 1 from a hare, or 4 from a stag if all of them hunt it. The
rest points are all stag, all hare, and half of each. All three are equilibria, but only the pure
ones are ESS.
"""

from gamelcp.budget import Budget
from gamelcp.games.found import Found, with_unsettled
from gamelcp.games.mixes import Mix
from gamelcp.groups.form import GroupForm
from gamelcp.groups.rest_points import Judged, judged, rest_points
from gamelcp.groups.roots import Root


def list_rest_points(game: GroupForm, budget: Budget, only_nash: bool = False) -> Found[Judged]:
    """List the mixes whose strategies all earn the same, or just the equilibria among them."""
    points: list[Judged] = []
    supports: list[tuple[int, ...]] = []
    with budget.guard():
        for point in rest_points(game, only_nash, supports, budget):
            points.append(point)
            budget.found += 1
    # `Found` takes a support for each player, and a population counts as one player.
    unsettled = [[support] for support in supports]
    return Found(points, with_unsettled(budget.stopped, unsettled), unsettled=unsettled)


def list_ess(game: GroupForm, budget: Budget) -> Found[Judged]:
    """List the equilibria that are proved to be evolutionarily stable."""
    equilibria = list_rest_points(game, budget, only_nash=True)
    # A support of two strategies is unsettled only if they always tie on it, and then it holds no
    # ESS. A larger one may hide an ESS, and so may an equilibrium whose verdict is undecided.
    supports = [tuple(support) for (support,) in equilibria.unsettled if len(support) > 2]
    supports += [point.root.mix.support for point in equilibria.points if point.verdict is None]
    unsettled = [[support] for support in dict.fromkeys(supports)]
    stable = [point for point in equilibria.points if point.verdict and point.verdict.is_ess]
    return Found(stable, with_unsettled(budget.stopped, unsettled), unsettled=unsettled)


def list_pure_equilibria(game: GroupForm, budget: Budget) -> Found[Judged]:
    """List the strategies that are best replies in a group where all the others play them."""
    count = len(game.payoffs)
    points = []
    with budget.guard():
        for strategy in budget.over(range(count)):
            point = judged(game, Root(Mix.pure(strategy, count)), budget)
            if point.is_nash:
                points.append(point)
    return Found(points, budget.stopped)
