"""Lay out cells of text in columns that fit the screen.

A table that is too wide is dealt with in two steps. First its widest columns are narrowed, and
their cells wrap, after a comma if possible. For example, columns of widths 3, 80 and 60 become 3,
46 and 46, which with two gaps take 99 of the 100 places. If that is not enough, the table is split
into blocks of columns, one under another. Each block repeats the `keys`, the leading columns that
name a row.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import zip_longest

WIDTH = 100
# A cell is not wrapped to less than this. It is a rule of thumb for what can still be read.
_NARROWEST = 22
_GAP = "  "
# A comma inside brackets belongs to one label, so is no place for a break.
_COMMA, _SPACE = re.compile(r", (?![^()]*\))"), re.compile(" ")


def width_of(text: str) -> int:
    """Return the width on a terminal, where an accent takes no room and Chinese takes double."""
    if text.isascii():
        return len(text)
    visible = [char for char in text if not unicodedata.combining(char)]
    return len(visible) + sum(unicodedata.east_asian_width(char) in "WF" for char in visible)


def wrapped(
    text: str, width: int = WIDTH, breaks: Sequence[re.Pattern[str]] = (_SPACE,)
) -> list[str]:
    """Break text into lines that are at most `width` wide.

    `breaks` are the places where a line may end, best first. A line ends at the last place of the
    best kind that it has, or else where it is full.
    """
    lines: list[str] = []
    start = 0
    while True:
        # The one character too many may be a space, which a break there would drop.
        line = text[start : start + width + 1]
        while width_of(line[:-1]) > width:
            line = line[:-1]
        if start + len(line) == len(text) and width_of(line) <= width:
            return [*lines, line]
        # Search past the line's end, so that the pattern for commas can see a closing bracket.
        near = text[start : start + 2 * width]
        end = len(line) - 1
        for pattern in breaks:
            ends = [match.end() for match in pattern.finditer(near) if match.end() <= len(line)]
            if ends:
                end = ends[-1]
                break
        lines.append(line[:end].rstrip())
        start += end


def column_widths(rows: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(width_of, column)) for column in zip(*rows, strict=True)]


def total_width(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def narrowed(widths: Sequence[int]) -> list[int]:
    """Narrow the widest columns until all fit the screen, or until they are as narrow as may be."""
    for cap in range(min(max(widths), WIDTH), _NARROWEST, -1):
        capped = [min(width, cap) for width in widths]
        if total_width(capped) <= WIDTH:
            return capped
    return [min(width, _NARROWEST) for width in widths]


def grid_lines(header: Sequence[str], body: Sequence[Sequence[str]], keys: int) -> Iterator[str]:
    """Yield the lines of a table: its header, a rule and its body.

    Columns that do not fit go in a further block, which repeats the first `keys` columns.
    """
    widths = narrowed(column_widths([header, *body]))
    for number, block in enumerate(_blocks(widths, keys)):
        if number > 0:
            yield ""
        for row in [header, ["-" * width for width in widths], *body]:
            cells = [row[column] for column in block]
            # A row that only continues the one above it may have nothing in a later block.
            if number == 0 or any(cells):
                yield from _row_lines(cells, [widths[column] for column in block])


def _blocks(widths: Sequence[int], keys: int) -> list[list[int]]:
    """Group the columns into blocks that fit the screen, each led by the first `keys` columns."""
    blocks = [list(range(keys))]
    for column in range(keys, len(widths)):
        if total_width([widths[index] for index in [*blocks[-1], column]]) > WIDTH:
            blocks.append(list(range(keys)))
        blocks[-1].append(column)
    return blocks


def _row_lines(cells: Sequence[str], widths: Sequence[int]) -> Iterator[str]:
    """Yield the lines of one row, of which there are several if a cell has to be wrapped."""
    wrapped_cells = [
        [cell] if width_of(cell) <= width else wrapped(cell, width, (_COMMA, _SPACE))
        for cell, width in zip(cells, widths, strict=True)
    ]
    for line in zip_longest(*wrapped_cells, fillvalue=""):
        pieces = zip(line, widths, strict=True)
        yield _GAP.join(text + " " * (width - width_of(text)) for text, width in pieces).rstrip()
