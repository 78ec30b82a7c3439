"""Games of many players, and group games, in the project's JSON."""

from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.numbers import Array, exact_text
from gamelcp.errors import InputError, require_integer
from gamelcp.groups.form import compositions
from gamelcp.io.json_values import label_from_json, label_json, numbers_from_json
from gamelcp.labelled.labels import as_labels
from gamelcp.models.group_game import GroupGame
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.multiplayer.forms import PolymatrixGame


def _texts(cells: Array) -> Any:
    return np.frompyfunc(exact_text, 1, 1)(cells.astype(object)).tolist()


def many_fields(model: MultiplayerGame | GroupGame) -> dict[str, Any]:
    if isinstance(model, GroupGame):
        return {
            "strategies": label_json(model.strategies),
            "size": model.size,
            "payoffs": _texts(model.form.payoffs.exact),
        }
    game, names = (
        model.form,
        {"players": label_json(model.players), "strategies": label_json(model.strategies)},
    )
    if isinstance(game, PolymatrixGame):
        return names | {"matrices": [[i, j, _texts(own.exact)] for i, j, own in game.links]}
    return names | {"payoffs": [_texts(game.tensor(player)) for player in range(len(game.players))]}


def many_from_fields(fields: dict[str, Any], kind: str, floats: str) -> MultiplayerGame | GroupGame:
    strategies, players = (label_from_json(fields.get(name)) for name in ("strategies", "players"))
    if kind == "polymatrix":
        return _polymatrix(fields["matrices"], strategies, players, floats)
    payoffs = numbers_from_json(fields["payoffs"], "payoffs", floats)
    if kind == "multiplayer":
        return MultiplayerGame(payoffs, strategies, players, floats=floats)
    labels, size = as_labels(strategies, "strategies"), require_integer("size", fields["size"], 2)
    table = as_matrix(payoffs, "payoffs", floats)
    columns = {own: at for at, own in enumerate(compositions(size - 1, len(labels) or 1))}
    if table.shape != (len(labels), len(columns)):
        raise InputError(f"payoffs must have {len(labels)} rows of {len(columns):,}")
    return GroupGame.from_function(
        lambda own, others: table[labels.index(own), columns[tuple(others.values())]], labels, size
    )


def _polymatrix(entries: Any, strategies: Any, players: Any, floats: str) -> MultiplayerGame:
    if not isinstance(entries, list) or not all(
        isinstance(own, list) and len(own) == 3 for own in entries
    ):
        raise InputError("matrices must be a list of [player, other player, matrix]")
    # Without names, the players are those that the matrices number.
    count = 2 * len(entries) if players is None else len(as_labels(players, "players"))
    matrices = {}
    for at, (*pair, cells) in enumerate(entries):
        key = tuple(require_integer(f"matrices[{at}]", own, 0, count - 1) for own in pair)
        if key in matrices:
            raise InputError(f"matrices[{at}] repeats a pair of players")
        matrices[key] = numbers_from_json(cells, f"matrices[{at}]", floats)
    if players is not None:
        matrices = {(players[i], players[j]): cells for (i, j), cells in matrices.items()}
    return MultiplayerGame.polymatrix(matrices, strategies, players, floats=floats)
