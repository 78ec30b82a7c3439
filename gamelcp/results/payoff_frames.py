"""A game's payoffs can be laid out as a long frame, with a line for each pure profile.

For example, the labels {"row": ("T",), "col": ("L", "R")} and the payoffs {"payoff": [[1, 2]]} give
the lines (T, L, 1) and (T, R, 2). Both `product` and `ravel` vary the last axis fastest, so labels
and payoffs stay in step.
"""

from collections.abc import Mapping
from fractions import Fraction
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.games.form import StrategicForm
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.table import Table

if TYPE_CHECKING:
    import pandas as pd


def payoff_frame(
    game: StrategicForm, labels: Mapping[Any, Labels], payoffs: Mapping[str, Array], exact: bool
) -> "pd.DataFrame":
    """Return the frame. `labels` and `payoffs` are both keyed by the names of its columns.

    Each array of payoffs has an axis for each list of labels. `exact` keeps them as fractions.
    """
    import pandas as pd

    # Labels stay as they are, even where they are fractions.
    profiles = Table(list(labels), product(*labels.values())).to_frame(exact=True)
    columns = (map(Fraction, np.ravel(array).tolist()) for array in payoffs.values())
    earned = Table(list(payoffs), zip(*columns, strict=True)).to_frame(exact)
    frame = pd.concat([profiles, earned], axis=1)
    # The columns of two players do not show their names, so `Game.from_frame` finds them here.
    frame.attrs["players"] = game.players if len(game.players) == 2 else None
    return frame
