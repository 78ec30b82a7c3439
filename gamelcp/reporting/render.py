"""Write a `Table` as text, Markdown or HTML, and make the choices that all formats share.

A `Table` has columns, rows, a title and notes. Two choices are made once for all of it. The
notation is fractions if all its numbers are short, as 2/3 is, and otherwise decimals, so that any
two can be compared. The layout says whether a *mix* (a mixed strategy) takes one cell, "Hawk: 1/3,
Dove: 2/3", or a row for each strategy. A style (`PLAIN`, `MARKDOWN` or `HTML`) then writes each
cell, and escapes its text.
"""

from dataclasses import replace

from gamelcp.errors import require_choice, require_integer
from gamelcp.reporting.cells import HTML, MARKDOWN, PLAIN, numbers_in
from gamelcp.reporting.long_layout import has_wide_mixes, turned
from gamelcp.reporting.numbers import Notation, notation_for
from gamelcp.reporting.plain_text import WIDTH, column_widths, grid_lines, total_width, wrapped
from gamelcp.reporting.table import Table

LAYOUTS = ("auto", "wide", "long")
_MOST_DIGITS = 100


def as_digits(digits: int | None) -> int | None:
    """Check a user's number of decimal places."""
    return None if digits is None else require_integer("digits", digits, 0, _MOST_DIGITS)


def prepared(
    table: Table, digits: int | None, layout: str, is_cut: bool = False
) -> tuple[Table, Notation]:
    """Return the table in its layout, and the notation for its numbers.

    The "wide" layout has each mix on one line, and the "long" one gives each strategy a row. "auto"
    is long only where wide mixes overflow the screen. `is_cut` shortens long lists of strategies.
    """
    require_choice("layout", layout, LAYOUTS)
    digits = as_digits(digits)
    # Rows and notes may be generators, and are read more than once below.
    table = replace(table, rows=list(table.rows), notes=list(table.notes))
    numbers = numbers_in([table.title, table.rows, table.notes])
    notation = notation_for(numbers, digits, table.is_lossless)
    if layout == "auto" and has_wide_mixes(table):
        style = PLAIN._replace(notation=notation)
        layout = "long" if total_width(column_widths(style.body(table))) > WIDTH else "wide"
    if layout == "long":
        table = turned(table, is_cut)
    return table, notation


def to_text(
    table: Table, digits: int | None = None, layout: str = "auto", is_cut: bool = False
) -> str:
    table, notation = prepared(table, digits, layout, is_cut)
    style = PLAIN._replace(notation=notation)
    lines = wrapped(style.cell(table.title)) if table.title else []
    if body := style.body(table):
        lines += grid_lines(style.header(table), body, table.keys)
    for note in table.notes:
        lines += wrapped(style.cell(note))
    return "\n".join(lines)


def to_markdown(table: Table, digits: int | None = None, layout: str = "auto") -> str:
    table, notation = prepared(table, digits, layout)
    style = MARKDOWN._replace(notation=notation)
    rows = [style.header(table), ["---"] * len(table.columns), *style.body(table)]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "\n\n".join(filter(None, [style.cell(table.title), grid, *map(style.cell, table.notes)]))


def to_html(table: Table) -> str:
    table, notation = prepared(table, None, "auto", is_cut=True)
    style = HTML._replace(notation=notation)
    head = "".join(f"<th>{cell}</th>" for cell in style.header(table))
    rows = ["".join(f"<td>{cell}</td>" for cell in row) for row in style.body(table)]
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    grid = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>" if rows else ""
    notes = "".join(f"<p>{style.cell(note)}</p>" for note in table.notes)
    return f"<div><p><b>{style.cell(table.title)}</b></p>{grid}{notes}</div>"
