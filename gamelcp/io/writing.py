"""`write`: a model to a file, with a warning of whatever the format loses."""

import io
import os
import warnings
from collections.abc import Iterable
from itertools import chain
from math import prod
from typing import Any

from gamelcp.arithmetic.numbers import MAX_DIGITS, Exact
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.groups.form import GroupForm
from gamelcp.io import disk, efg, excel, layouts, lrs, native, nfg
from gamelcp.io.formats import SUFFIXES, WRITTEN_FORMATS
from gamelcp.io.losses import warn_of_loss
from gamelcp.io.models import AnyModel, MatrixKind
from gamelcp.io.reading import read
from gamelcp.labelled.sizes import check_size
from gamelcp.labelled.totals import has_totals_name
from gamelcp.lcp.data import LCPData
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game import Game
from gamelcp.models.group_game import GroupGame
from gamelcp.models.lcp import LCP
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.multiplayer.forms import PolymatrixGame, TensorGame
from gamelcp.reporting.exact_csv import csv_text

# A table with up to this many cells is always read back after it is written.
_READ_BACK_CELLS = 2_500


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


def model_bytes(model: AnyModel, format: str, layout: str | None) -> bytes:
    require_choice("format", format, WRITTEN_FORMATS)
    _check_writable(model)
    if unread := model.form.origin.unread:
        warn_of_loss(f"these parts of the file that was read are not kept: {', '.join(unread)}")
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
    data = _table_bytes(model, format, layout or ("matrices" if format == "xlsx" else "wide"))
    if not isinstance(model, LCP) and not _reads_back(model, data, format):
        warn_of_loss(
            "this table does not read back as the same game, as when a strategy is named like a "
            "total and holds one: rename it, or write JSON"
        )
    return data


def _reads_back(model: Game | SymmetricGame, data: bytes, format: str) -> bool:
    """A large table is tried only if its last label is like a total's."""
    if prod(model.form.shape) > _READ_BACK_CELLS and not any(
        map(has_totals_name, model.form.labels)
    ):
        return True
    try:
        with warnings.catch_warnings(action="ignore"):
            found = read(io.BytesIO(data), format=format)
    except InputError:
        return False
    return isinstance(found, (Game, SymmetricGame)) and bool(found.form.tables == model.form.tables)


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
