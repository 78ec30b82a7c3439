"""This draws a ranking of competitors, with a line for each and the best at the top."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.errors import InputError, require_integer
from gamelcp.plot import style

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# A line is this many inches high, which leaves room for its name.
_LINE = 0.17
_FONT = 8


def ranking(
    ranked: "pd.DataFrame | Any", *, top: int | None = 100, ax: "Axes | None" = None
) -> "Axes":
    """Draw each competitor's share as a bar with any interval, and give its score beside that.

    Args:
        ranked: The frame from `Matches.ranking`, or else the `Matches`.
        top: How many of the best to draw. With None, it is all of them.
        ax: The axes to draw on.

    >>> import pandas as pd
    >>> log = pd.DataFrame({"a": list("RPS"), "b": list("SRP"), "score": [1, 1, 0.75]})
    >>> ax = gl.plot.ranking(gl.matches(log, first="a", second="b", result="score").ranking())
    """
    frame = ranked.ranking() if hasattr(type(ranked), "ranking") else ranked
    if not {"share", "score", "rank"} <= set(getattr(frame, "columns", ())):
        raise InputError(
            "plot.ranking needs the result of matches(), or the frame from its ranking()"
        )
    if "competitor" in frame.columns:
        frame = frame.set_index("competitor")
    count, frame = len(frame), frame.sort_values("rank", kind="stable")
    frame = frame if top is None else frame.head(require_integer("top", top, 1))
    lines = np.arange(len(frame))
    ax = style.new_axes(ax, (7.0, 1.0 + _LINE * max(len(frame), 6)))
    for line in lines[::2]:
        ax.axhspan(line - 0.5, line + 0.5, color="0.95", linewidth=0, zorder=0)
    ax.barh(lines, frame["share"], 0.7, color=style.SKY)
    if "share_low" in frame.columns:
        ax.hlines(lines, frame["share_low"], frame["share_high"], color="black", linewidth=1)
    ax.set_yticks(lines, list(map(style.text, frame.index)), fontsize=_FONT)
    label = "share" if len(frame) == count else f"share, of the best {len(frame)} of {count:,}"
    ax.set(xlabel=label, xlim=(0, None), ylim=(len(frame) - 0.5, -0.5))
    ax.tick_params(axis="y", length=0)
    columns = {"score": [f"{score:.3f}" for score in frame["score"]]}
    if "inclusion" in frame.columns:
        columns["inclusion"] = [f"{part:.0%}" for part in frame["inclusion"]]
    _write_beside(ax, columns)
    return ax


def _write_beside(ax: "Axes", columns: dict[str, list[str]]) -> None:
    """Write some columns to the right of the axes, each under its heading."""
    for number, (heading, cells) in enumerate(columns.items()):
        for line, words in enumerate([heading, *cells], -1):
            ax.annotate(
                words,
                (1, line),
                (30 + 45 * number, 0),
                xycoords=ax.get_yaxis_transform(),
                textcoords="offset points",
                ha="right",
                va="center",
                fontsize=_FONT,
                annotation_clip=False,
            )
