"""The largest table that is read from a file or built by the catalog."""

from gamelcp.errors import InputError

# A game of this size already takes gigabytes as exact numbers.
MAX_STRATEGIES = 10_000
MAX_CELLS = 25_000_000


def check_size(height: int, width: int) -> None:
    if max(height, width) > MAX_STRATEGIES or height * width > MAX_CELLS:
        raise InputError(
            f"a table of {height:,} by {width:,} is past the limit of {MAX_STRATEGIES:,} "
            f"strategies a side and {MAX_CELLS:,} cells"
        )
