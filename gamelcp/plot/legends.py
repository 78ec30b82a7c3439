"""Legends that stand beside the picture, and stay small however much it shows."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from gamelcp.plot import style
from gamelcp.plot.style import Axes
from gamelcp.reporting.plain_text import wrapped

# A legend of this many lines, of this many characters, is as tall as a picture.
MOST_LINES, LINE_WIDTH = 18, 28
# More series than this cannot be told apart by colour and dashes.
_MOST_SERIES = 10
# A line ends at a space or inside a support, but not between a strategy and its share.
_BREAK = re.compile(r"(?<!:) |\+")
_FAINT = {"color": "0.75", "linestyle": "-", "linewidth": 0.8, "zorder": 1}


def lines_of(name: str) -> list[str]:
    return wrapped(name, LINE_WIDTH, [_BREAK])


def shortened(name: str, lines: int) -> str:
    whole = lines_of(name)
    return "\n".join(whole[:lines]) + "\u2026" * (len(whole) > lines)


def legend(ax: Axes, entries: dict[str, Any], **options: Any) -> None:
    """Long names are wrapped and then cut, and so is a long list, with a count."""
    names, handles = list(entries), list(entries.values())
    if len(names) > MOST_LINES:
        kept = MOST_LINES - 1
        names = [*names[:kept], f"and {len(names) - kept} more"]
        handles = [*handles[:kept], ax.plot([], [], linestyle="")[0]]
    if not names:
        return
    lengths = [len(lines_of(name)) for name in names]
    most = next(n for n in (4, 3, 2, 1) if sum(min(own, n) for own in lengths) <= MOST_LINES)
    texts = [shortened(name, most) for name in names]
    place: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.02, 1), "frameon": False}
    if sum(own.count("\n") + 1 for own in texts) > _MOST_SERIES + 2:
        place |= {"fontsize": "small", "labelspacing": 0.3}
    # Older matplotlib drops a label that begins with "_", so the texts go in afterwards.
    box = ax.legend(handles, ["?"] * len(handles), **(place | options))
    for shown, text in zip(box.get_texts(), texts, strict=True):
        shown.set_text(text)


def series(
    ax: Axes, names: Sequence[object], sizes: Any, most: int = _MOST_SERIES
) -> tuple[list[dict[str, Any]], dict[str, Any]]:
    """Each series's look, and the legend's entries. Of many, only the largest are named."""
    named = sorted(np.argsort(-style.floats(sizes), kind="stable")[:most].tolist())
    looks: list[dict[str, Any]] = [_FAINT] * len(names)
    entries = {}
    for rank, at in enumerate(named):
        looks[at] = style.line_style(rank)
        entries[style.text(names[at])] = ax.plot([], [], **looks[at])[0]
    if rest := len(names) - len(named):
        entries[f"{rest} more"] = ax.plot([], [], **_FAINT)[0]
    return looks, entries


def draw_series(ax: Axes, x: Any, values: Any, names: Sequence[object]) -> None:
    """A line for each column of `values`, and their legend."""
    columns = style.floats(values).T
    looks, entries = series(ax, names, columns.max(axis=1) + columns[:, -1])
    for column, look in zip(columns, looks, strict=True):
        ax.plot(x, column, **look)
    legend(ax, entries)
