"""These pictures show the mixes of one equilibrium, or of a branch of logit equilibria.

In a logit, or quantal response, equilibrium, each strategy's probability is proportional to
exp(lambda * its payoff). The precision lambda starts at 0, where play is uniform, and the branch
follows the equilibrium from there towards a Nash equilibrium as lambda grows.
"""

from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.errors import InputError
from gamelcp.hints import NumberLike
from gamelcp.models.behaviour_models import BehaviourModels
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.plot import style
from gamelcp.plot.fits import fitted_branches
from gamelcp.plot.legends import draw_series, legend
from gamelcp.plot.style import Entries
from gamelcp.results.by_infoset import action_labels
from gamelcp.results.fits import Fit
from gamelcp.results.rows import strategy_names
from gamelcp.results.strategic import StrategicEquilibrium

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


def distribution(
    equilibrium: StrategicEquilibrium, cumulative: bool = False, *, ax: "Axes | None" = None
) -> "Axes":
    """Draw each player's probability of each strategy, or with `cumulative` of it or a lower one.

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
    game = equilibrium.form
    ax = style.new_axes(ax, (7.0, 3.8))
    entries: Entries = {}
    # All players share one axis, on which each label stands once.
    labels = list(dict.fromkeys(chain.from_iterable(game.labels)))
    place = dict(zip(labels, style.strategy_axis(ax.xaxis, labels), strict=True))
    # The least gap between two strategies sets the width of the bars, and the margins at the ends.
    gaps = np.diff(np.unique(list(place.values())))
    gap = gaps.min() if len(gaps) else 1
    count = len(game.players)
    ends = [min(place.values()) - gap / 2, max(place.values()) + gap / 2]
    for player, (name, mix) in enumerate(zip(game.players, equilibrium.profile, strict=True)):
        points = sorted(zip(map(place.get, game.labels[player]), mix.floats, strict=True))
        x, shares = style.floats(points).T
        look = style.line_style(player)
        if cumulative:
            steps = [ends[0], *x, ends[1]], [0, *np.cumsum(shares), 1]
            entries[style.text(name)] = ax.step(*steps, where="post", **look)[0]
        else:
            # The players' bars stand side by side around the strategy, and fill most of one gap.
            width = 0.85 * gap / count
            shifted = x + width * (player - (count - 1) / 2)
            entries[style.text(name)] = ax.bar(shifted, shares, width, color=look["color"])
    ylabel = "cumulative probability" if cumulative else "probability"
    ax.set(xlabel="strategy", ylabel=ylabel, xlim=ends)
    legend(ax, entries if count > 1 else {})
    return ax


def qre(
    game: "BehaviourModels[Any] | ExtensiveGame | Fit | pd.DataFrame",
    precision: NumberLike | None = None,
    *,
    fit: Fit | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the branch of logit quantal response equilibria, up to `precision`.

    Pass a game, or else the frame from its `qre_branch`. Pass a `Fit`, alone or as `fit`, to see
    the observed frequencies as dots at the fitted lambda, and its interval as a band.

    >>> gl.plot.qre(gl.catalog.battle_of_the_sexes(3, 1)).get_xlabel()
    'precision'
    """
    if (
        isinstance(fit, Fit)
        and hasattr(game, "form")
        and all(part.game != game.form for part in fit.explained.values())
    ):
        raise InputError("plot.qre needs a fit of the same game: pass the fit alone")
    if isinstance(game, Fit) or fit is not None:
        return fitted_branches(
            style.require(game if fit is None else fit, Fit, "plot.qre"), precision, ax
        )
    frame: pd.DataFrame = game.qre_branch(precision) if hasattr(game, "qre_branch") else game
    if "lambda" not in getattr(frame, "columns", ()):
        raise InputError("qre needs a game, or the frame from qre_branch")
    # The frame's first column is lambda, and the others are the strategies' probabilities.
    ax, shares = style.new_axes(ax, (7.0, 4.0)), frame.iloc[:, 1:]
    # Past the point where the mixes stop moving, the branch would be a long flat line. So unless
    # the user chose the precision, the axis ends a little after that point.
    moving = frame["lambda"][(shares - shares.iloc[-1]).abs().max(axis=1) > style.VISIBLE_CHANGE]
    end = frame["lambda"].max() if precision is not None or moving.empty else 1.5 * moving.max()
    names = strategy_names(game.form) if isinstance(game, BehaviourModels) else shares.columns
    if isinstance(game, ExtensiveGame):
        pairs = zip(game.players, action_labels(game.form), strict=True)
        names = [f"{player}, {label}" for player, labels in pairs for label in labels]
    draw_series(ax, frame["lambda"], shares, list(names))
    # These are the precisions at which the mixes have visibly left their start.
    moved = frame["lambda"][(shares - shares.iloc[0]).abs().max(axis=1) > style.VISIBLE_CHANGE]
    if len(moved) and end > 50 * moved.iloc[0]:  # Most of the change would be lost near 0.
        # The axis is linear up to the power of ten below the first move, and then logarithmic.
        ax.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(moved.iloc[0])), linscale=0.4)
    ax.set(xlabel="precision", ylabel="probability", xlim=(0, end or 1), ylim=(-0.02, 1.02))
    return ax
