"""A sink is a rest point at which every eigenvalue has a negative real part.

It attracts all nearby orbits of the replicator equation, though it need not be an ESS.
"""

from collections.abc import Sequence

from gamelcp.arithmetic.linalg import tying_weights
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.dynamics.rest_points import growth_signs
from gamelcp.games.mixes import Mix

# With fewer strategies than this, only an ESS attracts.
FEWEST_TO_SPIRAL = 3


def has_sink(payoffs: Matrix, support: Sequence[int]) -> bool:
    """Say whether the mix at which just these strategies are played, and tie, is a sink."""
    weights = tying_weights(payoffs.block(support, support)[0])
    if weights is None or min(weights) <= 0:
        return False
    return growth_signs(payoffs, Mix.on(support, weights, len(payoffs))) == {-1}
