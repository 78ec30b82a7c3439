"""Choose which columns of shares a picture draws."""

from collections.abc import Hashable, Sequence

from gamelcp.errors import InputError, listing, quoted


def named_columns(names: Sequence[Hashable], columns: Sequence[Hashable]) -> list[Hashable]:
    """Return the columns that a user named, each in full as "row:Evade", or just as "Evade".

    A bare strategy stands for its column of each player who has it.
    """
    chosen = []
    for name in [names] if isinstance(names, str) else names:
        if name in columns:
            chosen.append(name)
        elif matches := [column for column in columns if _strategy_in(column) == str(name)]:
            chosen += matches
        else:
            raise InputError(
                f"{quoted(name)} is not one of the share columns {listing(columns, quoted)}"
            )
    return chosen


def _strategy_in(column: Hashable) -> str:
    _player, _, strategy = str(column).partition(":")
    return strategy
