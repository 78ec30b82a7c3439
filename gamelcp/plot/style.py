"""What all pictures share. Marks differ in shape as well as in colour, so they survive print."""

import io
import os
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import SAFE_SIZE
from gamelcp.errors import InputError, label_text, label_texts, optional_module
from gamelcp.reporting.cells import printable

Axes = Any
Kind = TypeVar("Kind")

# Okabe and Ito's palette for colour-blind readers.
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
UNSTABLE = (0, (2, 2))
HATCHES = ("", "///", "...", "\\\\\\", "xxx", "---", "ooo", "|||")

# A length or an angle below this is round-off, and is drawn as zero.
INVISIBLE = 1e-12

_MOST_TICKS = 20
_FORMATS = ("png", "pdf", "svg", "eps", "jpg", "jpeg", "tif", "tiff")


def new_axes(ax: Axes, size: tuple[float, float] = (6.0, 4.2), **options: Any) -> Axes:
    if ax is not None:
        return ax
    figure = optional_module("matplotlib.pyplot", "plot").figure(figsize=size, layout="compressed")
    return figure.add_subplot(**options)


def text(label: object) -> str:
    """A label that matplotlib will not set as mathematics."""
    return printable(label_text(label)).replace("$", r"\$")


def strategy_axis(axis: Any, labels: Sequence[object]) -> Array:
    """Where strategies stand: numbers as they are, and anything else in turn, with its name."""
    try:
        places = floats([float(label) for label in labels])  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        return name_ticks(axis, labels)
    return places if np.isfinite(places).all() else name_ticks(axis, labels)


def name_ticks(axis: Any, labels: Sequence[object]) -> Array:
    """At 0, 1, 2, ..., leaving out as many names as it takes for the rest to be read."""
    step = 1 + (len(labels) - 1) // _MOST_TICKS
    names = [
        text(own if len(own) <= 16 else own[:15] + "\u2026") for own in label_texts(labels)[::step]
    ]
    is_crowded = axis.axis_name == "x" and sum(len(own) + 1 for own in names) > 40
    size = "small" if len(names) > 8 else "medium"
    axis.set_ticks(range(0, len(labels), step), names, rotation=90 * is_crowded, fontsize=size)
    return floats(range(len(labels)))


def tint(colour: str) -> tuple[float, ...]:
    """Pale enough to draw on."""
    return tuple(
        0.62 + 0.38 * own for own in optional_module("matplotlib.colors", "plot").to_rgb(colour)
    )


def swatch(colour: Any, hatch: str = "") -> Any:
    """A legend's entry for an area."""
    patches = optional_module("matplotlib.patches", "plot")
    return patches.Patch(facecolor=colour, hatch=hatch, edgecolor="0.2", linewidth=0.6)


def fill_outlines(ax: Axes, outlines: Sequence[Array] | Array, colour: Any, hatch: str) -> None:
    """As one patch, so that no seams show between them."""
    patches, path = (optional_module(f"matplotlib.{name}", "plot") for name in ("patches", "path"))
    if isinstance(outlines, np.ndarray):
        whole = path.Path.make_compound_path_from_polys(outlines)
    else:
        whole = path.Path.make_compound_path(
            *(path.Path(np.vstack([own, own[:1]]), closed=True) for own in outlines)
        )
    look = {"facecolor": colour, "hatch": hatch, "edgecolor": "0.35"}
    ax.add_artist(patches.PathPatch(whole, linewidth=0, antialiased=False, **look))


def line_style(index: int) -> dict[str, Any]:
    return {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
        "linewidth": 2,
    }


def require(value: Any, kind: type[Kind], picture: str) -> Kind:
    if not isinstance(value, kind):
        raise InputError(f"{picture} needs a {kind.__name__}, not {type(value).__name__}")
    return value


def floats(values: Any) -> Array:
    """Refuses a number too large to draw, of which the axes could not even find the range."""
    try:
        numbers = np.array(values, dtype=float)
        if not (abs(numbers) > SAFE_SIZE).any():
            return numbers
    except OverflowError:
        pass
    raise InputError(f"a number past {SAFE_SIZE:g} cannot be drawn: rescale it")


def cell_edges(centres: Array) -> Array:
    if len(centres) == 1:
        return np.array([centres[0] - 0.5, centres[0] + 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def hull(points: Sequence[Sequence[Any]] | Array) -> Array:
    """The corners of the convex hull of points in the plane, in order. It may be a segment."""
    from scipy.spatial import ConvexHull, QhullError

    distinct = np.unique(floats(points), axis=0)
    try:
        corners: Array = distinct[ConvexHull(distinct).vertices]
    except QhullError:
        return distinct[[0, -1]]
    return corners


def picture_format(path: str) -> str:
    optional_module("mpltern", "plot")
    suffix = os.path.splitext(path)[1].lower()[1:]
    if suffix not in _FORMATS:
        raise InputError(f"{path}: a picture's name must end in .{', .'.join(_FORMATS)}")
    return suffix


def picture_bytes(draw: Callable[[], Axes], path: str) -> bytes:
    """Draw with no window, in the format that the path's suffix names."""
    pyplot = optional_module("matplotlib.pyplot", "plot")
    pyplot.switch_backend("agg")
    figure, output = draw().figure, io.BytesIO()
    figure.savefig(output, format=picture_format(path), dpi=200, bbox_inches="tight")
    pyplot.close(figure)
    return output.getvalue()
