"""A result that has a part for each player can be read by position or by name.

>>> payoffs = gl.Game([[3]], [[2]], players=["Firm", "Union"]).equilibrium().payoffs
>>> payoffs[1], payoffs["Union"]
(Fraction(2, 1), Fraction(2, 1))
"""

from collections.abc import Iterable
from typing import Any, Self, SupportsIndex, TypeVar, overload

from gamelcp.labelled.labels import Labels, player_position

Item = TypeVar("Item")


class ByPlayer(tuple[Item, ...]):
    """A tuple with an item for each player, which a player's name also picks out.

    A whole number is always a position, even where the players' names are numbers.
    """

    players: Labels

    @classmethod
    def of(cls, players: Labels, items: Iterable[Item]) -> Self:
        by_player = cls(items)
        by_player.players = players
        return by_player

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> Item: ...
    @overload
    def __getitem__(self, key: slice) -> tuple[Item, ...]: ...
    def __getitem__(self, key: Any) -> Any:
        if not hasattr(key, "__index__") and not isinstance(key, slice):
            key = player_position(key, self.players)
        return tuple.__getitem__(self, key)
