"""A `Table` in LaTeX, with the rules of the booktabs package."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from gamelcp.errors import InputError, quoted
from gamelcp.reporting.cells import LATEX, PLAIN, Style
from gamelcp.reporting.plain_text import column_widths, narrowed
from gamelcp.reporting.render import prepared
from gamelcp.reporting.table import Table

# As many lines, and as many characters of a note, as fit on a page.
_PAGE_LINES, _NOTE_WIDTH = 45, 75
# Roughly the share of a line that one character takes, with room for the gaps between columns.
_CHARACTER = 0.0085


def to_latex(
    table: Table,
    digits: int | None = None,
    layout: str = "auto",
    caption: str | None = None,
    label: str | None = None,
    notes: Any = True,
) -> str:
    """The title is the first of the notes. One that warns, as of an incomplete list, stays."""
    shown, notation = prepared(replace(table, notes=_notes(table, notes)), digits, layout)
    style, plain = LATEX._replace(notation=notation), PLAIN._replace(notation=notation)
    heading, body = _heading(caption, label), style.body(shown)
    top = [r"\toprule", _row(style.header(shown)), r"\midrule"]
    bottom = [r"\bottomrule", *_note_rows(shown, style)]
    texts = [plain.header(shown), *plain.body(shown)]
    kinds = "".join(_column_kinds(texts))
    if _height(texts) > _PAGE_LINES and (heading or list(shown.columns) != list(table.columns)):
        first = [*[heading + r" \\"] * bool(heading), *top, r"\endfirsthead", *top, r"\endhead"]
        lines = [*first, *map(_row, body), *bottom]
        return "\n".join([rf"\begin{{longtable}}{{{kinds}}}", *lines, r"\end{longtable}"])
    lines = [rf"\begin{{tabular}}{{{kinds}}}", *top, *map(_row, body), *bottom, r"\end{tabular}"]
    if heading:
        lines = [r"\begin{table}[htbp]", r"\centering", heading, *lines, r"\end{table}"]
    return "\n".join(lines)


def _notes(table: Table, notes: Any) -> list[Any]:
    if notes is True:
        return [table.title, *table.notes]
    given = [notes] if isinstance(notes, str) else notes or []
    if not isinstance(given, (list, tuple)):
        raise InputError(f"notes must be True, False, text or a list of it, not {quoted(notes)}")
    return [*[table.title] * table.is_warning, *map(str, given)]


def _heading(caption: str | None, label: str | None) -> str:
    if label is not None and not re.fullmatch(r"[\w:./ -]+", str(label), re.ASCII):
        raise InputError(f"label may hold only letters, digits and :./-_, not {quoted(label)}")
    if caption is None and label is None:
        return ""
    return rf"\caption{{{LATEX.cell(caption)}}}" + (rf"\label{{{label}}}" if label else "")


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _column_kinds(texts: Sequence[Sequence[str]]) -> Iterator[str]:
    """A column that wraps on a screen wraps on paper too."""
    widths = column_widths(texts)
    for whole, allowed in zip(widths, narrowed(widths), strict=True):
        yield "l" if whole == allowed else rf"p{{{allowed * _CHARACTER:.2f}\linewidth}}"


def _height(texts: Sequence[Sequence[str]]) -> int:
    """In lines, once cells are wrapped."""
    widths = narrowed(column_widths(texts))
    return sum(
        max(1 + (len(own) - 1) // max(w, 1) for own, w in zip(row, widths, strict=True))
        for row in texts
    )


def _note_rows(table: Table, style: Style) -> Iterator[str]:
    for note in table.notes:
        if text := style.cell(note):
            kind = "l" if len(PLAIN.cell(note)) < _NOTE_WIDTH else r"p{0.7\linewidth}"
            yield rf"\multicolumn{{{len(table.columns)}}}{{{kind}}}{{\footnotesize {text}}} \\"
