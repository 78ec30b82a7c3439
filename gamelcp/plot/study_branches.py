"""This draws how the equilibria of many games change with one parameter.

A study is the result of solving many games. Its keys are the parameters that tell them apart. Its
DataFrame `cells` has a row for each game, and `equilibria` has one for each equilibrium, with a
column for each strategy's share. One key goes along the x-axis. `links` joins the equilibria of
neighbouring games into branches.
"""

from collections.abc import Hashable, Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, listing, quoted
from gamelcp.extensive.tree import Tree
from gamelcp.games.form import StrategicForm
from gamelcp.models.trait_game import TraitGame
from gamelcp.plot import style
from gamelcp.plot.exact_branches import draw_branches
from gamelcp.plot.exact_regimes import warn_of_other_axes
from gamelcp.plot.legends import legend, series
from gamelcp.plot.links import draw_linked, links_between
from gamelcp.plot.overlaps import set_side_by_side, without_complements
from gamelcp.plot.share_columns import named_columns
from gamelcp.plot.study_axes import parameters, positions
from gamelcp.plot.style import Options
from gamelcp.plot.traits import TRAIT_LOOKS
from gamelcp.results.regimes import Regimes

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from gamelcp.studies.study import Study

# With more games than this, dots would crowd the lines, so only points with no link get one.
_MOST_MARKED = 15
_MARKERS = "os^Dv<>"


