"""Wide mixes, turned so that strategies go in rows and equilibria in columns."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from gamelcp.reporting.table import Mixture, Numbers, Table

# A mix of this many strategies still reads well in a line.
_NARROW_MIX = 6
# More equilibria than this do not fit side by side.
_MOST_COLUMNS = 12
# What is kept of each end of a mix that is cut.
_FIRST, _LAST = 16, 4


def has_wide_mixes(table: Table) -> bool:
    rows = list(table.rows)
    mixes = (cell for row in rows for cell in row if isinstance(cell, Mixture))
    return len(rows) <= _MOST_COLUMNS and any(len(own.shares) > _NARROW_MIX for own in mixes)


def turned(table: Table, is_cut: bool) -> Table:
    """The same table, unless each of its rows is one equilibrium's or one player's."""
    rows = list(table.rows)
    columns = list(zip(table.columns, zip(*rows, strict=True), strict=False))
    mixed = [name for name, cells in columns if _has_mixes(cells)]
    if not mixed:
        return table
    first, cells = columns[0]
    if first in mixed:
        headings = ["share"] if len(rows) == 1 else [str(at + 1) for at in range(len(rows))]
    elif first in ("#", "player") and len(set(cells)) == len(cells):
        headings, columns = list(map(str, cells)), columns[1:]
    else:
        return table
    lines: list[list[Any]] = []
    for name, cells in columns:
        if _has_mixes(cells):
            lines += ([str(name), *line] for line in _by_strategy(cells, is_cut))
        elif all(isinstance(own, Numbers) and len(own.values) == len(mixed) for own in cells):
            each = zip(mixed, *(own.values for own in cells), strict=True)
            lines += ([str(player), "payoff", *values] for player, *values in each)
        else:
            lines.append(["", str(name), *cells])
    if len(mixed) == 1:
        return replace(table, columns=["", *headings], rows=[line[1:] for line in lines], keys=1)
    return replace(table, columns=["", "", *headings], rows=lines, keys=2)


def _has_mixes(cells: Sequence[Any]) -> bool:
    return any(isinstance(cell, Mixture) for cell in cells)


def _by_strategy(mixes: Sequence[Mixture | None], is_cut: bool) -> list[list[Any]]:
    """A line for each strategy that any of the mixes plays, in the order of the game."""
    shares = [own.shares if own else {} for own in mixes]
    # Different players' strategies share a line if they have the same label.
    labels = dict.fromkeys(label for own in mixes if own for label in own.labels)
    played = [label for label in labels if any(label in own for own in shares)]
    lines: list[list[Any]] = [[label, *(own.get(label) for own in shares)] for label in played]
    if is_cut and len(lines) > 2 * _FIRST:
        lines[_FIRST:-_LAST] = [[f"... {len(lines) - _FIRST - _LAST:,} more", *[None] * len(mixes)]]
    return lines
