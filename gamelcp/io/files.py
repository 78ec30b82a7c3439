"""`read` and `write`: choosing the format."""

import io
import os
import re
from collections.abc import Collection, Iterable
from itertools import chain
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import MAX_DIGITS, Exact
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.groups.form import GroupForm
from gamelcp.io import disk, efg, excel, layouts, lrs, native, nfg
from gamelcp.io.losses import warn_of_loss
from gamelcp.io.models import AnyModel, MatrixKind, as_kind, model_of
from gamelcp.io.pasted import read_pasted
from gamelcp.io.sheets.grid import Grid, decoded, is_too_tall_to_be_wide, text_grid
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.outline import Outline
from gamelcp.io.sheets.reading import Reading, joined, read_grid
from gamelcp.io.templates import Template, family_of, likely_parameters, template_of
from gamelcp.labelled.labels import as_labels
from gamelcp.labelled.long import Aggregate
from gamelcp.labelled.sizes import check_size
from gamelcp.labelled.wide import labelled
from gamelcp.lcp.data import LCPData
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game_family import GameFamily
from gamelcp.models.group_game import GroupGame
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.multiplayer.forms import PolymatrixGame, TensorGame
from gamelcp.reporting.exact_csv import csv_text

FORMATS = ("csv", "tsv", "xlsx", "nfg", "lrs", "json", "efg")

_SUFFIXES = {
    **{f".{name}": name for name in FORMATS},
    ".tab": "tsv",
    ".xlsm": "xlsx",
    ".game": "lrs",
    ".lrsnash": "lrs",
}


def read(
    path: Any,
    kind: str | None = None,
    *,
    format: str | None = None,
    floats: str = "snap",
    decimal: str | None = None,
    delimiter: str | None = None,
    labels: str | None = None,
    dates: str | None = None,
    sheet: Any = None,
    row: str | None = None,
    col: str | None = None,
    payoffs: Any = None,
    agg: Aggregate = None,
    diagonal: Any = None,
    parameters: Any = None,
) -> Any:
    """A model from CSV, TSV, .xlsx, .npy, .nfg, .efg, lrsnash text, JSON or a pasted table.

    Most options settle doubts, and an error names the one that is needed.

    Args:
        path: A path, an open file, "-" for standard input, or two files with one matrix each.
        kind: "bimatrix", "symmetric", "zero-sum" or "lcp". A tree is then put in strategic form.
        format: The file's format, if its contents and suffix do not show it.
        floats: How a long decimal is read, as in `Game`.
        decimal, delimiter: The decimal mark, and what separates cells.
        labels: Which sides of a table have labels: "both", "rows", "columns" or "none".
        dates: "month/day" or "day/month", to read dates as the fractions that were typed.
        sheet: A workbook's sheet, or two, by name or position.
        row, col, payoffs, agg: The columns of a long table, as in `Game.from_frame`.
        diagonal: The payoff for the blank cells where a strategy meets itself.
        parameters: The names in a table of formulas, if it is not plain that it is one.

    Returns:
        Whichever kind of game the file holds, or a `GameFamily`, or an `LCP`.

    >>> read(io.StringIO(",Hawk,Dove\\nHawk,-1,2\\nDove,0,1")).strategies
    ('Hawk', 'Dove')
    """
    options = Options(
        kind, floats, decimal, delimiter, labels, dates, sheet, row, col, payoffs, agg, diagonal
    )
    if format is not None:
        require_choice("format", format, FORMATS)
    if isinstance(path, (list, tuple)):
        return _read_two(path, options)
    with disk.naming(path):
        data = disk.read_bytes(path)
        if parameters is not None:
            names = list(map(str, as_labels(parameters, "parameters")))
            return family_of(template_of(grids_of(data, path, options), names, options))
        if format in (None, "xlsx") and _is_workbook(data):
            return _table_model(excel.workbook_grids(data, sheet), options)
        if data.startswith(b"\x93NUMPY"):
            return model_of(_array_reading(data, floats), kind)
        text = decoded(data)
        if format == "efg" or (format is None and re.match(r"\s*EFG\s+\d", text)):
            return as_kind(ExtensiveGame(efg.read_efg(text)), kind)
        if format is None and not delimiter and (reading := read_pasted(text, options)):
            return model_of(reading, kind)
        format = format or _text_format(text, _suffix(path), options)
        if format == "efg":
            raise InputError("line 1: an .efg file begins with EFG 2 R")
        if format == "json":
            return as_kind(native.read_json(text, kind, floats), kind)
        if format in ("nfg", "lrs"):
            return as_kind((nfg.read_nfg if format == "nfg" else lrs.read_lrs)(text), kind)
        return _table_model([_text_grid(text, format, options)], options)


