"""An orbit of the replicator equation, as a frame."""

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
