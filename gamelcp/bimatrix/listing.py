"""This lists a matrix game's extreme equilibria, so that a limit keeps those already found."""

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
