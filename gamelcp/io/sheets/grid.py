"""The cells of a text table or a sheet, with the lines they came from."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

from gamelcp.errors import InputError, quoted
from gamelcp.io.sheets.cells import is_payoff
from gamelcp.labelled.sizes import MAX_CELLS, MAX_STRATEGIES, check_size
from gamelcp.reporting.exact_csv import undefused

# A table is looked for in this many lines that are not empty.
TOP_LINES = 60
TALLEST = 2 * MAX_STRATEGIES + TOP_LINES

_TOO_MANY_CELLS = f"it has more than {MAX_CELLS:,} cells, which is the limit"
_BLANKS = " \t\r\n\f\v\xa0\u2007\u2009\u202f\u3000\u200b\ufeff"
_DELIMITERS = ("\t", ";", ",")
# Enough lines to get past a title and choose a delimiter.
_SAMPLE_LINES = 40
# A cell that was typed without quotes falls into at most this many, as ( 1 , 2 , 3 ) does.
_MOST_PIECES = 7
# A label, and then pairs between spaces, with a space beside each pair's comma.
_SPACED_PAIRS = re.compile(
    r"\s*+(?:[^\s,;]++ ++(?!,))?(?:[-+0-9./*]++(?: ++, *+|, ++)[-+0-9./*]++(?: ++|$)){2,}+\s*+"
)
_LINE_END = re.compile(r"\r\n?|\n")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Line(NamedTuple):
    """Cells without their outer spaces, "" if empty. `gap` says that an empty line came before."""

    number: int
    cells: list[Any]
    gap: bool = False

    @property
    def filled(self) -> list[int]:
        return [col for col, cell in enumerate(self.cells) if cell != ""]

    def at(self, col: int) -> Any:
        return self.cells[col] if col < len(self.cells) else ""

    def at_each(self, cols: list[int]) -> list[Any]:
        """`cols` are in increasing order."""
        is_solid = cols[-1] - cols[0] + 1 == len(cols) and cols[-1] < len(self.cells)
        return self.cells[cols[0] : cols[-1] + 1] if is_solid else list(map(self.at, cols))


@dataclass(frozen=True)
class Grid:
    """The lines that are not empty. `delimiter` is None for a workbook's sheet.

    `notes` say what else was in the file, and was skipped.
    """

    lines: list[Line]
    delimiter: str | None
    prefix: str = ""
    notes: tuple[str, ...] = ()

    def place(self, line: Line, col: int | None = None) -> str:
        word = "line" if self.delimiter else "row"
        return f"{self.prefix}{word} {line.number}" + ("" if col is None else f", column {col + 1}")


def label_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return undefused(cell) if isinstance(cell, str) else str(cell)


def decoded(data: bytes) -> str:
    """UTF-8, UTF-16 or UTF-32, or failing those Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and 4 * data[:200].count(0) > len(data[:200]):
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[0:200:2].count(0) else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = data.decode(attempt)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a")
    raise InputError("it is not text in UTF-8, UTF-16 or Windows-1252")


def trimmed(text: str) -> str:
    return text.strip(_BLANKS)


def grid_of(rows: Iterable[tuple[int, list[Any]]], delimiter: str | None, prefix: str = "") -> Grid:
    lines, gap, total = [], False, 0
    for number, cells in rows:
        total += len(cells)
        if total > MAX_CELLS:
            raise InputError(prefix + _TOO_MANY_CELLS)
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            lines.append(Line(number, cells, gap))
        gap = not cells
    return Grid(lines, delimiter, prefix)


def text_grid(text: str, delimiter: str | None = None, single_payoffs: bool = False) -> Grid:
    """Split delimited text. A first line such as "sep=;" names the delimiter, as in Excel."""
    if hint := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):
        text, delimiter = text[hint.end() :], delimiter or hint[1]
    _check_text_size(text)
    delimiter = delimiter or _likeliest_delimiter(text, single_payoffs)
    if (
        delimiter != " "
        and not any(mark in text for mark in '"([')
        and text.count(delimiter) > MAX_CELLS
    ):
        raise InputError(_TOO_MANY_CELLS)
    return grid_of(_split(text, delimiter), delimiter)


def is_too_tall_to_be_wide(text: str) -> bool:
    """Whether more lines hold numbers than two matrices may have."""
    if text.count("\n") <= TALLEST:
        return False
    lines = re.finditer(r"[0-9][^\n]*+\n", text)
    return next(islice(lines, TALLEST, None), None) is not None


def _check_text_size(text: str) -> None:
    """Counting characters is quick, so a table far past the limits is never split."""
    if (
        max(text.count("\n"), text.count("\r")) > MAX_CELLS
        or max(map(text.count, _DELIMITERS)) > 2 * MAX_CELLS
    ):
        raise InputError(_TOO_MANY_CELLS)
    start = 0
    for _ in range(_SAMPLE_LINES):
        found = _LINE_END.search(text, start)
        end = found.end() if found else len(text)
        width = max(text.count(delimiter, start, end) for delimiter in (*_DELIMITERS, " "))
        if (
            width > 4 * MAX_STRATEGIES
            and (cells := _count_cells(text, start, end)) > 4 * MAX_STRATEGIES
        ):
            check_size(1, max(cells, width))
        start = end


