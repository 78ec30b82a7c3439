"""`write` saves a model to a file, and warns of whatever the format loses.

The game with A = [[3, 0]] and B = [[2, 1]], with the row U and the columns L and R, becomes this
CSV:

    ,L,R
    U,"(3, 2)","(0, 1)"

Reading a table involves guesses, such as that a last row called Total is no strategy. So a game's
table, unless it is large, is read back before it is saved, and the user is warned if that reading
gives other payoffs.

A *model* is a game or an LCP (a linear complementarity problem). Its `form` is its bare data, whose
`kind`, such as "bimatrix" or "tree", is looked up in `KINDS` for the formats that can hold it.
"""

import io
import os
import warnings
from collections.abc import Callable
from math import prod
from typing import Any

from gamelcp.arithmetic.numbers import MAX_DIGITS
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.hints import PathLike
from gamelcp.io import disk, efg, excel, layouts, lrs, native, nfg
from gamelcp.io.family_sheets import as_read, one_table, texts_of
from gamelcp.io.formats import SUFFIXES, WRITTEN_FORMATS
from gamelcp.io.kinds import KINDS
from gamelcp.io.losses import warn_of_loss
from gamelcp.io.models import AnyModel
from gamelcp.io.reading import read
from gamelcp.labelled.totals import has_totals_name
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.family_tables import CellTable
from gamelcp.models.game_family import GameFamily
from gamelcp.models.game_model import GameModel
from gamelcp.models.model import Model
from gamelcp.reporting.exact_csv import csv_text

# A table with up to this many cells, as a 50x50 game has, is always read back. The limit is a rule
# of thumb, which spares a large table the time of being parsed.
_READ_BACK_CELLS = 2_500

# These formats have a layout of their own. The others are tables.
_TEXT_WRITERS: dict[str, Callable[[Any], str]] = {
    "json": native.model_json,
    "efg": lambda game: efg.efg_text(game.form),
    "nfg": nfg.nfg_text,
    "lrs": lrs.lrs_text,
}
# This says what a format is for, when it is given something else.
_HOLDS = {
    "efg": "holds a game tree",
    "nfg": "holds games only, with a table for each player",
    "lrs": "holds games only, and is for two players",
}


def write(
    model: AnyModel | GameFamily,
    path: PathLike,
    *,
    format: str | None = None,
    layout: str | None = None,
) -> None:
    """Save a model. Payoffs are always kept exactly.

    JSON keeps everything, and the other formats warn of what they lose.

    Args:
        model: A game, an LCP or a `GameFamily`. A tree is put in strategic form, except in .efg
            and JSON.
        path: Where to write. Its suffix names the format, and .txt is lrsnash text.
        format: The format, whatever the suffix.
        layout: For tables, "wide", "matrices" or "long".

    >>> import tempfile
    >>> path = f"{tempfile.mkdtemp()}/game.json"
    >>> gl.write(gl.SymmetricGame([["1/3"]]), path)
    >>> gl.read(path).A
    [[1/3]]
    """
    if not isinstance(path, (str, os.PathLike)):
        raise InputError(f"expected a path to write to, not {quoted(path)}")
    with disk.naming(path):
        format = format or {**SUFFIXES, ".txt": "lrs"}.get(disk.suffix_of(path))
        if format is None:
            raise InputError(
                f"the suffix names no format: use .{', .'.join(WRITTEN_FORMATS)} or .txt, or give "
                "format="
            )
        disk.write_bytes(path, model_bytes(model, format, layout))


