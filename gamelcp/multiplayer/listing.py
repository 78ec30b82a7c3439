"""This picks the method that suits a game of many players, and lists what it finds.

In a polymatrix game, a payoff is a sum over meetings with one opponent at a time. There, as with
two players, the conditions for equilibrium are linear inequalities in pairs, of which one in each
pair must be tight. That is a linear complementarity problem (LCP). So isolated equilibria are
rational, and continua are made of convex sets, whose corners are called extreme.

Any other game has polynomial conditions, and goes to `gamelcp.polynomial`. Its equilibria can be
irrational, so each is a `Root`: a profile, and a bound on the error in each probability. For
example, three volunteers may each mix with probability 1 - 1/sqrt(2). A pure equilibrium has the
error 0.
"""

from functools import partial

from gamelcp.bimatrix import one_equilibrium as two_players
from gamelcp.bimatrix.listing import MatrixSolver
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme
from gamelcp.games.found import Found
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.pairwise import Solver, list_extremes, one_refined
from gamelcp.games.pure import collect_pure
from gamelcp.multiplayer import polymatrix
from gamelcp.multiplayer.forms import ManyPlayers, PolymatrixGame
from gamelcp.multiplayer.one_equilibrium import by_logit
from gamelcp.polynomial.assembly import (
    list_roots,
    one_root,
    thinned_by_symmetry,
)
from gamelcp.polynomial.roots import Root


def find_equilibrium(game: ManyPlayers, refine: str | None, budget: Budget) -> Root:
    budget.check()
    if refine is not None:
        if solver := pairwise_solver(game):
            return Root(tuple(one_refined(solver, refine, budget)))
        return one_root(game, refine, budget)
    if isinstance(game, PolymatrixGame):
        return Root(tuple(polymatrix.one_equilibrium(game, budget)))
    if len(game.players) == 2:
        profile = two_players.one_equilibrium(
            _as_bimatrix(game), method="auto", label=None, prior=None, budget=budget
        )
        return Root(tuple(profile))
    return by_logit(game, budget)


def pairwise_solver(game: ManyPlayers, n_jobs: int = 1) -> Solver | None:
    """Return the solver for a game that is an LCP, or None if it is a table of three or more."""
    if isinstance(game, PolymatrixGame):
        return polymatrix.PolymatrixSolver(game)
    return MatrixSolver(_as_bimatrix(game), n_jobs=n_jobs) if len(game.players) == 2 else None


def list_equilibria(
    game: ManyPlayers, refine: str | None, one_of_each: bool, n_jobs: int, budget: Budget
) -> Found[Root]:
    """List every isolated equilibrium and every corner, or one of each orbit of the symmetries."""
    solver = pairwise_solver(game, n_jobs)
    if solver is None:
        return list_roots(game, budget, refine=refine, one_of_each=one_of_each)
    search = partial(list_extremes, solver, refine, _exact, budget)
    return thinned_by_symmetry(game, search, budget) if one_of_each else search()


def list_pure_equilibria(
    game: ManyPlayers, refine: str | None, one_of_each: bool, budget: Budget
) -> Found[Root]:
    """List the pure equilibria, without grouping them into connected sets."""

    def search() -> Found[Root]:
        found = collect_pure(game, _exact, budget, refine=refine)
        return Found(found.points, found.stopped)

    return thinned_by_symmetry(game, search, budget) if one_of_each else search()


def _as_bimatrix(game: ManyPlayers) -> MatrixGame:
    return MatrixGame(game.players, game.labels, (game.table(0), game.table(1)))


def _exact(extreme: Extreme) -> Root:
    return Root(extreme.profile)
