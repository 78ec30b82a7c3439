"""The project's own JSON format, which loses nothing."""

import datetime
import json
import math
import re
from collections.abc import Callable, Hashable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_matrix, as_row
from gamelcp.arithmetic.floats import number_in_file
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import exact_text, parse_number
from gamelcp.errors import InputError, listing, quoted, require_choice
from gamelcp.io.models import AnyModel, warn_of_loss
from gamelcp.labelled.origin import Adjustment
from gamelcp.labelled.sizes import MAX_STRATEGIES, check_size
from gamelcp.models.game import Game
from gamelcp.models.lcp import LCP
from gamelcp.models.model import with_origin
from gamelcp.models.symmetric_game import SymmetricGame

VERSION = 1

# For each kind, its required fields and its optional ones.
_FIELDS = {
    "bimatrix": (("A", "B"), ("rows", "cols", "players")),
    "zero-sum": (("A",), ("rows", "cols", "players")),
    "symmetric": (("A",), ("strategies",)),
    "lcp": (("M", "q"), ()),
}
_ANYWHERE = ("version", "kind", "title", "comment", "adjustments")

# Labels that JSON has no type for are stored as {name: text}.
_LABEL_TYPES: dict[str, tuple[type, Callable[[Any], str], Callable[[str], Hashable]]] = {
    "fraction": (Fraction, exact_text, lambda text: Fraction(parse_number(text))),
    "float": (float, repr, float),
    "decimal": (Decimal, str, Decimal),
    "complex": (complex, repr, complex),
    "bytes": (bytes, bytes.hex, bytes.fromhex),
    "datetime": (datetime.datetime, datetime.datetime.isoformat, datetime.datetime.fromisoformat),
    "date": (datetime.date, datetime.date.isoformat, datetime.date.fromisoformat),
}


class _Decimal(str):
    """A JSON number with a point or an exponent, as it was written."""


def label_json(label: Any) -> Any:
    label = label.item() if isinstance(label, np.generic) else label
    if (
        label is None
        or isinstance(label, (str, int))
        or (isinstance(label, float) and math.isfinite(label))
    ):
        return label
    if isinstance(label, (tuple, frozenset)):
        items = [label_json(item) for item in label]
        return items if isinstance(label, tuple) else {"set": sorted(items, key=repr)}
    for name, (kind, encode, _) in _LABEL_TYPES.items():
        if isinstance(label, kind):
            return {name: encode(label)}
    warn_of_loss(
        f"JSON cannot hold a label of type {type(label).__name__}, so it has the text "
        f"{quoted(str(label))}"
    )
    return str(label)


def label_from_json(value: Any) -> Hashable:
    if isinstance(value, list):
        return tuple(map(label_from_json, value))
    if not isinstance(value, dict):
        return float(value) if isinstance(value, _Decimal) else value
    try:
        ((name, content),) = value.items()
        label = (
            frozenset(map(label_from_json, content))
            if name == "set"
            else _LABEL_TYPES[name][2](content)
        )
        hash(label)
    except (ValueError, KeyError, TypeError, AttributeError, ArithmeticError):
        raise InputError(f"{quoted(value)} is not a label") from None
    return label


def model_json(model: AnyModel) -> str:
    fields: dict[str, Any]
    if isinstance(model, LCP):
        fields = {"kind": "lcp", "M": model.M, "q": list(map(exact_text, model.q))}
    else:
        required, optional = _FIELDS[model.form.kind]
        fields = {
            "kind": model.form.kind,
            **{name: list(map(label_json, getattr(model, name))) for name in optional},
        }
        fields |= {name: getattr(model, name) for name in required}
    if model.adjustments:
        fields["adjustments"] = [
            [a.matrix, label_json(a.row), label_json(a.col), a.given, exact_text(a.used)]
            for a in model.adjustments
        ]
    lines = (
        f'  "{name}": {_field_json(value)}'
        for name, value in {"version": VERSION, **fields}.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _field_json(value: Any) -> str:
    if isinstance(value, Matrix):
        return (
            "[\n"
            + ",\n".join(
                f"    {json.dumps(list(map(exact_text, row)))}" for row in value.exact.tolist()
            )
            + "\n  ]"
        )
    return json.dumps(value)


def read_json(text: str, kind: str | None, floats: str) -> AnyModel:
    if '"adjustments"' not in text and (lists := text.count("[")) > 20 * MAX_STRATEGIES:
        raise InputError(
            f"it has {lists:,} lists, far past the limit of {MAX_STRATEGIES:,} strategies a side"
        )
    try:
        fields = json.loads(
            text,
            parse_float=_Decimal,
            parse_int=parse_number if re.search("(?<![0-9])[0-9]{4000}", text) else None,
            object_pairs_hook=_without_repeats,
        )
        return _model(fields, _checked_kind(fields, kind), floats)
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


def _model(fields: dict[str, Any], kind: str, floats: str) -> AnyModel:
    required, optional = _FIELDS[kind]
    first = fields[required[0]]
    if isinstance(first, list) and first and isinstance(first[0], list):
        check_size(len(first), len(first[0]))
    numbers = [_numbers(fields[name], name, floats) for name in required]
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
    model = builders[kind](*matrices, **labels)
    if "adjustments" in fields:
        return with_origin(model, stored=_adjustments(fields["adjustments"]))
    return model


def _numbers(value: Any, name: str, floats: str) -> Any:
    if isinstance(value, list):
        if all(type(item) in (int, str) for item in value):
            return value
        return [_numbers(item, f"{name}[{index}]", floats) for index, item in enumerate(value)]
    try:
        if isinstance(value, bool):
            raise InputError(f"{json.dumps(value)} is not a number")
        return number_in_file(str(value), floats) if isinstance(value, _Decimal) else value
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _adjustments(entries: Any) -> tuple[Adjustment, ...]:
    try:
        return tuple(
            Adjustment(
                str(matrix),
                label_from_json(row),
                label_from_json(col),
                float(given),
                Fraction(parse_number(used)),
            )
            for matrix, row, col, given, used in entries
        )
    except (ValueError, TypeError, AttributeError, OverflowError):
        raise InputError("adjustments must be a list of [matrix, row, col, given, used]") from None
