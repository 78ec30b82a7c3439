"""This reads how often each strategy was chosen, from a user's vectors, dicts or table.

For example, let the players Row and Column each have the strategies C and D. The lists
[[3, 1], [0, 2]], the dict {"Row": {"C": 3, "D": 1}, "Column": {"D": 2}} and this table all become
the vector [3, 1, 0, 2]:

    player  choice  count
    Row     C       3
    Row     D       1
    Column  D       2

A table is a pandas DataFrame, called a frame here. A population is a game with one player, who
stands for all its members, so its counts need no outer list.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.containers import as_pandas, is_frame
from gamelcp.arithmetic.convert import as_number, as_vector
from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, listing, quoted
from gamelcp.games.form import StrategicForm
from gamelcp.hints import SupportsArray
from gamelcp.labelled.labels import Labels, folded, player_position, position_of

if TYPE_CHECKING:
    from pandas import DataFrame

# This says how often each strategy was chosen: a vector or a dict for each player, or a frame.
CountsLike = Iterable[object] | Mapping[Any, object] | SupportsArray

# Floats cannot tell the likelihoods of more choices than this apart.
MAX_COUNT = 10**15

# A column with one of these names says which strategy was chosen.
CHOICE_COLUMNS = ("choice", "strategy", "action")
# A column with one of these names says which game was played.
_GAME_COLUMNS = ("treatment", "condition", "game", "arm", "scenario", "experiment", "variant")


def as_counts(given: CountsLike, game: StrategicForm) -> Array:
    """Return the counts of all the players' strategies in turn, as one vector of floats.

    A player who was not observed may be left out.
    """
    observed = as_pandas(given)
    if is_frame(observed):
        observed = _tallied(observed, game)
    elif len(game.players) == 1 and not _is_one_players_list(observed):
        observed = [observed]
    if isinstance(observed, Mapping):
        by_position = {_player(name, game): counts for name, counts in observed.items()}
        observed = [by_position.get(player) for player in range(len(game.players))]
    is_a_list = hasattr(observed, "__len__") and not isinstance(observed, str)
    if not is_a_list or len(observed) != len(game.players):
        raise InputError(
            f"counts must have a vector or a dict for each of {listing(game.players, quoted)}, "
            f"not {quoted(observed)}"
        )
    counts = []
    for players_counts, labels, player in zip(observed, game.labels, game.players, strict=True):
        counts += counts_by_label(players_counts, labels, player)
    return checked_counts(counts)


class NoChoices(InputError):
    """The counts are all 0."""


def checked_counts(counts: list[Fraction]) -> Array:
    if min(counts) < 0 or not 0 < max(counts) <= MAX_COUNT:
        error = InputError if any(counts) else NoChoices
        raise error(f"counts must not be negative, nor all 0, nor above {MAX_COUNT:.0e}")
    return np.array(counts, float)


def _is_one_players_list(given: object) -> bool:
    """Tell whether a population's counts are already wrapped in a list, as in [[10, 90]]."""
    return isinstance(given, (list, tuple)) and len(given) == 1 and hasattr(given[0], "__len__")


def _player(name: object, game: StrategicForm) -> int:
    """Find a player by name or position, or by the column that their strategies were read from."""
    columns = game.origin.columns
    if isinstance(name, Hashable) and name in columns and name not in game.players:
        return columns.index(name)
    return player_position(name, game.players)


def counts_by_label(given: Any, labels: Labels, player: Hashable) -> list[Fraction]:
    """Return one player's count for each strategy, from a vector, a dict, a Series or None."""
    name = f"the counts of {player}"
    # A Series is read by label, unless its index is just 0, 1, ... and those are not the labels.
    if hasattr(given, "iloc") and (
        list(given.index) != list(range(len(labels))) or set(given.index) == set(labels)
    ):
        given = given.to_dict()
    if given is not None and not isinstance(given, Mapping):
        return list(as_vector(given, name, len(labels)))
    counts = [Fraction(0)] * len(labels)
    for label, count in (given or {}).items():
        counts[position_of(label, labels, name)] += as_number(count, f"{name}, {quoted(label)}")
    return counts


def _tallied(frame: "DataFrame", game: StrategicForm) -> dict[Hashable, Any]:
    """Count each player's choices by label.

    The table has a column of choices for each player, or else the columns "player" and "choice". In
    either layout, a column "count" says how often a line happened.
    """
    names = list(frame.columns)
    choice = next((name for name in CHOICE_COLUMNS if name in names), None)
    # For each column of choices, this says which player chose on each line.
    choosers: dict[Hashable, list[int]]
    if choice and ("player" in names or len(game.players) == 1):
        frame = frame.dropna(subset=[choice])
        who = frame["player"].tolist() if "player" in names else [0] * len(frame)
        positions = {name: _player(name, game) for name in set(who)}
        choosers = {choice: [positions[name] for name in who]}
    else:
        choosers = {
            name: [player] * len(frame) for name, player in _columns_of_players(names, game).items()
        }
    require_one_game(frame, [name for name in names if name not in choosers])
    has_counts = "count" in names and "count" not in choosers
    counts = frame["count"].tolist() if has_counts else [1] * len(frame)
    tallies: dict[Hashable, Any] = {}
    for column, who in choosers.items():
        # Equal lines are gathered, so that each is converted only once. Blanks are skipped.
        lines = zip(who, frame[column].tolist(), counts, frame[column].notna(), strict=True)
        for (player, label, count, is_known), times in Counter(lines).items():
            if is_known:
                tally = tallies.setdefault(game.players[player], Counter())
                tally[label] += times * as_number(count, "count")
    return tallies


def _columns_of_players(names: list[Hashable], game: StrategicForm) -> dict[Hashable, int]:
    """Return the columns that are named after a player, each with that player's position."""
    count = len(game.players)
    roles = ["row", "col"] if count == 2 else [f"player{player + 1}" for player in range(count)]
    owners: dict[Hashable, int] = {}
    # A column may be named by role, as in the table that the game was read from, or by the player's
    # name. Where two kinds of name clash, the later kind wins.
    for known in (roles, game.origin.columns, game.players):
        owners |= {name: player for player, name in enumerate(known)}
    columns = {name: owners[name] for name in names if name in owners}
    if not columns:
        raise InputError(
            "a table of choices needs the columns 'player' and 'choice', or one for each of "
            f"{listing(game.players, quoted)}"
        )
    return columns


def require_one_game(frame: "DataFrame", other_columns: list[Hashable]) -> None:
    """Refuse a table in which a column such as "treatment" shows that several games were played."""
    for name in other_columns:
        words = folded(name).replace("_", " ").split()
        if set(words).intersection(_GAME_COLUMNS) and frame[name].nunique() > 1:
            raise InputError(
                f"the column {quoted(name)} has {listing(frame[name].unique().tolist(), quoted)}, "
                f"but this fit is of one game: use gamelcp.fit with by={quoted(name)}, or drop the "
                "column if they all played this one"
            )
