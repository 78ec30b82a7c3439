"""This chooses which keys of a study go along the axes, and where their values stand.

A study solves many games. Its keys are the parameters or columns that tell those games apart.
Its DataFrame `cells` has a row for each game. For example, a study of V = 1, 2, 3 with C = 2 has
the keys V and C. A picture with one axis gets V by default. Asking for C is refused, since all
three games would then fall on one place.
"""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, listing, quoted
from gamelcp.plot import style

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axis import Axis

    from gamelcp.studies.study import Study


def parameters(study: "Study", requested: Sequence[Hashable], picture: str) -> list[Hashable]:
    """Return the requested keys, with each None replaced by a spare key, those that vary first.

    A key that varies must not be left over, or several games would fall on one place. `picture`
    names the calling function in error messages.
    """
    from gamelcp.studies.study import Study

    cells = style.require(study, Study, picture).cells
    for name in requested:
        if name is not None and name not in study.keys:
            raise InputError(
                f"{quoted(name)} is not a key of the study, which has {listing(study.keys, quoted)}"
            )
    # A constant key sorts as True, and so after those that vary, which sort as False.
    spare = sorted(
        (key for key in study.keys if key not in requested),
        key=lambda key: cells[key].nunique() == 1,
    )
    if list(requested).count(None) > len(spare):
        keys = listing(study.keys, quoted)
        raise InputError(f"{picture} needs {len(requested)} keys, but the study has {keys}")
    chosen = [spare.pop(0) if name is None else name for name in requested]
    if varying := [key for key in spare if cells[key].nunique() > 1]:
        raise InputError(
            f"{picture} draws over {listing(chosen, quoted)}, but {listing(varying, quoted)} "
            "varies too"
        )
    return chosen


def positions(axis: "Axis", values: "pd.Series", levels: "pd.Series") -> Array:
    """Return where the values stand on the axis. Numbers stand as they are.

    Anything else stands at 0, 1, 2, ..., with its text on the ticks. `levels` is the key's column
    for all the games, and sets that order. `values` may repeat or omit games, as a column for the
    equilibria does. So the levels "low", "high" put the values "high", "high" at 1, 1.
    """
    try:
        return style.floats(values)
    except (TypeError, ValueError):
        if getattr(levels.dtype, "ordered", False):  # It is an ordered Categorical.
            levels = levels.sort_values()
        places = {level: place for place, level in enumerate(dict.fromkeys(levels))}
        axis.set_ticks(list(places.values()), [style.text(level) for level in places])
        return style.floats([places[value] for value in values])
