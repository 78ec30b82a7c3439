"""A sink is a rest point at which every eigenvalue has a negative real part.

Under the replicator equation, each share grows at its payoff less the mean. Near a sink every small
change decays exponentially, so it attracts all nearby orbits. Yet it need not be an evolutionarily
stable strategy (ESS), which must earn more than each nearby mix does against that mix.

A rest point is a mix whose strategies all earn the same, and the eigenvalues are those of the
flow's Jacobian there. For example, in the Hawk-Dove game [[-1, 2], [0, 1]] both strategies tie at
(1/2, 1/2). The share p of Hawk changes at the rate p (1 - p) (1 - 2p). Its slope there, -1/2, is
the one eigenvalue, so that mix is a sink.
"""

from collections.abc import Sequence

from gamelcp.arithmetic.linalg import tying_weights
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.dynamics.rest_points import growth_signs
from gamelcp.games.mixes import Mix

# With two strategies, orbits lie on a line. They approach a mix just when the strategy that is too
# rare earns more, which is the ESS condition. With more, they can spiral in to other mixes.
FEWEST_TO_SPIRAL = 3


def has_sink(payoffs: Matrix, support: Sequence[int]) -> bool:
    """Say whether the mix at which just these strategies are played, and tie, is a sink."""
    numerators, _ = payoffs.block(support, support)
    weights = tying_weights(numerators)
    # There must be just one mix at which they tie, and it must play them all.
    if weights is None or min(weights) <= 0:
        return False
    # This is the set of the signs of the eigenvalues' real parts.
    return growth_signs(payoffs, Mix.on(support, weights, len(payoffs))) == {-1}
