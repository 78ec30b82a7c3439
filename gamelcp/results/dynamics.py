"""Orbits, as frames."""

from typing import TYPE_CHECKING, Any

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.numbers import to_float
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import Flow, checked_times, shares_over_time
from gamelcp.errors import InputError, quoted
from gamelcp.games.form import GameForm
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Profile
from gamelcp.groups.dynamics import group_flow, group_shares
from gamelcp.groups.form import GroupForm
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

    moments, rate = checked_times(times), as_rate(mutation)
    columns = game.labels[0] if len(game.players) == 1 else share_columns(game.labels)
    if isinstance(game, GroupForm):
        shares = group_shares(game, start[0], moments, rate, budget)
    else:
        shares = shares_over_time(game, start, moments, rate, budget)
    return pd.DataFrame(
        shares, pd.Index(moments, name="time"), pd.Index(list(columns), tupleize_cols=False)
    )


def flow_of(
    game: MatrixGame | GroupForm, mutation: float = 0.0, budget: Budget | None = None
) -> Flow:
    if isinstance(game, MatrixGame):
        return Flow.of(game, mutation, budget or Budget())
    return group_flow(game, mutation, budget or Budget())
