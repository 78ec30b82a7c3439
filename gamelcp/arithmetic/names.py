"""The names of parameters, which Python may spell otherwise than they were typed.

It turns a keyword such as the micro sign into the Greek mu, but leaves text as it is.
"""

import unicodedata
from collections.abc import Collection, Mapping
from typing import Any


def normal_name(name: str) -> str:
    return unicodedata.normalize("NFKC", name)


def as_spelled_in(known: Collection[str], name: str) -> str:
    """The known name that Python would take this one for, or else the name itself."""
    if name in known:
        return name
    return next((other for other in known if normal_name(other) == normal_name(name)), name)


def respelled(known: Collection[str], values: Mapping[str, Any]) -> dict[str, Any]:
    return {as_spelled_in(known, name): value for name, value in values.items()}
