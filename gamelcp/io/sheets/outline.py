"""Find the table in a grid: its header and columns, without titles, captions and footnotes.

The search starts from the first *full* line, which has payoffs and the usual number of cells. The
columns that it fills are the table's. The header is looked for above it, and whatever stands above
the header is skipped, with a note. In this file, line 3 is the first full line, line 2 is the
header, and lines 1 and 5 are skipped:

    Table 1
    ,Hawk,Dove
    Hawk,-1,2
    Dove,0,1
    Source: our own data

The *corner* is the header's cell above the row labels. `has_rows` says that there are row labels.

A `Grid` is a file's lines of cells, less the empty lines. A line's `filled` lists the columns where
it has something, and its `gap` says that an empty line came before it. The tests below are rules of
thumb about how people and programs write tables, so each skipped line is reported.
"""

import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import zip_longest

from gamelcp.errors import InputError, LossWarning, counted, quoted
from gamelcp.io.sheets.cells import Cell, is_payoff
from gamelcp.io.sheets.grid import TOP_LINES, Grid, Line, label_text
from gamelcp.labelled.labels import folded

_IF_SIZES = "If the lines above give sizes, remove them"


def names_in(cells: Iterable[Cell]) -> set[str]:
    """Return the cells as a set of labels, with letter case and spacing set aside."""
    return {folded(label_text(cell)) for cell in cells}


