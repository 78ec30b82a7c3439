"""Find the columns and labels of a *long* table, which has a line for each pair of strategies.

    me,you,payoff
    Hawk,Hawk,-1       Columns 0 and 1 hold the labels, and column 2 the payoffs.
    Hawk,Dove,2        As a *wide* table, that is, a matrix, this is [[-1, 2], [0, 1]].
    Dove,Hawk,0
    Dove,Dove,1

The user may name the columns. If not, a table counts as long when it has three or four columns
under a header of words, and the first two look like the players' strategies. That is plain if the
second holds words, since a matrix would have payoffs there. If it holds numbers, the two columns
must list most pairs of their values, which payoffs seldom do: n lines of distinct numbers list only
n of the n * n pairs. The shares that count as "most" are rules of thumb.

A `Grid` is a file's lines of cells. An `Outline` has found the table in it: its `header`, the
`body` under that, and the `columns` that it fills. To *fold* a label is to set aside its letter
case and spacing.
"""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain, pairwise, product

from gamelcp.errors import InputError, listing, quoted
from gamelcp.io.sheets import cells
from gamelcp.io.sheets.grid import TOP_LINES, Grid, Line, label_text
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.outline import Outline, names_in
from gamelcp.labelled.labels import folded

# A long table whose columns the user has not named is at most this wide: a column of line numbers,
# and the strategies and payoffs of up to 30 players.
MOST_COLUMNS = 61

# These match headings such as "row_payoff" and "player 2", but not "rowing" or "player 21".
_ROW_PLAYER = re.compile(r"(row|player ?1)(?![a-z0-9])")
_COLUMN_PLAYER = re.compile(r"(col|column|player ?2)(?![a-z0-9])")
# A column with such a name numbers the replicates.
_REPLICATE = re.compile(r"(?i)(?:rep|replicate|repeat|trial|run|seed)(?:[ _.]?(?:id|no|number))?")


def named_columns(grid: Grid, names: Sequence[Hashable]) -> tuple[list[Line], list[int]]:
    """Find the header that has these names. Return the lines under it, and each name's column."""
    widest: list[str] = []
    for index, line in enumerate(grid.lines[:TOP_LINES]):
        texts = [label_text(cell) for cell in line.cells]
        matches = [_columns_called(name, texts) for name in names]
        if all(matches):
            for name, columns in zip(names, matches, strict=True):
                if len(columns) > 1:
                    raise InputError(f"{grid.place(line)}: two columns are called {quoted(name)}")
            return _body_under(grid, index), [columns[0] for columns in matches]
        if len(texts) > len(widest):
            widest = texts
    missing = [name for name in names if not _columns_called(name, widest)]
    raise InputError(
        f"no column is called {listing(missing, quoted)}; the header has "
        f"{listing(widest, quoted, 12)}"
    )


def _body_under(grid: Grid, header_index: int) -> list[Line]:
    """Return the lines under a header, less footnotes. None may be longer than the header."""
    header = grid.lines[header_index]
    body = [line for line in grid.lines[header_index + 1 :] if not _is_footnote(line)]
    if not body:
        raise InputError(f"there is no data under the header on {grid.place(header)}")
    for line in body:
        if len(line.cells) > len(header.cells):
            raise InputError(
                f"{grid.place(line)} has {len(line.cells)} cells, but the header has "
                f"{len(header.cells)}"
            )
    return body


def _columns_called(name: Hashable, texts: list[str]) -> list[int]:
    """Return the columns with exactly this heading, or failing that with it in any letter case."""
    exact = [col for col, text in enumerate(texts) if text == name]
    return exact or [col for col, text in enumerate(texts) if folded(text) == folded(name)]


def _is_footnote(line: Line) -> bool:
    """Say whether a line is one cell that follows an empty line or begins with "#"."""
    return len(line.filled) == 1 and (line.gap or str(line.cells[0]).startswith("#"))


def unnamed_columns(outline: Outline, options: Options) -> list[int] | None:
    """Return the two columns of labels and the one or two of payoffs, or None for a wide table."""
    header, columns = outline.header, outline.columns
    if header is None or any(cells.is_payoff(header.at(col)) for col in columns):
        return None
    lines = [line for line in outline.body if len(line.cells) > columns[-1]]
    indexed = header.at(columns[0]) == ""
    if indexed:  # pandas and R number the lines.
        numbered = all(label_text(line.at(columns[0])).isdigit() for line in lines)
        columns = columns[1:] if numbered else []
    if len(columns) not in (3, 4) or not lines:
        return None
    lines = filled_down(lines, columns[:1])
    first, second = ([line.at(col) for line in lines] for col in columns[:2])
    # The first 200 lines are taken as a sample, to save time on a large table.
    words = [cell for cell in second[:200] if cell != "" and not cells.is_payoff(cell)]
    if 2 * len(words) > len(second[:200]):
        return columns
    # The second column is mostly numbers, which could be labels or a wide table's payoffs. A matrix
    # with numbered rows also has an empty first heading, and is the likelier reading if the user
    # asked for one zero-sum matrix, or if the cell holds two payoffs.
    if indexed and (options.kind == "zero-sum" or cells.is_pair(second[0])):
        return None
    if [header.at(col) for col in columns[:2]] == ["row", "col"]:  # `write` gives these headings.
        return columns
    if not _fills_a_grid(first, second):
        return None
    # As many lines as columns would also make the square matrix of a symmetric game.
    if len(lines) == len(columns) and options.kind == "symmetric":
        raise InputError(
            f"{outline.grid.place(header)} could head a long table or a square matrix: name the "
            "columns with row=, col= and payoffs=, or give labels='columns' (--labels)"
        )
    return columns