def _count_cells(text: str, start: int, end: int) -> int:
    """The words of a line, counted only as far as shows that it is too long."""
    words = re.compile(r"[^\s,;]+").finditer(text, start, end)
    return sum(1 for _ in islice(words, 4 * MAX_STRATEGIES + 1))


def is_bare(text: str, delimiter: str) -> bool:
    """Whether lines need only be split at the delimiter: no quotes, pairs or spaces."""
    marks = set('"([ \t\v\f\x1c\x1d\x1e') - {delimiter}
    return text.isascii() and delimiter != " " and not any(mark in text for mark in marks)


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[Any]]]:
    if is_bare(text, delimiter):
        yield from enumerate((line.split(delimiter) for line in text.splitlines()), start=1)
        return
    source: Iterable[str] = io.StringIO(text, newline="")
    if delimiter == " ":
        source = (line.strip() for line in source)
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if (
                cells
                and cells[-1][-1:] in ("\n", "\r")
                and text.count('"') % 2
                and text.endswith(cells[-1][-20:])
            ):
                raise InputError(f"line {number}: a quotation mark is never closed")
            yield number, [trimmed(cell) for cell in _rejoined(cells, delimiter)]
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None


def _rejoined(cells: list[str], delimiter: str) -> list[str]:
    """Put payoffs such as (3, 2) or [3,2,1], or between spaces 3 , 2, back in their one cell."""
    if not re.search(r"[(\[,]" if delimiter == " " else r"[(\[]", "".join(cells)):
        return cells
    joined, start = [], 0
    while start < len(cells):
        end = start + 1
        while end < min(len(cells), start + _MOST_PIECES) and _goes_on(
            cells[start:end], cells[end]
        ):
            end += 1
        cell = delimiter.join(cells[start:end])
        if not is_payoff(trimmed(cell)) or _goes_on([cell], ""):
            end, cell = start + 1, cells[start]
        joined.append(cell)
        start = end
    return joined


def _goes_on(pieces: list[str], following: str) -> bool:
    """Whether a bracket is still open, or a comma stands between two pieces."""
    text = "".join(pieces)
    is_open = text.count("(") + text.count("[") > text.count(")") + text.count("]")
    return is_open or text.endswith(",") or following.startswith(",")


def _likeliest_delimiter(text: str, single_payoffs: bool) -> str:
    sample = "".join(
        islice(
            (line for line in io.StringIO(text[: 1 << 20], newline="") if line.strip()),
            _SAMPLE_LINES,
        )
    )
    rows = [line for line in sample.splitlines() if re.search(r"[0-9]\s*,", line)]
    if rows and all(map(_SPACED_PAIRS.fullmatch, rows)):
        return " "
    faults = {
        d: count for d in _DELIMITERS if d in sample and (count := _faults(sample, d)) is not None
    }
    if not faults:
        return " "
    best = [delimiter for delimiter, count in faults.items() if count == min(faults.values())]
    if best == [";", ","]:
        if single_payoffs:
            raise InputError(
                f"{quoted(sample.splitlines()[0])} could be split at its commas or its semicolons: "
                "give delimiter=',' or ';' (--delimiter)"
            )
        return ","
    return best[0]


def _faults(sample: str, delimiter: str) -> tuple[bool, int] | None:
    """How badly a delimiter fits, or None if it splits no line that has a number."""
    try:
        rows = [cells for _, cells in _split(sample, delimiter)]
    except InputError:
        rows = [line.split(delimiter) for line in sample.splitlines()]
    first_is_corner = len(rows[0]) > 1 and rows[0][0] == "" and all(len(row) > 1 for row in rows)
    numeric = [row for row in rows if re.search(r"\d", "".join(row))] or rows
    if not first_is_corner and 2 * sum(len(row) > 1 for row in numeric) < len(numeric):
        return None
    others = re.compile("|".join(d for d in _DELIMITERS if d != delimiter))
    cells = [cell for row in rows for cell in row[:200] if cell]
    torn = sum(1 for cell in cells if others.search(cell) and not is_payoff(cell))
    torn += sum(
        1
        for cell in cells
        if cell.count('"') % 2 or len(others.findall(cell)) > 1 + (";" in cell) * 2
    )
    widths = Counter(len(row) for row in rows if len(row) > 1)
    ragged = len(rows) - max(widths.values(), default=0)
    pairs = Counter(";" in cell or "\t" in cell for cell in cells if is_payoff(cell))
    return not first_is_corner, torn + ragged + min(pairs[True], pairs[False])
