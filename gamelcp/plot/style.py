"""These are the tools that the pictures share, so that all look alike and refuse bad input alike.

    job        what does it
    looks      the palette, dashes and hatchings, with `tint`, `swatch` and `line_style`
    axes       `new_axes`, and `strategy_axis`, `name_ticks` and `text` for their labels
    checks     `require` for an argument's type, and `floats` for the size of numbers
    areas      `cell_edges` and `hull` find outlines, and `fill_outlines` fills them
    files      `picture_format` and `picture_bytes`, for a picture that is to be saved

Lines differ in dashes, and areas in hatching, as well as in colour, so they survive a print in
grey. matplotlib is optional, so each function imports it through `optional_module`, which says how
to install gamelcp's "plot" extra if it is missing.
"""

import io
import os
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import SAFE_SIZE
from gamelcp.errors import InputError, label_text, label_texts, optional_module
from gamelcp.reporting.cells import printable

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import XAxis, YAxis
    from matplotlib.typing import ColorType

# These are keyword arguments for matplotlib, such as the colour and width of a line.
Options = dict[str, Any]
# These are a legend's entries. Each text maps to something drawn, a sample of which stands by it.
Entries = dict[str, Any]
Kind = TypeVar("Kind")

# This is Okabe and Ito's palette for colour-blind readers.
BLUE, ORANGE, GREEN, RED, SKY, PINK, YELLOW = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#56B4E9",
    "#CC79A7",
    "#F0E442",
)
COLOURS = (BLUE, ORANGE, GREEN, RED, SKY, PINK, YELLOW)
DASHES = ("-", "--", "-.", ":")
# A line of equilibria that are not stable has these dashes. In matplotlib's notation they start at
# the offset 0, and are drawn for 2 line widths and then left out for 2.
UNSTABLE = (0, (2, 2))
HATCHES = ("", "///", "...", "\\\\\\", "xxx", "---", "ooo", "|||")

# A length or an angle below this is round-off, and is drawn as zero.
INVISIBLE = 1e-12

# An axis names at most this many strategies, so that their names keep apart.
_MOST_TICKS = 20
_FORMATS = ("png", "pdf", "svg", "eps", "jpg", "jpeg", "tif", "tiff")

# A probability that changes by less than this hardly shows. It is a rule of thumb.
VISIBLE_CHANGE = 0.03


def new_axes(ax: "Axes | None", size: tuple[float, float] = (6.0, 4.2), **options: Any) -> "Axes":
    """Return `ax`, or if it is None the axes of a new figure of this size in inches."""
    if ax is not None:
        return ax
    figure = optional_module("matplotlib.pyplot", "plot").figure(figsize=size, layout="compressed")
    axes: Axes = figure.add_subplot(**options)
    return axes


def text(label: object) -> str:
    """Return a strategy's or player's label as text that matplotlib will show as it is written.

    Control characters are spelt out. Dollar signs are escaped, since matplotlib would set whatever
    lies between two of them as mathematics.
    """
    return printable(label_text(label)).replace("$", r"\$")


def strategy_axis(axis: "XAxis | YAxis", labels: Sequence[object]) -> Array:
    """Return each strategy's place on the axis: its value if all are numbers, or else 0, 1, ..."""
    try:
        places = floats([float(label) for label in labels])  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return name_ticks(axis, labels)
    return places if np.isfinite(places).all() else name_ticks(axis, labels)


def name_ticks(axis: "XAxis | YAxis", labels: Sequence[object], most: int = _MOST_TICKS) -> Array:
    """Put the labels at 0, 1, 2, ..., and return those places. At most `most` are named."""
    # Every step-th label is named. The limits on lengths below are rules of thumb for what fits.
    step = 1 + (len(labels) - 1) // most
    names = [
        text(name if len(name) <= 24 else name[:14] + "\u2026" + name[-9:])
        for name in label_texts(labels)[::step]
    ]
    is_crowded = axis.axis_name == "x" and sum(len(name) + 1 for name in names) > 40
    rotation = 90 if is_crowded else 0
    size = "small" if len(names) > 8 else "medium"
    axis.set_ticks(range(0, len(labels), step), names, rotation=rotation, fontsize=size)
    return floats(range(len(labels)))


