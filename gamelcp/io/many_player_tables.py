"""Tables of three or more players: a line for each profile, or matrices whose cells are triples."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from math import prod
from os.path import commonprefix
from typing import Any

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

_THOUSANDS = re.compile(r"[-+]?[0-9]{1,3}(?:,[0-9]{3}){2}(?:\.[0-9]*)?%?")
# A column with such a name says how the games were run. It is no player and no payoff.
_BOOKKEEPING = re.compile(
    r"(?i)(?:rep|replicate|repeat|trial|run|seed|round|period|session|treatment|condition|game"
    r"|id|n|count|sd|se|year)(?:[ _.]?(?:id|no|number))?"
)


def many_player_game(grid: Grid, options: Options) -> MultiplayerGame | None:
    """None unless the grid is laid out for three or more players."""
    top = grid.lines[:TOP_LINES]
    if options.row is None and _has_triples(top, options):
        return _from_triples(grid, options)
    header = next(filter(_is_long_header, top), None)
    if header is None or options.labels or options.kind == "lcp":
        return None
    columns = header.filled
    chosen, earned = columns[: len(columns) // 2], columns[len(columns) // 2 :]
    below = grid.lines[grid.lines.index(header) + 1 :]
    lines = filled_down([line for line in below if len(line.filled) > 2], chosen[:-1])
    matched = _matched_by_name(header, chosen, earned)
    if not _holds_profiles(lines, chosen, earned, matched is not None, options):
        return None
    names = distinct_texts(label_text(header.at(col)) for col in chosen)
    found = f"the table has the strategies of {len(names)} players, under {listing(names, quoted)}"
    if options.row is not None:
        if not {folded(options.row), folded(options.col)} <= set(map(folded, names)):
            return None
        if options.agg is None:
            raise InputError(f"{found}: read it without row=, col= and payoffs=")
        warn_of_loss(f"{found}. If they are players, agg= has averaged all but two of them out")
        return None
    if options.kind:
        raise InputError(f"{found}: give no kind. If it is one matrix, give labels='columns'")
    game = _from_long(grid, lines, names, chosen, matched or earned, options)
    skipped = [line for line in grid.lines if len(line.filled) <= 2 or line.number < header.number]
    return with_origin(game, reading=(*_notes_on(grid, skipped), f"Read as a long table: {found}."))


def _notes_on(grid: Grid, skipped: list[Line]) -> list[str]:
    notes = list(grid.notes)
    for line in skipped:
        notes.append(f"Skipped {grid.place(line)}: {quoted(line.at(line.filled[0]), 40)}.")
        if any(is_payoff(line.at(col)) for col in line.filled):
            warn_of_loss(f"{notes[-1]} That drops numbers.")
    return notes


def _is_long_header(line: Line) -> bool:
    """Words over a column of strategies and a column of payoffs for each player."""
    count = len(line.filled)
    if not 6 <= count < MOST_COLUMNS or count % 2 or any(map(is_payoff, line.cells)):
        return False
    return not any(_BOOKKEEPING.fullmatch(label_text(cell)) for cell in line.cells)


def _matched_by_name(header: Line, chosen: list[int], earned: list[int]) -> list[int] | None:
    """The payoff columns in the players' order, if headings such as "pay_Ann" name them."""
    players, owners = (_stems(header, columns) for columns in (chosen, earned))
    if sorted(players) != sorted(set(owners)):
        return None
    return [earned[owners.index(player)] for player in players]


def _stems(header: Line, columns: list[int]) -> list[str]:
    """The headings, less what they all begin with and end with."""
    texts = [folded(label_text(header.at(col))) for col in columns]
    texts = [text.removeprefix(commonprefix(texts)) for text in texts]
    ending = commonprefix([text[::-1] for text in texts])[::-1]
    return [text.removesuffix(ending) for text in texts]


def _holds_profiles(
    lines: list[Line], chosen: list[int], earned: list[int], is_matched: bool, options: Options
) -> bool:
    """Whether the first columns are words, or hold most combinations of their values."""
    if not any(all(is_payoff(line.at(col)) for col in earned) for line in lines[:TOP_LINES]):
        return False
    profiles = {tuple(line.at_each(chosen)) for line in lines}
    strategies = [set(labels) for labels in zip(*profiles, strict=True)]
    counts = list(map(len, strategies))
    if min(counts) < 2:
        return False
    are_words = [not any(map(is_payoff, labels)) for labels in strategies]
    if all(are_words) and is_matched:
        return True
    if 3 * len(profiles) <= 2 * prod(counts):
        return False
    # A matrix of zeros and ones can begin so by chance.
    is_square = len(lines) == len(chosen + earned) and not is_matched
    has_repeats = len(profiles) < len(lines) and not options.agg
    return any(are_words) or not (is_square or has_repeats)


