"""Which keys of a study go along the axes, and where their values stand."""

from collections.abc import Hashable, Sequence
from typing import Any

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, listing, quoted
from gamelcp.plot import style


def parameters(study: Any, given: Sequence[Hashable], picture: str) -> list[Hashable]:
    """The keys that were named, and for the rest those that vary."""
    from gamelcp.studies.runner import Study

    cells = style.require(study, Study, picture).cells
    for name in given:
        if name is not None and name not in study.keys:
            raise InputError(
                f"{quoted(name)} is not a key of the study, which has {listing(study.keys, quoted)}"
            )
    spare = sorted(
        (key for key in study.keys if key not in given), key=lambda key: cells[key].nunique() == 1
    )
    if list(given).count(None) > len(spare):
        raise InputError(
            f"{picture} needs {len(given)} keys, but the study has {listing(study.keys, quoted)}"
        )
    chosen = [spare.pop(0) if name is None else name for name in given]
    if varying := [key for key in spare if cells[key].nunique() > 1]:
        raise InputError(
            f"{picture} draws over {listing(chosen, quoted)}, but {listing(varying, quoted)} "
            "varies too"
        )
    return chosen


def positions(axis: Any, values: Any, levels: Any) -> Array:
    """Numbers as they are. Anything else at 0, 1, 2, ..., with its text on the ticks."""
    try:
        return style.floats(values)
    except (TypeError, ValueError):
        names = {level: at for at, level in enumerate(dict.fromkeys(levels))}
        axis.set_ticks(list(names.values()), [style.text(level) for level in names])
        return style.floats([names[value] for value in values])
