"""This lists a matrix game's extreme equilibria, so that a limit keeps those already found.

An equilibrium is extreme if it is no mixture of others in one convex set with it. The search can be
slow, so if the time limit in `budget` may cut it short, a few that are quick to find come first.
`collect` keeps those, then runs the search, and drops repeats. It is given the search as a
function, so that the limit also covers choosing how to search.
"""

from collections.abc import Callable

from gamelcp.bimatrix.enumeration import quick_equilibria, search_for
from gamelcp.budget import Budget
from gamelcp.games.enumeration import Extreme, Point, collect
from gamelcp.games.found import FoundExtremes
from gamelcp.games.matrix_game import MatrixGame


def list_equilibria(
    game: MatrixGame,
    method: str,
    n_jobs: int,
    describe: Callable[[Extreme], Point],
    budget: Budget,
) -> FoundExtremes[Point]:
    """Return what `describe` makes of each extreme equilibrium."""
    quick = quick_equilibria(game, method, budget)
    return collect(game, quick, lambda: search_for(game, method, n_jobs, budget), describe, budget)
