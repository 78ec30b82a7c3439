"""Fixation probabilities and long-run shares, as frames."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array
from gamelcp.dynamics.fixation import PROCESSES, Process
from gamelcp.errors import InputError, quoted, require_choice, require_integer
from gamelcp.labelled.labels import Labels

if TYPE_CHECKING:
    import pandas as pd

# Nearer than this to 1/size, a fixation probability may differ from it only by round-off.
_NEUTRAL = 1e-12
# Its square, a chance of two mutations, is still a float.
_RAREST = 1e-100


def as_process(size: Any, selection: Any, name: str) -> Process:
    require_choice("process", name, PROCESSES)
    count, strength = as_number(size, "size"), as_number(selection, "selection")
    if strength < 0 or (name == "moran" and strength > 1):
        span = "from 0 to 1 in the Moran process" if name == "moran" else "at least 0"
        raise InputError(f"selection must be {span}, not {quoted(selection)}")
    whole = count.numerator if count.denominator == 1 else size
    return Process(name, require_integer("size", whole, 2, 10**12), strength)


def as_mutation(mutation: Any) -> float:
    rate = as_number(mutation, "mutation")
    if rate and not _RAREST <= rate <= 1:
        raise InputError(
            f"mutation must be 0, or a probability of at least {_RAREST}, not {quoted(mutation)}"
        )
    return float(rate)


def fixation_frame(
    labels: Labels, found: WideLogs, size: int, log: bool, favoured: bool
) -> "pd.DataFrame":
    import pandas as pd

    if log and favoured:
        raise InputError("log= and favoured= ask for different tables: give one of them")
    logs = found.logs
    cells = logs + np.log(size) > _NEUTRAL if favoured else logs if log else np.exp(logs)
    frame = pd.DataFrame(cells, _index(labels, "resident"), _index(labels, "mutant"))
    frame.attrs["neutral"] = 1 / size
    return frame


def share_series(labels: Labels, shares: Array) -> "pd.Series[float]":
    import pandas as pd

    return pd.Series(shares, _index(labels, "strategy"), name="share")


def state_series(labels: Labels, counts: Array, chances: Array) -> "pd.Series[float]":
    import pandas as pd

    return pd.Series(chances, pd.MultiIndex.from_arrays(counts.T, names=labels), name="probability")


def _index(labels: Labels, name: str) -> "pd.Index[Any]":
    import pandas as pd

    return pd.Index(list(labels), name=name, tupleize_cols=False)
