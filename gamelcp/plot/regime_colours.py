"""How regimes are told apart: by colour, by hatching, and by short keys if names are long."""

import warnings
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

from gamelcp.errors import InputError, listing, optional_module, quoted
from gamelcp.plot import legends, style
from gamelcp.plot.style import Axes

PLAIN = {
    "no ESS": "white",
    "no sink": "white",
    "not solved": "0.25",
    "undefined": "0.25",
    "other regimes": "0.75",
}
# For each figure, the regimes that its panels have shown so far.
_SEEN: WeakKeyDictionary[Any, dict[str, int]] = WeakKeyDictionary()
_KEY_BOX = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}


class Look(NamedTuple):
    colour: Any
    hatch: str
    key: str = ""


def looks_of(names: Iterable[str], ax: Axes, colors: Any, pale: bool = False) -> dict[str, Look]:
    """In the order of the legend. A regime looks the same in every panel of a figure."""
    chosen, seen, looks = _checked(colors), _SEEN.setdefault(ax.figure, {}), {}
    for name in sorted(set(names), key=lambda name: (name in PLAIN, name)):
        if name in PLAIN:
            look = Look(PLAIN[name], "")
        else:
            at = seen.setdefault(name, len(seen))
            colour, hatch = (own[at % len(own)] for own in (style.COLOURS, style.HATCHES))
            look = Look(style.tint(colour) if pale else colour, hatch, f"R{at + 1}")
        looks[name] = look._replace(colour=chosen[name], hatch="") if name in chosen else look
    if chosen and chosen.keys().isdisjoint(looks):
        shown = listing(list(looks), quoted)
        warnings.warn(f"colors names none of the regimes, which are {shown}", stacklevel=4)
    lengths = [len(legends.lines_of(name)) for name in looks]
    needs_keys = max(lengths, default=0) > 2 or sum(lengths) > legends.MOST_LINES
    return looks if needs_keys else {name: own._replace(key="") for name, own in looks.items()}


def _checked(colors: Any) -> Mapping[str, Any]:
    is_colour = optional_module("matplotlib.colors", "plot").is_color_like
    if colors is None or (isinstance(colors, Mapping) and all(map(is_colour, colors.values()))):
        return colors or {}
    raise InputError(f"colors must be a dict from regimes' names to colours, not {quoted(colors)}")


def put_key(ax: Axes, look: Look, x: float, y: float) -> None:
    if look.key:
        ax.text(x, y, look.key, ha="center", va="center", fontsize="small", bbox=_KEY_BOX, zorder=4)


def entries_of(ax: Axes, looks: dict[str, Look]) -> dict[str, Any]:
    """A legend may cut a long name, so the axes get `regime_keys`, with each name in full."""
    ax.regime_keys = {look.key: name for name, look in looks.items() if look.key}
    return {
        style.text(f"{look.key}: {name}" if look.key else name): style.swatch(*look[:2])
        for name, look in looks.items()
    }
