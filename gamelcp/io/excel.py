"""Read and write Excel workbooks, through openpyxl.

A workbook stores each formula beside its last calculated value. The value is read if there is one.
If not, plain arithmetic such as =1/3 is worked out exactly, and any other formula is refused.

Each sheet becomes a `Grid`, which is its rows of cells, less the empty rows. So the cells Hawk, 2
and an uncalculated =1/3 become ["Hawk", 2, "1/3"]. A line's `filled` lists the columns where it has
something, and a grid's `prefix` names its sheet in messages. In writing, 1/4 becomes the number
0.25, but 1/3 becomes the text "1/3", since no decimal holds it.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.formulas import evaluate, parse_formulas
from gamelcp.arithmetic.numbers import exact_text, to_float
from gamelcp.errors import InputError, listing, optional_module, quoted
from gamelcp.io.layouts import Rows
from gamelcp.io.sheets.cells import Cell, MonthOfYear, is_payoff
from gamelcp.io.sheets.grid import TOP_LINES, Grid, grid_of, trimmed
from gamelcp.reporting.exact_csv import exact_cell, undefused

# openpyxl is optional and is loaded on first use, so its types cannot be imported here.
_Worksheet = Any
_SheetCell = Any

MAX_UNPACKED_BYTES = 1 << 30

# A workbook is a zip archive, which unpacks to some tens of times its size. One that unpacks to
# more than both these bytes and this ratio may be built to exhaust memory. Both are rules of thumb.
_SUSPECT_BYTES = 1 << 24
_SUSPECT_RATIO = 150
# These are Excel's own limits.
_MAX_ROWS = 1 << 20
_MAX_TEXT = 32_767


def workbook_grids(data: bytes, sheet: object) -> list[Grid]:
    """Return the sheets that were named, or else the one or two visible ones that hold numbers."""
    openpyxl = optional_module("openpyxl", "excel")
    try:
        has_formulas, is_stale = _inspect(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # It warns of styles and extensions that it skips.
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True) if has_formulas else None
            )
            grids = []
            for page in _chosen(book.worksheets, sheet):
                rows = _rows(page, formulas[page.title] if formulas else None, is_stale)
                grids.append(grid_of(rows, None, f"sheet {quoted(page.title)}, "))
    except InputError:
        raise
    except Exception as error:  # A damaged archive can fail anywhere in zipfile, XML or openpyxl.
        raise InputError(
            f"it is not a readable .xlsx workbook ({type(error).__name__}: {error})"
        ) from None
    if not grids:
        raise InputError(
            "it has no visible worksheet: unhide one, or name it with sheet= (--sheet)"
        )
    if sheet is None:
        grids = _with_payoffs(grids)
    if not 0 < len(grids) <= 2:
        names = listing([grid.prefix.removesuffix(", ") for grid in grids])
        raise InputError(
            f"it has numbers on {names or 'no sheet'}: choose one sheet or two with sheet= "
            "(--sheet)"
        )
    return grids


def _with_payoffs(grids: list[Grid]) -> list[Grid]:
    """Keep the sheets that hold numbers. Skip one of notes, but refuse an unfinished table."""
    kept = list(filter(_holds_numbers, grids))
    if not kept:  # Reading the longest sheet will say what is wrong with it.
        kept = [max(grids, key=lambda grid: len(grid.lines))]
    notes = []
    for grid in grids:
        if grid.lines and grid not in kept:
            wide = [line for line in grid.lines if len(line.filled) > 1]
            # A header stands alone, or has an empty corner above the row labels.
            if wide and (len(grid.lines) == 1 or wide[0].filled[0] > grid.lines[-1].filled[0]):
                raise InputError(
                    f"{grid.place(wide[0])} has labels but no payoffs: fill them in, or choose "
                    "another sheet with sheet= (--sheet)"
                )
            notes.append(f"Skipped {grid.prefix}which has no numbers.")
    return [replace(kept[0], notes=tuple(notes)), *kept[1:]]


def _inspect(data: bytes) -> tuple[bool, bool]:
    """Refuse an archive that unpacks to too much.

    Return whether it has formulas, and whether they are stale, that is, were never calculated.
    Libraries that cannot calculate store 0 for each, and ask the spreadsheet to do so on loading.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        if unpacked > min(MAX_UNPACKED_BYTES, max(_SUSPECT_BYTES, _SUSPECT_RATIO * len(data))):
            raise InputError(
                f"it unpacks to {unpacked:,} bytes: the limit is {MAX_UNPACKED_BYTES:,}, "
                f"and {_SUSPECT_RATIO} times the file's size"
            )
        names = archive.namelist()
        sheets = [archive.read(name) for name in names if "worksheets/" in name]
        book = b"".join(archive.read(name) for name in names if name.endswith("workbook.xml"))
    if any(re.search(rb'<(row|col) [^>]*hidden="(1|true)"', sheet) for sheet in sheets):
        warnings.warn(
            "The workbook has hidden rows or columns, and they are read too.", stacklevel=2
        )
    # In a sheet's XML, <f> holds a formula and <v> its value. This finds a value that is not 0.
    has_value = any(re.search(rb"</f><v>(?!0?</v>)", sheet) for sheet in sheets)
    is_stale = not has_value and re.search(rb'fullCalcOnLoad="(1|true)"', book) is not None
    return any(re.search(rb"[<:]f[ >]", sheet) for sheet in sheets), is_stale


