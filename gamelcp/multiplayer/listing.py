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
from gamelcp.bimatrix.listing import MatrixSolver
from gamelcp.budget import Budget
from gamelcp.games.embedding import Embedding
from gamelcp.games.enumeration import Extreme
from gamelcp.games.form import Kept
from gamelcp.games.found import Found, with_unsettled
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.pairwise import Solver, check_refinement, list_extremes
from gamelcp.games.pure import collect_pure
from gamelcp.games.weak_dominance import admissible_strategies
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


def pairwise_solver(game: ManyPlayers) -> Solver | None:
    """Return the solver for a game that is an LCP, or None if it is a table of three or more."""
    if isinstance(game, PolymatrixGame):
        return polymatrix.PolymatrixSolver(game)
    return MatrixSolver(_as_bimatrix(game)) if len(game.players) == 2 else None


def list_equilibria(game: ManyPlayers, refine: str | None, budget: Budget) -> Found[Enclosed]:
    """List every isolated equilibrium, and in an LCP game the corners of every continuum."""
    if solver := pairwise_solver(game):
        return list_extremes(solver, refine, _exact, budget)
    check_refinement(refine)
    return _by_subdivision(game, refine, budget)


def list_pure_equilibria(game: ManyPlayers, budget: Budget) -> Found[Enclosed]:
    """List the pure equilibria, without grouping them into connected sets."""
    found = collect_pure(game, _exact, budget)
    return Found(found.points, found.stopped)


def _as_bimatrix(game: ManyPlayers) -> MatrixGame:
    return MatrixGame(game.players, game.labels, (game.table(0), game.table(1)))


def _exact(extreme: Extreme) -> Enclosed:
    return Enclosed(extreme.profile)


def _by_subdivision(game: ManyPlayers, refine: str | None, budget: Budget) -> Found[Enclosed]:
    """List each equilibrium once. If time runs out, `guard` keeps those found so far."""
    points: set[Enclosed] = set()
    unsettled: list[Kept] = []
    kept = game.all_strategies
    with budget.guard():
        budget.check()
        if refine:
            kept = admissible_strategies(game, budget)
        embedding = Embedding(game, kept)
        for point in all_equilibria(game.restricted(kept) if refine else game, unsettled, budget):
            points.add(point._replace(profile=embedding.profile(point.profile)))
            budget.found = len(points)
    unsettled = [embedding.strategies(support) for support in unsettled]
    stopped = with_unsettled(budget.stopped, unsettled)
    return Found(sorted(points, key=_rank), stopped, unsettled=unsettled, kept=kept)


def _rank(point: Enclosed) -> tuple[int, list[tuple[int, ...]], list[Vector]]:
    """Lists go by the number of strategies played, then by support, then by the probabilities."""
    supports = [mix.support for mix in point.profile]
    return sum(map(len, supports)), supports, [mix.shares for mix in point.profile]
