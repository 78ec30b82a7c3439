"""This puts an orbit of the replicator equation into a DataFrame.

An orbit is the path of the strategies' shares over time. One population's columns are its labels,
and two populations' are like "row:T". `tupleize_cols=False` keeps a label that is a tuple whole.
"""

from typing import TYPE_CHECKING

from gamelcp.arithmetic.numbers import Array
from gamelcp.games.form import StrategicForm
from gamelcp.results.rows import share_columns

if TYPE_CHECKING:
    import pandas as pd


def orbit_frame(game: StrategicForm, moments: Array, shares: Array) -> "pd.DataFrame":
    """Label the shares, which have a row for each moment and a column for each strategy."""
    import pandas as pd

    columns = game.labels[0] if game.is_population else share_columns(game.labels)
    return pd.DataFrame(
        shares, pd.Index(moments, name="time"), pd.Index(list(columns), tupleize_cols=False)
    )
