"""This finds the efficient payoffs among all of a matrix game's extreme equilibria.

Payoffs are efficient if no other extreme equilibrium pays each player at least as much, and one of
them more. A result that lists only some equilibria needs this search, since one that it leaves out
may pay more than those that it lists.

For example, a stag hunt whose equilibria pay (4, 4), (3, 3) and (3, 3) gives just {(4, 4)}.
"""

from gamelcp.bimatrix.enumeration import search_for
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.pareto import Payoffs, frontier
from gamelcp.games.regret import equilibrium_payoffs

# The user did not ask for this search, so it is kept short. The figure is a rule of thumb.
_SEARCH_SECONDS = 10.0


def frontier_of_game(game: MatrixGame, seconds: float) -> set[Payoffs] | None:
    """Return the efficient payoffs, or None if the equilibria take too long to list."""
    budget = Budget(min(seconds, _SEARCH_SECONDS))
    # If time runs out, `guard` leaves the block quietly, and None is returned below.
    with budget.guard():
        extremes = search_for(game, "auto", n_jobs=1, budget=budget).extremes
        return frontier(equilibrium_payoffs(game, extreme.profile) for extreme in extremes)
    return None
