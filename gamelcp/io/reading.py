"""`read` turns a file into a model, through the one reader of its format.

`formats` names the format. Some formats have a layout of their own, and give a model at once. The
others give grids of cells, in which `sheets` finds the labels and payoffs, and `models` then
decides what kind of game those make. A table of formulas goes to `templates` instead.

For example, the CSV lines ",Hawk,Dove", "Hawk,-1,2" and "Dove,0,1" become a `Grid` of three lines
of three cells. That becomes a `Reading`, with the labelled matrix [[-1, 2], [0, 1]], and then a
`SymmetricGame`, since both sides have the same labels.

A *model* is a game or an LCP (a linear complementarity problem, given by a matrix M and a vector
q). A *wide* table is laid out as a matrix, and a *long* one has a line for each pair of strategies.
A *template* is a table of formulas such as (V-C)/2, and gives a `GameFamily`, which is a game whose
payoffs depend on parameters.
"""

import io
from collections.abc import Callable, Collection, Sequence
from typing import Any, NamedTuple, cast

import numpy as np

from gamelcp.errors import InputError, require_choice
from gamelcp.hints import FileLike, LabelsLike, NumberLike
from gamelcp.io import disk, efg, excel, formats, gametracer, gamut, latex, lrs, native, nfg, pasted
from gamelcp.io.many_player_tables import many_player_game
from gamelcp.io.models import AnyModel, as_kind, model_of
from gamelcp.io.player_names import with_players
from gamelcp.io.sheets.grid import Grid, decoded, is_too_tall_to_be_wide, text_grid
from gamelcp.io.sheets.long_layout import MOST_COLUMNS
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.outline import Outline
from gamelcp.io.sheets.reading import Reading, joined, read_grid
from gamelcp.io.templates import family_of, likely_parameters, template_of
from gamelcp.labelled.labels import as_labels
from gamelcp.labelled.long import Aggregate
from gamelcp.labelled.sizes import check_size
from gamelcp.labelled.wide import labelled
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game_family import GameFamily

_LCP_LAYOUT = "An LCP's file is one table: M, with q as its last column"


class _File(NamedTuple):
    """This is a file's contents, with its format. `text` is empty for a binary format."""

    format: str
    data: bytes
    text: str


def _delimited(file: _File, options: Options) -> list[Grid]:
    """Split text into cells. A matrix that is far too large is refused from its first lines."""
    text, delimiter = file.text, options.delimiter
    if not delimiter and file.format == "tsv" and "\t" in text:
        delimiter = "\t"
    if options.row is None and is_too_tall_to_be_wide(text):
        # Only a long table may be this tall. Its first 64 KiB or so show whether it could be one.
        first_lines = text[: text.find("\n", 1 << 16)]
        top = Outline(text_grid(first_lines, delimiter, options.single))
        if top.header is None or len(top.columns) > MOST_COLUMNS:  # So it is no long table either.
            check_size(text.count("\n"), len(top.columns))
    return [text_grid(text, delimiter, options.single)]


def _workbook(file: _File, options: Options) -> list[Grid]:
    """Read a workbook's sheets, or the delimited text that programs often export under its name."""
    if file.text:
        return _delimited(file, options)
    return excel.workbook_grids(file.data, options.sheet)


def _array_model(file: _File, options: Options) -> AnyModel:
    """Read a NumPy file that holds one matrix, or a stack of two."""
    try:
        array = np.load(io.BytesIO(file.data), allow_pickle=False)
    except Exception as error:  # A damaged header can fail anywhere in Python's parser.
        raise InputError(f"it is not a readable array of numbers ({error})") from None
    tables = list(array) if array.ndim == 3 and len(array) == 2 else [array]
    shape = (*tables[0].shape, 1, 1)  # An axis that it lacks counts as 1.
    check_size(shape[0], shape[1])
    if array.shape == (2, 2, 2):
        raise InputError(
            "its shape (2, 2, 2) could be two matrices or one of pairs: save each alone"
        )
    reading = Reading([labelled(table, "the array", options.floats) for table in tables])
    return model_of(reading, options.kind)


