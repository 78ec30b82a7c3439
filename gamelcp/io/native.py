"""The project's own JSON format, which loses nothing."""

import json
import re
from collections.abc import Callable
from typing import Any

from gamelcp.arithmetic.convert import as_matrix, as_row
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import exact_text, parse_number
from gamelcp.errors import InputError, listing, quoted, require_choice
from gamelcp.io.json_values import (
    DecimalText,
    adjustments_from_json,
    adjustments_json,
    label_from_json,
    label_json,
    numbers_from_json,
)
from gamelcp.io.models import AnyModel
from gamelcp.io.multiplayer_json import many_fields, many_from_fields
from gamelcp.io.tree_json import tree_fields, tree_from_fields
from gamelcp.labelled.sizes import MAX_STRATEGIES, check_size
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game import Game
from gamelcp.models.group_game import GroupGame
from gamelcp.models.lcp import LCP
from gamelcp.models.model import with_origin
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.models.symmetric_game import SymmetricGame

VERSION = 1

# For each kind, its required fields and its optional ones.
_FIELDS = {
    "bimatrix": (("A", "B"), ("rows", "cols", "players")),
    "zero-sum": (("A",), ("rows", "cols", "players")),
    "symmetric": (("A",), ("strategies",)),
    "lcp": (("M", "q"), ()),
    "tree": (("players", "infosets", "nodes"), ()),
    "multiplayer": (("payoffs",), ("players", "strategies")),
    "polymatrix": (("matrices",), ("players", "strategies")),
    "group": (("strategies", "size", "payoffs"), ()),
}
_ANYWHERE = ("version", "kind", "title", "comment", "adjustments")


def model_json(model: AnyModel) -> str:
    fields: dict[str, Any]
    if isinstance(model, LCP):
        fields = {"kind": "lcp", "M": model.M, "q": list(map(exact_text, model.q))}
    elif isinstance(model, ExtensiveGame):
        fields = {"kind": "tree", **tree_fields(model.form)}
    elif isinstance(model, (MultiplayerGame, GroupGame)):
        fields = {"kind": model.form.kind, **many_fields(model)}
    else:
        required, optional = _FIELDS[model.form.kind]
        fields = {
            "kind": model.form.kind,
            **{name: list(map(label_json, getattr(model, name))) for name in optional},
        }
        fields |= {name: getattr(model, name) for name in required}
    if model.adjustments:
        fields["adjustments"] = adjustments_json(model.adjustments)
    lines = (
        f'  "{name}": {_field_json(name, value)}'
        for name, value in {"version": VERSION, **fields}.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _field_json(name: str, value: Any) -> str:
    """A matrix has a line for each row, and a tree for each information set and each node."""
    if isinstance(value, Matrix):
        value = [list(map(exact_text, row)) for row in value.exact.tolist()]
    elif name not in ("infosets", "nodes", "payoffs", "matrices"):
        return json.dumps(value)
    return "[\n" + ",\n".join(f"    {json.dumps(item)}" for item in value) + "\n  ]"


def read_json(text: str, kind: str | None, floats: str) -> AnyModel:
    has_many_lists = any(
        f'"{name}"' in text for name in ("adjustments", "infosets", "payoffs", "matrices")
    )
    if not has_many_lists and (lists := text.count("[")) > 20 * MAX_STRATEGIES:
        raise InputError(
            f"it has {lists:,} lists, far past the limit of {MAX_STRATEGIES:,} strategies a side"
        )
    try:
        fields = json.loads(
            text,
            parse_float=DecimalText,
            parse_int=parse_number if re.search("(?<![0-9])[0-9]{4000}", text) else None,
            object_pairs_hook=_without_repeats,
        )
        kind = _checked_kind(fields, kind)
        model = _any_model(fields, kind, floats)
        if "adjustments" in fields:
            model = with_origin(model, stored=adjustments_from_json(fields["adjustments"]))
        unread = [f"a {name}" for name in ("title", "comment") if fields.get(name)]
        return with_origin(model, unread=tuple(unread))
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}"
        ) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise InputError(f"the field {quoted(name)} appears twice")
        fields[name] = value
    return fields


def _checked_kind(fields: Any, asked: str | None) -> str:
    if not isinstance(fields, dict):
        raise InputError(
            'the JSON must be an object, such as {"version": 1, "kind": "symmetric", "A": [[1]]}'
        )
    version = fields.get("version", VERSION)
    if type(version) is not int or version != VERSION:
        raise InputError(
            f"it has format version {quoted(version)}, but this gamelcp reads version {VERSION}"
        )
    if "equilibria" in fields or "status" in fields:
        raise InputError("it holds results, not a game or an LCP")
    kind = fields.get("kind") or (
        "lcp" if "M" in fields else "bimatrix" if "B" in fields else asked
    )
    if not {"kind", "A", "M"} & set(fields):
        raise InputError(
            f"it is not gamelcp's JSON, which has the keys 'A' and 'B', or 'M' and 'q'. Its keys "
            f"are {listing(list(fields), quoted) or 'none'}"
        )
    require_choice("kind", kind, _FIELDS)
    required, optional = _FIELDS[str(kind)]
    if missing := [name for name in required if name not in fields]:
        raise InputError(f"kind {kind!r} needs the field {listing(missing, quoted)}")
    if unknown := [name for name in fields if name not in (*required, *optional, *_ANYWHERE)]:
        raise InputError(f"kind {kind!r} has no field {listing(unknown, quoted)}")
    return str(kind)


def _any_model(fields: dict[str, Any], kind: str, floats: str) -> AnyModel:
    if kind == "tree":
        return ExtensiveGame(tree_from_fields(fields, floats))
    is_many = kind in ("multiplayer", "polymatrix", "group")
    return (many_from_fields if is_many else _model)(fields, kind, floats)


def _model(fields: dict[str, Any], kind: str, floats: str) -> AnyModel:
    required, optional = _FIELDS[kind]
    first = fields[required[0]]
    if isinstance(first, list) and first and isinstance(first[0], list):
        check_size(len(first), len(first[0]))
    numbers = [numbers_from_json(fields[name], name, floats) for name in required]
    matrices = [
        (as_row if name == "q" else as_matrix)(data, name, rule=floats)
        for name, data in zip(required, numbers, strict=True)
    ]
    labels = {name: label_from_json(fields.get(name)) for name in optional}
    builders: dict[str, Callable[..., AnyModel]] = {
        "bimatrix": Game,
        "zero-sum": Game.zero_sum,
        "symmetric": SymmetricGame,
        "lcp": LCP,
    }
    return builders[kind](*matrices, **labels)