def _table_model(grids: list[Grid], options: Options) -> AnyModel | GameFamily:
    """A table that is not one of numbers may be one of formulas. If not, the first error stands."""
    try:
        reading = _reading(grids, options)
    except InputError as error:
        names = likely_parameters(grids) if options.row is None else []
        if not names:
            raise
        try:
            template = template_of(grids, names, options)
        except InputError as other:
            raise (other if "kind=" in str(other) else error) from None
        return family_of(template)
    return model_of(reading, options.kind)


def read_template(path: Any, names: Collection[str], options: Options) -> Template:
    with disk.naming(path):
        return template_of(grids_in(path, options), names, options)


def _array_reading(data: bytes, floats: str) -> Reading:
    """One matrix, or a stack of two."""
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, EOFError, MemoryError) as error:
        raise InputError(f"it is not a readable array of numbers ({error})") from None
    tables = list(array) if array.ndim == 3 and len(array) == 2 else [array]
    check_size(*(*tables[0].shape, 1, 1)[:2])
    if array.shape == (2, 2, 2):
        raise InputError(
            "its shape (2, 2, 2) could be two matrices or one of pairs: save each alone"
        )
    return Reading([labelled(table, "the array", floats) for table in tables])


def grids_in(path: Any, options: Options) -> list[Grid]:
    """The cells of a text table or a workbook."""
    return grids_of(disk.read_bytes(path), path, options)


def grids_of(data: bytes, path: Any, options: Options) -> list[Grid]:
    if _is_workbook(data):
        return excel.workbook_grids(data, options.sheet)
    return [_text_grid(decoded(data), _SUFFIXES.get(_suffix(path)), options)]


def _suffix(path: Any) -> str:
    return os.path.splitext(disk.name_of(path))[1].lower()


def _is_workbook(data: bytes) -> bool:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or encrypted Excel file: save it as .xlsx or CSV")
    return data.startswith(b"PK\x03\x04")


def _text_format(text: str, suffix: str, options: Options) -> str:
    """The contents decide where they can, since files get renamed."""
    named = _SUFFIXES.get(suffix)
    if re.match(r"\s*NFG\s+\d", text):
        return "nfg"
    if re.match(r"\s*<[?!a-zA-Z][^<>]*>\s*<", text):
        raise InputError(f"XML and HTML are not read: save it as one of {', '.join(FORMATS)}")
    if re.match(r'\s*(\{\s*["}]|\[\s*\[)', text):
        return "json"
    if named is None and not options.delimiter and lrs.looks_like_lrs(text, options.single):
        return "lrs"
    return named or "csv"


def _text_grid(text: str, format: str | None, options: Options) -> Grid:
    tabbed = "\t" if format == "tsv" and "\t" in text else None
    delimiter = options.delimiter or tabbed
    if options.row is None and is_too_tall_to_be_wide(text):
        top = Outline(text_grid(text[: text.find("\n", 1 << 16)], delimiter, options.single))
        if top.header is None or len(top.columns) > 5:  # So it is no long table either.
            check_size(text.count("\n"), len(top.columns))
    return text_grid(text, delimiter, options.single)


def _reading(grids: list[Grid], options: Options) -> Reading:
    if len(grids) == 1:
        return read_grid(grids[0], options)
    readings = [read_grid(grid, options, one_of_two=True) for grid in grids]
    sheets = [grid.prefix[:-2] for grid in grids]
    return joined(
        readings,
        f"Read {sheets[0]} as the row player's payoffs, and {sheets[1]} as the column player's.",
    )


def _read_two(paths: Any, options: Options) -> AnyModel:
    if len(paths) != 2:
        raise InputError(f"give one file, or two with a matrix each, not {len(paths)}")
    readings = []
    for path in paths:
        with disk.naming(path):
            readings += [
                read_grid(grid, options, one_of_two=True) for grid in grids_in(path, options)
            ]
    with disk.naming(" and ".join(map(disk.name_of, paths))):
        return model_of(joined(readings), options.kind)


