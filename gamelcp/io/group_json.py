"""Put group games and their equilibria into the project's JSON.

In a *group game*, members of one population meet in groups of `size`. A member's payoff depends on
its own strategy and on how many of the others play each one. Such a list of counts is a
*composition*. `payoffs` has a row for each strategy, and a column for each composition:

    "strategies": ["C", "D"], "size": 3, "payoffs": [[1, 2, 3], [4, 5, 6]]

The file does not list the compositions, since they always come in lexicographic order. Here they
are (0, 2), (1, 1) and (2, 0), each counting the other Cs and then the other Ds. So C earns 1 among
two Ds, and 3 among two Cs.

`Fields` is a JSON object as a dict, and a game's `form` is its bare data. `floats` names the rule
that makes a decimal exact: the default, "snap", reads 0.30000000000000004 as 3/10.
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
    # `compositions` needs at least one strategy, even if the file lists none.
    width = len(list(compositions(size - 1, max(len(labels), 1))))
    if table.shape != (len(labels), width):
        raise InputError(f"payoffs must have {len(labels)} rows of {width:,}")
    return GroupGame(group_form(labels, size, table))


def numbers(game: GroupForm) -> Iterable[Exact]:
    """Return the payoffs that could have too many digits for a file."""
    return long_numbers([game.payoffs])


def point_fields(point: GroupPoint) -> Fields:
    """Return an equilibrium's shares x, its payoff, and whether it is evolutionarily stable."""
    return {"x": point.x, "payoff": point.payoff, "verdict": point.verdict, "is_ess": point.is_ess}


def list_fields(found: GroupPoints) -> Fields:
    """Return the extra field of a list of equilibria: the cases that the search left undecided."""
    return {"unsettled": label_json(found.unsettled)}
