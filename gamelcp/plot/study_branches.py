"""A study's equilibria over one key, joined into branches."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, listing, quoted
from gamelcp.plot import style
from gamelcp.plot.exact_regimes import draw_branches
from gamelcp.plot.legends import legend, series
from gamelcp.plot.study_axes import parameters, positions
from gamelcp.plot.style import Axes
from gamelcp.results.regimes import Regimes

if TYPE_CHECKING:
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
    ax: Axes = None,
) -> Axes:
    """Each strategy's share in each extreme equilibrium, over the one key that varies.

    Lines are solid for an ESS. `strategies` chooses among the share columns, and `payoffs` draws
    those instead. A study's lines join like equilibria of neighbouring games, which is a guess.
    Those of `regimes` are exact.

    >>> gl.plot.branches(gl.sweep(gl.catalog.hawk_dove, {"V": [1, 2, 3], "C": [2]})).get_xlabel()
    'V'
    """
    if isinstance(study, Regimes):
        return draw_branches(study, strategies, payoffs, ax)
    (x,) = parameters(study, [x], "branches")
    frame, columns, headings = (
        study.equilibria,
        _columns(study, strategies, payoffs),
        study.headings(),
    )
    ax = style.new_axes(ax, (7.0, 4.0))
    places, steps = (positions(ax.xaxis, own[x], study.cells[x]) for own in (frame, study.cells))
    stable = frame["is_ess"].to_numpy() if "is_ess" in frame else np.ones(len(frame), bool)
    shares = np.nan_to_num(style.floats(frame[list(study.share_names)]))
    links = np.array(list(_links(places, np.unique(steps), shares)), int).reshape(-1, 2)
    marked = ~np.isin(np.arange(len(frame)), links) | (len(steps) <= _MOST_MARKED)
    values = style.floats(frame[columns]).T
    names = [headings[own].removeprefix("share:") for own in columns]
    looks, entries = series(ax, names, np.nansum(values, axis=1), len(style.COLOURS))
    for at, (own, look) in enumerate(zip(values, looks, strict=True)):
        points = np.column_stack([places, own])
        _draw(ax, points, links, stable, marked, look, marker="os^Dv<>"[at % 7])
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
    shares = list(study.share_names)
    if payoffs:
        results = study.equilibria.columns[len(study.keys) :]
        return [own for own in results if own not in shares and own.endswith("payoff")]
    if unknown := [own for own in strategies or () if own not in shares]:
        raise InputError(
            f"{quoted(unknown[0])} is not one of the share columns {listing(shares, quoted)}"
        )
    return shares if strategies is None else list(strategies)


def _links(places: Array, steps: Array, shares: Array) -> Iterator[tuple[int, int]]:
    """Pairs of equilibria of neighbouring games, each of which is the other's nearest."""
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
    ax: Axes, points: Array, links: Array, stable: Array, marked: Array, look: Any, marker: str
) -> None:
    for is_stable in (False, True):
        runs = _runs(links[stable[links].all(axis=1) == is_stable])
        gapped = np.vstack([points, [np.nan, np.nan]])[[at for run in runs for at in (*run, -1)]]
        ax.plot(*gapped.T, **look | {"linestyle": "-" if is_stable else style.UNSTABLE})
        fill = {"markerfacecolor": look["color"] if is_stable else "none", "linestyle": ""}
        alone = points[marked & (stable == is_stable)]
        ax.plot(*alone.T, marker=marker, markersize=5, clip_on=False, **look | fill)


def _runs(links: Array) -> list[list[int]]:
    """Links come from left to right. Dashes show only along an unbroken line."""
    ending: dict[int, list[int]] = {}
    for start, end in links.tolist():
        ending[end] = ending.pop(start, [start])
        ending[end].append(end)
    return list(ending.values())
