"""This draws how the equilibria of many games change with one parameter.

A study is the result of solving many games. Its keys are the parameters that tell them apart. Its
DataFrame `cells` has a row for each game, and `equilibria` has one for each equilibrium, with a
column for each strategy's share. One key goes along the x-axis.

A study does not say which equilibrium continues which. So two equilibria of neighbouring games are
linked if each is the other's nearest, and a chain of links is drawn as a branch. For example:

    row   x   shares
    0     1   (0.5, 0.5)
    1     2   (0.7, 0.3)
    2     2   (1, 0)

Rows 0 and 1 have the same support, and are linked. Row 2 has no link, so it is drawn as a dot.
"""

from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, listing, quoted
from gamelcp.plot import style
from gamelcp.plot.exact_regimes import draw_branches, warn_of_other_axes
from gamelcp.plot.legends import legend, series
from gamelcp.plot.study_axes import parameters, positions
from gamelcp.plot.style import Options
from gamelcp.results.regimes import Regimes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from gamelcp.studies.runner import Study

# Where a support changes, shares that move by more than this have jumped, and are not linked.
# This and the next number are rules of thumb.
_JUMP = 0.1
# With more games than this, dots would crowd the lines, so only points with no link get one.
_MOST_MARKED = 15
_MARKERS = "os^Dv<>"


def branches(
    study: "Study | Regimes",
    x: Hashable = None,
    *,
    strategies: Sequence[Hashable] | None = None,
    payoffs: bool = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw each strategy's share in each extreme equilibrium, over the one key that varies.

    In a study of one population, lines are solid for an evolutionarily stable strategy (ESS), and
    otherwise dashed. Other studies have no ESS, and all their lines are solid.

    Args:
        study: A `Study`, whose lines join like equilibria of neighbouring games, which is a guess.
            Or the result of `GameFamily.regimes`, which has exact formulas for the lines.
        x: The key, or parameter, along the x-axis. By default it is the one that varies.
        strategies: The columns of shares to draw. By default all are drawn.
        payoffs: Draw the payoffs instead of the shares.
        ax: The axes to draw on.

    >>> gl.plot.branches(gl.sweep(gl.catalog.hawk_dove, {"V": [1, 2, 3], "C": [2]})).get_xlabel()
    'V'
    """
    if isinstance(study, Regimes):
        warn_of_other_axes(study, [x])
        return draw_branches(study, strategies, payoffs, ax)
    (x,) = parameters(study, [x], "branches")
    frame = study.equilibria
    columns = _columns(study, strategies, payoffs)
    headings = study.headings()
    ax = style.new_axes(ax, (7.0, 4.0))
    # These are x-coordinates. An equilibrium has that of its game.
    equilibrium_xs = positions(ax.xaxis, frame[x], study.cells[x])
    game_xs = positions(ax.xaxis, study.cells[x], study.cells[x])
    is_solid = frame["is_ess"].to_numpy() if "is_ess" in frame else np.ones(len(frame), bool)
    # A strategy that a game lacks has a missing share, which counts as zero.
    shares = np.nan_to_num(style.floats(frame[list(study.share_names)]))
    links = np.array(list(_links(equilibrium_xs, np.unique(game_xs), shares)), int).reshape(-1, 2)
    is_linked = np.isin(np.arange(len(frame)), links)
    marked = ~is_linked | (len(game_xs) <= _MOST_MARKED)
    values = style.floats(frame[columns]).T
    names = [headings[column].removeprefix("share:") for column in columns]
    # A look is a line's style. The largest columns are coloured and named, and the rest are grey.
    looks, entries = series(ax, names, np.nansum(values, axis=1), len(style.COLOURS))
    for number, (heights, look) in enumerate(zip(values, looks, strict=True)):
        points = np.column_stack([equilibrium_xs, heights])
        _draw(ax, points, links, is_solid, marked, look, marker=_MARKERS[number % len(_MARKERS)])
    for handle in entries.values():
        handle.set_linestyle("-")
    if "is_ess" in frame:
        for name, dashes in (("ESS", "-"), ("not ESS", style.UNSTABLE)):
            entries[name] = ax.plot([], [], color="0.3", linestyle=dashes)[0]
    ax.set(xlabel=style.text(x), ylabel="payoff" if payoffs else "share in equilibrium")
    if not payoffs:
        ax.set_ylim(-0.04, 1.04)
    legend(ax, entries)
    return ax


def _columns(study: "Study", strategies: Sequence[Hashable] | None, payoffs: bool) -> list[Any]:
    """Return the columns of the study's equilibria that are to be drawn."""
    shares = list(study.share_names)
    if payoffs:
        results = study.equilibria.columns[len(study.keys) :]
        return [column for column in results if column not in shares and column.endswith("payoff")]
    if unknown := [column for column in strategies or () if column not in shares]:
        raise InputError(
            f"{quoted(unknown[0])} is not one of the share columns {listing(shares, quoted)}"
        )
    return shares if strategies is None else list(strategies)


def _links(equilibrium_xs: Array, game_xs: Array, shares: Array) -> Iterator[tuple[int, int]]:
    """Yield the pairs of equilibria of neighbouring games in which each is the other's nearest.

    One with the same support always counts as nearer. One with another support counts only if no
    share jumps.
    """
    for before, after in pairwise(np.flatnonzero(equilibrium_xs == x) for x in game_xs):
        if not len(before) or not len(after):
            continue
        # These matrices have a row for each equilibrium before, and a column for each one after.
        first, second = shares[before, np.newaxis], shares[after]
        distances = abs(first - second).max(axis=2)
        is_alike = ((first > 0) == (second > 0)).all(axis=2)
        # No distance passes 1, so adding 1 ranks a change of support behind every like pair.
        costs = np.where(is_alike, distances, np.where(distances <= _JUMP, 1 + distances, np.inf))
        for i, j in enumerate(costs.argmin(axis=1)):
            if costs[i, j] < np.inf and costs[:, j].argmin() == i:
                yield before[i], after[j]


def _draw(
    ax: "Axes",
    points: Array,
    links: Array,
    is_solid: Array,
    marked: Array,
    look: Options,
    marker: str,
) -> None:
    """Draw one column's lines and marks. A link is solid only if both its ends are.

    `points`, `is_solid` and `marked` have a row for each equilibrium. A link is a pair of rows.
    """
    link_is_solid = is_solid[links].all(axis=1)
    # matplotlib breaks a line at NaN. So one row of NaN is added, and is visited after each run.
    points_and_break = np.vstack([points, [np.nan, np.nan]])
    break_row = len(points)
    for solid in (False, True):
        runs = _runs(links[link_is_solid == solid])
        rows = [row for run in runs for row in (*run, break_row)]
        gapped = points_and_break[rows]
        line: Options = look | {"linestyle": "-" if solid else style.UNSTABLE}
        ax.plot(*gapped.T, **line)
        fill = look["color"] if solid else "none"
        dots: Options = look | {"markerfacecolor": fill, "linestyle": ""}
        dotted = points[marked & (is_solid == solid)]
        ax.plot(*dotted.T, marker=marker, markersize=5, clip_on=False, **dots)


def _runs(links: Array) -> list[list[int]]:
    """Chain the links into runs, since dashes would start afresh on each short link.

    The links come from left to right. So (0, 1), (1, 3) and (2, 4) give [0, 1, 3] and [2, 4].
    """
    run_ending_at: dict[int, list[int]] = {}
    for start, end in links.tolist():
        run_ending_at[end] = run_ending_at.pop(start, [start])
        run_ending_at[end].append(end)
    return list(run_ending_at.values())
