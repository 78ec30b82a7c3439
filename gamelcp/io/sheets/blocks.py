"""Cut a table into *blocks*: the cells of one payoff matrix, not yet read as numbers.

A game's two matrices may stand side by side, or one under the other. The lower one is recognised by
a second header, by row labels that start again, or by an empty line halfway down. This file has a
second header, so it gives two blocks, each with rows U, D and columns L, R:

    ,L,R
    U,3,0        The first block has the row player's payoffs, [[3, 0], [5, 1]].
    D,5,1
    ,L,R
    U,3,5        The second has the column player's, [[3, 5], [0, 1]].
    D,0,1

A `Grid` is a file's lines of cells, and a line's `gap` says that an empty line came before it. An
`Outline` has found the table in a grid: its `header`, the `body` under that, and the `columns` that
it fills. `has_rows` says that the first of those holds row labels. A table laid out as a matrix is
called *wide*, and one with a line for each pair of strategies is *long*.
"""

from dataclasses import dataclass, replace

from gamelcp.errors import InputError, quoted
from gamelcp.io.sheets.cells import Cell, is_pair, is_payoff
from gamelcp.io.sheets.grid import TALLEST, TOP_LINES, Grid, Line, grid_of, label_text
from gamelcp.io.sheets.margins import labelled_sides
from gamelcp.io.sheets.outline import Outline
from gamelcp.labelled.labels import Labels, positions_in
from gamelcp.labelled.sizes import MAX_STRATEGIES, check_size

# A group is one matrix's header, if it has one, and the lines under that.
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
    """A block is the cells in `columns` of `lines`. `rows` and `cols` are its labels, if any."""

    grid: Grid
    lines: list[Line]
    columns: list[int]
    rows: Labels | None
    cols: Labels | None

    def cells(self, diagonal: object = None) -> list[list[Cell]]:
        """Return the cells, with `diagonal` in the blank ones where a strategy meets itself."""
        cells = [line.at_each(self.columns) for line in self.lines]
        if len(cells) != len(self.columns):  # Only a square matrix has a diagonal.
            return cells
        # The columns may list the same strategies as the rows, but in another order.
        same_strategy = positions_in(self.cols, self.rows) if self.rows and self.cols else None
        on_diagonal = enumerate(same_strategy or range(len(cells)))
        blanks = [(row, col) for row, col in on_diagonal if is_blank(cells[row][col])]
        if diagonal is not None:
            for row, col in blanks:
                cells[row][col] = str(diagonal)
        elif len(cells) > 1 and len(blanks) == len(cells):
            raise InputError(
                f"{self.place(*blanks[0])}: the payoff is missing, as on the whole diagonal. Give "
                "what a strategy earns against itself with diagonal= (--diagonal)"
            )
        return cells

    def place(self, row: int, col: int) -> str:
        """Describe a cell for a message, by its place in the file and by its labels."""
        sides = ((self.rows, row), (self.cols, col))
        names = [quoted(labels[index]) for labels, index in sides if labels]
        where = self.grid.place(self.lines[row], self.columns[col])
        return f"{where} ({' against '.join(names)})" if names else where


def is_blank(cell: object) -> bool:
    """Say whether a cell is empty, or holds one of the usual marks for "no payoff here"."""
    return isinstance(cell, str) and cell.strip("-–—").lower() in ("", "x", "na", "nan", "mirror")


def with_pairs_joined(grid: Grid) -> Grid:
    """Where each column label spans two cells, one for each player, make those one cell.

    So the header ,L,,R over U,3,2,0,1 becomes ,L,R over the cells U, "3; 2" and "0; 1".
    """
    for index, header in enumerate(grid.lines[:TOP_LINES]):
        below = grid.lines[index + 1 :]
        labelled = [col for col in header.filled if col > 0]
        width = 2 * len(labelled) + 1
        # Such a header has labels in columns 1, 3, 5, ..., with the row labels in column 0. One
        # label is too few to show that pattern.
        if len(labelled) < 2 or labelled != list(range(1, width, 2)) or not below:
            continue
        if all(len(line.cells) == width and all(map(is_payoff, line.cells[1:])) for line in below):
            top = header._replace(cells=[header.cells[0], *header.cells[1::2]])
            return replace(grid, lines=[*grid.lines[:index], top, *map(_joined, below)])
    return grid


def _joined(line: Line) -> Line:
    """Turn a line such as Up, 3, 2, 0, 1 into Up, "3; 2", "0; 1"."""
    label, *payoffs = line.cells
    return line._replace(cells=[label, *map("{}; {}".format, payoffs[::2], payoffs[1::2])])


def blocks_of(outline: Outline, labels: str | None, square: bool, single: bool) -> list[Block]:
    """Return the table's one matrix, or its two if one stands under the other.

    `labels` says which sides have labels, if known. `square` says that the matrix must be square,
    and `single` that only one is expected.
    """
    # Refuse a table that is too large even for two matrices, before any work on its cells.
    if len(outline.body) > TALLEST or len(outline.columns) > MAX_STRATEGIES + 1:
        check_size(len(outline.body), len(outline.columns))
    has_rows, has_cols = labelled_sides(outline, labels, square)
    # The outline's header was only a first guess, so make it agree with that decision.
    if has_cols and outline.header is None:
        outline.header, *outline.body = outline.body
    if outline.header and not has_cols:
        outline.skip([outline.header])
        outline.header = None
    lines = outline.without_captions(has_rows)
    groups = _split_at_header(outline, lines, has_rows)
    # A gap or a repeat is weaker evidence than a header, so it is ignored if one matrix is wanted.
    if not groups and not single:
        groups = _split_at_repeat(outline, lines) if has_rows else _split_at_gap(outline, lines)
    if not groups:
        return [_block(outline, outline.header, lines, has_rows)]
    _, lower_lines = groups[1]
    start = outline.grid.place(lower_lines[0])
    outline.notes.append(f"Read as two matrices: the column player's starts at {start}.")
    return [_block(outline, header, part, has_rows) for header, part in groups]


