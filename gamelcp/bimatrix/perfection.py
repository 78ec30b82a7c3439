"""Test an equilibrium for trembling-hand perfection.

With two players, an equilibrium is perfect exactly when neither mix is weakly dominated: E. van
Damme, "Stability and Perfection of Nash Equilibria", 1987.
"""

from gamelcp.budget import Budget
from gamelcp.games.dominance import is_admissible
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile


def is_perfect(game: MatrixGame, equilibrium: Profile, budget: Budget) -> bool:
    """Say whether each mix of the equilibrium is admissible, that is, not weakly dominated.

    That depends only on the mix's support, so the game remembers each answer.
    """
    known = game.admissible_supports
    for player, mix in enumerate(equilibrium):
        key = player, mix.support
        if key not in known:
            known[key] = is_admissible(game.table(player).scaled[0], mix.support, budget)
        if not known[key]:
            return False
    return True
