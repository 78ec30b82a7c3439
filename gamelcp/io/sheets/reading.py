"""Read a grid of cells as exact payoff matrices, whether its layout is wide or long.

A `Grid` is a file's lines of cells. A *wide* table is laid out as a matrix, and a *long* one has a
line for each pair of strategies. A cell holds one payoff, or a *pair* with one for each player.
Both of these give A = [[3, 0]] and B = [[2, 1]], with the row U and the columns L and R:

    ,L,R                         row,col,row_payoff,col_payoff
    U,"(3, 2)","(0, 1)"          U,L,3,2
                                 U,R,0,1

An `Outline` finds the table's header, body and columns among any titles and notes. A wide table is
then cut into a `Block` of cells for each matrix, and a long one becomes `Records`, which are its
labels and payoffs line by line. Either ends as `Labelled` matrices. `options.single` says that the
user asked for a model with one matrix. One such is an LCP (a linear complementarity problem), whose
table is its matrix M with its vector q as a last column.
"""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.plain_numbers import plain_numbers
from gamelcp.errors import InputError, listing, quoted
from gamelcp.io.sheets import cells
from gamelcp.io.sheets.blocks import Block, blocks_of, is_blank, side_by_side, with_pairs_joined
from gamelcp.io.sheets.grid import Grid, Line, label_text
from gamelcp.io.sheets.long_layout import (
    case_merged,
    column_labels,
    filled_down,
    named_columns,
    refuse_replicates_as_payoffs,
    refuse_swapped_names,
    refuse_unnamed_long,
    unnamed_columns,
)
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.outline import Outline
from gamelcp.labelled.labels import positions_in
from gamelcp.labelled.long import Records, column_names, pivoted
from gamelcp.labelled.sizes import check_size
from gamelcp.labelled.wide import Labelled, without_totals


@dataclass
class Reading:
    """A reading holds one or two matrices, and a note on each decision that it took."""

    tables: list[Labelled]
    notes: list[str] = field(default_factory=list)


def joined(readings: list[Reading], *notes: str) -> Reading:
    """Combine the readings of the two players' matrices, and add these notes after theirs."""
    tables = [table for reading in readings for table in reading.tables]
    if len(tables) != 2:
        raise InputError(f"there are {len(tables)} matrices in all, but a game has two")
    earlier_notes = [note for reading in readings for note in reading.notes]
    return Reading(tables, [*earlier_notes, *notes])


def read_grid(grid: Grid, options: Options, one_of_two: bool = False) -> Reading:
    """Read a grid in whichever layout it has.

    The layouts are tried in this order: a long table whose columns the user named, two matrices
    side by side, a long table with other headings, and a wide table. `one_of_two` says that the
    grid holds just one player's matrix, so its cells must not be pairs.
    """
    if options.row is not None:
        names = [options.row, str(options.col), *column_names(options.payoffs)]
        lines, columns = named_columns(grid, names)
        return _read_long(grid, lines, columns, options)
    outline = Outline(with_pairs_joined(grid))
    if not (options.single or one_of_two) and (halves := side_by_side(outline)):
        readings = [read_grid(half, options, one_of_two=True) for half in halves]
        return joined(readings, "Read as two matrices: the column player's is on the right.")
    # A user who says which sides have labels, or asks for an LCP, has a matrix.
    may_be_long = not options.labels and options.kind != "lcp"
    long_columns = unnamed_columns(outline, options) if may_be_long else None
    if long_columns and outline.header:
        headings = [label_text(outline.header.at(col)) for col in long_columns]
        refuse_swapped_names(headings)
        refuse_replicates_as_payoffs(headings)
        row, col, *payoffs = map(quoted, headings)
        lines = outline.without_captions(has_rows=True)
        outline.refuse_strays(lines)
        reading = _read_long(grid, lines, long_columns, options)
        note = (
            f"Read as a long table: {row} is the row player, {col} the column player, with "
            f"payoffs {' and '.join(payoffs)}."
        )
        return Reading(reading.tables, [*outline.notes, note, *reading.notes])
    if may_be_long:
        refuse_unnamed_long(outline)
    blocks = blocks_of(
        outline,
        options.labels,
        square=options.kind == "symmetric",
        single=options.single or one_of_two,
    )
    # Two skipped lines may be the matrices' titles, such as "Player 2" and then "Player 1".
    if len(blocks) == 2 and len(outline.captions) == 2:
        refuse_swapped_names(outline.captions)
    if len(blocks) == 2 and options.kind == "lcp":
        raise InputError("an LCP is one table: M, with q as its last column")
    reading = _read_blocks(blocks, options, singles=one_of_two or len(blocks) == 2)
    return Reading(reading.tables, [*outline.notes, *reading.notes])


