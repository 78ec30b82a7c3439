"""Put games of groups and of roles, and their equilibria, into the project's JSON.

In a *group game*, members of one population meet in groups of `size`. A member's payoff depends on
its own strategy and on how many of the others play each one. Such a list of counts is a
*composition*. `payoffs` has a row for each strategy, and a column for each composition:

    "strategies": ["C", "D"], "size": 3, "payoffs": [[1, 2, 3], [4, 5, 6]]

The file does not list the compositions, since they always come in lexicographic order. Here they
are (0, 2), (1, 1) and (2, 0), each counting the other Cs and then the other Ds. So C earns 1 among
two Ds, and 3 among two Cs.

A game of several roles has "players", and for each of them its "strategies", its number of members
in "sizes", and its "payoffs". A column there has a composition of each role, without the one who
earns, and the last role's varies fastest.

`Fields` is a JSON object as a dict, and a game's `form` is its bare data. `floats` names the rule
that makes a decimal exact: the default, "snap", reads 0.30000000000000004 as 3/10.
"""

from collections.abc import Iterable

from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Exact
from gamelcp.errors import InputError, require_integer
from gamelcp.groups.building import POPULATION, Roles, as_roles
from gamelcp.groups.form import RoleForm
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
from gamelcp.models.role_game import RoleGame, game_of
from gamelcp.results.group_points import GroupPoint, GroupPoints


def group_fields(game: GroupGame) -> Fields:
    name = {} if game.players == (POPULATION,) else {"players": label_json(game.players)}
    return {
        **name,
        "strategies": label_json(game.strategies),
        "size": game.size,
        "payoffs": numbers_json(game.form.payoffs.exact),
    }


def role_fields(game: RoleGame) -> Fields:
    return {
        "players": label_json(game.players),
        "strategies": label_json(game.strategies),
        "sizes": list(game.form.sizes),
        "payoffs": [numbers_json(table.exact) for table in game.form.tables],
    }


def group_from_fields(fields: Fields, floats: str) -> GroupGame:
    names = as_labels(label_from_json(fields.get("players", [POPULATION])), "players", 1)
    labels = as_labels(label_from_json(fields["strategies"]), "strategies")
    roles = Roles(names, (labels,), (require_integer("size", fields["size"], 2),))
    return GroupGame(roles.form([_table(roles, 0, fields["payoffs"], "payoffs", floats)]))


def roles_from_fields(fields: Fields, floats: str) -> RoleGame | GroupGame:
    names = as_labels(label_from_json(fields["players"]), "players")
    for field in ("strategies", "sizes", "payoffs"):
        if not isinstance(fields[field], list) or len(fields[field]) != len(names):
            raise InputError(f"{field} must be a list with an entry for each of the players")
    entries = zip(fields["sizes"], map(label_from_json, fields["strategies"]), strict=True)
    roles = as_roles(dict(zip(names, entries, strict=True)))
    tables = (
        _table(roles, role, cells, f"payoffs[{role}]", floats)
        for role, cells in enumerate(fields["payoffs"])
    )
    return game_of(roles.form(list(tables)))


def _table(roles: Roles, role: int, cells: object, name: str, floats: str) -> Matrix:
    table = as_matrix(numbers_from_json(cells, name, floats), name, floats)
    height = len(roles.labels[role])
    width = len(roles.situations(role)) if height else 1
    if table.shape != (height, width):
        raise InputError(f"{name} must have {height} rows of {width:,}")
    return table


def numbers(game: RoleForm) -> Iterable[Exact]:
    """Return the payoffs that could have too many digits for a file."""
    return long_numbers(game.tables)


def point_fields(point: GroupPoint) -> Fields:
    """Return an equilibrium's shares x, its payoff, and whether it is evolutionarily stable."""
    return {"x": point.x, "payoff": point.payoff, "verdict": point.verdict, "is_ess": point.is_ess}


def list_fields(found: GroupPoints) -> Fields:
    """Return the extra field of a list of equilibria: the cases that the search left undecided."""
    return {"unsettled": label_json(found.unsettled)}
