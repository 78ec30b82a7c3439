"""A grid of cells to exact payoff matrices, whether it is wide or long."""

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
    """One or two matrices, and notes on each decision that reading them took."""

    tables: list[Labelled]
    notes: list[str] = field(default_factory=list)


def joined(readings: list[Reading], *notes: str) -> Reading:
    tables = [table for reading in readings for table in reading.tables]
    if len(tables) != 2:
        raise InputError(f"there are {len(tables)} matrices in all, but a game has two")
    return Reading(tables, [*(note for reading in readings for note in reading.notes), *notes])


def read_grid(grid: Grid, options: Options, one_of_two: bool = False) -> Reading:
    if options.row is not None:
        names = [options.row, str(options.col), *column_names(options.payoffs)]
        lines, columns = named_columns(grid, names)
        return _read_long(grid, lines, columns, options)
    outline = Outline(with_pairs_joined(grid))
    if not (options.single or one_of_two) and (halves := side_by_side(outline)):
        readings = [read_grid(half, options, one_of_two=True) for half in halves]
        return joined(readings, "Read as two matrices: the column player's is on the right.")
    long = None if options.labels or options.kind == "lcp" else unnamed_columns(outline, options)
    if long and outline.header:
        row, col, *payoffs = (quoted(label_text(outline.header.at(col))) for col in long)
        refuse_swapped_names([label_text(outline.header.at(col)) for col in long])
        lines = outline.without_captions(has_rows=True)
        outline.refuse_strays(lines)
        reading = _read_long(grid, lines, long, options)
        said = (
            f"Read as a long table: {row} is the row player, {col} the column player, with "
            f"payoffs {' and '.join(payoffs)}."
        )
        return Reading(reading.tables, [*outline.notes, said, *reading.notes])
    if not options.labels and options.kind != "lcp":
        refuse_unnamed_long(outline)
    blocks = blocks_of(
        outline, options.labels, options.kind == "symmetric", options.single or one_of_two
    )
    if len(blocks) == 2 and len(outline.captions) == 2:
        refuse_swapped_names(outline.captions)
    if len(blocks) == 2 and options.kind == "lcp":
        raise InputError("an LCP is one table: M, with q as its last column")
    reading = _read_blocks(blocks, options, one_of_two or len(blocks) == 2)
    return Reading(reading.tables, [*outline.notes, *reading.notes])


def hints_for(grid: Grid, options: Options, pairs: bool | None) -> cells.Hints:
    return cells.Hints(options.decimal, pairs, grid.delimiter)


