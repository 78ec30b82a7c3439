"""These limits apply to tables that are read from a file, or built by a function or the catalog.

They turn a request that would exhaust memory into a prompt error. The catalog is the collection of
ready-made games. Ten players with four strategies each, for example, would need 10 * 4^10 payoffs,
which is just past the limit.
"""

from collections.abc import Sequence
from math import prod

from gamelcp.errors import InputError, quoted_count

# A game of this size already takes gigabytes as exact numbers.
MAX_STRATEGIES = 10_000
MAX_CELLS = 25_000_000
# With three or more players, this limits the payoffs of all of them together.
MAX_PAYOFFS = 10_000_000
# NumPy's arrays have at most 32 axes.
MAX_PLAYERS = 30


def check_size(height: int, width: int) -> None:
    """Refuse a two-player table that is past the limits."""
    if max(height, width) > MAX_STRATEGIES or height * width > MAX_CELLS:
        raise InputError(
            f"a table of {quoted_count(height)} by {quoted_count(width)} is past the limit of "
            f"{MAX_STRATEGIES:,} strategies a side and {MAX_CELLS:,} cells"
        )


def check_table(
    counts: Sequence[int],
    remedy: str = "try MultiplayerGame.polymatrix, or GroupGame or RoleGame if players are alike",
) -> None:
    """Refuse a table that is past the limits. `counts` gives each player's number of strategies."""
    if len(counts) > MAX_PLAYERS or prod(counts) * len(counts) > MAX_PAYOFFS:
        raise InputError(
            f"the table of {len(counts):,} players with up to {max(counts):,} strategies is past "
            f"the limit of {MAX_PAYOFFS:,} payoffs and {MAX_PLAYERS} players: {remedy}"
        )
