"""How regimes are told apart: by colour and by hatching."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from gamelcp.plot import style

PLAIN = {
    "no ESS": "white",
    "no sink": "white",
    "not solved": "0.25",
    "undefined": "0.25",
    "other regimes": "0.75",
}


class Look(NamedTuple):
    colour: Any
    hatch: str


def looks_of(names: Iterable[str]) -> dict[str, Look]:
    """In the order of the legend."""
    looks = {}
    for at, name in enumerate(sorted(set(names), key=lambda name: (name in PLAIN, name))):
        own = Look(style.COLOURS[at % len(style.COLOURS)], style.HATCHES[at % len(style.HATCHES)])
        looks[name] = Look(PLAIN[name], "") if name in PLAIN else own
    return looks
