"""This finds the efficient payoffs among all of a matrix game's extreme equilibria."""

from gamelcp.bimatrix.enumeration import search_for
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.pareto import Payoffs, frontier
from gamelcp.games.regret import equilibrium_payoffs

# A list of some equilibria waits at most this long to be compared with all of them.
_SEARCH_SECONDS = 10.0


def frontier_of_game(game: MatrixGame, seconds: float) -> set[Payoffs] | None:
    """Return the efficient payoffs, or None if the equilibria take too long to list."""
    budget = Budget(min(seconds, _SEARCH_SECONDS))
    with budget.guard():
        extremes = search_for(game, "auto", 1, budget).extremes
        return frontier(equilibrium_payoffs(game, extreme.profile) for extreme in extremes)
    return None
