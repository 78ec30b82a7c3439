"""Pictures of mixes: one over numeric strategies, and those along a logit branch."""

from typing import Any

import numpy as np

from gamelcp.errors import InputError
from gamelcp.plot import style
from gamelcp.plot.legends import draw_series, legend
from gamelcp.plot.style import Axes
from gamelcp.results.rows import strategy_names
from gamelcp.results.strategic import StrategicEquilibrium


def distribution(
    equilibrium: StrategicEquilibrium, cumulative: bool = False, *, ax: Axes = None
) -> Axes:
    """Each player's probability of each strategy, or with `cumulative` of it or any lower one.

    Strategies that are not numbers stand in the game's order.

    >>> bids = gl.catalog.all_pay_auction(20).equilibrium()
    >>> gl.plot.distribution(bids, cumulative=True).get_ylabel()
    'cumulative probability'
    """
    if not isinstance(equilibrium, StrategicEquilibrium):
        raise InputError(
            "distribution needs one equilibrium of a game in strategic form, not "
            f"{type(equilibrium).__name__}"
        )
    game, ax, entries = equilibrium.form, style.new_axes(ax, (7.0, 3.8)), {}
    labels = list(dict.fromkeys(label for own in game.labels for label in own))
    place = dict(zip(labels, style.strategy_axis(ax.xaxis, labels), strict=True))
    gaps = np.diff(np.unique(list(place.values())))
    gap, count = gaps.min() if len(gaps) else 1, len(game.players)
    ends = [min(place.values()) - gap / 2, max(place.values()) + gap / 2]
    for at, (name, mix) in enumerate(zip(game.players, equilibrium.profile, strict=True)):
        points = sorted(zip(map(place.get, game.labels[at]), mix.floats, strict=True))
        (x, shares), look = style.floats(points).T, style.line_style(at)
        if cumulative:
            steps = [ends[0], *x, ends[1]], [0, *np.cumsum(shares), 1]
            entries[style.text(name)] = ax.step(*steps, where="post", **look)[0]
        else:
            width = 0.85 * gap / count
            shifted = x + width * (at - (count - 1) / 2)
            entries[style.text(name)] = ax.bar(shifted, shares, width, color=look["color"])
    ax.set(xlabel="strategy", ylabel="cumulative " * bool(cumulative) + "probability", xlim=ends)
    legend(ax, entries if count > 1 else {})
    return ax


def qre(game: Any, precision: Any = None, *, ax: Axes = None) -> Axes:
    """The branch of logit equilibria, up to `precision`. Or pass `qre_branch`'s frame.

    >>> gl.plot.qre(gl.catalog.battle_of_the_sexes(3, 1)).get_xlabel()
    'precision'
    """
    frame = game.qre_branch(precision) if hasattr(game, "qre_branch") else game
    if "lambda" not in getattr(frame, "columns", ()):
        raise InputError("qre needs a game in strategic form, or the frame from qre_branch")
    ax, shares = style.new_axes(ax, (7.0, 4.0)), frame.iloc[:, 1:]
    # Past the point where the mixes stop moving, the branch would be a long flat line.
    moving = frame["lambda"][(shares - shares.iloc[-1]).abs().max(axis=1) > 0.03]
    end = frame["lambda"].max() if precision is not None or moving.empty else 1.5 * moving.max()
    names = strategy_names(game.form) if hasattr(game, "form") else shares.columns
    draw_series(ax, frame["lambda"], shares, list(names))
    moved = frame["lambda"][(shares - shares.iloc[0]).abs().max(axis=1) > 0.03]
    if len(moved) and end > 50 * moved.iloc[0]:  # Most of the change would be lost near 0.
        ax.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(moved.iloc[0])), linscale=0.4)
    ax.set(xlabel="precision", ylabel="probability", xlim=(0, end or 1), ylim=(-0.02, 1.02))
    return ax
