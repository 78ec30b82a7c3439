"""Finding the table in a grid: its header and columns, without titles, captions and footnotes."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from gamelcp.errors import InputError, LossWarning, counted, quoted
from gamelcp.io.sheets.cells import is_payoff
from gamelcp.io.sheets.grid import TOP_LINES, Grid, Line, label_text
from gamelcp.labelled.labels import folded

_IF_SIZES = "If the lines above give sizes, remove them"


def names_in(cells: Iterable[Any]) -> set[str]:
    return {folded(label_text(cell)) for cell in cells}


@dataclass
class Outline:
    """`header` is None unless a line plainly is one. `notes` say which lines were skipped."""

    grid: Grid
    is_value: Callable[[Any], bool] = is_payoff
    notes: list[str] = field(default_factory=list)
    captions: list[str] = field(default_factory=list, init=False)
    header: Line | None = field(default=None, init=False)
    body: list[Line] = field(init=False)
    columns: list[int] = field(init=False)

    def __post_init__(self) -> None:
        lines, first = self.grid.lines, self._first_full_line()
        self.notes += self.grid.notes
        self.columns = lines[first].filled
        start = self._find_header(first)
        if start is None:
            start = next(
                at
                for at, line in enumerate(lines)
                if self.has_value(line) and not self._is_comment(line)
            )
        self.skip(lines[:start])
        self.body = lines[start + (self.header is not None) :]
        if self.header:
            # A header that lacks its corner cell does so above a second matrix too.
            bare, whole = lines[start].cells, self.header.cells
            self.body = [
                line._replace(cells=whole) if line.cells == bare else line for line in self.body
            ]
            inside = (col for col in self.columns if col <= self.header.filled[-1])
            self.columns = sorted({*inside, *self.header.filled})
            self._drop_player_column(self.header)

    def has_value(self, line: Line) -> bool:
        return any(cell != "" and self.is_value(cell) for cell in reversed(line.cells))

    def is_short(self, line: Line) -> bool:
        return bool(line.at(self.columns[-1]) == "")

    def skip(self, lines: list[Line]) -> None:
        for line in lines:
            self.captions.append(label_text(line.cells[line.filled[0]]))
        if lines:
            more = f", and {counted(len(lines) - 1, 'more line')}" if lines[1:] else ""
            first = quoted(self.captions[-len(lines)], 40)
            self.notes.append(f"Skipped {self.grid.place(lines[0])}: {first}{more}.")
            if any(self.has_value(line) and not self._is_comment(line) for line in lines):
                warnings.warn(f"{self.notes[-1]} That drops numbers.", LossWarning, stacklevel=2)

    def without_captions(self, has_rows: bool) -> list[Line]:
        """The body, less the words between and under its tables."""
        kept: list[Line] = []
        after_caption = False
        for line, following in zip(self.body, [*self.body[1:], None], strict=True):
            line = line._replace(gap=True) if after_caption else line
            after_caption = self.is_short(line) and self._is_caption(line, following, has_rows)
            if after_caption:
                self.skip([line])
            else:
                kept.append(line)
        if not kept:
            raise InputError(f"{self.grid.prefix}there are no payoffs under the header")
        return kept

    def repeats_header(self, line: Line, has_rows: bool) -> bool:
        """Whether a line of the body is the header of a second matrix."""
        if not self.header:
            return False
        columns = self.columns[has_rows:]
        cornerless = has_rows and line.at(self.columns[0]) == ""
        wordy = not any(line.at(col) == "" or self.is_value(line.at(col)) for col in columns)
        if not cornerless and not wordy:
            return False
        same = names_in(map(line.at, columns)) == names_in(map(self.header.at, columns))
        return same or (not self.has_value(line) if cornerless else line.gap)

    def refuse_strays(self, lines: list[Line]) -> None:
        inside = set(self.columns)
        is_solid = len(inside) == self.columns[-1] + 1
        for line in (line for line in lines if not is_solid or len(line.cells) > len(inside)):
            if strays := [col for col in line.filled if col not in inside]:
                raise InputError(
                    f"{self.grid.place(line, strays[0])}: {quoted(line.cells[strays[0]])} is "
                    f"outside the table, which is {counted(len(inside), 'cell')} wide. "
                    + (_IF_SIZES if len(inside) == 1 else "Give its column a label, or delete it")
                )

    def _first_full_line(self) -> int:
        """The first line of payoffs that has the usual number of cells."""
        top = self.grid.lines[:TOP_LINES]
        counts = {at: len(line.filled) for at, line in enumerate(top) if self.has_value(line)}
        if not counts:
            raise InputError(self._why_no_table(top[:2][-1]) if top else "it is empty")
        usual = max(Counter(counts.values()).items(), key=lambda item: item[::-1])[0]
        return next(at for at, count in counts.items() if count == usual)

    def _why_no_table(self, line: Line) -> str:
        col = line.filled[:2][-1]
        return (
            f"{self.grid.place(line, col)}: {quoted(line.cells[col])} is not a number, "
            "so there is no table of payoffs. A cell holds one number, or a pair such as (3, 2). "
            "A table of formulas is for gamelcp sweep"
        )

    def _find_header(self, first: int) -> int | None:
        """Take the nearest line above the first full one that names its columns."""
        start = None
        for at in range(first - 1, -1, -1):
            line = self._as_header(self.grid.lines[at], first)
            if line and (self.header is None or self._outranks(line, self.header)):
                self.header, start = line, at
        return start

    def _outranks(self, upper: Line, lower: Line) -> bool:
        """A faulty line of payoffs under the real header can look like a header too."""
        names = {upper.cells[col] for col in upper.filled}
        is_plain = upper.filled == self.columns[1:] and len(names) == len(upper.filled)
        return is_plain and (self.has_value(lower) or lower.at(self.columns[0]) != "")

    def _as_header(self, line: Line, first: int) -> Line | None:
        if self._is_comment(line):
            return None
        if self._lacks_corner_cell(line, first):
            line = line._replace(cells=["", *line.cells])
        filled, columns = line.filled, self.columns
        if filled[0] > columns[0]:
            is_header = len(filled) > 1 or filled == columns[1:]
        else:
            wide = filled[-1] >= columns[-1] or len(filled) > max(2, len(columns) // 2)
            is_header = len(filled) > 1 and wide and not self.has_value(line)
        return line if is_header else None

    def _lacks_corner_cell(self, line: Line, first: int) -> bool:
        """R writes the column labels with nothing above the row labels."""
        names = [line.cells[col] for col in line.filled]
        if len(names) < 2 or line.filled != self.columns[:-1]:
            return False
        sides = [below.at(self.columns[0]) for below in self.grid.lines[first : first + len(names)]]
        return names == sides or not any(map(self.is_value, [*sides, *names]))

    def _drop_player_column(self, header: Line) -> None:
        """Textbooks put the row player's name beside the labels, on one line."""
        is_outside = any(line.filled[0] < self.columns[0] for line in self.body[:TOP_LINES])
        edge = self.columns[0] if is_outside else self.columns[:2][-1]
        named = [at for at, line in enumerate(self.body[:TOP_LINES]) if line.filled[0] < edge]
        if len(named) != 1 or len(self.body) < 2:
            return
        line = self.body[named[0]]
        col, *rest = line.filled
        if rest and header.at(col) == header.at(rest[0]) == "" and not self.is_value(line.at(col)):
            self.body[named[0]] = line._replace(cells=[""] * (col + 1) + line.cells[col + 1 :])
            self.columns = [other for other in self.columns if other != col]

    def _is_comment(self, line: Line) -> bool:
        return str(line.cells[0]).startswith("#") and line.filled != self.columns

    def _is_caption(self, line: Line, following: Line | None, has_rows: bool) -> bool:
        """A strategy that lacks its payoffs must not pass for one."""
        if self._is_comment(line):
            return True
        if self.has_value(line) or len(line.filled) >= max(2, len(self.columns) - 1):
            return False
        if following and self.repeats_header(following, has_rows):
            return True
        text, header = str(line.cells[line.filled[0]]), self.header
        if header and folded(text) in names_in(header.cells):
            return False
        is_last = following is None or not self.has_value(following)
        is_footnote = is_last and (":" in text or len(text.split()) > 3 or text == "```")
        return line.gap or not has_rows or is_footnote or self._is_index_name(line)

    def _is_index_name(self, line: Line) -> bool:
        """pandas gives a pivot table's index a line of its own. Only a symmetric game proves it."""
        if self.header is None or line.number != self.header.number + 1:
            return False
        edge, *columns = self.columns
        return names_in(below.at(edge) for below in self.body[1:]) == names_in(
            map(self.header.at, columns)
        )