def branches(
    study: "Study | Regimes",
    x: Hashable = None,
    *,
    strategies: Sequence[Hashable] | None = None,
    payoffs: bool = False,
    column: Hashable | list[Hashable] = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw each strategy's share in each extreme equilibrium, over the one key that varies.

    In a study of one population, lines are solid for an evolutionarily stable strategy (ESS), and
    otherwise dashed. Other studies have no ESS, and all their lines are solid. A sweep of a
    `TraitGame` has its singular points instead, and a study with a `measure` has that.

    For regimes, a line is solid where it is an ESS, an attractor or strict, and always in a tree.

    Args:
        study: A `Study`, whose lines join like equilibria of neighbouring games, which is a guess.
            Or the result of `GameFamily.regimes`, which has exact formulas for the lines.
        x: The key, or parameter, along the x-axis. By default it is the one that varies.
        strategies: Those to draw, by label or by column, such as "row:Top". By default all are.
            But in a tree, or with several equilibria, the second of two is left out.
        payoffs: Draw the payoffs instead of the shares.
        column: A numeric column of the study's `cells` to draw instead, or a list of them.
        ax: The axes to draw on.

    >>> gl.plot.branches(gl.sweep(gl.catalog.hawk_dove, {"V": [1, 2, 3], "C": [2]})).get_xlabel()
    'V'
    """
    if isinstance(study, Regimes):
        if column is not None:
            raise InputError("column= is for a study: make one with sweep")
        warn_of_other_axes(study, [x])
        return draw_branches(study, strategies, payoffs, ax)
    (x,) = parameters(study, [x], "branches")
    if column is not None or (study.measures and strategies is None and not payoffs):
        return _draw_measures(study, x, column, ax)
    if study.has_traits:
        return _draw_traits(study, x, ax)
    return _draw_equilibria(study, x, _columns(study, strategies, payoffs), payoffs, ax)


def _draw_measures(study: "Study", x: Hashable, column: object, ax: "Axes | None") -> "Axes":
    """Draw some columns of `cells`, which by default are the measures that hold numbers."""
    cells = study.cells
    numeric = [name for name in cells.columns[len(study.keys) :] if _is_numeric(cells[name])]
    chosen = column if isinstance(column, list) else [column]
    if column is None:
        chosen = [name for name in study.measures if name in numeric]
    if not chosen or any(name not in numeric for name in chosen):
        raise InputError(
            f"column must hold numbers, as {listing(numeric, quoted, 12)} do, not {quoted(column)}"
        )
    ax = style.new_axes(ax, (7.0, 4.0))
    xs = positions(ax.xaxis, cells[x], cells[x])
    order = np.argsort(xs, kind="stable")
    values = cells[chosen].astype(float).to_numpy()[order].T
    looks, entries = series(ax, chosen, np.nansum(abs(values), axis=1))
    marker = "o" if len(xs) <= _MOST_MARKED else ""
    lines = [
        ax.plot(xs[order], heights, marker=marker, markersize=4, **look)
        for heights, look in zip(values, looks, strict=True)
    ]
    ax.set(xlabel=style.text(x), ylabel=style.text(chosen[0]) if len(chosen) == 1 else "measure")
    if len(chosen) > 1:
        set_side_by_side(ax, lines)
        legend(ax, entries)
    return ax


def _is_numeric(column: "pd.Series") -> bool:
    try:
        return bool(column.astype(float).notna().any())
    except (TypeError, ValueError):
        return False


def _draw_traits(study: "Study", x: Hashable, ax: "Axes | None") -> "Axes":
    """Draw the singular points, in a colour for each kind, and solid where they attract."""
    frame = study.equilibria.dropna(subset="trait")
    ax = style.new_axes(ax, (7.0, 4.0))
    xs = positions(ax.xaxis, frame[x], study.cells[x])
    game_xs = np.unique(positions(ax.xaxis, study.cells[x], study.cells[x]))
    points = np.column_stack([xs, style.floats(frame["trait"])])
    kinds = frame["kind"].to_numpy()
    low, high = _trait_range(study, points[:, 1])
    heights = (points[:, 1:] - low) / (high - low)
    # Two points are alike if both are inside the range, or both are at the same end of it.
    is_end = frame["is_end"].to_numpy(bool)[:, np.newaxis]
    sorts = np.column_stack([is_end, is_end & (heights > 0.5)])
    links = np.array(list(links_between(xs, game_xs, heights, sorts)), int).reshape(-1, 2)
    is_solid = frame["is_convergence_stable"].fillna(False).to_numpy(bool)
    entries = {}
    for kind, (colour, marker) in TRAIT_LOOKS.items():
        if (is_kind := kinds == kind).any():
            own_links = links[is_kind[links].all(axis=1)]
            is_alone = ~np.isin(np.arange(len(frame)), own_links)
            marked = is_kind & (is_alone | (len(game_xs) <= _MOST_MARKED))
            look: Options = {"color": colour, "linewidth": 2}
            draw_linked(ax, points, own_links, is_solid, marked, look, marker)
            dashes = "-" if is_solid[is_kind].all() else style.UNSTABLE
            shown = marker if marked.any() else ""
            entries[str(kind)] = ax.plot([], [], linestyle=dashes, marker=shown, **look)[0]
    ax.set(xlabel=style.text(x), ylabel="trait")
    ax.set_ylim(low - (high - low) / 25, high + (high - low) / 25)
    legend(ax, entries)
    return ax


def _trait_range(study: "Study", traits: Array) -> tuple[float, float]:
    """Return an interval that holds all the traits, and the range of the first game with one."""
    counts = study.cells["n_equilibria"].fillna(0).to_numpy(int)
    game = study.game(int((counts > 0).argmax())) if counts.any() else None
    ends = style.floats([game.low, game.high] if isinstance(game, TraitGame) else [0, 1])
    return float(traits.min(initial=ends[0])), float(traits.max(initial=ends[1]))


def _draw_equilibria(
    study: "Study", x: Hashable, columns: list[Any], payoffs: bool, ax: "Axes | None"
) -> "Axes":
    """Draw these columns of the equilibria, which are their shares or else their payoffs."""
    frame = study.equilibria
    headings = study.headings()
    ax = style.new_axes(ax, (7.0, 4.0))
    # These are x-coordinates. An equilibrium has that of its game.
    equilibrium_xs = positions(ax.xaxis, frame[x], study.cells[x])
    game_xs = positions(ax.xaxis, study.cells[x], study.cells[x])
    is_solid = frame["is_ess"].to_numpy() if "is_ess" in frame else np.ones(len(frame), bool)
    # A strategy that a game lacks has a missing share, which counts as zero.
    shares = np.nan_to_num(style.floats(frame[list(study.share_names)]))
    links = np.array(
        list(links_between(equilibrium_xs, np.unique(game_xs), shares, shares > 0)), int
    ).reshape(-1, 2)
    is_linked = np.isin(np.arange(len(frame)), links)
    marked = ~is_linked | (len(game_xs) <= _MOST_MARKED)
    values = style.floats(frame[columns]).T
    names = [headings[column].removeprefix("share:") for column in columns]
    # A look is a line's style. The largest columns are coloured and named, and the rest are grey.
    looks, entries = series(ax, names, np.nansum(values, axis=1), len(style.COLOURS))
    lines = []
    for number, (heights, look) in enumerate(zip(values, looks, strict=True)):
        points = np.column_stack([equilibrium_xs, heights])
        marker = _MARKERS[number % len(_MARKERS)]
        lines.append(draw_linked(ax, points, links, is_solid, marked, look, marker))
    for handle in entries.values():
        handle.set_linestyle("-")
    if "is_ess" in frame:
        for name, dashes in (("ESS", "-"), ("not ESS", style.UNSTABLE)):
            entries[name] = ax.plot([], [], color="0.3", linestyle=dashes)[0]
    ax.set(xlabel=style.text(x), ylabel="payoff" if payoffs else "share in equilibrium")
    if not payoffs:
        ax.set_ylim(-0.04, 1.04)
    set_side_by_side(ax, lines)
    legend(ax, entries)
    return ax


def _columns(study: "Study", strategies: Sequence[Hashable] | None, payoffs: bool) -> list[Any]:
    """Return the columns of the study's equilibria that are to be drawn."""
    shares = list(study.share_names)
    if payoffs:
        results = study.equilibria.columns[len(study.keys) :]
        return [column for column in results if column not in shares and column.endswith("payoff")]
    if strategies is not None:
        return named_columns(strategies, shares)
    form = study.first_form()
    if isinstance(form, Tree):
        infosets = chain(*form.players_infosets())
        return without_complements(shares, [len(form.infosets[each].actions) for each in infosets])
    if isinstance(form, StrategicForm) and (study.cells["n_equilibria"] > 1).any():
        return without_complements(shares, list(map(len, form.labels)))
    return shares
