"""Cells of text, laid out in columns that fit the screen."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import zip_longest

WIDTH = 100
# A cell is not wrapped to less than this.
_NARROWEST = 22
_GAP = "  "
# A comma inside brackets belongs to one label, so is no place for a break.
_COMMA, _SPACE = re.compile(r", (?![^()]*\))"), re.compile(" ")


def width_of(text: str) -> int:
    if text.isascii():
        return len(text)
    visible = [c for c in text if not unicodedata.combining(c)]
    return len(visible) + sum(unicodedata.east_asian_width(c) in "WF" for c in visible)


def wrapped(
    text: str, width: int = WIDTH, breaks: Sequence[re.Pattern[str]] = (_SPACE,)
) -> list[str]:
    """Each line ends at the first kind of break that it has, or else where it is full."""
    lines: list[str] = []
    start = 0
    while True:
        line = text[start : start + width + 1]
        while width_of(line[:-1]) > width:
            line = line[:-1]
        if start + len(line) == len(text) and width_of(line) <= width:
            return [*lines, line]
        near = text[start : start + 2 * width]
        each = ([at.end() for at in own.finditer(near) if at.end() <= len(line)] for own in breaks)
        end = next(filter(None, each), [len(line) - 1])[-1]
        lines.append(line[:end].rstrip())
        start += end


def column_widths(rows: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(width_of, column)) for column in zip(*rows, strict=True)]


def total_width(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def narrowed(widths: Sequence[int]) -> list[int]:
    """The widest columns give way until all fit, or until they are as narrow as may be."""
    for most in range(min(max(widths), WIDTH), _NARROWEST, -1):
        if total_width(capped := [min(own, most) for own in widths]) <= WIDTH:
            return capped
    return [min(own, _NARROWEST) for own in widths]


def grid_lines(header: Sequence[str], body: Sequence[Sequence[str]], keys: int) -> Iterator[str]:
    """Columns that do not fit go in a further block, which repeats the first `keys` of them."""
    widths = narrowed(column_widths([header, *body]))
    for number, block in enumerate(_blocks(widths, keys)):
        yield from [""] * bool(number)
        for row in [header, ["-" * width for width in widths], *body]:
            yield from _row_lines([row[at] for at in block], [widths[at] for at in block])


def _blocks(widths: Sequence[int], keys: int) -> list[list[int]]:
    blocks = [list(range(keys))]
    for column in range(keys, len(widths)):
        if total_width([widths[at] for at in [*blocks[-1], column]]) > WIDTH:
            blocks.append(list(range(keys)))
        blocks[-1].append(column)
    return blocks


def _row_lines(cells: Sequence[str], widths: Sequence[int]) -> Iterator[str]:
    pairs = zip(cells, widths, strict=True)
    each = [[own] if width_of(own) <= w else wrapped(own, w, (_COMMA, _SPACE)) for own, w in pairs]
    for line in zip_longest(*each, fillvalue=""):
        padded = (own + " " * (w - width_of(own)) for own, w in zip(line, widths, strict=True))
        yield _GAP.join(padded).rstrip()
