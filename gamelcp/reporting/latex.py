r"""Write a `Table` in LaTeX, with the horizontal lines of the booktabs package.

A `Table` has columns, rows, a title and notes. The title and the notes go in small type at the
foot. With those left out, a table of one strategy A that earns -1 is:

>>> print(gl.SymmetricGame([[-1]], strategies=["A"]).to_latex(notes=False))
\begin{tabular}{ll}
\toprule
 & A \\
\midrule
A & $-1$ \\
\bottomrule
\end{tabular}

Widths and heights are estimated from the cells as plain text, since LaTeX's commands take no room
on the page. So the sizes below are rules of thumb. `prepared` chooses how numbers are written, and
may turn the table, so that a long mix runs down the page with a row for each strategy.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from gamelcp.errors import InputError, quoted
from gamelcp.reporting.cells import LATEX, PLAIN, Style
from gamelcp.reporting.plain_text import column_widths, narrowed
from gamelcp.reporting.render import prepared
from gamelcp.reporting.table import Phrase, Table

# A page holds this many lines, and a line holds this many characters of a note.
_PAGE_LINES, _NOTE_WIDTH = 45, 75
# One character takes roughly this share of a line, with room for the gaps between columns.
_CHARACTER = 0.0085


def to_latex(
    table: Table,
    digits: int | None = None,
    layout: str = "auto",
    caption: str | None = None,
    label: str | None = None,
    notes: object = True,
) -> str:
    """Return a `tabular`, which goes inside a `table` if it has a caption or a label.

    A table taller than a page becomes a `longtable`, if it has a caption or a label or was turned
    to put strategies in rows. `Report.to_latex` explains the options.
    """
    shown, notation = prepared(replace(table, notes=_notes(table, notes)), digits, layout)
    style, plain = LATEX._replace(notation=notation), PLAIN._replace(notation=notation)
    heading, body = _heading(caption, label), style.body(shown)
    top = [r"\toprule", _row(style.header(shown)), r"\midrule"]
    bottom = [r"\bottomrule", *_note_rows(shown, style)]
    texts = [plain.header(shown), *plain.body(shown)]
    kinds = "".join(_column_kinds(texts))
    is_turned = list(shown.columns) != list(table.columns)
    # Only a longtable can break across pages. A bare tabular is otherwise kept, since the user may
    # put it inside a float of their own, where a longtable cannot break.
    if _height(texts) > _PAGE_LINES and (heading or is_turned):
        # The head before \endfirsthead is for the first page, and the next is for the others.
        first_head = [heading + r" \\", *top] if heading else top
        lines = [*first_head, r"\endfirsthead", *top, r"\endhead", *map(_row, body), *bottom]
        return "\n".join([rf"\begin{{longtable}}{{{kinds}}}", *lines, r"\end{longtable}"])
    lines = [rf"\begin{{tabular}}{{{kinds}}}", *top, *map(_row, body), *bottom, r"\end{tabular}"]
    if heading:
        lines = [r"\begin{table}[htbp]", r"\centering", heading, *lines, r"\end{table}"]
    return "\n".join(lines)


def _notes(table: Table, notes: object) -> list[str | Phrase]:
    """Return the lines that go under the table: its title and notes, or the user's instead.

    A title that warns, as of an incomplete list, is always kept.
    """
    if notes is True:
        return [table.title, *table.notes]
    texts = [notes] if isinstance(notes, str) else notes or []
    if not isinstance(texts, (list, tuple)):
        raise InputError(f"notes must be True, False, text or a list of it, not {quoted(notes)}")
    warning = [table.title] if table.is_warning else []
    return [*warning, *map(str, texts)]


def _heading(caption: str | None, label: str | None) -> str:
    """Return the commands for the caption and the label, or "" if there is neither."""
    if label is not None and not re.fullmatch(r"[\w:./ -]+", str(label), re.ASCII):
        raise InputError(f"label may hold only letters, digits and :./-_, not {quoted(label)}")
    if caption is None and label is None:
        return ""
    return rf"\caption{{{LATEX.cell(caption)}}}" + (rf"\label{{{label}}}" if label else "")


def _row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _column_kinds(texts: Sequence[Sequence[str]]) -> Iterator[str]:
    """Yield each column's specifier. A column that wraps on a screen wraps on paper too."""
    widths = column_widths(texts)
    for whole, allowed in zip(widths, narrowed(widths), strict=True):
        yield "l" if whole == allowed else rf"p{{{allowed * _CHARACTER:.2f}\linewidth}}"


def _height(texts: Sequence[Sequence[str]]) -> int:
    """Estimate how many lines the rows take once their cells are wrapped."""
    widths = narrowed(column_widths(texts))
    height = 0
    for row in texts:
        cells = zip(row, widths, strict=True)
        # A cell takes length / width lines, rounded up, and the tallest sets the row's height.
        height += max(1 + (len(text) - 1) // max(width, 1) for text, width in cells)
    return height


def _note_rows(table: Table, style: Style) -> Iterator[str]:
    """Yield each note as a row that spans the table, and wraps if it is long."""
    for note in table.notes:
        if text := style.cell(note):
            kind = "l" if len(PLAIN.cell(note)) < _NOTE_WIDTH else r"p{0.7\linewidth}"
            yield rf"\multicolumn{{{len(table.columns)}}}{{{kind}}}{{\footnotesize {text}}} \\"
