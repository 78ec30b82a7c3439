"""Orbits, as frames."""

from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.numbers import to_float
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import checked_times, shares_over_time
from gamelcp.errors import InputError, quoted
from gamelcp.games.form import GameForm
from gamelcp.games.mixes import Profile
from gamelcp.results.rows import share_columns

if TYPE_CHECKING:
    import pandas as pd


def as_rate(mutation: Any) -> float:
    if (rate := as_number(mutation, "mutation")) < 0:
        raise InputError(f"mutation must be a rate of at least 0, not {quoted(mutation)}")
    return to_float(rate)


def orbit_frame(
    game: GameForm, start: Profile, times: Any, mutation: Any, budget: Budget
) -> "pd.DataFrame":
    import pandas as pd

    moments = checked_times(times)
    columns = game.labels[0] if len(game.players) == 1 else share_columns(game.labels)
    return pd.DataFrame(
        shares_over_time(game, start, moments, as_rate(mutation), budget),
        pd.Index(moments, name="time"),
        pd.Index(list(columns), tupleize_cols=False),
    )
