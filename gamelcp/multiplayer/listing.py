"""This picks the method that suits a game of many players, and lists what it finds.

A polymatrix game and a game of two players are linear complementarity problems (LCPs). So their
isolated equilibria are rational, and their continua are made of convex sets. Any other game needs
the logit path or subdivision.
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
        profile = two_players.one_equilibrium(_as_bimatrix(game), "auto", None, None, budget)
        return Enclosed(tuple(profile))
    return by_logit(game, budget)


def list_equilibria(game: ManyPlayers, budget: Budget) -> Found[Enclosed]:
    """List every isolated equilibrium, and in an LCP game the corners of every continuum."""
    if isinstance(game, PolymatrixGame):
        plan = SearchPlan(game.all_strategies, polymatrix.extreme_equilibria(game, budget))
        return collect(game, (), lambda: plan, _exact, budget)
    if len(game.players) == 2:
        bimatrix = _as_bimatrix(game)
        return collect(game, (), lambda: search_for(bimatrix, "auto", 1, budget), _exact, budget)
    return _by_subdivision(game, budget)


def list_pure_equilibria(game: ManyPlayers, budget: Budget) -> Found[Enclosed]:
    """List the pure equilibria. With three players, supports do not show which are joined."""
    found = collect_pure(game, _exact, budget)
    return Found(found.points, found.stopped)


def _as_bimatrix(game: ManyPlayers) -> MatrixGame:
    return MatrixGame(game.players, game.labels, (game.table(0), game.table(1)))


def _exact(extreme: Extreme) -> Enclosed:
    return Enclosed(extreme.profile)


def _by_subdivision(game: ManyPlayers, budget: Budget) -> Found[Enclosed]:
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
