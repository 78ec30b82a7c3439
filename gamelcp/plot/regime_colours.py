"""Regimes are told apart by colour and hatching, and by keys such as R1 if names are long.

A regime is a kind of outcome that a game has over some range of its parameters. It is named by
supports, as "Hawk+Dove" is, or by "no ESS" if no strategy is evolutionarily stable. For example,
"Hawk", "Hawk+Dove" and "no ESS" are drawn solid blue, hatched orange and white. If a name took over
two lines of the legend, the first two would also be keyed R1 and R2, there and on the picture.
"""

import warnings
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

from gamelcp.errors import InputError, listing, optional_module, quoted
from gamelcp.plot import legends, style
from gamelcp.plot.style import Entries

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.typing import ColorType

# These regimes are always white or grey, and come last in the legend.
PLAIN = {
    "no ESS": "white",
    "no sink": "white",
    "not solved": "0.25",
    "undefined": "0.25",
    "other regimes": "0.75",
}
# For each figure, this numbers the regimes that its panels have shown so far. The weak reference
# lets a closed figure be freed.
_SEEN: WeakKeyDictionary[object, dict[str, int]] = WeakKeyDictionary()
_KEY_BOX = {"boxstyle": "round,pad=0.15", "facecolor": "white", "edgecolor": "none"}


class Look(NamedTuple):
    """This is how a regime is filled. Its `key` is empty if it needs none."""

    colour: "ColorType"
    hatch: str
    key: str = ""


def looks_of(
    names: Iterable[str], ax: "Axes", colors: object, pale: bool = False
) -> dict[str, Look]:
    """Return each regime's look, in the order of the legend. `colors` has the user's choices.

    A regime looks the same in every panel of a figure.
    """
    chosen = _checked(colors)
    seen = _SEEN.setdefault(ax.figure, {})
    looks = {}
    for name in sorted(set(names), key=lambda name: (name in PLAIN, name)):
        if name in PLAIN:
            look = Look(PLAIN[name], "")
        else:
            number = seen.setdefault(name, len(seen))
            # There are 7 colours and 8 hatchings, so a pair of them repeats only after 56 regimes.
            colour = style.COLOURS[number % len(style.COLOURS)]
            hatch = style.HATCHES[number % len(style.HATCHES)]
            look = Look(style.tint(colour) if pale else colour, hatch, f"R{number + 1}")
        looks[name] = look._replace(colour=chosen[name], hatch="") if name in chosen else look
    if chosen and chosen.keys().isdisjoint(looks):
        shown = listing(list(looks), quoted)
        warnings.warn(f"colors names none of the regimes, which are {shown}", stacklevel=4)
    lengths = [len(legends.lines_of(name)) for name in looks]
    needs_keys = max(lengths, default=0) > 2 or sum(lengths) > legends.MOST_LINES
    return looks if needs_keys else {name: look._replace(key="") for name, look in looks.items()}


def _checked(colors: object) -> Mapping[str, "ColorType"]:
    is_colour = optional_module("matplotlib.colors", "plot").is_color_like
    if colors is None or (isinstance(colors, Mapping) and all(map(is_colour, colors.values()))):
        return colors or {}
    raise InputError(f"colors must be a dict from regimes' names to colours, not {quoted(colors)}")


def put_key(ax: "Axes", look: Look, x: float, y: float) -> None:
    """Write a regime's key at this point, if it has one."""
    if look.key:
        ax.text(x, y, look.key, ha="center", va="center", fontsize="small", bbox=_KEY_BOX, zorder=4)


def entries_of(ax: "Axes", looks: dict[str, Look]) -> Entries:
    """Return the legend's entries.

    A legend may cut a long name, so the axes also get `regime_keys`, with each name in full.
    """
    # The attribute is ours, and matplotlib's types do not declare it.
    vars(ax)["regime_keys"] = {look.key: name for name, look in looks.items() if look.key}
    entries = {}
    for name, look in looks.items():
        label = f"{look.key}: {name}" if look.key else name
        entries[style.text(label)] = style.swatch(look.colour, look.hatch)
    return entries
