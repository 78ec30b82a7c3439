"""These functions match the names of parameters, which Python may respell.

Python normalises a keyword argument, so that the micro sign becomes the Greek mu. It leaves text as
it is, so a name in a formula may differ from the keyword that was typed the same way.
"""

import unicodedata
from collections.abc import Collection, Mapping
from typing import Any


def normal_name(name: str) -> str:
    """Return the name as Python would spell it in a keyword argument."""
    return unicodedata.normalize("NFKC", name)


def as_spelled_in(known: Collection[str], name: str) -> str:
    """Return the known name that Python would take this one for, or else the name itself."""
    if name in known:
        return name
    return next((other for other in known if normal_name(other) == normal_name(name)), name)


def respelled(known: Collection[str], values: Mapping[str, Any]) -> dict[str, Any]:
    """Return the same values, under their names as these are spelled in `known`."""
    return {as_spelled_in(known, name): value for name, value in values.items()}