# These formats hold cells, in any of the layouts of a table.
_GRID_READERS: dict[str, Callable[[_File, Options], list[Grid]]] = {
    "csv": _delimited,
    "tsv": _delimited,
    "xlsx": _workbook,
    "markdown": lambda file, _: [pasted.markdown_grid(file.text)],
    "latex": lambda file, options: [latex.latex_grid(file.text, options.decimal)],
}
# These formats have a layout of their own.
_MODEL_READERS: dict[str, Callable[[_File, Options], AnyModel]] = {
    "efg": lambda file, _: ExtensiveGame(efg.read_efg(file.text)),
    "nfg": lambda file, _: nfg.read_nfg(file.text),
    "lrs": lambda file, _: lrs.read_lrs(file.text),
    "gam": lambda file, options: gametracer.read_gam(file.text, options.floats),
    "gamut": lambda file, options: gamut.read_gamut(file.text, options.floats),
    "python": lambda file, options: model_of(pasted.read_python(file.text, options), options.kind),
    "npy": _array_model,
}


def read(
    path: FileLike | Sequence[FileLike],
    kind: str | None = None,
    *,
    format: str | None = None,
    floats: str = "snap",
    decimal: str | None = None,
    delimiter: str | None = None,
    labels: str | None = None,
    dates: str | None = None,
    sheet: str | int | Sequence[str | int] | None = None,
    row: str | None = None,
    col: str | None = None,
    payoffs: str | Sequence[str] | None = None,
    agg: Aggregate = None,
    diagonal: NumberLike | None = None,
    parameters: LabelsLike | None = None,
    players: LabelsLike | None = None,
) -> Any:
    """Read a model from a table, a workbook, JSON, a pasted matrix, or another program's file.

    Most options settle doubts, and an error names the one that is needed.

    Args:
        path: A path, an open file, "-" for standard input, or two files with one matrix each.
        kind: "bimatrix", "symmetric", "zero-sum" or "lcp". A tree is then put in strategic form.
        format: The file's format, if its suffix and its first lines do not show it.
        floats: How a long decimal is read, as in `Game`.
        decimal, delimiter: The decimal mark, and what separates cells.
        labels: Which sides of a table have labels: "both", "rows", "columns" or "none".
        dates: "month/day" or "day/month", to read dates as the fractions that were typed.
        sheet: A workbook's sheet, or two, by name or position.
        row, col, payoffs, agg: The columns of a long table, as in `Game.from_frame`.
        diagonal: The payoff for the blank cells where a strategy meets itself.
        parameters: The names in a table of formulas, if it is not plain that it is one.
        players: Names for the players of a table, in place of "Row" and "Column".

    Returns:
        Whichever kind of game the file holds, or a `GameFamily`, or an `LCP`.

    >>> import io
    >>> gl.read(io.StringIO(",Hawk,Dove\\nHawk,-1,2\\nDove,0,1")).strategies
    ('Hawk', 'Dove')
    """
    options = Options(
        kind=kind,
        floats=floats,
        decimal=decimal,
        delimiter=delimiter,
        labels=labels,
        dates=dates,
        sheet=sheet,
        row=row,
        col=col,
        payoffs=payoffs,
        agg=agg,
        diagonal=diagonal,
    )
    if format is not None:
        require_choice("format", format, formats.READ_FORMATS)
    if isinstance(path, (list, tuple)):
        model: AnyModel | GameFamily = _read_two(path, options)
    else:
        model = _read_one(cast(FileLike, path), options, format, parameters)
    return model if players is None else with_players(model, players)


def _read_one(
    path: FileLike, options: Options, format: str | None, parameters: LabelsLike | None
) -> AnyModel | GameFamily:
    with disk.naming(path):
        file = _opened(disk.read_bytes(path), path, options, format)
        if file.format == "json":
            return _from_json(file, options, needs_formulas=parameters is not None)
        if parameters is not None:
            names = list(map(str, as_labels(parameters, "parameters")))
            return family_of(template_of(_grids(file, options), names, options))
        if file.format in _MODEL_READERS:
            model = _MODEL_READERS[file.format](file, options)
            # Check or convert the kind, and keep the reader's notes on how it read the file.
            return as_kind(model, options.kind, model.form.origin.reading)
        try:
            return _table_model(_grids(file, options), options)
        except InputError as error:
            # Explain an LCP's layout, unless the message does so already.
            if options.kind == "lcp" and "last column" not in str(error):
                raise InputError(f"{error}. {_LCP_LAYOUT}") from None
            raise


