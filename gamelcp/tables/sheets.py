"""A grid of cells to exact payoff matrices, whether it is wide or long."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from gamelcp.arithmetic.convert import as_matrix
from gamelcp.arithmetic.floats import RULES
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.tables import cells
from gamelcp.tables.grid import Grid, Line, check_size
from gamelcp.tables.labels import folded, positions_in
from gamelcp.tables.layout import LABEL_CHOICES, Block, Layout, label_text
from gamelcp.tables.long import Aggregate, Records, column_names, pivoted
from gamelcp.tables.table import listing
from gamelcp.tables.wide import Labelled

KINDS = ("bimatrix", "symmetric", "zero-sum", "lcp")


@dataclass(frozen=True)
class Options:
    """The keyword arguments of `gamelcp.read`."""

    kind: str | None = None
    floats: str = "snap"
    decimal: str | None = None
    delimiter: str | None = None
    labels: str | None = None
    dates: str | None = None
    sheet: Any = None
    row: str | None = None
    col: str | None = None
    payoffs: Any = None
    agg: Aggregate = None

    def __post_init__(self) -> None:
        require_choice("floats", self.floats, RULES)
        limited = {
            "kind": KINDS,
            "decimal": (".", ","),
            "labels": LABEL_CHOICES,
            "dates": cells.DATE_ORDERS,
            "delimiter": (",", ";", "\t", " ", "|"),
        }
        for name, choices in limited.items():
            if getattr(self, name) is not None:
                require_choice(name, getattr(self, name), choices)
        if len({value is None for value in (self.row, self.col, self.payoffs)}) > 1:
            raise InputError("a long table needs row, col and payoffs to be named together")

    @property
    def single(self) -> bool:
        """Whether the kind has one matrix."""
        return self.kind not in (None, "bimatrix")


@dataclass
class Reading:
    """One or two matrices, and notes on each decision that reading them took."""

    tables: list[Labelled]
    notes: list[str] = field(default_factory=list)


def read_grid(grid: Grid, options: Options, one_of_two: bool = False) -> Reading:
    if options.row is not None:
        names = [options.row, str(options.col), *column_names(options.payoffs)]
        lines, columns = named_columns(grid, names)
        return _read_long(grid, lines, columns, options)
    layout = Layout(grid)
    long = None if options.labels or options.kind == "lcp" else _long_columns(layout, options)
    if long and layout.header:
        row, col, *payoffs = (quoted(label_text(layout.header.at(col))) for col in long)
        reading = _read_long(grid, layout.records(), long, options)
        said = (
            f"Read as a long table: {row} is the row player, {col} the column player, with "
            f"payoffs {' and '.join(payoffs)}."
        )
        return Reading(reading.tables, [*layout.notes, said, *reading.notes])
    blocks = layout.blocks(
        options.labels, options.kind == "symmetric", options.single or one_of_two
    )
    if len(blocks) == 2 and options.kind == "lcp":
        raise InputError("an LCP is one table: M, with q as its last column")
    reading = _read_blocks(blocks, options, one_of_two or len(blocks) == 2)
    return Reading(reading.tables, [*layout.notes, *reading.notes])


def hints_for(grid: Grid, options: Options, pairs: bool | None) -> cells.Hints:
    return cells.Hints(options.decimal, pairs, grid.delimiter in (",", None))


def _read_blocks(blocks: list[Block], options: Options, singles: bool) -> Reading:
    raw = [block.cells() for block in blocks]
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
    return Reading(tables, notes)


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
        odd = next(index for index, numbers in enumerate(parsed) if len(numbers) != usual)
        hint = (
            " If commas are decimal marks, give decimal=',' (--decimal)."
            if comma is cells.Comma.PAIR and any("," in str(c) for c in distinct)
            else ""
        )
        held = (
            "one payoff, but other cells hold two"
            if usual == 2
            else "two payoffs, but other cells hold one"
        )
        raise InputError(f"{place(odd)}: {quoted(raw[odd])} holds {held}.{hint}")
    notes = cells.comma_notes(comma, options.decimal)
    return [[numbers[k] for numbers in parsed] for k in range(len(parsed[0]))], notes


def named_columns(grid: Grid, names: Sequence[Hashable]) -> tuple[list[Line], list[int]]:
    """The lines under the header that has these names, and the names' columns."""
    best: list[str] = []
    for at, line in enumerate(grid.lines[:60]):
        texts = [label_text(cell) for cell in line.cells]
        found = [_columns_called(name, texts) for name in names]
        if all(found):
            for name, columns in zip(names, found, strict=True):
                if len(columns) > 1:
                    raise InputError(f"{grid.place(line)}: two columns are called {quoted(name)}")
            body = [below for below in grid.lines[at + 1 :] if not _is_footnote(below)]
            if not body:
                raise InputError(f"there are no payoffs under the header on {grid.place(line)}")
            for below in (below for below in body if len(below.cells) > len(line.cells)):
                raise InputError(
                    f"{grid.place(below)} has {len(below.cells)} cells, but the header has "
                    f"{len(line.cells)}"
                )
            return body, [columns[0] for columns in found]
        best = texts if len(texts) > len(best) else best
    missing = [name for name in names if not _columns_called(name, best)]
    raise InputError(
        f"no column is called {listing(missing, quoted)}; the header has "
        f"{listing(best, quoted, 12)}"
    )