def side_by_side(outline: Outline) -> list[Grid]:
    """Return the grids on either side of an empty column, or [] unless they are two matrices."""
    columns, half = outline.columns, len(outline.columns) // 2
    gaps = [index for index in range(1, len(columns)) if columns[index] > columns[index - 1] + 1]
    # The two matrices have one shape, so the only empty column must be in the middle.
    if len(columns) % 2 or gaps != [half] or not outline.body:
        return []
    header, left_edge, right_edge = outline.header, columns[0], columns[half]
    # The halves must both begin with single payoffs, or both with the same row labels.
    left = [line.at(left_edge) for line in outline.body]
    right = [line.at(right_edge) for line in outline.body]
    are_bare = not header and all(is_payoff(cell) and not is_pair(cell) for cell in left + right)
    corners_match = header and header.at(left_edge) == header.at(right_edge) == ""
    are_labelled = set(left) == set(right) and (corners_match or not any(map(is_payoff, left)))
    if not (are_bare or are_labelled):
        return []
    lines = [header, *outline.body] if header else outline.body
    left_rows = ((line.number, line.cells[:right_edge]) for line in lines)
    # Empty cells keep the right half in its columns, so that messages number them as the file does.
    right_rows = ((line.number, [""] * right_edge + line.cells[right_edge:]) for line in lines)
    grid = outline.grid
    return [grid_of(rows, grid.delimiter, grid.prefix) for rows in (left_rows, right_rows)]


def _split_at_header(outline: Outline, lines: list[Line], has_rows: bool) -> list[Group]:
    """Split the lines at a second header, or return [] if there is none."""
    for index in range(1, len(lines) - 1):
        if outline.repeats_header(lines[index], has_rows):
            return [(outline.header, lines[:index]), (lines[index], lines[index + 1 :])]
    return []


def _split_at_gap(outline: Outline, lines: list[Line]) -> list[Group]:
    """Split the lines in half if their only gap is there, or else return []."""
    half, odd = divmod(len(lines), 2)
    gaps = [index for index, line in enumerate(lines) if index > 0 and line.gap]
    if odd or gaps != [half]:
        return []
    return [(outline.header, lines[:half]), (outline.header, lines[half:])]


def _split_at_repeat(outline: Outline, lines: list[Line]) -> list[Group]:
    """Split the lines in half if the row labels start again there, or else return [].

    An odd line in the middle must be a second header, whose labels may be numbers.
    """
    header = outline.header
    edge, *columns = outline.columns
    half, odd = divmod(len(lines), 2)
    upper, lower = lines[:half], lines[half + odd :]
    upper_labels = {line.at(edge) for line in upper}
    lower_labels = {line.at(edge) for line in lower}
    # Both halves must have the same labels, each of them once.
    if half == 0 or upper_labels != lower_labels or len(upper_labels) != half:
        return []
    if odd:
        middle = lines[half]
        is_header = header and set(map(header.at, columns)) == set(map(middle.at, columns))
        return [(header, upper), (middle, lower)] if is_header else []
    # A long table repeats its labels too, but it names its first column and has no gap.
    may_be_long = header and header.at(edge) != "" and not lower[0].gap
    return [] if may_be_long else [(header, upper), (header, lower)]


def _block(outline: Outline, header: Line | None, lines: list[Line], has_rows: bool) -> Block:
    """Check one matrix's size and stray cells, and read its labels."""
    grid, columns = outline.grid, outline.payoff_columns(has_rows)
    if not columns:
        raise InputError(f"{grid.prefix}there are labels but no payoffs")
    check_size(len(lines), len(columns))
    outline.refuse_strays(lines)
    cols = _labels(grid, [(header, col) for col in columns], may_be_long=False) if header else None
    side = [(line, outline.columns[0]) for line in lines]
    # A square table under an empty corner is surely a matrix. Any other may be a long table.
    may_be_long = not header or len(lines) != len(columns) or header.at(outline.columns[0]) != ""
    rows = _labels(grid, side, may_be_long) if has_rows else None
    return Block(grid, lines, columns, rows, cols)


def _labels(grid: Grid, cells: list[tuple[Line, int]], may_be_long: bool) -> Labels:
    """Read distinct labels from these cells. `may_be_long` only chooses the advice on a repeat."""
    places: dict[str, str] = {}
    for line, col in cells:
        label, where = label_text(line.at(col)), grid.place(line, col)
        if not label:
            raise InputError(f"{where}: the label is missing")
        if label in places:
            advice = _IF_LONG if may_be_long else "Rename one of them, or merge the two"
            # Three players need six columns: one of strategies and one of payoffs for each.
            if may_be_long and len(line.filled) >= 6:
                advice += _IF_MANY_PLAYERS
            raise InputError(
                f"{where}: the label {quoted(label)} repeats {places[label]}. {advice}"
            )
        places[label] = where
    return tuple(places)
