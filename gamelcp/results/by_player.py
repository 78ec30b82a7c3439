"""A result that has a part for each player can be read by position or by name.

>>> payoffs = gl.Game([[3]], [[2]], players=["Firm", "Union"]).equilibrium().payoffs
>>> payoffs[1], payoffs["Union"]
(Fraction(2, 1), Fraction(2, 1))
"""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, Self, SupportsIndex, TypeVar, overload

from gamelcp.errors import InputError, listing, quoted
from gamelcp.games.form import Form
from gamelcp.hints import PlayerLike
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


def payoff_weights(game: Form, by: PlayerLike) -> list[int]:
    """Return how many times each player's payoff counts in `by`. A role counts for each member."""
    players = game.players
    everyone = range(len(players))
    choices: dict[Hashable, Sequence[int]] = {player: [player] for player in everyone}
    choices |= {name: [player] for player, name in enumerate(players)}
    # A population is a single player, who is both "row" and "col".
    if len(everyone) <= 2:
        choices |= {"row": [everyone[0]], "col": [everyone[-1]]}
    choices["welfare"] = everyone
    if not isinstance(by, Hashable) or by not in choices or _is_flag(players, by):
        known = listing(list(choices), quoted, most=12)
        raise InputError(f"by must be one of {known}, not {quoted(by)}")
    return [game.headcounts[player] if player in choices[by] else 0 for player in everyone]


def goal_weights(game: Form, by: PlayerLike, worst: bool) -> list[int]:
    """Return the `payoff_weights`, negated if the goal is the worst equilibrium."""
    if _is_flag(game.players, by):
        raise InputError(f"by takes a player or 'welfare', not {by}: did you mean worst={by}?")
    return [-weight if worst else weight for weight in payoff_weights(game, by)]


def _is_flag(players: Labels, by: PlayerLike) -> bool:
    """As a key, True would pass for player 1. So it counts only if it is a player's name."""
    return isinstance(by, bool) and not any(name is by for name in players)
