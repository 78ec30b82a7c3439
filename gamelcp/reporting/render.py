"""A `Table` as text, CSV, Markdown, LaTeX or HTML. Users' text stays text in each."""

import csv
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from types import SimpleNamespace
from typing import Any, NamedTuple

from gamelcp.arithmetic.numbers import exact_text, is_number_text, readable_text
from gamelcp.reporting.table import Marked, Math, Phrase, Table

_FORMULA = re.compile(r"'*\s*[=+\-@]|'*[\t\r]")
_MARKDOWN_SPECIAL = re.compile(r"([\\`*_\[\]|~$#!])")
_LATEX = str.maketrans(
    {
        **{character: "\\" + character for character in "&%$#_{}"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        # After a line break, a bare [ or * would be read as an option.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
    }
)
_HTML = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


class _Style(NamedTuple):
    text: Callable[[str], str]
    number: Callable[[str], str]
    marked: str
    has_math: bool = False

    def cell(self, value: Any) -> str:
        if isinstance(value, Phrase):
            return "".join(map(self.cell, value.parts))
        if isinstance(value, Marked):
            return self.marked.format(self.cell(value.value))
        if isinstance(value, Math) and self.has_math:
            return f"${value.latex}$"
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, (int, Fraction)):
            return self.number(readable_text(value))
        if isinstance(value, float):
            return self.number(f"{value:.6g}")
        return "" if value is None else self.text(printable(str(value)))

    def header(self, table: Table) -> list[str]:
        return [self.cell(str(column)) for column in table.columns]

    def body(self, table: Table) -> list[list[str]]:
        return [[self.cell(value) for value in row] for row in table.rows]


def printable(text: str) -> str:
    """Spell out line breaks and control characters, which a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\xa0" else repr(c)[1:-1] for c in text)


def _latex_number(text: str) -> str:
    text = re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", text.replace("~", r"{\approx}"))
    return "$" + text.replace("inf", r"\infty") + "$"


def _markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\1", text).translate(_HTML)


def _html_text(text: str) -> str:
    # Jupyter would set the text between two dollar signs as mathematics.
    return text.translate(_HTML).replace("$", "<span>$</span>")


PLAIN = _Style(str, str, "{}*")
_MARKDOWN_STYLE = _Style(_markdown_text, lambda text: text.replace("~", "\u2248"), "**{}**")
_LATEX_STYLE = _Style(
    lambda text: text.translate(_LATEX), _latex_number, r"\underline{{{}}}", has_math=True
)
_HTML_STYLE = _Style(_html_text, lambda text: text.replace("~", "\u2248"), "<u><b>{}</b></u>")


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    visible = [c for c in text if not unicodedata.combining(c)]
    return len(visible) + sum(unicodedata.east_asian_width(c) in "WF" for c in visible)


def to_text(table: Table) -> str:
    lines = [printable(table.title)] if table.title else []
    header, body = PLAIN.header(table), PLAIN.body(table)
    if body:
        widths = [max(map(_width, column)) for column in zip(header, *body, strict=True)]
        for row in [header, ["-" * width for width in widths], *body]:
            cells = (cell + " " * (w - _width(cell)) for cell, w in zip(row, widths, strict=True))
            lines.append("  ".join(cells).rstrip())
    return "\n".join([*lines, *map(PLAIN.cell, table.notes)])


def to_markdown(table: Table) -> str:
    style = _MARKDOWN_STYLE
    rows = [style.header(table), ["---"] * len(table.columns), *style.body(table)]
    grid = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "\n\n".join(filter(None, [style.cell(table.title), grid, *map(style.cell, table.notes)]))


def to_latex(table: Table) -> str:
    """A booktabs `tabular`. The title, which may say "incomplete", is the first of its notes."""
    style, count = _LATEX_STYLE, len(table.columns)
    lines = [rf"\begin{{tabular}}{{{'l' * count}}}", r"\toprule"]
    lines += [" & ".join(style.header(table)) + r" \\", r"\midrule"]
    lines += [" & ".join(row) + r" \\" for row in style.body(table)]
    lines.append(r"\bottomrule")
    for note in filter(None, [table.title, *table.notes]):
        width = "l" if len(PLAIN.cell(note)) < 75 else r"p{0.7\linewidth}"
        lines.append(rf"\multicolumn{{{count}}}{{{width}}}{{\footnotesize {style.cell(note)}}} \\")
    return "\n".join([*lines, r"\end{tabular}"])


def to_html(table: Table) -> str:
    style = _HTML_STYLE
    head = "".join(f"<th>{cell}</th>" for cell in style.header(table))
    rows = ["".join(f"<td>{cell}</td>" for cell in row) for row in style.body(table)]
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    grid = f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>" if rows else ""
    notes = "".join(f"<p>{style.cell(note)}</p>" for note in table.notes)
    return f"<div><p><b>{style.cell(table.title)}</b></p>{grid}{notes}</div>"


def defused(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) and not is_number_text(text) else text


def undefused(text: str) -> str:
    return text[1:] if text.startswith("'") and defused(text[1:]) == text else text


def exact_cell(value: Any) -> str:
    if isinstance(value, Phrase):
        return defused("".join(p if isinstance(p, str) else exact_cell(p) for p in value.parts))
    if isinstance(value, (int, Fraction)) and not isinstance(value, bool):
        return exact_text(value)
    return "" if value is None else defused(str(value))


def csv_text(rows: Iterable[Sequence[Any]], delimiter: str = ",") -> str:
    lines: list[str] = []
    # With both characters in the terminator, the writer quotes either inside a cell.
    target = SimpleNamespace(write=lambda line: lines.append(line[:-2]))
    writer = csv.writer(target, delimiter=delimiter, lineterminator="\r\n")
    # Most cells of a long table repeat. The cache tells True from 1 and 1.0.
    text_of = lru_cache(maxsize=1 << 12, typed=True)(exact_cell)
    writer.writerows(map(text_of, row) for row in rows)
    return "\n".join(lines)


def to_csv(table: Table) -> str:
    """Exact numbers, and no title or notes."""
    return csv_text([[str(column) for column in table.columns], *table.rows])