def _from_long(
    grid: Grid,
    lines: list[Line],
    names: list[str],
    chosen: list[int],
    earned: list[int],
    options: Options,
) -> MultiplayerGame:
    def place(index: int) -> str:
        return grid.place(lines[index % len(lines)])

    for line in lines:
        if len(line.cells) > max(earned) + 1:
            raise InputError(f"{grid.place(line)} has more cells than the header")
    raw = [line.at(col) for col in earned for line in lines]
    (values, *pairs), _ = parsed_cells(raw, place, hints_for(grid, options, False), options)
    if pairs:
        raise InputError(f"{place(0)}: each column of payoffs needs one number in a cell")
    strategies = [column_labels(grid, lines, col) for col in chosen]
    if len(set(zip(*strategies, strict=True))) < prod(len(set(own)) for own in strategies):
        # "up" is taken for "Up" only if the table has holes otherwise.
        spellings = [usual_spellings(own, folded) for own in strategies]
        strategies = [
            [usual[s] for s in own] for own, usual in zip(strategies, spellings, strict=True)
        ]
    payoffs = [values[at : at + len(lines)] for at in range(0, len(values), len(lines))]
    return MultiplayerGame(
        building.from_records(strategies, payoffs, place, tuple(names), options.agg, options.floats)
    )


def _triple_in(cell: Any) -> list[str] | None:
    if not isinstance(cell, str) or not is_payoff(cell):
        return None
    parts = parts_of(cell)
    parts = parts[0].split(",") if len(parts) == 1 else parts
    return parts if len(parts) == 3 else None


def _has_triples(lines: list[Line], options: Options) -> bool:
    """Whether most lines of payoffs end in three numbers, which are not one with thousands."""
    ends = [line.cells[-1] for line in lines if is_payoff(line.cells[-1])]
    triples = [cell for cell in ends if _triple_in(cell)]
    are_millions = all(_THOUSANDS.fullmatch(parts_of(cell)[0]) for cell in triples)
    return 2 * len(triples) > len(ends) and not are_millions


def _from_triples(grid: Grid, options: Options) -> MultiplayerGame:
    if options.kind:
        raise InputError("its cells hold the payoffs of three players: give no kind")
    blocks = list(_blocks(grid.lines))
    if len(blocks) < 2:
        raise InputError(
            "cells of three payoffs need a matrix for each of the third player's strategies, one "
            "under the other"
        )
    tables = [
        [_matrix_of(player, replace(grid, lines=block), options) for block in blocks]
        for player in range(3)
    ]
    first = tables[0][0]
    for block, table in zip(blocks, tables[0], strict=True):
        if _sides(table) != _sides(first):
            raise InputError(
                f"the matrix at {grid.place(block[0])} needs the same rows and columns as the first"
            )
    aligned = [[wide.aligned_pair(first, table, None, None) for table in own] for own in tables]
    payoffs = [
        np.stack([table.exact.astype(object) for _, table, *_ in own], -1) for own in aligned
    ]
    *_, rows, cols = aligned[0][0]
    third = _third_labels(blocks)
    note = f"Read as three players: the third chooses a matrix, among {listing(third, quoted)}."
    return with_origin(MultiplayerGame(payoffs, [rows, cols, third]), reading=(*grid.notes, note))


def _sides(table: wide.Labelled) -> tuple[Any, ...]:
    return table.matrix.shape, *({*map(folded, own or ())} for own in (table.rows, table.cols))


def _blocks(lines: list[Line]) -> Iterator[list[Line]]:
    """Each matrix, with the lines above it. Those under the last one stay with it.

    Words part the matrices if any stand between them, and otherwise empty lines do.
    """
    rows = [at for at, line in enumerate(lines) if _holds_triples(line)]
    after_words = [above + 1 for above, below in pairwise(rows) if below > above + 1]
    starts = after_words or [at for at in rows[1:] if lines[at].gap]
    for start, end in pairwise([0, *starts, len(lines)]):
        yield lines[start:end]


def _matrix_of(player: int, grid: Grid, options: Options) -> wide.Labelled:
    """The block with one player's payoff in place of each triple."""
    lines = []
    for line in grid.lines:
        triples = list(map(_triple_in, line.cells))
        for col in line.filled[1:] if any(triples) else ():
            if not triples[col] and is_payoff(line.at(col)):
                raise InputError(f"{grid.place(line, col)}: this cell needs three payoffs")
        cells = [t[player] if t else cell for t, cell in zip(triples, line.cells, strict=True)]
        lines.append(line._replace(cells=cells))
    (table,) = read_grid(replace(grid, lines=lines), options, one_of_two=True).tables
    return table


def _third_labels(blocks: list[list[Line]]) -> list[Any]:
    """From the corner or the title of each matrix, less the words that all begin with.

    If words follow the last matrix, each title could belong to the matrix above it. Then titles
    count only if they begin alike.
    """
    ends_in_words = not _holds_triples(blocks[-1][-1])
    corners, titles = zip(*map(_corner_and_title, blocks), strict=True)
    for texts, is_in_doubt in (corners, False), (titles, ends_in_words):
        shared = len(commonprefix([text.split() for text in texts]))
        labels = [" ".join(text.split()[shared:]) for text in texts]
        if all(labels) and len(set(labels)) == len(labels) and (shared or not is_in_doubt):
            return distinct_texts(labels)
    return list(range(len(blocks)))


def _corner_and_title(block: list[Line]) -> tuple[str, str]:
    """Either may be empty. The title is the last line above the payoffs that has one cell."""
    top = next(at for at, line in enumerate(block) if _holds_triples(line))
    left, above = block[top].filled[0], block[:top]
    has_corner = above and len(above[-1].filled) > 1 and not _triple_in(block[top].at(left))
    titles = [line.at(left) for line in above if line.filled == [left]]
    return label_text(above[-1].at(left) if has_corner else ""), label_text(["", *titles][-1])


def _holds_triples(line: Line) -> bool:
    return any(map(_triple_in, line.cells))