def _read_blocks(blocks: list[Block], options: Options, singles: bool) -> Reading:
    raw = [block.cells(options.diagonal) for block in blocks]
    pairs = False if singles else True if options.kind == "bimatrix" else None
    if options.single and not (options.kind == "symmetric" and _is_mirrored(raw[0])):
        pairs = False
    spots = [(block, row) for block in blocks for row in range(len(block.lines))]
    width = len(blocks[0].columns)

    def place(index: int) -> str:
        block, row = spots[index // width]
        return block.place(row, index % width)

    flat = list(chain.from_iterable(chain.from_iterable(raw)))
    columns, notes = parsed_cells(flat, place, hints_for(blocks[0].grid, options, pairs), options)
    if singles and len(columns) == 2:
        raise InputError(
            f"{place(0)}: {quoted(flat[0])} is a pair, but each of two matrices needs one payoff "
            "in a cell"
        )
    tables, start = [], 0
    for block in blocks:
        end = start + len(block.lines) * width
        for values in columns:
            rows = [values[at : at + width] for at in range(start, end, width)]
            tables.append(
                Labelled(
                    as_matrix(rows, "the table", options.floats, block.place),
                    block.rows,
                    block.cols,
                )
            )
        start = end
    if len({(table.rows, table.cols, table.matrix.shape) for table in tables}) > 1:
        return Reading([without_totals([table])[0] for table in tables], notes)
    return Reading(tables if options.kind == "lcp" else without_totals(tables), notes)


def _is_mirrored(raw: list[list[Any]]) -> bool:
    """Whether cells such as "3,0" and "0,3" face each other, as a symmetric game's pairs do."""
    return len(raw) == len(raw[0]) and all(
        str(raw[i][j]).split(",") == str(raw[j][i]).split(",")[::-1]
        for i in range(len(raw))
        for j in range(i + 1)
    )


def parsed_cells(
    raw: list[Any], place: Callable[[int], str], hints: cells.Hints, options: Options
) -> tuple[list[list[Any]], list[str]]:
    """One list of numbers, or two if the cells hold pairs, and a note if commas were decimal."""
    if hints.points_are_plain and (numbers := plain_numbers(raw, options.floats)):
        return [numbers], []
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
        usual = max(counts, key=lambda count: (counts[count], count))
        odd = next(index for index, own in enumerate(parsed) if len(own) != usual)
        hint = (
            " If commas are decimal marks, give decimal=',' (--decimal)."
            if comma is cells.Comma.PAIR and any("," in str(c) for c in distinct)
            else ""
        )
        if hints.delimiter == "," and usual == 1 and " " in str(raw[odd]):
            hint += " If spaces separate the cells, give delimiter=' ' (--delimiter space)."
        held = (
            "one payoff, but other cells hold two"
            if usual == 2
            else "two payoffs, but other cells hold one"
        )
        raise InputError(f"{place(odd)}: {quoted(raw[odd])} holds {held}.{hint}")
    notes = cells.comma_notes(comma, options.decimal)
    return [[own[k] for own in parsed] for k in range(len(parsed[0]))], notes


def long_records(
    grid: Grid, lines: list[Line], columns: list[int], options: Options
) -> tuple[Records, list[str]]:
    """`columns` are the two of labels, then one or two of payoffs."""
    if len(columns) not in (3, 4):
        raise InputError("payoffs must name one column or two")
    rows, cols = (column_labels(grid, lines, col) for col in columns[:2])
    records = Records(*case_merged(rows, cols), [], lambda index: grid.place(lines[index]))
    raw = [line.at(col) for col in columns[2:] for line in lines]
    if not any(cell == "" or cells.is_payoff(cell) for cell in raw):
        words = listing(list(dict.fromkeys(raw)), quoted)
        raise InputError(
            f"{records.describe(0)}: the payoffs are words ({words}). "
            "Replace each word with a number, such as 1 and 0 for a win and a loss"
        )
    pairs = False if len(columns) == 4 or options.single else True if options.kind else None
    values, notes = parsed_cells(
        raw, lambda at: records.describe(at % len(lines)), hints_for(grid, options, pairs), options
    )
    if len(columns) == 4:
        if len(values) == 2:
            raise InputError(
                f"{records.describe(0)}: {quoted(raw[0])} is a pair, but there are two payoff "
                "columns"
            )
        values = [values[0][: len(lines)], values[0][len(lines) :]]
    return records._replace(payoffs=values), notes


def _read_long(grid: Grid, lines: list[Line], columns: list[int], options: Options) -> Reading:
    lines = filled_down(lines, [min(columns[:2])])
    if options.diagonal is not None:
        lines = _with_diagonal(lines, columns, str(options.diagonal))
    records, notes = long_records(grid, lines, columns, options)
    check_size(len(set(records.rows)), len(set(records.cols)))
    return Reading(pivoted(records, False, options.agg, options.floats), notes)


def _with_diagonal(lines: list[Line], columns: list[int], payoff: str) -> list[Line]:
    """Add a line for each strategy against itself, where that is missing or blank."""
    row, col, *payoffs = columns
    kept = [
        line
        for line in lines
        if line.at(row) != line.at(col) or not all(is_blank(line.at(at)) for at in payoffs)
    ]
    given = {line.at(row): line for line in kept if line.at(row) == line.at(col)}
    diagonal = []
    for label in dict.fromkeys(line.at(at) for at in (row, col) for line in lines):
        cells = [label if at in (row, col) else payoff for at in range(max(columns) + 1)]
        diagonal.append(given.get(label, Line(lines[0].number, cells)))
    # These go first, so that rows and columns come in the same order.
    return diagonal + [line for line in kept if given.get(line.at(row)) is not line]


def has_same_labels(table: Labelled) -> bool:
    return bool(table.rows and table.cols and positions_in(table.cols, table.rows))
