"""This reads the labels by which users pick out replies and strategies.

For example, let a player have the strategies "low", "mid" and "high". A selection says which of
them to keep. The selections ["high", "low"] and `lambda label: label != "mid"` both keep the
positions [0, 2], in the game's own order.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from gamelcp.errors import InputError, counted, quoted
from gamelcp.games.form import Kept, MultilinearForm, StrategicForm
from gamelcp.games.given_mixes import as_mix
from gamelcp.games.mixes import Mix
from gamelcp.hints import LabelsLike
from gamelcp.labelled.labels import Labels, as_labels, player_position, position_of

# This picks some of a player's strategies: a list of labels, a test of a label, or None for all.
Selection = LabelsLike | Callable[[Any], object] | None


def replies_to(game: MultilinearForm, player: int, against: object) -> Labels:
    """Return the labels of a player's best replies.

    `against` is the one opponent's mix, or the opponents' mixes in a list or in a dict by player.
    """
    opponents = game.opponents(player)
    if len(opponents) == 1:
        against = [against]
    elif isinstance(against, Mapping):
        by_position = {player_position(name, game.players): mix for name, mix in against.items()}
        against = [by_position[other] for other in opponents if other in by_position]
    if (
        not isinstance(against, Sequence)
        or isinstance(against, str)
        or len(against) != len(opponents)
    ):
        raise InputError(
            f"against must have a mix for each of {counted(len(opponents), 'other player')}, not "
            f"{quoted(against)}"
        )
    # The player's own mix has no effect on their best replies.
    profile = [Mix.pure(0, len(labels)) for labels in game.labels]
    for other, mix in zip(opponents, against, strict=True):
        profile[other] = as_mix(mix, game.labels[other], "against")
    return tuple(game.labels[player][reply] for reply in game.best_replies(player, profile))


def kept_strategies(
    game: StrategicForm, selections: Sequence[Selection], names: Sequence[str]
) -> Kept:
    """Return the positions that each player's selection keeps. `names` are for the errors."""
    kept = []
    for selection, labels, name in zip(selections, game.labels, names, strict=True):
        if selection is None:
            selection = labels
        elif callable(selection):
            selection = list(filter(selection, labels))
        elif isinstance(selection, (set, frozenset)):
            selection = list(selection)
        chosen = as_labels(selection, name)
        if not chosen:
            raise InputError(f"{name} must keep at least one strategy")
        kept.append(sorted({position_of(label, labels, name) for label in chosen}))
    return kept


def kept_by_player(
    game: StrategicForm, selections: Sequence[Selection] | Mapping[Any, Selection]
) -> Kept:
    """Return the positions that are kept by a list of selections, or a dict of them by player."""
    if isinstance(selections, Mapping):
        by_position = {
            player_position(name, game.players): selection for name, selection in selections.items()
        }
        selections = [by_position.get(player) for player in range(len(game.players))]
    if not isinstance(selections, (list, tuple)) or len(selections) != len(game.players):
        raise InputError(f"strategies must have a list for each player, not {quoted(selections)}")
    names = [f"the strategies of {player}" for player in game.players]
    return kept_strategies(game, selections, names)