def hints_for(grid: Grid, options: Options, pairs: bool | None) -> cells.Hints:
    """Gather what is known about commas. `pairs` says whether cells hold pairs, if known."""
    return cells.Hints(options.decimal, pairs, grid.delimiter)


def _read_blocks(blocks: list[Block], options: Options, singles: bool) -> Reading:
    """Read the cells of a wide table. `singles` says that no cell may hold a pair."""
    raw = [block.cells(options.diagonal) for block in blocks]
    # This says whether cells are expected to hold pairs. None leaves that open.
    pairs: bool | None = None
    if singles:
        pairs = False
    elif options.kind == "bimatrix":
        pairs = True
    # One matrix has single payoffs, but a symmetric game may be written out with mirrored pairs.
    if options.single and not (options.kind == "symmetric" and _is_mirrored(raw[0])):
        pairs = False
    block_rows = [(block, row) for block in blocks for row in range(len(block.lines))]
    width = len(blocks[0].columns)

    def place(index: int) -> str:
        block, row = block_rows[index // width]
        return block.place(row, index % width)

    # All blocks are parsed as one list, so that a comma means the same in each. The list goes row
    # by row, and the blocks have the same width, so `place` finds a cell from the quotient and
    # remainder of its index over that width.
    flat: list[cells.Cell] = []
    for line in chain.from_iterable(raw):
        flat += line
    hints = hints_for(blocks[0].grid, options, pairs)
    numbers = plain_numbers(flat, options.floats) if hints.points_are_plain else None
    if numbers and len(blocks) == 1 and (floats := numbers.as_matrix(width, options.floats)):
        return _less_totals([Labelled(floats, blocks[0].rows, blocks[0].cols)], [], options)
    by_player, notes = (
        ([numbers.as_list()], []) if numbers else _cell_by_cell(flat, place, hints, options)
    )
    if singles and len(by_player) == 2:
        raise InputError(
            f"{place(0)}: {quoted(flat[0])} is a pair, but each of two matrices needs one payoff "
            "in a cell"
        )
    tables, start = [], 0
    for block in blocks:
        end = start + len(block.lines) * width
        for values in by_player:
            rows = [values[offset : offset + width] for offset in range(start, end, width)]
            matrix = as_matrix(rows, "the table", options.floats, block.place)
            tables.append(Labelled(matrix, block.rows, block.cols))
        start = end
    return _less_totals(tables, notes, options)


def _less_totals(tables: list[Labelled], notes: list[str], options: Options) -> Reading:
    """Drop any last row or column of totals, from each table alone if they are not alike.

    An LCP's last column is q, so it stays even if it looks like a total.
    """
    if len({(table.rows, table.cols, table.matrix.shape) for table in tables}) > 1:
        return Reading([without_totals([table])[0] for table in tables], notes)
    return Reading(tables if options.kind == "lcp" else without_totals(tables), notes)


def _is_mirrored(raw: list[list[cells.Cell]]) -> bool:
    """Say whether cells such as "3,0" and "0,3" face each other, as in a symmetric game.

    There B is the transpose of A, so cell (j, i) has the payoffs of cell (i, j) in reverse. Numbers
    such as 1,500 would seldom mirror each other, so this shows that the commas part pairs.
    """
    return len(raw) == len(raw[0]) and all(
        str(raw[i][j]).split(",") == str(raw[j][i]).split(",")[::-1]
        for i in range(len(raw))
        for j in range(i + 1)
    )


def parsed_cells(
    raw: list[cells.Cell], place: Callable[[int], str], hints: cells.Hints, options: Options
) -> tuple[list[list[Any]], list[str]]:
    """Return one list of numbers, or one for each player if cells hold pairs, and any notes.

    `place` describes the cell at an index of `raw`, for a message.
    """
    # A table of plain numbers such as 12 and -0.5 raises no doubts, and is read in bulk.
    if hints.points_are_plain and (numbers := plain_numbers(raw, options.floats)):
        return [numbers.as_list()], []
    return _cell_by_cell(raw, place, hints, options)


def _cell_by_cell(
    raw: list[cells.Cell], place: Callable[[int], str], hints: cells.Hints, options: Options
) -> tuple[list[list[Any]], list[str]]:
    """Read each distinct cell once, after deciding what the commas mean."""
    distinct = dict.fromkeys(raw)
    try:
        comma = cells.comma_reading(distinct, hints)
    except cells.Ambiguous as error:
        raise InputError(f"{place(raw.index(error.text))}: {error}") from None
    values = {}
    for cell in distinct:
        try:
            values[cell] = cells.payoffs_in(cell, comma, options.floats, options.dates)
        except InputError as error:
            raise InputError(f"{place(raw.index(cell))}: {error}") from None
    parsed = [values[cell] for cell in raw]
    counts = Counter(map(len, parsed))
    if len(counts) > 1:
        # Single payoffs and pairs are mixed, so blame the first cell of the rarer kind.
        usual = max(counts, key=lambda count: (counts[count], count))
        odd = next(index for index, payoffs in enumerate(parsed) if len(payoffs) != usual)
        hint = ""
        if comma is cells.Comma.PAIR and any("," in str(cell) for cell in distinct):
            hint += " If commas are decimal marks, give decimal=',' (--decimal)."
        if hints.delimiter == "," and usual == 1 and " " in str(raw[odd]):
            hint += " If spaces separate the cells, give delimiter=' ' (--delimiter space)."
        held = (
            "one payoff, but other cells hold two"
            if usual == 2
            else "two payoffs, but other cells hold one"
        )
        raise InputError(f"{place(odd)}: {quoted(raw[odd])} holds {held}.{hint}")
    notes = cells.comma_notes(comma, options.decimal)
    players = range(len(parsed[0]))
    return [[payoffs[player] for payoffs in parsed] for player in players], notes


def long_records(
    grid: Grid, lines: list[Line], columns: list[int], options: Options
) -> tuple[Records, list[str]]:
    """Read a long table's lines. `columns` are the two of labels, then one or two of payoffs."""
    if len(columns) not in (3, 4):
        raise InputError("payoffs must name one column or two")
    rows, cols = (column_labels(grid, lines, col) for col in columns[:2])
    # The payoffs are left empty until they have been read.
    records = Records(*case_merged(rows, cols), [], lambda index: grid.place(lines[index]))
    raw = [line.at(col) for col in columns[2:] for line in lines]
    if not any(cell == "" or cells.is_payoff(cell) for cell in raw):
        words = listing(list(dict.fromkeys(raw)), quoted)
        raise InputError(
            f"{records.describe(0)}: the payoffs are words ({words}). "
            "Replace each word with a number, such as 1 and 0 for a win and a loss"
        )
    pairs: bool | None = None
    if len(columns) == 4 or options.single:
        pairs = False
    elif options.kind == "bimatrix":
        pairs = True
    values, notes = parsed_cells(
        raw,
        lambda index: records.describe(index % len(lines)),
        hints_for(grid, options, pairs),
        options,
    )
    if len(columns) == 4:
        if len(values) == 2:
            raise InputError(
                f"{records.describe(0)}: {quoted(raw[0])} is a pair, but there are two payoff "
                "columns"
            )
        (both_columns,) = values
        values = [both_columns[: len(lines)], both_columns[len(lines) :]]
    return records._replace(payoffs=values), notes


def _read_long(grid: Grid, lines: list[Line], columns: list[int], options: Options) -> Reading:
    """Read a long table's lines, and arrange their payoffs as matrices."""
    # The left column of labels may give each one only once, with blanks under it.
    lines = filled_down(lines, [min(columns[:2])])
    if options.diagonal is not None:
        lines = _with_diagonal(lines, columns, str(options.diagonal))
    records, notes = long_records(grid, lines, columns, options)
    check_size(len(set(records.rows)), len(set(records.cols)))
    return Reading(pivoted(records, symmetric=False, agg=options.agg, floats=options.floats), notes)


def _with_diagonal(lines: list[Line], columns: list[int], payoff: str) -> list[Line]:
    """Add a line for each strategy against itself, where that is missing or blank."""
    row, col, *payoffs = columns
    kept = [
        line
        for line in lines
        if line.at(row) != line.at(col) or not all(is_blank(line.at(column)) for column in payoffs)
    ]
    against_itself = {line.at(row): line for line in kept if line.at(row) == line.at(col)}
    diagonal = []
    labels = dict.fromkeys(line.at(column) for column in (row, col) for line in lines)
    for label in labels:
        new_cells = [
            label if column in (row, col) else payoff for column in range(max(columns) + 1)
        ]
        diagonal.append(against_itself.get(label, Line(lines[0].number, new_cells)))
    # These go first, so that rows and columns come in the same order.
    return diagonal + [line for line in kept if against_itself.get(line.at(row)) is not line]


def has_same_labels(table: Labelled) -> bool:
    """Say whether the rows and the columns have the same labels, in any order."""
    return bool(table.rows and table.cols and positions_in(table.cols, table.rows))
