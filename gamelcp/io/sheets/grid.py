"""Split a text table into a grid of cells, and keep the number of each line for error messages.

Unless the user names the delimiter, tabs, semicolons and commas are each tried on the first lines,
and the one that leaves the fewest faults is taken. If none fits, cells are split at spaces.

For example, take these lines:

    ;L;R
    U;1,5;2
    D;0;3

Semicolons give three cells on every line, with an empty *corner* (the top left cell), and no
faults. Commas would give lines of unequal length, and cells such as "U;1" that are neither label
nor payoff. So the second line becomes ["U", "1,5", "2"]. What a cell means is decided later: it may
be a label, one payoff, or a *pair* of them such as (3, 2).

A *wide* table is one laid out as a matrix. The sizes of the samples that are inspected below are
rules of thumb, which keep a guess quick on a huge file. The steps before splitting are here too:
`decoded` turns the bytes into text, and a table far past the limits on size is refused early, by a
mere count of its characters.
"""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from gamelcp.errors import InputError, quoted
from gamelcp.io.sheets.cells import Cell, is_payoff
from gamelcp.labelled.sizes import MAX_CELLS, MAX_STRATEGIES, check_size
from gamelcp.reporting.exact_csv import undefused

# A table is looked for in this many lines that are not empty.
TOP_LINES = 60
# A wide table has at most two matrices, one under the other, and their titles.
TALLEST = 2 * MAX_STRATEGIES + TOP_LINES

_TOO_MANY_CELLS = f"it has more than {MAX_CELLS:,} cells, which is the limit"
# These are white space, with the non-breaking and invisible spaces that pasted text can have.
_BLANKS = " \t\r\n\f\v\xa0\u2007\u2009\u202f\u3000\u200b\ufeff"
_DELIMITERS = ("\t", ";", ",")
# This many lines are enough to get past a title and choose a delimiter.
_SAMPLE_LINES = 40
# A cell that was typed without quotes falls into at most this many, as ( 1 , 2 , 3 ) does.
_MOST_PIECES = 7
# This matches a line such as "Up 3, 2 0, 1", with spaces between its pairs and beside their commas.
_SPACED_PAIRS = re.compile(
    r"\s*+(?:[^\s,;]++ ++(?!,))?"  # A label may come first.
    r"(?:[-+0-9./*]++(?: ++, *+|, ++)[-+0-9./*]++"  # A pair has a space beside its comma.
    r"(?: ++|$)){2,}+\s*+"  # There are two pairs or more.
)
_LINE_END = re.compile(r"\r\n?|\n")
# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Line(NamedTuple):
    """A line holds cells without their outer spaces, and an empty cell is "".

    `number` counts the file's lines from 1. `gap` says that an empty line came just before.
    """

    number: int
    cells: list[Cell]
    gap: bool = False

    @property
    def filled(self) -> list[int]:
        """Return the columns whose cells are not empty."""
        if all(self.cells):  # This is quick, and settles most lines of a large table.
            return list(range(len(self.cells)))
        return [col for col, cell in enumerate(self.cells) if cell != ""]

    def at(self, col: int) -> Cell:
        """Return the cell in a column, or "" past the end of the line."""
        return self.cells[col] if col < len(self.cells) else ""

    def at_each(self, cols: list[int]) -> list[Cell]:
        """Return the cells in these columns, which must be in increasing order."""
        first, last = cols[0], cols[-1]
        is_one_slice = last - first + 1 == len(cols) and last < len(self.cells)
        return self.cells[first : last + 1] if is_one_slice else list(map(self.at, cols))


@dataclass(frozen=True)
class Grid:
    """A grid holds the lines of a text table or a sheet that are not empty.

    `delimiter` is None for a workbook's sheet, and `prefix` then names the sheet in messages.
    `notes` say what else was in the file, and was skipped.
    """

    lines: list[Line]
    delimiter: str | None
    prefix: str = ""
    notes: tuple[str, ...] = ()

    def place(self, line: Line, col: int | None = None) -> str:
        """Describe a line or a cell for a message, as in "line 3, column 2"."""
        word = "line" if self.delimiter else "row"
        return f"{self.prefix}{word} {line.number}" + ("" if col is None else f", column {col + 1}")


def label_text(cell: object) -> str:
    """Return a cell as a label, so that a workbook's 2.0 becomes "2".

    A label such as =x is written with an apostrophe before it, lest a spreadsheet run it as a
    formula. `undefused` removes that.
    """
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return undefused(cell) if isinstance(cell, str) else str(cell)


