"""This picks the method that suits a game of many players, and lists what it finds.

In a polymatrix game, a payoff is a sum over meetings with one opponent at a time. There, as with
two players, the conditions for equilibrium are linear inequalities in pairs, of which one in each
pair must be tight. That is a linear complementarity problem (LCP). So isolated equilibria are
rational, and continua are made of convex sets, whose corners are called extreme.

Any other game has polynomial conditions. One equilibrium is found by following logit responses as
their noise vanishes. All are found by subdivision, which halves each support's mixes until every
part is proved to hold one equilibrium or none. A support where that fails is called unsettled.

These equilibria can be irrational, so each is an `Enclosed`: a profile, and a radius that bounds
the error in each probability. For example, three volunteers may each mix with probability
1 - 1/sqrt(2), which is given to 20 decimals. A pure equilibrium has the radius 0.
"""

from gamelcp.arithmetic.numbers import Vector
from gamelcp.bimatrix import one_equilibrium as two_players
from gamelcp.bimatrix.enumeration import search_for
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme, SearchPlan, collect
from gamelcp.games.form import Kept
from gamelcp.games.found import Found, with_unsettled
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.pure import collect_pure
from gamelcp.multiplayer import polymatrix
from gamelcp.multiplayer.enumeration import all_equilibria
from gamelcp.multiplayer.forms import ManyPlayers, PolymatrixGame
from gamelcp.multiplayer.one_equilibrium import by_logit
from gamelcp.multiplayer.supports import Enclosed


def find_equilibrium(game: ManyPlayers, budget: Budget) -> Enclosed:
    """Return one equilibrium. Its radius is None if it could not be proved."""
    budget.check()
    if isinstance(game, PolymatrixGame):
        return Enclosed(tuple(polymatrix.one_equilibrium(game, budget)))
    if len(game.players) == 2:
        profile = two_players.one_equilibrium(
            _as_bimatrix(game), method="auto", label=None, prior=None, budget=budget
        )
        return Enclosed(tuple(profile))
    return by_logit(game, budget)


def list_equilibria(game: ManyPlayers, budget: Budget) -> Found[Enclosed]:
    """List every isolated equilibrium, and in an LCP game the corners of every continuum."""
    if isinstance(game, PolymatrixGame):
        plan = SearchPlan(game.all_strategies, polymatrix.extreme_equilibria(game, budget))
        return collect(game, quick=(), search=lambda: plan, describe=_exact, budget=budget)
    if len(game.players) == 2:
        bimatrix = _as_bimatrix(game)
        return collect(
            game,
            quick=(),
            search=lambda: search_for(bimatrix, method="auto", n_jobs=1, budget=budget),
            describe=_exact,
            budget=budget,
        )
    return _by_subdivision(game, budget)


def list_pure_equilibria(game: ManyPlayers, budget: Budget) -> Found[Enclosed]:
    """List the pure equilibria, without grouping them into connected sets."""
    found = collect_pure(game, _exact, budget)
    return Found(found.points, found.stopped)


def _as_bimatrix(game: ManyPlayers) -> MatrixGame:
    return MatrixGame(game.players, game.labels, (game.table(0), game.table(1)))


def _exact(extreme: Extreme) -> Enclosed:
    return Enclosed(extreme.profile)


def _by_subdivision(game: ManyPlayers, budget: Budget) -> Found[Enclosed]:
    """List each equilibrium once. If time runs out, `guard` keeps those found so far."""
    points: set[Enclosed] = set()
    unsettled: list[Kept] = []
    with budget.guard():
        budget.check()
        for point in all_equilibria(game, unsettled, budget):
            points.add(point)
            budget.found = len(points)
    stopped = with_unsettled(budget.stopped, unsettled)
    return Found(sorted(points, key=_rank), stopped, unsettled=unsettled)


def _rank(point: Enclosed) -> tuple[int, list[tuple[int, ...]], list[Vector]]:
    """Lists go by the number of strategies played, then by support, then by the probabilities."""
    supports = [mix.support for mix in point.profile]
    return sum(map(len, supports)), supports, [mix.shares for mix in point.profile]
