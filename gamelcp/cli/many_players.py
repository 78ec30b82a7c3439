"""`gamelcp solve` for a game of many players, or a group game."""

from argparse import Namespace
from typing import Any

from gamelcp.budget import Stop
from gamelcp.cli.output import Answer, no_answer
from gamelcp.errors import InputError
from gamelcp.io import results
from gamelcp.io.json_values import label_json
from gamelcp.models.group_game import GroupGame
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.reporting.table import Table
from gamelcp.results.rows import row_columns


def many_answer(game: MultiplayerGame | GroupGame, arguments: Namespace) -> Answer:
    if (
        arguments.method != "auto"
        or arguments.label is not None
        or arguments.refine
        or arguments.refinement
    ):
        raise InputError("this kind of game takes --one, but no method, label or refinement")
    if arguments.one:
        return _one(game, arguments.time_limit)
    return list_answer(game, game.equilibria(time_limit=arguments.time_limit))


def list_answer(game: MultiplayerGame | GroupGame, found: Any) -> Answer:
    return Answer(
        lambda: [found.to_table()],
        found.to_data,
        lambda: {
            **results.heading(game, found.stopped),
            "equilibria": list(map(_fields, found)),
            "unsettled": [label_json(own) for own in found.unsettled],
        },
        found.stopped,
        first=next(iter(found), None),
    )


def _fields(found: Any) -> results.Fields:
    if hasattr(found, "mixes"):
        return {"mixes": found.mixes, "payoffs": found.payoffs, "radius": found.radius}
    return {"x": found.x, "payoff": found.payoff, "radius": found.radius, "verdict": found.verdict}


def _one(game: MultiplayerGame | GroupGame, time_limit: float | None) -> Answer:
    try:
        found = game.equilibrium(time_limit=time_limit)
    except TimeoutError:
        return no_answer(game, Stop.TIME_LIMIT)
    heading = {**results.heading(game, None), "complete": False}
    return Answer(
        lambda: [found.to_table()],
        lambda: Table(
            [*row_columns(game.form.labels), "radius"], [[*found.to_row().cells, found.radius]]
        ),
        lambda: {**heading, "equilibria": [_fields(found)]},
        complete=found.radius is not None,
        first=found,
    )