def write(
    model: AnyModel, path: Any, *, format: str | None = None, layout: str | None = None
) -> None:
    """Save a model. Payoffs are always kept exactly.

    JSON keeps everything, and the other formats warn of what they lose.

    Args:
        model: A game or an LCP. A tree is put in strategic form, except in .efg and JSON.
        path: Where to write. Its suffix names the format, and .txt is lrsnash text.
        format: The format, whatever the suffix.
        layout: For tables, "wide", "matrices" or "long".

    >>> path = f"{tempfile.mkdtemp()}/game.json"
    >>> write(SymmetricGame([["1/3"]]), path)
    >>> read(path).A
    [[1/3]]
    """
    if not isinstance(path, (str, os.PathLike)):
        raise InputError(f"expected a path to write to, not {quoted(path)}")
    with disk.naming(path):
        format = format or {**_SUFFIXES, ".txt": "lrs"}.get(_suffix(path))
        if format is None:
            raise InputError(
                f"the suffix names no format: use .{', .'.join(FORMATS)} or .txt, or give format="
            )
        disk.write_bytes(path, model_bytes(model, format, layout))


def model_bytes(model: AnyModel, format: str, layout: str | None) -> bytes:
    require_choice("format", format, FORMATS)
    _check_writable(model)
    if layout is not None and format in ("json", "nfg", "lrs", "efg"):
        raise InputError(f"layout is for tables, not for format {format!r}")
    if format == "json":
        return native.model_json(model).encode()
    if format == "efg":
        if not isinstance(model, ExtensiveGame):
            raise InputError("an .efg file holds a game tree: write this as .nfg, JSON or CSV")
        return efg.efg_text(model.form).encode()
    if isinstance(model, ExtensiveGame):
        model = model.to_game()
        warn_of_loss(f"format {format!r} has only the strategic form. JSON and .efg keep the tree")
    if format == "nfg" and not isinstance(model, GroupGame):
        return nfg.nfg_text(model).encode()
    if isinstance(model, (MultiplayerGame, GroupGame)):
        raise InputError(
            f"format {format!r} is for two players: write this game as JSON, which keeps it whole"
        )
    if format == "lrs":
        return lrs.lrs_text(model).encode()
    return _table_bytes(model, format, layout or ("matrices" if format == "xlsx" else "wide"))


def _table_bytes(model: MatrixKind, format: str, layout: str) -> bytes:
    require_choice("layout", layout, layouts.LAYOUTS)
    tables = layouts.tables_of(model, layout, f"a .{format} file")
    if format == "xlsx":
        return excel.workbook_bytes(tables)
    text = "\n\n".join(csv_text(rows, "\t" if format == "tsv" else ",") for rows in tables) + "\n"
    # Excel needs the byte-order mark to read anything but ASCII as UTF-8.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _check_writable(model: Any) -> None:
    """Write nothing that could not be read back."""
    if not isinstance(model, AnyModel):
        raise InputError(f"write takes a game or an LCP, not {type(model).__name__}")
    limit = 10**MAX_DIGITS
    if any(max(abs(v.numerator), v.denominator) >= limit for v in _long_numbers(model)):
        raise InputError(f"a number has more than {MAX_DIGITS:,} digits, the limit for files")


def _long_numbers(model: AnyModel) -> Iterable[Exact]:
    """All but those that are stored as machine integers."""
    if isinstance(model, ExtensiveGame):
        return chain(*model.form.payoffs, *(own.chances for own in model.form.infosets))
    form = model.form
    if isinstance(form, PolymatrixGame):
        matrices = [own for _, _, own in form.links]
    elif isinstance(form, (TensorGame, GroupForm)):
        matrices = [form.payoffs] if isinstance(form, GroupForm) else list(form.tables)
    else:
        check_size(*form.shape)
        matrices = (
            [form.M, form.q_row]
            if isinstance(form, LCPData)
            else [form.table(at) for at in range(len(form.players))]
        )
    return chain(*(own.exact.flat for own in matrices if own.exact.dtype == object))
