"""This keeps the lines of a picture of branches from hiding each other.

Two things help. Of two strategies whose shares sum to 1, the second says nothing new, and at a fold
its stable branch can lie on the other's unstable one. So it may be left out. And series that still
run together, as several shares do along 0 and 1, are moved apart on the page by a line's width.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from gamelcp.errors import optional_module

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

Column = TypeVar("Column")

# The picture is divided into this many squares along each side. Two series run together if they
# share more squares than a crossing would.
_SQUARES, _CROSSING = 200, 8
# Lanes are this many points apart, and there are at most this many.
_LANE_WIDTH, _MOST_LANES = 2.2, 7


def without_complements(columns: Sequence[Column], mix_sizes: Sequence[int]) -> list[Column]:
    """Leave out the second column of each mix of two. The mixes take up the columns in turn."""
    if sum(mix_sizes) != len(columns):
        return list(columns)
    spans = pairwise(accumulate(mix_sizes, initial=0))
    seconds = {start + 1 for start, end in spans if end - start == 2}
    return [column for place, column in enumerate(columns) if place not in seconds]


def set_side_by_side(ax: "Axes", series: Sequence[Sequence["Line2D"]]) -> None:
    """Shift series that run together, and say so above the picture.

    Call this once the limits of the axes are set. The lines keep their true data.
    """
    covered = [_squares_of(ax, lines) for lines in series]
    lanes: list[int] = []
    for squares in covered:
        earlier = zip(lanes, covered, strict=False)
        taken = {lane for lane, others in earlier if len(squares & others) > _CROSSING}
        lanes.append(min(set(range(_MOST_LANES)) - taken, default=0))
    if not any(lanes):
        return
    shifted = optional_module("matplotlib.transforms", "plot").offset_copy
    for lines, lane in zip(series, lanes, strict=True):
        rise = _LANE_WIDTH * (max(lanes) / 2 - lane)
        for line in lines:
            line.set_transform(shifted(ax.transData, ax.figure, y=rise, units="points"))
    ax.set_title(
        "lines are shifted a little, so that equal ones show", loc="right", fontsize="x-small"
    )


def _squares_of(ax: "Axes", lines: Sequence["Line2D"]) -> set[tuple[int, int]]:
    """Return the squares of the picture through which the lines pass, one for each column."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    middles = np.linspace(left, right, _SQUARES)
    squares: set[tuple[int, int]] = set()
    for line in lines:
        if line.get_linestyle() == "None":
            continue
        points = np.asarray(line.get_xydata())
        # A line is broken at each NaN, and between those it runs from left to right.
        for run in np.split(points, np.flatnonzero(np.isnan(points).any(axis=1))):
            run = run[~np.isnan(run).any(axis=1)]
            if len(run) > 1:
                heights = np.interp(middles, run[:, 0], run[:, 1], left=np.nan, right=np.nan)
                rows = np.round(_SQUARES * (heights - bottom) / (top - bottom))
                columns = np.flatnonzero(np.isfinite(rows))
                squares.update(zip(columns.tolist(), rows[columns].tolist(), strict=True))
    return squares