def _from_json(file: _File, options: Options, needs_formulas: bool) -> AnyModel | GameFamily:
    model = native.read_json(file.text, options.kind, options.floats)
    if isinstance(model, GameFamily):
        if options.kind not in (None, model.kind):
            raise InputError(
                f"it holds a family of games, and not one of kind {options.kind!r}: use regimes "
                "or sweep, and give no kind"
            )
        return model
    if needs_formulas:
        raise InputError(
            "a table of formulas is needed here, or a family's JSON, but this is a game"
        )
    return as_kind(model, options.kind, model.form.origin.reading)


def read_template(path: FileLike, names: Collection[str], options: Options) -> Callable[..., Any]:
    """Read a family's JSON, or a table of formulas in the parameters that have these names."""
    with disk.naming(path):
        file = _opened(disk.read_bytes(path), path, options)
        if file.format == "json":
            return cast(GameFamily, _from_json(file, options, needs_formulas=True))
        return template_of(_grids(file, options), names, options)


def grids_of(data: bytes, path: object, options: Options) -> list[Grid]:
    """Return the cells of a file that must be a table."""
    return _grids(_opened(data, path, options), options)


def _opened(data: bytes, path: object, options: Options, format: str | None = None) -> _File:
    """Decode a file and name its format. The caller's `format` counts only for text."""
    if binary := formats.binary_format(data):
        return _File(binary, data, "")
    text = decoded(data)
    return _File(format or formats.text_format(text, disk.suffix_of(path), options), data, text)


def _grids(file: _File, options: Options) -> list[Grid]:
    """Return a file's cells. A matrix that only looks like another format is delimited text."""
    if file.format in ("json", "nfg", "efg", "npy"):
        raise InputError(f"a table is needed here, but this is a .{file.format} file")
    return _GRID_READERS.get(file.format, _delimited)(file, options)


def _table_model(grids: list[Grid], options: Options) -> AnyModel | GameFamily:
    """Read a table of numbers, or else one of formulas. If both fail, the first error stands."""
    if len(grids) == 1 and (game := many_player_game(grids[0], options)):
        return game
    try:
        reading = _reading(grids, options)
    except InputError as error:
        names = likely_parameters(grids) if options.row is None else []
        if not names:
            raise
        try:
            template = template_of(grids, names, options)
        except InputError as formula_error:
            # The formulas may lack only their kind. Or the first error is just that it met one.
            if "kind=" in str(formula_error) or "table of formulas" in str(error):
                raise formula_error from None
            raise error from None
        return family_of(template)
    return model_of(reading, options.kind)


def _reading(grids: list[Grid], options: Options) -> Reading:
    """Find the matrices in one grid, or in two sheets that have one for each player."""
    if len(grids) == 1:
        return read_grid(grids[0], options)
    readings = [read_grid(grid, options, one_of_two=True) for grid in grids]
    sheets = [grid.prefix.removesuffix(", ") for grid in grids]
    return joined(
        readings,
        f"Read {sheets[0]} as the row player's payoffs, and {sheets[1]} as the column player's.",
    )


def _read_two(paths: Sequence[FileLike], options: Options) -> AnyModel:
    """Read a game from two files, with the row player's matrix first."""
    if len(paths) != 2:
        raise InputError(f"give one file, or two with a matrix each, not {len(paths)}")
    readings = []
    for path in paths:
        with disk.naming(path):
            grids = grids_of(disk.read_bytes(path), path, options)
            readings += [read_grid(grid, options, one_of_two=True) for grid in grids]
    with disk.naming(" and ".join(map(disk.name_of, paths))):
        return model_of(joined(readings), options.kind)
