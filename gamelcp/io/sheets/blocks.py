"""A wide table as one matrix of raw cells, or as two, one under the other."""

from dataclasses import dataclass, replace
from typing import Any

from gamelcp.errors import InputError, quoted
from gamelcp.io.sheets.cells import is_pair, is_payoff
from gamelcp.io.sheets.grid import TALLEST, TOP_LINES, Grid, Line, grid_of, label_text
from gamelcp.io.sheets.margins import labelled_sides
from gamelcp.io.sheets.outline import Outline
from gamelcp.labelled.labels import Labels, positions_in
from gamelcp.labelled.sizes import MAX_STRATEGIES, check_size

# A header, if there is one, and the lines under it.
Group = tuple[Line | None, list[Line]]

_IF_MANY_PLAYERS = (
    ". A long table of three or more players needs a column of strategies for each, then one of "
    "payoffs for each, and no other"
)
_IF_LONG = (
    "If the table is long, give it a header and name its columns with row=, col= and payoffs="
)


@dataclass
class Block:
    """The cells in `columns` of `lines`."""

    grid: Grid
    lines: list[Line]
    columns: list[int]
    rows: Labels | None
    cols: Labels | None

    def cells(self, diagonal: Any = None) -> list[list[Any]]:
        """`diagonal` fills the blank cells where a strategy meets itself."""
        cells = [line.at_each(self.columns) for line in self.lines]
        if len(cells) != len(self.columns):
            return cells
        mirror = self.rows and self.cols and positions_in(self.cols, self.rows)
        pairs = enumerate(mirror or range(len(cells)))
        blanks = [(row, col) for row, col in pairs if is_blank(cells[row][col])]
        if diagonal is None and 1 < len(blanks) == len(cells):
            raise InputError(
                f"{self.place(*blanks[0])}: the payoff is missing, as on the whole diagonal. Give "
                "what a strategy earns against itself with diagonal= (--diagonal)"
            )
        for row, col in blanks if diagonal is not None else ():
            cells[row][col] = str(diagonal)
        return cells

    def place(self, row: int, col: int) -> str:
        sides = ((self.rows, row), (self.cols, col))
        names = [quoted(labels[at]) for labels, at in sides if labels]
        where = self.grid.place(self.lines[row], self.columns[col])
        return f"{where} ({' against '.join(names)})" if names else where


def is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and cell.strip("-–—").lower() in ("", "x", "na", "nan", "mirror")


def with_pairs_joined(grid: Grid) -> Grid:
    """Where each column label spans two cells, one for each player, make those one cell."""
    for at, header in enumerate(grid.lines[:TOP_LINES]):
        below, labels = grid.lines[at + 1 :], [col for col in header.filled if col]
        width = 2 * len(labels) + 1
        if len(labels) < 2 or labels != list(range(1, width, 2)) or not below:
            continue
        if all(len(line.cells) == width and all(map(is_payoff, line.cells[1:])) for line in below):
            top = header._replace(cells=[header.cells[0], *header.cells[1::2]])
            return replace(grid, lines=[*grid.lines[:at], top, *map(_joined, below)])
    return grid


def _joined(line: Line) -> Line:
    label, *payoffs = line.cells
    return line._replace(cells=[label, *map("{}; {}".format, payoffs[::2], payoffs[1::2])])


def blocks_of(outline: Outline, labels: str | None, square: bool, single: bool) -> list[Block]:
    """`square` says that the matrix must be, and `single` that there is only one."""
    if len(outline.body) > TALLEST or len(outline.columns) > MAX_STRATEGIES + 1:
        check_size(len(outline.body), len(outline.columns))
    has_rows, has_cols = labelled_sides(outline, labels, square)
    if has_cols and outline.header is None:
        outline.header, *outline.body = outline.body
    if outline.header and not has_cols:
        outline.skip([outline.header])
        outline.header = None
    lines = outline.without_captions(has_rows)
    groups = _split_at_header(outline, lines, has_rows)
    if not groups and not single:
        groups = (_split_at_repeat if has_rows else _split_at_gap)(outline, lines)
    if groups:
        start = outline.grid.place(groups[1][1][0])
        outline.notes.append(f"Read as two matrices: the column player's starts at {start}.")
    return [_block(outline, *group, has_rows) for group in groups or [(outline.header, lines)]]