def _columns_called(name: Hashable, texts: list[str]) -> list[int]:
    exact = [col for col, text in enumerate(texts) if text == name]
    return exact or [col for col, text in enumerate(texts) if folded(text) == folded(name)]


def _is_footnote(line: Line) -> bool:
    return len(line.filled) == 1 and (line.gap or str(line.cells[0]).startswith("#"))


def _long_columns(layout: Layout, options: Options) -> list[int] | None:
    """Two label columns and one or two of payoffs, under a header of words."""
    header, columns = layout.header, layout.columns
    if header is None or any(cells.is_payoff(header.at(col)) for col in columns):
        return None
    lines = [line for line in layout.body if len(line.cells) > columns[-1]]
    indexed = header.at(columns[0]) == ""
    if indexed:  # pandas and R number the lines.
        numbers = [label_text(line.at(columns[0])) for line in lines]
        columns = columns[1:] if all(number.isdigit() for number in numbers) else []
    if len(columns) not in (3, 4) or not lines:
        return None
    first, second = ([line.at(col) for line in lines] for col in columns[:2])
    if 2 * sum(not cells.is_payoff(cell) for cell in second[:200]) > len(second[:200]):
        return columns
    if indexed and (options.kind == "zero-sum" or cells.is_pair(second[0])):
        return None
    height, width, pairs = (
        len(set(first)),
        len(set(second)),
        len(set(zip(first, second, strict=True))),
    )
    fills_a_grid = 1 < height < pairs and 1 < width < pairs and 3 * pairs > 2 * height * width
    return (
        columns
        if fills_a_grid
        and (len(lines) > len(columns) or options.kind != "symmetric")
        or [header.at(c) for c in columns[:2]] == ["row", "col"]
        else None
    )


def long_records(
    grid: Grid, lines: list[Line], columns: list[int], options: Options
) -> tuple[Records, list[str]]:
    """`columns` are the two of labels, then one or two of payoffs."""
    if len(columns) not in (3, 4):
        raise InputError("payoffs must name one column or two")
    rows, cols = (column_labels(grid, lines, col) for col in columns[:2])
    records = Records(*case_merged(rows, cols), [], lambda index: grid.place(lines[index]))
    raw = [line.at(col) for col in columns[2:] for line in lines]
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


def column_labels(grid: Grid, lines: list[Line], col: int) -> list[str]:
    raw = [line.at(col) for line in lines]
    texts = {cell: label_text(cell) for cell in set(raw)}
    if "" in texts:
        raise InputError(f"{grid.place(lines[raw.index('')], col)}: the label is missing")
    return [texts[cell] for cell in raw]


def _read_long(grid: Grid, lines: list[Line], columns: list[int], options: Options) -> Reading:
    records, notes = long_records(grid, lines, columns, options)
    check_size(len(set(records.rows)), len(set(records.cols)))
    return Reading(pivoted(records, False, options.agg, options.floats), notes)


def case_merged(rows: list[str], cols: list[str]) -> tuple[list[str], list[str]]:
    """Treat "hawk" as "Hawk" only if the table has holes otherwise: "A" and "a" may be alleles."""
    if len(set(zip(rows, cols, strict=True))) == len(set(rows)) * len(set(cols)):
        return rows, cols
    counts = Counter(chain(rows, cols))
    usual: dict[str, str] = {}
    for label, _ in counts.most_common():
        usual.setdefault(folded(label), label)
    spelling = {label: usual[folded(label)] for label in counts}
    merged = [spelling[label] for label in rows], [spelling[label] for label in cols]
    pairs = set(zip(*merged, strict=True))
    # Distinct strategies would meet the same opponents, and so collide in most cells.
    return (
        merged
        if 3 * len(pairs) > 2 * len(set(zip(rows, cols, strict=True))) or len(usual) == len(counts)
        else (rows, cols)
    )


def has_same_labels(table: Labelled) -> bool:
    return bool(table.rows and table.cols and positions_in(table.cols, table.rows))
