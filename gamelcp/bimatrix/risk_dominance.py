"""Compare two pure equilibria by risk dominance.

J. C. Harsanyi and R. Selten, "A General Theory of Equilibrium Selection in Games", 1988. A player's
deviation loss at one equilibrium is what they lose by switching alone to their strategy in the
other. The larger it is, the more doubt about the opponent they can bear before switching. By
definition, the equilibrium with the larger product of these losses risk dominates the other.

For example, in a stag hunt Hare always earns 3, and Stag earns 4 against Stag and 0 against Hare. A
player who leaves (Stag, Stag) loses 1, and one who leaves (Hare, Hare) loses 3. The products are 1
and 9, so (Hare, Hare) risk dominates.
"""

from fractions import Fraction

from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile


def deviation_losses(game: MatrixGame, start: Profile, other: Profile) -> Fraction:
    """Return the product of what each player loses by moving alone from `start` to `other`."""
    losses = Fraction(1)
    for player in range(len(game.players)):
        # Both profiles are pure, so each support holds just the one strategy that is played.
        choices = start[player].support[0], other[player].support[0]
        staying, moving = game.earnings(player, start, choices)
        losses *= staying - moving
    return losses