def refuse_unnamed_long(outline: Outline) -> None:
    """Refuse to read a table as wide if two of its columns run through all pairs of labels."""
    header = outline.header
    # A long table has a header of words, and at least the four lines of a 2x2 game.
    if header is None or len(outline.body) < 4 or any(map(cells.is_payoff, header.cells)):
        return
    # As a rule of thumb, the strategies are looked for in the first six columns.
    named = [col for col in outline.columns[:6] if header.at(col) != ""]
    row_labels = names_in(line.at(outline.columns[0]) for line in outline.body)
    is_wide = row_labels <= names_in(header.cells)
    # Row labels that all appear as headings show a matrix. A long table needs three headings.
    if is_wide or len(named) < 3:
        return
    for pair in pairwise(named):
        first, second = ([line.at(col) for line in outline.body] for col in pair)
        if _runs_through_pairs(first, second) or _runs_through_pairs(second, first):
            row, col = (quoted(label_text(header.at(col))) for col in pair)
            raise InputError(
                f"the table looks long, with strategies under {row} and {col}: name its columns "
                "with row=, col= and payoffs= (--row, --col, --payoffs). If it is one matrix, "
                "give labels='columns' or 'both' (--labels)"
            )


def _runs_through_pairs(slow: list[cells.Cell], fast: list[cells.Cell]) -> bool:
    """Say whether two columns list every pair of their values as two nested loops would."""
    outer, inner = list(dict.fromkeys(slow)), list(dict.fromkeys(fast))
    is_grid = len(outer) > 1 and len(inner) > 1 and len(outer) * len(inner) == len(slow)
    return is_grid and list(zip(slow, fast, strict=True)) == list(product(outer, inner))


def refuse_swapped_names(names: list[str]) -> None:
    """Refuse names that plainly put the column player first, since position decides who is who.

    The names come in twos: those of the players' strategies, and then those of their payoffs.
    """
    for first, second in zip(names[::2], names[1::2], strict=False):
        if _COLUMN_PLAYER.match(folded(first)) and _ROW_PLAYER.match(folded(second)):
            raise InputError(
                f"{quoted(first)} comes before {quoted(second)}, but the row player must be first. "
                "Swap them, or in a long table name the columns with row=, col= and payoffs="
            )


def refuse_replicates_as_payoffs(names: list[str]) -> None:
    """Refuse to take a column such as "rep" for one of two payoffs, unless the user names it."""
    row, col, *payoffs = names
    others = [name for name in payoffs if not _REPLICATE.fullmatch(name)]
    if len(payoffs) == 2 and len(others) == 1:
        (spare,) = set(payoffs) - set(others)
        raise InputError(
            f"the column {quoted(spare)} does not look like a payoff. Name the columns to read, "
            f"as in row={quoted(row)}, col={quoted(col)}, payoffs={quoted(others[0])} (--row, "
            "--col, --payoffs). If it is a payoff, name both"
        )


def _fills_a_grid(first: list[cells.Cell], second: list[cells.Cell]) -> bool:
    """Say whether two columns hold over two thirds of the pairs of their values, as labels do."""
    height, width = len(set(first)), len(set(second))
    pairs = len(set(zip(first, second, strict=True)))
    # Each column must have several values, and some value must meet more than one of the other's.
    return 1 < height < pairs and 1 < width < pairs and 3 * pairs > 2 * height * width


def filled_down(lines: list[Line], columns: Sequence[int]) -> list[Line]:
    """Repeat each label under itself, where an index was saved with its outer cells merged.

    In such a table, the first of these columns names each of its labels only once.

    pandas saves a table in that way: Hawk,Hawk / ,Dove / Dove,Hawk / ,Dove has two blanks, which
    stand for Hawk and Dove.
    """
    named = [cell for line in lines if (cell := line.at(columns[0])) != ""]
    # A merged label spans two lines or more, so at most half of the lines can have one.
    if len(set(named)) < len(named) or not 0 < 2 * len(named) <= len(lines):
        return lines
    filled = lines[:1]
    for line in lines[1:]:
        completed = list(line.cells)
        for col in columns:
            if col >= len(completed) or completed[col] != "":
                break
            completed[col] = filled[-1].at(col)
        filled.append(line._replace(cells=completed))
    return filled


def column_labels(grid: Grid, lines: list[Line], col: int) -> list[str]:
    """Return each line's label in this column, and refuse an empty one."""
    raw = [line.at(col) for line in lines]
    texts = {cell: label_text(cell) for cell in set(raw)}
    if "" in texts:
        raise InputError(f"{grid.place(lines[raw.index('')], col)}: the label is missing")
    return [texts[cell] for cell in raw]


def usual_spellings(texts: Iterable[str], fold: Callable[[str], str]) -> dict[str, str]:
    """Map each text to the commonest of the texts that `fold` makes equal to it."""
    commonest: dict[str, str] = {}
    spellings = {}
    for text, _ in Counter(texts).most_common():
        spellings[text] = commonest.setdefault(fold(text), text)
    return spellings


def case_merged(rows: list[str], cols: list[str]) -> tuple[list[str], list[str]]:
    """Treat "hawk" as "Hawk" only if the table has holes otherwise: "A" and "a" may be alleles."""
    pairs_before = len(set(zip(rows, cols, strict=True)))
    if pairs_before == len(set(rows)) * len(set(cols)):
        return rows, cols
    spelling = usual_spellings(chain(rows, cols), folded)
    merged = [spelling[label] for label in rows], [spelling[label] for label in cols]
    pairs_after = len(set(zip(*merged, strict=True)))
    # If "A" and "a" were distinct strategies, they would meet the same opponents, and merging them
    # would make many lines into repeats. So merge only if over two thirds stay distinct.
    return merged if 3 * pairs_after > 2 * pairs_before else (rows, cols)
