"""Results that have a part for each player."""

from collections.abc import Sequence
from typing import Any, Self, TypeVar

from gamelcp.labelled.labels import Labels, player_position

Item = TypeVar("Item")


class ByPlayer(tuple[Item, ...]):
    """A tuple with an item for each player, which a player's name also picks out."""

    players: Labels

    @classmethod
    def of(cls, players: Labels, items: Sequence[Item]) -> Self:
        own = cls(items)
        own.players = players
        return own

    def __getitem__(self, key: Any) -> Any:
        is_position = isinstance(key, slice) or hasattr(key, "__index__")
        return super().__getitem__(key if is_position else player_position(key, self.players))