def _chosen(pages: list[_Worksheet], sheet: object) -> list[_Worksheet]:
    """Return the sheets that `sheet` gives by name or position, or all visible ones."""
    if sheet is None:
        return [page for page in pages if page.sheet_state == "visible"]
    known: dict[object, _Worksheet] = {
        **dict(enumerate(pages)),
        **{page.title: page for page in pages},
    }
    names = sheet if isinstance(sheet, (list, tuple)) else [sheet]
    for name in names:
        if name not in known:
            raise InputError(
                f"it has no sheet {quoted(name)}, only "
                f"{listing([page.title for page in pages], quoted)}"
            )
    return [known[name] for name in names]


def _rows(
    page: _Worksheet, formulas: _Worksheet | None, is_stale: bool
) -> Iterator[tuple[int, list[Cell]]]:
    """Yield each row's number and cells. `formulas` is the same sheet, opened for its formulas."""
    # The size that a file states can be wrong, so openpyxl is told to ignore it.
    page.reset_dimensions()
    formula_rows: Iterator[Any] = iter(())
    if formulas is not None:
        formulas.reset_dimensions()
        formula_rows = formulas.iter_rows(values_only=True)
    for number, cells in enumerate(page.iter_rows(), start=1):
        values = list(map(_value_of, cells))
        if number > _MAX_ROWS:
            raise InputError(f"sheet {quoted(page.title)} has more than {_MAX_ROWS:,} rows")
        # The two openings of a sheet differ only at formulas, where one has the value and the other
        # the text. If that value is missing or stale, the text is used instead.
        as_typed = next(formula_rows, None) or values
        row = []
        for value, typed in zip(values, as_typed, strict=True):
            is_uncalculated = typed != value and (value is None or is_stale)
            row.append(_cell(_calculated(typed) if is_uncalculated else value))
        yield number, row


def _value_of(cell: _SheetCell) -> object:
    """Return a cell's value, and mark a date that was probably typed as a month and a year.

    A spreadsheet turns a typed 3/40 into 1 March 1940. The signs of that are the first of a month,
    with either no day shown or a year before 2000.
    """
    value = cell.value
    if (
        hasattr(value, "month")
        and value.day == 1
        and ("d" not in cell.number_format.lower() or value.year < 2000)
    ):
        return MonthOfYear(value.year, value.month, 1)
    return value


def _calculated(formula: object) -> str:
    """Work out plain arithmetic. Anything else stays a formula, and so is reported later."""
    text = formula if isinstance(formula, str) else "={...}"
    if re.fullmatch(r"=[-+*/(). 0-9]+", text):
        with suppress(InputError):
            return exact_text(evaluate(parse_formulas(text[1:], ())[0], {}))
    return text


def _cell(value: object) -> Cell:
    """Return a value as a grid holds it: a number or a date as it is, and all else as text."""
    if value is None:
        return ""
    if isinstance(value, str):
        # A label later loses the apostrophe that guards a CSV file's text from being run as a
        # formula. In a sheet such an apostrophe is part of the text, so a spare one is added.
        text = trimmed(value)
        return "'" + text if undefused(text) != text else text
    return value if type(value) in (int, float) or hasattr(value, "month") else str(value)


def _holds_numbers(grid: Grid) -> bool:
    return any(
        cell != "" and is_payoff(cell) for line in grid.lines[:TOP_LINES] for cell in line.cells
    )


def workbook_bytes(tables: list[Rows]) -> bytes:
    """Return an .xlsx file with a sheet for each of one or two tables."""
    openpyxl = optional_module("openpyxl", "excel")
    book = openpyxl.Workbook(write_only=True)
    if len(tables[0]) > _MAX_ROWS:
        raise InputError(f"a sheet holds at most {_MAX_ROWS:,} rows: use the wide layout")
    titles = ["A", "B"] if len(tables) == 2 else ["payoffs"]
    for title, rows in zip(titles, tables, strict=True):
        page = book.create_sheet(title)
        for row in rows:
            page.append([_written(openpyxl, page, value) for value in row])
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


def _written(openpyxl: Any, page: _Worksheet, value: object) -> int | float | _SheetCell:
    """Return a number if 12 digits hold the value exactly, and otherwise a cell of text.

    A decimal of up to 15 significant digits can be recovered from the float nearest to it, and
    Excel keeps that many, so 12 survive with a margin. Huge or tiny values become text too.
    """
    if isinstance(value, Fraction):
        short = f"{to_float(value):.12g}"
        if value == 0 or (1e-200 < abs(value) < 1e15 and Decimal(short) == value):
            return int(value) if value.denominator == 1 else float(short)
        value = exact_text(value)
    text = value if isinstance(value, str) else exact_cell(value)
    if len(text) > _MAX_TEXT:
        raise InputError(f"a workbook's cell holds at most {_MAX_TEXT:,} characters: use JSON")
    cell = openpyxl.cell.WriteOnlyCell(page, text or None)
    if text:
        cell.data_type, cell.number_format = "s", "@"  # Both say that it is text.
    return cell
