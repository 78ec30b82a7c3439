"""These functions check a finite population's settings, and put its results into frames.

A fixation probability is the chance that one mutant's descendants take over from the residents.
Without selection every individual is equally likely to be the ancestor of all, so it is 1 / size.
Selection therefore favours a mutant whose chance is higher. For example, among 10 individuals a
chance of 0.124 is favoured, and one of 0.041 is not. The chances come as logarithms (`WideLogs`),
since in a large population they can be too small for a float.
"""

from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.convert import as_number, as_whole
from gamelcp.arithmetic.logarithms import WideLogs
from gamelcp.arithmetic.numbers import Array
from gamelcp.dynamics.fixation import PROCESSES, Process
from gamelcp.errors import InputError, quoted, require_choice
from gamelcp.hints import NumberLike
from gamelcp.labelled.labels import Labels

if TYPE_CHECKING:
    import pandas as pd

# Nearer than this to 1/size, a fixation probability may differ from it only by round-off.
_NEUTRAL = 1e-12
# This is the lowest mutation rate. Its square, the chance of two mutations, does not underflow.
_RAREST = 1e-100


def as_process(size: NumberLike, selection: NumberLike, name: str) -> Process:
    """Check a population's size, the strength of selection and the name of the process."""
    require_choice("process", name, PROCESSES)
    strength = as_number(selection, "selection")
    # The Moran process weighs payoff against a base fitness, as 1 - s + s * payoff, so s <= 1.
    if strength < 0 or (name == "moran" and strength > 1):
        span = "from 0 to 1 in the Moran process" if name == "moran" else "at least 0"
        raise InputError(f"selection must be {span}, not {quoted(selection)}")
    return Process(name, as_whole("size", size, 2, 10**12), strength)


def as_mutation(mutation: NumberLike) -> float:
    """Check a mutation rate, and return it as a float."""
    rate = as_number(mutation, "mutation")
    if rate and not _RAREST <= rate <= 1:
        raise InputError(
            f"mutation must be 0, or a probability of at least {_RAREST}, not {quoted(mutation)}"
        )
    return float(rate)


def fixation_frame(
    labels: Labels, log_chances: WideLogs, size: int, log: bool, favoured: bool
) -> "pd.DataFrame":
    """Return a frame of residents by mutants, with the options of `FinitePopulation.fixation`."""
    import pandas as pd

    if log and favoured:
        raise InputError("log= and favoured= ask for different tables: give one of them")
    logs = log_chances.logs
    if favoured:
        cells = logs + np.log(size) > _NEUTRAL  # The chance is above 1 / size.
    elif log:
        cells = logs
    else:
        cells = np.exp(logs)
    frame = pd.DataFrame(cells, _index(labels, "resident"), _index(labels, "mutant"))
    frame.attrs["neutral"] = 1 / size
    return frame


def share_series(labels: Labels, shares: Array) -> "pd.Series[float]":
    import pandas as pd

    return pd.Series(shares, _index(labels, "strategy"), name="share")


def state_series(labels: Labels, counts: Array, chances: Array) -> "pd.Series[float]":
    """Return each state's probability, indexed by how many play each strategy in it."""
    import pandas as pd

    return pd.Series(chances, pd.MultiIndex.from_arrays(counts.T, names=labels), name="probability")


def _index(labels: Labels, name: str) -> "pd.Index[Any]":
    """Return an index in which a label that is a tuple stays one label."""
    import pandas as pd

    return pd.Index(list(labels), name=name, tupleize_cols=False)
