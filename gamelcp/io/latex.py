"""The cells of LaTeX's tables and matrices."""

import re
from fractions import Fraction

from gamelcp.errors import InputError, quoted
from gamelcp.io.sheets.grid import Grid, grid_of, trimmed
from gamelcp.reporting.cells import LATEX_SYMBOLS

_BEGIN = re.compile(
    r"\\begin\{(?:tabular|array)\}(?:\[\w\])?\{(?:[^{}]|\{[^{}]*\})*\}|\\begin\{[pb]?matrix\}"
)
# What may stand before a matrix without changing it: a name, punctuation, or a word.
_HARMLESS = re.compile(r"(?:\A|[=$\[,.:;]|\\(?:begin|label)\{[^{}]*\}|\\q?quad|\s[a-z]{2,})\Z")
_BRACKET = r"(?:\\(?:left|right)\s*[][()])?"
_MIXED_NUMBER = re.compile(r"([0-9]{1,9})\s*\\[dt]?frac\{([0-9]{1,9})\}\{([1-9][0-9]{0,8})\}")
_SYMBOLS = {
    "asciicircum": "^",
    "asciitilde": "~",
    "backslash": "\\",
    "bar": "|",
    "greater": ">",
    "less": "<",
}
_MARKUP = (
    (r"\\(?:hline|toprule|midrule|bottomrule|left|right)\b", ""),
    (r"\\c(?:line|midrule)(?:\(\w*\))?\{.*?\}", ""),
    (r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r"\1/\2"),
    (r"\\(?:text(?:bf|it)?|emph|underline|math(?:bf|rm))\{([^{}]*)\}", r"\1"),
    (r"\\multirow\{.*?\}\{.*?\}\{(.*)\}", r"\1"),
    (r"\^\{?(?:\*|\\ast)\}?", "*"),
    (r"\\[,;! ]", " "),
    (r"(?<!\\)[${}]", ""),
    (r"\\([&%$#_{}])", r"\1"),
)


def latex_grid(text: str, decimal: str | None) -> Grid | None:
    """None unless the text has a table or a matrix."""
    text = re.sub(r"(?<!\\)%.*", "", text) if "\\begin" in text else ""
    rows: list[tuple[int, list[str]]] = []
    for start in _BEGIN.finditer(text):
        number = text.count("\n", 0, start.end()) + 1
        body, _, after = text[start.end() :].partition("\\end{")
        if "tabular" not in start[0]:
            _refuse_operations(text[: start.start()], after, number, is_first=not rows)
        for line in re.split(r"\\\\(?:\[\w+\])?", body):
            number += line.count("\n")
            spans = (_span(cell, decimal) for cell in re.split(r"(?<!\\)&", line))
            rows.append((number, [cell for span in spans for cell in span]))
        rows.append((number, []))
    return grid_of(rows, ",") if rows else None


def _refuse_operations(before: str, after: str, number: int, is_first: bool) -> None:
    before = re.sub(rf"{_BRACKET}\Z", "", before[-200:].rstrip()).rstrip()
    if not _HARMLESS.search(before) or re.match(rf"\w+\}}\s*{_BRACKET}\s*[\^'/+-]", after):
        raise InputError(
            f"line {number}: a sign, factor or transpose stands outside the matrix: apply it to "
            "the entries"
        )
    if is_first and re.search(r"\bB\s*=\Z", before) and re.search(r"\bA\s*=", after):
        raise InputError(f"line {number}: B comes before A: put the row player's matrix first")


def _span(cell: str, decimal: str | None) -> list[str]:
    """One cell, and an empty one for each further column that it spans."""
    span = re.search(r"\\multicolumn\{(\d{1,4})\}\{.*?\}\{(.*)\}", cell)
    cell = _without_braced_commas(span[2] if span else cell, decimal)
    cell = _MIXED_NUMBER.sub(lambda m: str(int(m[1]) + Fraction(int(m[2]), int(m[3]))), cell)
    if "ensuremath" in cell:
        for symbol, command in LATEX_SYMBOLS.items():
            cell = cell.replace(command, symbol)
    for pattern, plain in _MARKUP:
        cell = re.sub(pattern, plain, cell)
    cell = re.sub(rf"\\text({'|'.join(_SYMBOLS)})", lambda m: _SYMBOLS[m[1]], cell)
    return [trimmed(cell), *[""] * (int(span[1]) - 1 if span else 0)]


def _without_braced_commas(cell: str, decimal: str | None) -> str:
    """In braces, a comma is part of a number."""
    if decimal is None and re.search(r"[0-9]\{,\}[0-9]{3}(?![0-9])", cell):
        raise InputError(
            f"the comma in {quoted(trimmed(cell))} could be a decimal mark or a thousands "
            "separator. Give decimal=',' or decimal='.' (--decimal)"
        )
    return re.sub(r"(?<=[0-9])\{,\}(?=[0-9])", "" if decimal == "." else ".", cell)
