"""Read and write the project's own JSON format, which loses nothing.

A file is one object with a `version` and a `kind`. Exact numbers are written as text:

    {"version": 1, "kind": "symmetric", "strategies": ["Hawk", "Dove"],
     "A": [["-1", "2"], ["0", "1/2"]]}

`KINDS` has the other fields of each kind, and the functions that convert them. A *model* is a game
or an LCP (a linear complementarity problem, with fields M and q), and its `form` is its bare data.

`floats` names the rule that makes a decimal exact: the default, "snap", reads 0.30000000000000004
as 3/10. Such changes are the model's *adjustments*. `with_origin` attaches to a model those that a
file lists, and the names of any parts of the file that were not kept.
"""

import json
import re
from typing import Any

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import exact_text, parse_number
from gamelcp.errors import InputError, quoted
from gamelcp.io.family_json import family_fields, family_from_fields
from gamelcp.io.json_values import (
    DecimalText,
    Fields,
    adjustments_from_json,
    adjustments_json,
)
from gamelcp.io.kinds import KINDS, checked_kind
from gamelcp.io.models import AnyModel
from gamelcp.labelled.sizes import MAX_STRATEGIES
from gamelcp.models.game_family import GameFamily
from gamelcp.models.model import with_origin

VERSION = 1

# These fields are written with a line for each item.
_LONG_LISTS = ("infosets", "nodes", "payoffs", "matrices", "cases")
# With one of these fields, the number of lists in a file says nothing of its number of strategies.
_WITH_MANY_LISTS = ("adjustments", "infosets", "payoffs", "matrices", "cases")


def model_json(model: AnyModel) -> str:
    """Return a model's JSON.

    A long run over many games saves its progress with a hash of this text, to know its games again
    when it resumes. So the text must not change.
    """
    kind = model.form.kind
    fields = {"kind": kind, **KINDS[kind].to_json(model)}
    if model.adjustments:
        fields["adjustments"] = adjustments_json(model.adjustments)
    return _file_text(fields)


def family_json(family: GameFamily) -> str:
    """Return the JSON of a family of games, which `family_json.py` describes."""
    return _file_text({"kind": "family", **family_fields(family)})


def _file_text(fields: Fields) -> str:
    lines = (
        f'  "{name}": {_field_json(name, value)}'
        for name, value in {"version": VERSION, **fields}.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _field_json(name: str, value: Any) -> str:
    """Return one field's value as JSON, with a line for each row of a matrix or long list."""
    if isinstance(value, Matrix):
        value = [list(map(exact_text, row)) for row in value.exact.tolist()]
    elif name not in _LONG_LISTS:
        return json.dumps(value)
    return "[\n" + ",\n".join(f"    {json.dumps(item)}" for item in value) + "\n  ]"


def read_json(text: str, kind: str | None, floats: str) -> AnyModel | GameFamily:
    """Read a model. `kind` is used only if the file does not show its own."""
    # A matrix has a list for each row, so one that is far too large is refused before parsing. The
    # factor 20 is a loose margin: two matrices need about 2 lists for each strategy.
    has_many_lists = any(f'"{name}"' in text for name in _WITH_MANY_LISTS)
    if not has_many_lists and (lists := text.count("[")) > 20 * MAX_STRATEGIES:
        raise InputError(
            f"it has {lists:,} lists, far past the limit of {MAX_STRATEGIES:,} strategies a side"
        )
    # Python's own `int` is quicker than our parser, but refuses text of more than 4,300 digits. So
    # ours is used if any run of digits comes near that. Decimals stay as `DecimalText`, since
    # making them floats here would round them before the rule `floats` could see their digits.
    has_long_integer = re.search("(?<![0-9])[0-9]{4000}", text)
    try:
        fields = json.loads(
            text,
            parse_float=DecimalText,
            parse_int=parse_number if has_long_integer else None,
            object_pairs_hook=_without_repeats,
        )
        _check_version(fields)
        if fields.get("kind") == "family":
            return family_from_fields(fields)
        model = KINDS[checked_kind(fields, kind)].from_json(fields, floats)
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
    """Make a dict of an object's fields. Plain JSON would silently keep the last of a repeat."""
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise InputError(f"the field {quoted(name)} appears twice")
        fields[name] = value
    return fields


def _check_version(fields: object) -> None:
    """Refuse a file that is not a model in this version of the format."""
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
