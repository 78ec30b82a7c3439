"""Which equilibria no other equilibrium betters."""

from collections.abc import Iterable
from fractions import Fraction

from gamelcp.bimatrix.enumeration import search_for
from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.results.equilibria import payoffs_at

Payoffs = tuple[Fraction, ...]

# How long a list of some equilibria waits to be compared with all of them.
_SEARCH_SECONDS = 10.0


def frontier(payoffs: Iterable[Payoffs]) -> set[Payoffs]:
    """Those that no other betters for one player without costing the other."""
    efficient, record = set(), None
    for values in sorted(set(payoffs), reverse=True):
        if record is None or values[-1] > record:
            efficient.add(values)
            record = values[-1]
    return efficient


def frontier_of_game(game: MatrixGame, seconds: float) -> set[Payoffs] | None:
    """Among all its extreme equilibria, or None if they take too long to list."""
    budget = Budget(min(seconds, _SEARCH_SECONDS))
    with budget.guard():
        extremes = search_for(game, "auto", 1, budget).extremes
        return frontier(payoffs_at(game, extreme.profile) for extreme in extremes)
    return None
