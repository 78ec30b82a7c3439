"""This draws a fit of the logit model: its branches, and the observed frequencies at its lambda.

A good fit has each dot on the line of its colour. A `Fit` keeps the points of its branches, each as
lambda and then every strategy's probability.
"""

import math
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, listing, quoted
from gamelcp.extensive.tree import Tree
from gamelcp.hints import NumberLike
from gamelcp.models.behaviour_models import as_precision
from gamelcp.plot import style
from gamelcp.plot.legends import legend, series
from gamelcp.results.by_infoset import action_labels, named_infosets
from gamelcp.results.fits import Explained, Fit
from gamelcp.results.rows import strategy_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def fitted_branches(fit: Fit, precision: NumberLike | None, ax: "Axes | None") -> "Axes":
    """Draw one game's fit up to a precision, or by default to well past the fitted one."""
    if fit.model != "qre":
        raise InputError(f"plot.qre draws a fit of 'qre', not of {quoted(fit.model)}")
    if len(fit.explained) > 1:
        keys = list(fit.explained)
        raise InputError(
            f"this fit has the games {listing(keys, quoted)}: draw one, as in "
            f"fit.by_game[{quoted(keys[0])}]"
        )
    (part,) = fit.explained.values()
    value, (low, high) = fit.parameters["lambda"], fit.intervals["lambda"]
    end = _far_enough(part, value, high) if precision is None else as_precision(precision) or 1
    ax, observed = style.new_axes(ax, (7.0, 4.0)), _frequencies(part)
    looks, entries = series(ax, _names(part), np.nan_to_num(observed) + part.shares)
    for strategy, look in enumerate(looks):
        for branch in part.branches:
            ax.plot(branch[:, 0], branch[:, 1 + strategy], **look)
        dot = {"color": look["color"], "edgecolors": "black", "zorder": 5, "clip_on": False}
        ax.scatter([min(value, end)], [observed[strategy]], 36, **dot)
    for start, stop in fit.confidence_sets["lambda"]:
        ax.axvspan(min(start, end), min(stop, end), color="0.9", zorder=0)
    line = ax.axvline(min(value, end), color="0.3", linewidth=1, linestyle=":")
    entries[f"fitted: {value:.3g} ({low:.3g} to {high:.3g})"] = line
    entries["observed"] = ax.scatter([], [], 36, color="white", edgecolors="black")
    legend(ax, entries)
    ax.set(xlabel="precision", ylabel="probability", xlim=(0, end))
    shown = [branch[branch[:, 0] <= end, 1:].max(initial=0) for branch in part.branches]
    top = max(*shown, np.nanmax(observed))
    ax.set_ylim((-0.02, 1.02) if top > 0.5 else (-0.02 * top, 1.1 * top))
    return ax


def _far_enough(part: Explained, value: float, high: float) -> float:
    """An estimate of 0 or of infinity says nothing of the scale, so then the first branch does."""
    if 0 < value < math.inf:
        return max(2.5 * value, 1.2 * high if high < 10 * value else 0)
    first = part.branches[0]
    is_moving = abs(first[:, 1:] - first[-1, 1:]).max(axis=1) > style.VISIBLE_CHANGE
    return float(1.5 * first[is_moving, 0].max(initial=0) or 1)


def _frequencies(part: Explained) -> Array:
    """Return each choice's share of those at its player or set, or NaN where none was seen."""
    game = part.game
    if isinstance(game, Tree):
        sizes = [len(game.infosets[infoset].actions) for _, infoset, _ in named_infosets(game)]
    else:
        sizes = list(map(len, game.labels))
    totals = np.add.reduceat(part.counts, np.cumsum([0, *sizes[:-1]])).repeat(sizes)
    return np.asarray(part.counts / np.where(totals > 0, totals, np.nan))


def _names(part: Explained) -> list[object]:
    game = part.game
    if not isinstance(game, Tree):
        return list(strategy_names(game))
    pairs = zip(game.players, action_labels(game), strict=True)
    return [f"{player}, {label}" for player, labels in pairs for label in labels]