def decoded(data: bytes) -> str:
    """Decode a file as UTF-8, UTF-16 or UTF-32, or failing those as Windows-1252."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), None)
    top = data[:200]
    # Text in UTF-8 has no zero bytes, so many of them suggest UTF-16 without its mark.
    if encoding is None and 4 * top.count(0) > len(top):
        # In UTF-16 each ASCII character has a zero byte, which comes second if it is little-endian.
        encoding = "utf-16-le" if top[1::2].count(0) > top[0::2].count(0) else "utf-16-be"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = data.decode(attempt)
        except UnicodeDecodeError:
            continue
        if "\0" not in text:
            # Drop any further byte-order mark, and the end-of-file mark of DOS.
            return text.lstrip("\ufeff").rstrip("\x1a")
    raise InputError("it is not text in UTF-8, UTF-16 or Windows-1252")


def trimmed(text: str) -> str:
    return text.strip(_BLANKS)


def grid_of(
    rows: Iterable[tuple[int, list[Cell]]], delimiter: str | None, prefix: str = ""
) -> Grid:
    """Build a grid from numbered rows, less the empty ones and the empty cells that end a row."""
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
    """Split delimited text. A first line such as "sep=;" names the delimiter, as in Excel.

    `single_payoffs` says that the cells should not hold pairs.
    """
    if hint := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):
        text, delimiter = text[hint.end() :], delimiter or hint[1]
    _check_text_size(text)
    delimiter = delimiter or _likeliest_delimiter(text, single_payoffs)
    # Without quotes or brackets every delimiter ends a cell, so counting them is enough to refuse a
    # huge table. Spaces do not count, since several may stand between two cells.
    if (
        len(text) > MAX_CELLS
        and delimiter != " "
        and not any(mark in text for mark in '"([')
        and text.count(delimiter) > MAX_CELLS
    ):
        raise InputError(_TOO_MANY_CELLS)
    return grid_of(_split(text, delimiter), delimiter)


def is_too_tall_to_be_wide(text: str) -> bool:
    """Say whether more lines hold numbers than two matrices may have."""
    if text.count("\n") <= TALLEST:
        return False
    lines = re.finditer(r"[0-9][^\n]*+\n", text)
    return next(islice(lines, TALLEST, None), None) is not None


def _check_text_size(text: str) -> None:
    """Refuse a table far past the limits by counting characters, before any splitting.

    The bounds are loose on purpose, since a cell may hold separators of its own, and two matrices
    may share a line. So a line is allowed four times the limit on strategies. Exact checks follow.
    """
    if len(text) > MAX_CELLS and (
        max(text.count("\n"), text.count("\r")) > MAX_CELLS
        or max(map(text.count, _DELIMITERS)) > 2 * MAX_CELLS
    ):
        raise InputError(_TOO_MANY_CELLS)
    start = 0
    for _ in range(_SAMPLE_LINES):
        line_end = _LINE_END.search(text, start)
        end = line_end.end() if line_end else len(text)
        width = max(text.count(delimiter, start, end) for delimiter in (*_DELIMITERS, " "))
        if width > 4 * MAX_STRATEGIES:
            # The delimiters may be mere padding, so count what stands between them too.
            cells = _count_cells(text, start, end)
            if cells > 4 * MAX_STRATEGIES:
                check_size(1, max(cells, width))
        start = end


def _count_cells(text: str, start: int, end: int) -> int:
    """Count the words of a line, but only as far as shows that it is too long."""
    words = re.compile(r"[^\s,;]+").finditer(text, start, end)
    return sum(1 for _ in islice(words, 4 * MAX_STRATEGIES + 1))


def is_bare(text: str, delimiter: str) -> bool:
    """Say whether the text has no quotes, brackets or spaces, so `str.split` can cut its lines."""
    marks = set('"([ \t\v\f\x1c\x1d\x1e') - {delimiter}
    return text.isascii() and delimiter != " " and not any(mark in text for mark in marks)


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[Cell]]]:
    """Yield the number and the cells of each line."""
    # This gives the same cells as the csv module below, but is faster.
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
            # An unclosed quotation mark makes the rest of the text into one last cell. So that cell
            # ends in a line break, and ends as the text does, and the marks are odd in number.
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
    """Rejoin the payoffs that splitting tore apart, such as (3, 2), [3,2,1] or 3 , 2."""
    if not re.search(r"[(\[,]" if delimiter == " " else r"[(\[]", "".join(cells)):
        return cells
    joined, start = [], 0
    while start < len(cells):
        end, furthest = start + 1, min(len(cells), start + _MOST_PIECES)
        while end < furthest and _goes_on(cells[start:end], cells[end]):
            end += 1
        cell = delimiter.join(cells[start:end])
        # Undo the joining unless it has made a whole payoff, with its brackets closed.
        if not is_payoff(trimmed(cell)) or _goes_on([cell], ""):
            end, cell = start + 1, cells[start]
        joined.append(cell)
        start = end
    return joined


def _goes_on(pieces: list[str], following: str) -> bool:
    """Say whether a cell goes on past these pieces, since a bracket is open or a comma follows."""
    text = "".join(pieces)
    is_open = text.count("(") + text.count("[") > text.count(")") + text.count("]")
    return is_open or text.endswith(",") or following.startswith(",")


def _likeliest_delimiter(text: str, single_payoffs: bool) -> str:
    """Return the delimiter that splits the first lines with the fewest faults."""
    top_lines = (line for line in io.StringIO(text[: 1 << 20], newline="") if line.strip())
    sample = "".join(islice(top_lines, _SAMPLE_LINES))
    with_commas = [line for line in sample.splitlines() if re.search(r"[0-9]\s*,", line)]
    if with_commas and all(map(_SPACED_PAIRS.fullmatch, with_commas)):
        return " "
    splits = {}
    for delimiter in _DELIMITERS:
        if delimiter in sample and (rows := _rows_if_split(sample, delimiter)):
            splits[delimiter] = rows
    if len(splits) < 2:
        return next(iter(splits), " ")
    faults = {delimiter: _faults(rows, delimiter) for delimiter, rows in splits.items()}
    best = [delimiter for delimiter, score in faults.items() if score == min(faults.values())]
    # A line such as 1,2;3,4 could be split at either. Commas are taken, with semicolons inside
    # pairs. If there should be no pairs, the user must choose.
    if best == [";", ","]:
        if single_payoffs:
            raise InputError(
                f"{quoted(sample.splitlines()[0])} could be split at its commas or its semicolons: "
                "give delimiter=',' or ';' (--delimiter)"
            )
        return ","
    return best[0]


def _rows_if_split(sample: str, delimiter: str) -> list[list[Cell]] | None:
    """Return the sample's cells, or None if the delimiter leaves most lines of numbers whole."""
    try:
        rows = [cells for _, cells in _split(sample, delimiter)]
    except InputError:
        rows = [line.split(delimiter) for line in sample.splitlines()]
    # Only lines with digits are counted, since a title need not have any delimiter.
    numeric = [row for row in rows if re.search(r"\d", "".join(row))] or rows
    is_split = 2 * sum(len(row) > 1 for row in numeric) >= len(numeric)
    return rows if is_split or _has_empty_corner(rows) else None