def model_bytes(model: Any, format: str, layout: str | None) -> bytes:
    """Return a file's contents. `KINDS` says which models each format can be given."""
    require_choice("format", format, WRITTEN_FORMATS)
    if layout is not None and format in _TEXT_WRITERS:
        raise InputError(f"layout is for tables, not for format {format!r}")
    layout = layout or ("matrices" if format == "xlsx" else "wide")
    require_choice("layout", layout, layouts.LAYOUTS)
    if isinstance(model, GameFamily):
        return _family_bytes(model, format, layout)
    _check_writable(model)
    # These are parts of the model's source file that no model keeps, such as a title.
    if unread := model.form.origin.unread:
        warn_of_loss(f"these parts of the file that was read are not kept: {', '.join(unread)}")
    model = _suited_to(model, format)
    if format in _TEXT_WRITERS:
        return _TEXT_WRITERS[format](model).encode()
    data = _table_bytes(layouts.tables_of(model, layout, f"a .{format} file"), format)
    if isinstance(model, GameModel) and not _reads_back(model.form, data, format):
        warn_of_loss(
            "this table does not read back as the same game, as when a strategy is named like a "
            "total and holds one: rename it, or write JSON"
        )
    return data


def _family_bytes(family: GameFamily, format: str, layout: str) -> bytes:
    """Return a family's file. A table is read back, since its labels could pass for formulas."""
    if format == "json":
        return native.family_json(family).encode()
    if format in _TEXT_WRITERS:
        raise InputError(f"format {format!r} holds no formulas: write JSON, or a table such as CSV")
    if layout == "long":
        raise InputError("formulas have no long layout: use 'wide' or 'matrices'")
    where = f"a .{format} file"
    table = one_table(family, where)
    data = _table_bytes(layouts.laid_out(table.blank.form, texts_of(table), layout, where), format)
    if not _formulas_read_back(table, data, format, None):
        if not _formulas_read_back(table, data, format, family.parameters):
            raise InputError("as a table these formulas and labels would not read back: write JSON")
        warn_of_loss("it is not plain that this table has formulas, so read it with parameters=")
    return data


def _formulas_read_back(
    table: CellTable, data: bytes, format: str, names: tuple[str, ...] | None
) -> bool:
    model = _read_back(data, format, names)
    return isinstance(model, GameFamily) and as_read(model.model) == as_read(table)


def _suited_to(model: AnyModel, format: str) -> AnyModel:
    """Put a tree into strategic form if the format needs that. Refuse what it cannot hold."""
    if isinstance(model, ExtensiveGame) and format not in ("json", "efg"):
        model = model.to_game()
        warn_of_loss(f"format {format!r} has only the strategic form. JSON and .efg keep the tree")
    formats = KINDS[model.form.kind].formats
    if format not in ("json", *formats):
        holds = _HOLDS.get(format, "is for two players")
        others = f", or as {', '.join(formats)}" if formats else ""
        raise InputError(
            f"format {format!r} {holds}: write this as JSON, which keeps it whole{others}"
        )
    return model


def _reads_back(game: MatrixGame, data: bytes, format: str) -> bool:
    """Tell whether the file gives the same payoffs when it is read.

    A large table is trusted without being read, unless its last label is like a total's.
    """
    if prod(game.shape) > _READ_BACK_CELLS and not any(map(has_totals_name, game.labels)):
        return True
    # It may read back as something that has no tables at all, such as an LCP.
    form = getattr(_read_back(data, format), "form", None)
    return getattr(form, "tables", None) == game.tables


def _read_back(data: bytes, format: str, parameters: tuple[str, ...] | None = None) -> object:
    """Return what a file reads as, without any warning, or None if it is refused."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return read(io.BytesIO(data), format=format, parameters=parameters)
    except InputError:
        return None


def _table_bytes(tables: list[layouts.Rows], format: str) -> bytes:
    if format == "xlsx":
        return excel.workbook_bytes(tables)
    delimiter = "\t" if format == "tsv" else ","
    text = "\n\n".join(csv_text(rows, delimiter) for rows in tables) + "\n"
    # Excel needs the byte-order mark to read anything but ASCII as UTF-8.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _check_writable(model: object) -> None:
    """Refuse what is no model, or has a number too long to be read back."""
    if not isinstance(model, Model):
        raise InputError(
            f"write takes a game or an LCP, or a GameFamily, not {type(model).__name__}"
        )
    limit = 10**MAX_DIGITS
    numbers = KINDS[model.form.kind].numbers(model.form)
    if any(max(abs(number.numerator), number.denominator) >= limit for number in numbers):
        raise InputError(f"a number has more than {MAX_DIGITS:,} digits, the limit for files")
