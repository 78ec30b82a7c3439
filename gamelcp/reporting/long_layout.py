"""Turn a table on its side, so that strategies go in rows and equilibria in columns.

A *mix* is a mixed strategy, and is *wide* if it plays too many strategies to read in one line.
Turning lets it run down the page instead. A blank means that the strategy is not played:

    #  mix                                    1  2
    1  Hawk                 becomes   Hawk    1  1/3
    2  Hawk: 1/3, Dove: 2/3           Dove       2/3

A `Mixture` is a cell that holds a mix, with the `shares` of the strategies that it plays. `Numbers`
is a cell that holds a tuple, such as the players' payoffs. A table's first `keys` columns name its
rows. The limits below are rules of thumb for what reads well.
"""

from collections.abc import Sequence
from dataclasses import replace

from gamelcp.reporting.table import Mixture, Numbers, Table

# A mix of this many strategies still reads well in a line.
_NARROW_MIX = 6
# More equilibria than this do not fit side by side.
_MOST_COLUMNS = 12
# A mix that is cut keeps this many of its first strategies, and of its last.
_FIRST, _LAST = 16, 4


def has_wide_mixes(table: Table) -> bool:
    """Say whether some mix is too wide for a line, and the rows are few enough to be columns."""
    rows = list(table.rows)
    mixes = (cell for row in rows for cell in row if isinstance(cell, Mixture))
    return len(rows) <= _MOST_COLUMNS and any(len(mix.shares) > _NARROW_MIX for mix in mixes)


def turned(table: Table, is_cut: bool) -> Table:
    """Turn a table whose rows are each one equilibrium's or one player's. Leave any other as it is.

    `is_cut` leaves out the middle of a long list of strategies.
    """
    rows = list(table.rows)
    # Pair each column's name with its cells. A table with no rows gives no pairs.
    columns = list(zip(table.columns, zip(*rows, strict=True), strict=False))
    mix_columns = [name for name, cells in columns if _has_mixes(cells)]
    if not mix_columns:
        return table
    # The rows become columns, which are headed by the rows' names or else by numbers.
    first_name, first_cells = columns[0]
    if first_name in mix_columns:
        headings = ["share"] if len(rows) == 1 else [str(row + 1) for row in range(len(rows))]
    elif first_name in ("#", "player") and len(set(first_cells)) == len(first_cells):
        headings, columns = list(map(str, first_cells)), columns[1:]
    else:
        return table
    # Each new line has a player, then a strategy or a quantity, and then a cell for each heading.
    lines: list[list[object]] = []
    for name, cells in columns:
        if _has_mixes(cells):
            lines += ([str(name), *line] for line in _by_strategy(cells, is_cut))
        elif all(_is_payoff_tuple(cell, len(mix_columns)) for cell in cells):
            by_player = zip(mix_columns, *(cell.values for cell in cells), strict=True)
            lines += ([str(player), "payoff", *payoffs] for player, *payoffs in by_player)
        else:
            lines.append(["", str(name), *cells])
    if len(mix_columns) == 1:  # A lone player needs no column of names.
        return replace(table, columns=["", *headings], rows=[line[1:] for line in lines], keys=1)
    return replace(table, columns=["", "", *headings], rows=lines, keys=2)


def _is_payoff_tuple(cell: object, players: int) -> bool:
    return isinstance(cell, Numbers) and len(cell.values) == players


def _has_mixes(cells: Sequence[object]) -> bool:
    return any(isinstance(cell, Mixture) for cell in cells)


def _by_strategy(mixes: Sequence[Mixture | None], is_cut: bool) -> list[list[object]]:
    """Return a line for each strategy that any of the mixes plays, in the order of the game."""
    shares_by_mix = [mix.shares if mix else {} for mix in mixes]
    # Different players' strategies share a line if they have the same label.
    labels = dict.fromkeys(label for mix in mixes if mix for label in mix.labels)
    lines: list[list[object]] = []
    for label in labels:
        if any(label in shares for shares in shares_by_mix):
            lines.append([label, *(shares.get(label) for shares in shares_by_mix)])
    # Cut only a list that is well over the length that is kept, so that the cut saves some room.
    if is_cut and len(lines) > 2 * _FIRST:
        hidden = len(lines) - _FIRST - _LAST
        lines[_FIRST:-_LAST] = [[f"... {hidden:,} more", *[None] * len(mixes)]]
    return lines
