"""Which equilibria attract all nearby orbits of the replicator equation."""

from collections.abc import Sequence

from gamelcp.arithmetic.linalg import tying_weights
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.dynamics.rest_points import growth_signs
from gamelcp.games.mixes import Mix

# With fewer strategies than this, only an ESS attracts.
FEWEST_TO_SPIRAL = 3


def has_sink(payoffs: Matrix, support: Sequence[int]) -> bool:
    """Whether a rest point with this support has only eigenvalues of negative real part."""
    weights = tying_weights(payoffs.block(support, support)[0])
    if weights is None or min(weights) <= 0:
        return False
    return growth_signs(payoffs, Mix.on(support, weights, len(payoffs))) == {-1}
