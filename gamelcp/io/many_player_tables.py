"""Read the table of a game with three or more players, in either of two layouts.

A *long* table has a line for each profile, that is, for each choice of a strategy by every player.
It has a column of strategies for each player, and then a column of payoffs for each:

    Ann,Bob,Cy,pay_Ann,pay_Bob,pay_Cy
    Up,Left,In,3,2,1

Textbooks give three players a matrix for each of the third player's strategies, one under the
other. Each cell is then a *triple* of payoffs, such as (3, 2, 1).

Below, the third player chooses In or Out, so (Up, Left, In) pays 3, 2 and 1:

    In,Left,Right
    Up,"(3, 2, 1)","(0, 0, 0)"
    Out,Left,Right
    Up,"(1, 1, 2)","(2, 0, 4)"

A `Grid` is a file's lines of cells. A line's `filled` lists the columns where it has something, and
its `gap` says that an empty line came before it. A matrix's *corner* is its top left cell. The
option `agg` says how to combine several lines for one profile. The tests that tell these layouts
from an ordinary matrix are rules of thumb.
"""

import re
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from math import prod
from os.path import commonprefix

import numpy as np

from gamelcp.errors import InputError, listing, quoted
from gamelcp.io.losses import warn_of_loss
from gamelcp.io.sheets.cells import is_payoff, parts_of
from gamelcp.io.sheets.grid import TOP_LINES, Grid, Line, label_text
from gamelcp.io.sheets.long_layout import MOST_COLUMNS, column_labels, filled_down, usual_spellings
from gamelcp.io.sheets.options import Options
from gamelcp.io.sheets.reading import hints_for, parsed_cells, read_grid
from gamelcp.labelled import wide
from gamelcp.labelled.labels import distinct_texts, folded
from gamelcp.models.model import with_origin
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.multiplayer import building

# A number such as 1,234,567 looks like a triple.
_THOUSANDS = re.compile(r"[-+]?[0-9]{1,3}(?:,[0-9]{3}){2}(?:\.[0-9]*)?%?")
# A column with such a name says how the games were run. It is no player and no payoff.
_BOOKKEEPING = re.compile(
    r"(?i)(?:rep|replicate|repeat|trial|run|seed|round|period|session|treatment|condition|game"
    r"|id|n|count|sd|se|year)(?:[ _.]?(?:id|no|number))?"
)


