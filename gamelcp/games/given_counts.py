"""How often each strategy was chosen, from what users have: vectors, dicts or a table."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from gamelcp.arithmetic.containers import as_pandas, is_frame
from gamelcp.arithmetic.convert import as_number, as_vector
from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, listing, quoted
from gamelcp.games.form import StrategicForm
from gamelcp.hints import SupportsArray
from gamelcp.labelled.labels import Labels, folded, player_position, position_of

# This says how often each strategy was chosen: a vector or a dict for each player, or a frame.
CountsLike = Iterable[Any] | Mapping[Any, Any] | SupportsArray

# Floats cannot tell the likelihoods of more choices than this apart.
MAX_COUNT = 10**15

_CHOICE_COLUMNS = ("choice", "strategy", "action")
# A column with one of these names says which game was played.
_GAME_COLUMNS = ("treatment", "condition", "game", "arm", "scenario", "experiment", "variant")


def as_counts(given: Any, game: StrategicForm) -> Array:
    """Of all the players' strategies in turn. A player who was not observed may be left out."""
    given = as_pandas(given)
    if is_frame(given):
        given = _tallied(given, game)
    elif len(game.players) == 1 and not (
        isinstance(given, (list, tuple)) and len(given) == 1 and hasattr(given[0], "__len__")
    ):
        given = [given]
    if isinstance(given, Mapping):
        each = {_player(name, game): counts for name, counts in given.items()}
        given = [each.get(player) for player in range(len(game.players))]
    if isinstance(given, str) or not hasattr(given, "__len__") or len(given) != len(game.players):
        raise InputError(
            f"counts must have a vector or a dict for each of {listing(game.players, quoted)}, "
            f"not {quoted(given)}"
        )
    by_player = zip(given, game.labels, game.players, strict=True)
    counts = [count for player in by_player for count in _players_counts(*player)]
    if min(counts) < 0 or not 0 < max(counts) <= MAX_COUNT:
        raise InputError(f"counts must not be negative, nor all 0, nor above {MAX_COUNT:.0e}")
    return np.array(counts, float)


def _player(name: Any, game: StrategicForm) -> int:
    """A player by name or position, or by the column that their strategies were read from."""
    columns = game.origin.columns
    if isinstance(name, Hashable) and name in columns and name not in game.players:
        return columns.index(name)
    return player_position(name, game.players)


def _players_counts(given: Any, labels: Labels, player: Hashable) -> list[Any]:
    name = f"the counts of {player}"
    if hasattr(given, "iloc") and (
        list(given.index) != list(range(len(labels))) or set(given.index) == set(labels)
    ):
        given = given.to_dict()
    if given is not None and not isinstance(given, Mapping):
        return list(as_vector(given, name, len(labels)))
    counts: list[Any] = [0] * len(labels)
    for label, count in (given or {}).items():
        counts[position_of(label, labels, name)] += as_number(count, f"{name}, {quoted(label)}")
    return counts


def _tallied(frame: Any, game: StrategicForm) -> dict[Hashable, Any]:
    """From a column of choices for each player, or from the columns player and choice.

    In either layout, a column "count" says how often a line happened.
    """
    names = list(frame.columns)
    choice = next((name for name in _CHOICE_COLUMNS if name in names), None)
    if choice and ("player" in names or len(game.players) == 1):
        frame = frame.dropna(subset=[choice])
        who = frame["player"].tolist() if "player" in names else [0] * len(frame)
        positions = {name: _player(name, game) for name in set(who)}
        choosers: dict[Hashable, list[int]] = {choice: [positions[name] for name in who]}
    else:
        choosers = {
            name: [at] * len(frame) for name, at in _columns_of_players(names, game).items()
        }
    _require_one_game(frame, [name for name in names if name not in choosers])
    has_counts = "count" in names and "count" not in choosers
    counts = frame["count"].tolist() if has_counts else [1] * len(frame)
    tallies: dict[Hashable, Any] = {}
    for column, who in choosers.items():
        lines = zip(who, frame[column].tolist(), counts, frame[column].notna(), strict=True)
        for (player, label, count, is_known), times in Counter(lines).items():
            if is_known:
                tally = tallies.setdefault(game.players[player], Counter())
                tally[label] += times * as_number(count, "count")
    return tallies


def _columns_of_players(names: list[Hashable], game: StrategicForm) -> dict[Hashable, int]:
    count = len(game.players)
    roles = ["row", "col"] if count == 2 else [f"player{at + 1}" for at in range(count)]
    owners: dict[Hashable, int] = {}
    for known in (roles, game.origin.columns, game.players):
        owners |= {name: at for at, name in enumerate(known)}
    found = {name: owners[name] for name in names if name in owners}
    if not found:
        raise InputError(
            "a table of choices needs the columns 'player' and 'choice', or one for each of "
            f"{listing(game.players, quoted)}"
        )
    return found


def _require_one_game(frame: Any, other_columns: list[Hashable]) -> None:
    for name in other_columns:
        words = folded(name).replace("_", " ").split()
        if set(words).intersection(_GAME_COLUMNS) and frame[name].nunique() > 1:
            raise InputError(
                f"the column {quoted(name)} has {listing(frame[name].unique().tolist(), quoted)}, "
                "but a fit is of one game: fit each group's lines to its own game, or drop the "
                "column if they all played this one"
            )
