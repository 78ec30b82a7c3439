"""The linear tracing procedure, which selects the equilibrium that a prior leads to.

J. C. Harsanyi, "The tracing procedure", International Journal of Game Theory 4, 1975. That it is a
path of Lemke's method is from A. van den Elzen and D. Talman, "An algorithmic approach toward the
tracing procedure for bi-matrix games", Games and Economic Behavior 28, 1999.

    the papers                          here
    the prior p                         `prior`
    the weight 1 - t on the prior       Lemke's z0, up to scale
    the payoffs against the prior       the covering vector, M p

Players first reply to the prior alone. Its weight then falls to zero, as that on what the opponent
really plays rises, and the equilibria of these games form a path to one of the game itself.
"""

from collections.abc import Iterator

from gamelcp.arithmetic.numbers import ZERO, Vector
from gamelcp.games.form import GameForm
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.data import LCPData


def tracing_covering(lcp: LCPData, prior: Profile) -> Vector:
    """The covering vector with which Lemke's path on a game's blocks traces from the prior."""
    shares = [share for mix in prior for share in mix.shares]
    values = [ZERO] * len(prior)
    return lcp.product([*shares, *values])


def uniform_prior(game: GameForm) -> Profile:
    return [Mix((1,) * len(own)) for own in game.labels]


def nearby_priors(prior: Profile) -> Iterator[Profile]:
    """The prior tilted very slightly one way and then the other, and unlike for the two players."""
    for direction in (1, -1):
        yield [_tilted(mix, direction * (-2) ** player) for player, mix in enumerate(prior)]


def _tilted(mix: Mix, slope: int) -> Mix:
    count = len(mix.weights)
    tilts = [abs(slope) * (at * at) for at in range(count)][:: 1 if slope > 0 else -1]
    return Mix.on(
        range(count), [(w << 64) + tilt for w, tilt in zip(mix.weights, tilts, strict=True)], count
    )