def _has_empty_corner(rows: list[list[Cell]]) -> bool:
    return all(len(row) > 1 for row in rows) and rows[0][0] == ""


def _faults(rows: list[list[Cell]], delimiter: str) -> tuple[bool, int]:
    """Score how badly the delimiter that gave these rows fits.

    A lower score is better. An empty corner cell above the row labels is the best evidence, so its
    absence comes first in the score. Tuples compare from the left, and False is less than True, so
    the count of faulty cells and lines only breaks ties.
    """
    other_delimiters = re.compile("|".join(other for other in _DELIMITERS if other != delimiter))
    cells = [cell for row in rows for cell in row[:200] if cell]
    # A cell is torn if it looks wrongly cut: it has another delimiter and is no payoff, or has too
    # many of them, or an odd number of quotation marks.
    torn = 0
    for cell in cells:
        inside = len(other_delimiters.findall(cell))
        if inside and not is_payoff(cell):
            torn += 1
        # A pair has one separator, and one such as "1,5; 2,5" has two decimal commas besides.
        allowed = 3 if ";" in cell else 1
        if cell.count('"') % 2 or inside > allowed:
            torn += 1
    widths = Counter(len(row) for row in rows if len(row) > 1)
    # A line is ragged unless it has the commonest number of cells.
    ragged = len(rows) - max(widths.values(), default=0)
    # Either all payoffs are pairs or none is, so those of the rarer kind count as faults.
    are_pairs = [";" in cell or "\t" in cell for cell in cells if is_payoff(cell)]
    unlike = min(are_pairs.count(True), are_pairs.count(False))
    return not _has_empty_corner(rows), torn + ragged + unlike
