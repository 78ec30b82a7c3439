"""This puts group games and their equilibria into the project's JSON.

`payoffs` has a row for each strategy, and a column for each of `compositions(size - 1, ...)`.
"""

from collections.abc import Iterable

from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.numbers import Exact
from gamelcp.errors import InputError, require_integer
from gamelcp.groups.building import group_form
from gamelcp.groups.form import GroupForm, compositions
from gamelcp.io.json_values import (
    Fields,
    label_from_json,
    label_json,
    long_numbers,
    numbers_from_json,
    numbers_json,
)
from gamelcp.labelled.labels import as_labels
from gamelcp.models.group_game import GroupGame
from gamelcp.results.group_points import GroupPoint, GroupPoints


def group_fields(game: GroupGame) -> Fields:
    return {
        "strategies": label_json(game.strategies),
        "size": game.size,
        "payoffs": numbers_json(game.form.payoffs.exact),
    }


def group_from_fields(fields: Fields, floats: str) -> GroupGame:
    labels = as_labels(label_from_json(fields["strategies"]), "strategies")
    size = require_integer("size", fields["size"], 2)
    table = as_matrix(numbers_from_json(fields["payoffs"], "payoffs", floats), "payoffs", floats)
    width = len(list(compositions(size - 1, max(len(labels), 1))))
    if table.shape != (len(labels), width):
        raise InputError(f"payoffs must have {len(labels)} rows of {width:,}")
    return GroupGame(group_form(labels, size, table))


def numbers(game: GroupForm) -> Iterable[Exact]:
    return long_numbers([game.payoffs])


def point_fields(point: GroupPoint) -> Fields:
    return {"x": point.x, "payoff": point.payoff, "verdict": point.verdict, "is_ess": point.is_ess}


def list_fields(found: GroupPoints) -> Fields:
    return {"unsettled": label_json(found.unsettled)}
