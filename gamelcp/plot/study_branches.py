"""This draws a study's equilibria over one key, and joins them into branches."""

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

# Where a support changes, shares that move by more than this have jumped.
_JUMP = 0.1
# With more values of the key than this, only points that stand alone are marked.
_MOST_MARKED = 15


def branches(
    study: "Study | Regimes",
    x: Hashable = None,
    *,
    strategies: Sequence[Hashable] | None = None,
    payoffs: bool = False,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw each strategy's share in each extreme equilibrium, over the one key that varies.

    Lines are solid for an ESS. `strategies` chooses among the share columns, and `payoffs` draws
    those instead. A study's lines join like equilibria of neighbouring games, which is a guess.
    Those of `regimes` are exact.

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
    # Along the axis, each equilibrium has a place, and each game a step.
    places = positions(ax.xaxis, frame[x], study.cells[x])
    steps = positions(ax.xaxis, study.cells[x], study.cells[x])
    stable = frame["is_ess"].to_numpy() if "is_ess" in frame else np.ones(len(frame), bool)
    shares = np.nan_to_num(style.floats(frame[list(study.share_names)]))
    links = np.array(list(_links(places, np.unique(steps), shares)), int).reshape(-1, 2)
    marked = ~np.isin(np.arange(len(frame)), links) | (len(steps) <= _MOST_MARKED)
    values = style.floats(frame[columns]).T
    names = [headings[column].removeprefix("share:") for column in columns]
    looks, entries = series(ax, names, np.nansum(values, axis=1), len(style.COLOURS))
    for number, (heights, look) in enumerate(zip(values, looks, strict=True)):
        points = np.column_stack([places, heights])
        _draw(ax, points, links, stable, marked, look, marker="os^Dv<>"[number % 7])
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


def _links(places: Array, steps: Array, shares: Array) -> Iterator[tuple[int, int]]:
    """Yield the pairs of equilibria of neighbouring games in which each is the other's nearest.

    One with the same support always counts as nearer. One with another support counts only if no
    share jumps.
    """
    for before, after in pairwise(np.flatnonzero(places == step) for step in steps):
        if not len(before) or not len(after):
            continue
        first, second = shares[before, np.newaxis], shares[after]
        distances = abs(first - second).max(axis=2)
        is_alike = ((first > 0) == (second > 0)).all(axis=2)
        costs = np.where(is_alike, distances, np.where(distances <= _JUMP, 1 + distances, np.inf))
        for i, j in enumerate(costs.argmin(axis=1)):
            if costs[i, j] < np.inf and costs[:, j].argmin() == i:
                yield before[i], after[j]


def _draw(
    ax: "Axes",
    points: Array,
    links: Array,
    stable: Array,
    marked: Array,
    look: Options,
    marker: str,
) -> None:
    """Draw one column's lines and marks. A link is solid only if both its ends are stable."""
    for is_stable in (False, True):
        runs = _runs(links[stable[links].all(axis=1) == is_stable])
        # A row of NaN after each run breaks the line there.
        rows = [row for run in runs for row in (*run, -1)]
        gapped = np.vstack([points, [np.nan, np.nan]])[rows]
        line: Options = look | {"linestyle": "-" if is_stable else style.UNSTABLE}
        ax.plot(*gapped.T, **line)
        fill = look["color"] if is_stable else "none"
        dots: Options = look | {"markerfacecolor": fill, "linestyle": ""}
        alone = points[marked & (stable == is_stable)]
        ax.plot(*alone.T, marker=marker, markersize=5, clip_on=False, **dots)


def _runs(links: Array) -> list[list[int]]:
    """Chain the links, which come from left to right, since dashes show only on unbroken lines."""
    run_ending_at: dict[int, list[int]] = {}
    for start, end in links.tolist():
        run_ending_at[end] = run_ending_at.pop(start, [start])
        run_ending_at[end].append(end)
    return list(run_ending_at.values())