def side_by_side(outline: Outline) -> list[Grid]:
    """The two grids on either side of an empty column, if they are two players' matrices."""
    columns, half = outline.columns, len(outline.columns) // 2
    gaps = [at for at in range(1, len(columns)) if columns[at] > columns[at - 1] + 1]
    if len(columns) % 2 or gaps != [half] or not outline.body:
        return []
    left, right = ([line.at(columns[at]) for line in outline.body] for at in (0, half))
    bare = not outline.header and all(
        is_payoff(cell) and not is_pair(cell) for cell in left + right
    )
    header = outline.header
    corners_match = header and header.at(columns[0]) == header.at(columns[half]) == ""
    labelled = set(left) == set(right) and (corners_match or not any(map(is_payoff, left)))
    if not (bare or labelled):
        return []
    lines = [*([outline.header] if outline.header else []), *outline.body]
    grid, parts = outline.grid, (slice(columns[half]), slice(columns[half], None))
    return [
        grid_of(
            ((line.number, [""] * (part.start or 0) + line.cells[part]) for line in lines),
            grid.delimiter,
            grid.prefix,
        )
        for part in parts
    ]


def _split_at_header(outline: Outline, lines: list[Line], has_rows: bool) -> list[Group]:
    for at in range(1, len(lines) - 1):
        if outline.repeats_header(lines[at], has_rows):
            return [(outline.header, lines[:at]), (lines[at], lines[at + 1 :])]
    return []


def _split_at_gap(outline: Outline, lines: list[Line]) -> list[Group]:
    half, odd = divmod(len(lines), 2)
    if odd or [at for at, line in enumerate(lines) if at and line.gap] != [half]:
        return []
    return [(outline.header, lines[:half]), (outline.header, lines[half:])]


def _split_at_repeat(outline: Outline, lines: list[Line]) -> list[Group]:
    """Where the row labels start again, perhaps under a second header of numbers."""
    (edge, *columns), header = outline.columns, outline.header
    half, odd = divmod(len(lines), 2)
    upper, lower = lines[:half], lines[half + odd :]
    first, second = ({line.at(edge) for line in part} for part in (upper, lower))
    if first != second or not 0 < len(first) == half:
        return []
    if odd:
        again = header and set(map(header.at, columns)) == set(map(lines[half].at, columns))
        return [(header, upper), (lines[half], lower)] if again else []
    may_be_long = header and header.at(edge) != "" and not lower[0].gap
    return [] if may_be_long else [(header, upper), (header, lower)]


def _block(outline: Outline, header: Line | None, lines: list[Line], has_rows: bool) -> Block:
    grid, columns = outline.grid, outline.columns[has_rows:]
    if not columns:
        raise InputError(f"{grid.prefix}there are labels but no payoffs")
    check_size(len(lines), len(columns))
    outline.refuse_strays(lines)
    cols = _labels(grid, [(header, col) for col in columns], False) if header else None
    side = [(line, outline.columns[0]) for line in lines]
    may_be_long = not header or len(lines) != len(columns) or header.at(outline.columns[0]) != ""
    rows = _labels(grid, side, may_be_long) if has_rows else None
    return Block(grid, lines, columns, rows, cols)


def _labels(grid: Grid, cells: list[tuple[Line, int]], may_be_long: bool) -> Labels:
    seen: dict[str, str] = {}
    for line, col in cells:
        label, where = label_text(line.at(col)), grid.place(line, col)
        if not label:
            raise InputError(f"{where}: the label is missing")
        if seen.setdefault(label, where) != where:
            raise InputError(
                f"{where}: the label {quoted(label)} repeats {seen[label]}. "
                + (_IF_LONG if may_be_long else "Rename one of them, or merge the two")
                + _IF_MANY_PLAYERS * (may_be_long and len(line.filled) >= 6)
            )
    return tuple(seen)
