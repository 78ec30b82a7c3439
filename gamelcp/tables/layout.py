"""Finding the table in a grid: its header, its labels, and the one or two matrices under them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from gamelcp.errors import InputError, counted, quoted
from gamelcp.tables.cells import is_pair, is_payoff
from gamelcp.tables.grid import Grid, Line, check_size
from gamelcp.tables.labels import Labels, folded
from gamelcp.tables.render import undefused

LABEL_CHOICES = ("both", "rows", "columns", "none")

_TOP_LINES = 60
_LABEL_HINT = "Give labels='both', 'rows', 'columns' or 'none' (--labels) to say which there are"


def label_text(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return undefused(cell) if isinstance(cell, str) else str(cell)


@dataclass
class Block:
    """One matrix of raw cells: those in `columns` of `lines`."""

    grid: Grid
    lines: list[Line]
    columns: list[int]
    rows: Labels | None
    cols: Labels | None

    def cells(self) -> list[list[Any]]:
        return [[line.at(col) for col in self.columns] for line in self.lines]

    def place(self, row: int, col: int) -> str:
        names = [
            quoted(labels[at]) for labels, at in ((self.rows, row), (self.cols, col)) if labels
        ]
        where = self.grid.place(self.lines[row], self.columns[col])
        return f"{where} ({' against '.join(names)})" if names else where


@dataclass
class Layout:
    """A grid's header, if it has a plain one, and the lines under it, less any title."""

    grid: Grid
    is_value: Callable[[Any], bool] = is_payoff
    notes: list[str] = field(default_factory=list)
    header: Line | None = field(default=None, init=False)
    body: list[Line] = field(init=False)
    columns: list[int] = field(init=False)

    def __post_init__(self) -> None:
        lines = self.grid.lines
        first = self._first_full_line()
        self.columns = lines[first].filled
        start = self._find_header(first)
        if start is None:
            start = next(
                at
                for at, line in enumerate(lines)
                if self._has_value(line) and not self._is_comment(line)
            )
        self._skip(lines[:start])
        self.body = lines[start + (self.header is not None) :]
        if self.header:
            inside = (col for col in self.columns if col <= self.header.filled[-1])
            self.columns = sorted({*inside, *self.header.filled})
        self._drop_player_column()

    def blocks(self, labels: str | None, square: bool, single: bool) -> list[Block]:
        """`square` says that the matrix must be, and `single` that there is only one."""
        check_size(len(self.body) // 2, len(self.columns) - 1)
        has_rows, has_cols = self._label_sides(labels, square)
        if has_cols and self.header is None:
            self.header, self.body = self.body[0], self.body[1:]
        if self.header and not has_cols:
            self._skip([self.header])
            self.header = None
        groups = self._split(has_rows, single)
        if len(groups) == 2:
            self.notes.append(
                "Read as two matrices: the column player's starts at "
                f"{self.grid.place(groups[1][1][0])}."
            )
        return [self._block(header, lines, has_rows) for header, lines in groups]

    def records(self) -> list[Line]:
        """The body without captions and footnotes, checked for stray cells."""
        lines = self._without_captions(True)
        self._refuse_strays(lines)
        return lines

    def _has_value(self, line: Line) -> bool:
        return any(cell != "" and self.is_value(cell) for cell in reversed(line.cells))

    def _is_comment(self, line: Line) -> bool:
        return str(line.cells[0]).startswith("#") and line.filled != self.columns

    def _first_full_line(self) -> int:
        top = self.grid.lines[:_TOP_LINES]
        counts = {at: len(line.filled) for at, line in enumerate(top) if self._has_value(line)}
        if not counts:
            raise InputError(
                f"{self.grid.prefix}there is no table of payoffs" if top else "it is empty"
            )
        usual = max(Counter(counts.values()).items(), key=lambda item: item[::-1])[0]
        return next(at for at, count in counts.items() if count == usual)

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
        return is_plain and (self._has_value(lower) or lower.at(self.columns[0]) != "")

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
            is_header = len(filled) > 1 and wide and not self._has_value(line)
        return line if is_header else None

    def _lacks_corner_cell(self, line: Line, first: int) -> bool:
        """R writes the column labels with nothing above the row labels."""
        names = [line.cells[col] for col in line.filled]
        if len(names) < 2 or line.filled != self.columns[:-1]:
            return False
        sides = [below.at(self.columns[0]) for below in self.grid.lines[first : first + len(names)]]
        return names == sides or not any(map(self.is_value, [*sides, *names]))

    def _drop_player_column(self) -> None:
        """Textbooks put the row player's name beside the labels, on one line."""
        named = [
            at
            for at, line in enumerate(self.body[:_TOP_LINES])
            if line.filled[0] < self.columns[min(1, len(self.columns) - 1)]
        ]
        if not self.header or len(named) != 1 or len(self.body) < 2:
            return
        line = self.body[named[0]]
        col, *rest = line.filled
        if (
            rest
            and self.header.at(col) == self.header.at(rest[0]) == ""
            and not self.is_value(line.cells[col])
        ):
            self.body[named[0]] = line._replace(cells=[""] * (col + 1) + line.cells[col + 1 :])
            self.columns = [other for other in self.columns if other != col]

    def _skip(self, lines: list[Line]) -> None:
        for line in lines[:3]:
            self.notes.append(
                f"Skipped {self.grid.place(line)}: "
                f"{quoted(label_text(line.cells[line.filled[0]]), 40)}."
            )

    def _label_sides(self, labels: str | None, square: bool) -> tuple[bool, bool]:
        """Whether the first column holds labels, and whether the first line does."""
        if labels:
            return labels in ("both", "rows"), labels in ("both", "columns")
        full = [
            line
            for line in self.body
            if len(line.cells) > self.columns[-1] and self._has_value(line)
        ] or self.body
        side = [line.at(self.columns[0]) for line in full]
        top = [full[0].at(col) for col in self.columns[1:]]
        if not top:
            return False, self.header is not None
        if self.header:
            return self._has_row_labels(self.header, side, top, square), True
        pairs_below = (
            len(full) > 1 and is_pair(full[1].at(self.columns[-1])) and not any(map(is_pair, top))
        )
        if self.is_value(side[0]):
            if pairs_below or (
                len(side) == len(top) + 2 > 3
                and [side[0], *top] == list(map(str, range(len(side) - 1)))
            ):
                raise InputError(
                    f"{self.grid.place(full[0])} could be labels or payoffs. {_LABEL_HINT}"
                )
            return 2 * sum(map(self.is_value, side)) < len(side), False
        return True, self._is_numeric_header(full[0], side, top, square, pairs_below)

    def _has_row_labels(self, header: Line, side: list[Any], top: list[Any], square: bool) -> bool:
        corner = header.at(self.columns[0])
        names = {folded(label_text(header.at(col))) for col in self.columns[1:]}
        if corner == "" or names == {folded(label_text(cell)) for cell in side}:
            return True
        words = sum(not self.is_value(cell) for cell in side)
        if 2 * words >= len(side) or (all(map(is_pair, top)) and not any(map(is_pair, side))):
            return True
        is_square = len(side) == len(self.columns)
        if (
            words
            or any(map(is_pair, side))
            or len(set(side)) < len(side)
            or (is_square and (square or not _counts_up(side)))
        ):
            return False
        raise InputError(
            f"{self.grid.prefix}the numbers under {quoted(corner)} could be labels or payoffs. "
            f"{_LABEL_HINT}"
        )

    def _is_numeric_header(
        self, line: Line, side: list[Any], top: list[Any], square: bool, pairs_below: bool
    ) -> bool:
        """For a first line that is a word and then numbers: a corner and labels, or a strategy."""
        if len(side) == 1:
            return False
        same = {folded(label_text(cell)) for cell in top} == {
            folded(label_text(cell)) for cell in side[1:]
        }
        if (
            same
            or all(map(self.is_value, side[1:3]))
            or "\\" in str(side[0])
            or (square and len(side) == len(top) + 1)
        ):
            self.notes.append(f"Read {self.grid.place(line)} and the first column as labels.")
            return True
        if pairs_below and not any(is_pair(cell) for cell in top) and len(top) > 1:
            return True
        if _counts_up(top) and len(side) != len(top):
            raise InputError(f"{self.grid.place(line)} could be labels or payoffs. {_LABEL_HINT}")
        return False

    def _is_header_again(self, line: Line, has_rows: bool) -> bool:
        if not self.header:
            return False
        columns = self.columns[has_rows:]
        names = {folded(label_text(line.at(col))) for col in columns}
        if has_rows and line.at(self.columns[0]) == "":
            return names == {
                folded(label_text(self.header.at(col))) for col in columns
            } or not self._has_value(line)
        return (
            "" not in names
            and not any(self.is_value(line.at(col)) for col in columns)
            and (line.gap or names == {folded(label_text(self.header.at(col))) for col in columns})
        )

    def _without_captions(self, has_rows: bool) -> list[Line]:
        """Drop the words between and under tables, but never a strategy that lacks its payoffs."""
        names = {folded(label_text(cell)) for cell in self.header.cells} if self.header else set()
        kept: list[Line] = []
        skipped = False
        for line, following in zip(self.body, [*self.body[1:], None], strict=True):
            short = len(line.cells) <= self.columns[-1] or line.at(self.columns[-1]) == ""
            words = (
                short
                and not self._has_value(line)
                and len(line.filled) < max(2, len(self.columns) - 1)
            )
            apart = words and (
                line.gap
                or skipped
                or not has_rows
                or bool(following and self._is_header_again(following, has_rows))
            )
            if (
                apart
                and (
                    folded(line.cells[line.filled[0]]) not in names
                    or bool(following and self._is_header_again(following, has_rows))
                )
            ) or (short and self._is_comment(line)):
                self._skip([line])
                skipped = True
            else:
                kept.append(line._replace(gap=True) if skipped else line)
                skipped = False
        if not kept:
            raise InputError(f"{self.grid.prefix}there are no payoffs under the header")
        return kept

    def _split(self, has_rows: bool, single: bool) -> list[tuple[Line | None, list[Line]]]:
        lines = self._without_captions(has_rows)
        again = next(
            (
                at
                for at, line in enumerate(lines[:-1])
                if at and self._is_header_again(line, has_rows)
            ),
            None,
        )
        if again:
            return [(self.header, lines[:again]), (lines[again], lines[again + 1 :])]
        half, odd = divmod(len(lines), 2)
        upper, lower = lines[:half], lines[half + odd :]
        if has_rows:
            first, second = ({line.at(self.columns[0]) for line in part} for part in (upper, lower))
            twice = half > 0 and first == second and len(first) == half and not single
            if self.header and self.header.at(self.columns[0]) != "" and not odd:
                twice = twice and lower[0].gap  # It could be a long table that lacks a column.
            if twice and odd and self.header:
                middle, top = (
                    {line.at(col) for col in self.columns[1:]}
                    for line in (lines[half], self.header)
                )
                if middle == top:
                    return [(self.header, upper), (lines[half], lower)]
        else:
            twice = not single and [at for at, line in enumerate(lines) if at and line.gap] == [
                half
            ]
        return (
            [(self.header, upper), (self.header, lower)]
            if twice and not odd
            else [(self.header, lines)]
        )

    def _refuse_strays(self, lines: list[Line]) -> None:
        inside = set(self.columns)
        solid = len(inside) == self.columns[-1] + 1
        for line in lines:
            if not solid or len(line.cells) > len(inside):
                for col in (col for col in line.filled if col not in inside):
                    raise InputError(
                        f"{self.grid.place(line, col)}: {quoted(line.cells[col])} is outside the "
                        f"table, which is {counted(len(inside), 'cell')} wide"
                    )

    def _block(self, header: Line | None, lines: list[Line], has_rows: bool) -> Block:
        columns = self.columns[has_rows:]
        if not columns:
            raise InputError(f"{self.grid.prefix}there are labels but no payoffs")
        check_size(len(lines), len(columns))
        self._refuse_strays(lines)
        rows = self._labels([(line, self.columns[0]) for line in lines]) if has_rows else None
        cols = self._labels([(header, col) for col in columns]) if header else None
        return Block(self.grid, lines, columns, rows, cols)

    def _labels(self, cells: list[tuple[Line, int]]) -> Labels:
        seen: dict[str, str] = {}
        for line, col in cells:
            label, where = label_text(line.at(col)), self.grid.place(line, col)
            if not label:
                raise InputError(f"{where}: the label is missing")
            if seen.setdefault(label, where) != where:
                raise InputError(
                    f"{where}: the label {quoted(label)} repeats {seen[label]}. If the table is "
                    "long, name its columns with row=, col= and payoffs="
                )
        return tuple(seen)


def _counts_up(cells: list[Any]) -> bool:
    """Whether three or more numbers rise in equal steps, as labels often do."""
    try:
        steps = {round(b - a, 9) for a, b in pairwise(map(float, cells))}
    except (TypeError, ValueError, OverflowError):
        return False
    return len(cells) > 2 and len(steps) == 1 and steps.pop() > 0