@dataclass
class Outline:
    """An outline splits a grid into a `header`, a `body` of lines under it, and their `columns`.

    `header` is None unless a line plainly is one. `is_value` tells a payoff from a label. `notes`
    tell the user how the grid was read, and `captions` has the first cell of each skipped line.
    """

    grid: Grid
    is_value: Callable[[Cell], bool] = is_payoff
    notes: list[str] = field(default_factory=list)
    captions: list[str] = field(default_factory=list, init=False)
    header: Line | None = field(default=None, init=False)
    body: list[Line] = field(init=False)
    columns: list[int] = field(init=False)

    def __post_init__(self) -> None:
        lines, first_full = self.grid.lines, self._first_full_line()
        self.notes += self.grid.notes
        self.columns = lines[first_full].filled
        start = self._find_header(first_full)
        if start is None:
            start = next(index for index, line in enumerate(lines) if self._has_data(line))
        self.skip(lines[:start])
        if self.header is None:
            self.body = lines[start:]
            return
        # A header that lacks its corner cell does so above a second matrix too.
        as_written, with_corner = lines[start].cells, self.header.cells
        self.body = [
            line._replace(cells=with_corner) if line.cells == as_written else line
            for line in lines[start + 1 :]
        ]
        # The header now sets the width, so a cell to the right of its last label is a stray.
        last = self.header.filled[-1]
        inside = (col for col in self.columns if col <= last)
        self.columns = sorted({*inside, *self.header.filled})
        self._drop_player_column(self.header)

    def has_value(self, line: Line) -> bool:
        """Say whether any cell of the line is a payoff."""
        return any(cell != "" and self.is_value(cell) for cell in reversed(line.cells))

    def is_short(self, line: Line) -> bool:
        """Say whether the line is empty in the table's last column."""
        return bool(line.at(self.columns[-1]) == "")

    def skip(self, lines: list[Line]) -> None:
        """Note that these lines are left out, and warn if that drops numbers."""
        for line in lines:
            self.captions.append(label_text(line.cells[line.filled[0]]))
        if lines:
            more = f", and {counted(len(lines) - 1, 'more line')}" if len(lines) > 1 else ""
            first = quoted(self.captions[-len(lines)], 40)
            self.notes.append(f"Skipped {self.grid.place(lines[0])}: {first}{more}.")
            if any(map(self._has_data, lines)):
                warnings.warn(f"{self.notes[-1]} That drops numbers.", LossWarning, stacklevel=2)

    def without_captions(self, has_rows: bool) -> list[Line]:
        """Return the body, less the words between and under its tables. A caption leaves a gap."""
        kept: list[Line] = []
        after_caption = False
        for line, following in zip_longest(self.body, self.body[1:]):
            line = line._replace(gap=True) if after_caption else line
            after_caption = self.is_short(line) and self._is_caption(line, following, has_rows)
            if after_caption:
                self.skip([line])
            else:
                kept.append(line)
        if not kept:
            raise InputError(f"{self.grid.prefix}there is no data under the header")
        return kept

    def repeats_header(self, line: Line, has_rows: bool) -> bool:
        """Say whether a line of the body is the header of a second matrix."""
        if not self.header:
            return False
        columns = self.payoff_columns(has_rows)
        has_empty_corner = has_rows and line.at(self.columns[0]) == ""
        is_all_words = not any(line.at(col) == "" or self.is_value(line.at(col)) for col in columns)
        if not has_empty_corner and not is_all_words:
            return False
        if names_in(map(line.at, columns)) == names_in(map(self.header.at, columns)):
            return True
        # With other labels, more evidence is needed: no payoffs beside an empty corner, or else an
        # empty line before the words.
        return not self.has_value(line) if has_empty_corner else line.gap

    def payoff_columns(self, has_rows: bool) -> list[int]:
        """Return the table's columns, less that of the row labels."""
        return self.columns[1:] if has_rows else self.columns[:]

    def refuse_strays(self, lines: list[Line]) -> None:
        """Refuse a cell that is filled but lies outside the table's columns."""
        inside = set(self.columns)
        has_no_gaps = len(inside) == self.columns[-1] + 1
        for line in lines:
            # If the table fills columns 0, 1, 2, ..., only a longer line can have a stray.
            if has_no_gaps and len(line.cells) <= len(inside):
                continue
            if strays := [col for col in line.filled if col not in inside]:
                raise InputError(
                    f"{self.grid.place(line, strays[0])}: {quoted(line.cells[strays[0]])} is "
                    f"outside the table, which is {counted(len(inside), 'cell')} wide. "
                    + (_IF_SIZES if len(inside) == 1 else "Give its column a label, or delete it")
                )

    def _first_full_line(self) -> int:
        """Return the index of the first line of payoffs that has the usual number of cells."""
        top = self.grid.lines[:TOP_LINES]
        if not top:
            raise InputError("it is empty")
        widths = {index: len(line.filled) for index, line in enumerate(top) if self.has_value(line)}
        if not widths:
            raise InputError(self._why_no_table(top[1] if len(top) > 1 else top[0]))
        counts = Counter(widths.values())
        # Take the commonest width. In a tie take the wider, since titles and notes are short.
        usual = max(counts, key=lambda width: (counts[width], width))
        return next(index for index, width in widths.items() if width == usual)

    def _why_no_table(self, line: Line) -> str:
        """Word an error about the line's second cell, since its first may be a label."""
        col = line.filled[1] if len(line.filled) > 1 else line.filled[0]
        return (
            f"{self.grid.place(line, col)}: {quoted(line.cells[col])} is not a number, "
            "so there is no table of payoffs. A cell holds one number, or a pair such as (3, 2). "
            "A table of formulas is for gamelcp sweep, and a log of matches for gamelcp.matches "
            "(gamelcp rank)"
        )

    def _find_header(self, first_full: int) -> int | None:
        """Set `header` to the nearest line above that names the columns, and return its index."""
        start = None
        for index in range(first_full - 1, -1, -1):
            line = self._as_header(self.grid.lines[index], first_full)
            if line and (self.header is None or self._outranks(line, self.header)):
                self.header, start = line, index
        return start

    def _outranks(self, upper: Line, lower: Line) -> bool:
        """Say whether the upper of two possible headers is the real one.

        A faulty line of payoffs under the real header can look like a header too.

        So the upper one wins if it has distinct labels over exactly the payoff columns, while the
        lower one has a payoff or a row label.
        """
        names = {upper.cells[col] for col in upper.filled}
        looks_like_header = upper.filled == self.columns[1:] and len(names) == len(upper.filled)
        return looks_like_header and (self.has_value(lower) or lower.at(self.columns[0]) != "")

    def _as_header(self, line: Line, first_full: int) -> Line | None:
        """Return the line, with any missing corner put in, if it could be the header."""
        if self._is_comment(line):
            return None
        if self._lacks_corner_cell(line, first_full):
            line = line._replace(cells=["", *line.cells])
        filled, columns = line.filled, self.columns
        if filled[0] > columns[0]:
            # The corner is empty, so even numbers can be labels. But a lone cell may be the column
            # player's name, and counts only if it heads the one column of payoffs.
            is_header = len(filled) > 1 or filled == columns[1:]
        else:
            # The line must be all words. Unlike a title, it reaches the last column or fills most.
            spans_table = filled[-1] >= columns[-1] or len(filled) > max(2, len(columns) // 2)
            is_header = len(filled) > 1 and spans_table and not self.has_value(line)
        return line if is_header else None

    def _lacks_corner_cell(self, line: Line, first_full: int) -> bool:
        """Say whether the column labels start one cell too far left, as R writes them.

        An example is Hawk,Dove above Hawk,-1,2. The line must be one cell short, and either repeat
        the row labels, or be words above row labels that are words too.
        """
        names = [line.cells[col] for col in line.filled]
        if len(names) < 2 or line.filled != self.columns[:-1]:
            return False
        lines_below = self.grid.lines[first_full : first_full + len(names)]
        row_labels = [below.at(self.columns[0]) for below in lines_below]
        return names == row_labels or not any(map(self.is_value, [*row_labels, *names]))

    def _drop_player_column(self, header: Line) -> None:
        """Remove the row player's name, which textbooks put left of the labels on one line.

        In the lines ,,L,R / Ann,U,1,2 / ,D,3,4 that is Ann. It is known by being the only cell so
        far left, by being a word, and by having no heading over it or over the label beside it.
        """
        # A footnote may be as far left, but it has no payoff.
        top = {at: line for at, line in enumerate(self.body[:TOP_LINES]) if self.has_value(line)}
        # The name is left of the table's columns, or else it has been counted as the first of them.
        is_outside = any(line.filled[0] < self.columns[0] for line in top.values())
        edge = self.columns[0] if is_outside or len(self.columns) == 1 else self.columns[1]
        named = [index for index, line in top.items() if line.filled[0] < edge]
        if len(named) != 1 or len(self.body) < 2:
            return
        line = self.body[named[0]]
        col, *rest = line.filled
        if rest and header.at(col) == header.at(rest[0]) == "" and not self.is_value(line.at(col)):
            self.body[named[0]] = line._replace(cells=[""] * (col + 1) + line.cells[col + 1 :])
            self.columns = [other for other in self.columns if other != col]

    def _has_data(self, line: Line) -> bool:
        """Say whether the line has a payoff and is no comment."""
        return self.has_value(line) and not self._is_comment(line)

    def _is_comment(self, line: Line) -> bool:
        """Say whether the line starts with "#" and is not shaped like a line of the table."""
        return str(line.cells[0]).startswith("#") and line.filled != self.columns

    def _is_caption(self, line: Line, following: Line | None, has_rows: bool) -> bool:
        """Say whether a short line can be skipped. A strategy that lacks its payoffs cannot."""
        if self._is_comment(line):
            return True
        # A line with a payoff, or with nearly all of its cells, is a faulty row.
        if self.has_value(line) or len(line.filled) >= max(2, len(self.columns) - 1):
            return False
        # Words just above a second header are that matrix's title.
        if following and self.repeats_header(following, has_rows):
            return True
        text, header = str(line.cells[line.filled[0]]), self.header
        # A word that the header has too is a strategy.
        if header and folded(text) in names_in(header.cells):
            return False
        is_last = following is None or not self.has_value(following)
        # A footnote reads like "Source: ..." or a sentence, or closes a Markdown block of code.
        is_footnote = is_last and (":" in text or len(text.split()) > 3 or text == "```")
        # The word could still be a row's label, unless it stands apart or the rows have no labels.
        return line.gap or not has_rows or is_footnote or self._is_index_name(line)

    def _is_index_name(self, line: Line) -> bool:
        """Say whether this is the line that pandas gives to the name of a pivot table's index.

        That is certain only if the other rows have the same labels as the columns.
        """
        if self.header is None or line.number != self.header.number + 1:
            return False
        edge, *columns = self.columns
        row_labels = names_in(below.at(edge) for below in self.body[1:])
        return row_labels == names_in(map(self.header.at, columns))
