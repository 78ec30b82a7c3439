"""Finding the columns and labels of a long table in a grid."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain, pairwise, product
from typing import Any

from gamelcp.errors import InputError, listing, quoted
from gamelcp.io.sheets import cells
from gamelcp.io.sheets.grid import TOP_LINES, Grid, Line, label_text
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.outline import Outline, names_in
from gamelcp.labelled.labels import folded

# A long table that is found unaided has an index, and two columns for each of up to 30 players.
MOST_COLUMNS = 61

_ROW_PLAYER = re.compile(r"(row|player ?1)(?![a-z0-9])")
_COLUMN_PLAYER = re.compile(r"(col|column|player ?2)(?![a-z0-9])")


def named_columns(grid: Grid, names: Sequence[Hashable]) -> tuple[list[Line], list[int]]:
    """The lines under the header that has these names, and the names' columns."""
    best: list[str] = []
    for at, line in enumerate(grid.lines[:TOP_LINES]):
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


def unnamed_columns(outline: Outline, options: Options) -> list[int] | None:
    """Two label columns and one or two of payoffs, under a header of words. None if it is wide."""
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
    words = [cell for cell in second[:200] if cell != "" and not cells.is_payoff(cell)]
    if 2 * len(words) > len(second[:200]):
        return columns
    if indexed and (options.kind == "zero-sum" or cells.is_pair(second[0])):
        return None
    as_written = [header.at(col) for col in columns[:2]] == ["row", "col"]
    if as_written or not _fills_a_grid(first, second):
        return columns if as_written else None
    if len(lines) == len(columns) and options.kind == "symmetric":
        raise InputError(
            f"{outline.grid.place(header)} could head a long table or a square matrix: name the "
            "columns with row=, col= and payoffs=, or give labels='columns' (--labels)"
        )
    return columns


def refuse_unnamed_long(outline: Outline) -> None:
    """Numbers under a header of words, where two columns run through every pair of their values."""
    header = outline.header
    if header is None or len(outline.body) < 4 or any(map(cells.is_payoff, header.cells)):
        return
    named = [col for col in outline.columns[:6] if header.at(col) != ""]
    is_wide = names_in(line.at(outline.columns[0]) for line in outline.body) <= names_in(
        header.cells
    )
    for pair in () if is_wide or len(named) < 3 else pairwise(named):
        first, second = ([line.at(col) for line in outline.body] for col in pair)
        if any(_runs_through_pairs(*sides) for sides in ((first, second), (second, first))):
            row, col = (quoted(label_text(header.at(col))) for col in pair)
            raise InputError(
                f"the table looks long, with strategies under {row} and {col}: name its columns "
                "with row=, col= and payoffs= (--row, --col, --payoffs). If it is one matrix, "
                "give labels='columns' or 'both' (--labels)"
            )


def _runs_through_pairs(slow: list[Any], fast: list[Any]) -> bool:
    outer, inner = list(dict.fromkeys(slow)), list(dict.fromkeys(fast))
    is_grid = 1 < len(outer) < len(outer) * len(inner) == len(slow)
    return is_grid and list(zip(slow, fast, strict=True)) == list(product(outer, inner))


def refuse_swapped_names(names: list[str]) -> None:
    """Position decides who is the row player, unless the names plainly say otherwise."""
    for first, second in zip(names[::2], names[1::2], strict=False):
        if _COLUMN_PLAYER.match(folded(first)) and _ROW_PLAYER.match(folded(second)):
            raise InputError(
                f"{quoted(first)} comes before {quoted(second)}, but the row player must be first. "
                "Swap them, or in a long table name the columns with row=, col= and payoffs="
            )


def _fills_a_grid(first: list[Any], second: list[Any]) -> bool:
    """Whether two columns of numbers hold most pairs of their values, as labels would."""
    height, width = len(set(first)), len(set(second))
    pairs = len(set(zip(first, second, strict=True)))
    return 1 < height < pairs and 1 < width < pairs and 3 * pairs > 2 * height * width


def filled_down(lines: list[Line], columns: Sequence[int]) -> list[Line]:
    """Repeat each label under itself, where an index was saved with its outer cells merged.

    In such a table, the first of these columns names each of its labels only once.
    """
    named = [cell for line in lines if (cell := line.at(columns[0])) != ""]
    if len(set(named)) < len(named) or not 0 < 2 * len(named) <= len(lines):
        return lines
    filled = lines[:1]
    for line in lines[1:]:
        cells = list(line.cells)
        for col in columns:
            if cells[col : col + 1] != [""]:
                break
            cells[col] = filled[-1].at(col)
        filled.append(line._replace(cells=cells))
    return filled


def column_labels(grid: Grid, lines: list[Line], col: int) -> list[str]:
    raw = [line.at(col) for line in lines]
    texts = {cell: label_text(cell) for cell in set(raw)}
    if "" in texts:
        raise InputError(f"{grid.place(lines[raw.index('')], col)}: the label is missing")
    return [texts[cell] for cell in raw]


def usual_spellings(texts: Iterable[str], fold: Callable[[str], str]) -> dict[str, str]:
    """For each text, the commonest of those that fold to the same."""
    counts, usual = Counter(texts), dict[str, str]()
    return {text: usual.setdefault(fold(text), text) for text, _ in counts.most_common()}


def case_merged(rows: list[str], cols: list[str]) -> tuple[list[str], list[str]]:
    """Treat "hawk" as "Hawk" only if the table has holes otherwise: "A" and "a" may be alleles."""
    if len(set(zip(rows, cols, strict=True))) == len(set(rows)) * len(set(cols)):
        return rows, cols
    spelling = usual_spellings(chain(rows, cols), folded)
    merged = [spelling[label] for label in rows], [spelling[label] for label in cols]
    pairs = set(zip(*merged, strict=True))
    # Distinct strategies would meet the same opponents, and so collide in most cells.
    return (
        merged
        if 3 * len(pairs) > 2 * len(set(zip(rows, cols, strict=True)))
        or len(set(spelling.values())) == len(spelling)
        else (rows, cols)
    )