def tint(colour: str) -> tuple[float, float, float]:
    """Mix the colour with white, until it is pale enough to draw on."""
    channels = optional_module("matplotlib.colors", "plot").to_rgb(colour)
    # Each channel is 62% white, whose channels are all 1, and 38% the colour.
    red, green, blue = (0.62 + 0.38 * channel for channel in channels)
    return red, green, blue


def swatch(colour: "ColorType", hatch: str = "") -> object:
    """Return the patch that stands for a filled area in a legend."""
    patches = optional_module("matplotlib.patches", "plot")
    return patches.Patch(facecolor=colour, hatch=hatch, edgecolor="0.2", linewidth=0.6)


def fill_outlines(
    ax: "Axes", outlines: Sequence[Array] | Array, colour: "ColorType", hatch: str
) -> None:
    """Fill the polygons as one patch, so that no seams show between them."""
    patches, path = (optional_module(f"matplotlib.{name}", "plot") for name in ("patches", "path"))
    # Polygons in one array have the same number of corners, so matplotlib can join them at once.
    if isinstance(outlines, np.ndarray):
        whole = path.Path.make_compound_path_from_polys(outlines)
    else:
        whole = path.Path.make_compound_path(
            *(path.Path(np.vstack([outline, outline[:1]]), closed=True) for outline in outlines)
        )
    look = {"facecolor": colour, "hatch": hatch, "edgecolor": "0.35"}
    ax.add_artist(patches.PathPatch(whole, linewidth=0, antialiased=False, **look))


def line_style(index: int) -> Options:
    """Return the colour and dashes of a picture's line with this number."""
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
        "linewidth": 2,
    }


def require(value: object, kind: type[Kind], picture: str) -> Kind:
    """Return the value if it is an instance of `kind`, or else raise InputError.

    `picture` is the function that the user called, as in "phase_square needs a Game, not list".
    """
    if not isinstance(value, kind):
        raise InputError(f"{picture} needs a {kind.__name__}, not {type(value).__name__}")
    return value


def floats(values: object) -> Array:
    """Turn numbers, such as exact fractions, into an array of floats of the same shape.

    A size past SAFE_SIZE, which is 1e300, raises InputError. Axes add and subtract coordinates to
    find their range, and near the largest float that would overflow.
    """
    try:
        numbers = np.array(values, dtype=float)
        if not (abs(numbers) > SAFE_SIZE).any():
            return numbers
    except OverflowError:
        pass
    raise InputError(f"a number past {SAFE_SIZE:g} cannot be drawn: rescale it")


def cell_edges(centres: Array) -> Array:
    """Return the edges of cells around sorted centres. Neighbours meet halfway between them.

    The outer cells reach as far out as they do in. So 1, 2 and 4 give 0.5, 1.5, 3 and 5.
    """
    if len(centres) == 1:
        return np.array([centres[0] - 0.5, centres[0] + 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def hull(points: Sequence[Sequence[Any]] | Array) -> Array:
    """Return the corners of the points' convex hull in the plane, in order. It may be a segment."""
    from scipy.spatial import ConvexHull, QhullError

    distinct = np.unique(floats(points), axis=0)
    try:
        corners: Array = distinct[ConvexHull(distinct).vertices]
    except QhullError:  # The points lie on one line. They are sorted, so these are its ends.
        return distinct[[0, -1]]
    return corners


def picture_format(path: str) -> str:
    """Return the format that the path's suffix names, and check that plotting is installed.

    The command line calls this first, so that no game is solved for a picture that cannot be made.
    """
    # mpltern adds triangular axes to matplotlib, so importing it tests for both packages at once.
    optional_module("mpltern", "plot")
    suffix = os.path.splitext(path)[1].lower()[1:]
    if suffix not in _FORMATS:
        raise InputError(f"{path}: a picture's name must end in .{', .'.join(_FORMATS)}")
    return suffix


def picture_bytes(draw: Callable[[], Any], path: str) -> bytes:
    """Call `draw`, which returns axes, and return the bytes of their figure's file.

    The path only names the format. Nothing is written, and the "agg" backend opens no window.
    """
    pyplot = optional_module("matplotlib.pyplot", "plot")
    pyplot.switch_backend("agg")
    figure, output = draw().figure, io.BytesIO()
    figure.savefig(output, format=picture_format(path), dpi=200, bbox_inches="tight")
    pyplot.close(figure)
    return output.getvalue()
