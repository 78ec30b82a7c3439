"""The project's own JSON format, which loses nothing."""

import json
import re
from typing import Any

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import exact_text, parse_number
from gamelcp.errors import InputError, listing, quoted, require_choice
from gamelcp.io.json_values import (
    DecimalText,
    adjustments_from_json,
    adjustments_json,
)
from gamelcp.io.kinds import KINDS
from gamelcp.io.models import AnyModel
from gamelcp.labelled.sizes import MAX_STRATEGIES
from gamelcp.models.model import with_origin

VERSION = 1

# These fields may stand in a file of any kind.
_ANYWHERE = ("version", "kind", "title", "comment", "adjustments")


def model_json(model: AnyModel) -> str:
    kind = model.form.kind
    fields = {"kind": kind, **KINDS[kind].to_json(model)}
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
        model = KINDS[kind].from_json(fields, floats)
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
    require_choice("kind", kind, KINDS)
    required, optional = KINDS[str(kind)].required, KINDS[str(kind)].optional
    if missing := [name for name in required if name not in fields]:
        raise InputError(f"kind {kind!r} needs the field {listing(missing, quoted)}")
    if unknown := [name for name in fields if name not in (*required, *optional, *_ANYWHERE)]:
        raise InputError(f"kind {kind!r} has no field {listing(unknown, quoted)}")
    return str(kind)
