"""A legend stands beside its picture, and stays small however much the picture shows.

Its entries map each name to something drawn, a sample of which stands by the name. A series is one
line of a picture, and its look is a dict of matplotlib's options. For example, of 12 series the 10
largest are named, and the others are drawn faint under the one entry "2 more". Of 30 entries of any
kind, the first 17 are shown, and then "and 13 more".
"""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.plot import style
from gamelcp.plot.style import Entries, Options
from gamelcp.reporting.plain_text import wrapped

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# A legend of this many lines, of this many characters, is as tall as a picture.
MOST_LINES, LINE_WIDTH = 18, 28
# More series than this cannot be told apart by colour and dashes.
_MOST_SERIES = 10
# A line may end at a space, or at a plus sign in a name such as "Hawk+Dove". It may not end after a
# colon, which would part a strategy from its share in "Hawk: 1/2".
_BREAK = re.compile(r"(?<!:) |\+")
_FAINT: Options = {"color": "0.75", "linestyle": "-", "linewidth": 0.8, "zorder": 1}


def lines_of(name: str) -> list[str]:
    """Wrap a name to the width of a legend."""
    return wrapped(name, LINE_WIDTH, [_BREAK])


def shortened(name: str, most_lines: int) -> str:
    """Wrap a name, and cut it with an ellipsis if it takes too many lines."""
    lines = lines_of(name)
    if len(lines) > most_lines:
        return "\n".join(lines[:most_lines]) + "\u2026"
    return "\n".join(lines)


def legend(ax: "Axes", entries: Entries, **options: Any) -> None:
    """Draw the legend. Long names are wrapped and then cut, and a long list ends in a count."""
    names, handles = list(entries), list(entries.values())
    if len(names) > MOST_LINES:
        kept = MOST_LINES - 1
        names = [*names[:kept], f"and {len(names) - kept} more"]
        handles = [*handles[:kept], ax.plot([], [], linestyle="")[0]]
    if not names:
        return
    lengths = [len(lines_of(name)) for name in names]
    # Allow each name four lines, and then fewer until all fit. One line each always fits.
    most_lines = 4
    while sum(min(length, most_lines) for length in lengths) > MOST_LINES:
        most_lines -= 1
    texts = [shortened(name, most_lines) for name in names]
    place: Options = {"loc": "upper left", "bbox_to_anchor": (1.02, 1), "frameon": False}
    if sum(text.count("\n") + 1 for text in texts) > _MOST_SERIES + 2:
        place |= {"fontsize": "small", "labelspacing": 0.3}
    # Older matplotlib drops a label that begins with "_", so the texts go in afterwards.
    box = ax.legend(handles, ["?"] * len(handles), **(place | options))
    for shown, text in zip(box.get_texts(), texts, strict=True):
        shown.set_text(text)


def series(
    ax: "Axes", names: Sequence[object], sizes: Array, most: int = _MOST_SERIES
) -> tuple[list[Options], Entries]:
    """Return a line style for each series of values, and the legend's entries.

    Only the `most` with the largest sizes are named. The rest are drawn faint.
    """
    named = sorted(np.argsort(-style.floats(sizes), kind="stable")[:most].tolist())
    looks = [_FAINT] * len(names)
    entries = {}
    for rank, position in enumerate(named):
        looks[position] = style.line_style(rank)
        entries[style.text(names[position])] = ax.plot([], [], **looks[position])[0]
    if rest := len(names) - len(named):
        entries[f"{rest} more"] = ax.plot([], [], **_FAINT)[0]
    return looks, entries


def draw_series(
    ax: "Axes", x: "pd.Index | pd.Series", values: "pd.DataFrame", names: Sequence[object]
) -> None:
    """Draw a line for each column of `values`, and name those that peak or end highest."""
    columns = style.floats(values).T
    looks, entries = series(ax, names, columns.max(axis=1) + columns[:, -1])
    for column, look in zip(columns, looks, strict=True):
        ax.plot(x, column, **look)
    legend(ax, entries)
