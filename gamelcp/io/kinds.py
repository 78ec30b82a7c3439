"""This is the one table of how each kind of model is stored in a file.

A *model* is a game or an LCP (a linear complementarity problem). Its `form` is its bare data, whose
`kind` is a key of `KINDS`. For example, KINDS["symmetric"] says that the JSON of a symmetric game
must have "A" and may have "strategies", and names the functions that write and read those fields.

Among the other kinds, "multiplayer" has a payoff for each player at each choice of strategies,
"polymatrix" has players who meet in twos, "group" has one population that meets in groups, and
"roles" has several kinds of player.

A new kind of game adds a line to `KINDS`, and a module beside `group_json` with its functions.
Reading, writing, the command line and the saved progress of long runs then all take it.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from gamelcp.arithmetic.numbers import Exact
from gamelcp.errors import InputError, listing, quoted, require_choice
from gamelcp.io import group_json, matrix_json, multiplayer_json, tree_json
from gamelcp.io.json_values import Fields
from gamelcp.io.models import AnyModel


def _no_fields(result: object) -> Fields:
    return {}


class Kind(NamedTuple):
    """This says how one kind of model and its results are stored.

    Attributes:
        required, optional: The fields of its JSON file.
        to_json, from_json: These turn a model into those fields, and back. The second also takes
            the name of the rule that makes decimals exact.
        numbers: This gives those of its numbers that could have too many digits for a file.
        formats: The formats other than JSON that can hold it.
        names: The model's attributes whose labels head a result's JSON.
        equilibrium_json, list_json: These give a result's fields beyond those of every kind.
    """

    required: tuple[str, ...]
    optional: tuple[str, ...]
    to_json: Callable[[Any], Fields]
    from_json: Callable[[Fields, str], AnyModel]
    numbers: Callable[[Any], Iterable[Exact]]
    formats: tuple[str, ...] = ()
    names: tuple[str, ...] = ()
    equilibrium_json: Callable[[Any], Fields] = _no_fields
    list_json: Callable[[Any], Fields] = _no_fields


_TABLES = ("csv", "tsv", "xlsx")

_BIMATRIX = Kind(
    required=("A", "B"),
    optional=("rows", "cols", "players"),
    to_json=matrix_json.bimatrix_fields,
    from_json=matrix_json.bimatrix_from_fields,
    numbers=matrix_json.game_numbers,
    formats=(*_TABLES, "nfg", "lrs"),
    names=("players", "rows", "cols"),
    equilibrium_json=matrix_json.pair_fields,
    list_json=matrix_json.list_fields,
)
_MULTIPLAYER = Kind(
    required=("payoffs",),
    optional=("players", "strategies"),
    to_json=multiplayer_json.tensor_fields,
    from_json=multiplayer_json.tensor_from_fields,
    numbers=multiplayer_json.numbers,
    formats=("nfg",),
    names=("players", "strategies"),
    list_json=multiplayer_json.list_fields,
)

# Each key is a form's `kind`. "zero-sum" is only a short way to write a bimatrix game by hand.
KINDS = {
    "bimatrix": _BIMATRIX,
    "zero-sum": _BIMATRIX._replace(required=("A",), from_json=matrix_json.zero_sum_from_fields),
    "symmetric": _BIMATRIX._replace(
        required=("A",),
        optional=("strategies",),
        to_json=matrix_json.symmetric_fields,
        from_json=matrix_json.symmetric_from_fields,
        names=("strategies",),
        equilibrium_json=matrix_json.population_fields,
    ),
    "lcp": Kind(
        required=("M", "q"),
        optional=(),
        to_json=matrix_json.lcp_fields,
        from_json=matrix_json.lcp_from_fields,
        numbers=matrix_json.lcp_numbers,
        formats=_TABLES,
    ),
    "tree": Kind(
        required=("players", "infosets", "nodes"),
        optional=(),
        to_json=tree_json.tree_fields,
        from_json=tree_json.tree_from_fields,
        numbers=tree_json.numbers,
        formats=("efg",),
        names=("players",),
        equilibrium_json=tree_json.equilibrium_fields,
        list_json=tree_json.list_fields,
    ),
    "multiplayer": _MULTIPLAYER,
    "polymatrix": _MULTIPLAYER._replace(
        required=("matrices",),
        to_json=multiplayer_json.polymatrix_fields,
        from_json=multiplayer_json.polymatrix_from_fields,
    ),
    "group": Kind(
        required=("strategies", "size", "payoffs"),
        optional=("players",),
        to_json=group_json.group_fields,
        from_json=group_json.group_from_fields,
        numbers=group_json.numbers,
        names=("strategies",),
        equilibrium_json=group_json.point_fields,
        list_json=group_json.list_fields,
    ),
    "roles": Kind(
        required=("players", "strategies", "sizes", "payoffs"),
        optional=(),
        to_json=group_json.role_fields,
        from_json=group_json.roles_from_fields,
        numbers=group_json.numbers,
        names=("players", "strategies"),
        list_json=multiplayer_json.list_fields,
    ),
}

# These fields may stand in a file of any kind.
_ANYWHERE = ("version", "kind", "title", "comment", "adjustments")


def checked_kind(fields: object, asked: str | None) -> str:
    """Return a model's kind, having checked its fields. `asked` counts only if they show none."""
    if not isinstance(fields, dict):
        raise InputError(f"a game must be an object with its fields, not {quoted(fields)}")
    # A file that was written by hand may have no kind. Then its fields show it, unless it has only
    # A, which could be a symmetric game or a zero-sum one.
    if fields.get("kind"):
        kind = fields["kind"]
    elif "M" in fields:
        kind = "lcp"
    elif "B" in fields:
        kind = "bimatrix"
    else:
        kind = asked
    if not {"kind", "A", "M"} & set(fields):
        raise InputError(
            f"it is not gamelcp's JSON, which has the keys 'A' and 'B', or 'M' and 'q'. Its keys "
            f"are {listing(list(fields), quoted) or 'none'}"
        )
    require_choice("kind", kind, KINDS)
    check_fields(fields, str(kind), KINDS[str(kind)].required, KINDS[str(kind)].optional)
    return str(kind)


def check_fields(
    fields: Fields, kind: str, required: tuple[str, ...], optional: tuple[str, ...]
) -> None:
    """Refuse a field that is missing or unknown."""
    if missing := [name for name in required if name not in fields]:
        raise InputError(f"kind {kind!r} needs the field {listing(missing, quoted)}")
    if unknown := [name for name in fields if name not in (*required, *optional, *_ANYWHERE)]:
        raise InputError(f"kind {kind!r} has no field {listing(unknown, quoted)}")
