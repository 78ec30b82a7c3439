"""Put games of many players, and their equilibria, into the project's JSON.

A game is stored in one of two ways. As a *tensor*, payoffs[i][a][b][c] is what player i earns when
three players take the strategies a, b and c. In a *polymatrix* game, players meet in twos and each
earns the sum over their meetings. An entry [i, j, M] says that i earns M[a][b] by playing a when j
plays b. Here player 0 earns 1 for matching player 1, who earns 1 for matching player 2:

    "matrices": [[0, 1, [[1, 0], [0, 1]]], [1, 2, [[1, 0], [0, 1]]]]

`Fields` is a JSON object as a dict, and a game's `form` is its bare data. `floats` names the rule
that makes a decimal exact: the default, "snap", reads 0.30000000000000004 as 3/10.
"""

from collections.abc import Iterable
from typing import Any

from gamelcp.arithmetic.numbers import Exact
from gamelcp.errors import InputError, require_integer
from gamelcp.io.json_values import (
    Fields,
    label_from_json,
    label_json,
    long_numbers,
    numbers_from_json,
    numbers_json,
)
from gamelcp.labelled.labels import as_labels
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.multiplayer.forms import ManyPlayers
from gamelcp.results.multiplayer import MultiplayerEquilibria


def tensor_fields(game: MultiplayerGame) -> Fields:
    """Return the names, and an array of payoffs for each player, with an axis for each player."""
    payoffs = [numbers_json(game.form.tensor(player)) for player in range(len(game.players))]
    return {**_names(game), "payoffs": payoffs}


def polymatrix_fields(game: MultiplayerGame) -> Fields:
    """Return the names, and each meeting as two players' positions and what the first earns."""
    matrices = [
        [player, other, numbers_json(table.exact)]
        for player, (other,), table in game.form.meetings()
    ]
    return {**_names(game), "matrices": matrices}


def _names(game: MultiplayerGame) -> Fields:
    return {"players": label_json(game.players), "strategies": label_json(game.strategies)}


def tensor_from_fields(fields: Fields, floats: str) -> MultiplayerGame:
    strategies, players = _names_from(fields)
    payoffs = numbers_from_json(fields["payoffs"], "payoffs", floats)
    return MultiplayerGame(payoffs, strategies, players, floats=floats)


def polymatrix_from_fields(fields: Fields, floats: str) -> MultiplayerGame:
    entries, (strategies, players) = fields["matrices"], _names_from(fields)
    if not isinstance(entries, list) or not all(
        isinstance(entry, list) and len(entry) == 3 for entry in entries
    ):
        raise InputError("matrices must be a list of [player, other player, matrix]")
    # Without names, the players are those that the entries number: at most two in each entry.
    count = 2 * len(entries) if players is None else len(as_labels(players, "players"))
    matrices = {}
    for position, (first, second, cells) in enumerate(entries):
        place = f"matrices[{position}]"
        player = require_integer(place, first, 0, count - 1)
        other = require_integer(place, second, 0, count - 1)
        if (player, other) in matrices:
            raise InputError(f"{place} repeats a pair of players")
        matrices[player, other] = numbers_from_json(cells, place, floats)
    if players is not None:
        matrices = {(players[i], players[j]): cells for (i, j), cells in matrices.items()}
    return MultiplayerGame.polymatrix(matrices, strategies, players, floats=floats)


def _names_from(fields: Fields) -> tuple[Any, Any]:
    return label_from_json(fields.get("strategies")), label_from_json(fields.get("players"))


def numbers(game: ManyPlayers) -> Iterable[Exact]:
    """Return the payoffs that could have too many digits for a file."""
    return long_numbers(table for _, _, table in game.meetings())


def list_fields(found: MultiplayerEquilibria) -> Fields:
    """Return the extra field of a list of equilibria: the cases that the search left undecided."""
    return {"unsettled": label_json(found.unsettled)}