def many_player_game(grid: Grid, options: Options) -> MultiplayerGame | None:
    """Return the game, or None unless the grid is laid out for three or more players."""
    top = grid.lines[:TOP_LINES]
    if options.row is None and _has_triples(top):
        return _from_triples(grid, options)
    header = next(filter(_is_long_header, top), None)
    if header is None or options.labels or options.kind == "lcp":
        return None
    columns = header.filled
    strategy_cols, payoff_cols = columns[: len(columns) // 2], columns[len(columns) // 2 :]
    below = grid.lines[grid.lines.index(header) + 1 :]
    # A line of one or two cells is a note. A blank strategy repeats the one above, as pandas writes
    # them, in every column of strategies but the last.
    lines = filled_down([line for line in below if len(line.filled) > 2], strategy_cols[:-1])
    matched = _matched_by_name(header, strategy_cols, payoff_cols)
    if not _holds_profiles(lines, strategy_cols, payoff_cols, matched is not None, options):
        return None
    names = distinct_texts(label_text(header.at(col)) for col in strategy_cols)
    finding = (
        f"the table has the strategies of {len(names)} players, under {listing(names, quoted)}"
    )
    if options.row is not None:  # The user has named the columns of a game of two players.
        # If those are not among these players, this is some other table. If they are, the other
        # players would be lost, which is allowed only if the user asked to combine lines.
        if not {folded(options.row), folded(options.col)} <= set(map(folded, names)):
            return None
        if options.agg is None:
            raise InputError(f"{finding}: read it without row=, col= and payoffs=")
        warn_of_loss(f"{finding}. If they are players, agg= has averaged all but two of them out")
        return None
    if options.kind:
        raise InputError(f"{finding}: give no kind. If it is one matrix, give labels='columns'")
    game = _from_long(grid, lines, names, strategy_cols, matched or payoff_cols, options)
    skipped = [line for line in grid.lines if len(line.filled) <= 2 or line.number < header.number]
    return with_origin(
        game, reading=(*_notes_on(grid, skipped), f"Read as a long table: {finding}.")
    )


def _notes_on(grid: Grid, skipped: list[Line]) -> list[str]:
    """Return the grid's notes and one for each skipped line. Warn of a line that has numbers."""
    notes = list(grid.notes)
    for line in skipped:
        notes.append(f"Skipped {grid.place(line)}: {quoted(line.at(line.filled[0]), 40)}.")
        if any(is_payoff(line.at(col)) for col in line.filled):
            warn_of_loss(f"{notes[-1]} That drops numbers.")
    return notes


def _is_long_header(line: Line) -> bool:
    """Say whether the line could head two columns for each of three or more players."""
    count = len(line.filled)
    if not 6 <= count < MOST_COLUMNS or count % 2 or any(map(is_payoff, line.cells)):
        return False
    return not any(_BOOKKEEPING.fullmatch(label_text(cell)) for cell in line.cells)


def _matched_by_name(
    header: Line, strategy_cols: list[int], payoff_cols: list[int]
) -> list[int] | None:
    """Return the payoff columns in the players' order, if headings like "pay_Ann" name them."""
    players, owners = (_stems(header, columns) for columns in (strategy_cols, payoff_cols))
    if sorted(players) != sorted(set(owners)):
        return None
    return [payoff_cols[owners.index(player)] for player in players]


def _stems(header: Line, columns: list[int]) -> list[str]:
    """Return the headings, less what they all begin with and end with.

    So pay_Ann and pay_Bob give "ann" and "bob".
    """
    texts = [folded(label_text(header.at(col))) for col in columns]
    texts = [text.removeprefix(commonprefix(texts)) for text in texts]
    ending = commonprefix([text[::-1] for text in texts])[::-1]
    return [text.removesuffix(ending) for text in texts]


def _holds_profiles(
    lines: list[Line],
    strategy_cols: list[int],
    payoff_cols: list[int],
    is_matched: bool,
    options: Options,
) -> bool:
    """Say whether the first columns are words, or hold most combinations of their values.

    `is_matched` says that the headings of the payoffs name the players. Strategies repeat, so they
    fill their combinations: three columns of two labels give 8 lines and all 8 profiles. Payoffs
    seldom do: 8 lines of distinct numbers give only 8 of 512 combinations.
    """
    if not any(all(is_payoff(line.at(col)) for col in payoff_cols) for line in lines[:TOP_LINES]):
        return False
    profiles = {tuple(line.at_each(strategy_cols)) for line in lines}
    strategies = [set(labels) for labels in zip(*profiles, strict=True)]
    counts = list(map(len, strategies))
    # A column that never varies is unlikely to be a player's.
    if min(counts) < 2:
        return False
    are_words = [not any(map(is_payoff, labels)) for labels in strategies]
    if all(are_words) and is_matched:
        return True
    # With weaker evidence, over two thirds of all possible profiles must appear.
    if 3 * len(profiles) <= 2 * prod(counts):
        return False
    # A matrix of zeros and ones can pass that test by chance. So a table of numbers alone is taken
    # for a matrix if it is square, or repeats a profile with no `agg` to explain that.
    is_square = len(lines) == len(strategy_cols + payoff_cols) and not is_matched
    has_repeats = len(profiles) < len(lines) and not options.agg
    return any(are_words) or not (is_square or has_repeats)


def _from_long(
    grid: Grid,
    lines: list[Line],
    names: list[str],
    strategy_cols: list[int],
    payoff_cols: list[int],
    options: Options,
) -> MultiplayerGame:
    """Build the game from a long table's lines. `names` are those of the players.

    The payoffs are parsed as one list, column after column, so that a comma means the same in all.
    An index into that list, modulo the number of lines, thus gives its line.
    """

    def place(index: int) -> str:
        return grid.place(lines[index % len(lines)])

    for line in lines:
        if len(line.cells) > max(payoff_cols) + 1:
            raise InputError(f"{grid.place(line)} has more cells than the header")
    raw = [line.at(col) for col in payoff_cols for line in lines]
    parsed, _ = parsed_cells(raw, place, hints_for(grid, options, pairs=False), options)
    if len(parsed) > 1:
        raise InputError(f"{place(0)}: each column of payoffs needs one number in a cell")
    (values,) = parsed
    strategies = [column_labels(grid, lines, col) for col in strategy_cols]
    profile_count = len(set(zip(*strategies, strict=True)))
    if profile_count < prod(len(set(labels)) for labels in strategies):
        # "up" is taken for "Up" only if the table has holes otherwise.
        for player, labels in enumerate(strategies):
            usual = usual_spellings(labels, folded)
            strategies[player] = [usual[label] for label in labels]
    payoffs = [values[start : start + len(lines)] for start in range(0, len(values), len(lines))]
    return MultiplayerGame(
        building.from_records(strategies, payoffs, place, tuple(names), options.agg, options.floats)
    )


def _triple_in(cell: object) -> list[str] | None:
    """Return the texts of a cell's three payoffs, or None if it is no triple."""
    if not isinstance(cell, str) or not is_payoff(cell):
        return None
    parts = parts_of(cell)
    parts = parts[0].split(",") if len(parts) == 1 else parts
    return parts if len(parts) == 3 else None


def _has_triples(lines: list[Line]) -> bool:
    """Say whether most lines of payoffs end in a triple, and not in a number like 1,234,567."""
    ends = [line.cells[-1] for line in lines if is_payoff(line.cells[-1])]
    triples = [cell for cell in ends if _triple_in(cell)]
    are_millions = all(_THOUSANDS.fullmatch(parts_of(cell)[0]) for cell in triples)
    return 2 * len(triples) > len(ends) and not are_millions


def _from_triples(grid: Grid, options: Options) -> MultiplayerGame:
    """Build a game of three players from a matrix of triples for each strategy of the third."""
    if options.kind:
        raise InputError("its cells hold the payoffs of three players: give no kind")
    blocks = list(_blocks(grid.lines))
    if len(blocks) < 2:
        raise InputError(
            "cells of three payoffs need a matrix for each of the third player's strategies, one "
            "under the other"
        )
    grids = [replace(grid, lines=block) for block in blocks]
    # `tables[player][k]` has a player's payoffs when the third player takes strategy k.
    tables = [[_matrix_of(player, part, options) for part in grids] for player in range(3)]
    first = tables[0][0]
    for block, table in zip(blocks, tables[0], strict=True):
        if _sides(table) != _sides(first):
            raise InputError(
                f"the matrix at {grid.place(block[0])} needs the same rows and columns as the first"
            )
    # Every matrix is put in the order of the first one's labels.
    _, _, rows, cols = wide.aligned_pair(first, first, None, None)
    payoffs = []
    for own_tables in tables:
        layers = []
        for table in own_tables:
            _, matrix, _, _ = wide.aligned_pair(first, table, None, None)
            layers.append(matrix.exact.astype(object))
        payoffs.append(np.stack(layers, axis=-1))
    third = _third_labels(blocks)
    note = f"Read as three players: the third chooses a matrix, among {listing(third, quoted)}."
    return with_origin(MultiplayerGame(payoffs, [rows, cols, third]), reading=(*grid.notes, note))


def _sides(table: wide.Labelled) -> tuple[object, ...]:
    """Return what all the matrices must share: their shape, and their sets of labels."""
    rows, cols = set(map(folded, table.rows or ())), set(map(folded, table.cols or ()))
    return table.matrix.shape, rows, cols


def _blocks(lines: list[Line]) -> Iterator[list[Line]]:
    """Yield each matrix, with the lines above it. Those under the last one stay with it.

    Words part the matrices if any stand between them, and otherwise empty lines do.
    """
    rows = [index for index, line in enumerate(lines) if _holds_triples(line)]
    after_words = [above + 1 for above, below in pairwise(rows) if below > above + 1]
    starts = after_words or [index for index in rows[1:] if lines[index].gap]
    for start, end in pairwise([0, *starts, len(lines)]):
        yield lines[start:end]


def _matrix_of(player: int, grid: Grid, options: Options) -> wide.Labelled:
    """Read one player's matrix, by putting that player's payoff in place of each triple."""
    lines = []
    for line in grid.lines:
        triples = list(map(_triple_in, line.cells))
        if any(triples):
            for col in line.filled[1:]:  # The first cell may be a label.
                if not triples[col] and is_payoff(line.at(col)):
                    raise InputError(f"{grid.place(line, col)}: this cell needs three payoffs")
        cells = [
            triple[player] if triple else cell
            for triple, cell in zip(triples, line.cells, strict=True)
        ]
        lines.append(line._replace(cells=cells))
    (table,) = read_grid(replace(grid, lines=lines), options, one_of_two=True).tables
    return table


def _third_labels(blocks: list[list[Line]]) -> Sequence[Hashable]:
    """Name the third player's strategies from each matrix's corner or title, or else number them.

    The words that all begin with are dropped, so "Cy plays In" and "Cy plays Out" give "In" and
    "Out". If words follow the last matrix, each title could belong to the matrix above it. Then
    titles count only if they begin alike.
    """
    ends_in_words = not _holds_triples(blocks[-1][-1])
    corners, titles = zip(*map(_corner_and_title, blocks), strict=True)
    # The corners are tried first, and are never in doubt. Labels must be distinct and not empty.
    for texts, is_in_doubt in (corners, False), (titles, ends_in_words):
        shared = len(commonprefix([text.split() for text in texts]))
        labels = [" ".join(text.split()[shared:]) for text in texts]
        if all(labels) and len(set(labels)) == len(labels) and (shared or not is_in_doubt):
            return distinct_texts(labels)
    return list(range(len(blocks)))


def _corner_and_title(block: list[Line]) -> tuple[str, str]:
    """Return the text above a matrix's row labels, and its title. Either may be empty.

    The title is the last line above the payoffs that has one cell, at the matrix's left edge.
    """
    top = next(index for index, line in enumerate(block) if _holds_triples(line))
    left, above = block[top].filled[0], block[:top]
    has_corner = above and len(above[-1].filled) > 1 and not _triple_in(block[top].at(left))
    corner = above[-1].at(left) if has_corner else ""
    titles = [line.at(left) for line in above if line.filled == [left]]
    title = titles[-1] if titles else ""
    return label_text(corner), label_text(title)


def _holds_triples(line: Line) -> bool:
    return any(map(_triple_in, line.cells))
