"""This joins the equilibria of neighbouring games in a study into lines.

A study does not say which equilibrium continues which. So two equilibria of neighbouring games are
linked if each is the other's nearest, and a chain of links is drawn as a branch. For example:

    row   x   shares
    0     1   (0.5, 0.5)
    1     2   (0.7, 0.3)
    2     2   (1, 0)

Rows 0 and 1 have the same support, and are linked. Row 2 has no link, so it is drawn as a dot.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.plot import style
from gamelcp.plot.style import Options

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

# Where a support changes, shares that move by more than this have jumped, and are not linked.
_JUMP = 0.1


def links_between(
    equilibrium_xs: Array, game_xs: Array, shares: Array, supports: Array
) -> Iterator[tuple[int, int]]:
    """Yield the pairs of equilibria of neighbouring games in which each is the other's nearest.

    One with the same support always counts as nearer. One with another support counts only if no
    share jumps. `shares` and `supports` have a row for each equilibrium.
    """
    for before, after in pairwise(np.flatnonzero(equilibrium_xs == x) for x in game_xs):
        if not len(before) or not len(after):
            continue
        # These matrices have a row for each equilibrium before, and a column for each one after.
        first, second = shares[before, np.newaxis], shares[after]
        distances = abs(first - second).max(axis=2)
        is_alike = (supports[before, np.newaxis] == supports[after]).all(axis=2)
        # No distance passes 1, so adding 1 ranks a change of support behind every like pair.
        costs = np.where(is_alike, distances, np.where(distances <= _JUMP, 1 + distances, np.inf))
        for i, j in enumerate(costs.argmin(axis=1)):
            if costs[i, j] < np.inf and costs[:, j].argmin() == i:
                yield before[i], after[j]


def draw_linked(
    ax: "Axes",
    points: Array,
    links: Array,
    is_solid: Array,
    marked: Array,
    look: Options,
    marker: str,
) -> list["Line2D"]:
    """Draw and return one column's lines and marks. A link is solid only if both its ends are.

    `points`, `is_solid` and `marked` have a row for each equilibrium. A link is a pair of rows.
    """
    link_is_solid = is_solid[links].all(axis=1)
    # matplotlib breaks a line at NaN. So one row of NaN is added, and is visited after each run.
    points_and_break = np.vstack([points, [np.nan, np.nan]])
    break_row = len(points)
    drawn = []
    for solid in (False, True):
        runs = _runs(links[link_is_solid == solid])
        rows = [row for run in runs for row in (*run, break_row)]
        gapped = points_and_break[rows]
        line: Options = look | {"linestyle": "-" if solid else style.UNSTABLE}
        drawn += ax.plot(*gapped.T, **line)
        fill = look["color"] if solid else "none"
        dots: Options = look | {"markerfacecolor": fill, "linestyle": ""}
        dotted = points[marked & (is_solid == solid)]
        drawn += ax.plot(
            *dotted.T, marker=marker, markersize=5, clip_on=False, in_layout=False, **dots
        )
    return drawn


def _runs(links: Array) -> list[list[int]]:
    """Chain the links into runs, since dashes would start afresh on each short link.

    The links come from left to right. So (0, 1), (1, 3) and (2, 4) give [0, 1, 3] and [2, 4].
    """
    run_ending_at: dict[int, list[int]] = {}
    for start, end in links.tolist():
        run_ending_at[end] = run_ending_at.pop(start, [start])
        run_ending_at[end].append(end)
    return list(run_ending_at.values())
