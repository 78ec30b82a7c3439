"""Test an equilibrium for trembling-hand perfection.

An equilibrium is perfect if each mix stays a best reply along some sequence of opposing mixes that
play every strategy and tend to the equilibrium. With two players, that holds exactly when neither
mix is weakly dominated: E. van Damme, "Stability and Perfection of Nash Equilibria", 1987.

A dominated mix is no best reply to a mix that plays everything, so it fails. By linear programming
duality, an undominated x is a best reply to some such mix p. It is also one to the opponent's
equilibrium mix y, and so to (1 - e) y + e p for every small e, which gives the sequence.

For example, let both players earn 1 if both play their first strategy, and otherwise 0. Both
playing the second is an equilibrium, but is not perfect, since the first weakly dominates it.
`budget` holds the time limit.
"""

from gamelcp.budget import Budget
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile
from gamelcp.games.weak_dominance import is_admissible


def is_perfect(game: MatrixGame, equilibrium: Profile, budget: Budget) -> bool:
    """Say whether each mix of the equilibrium is admissible, that is, not weakly dominated.

    That depends only on the mix's support, so the game remembers each answer. For a mix is
    admissible exactly when it is a best reply to some belief that gives every opposing strategy a
    positive probability, and then so is any mix with the same support.
    """
    known = game.admissible_supports
    for player, mix in enumerate(equilibrium):
        key = player, mix.support
        if key not in known:
            integers, _ = game.table(player).scaled  # The denominator affects no dominance.
            known[key] = is_admissible(integers, mix.support, budget)
        if not known[key]:
            return False
    return True
