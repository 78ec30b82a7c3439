"""Carry answers back from a game on some of the strategies to the whole game.

A search may set aside strategies that are dominated, or that are copies of others. `kept` lists
each player's strategies that are left. Their equilibria are then equilibria of the whole game.

For example, let a player keep strategies 0 and 2 of three. The mix (1/2, 1/2) of the smaller game
is (1/2, 0, 1/2) in the whole one, and the set 0b11 is 0b101.

`Supports` has two bit masks, which number all the players' strategies in turn: z for those that are
played, and w for those that need not be best replies. That includes every strategy that was set
aside.
"""

from collections.abc import Mapping, Sequence

from gamelcp.arithmetic.bitsets import mask_of, union
from gamelcp.games.enumeration import Extreme
from gamelcp.games.form import Kept, MultilinearForm, offsets_of
from gamelcp.games.mixes import Mix, Profile
from gamelcp.lcp.convex_sets import Supports


class Embedding:
    """This places the game on the `kept` strategies inside the whole `game`.

    `copies` may give, by player, all the strategies that a kept one stands for in `supports`.
    """

    def __init__(
        self, game: MultilinearForm, kept: Kept, copies: Sequence[Mapping[int, list[int]]] = ()
    ) -> None:
        self._kept, self._counts = kept, [len(labels) for labels in game.labels]
        # For each kept strategy in turn, this is the set that it stands for.
        self._images = []
        for player, offset in enumerate(offsets_of(game)):
            groups = copies[player] if copies else {}
            for strategy in kept[player]:
                self._images.append(mask_of(groups.get(strategy, [strategy])) << offset)

    def supports(self, supports: Supports) -> Supports:
        every_kept, everything = (1 << len(self._images)) - 1, (1 << sum(self._counts)) - 1
        best_replies = union(self._images, every_kept & ~supports.w)
        return Supports(union(self._images, supports.z), everything & ~best_replies)

    def profile(self, profile: Profile) -> tuple[Mix, ...]:
        weights = (mix.weights for mix in profile)
        return tuple(map(Mix.on, self._kept, weights, self._counts))

    def extreme(self, extreme: Extreme) -> Extreme:
        image_of = extreme.image_of and self.supports(extreme.image_of)
        return Extreme(self.profile(extreme.profile), self.supports(extreme.supports), image_of)
