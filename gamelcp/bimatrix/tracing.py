"""The linear tracing procedure selects the equilibrium that a prior leads to.

J. C. Harsanyi, "The tracing procedure", International Journal of Game Theory 4, 1975. That it is a
path of Lemke's method is from A. van den Elzen and D. Talman, "An algorithmic approach toward the
tracing procedure for bi-matrix games", Games and Economic Behavior 28, 1999.

    the papers                          here
    the prior p                         `prior`
    the weight 1 - t on the prior       Lemke's z0, up to scale
    the payoffs against the prior       the covering vector, M p

Players first reply to the prior alone. Its weight then falls to zero, as that on what the opponent
really plays rises, and the equilibria of these games form a path to one of the game itself.

For example, in a stag hunt Hare always earns 3, and Stag earns 4 against Stag and 0 against Hare.
Against the prior (1/2, 1/2) Stag earns 2, so both players start with Hare. It stays the best reply
as the prior fades, so (Hare, Hare) is selected. The prior (4/5, 1/5) leads to (Stag, Stag).

A linear complementarity problem (LCP) asks for z >= 0 with w = Mz + q >= 0 and z[i] w[i] = 0 for
each pair i. In a game's LCP, z holds the mixes and then the players' least expected costs, called
their values, and M turns mixes into costs. Lemke's method adds d z0 to w, for a covering vector d,
and lowers z0 to zero. With d = M p, each player therefore faces the opponent's z plus z0 times the
prior. The rows of the values make those weights sum to 1 once z0 is below 1. A `Mix` holds a mixed
strategy as whole weights, so (1, 2) means (1/3, 2/3).
"""

from collections.abc import Iterator

from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.games.form import MultilinearForm
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.data import LCPData


def tracing_covering(lcp: LCPData, prior: Profile) -> Vector:
    """Return the covering vector with which Lemke's path on `block_lcp` traces from the prior."""
    shares = [share for mix in prior for share in mix.shares]
    values = [ZERO] * len(prior)
    return lcp.product([*shares, *values])


def uniform_prior(game: MultilinearForm) -> Profile:
    return [Mix((1,) * len(labels)) for labels in game.labels]


def nearby_priors(prior: Profile) -> Iterator[Profile]:
    """Yield the prior tilted very slightly one way, and then the other.

    If these lead to different equilibria, a tie-break decided the prior's own. With only two
    tilts, some ties go unnoticed. The players' slopes are 1 and -2, and then -1 and 2. They differ
    in size and direction, so that they break a symmetric tie.
    """
    for direction in (1, -1):
        yield [_tilted(mix, direction * (-2) ** player) for player, mix in enumerate(prior)]


def _tilted(mix: Mix, slope: int) -> Mix:
    """Move a tiny weight towards the last strategies, or the first if the slope is negative."""
    count = len(mix.weights)
    tilts = [abs(slope) * strategy**2 for strategy in range(count)]
    if slope < 0:
        tilts.reverse()
    # Multiplying the weights by 2^64 makes the tilts tiny beside them, and keeps all in integers.
    weights = [(weight << 64) + tilt for weight, tilt in zip(mix.weights, tilts, strict=True)]
    return Mix.on(range(count), weights, count)
