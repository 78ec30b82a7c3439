"""These pictures show the dynamics of two strategies, and the shares of any number over time.

They follow the replicator equation: a share grows at its strategy's payoff less the mean payoff.
For example, in Hawk-Dove with A = [[-1, 2], [0, 1]], the share x of Hawk changes at the rate
x(1 - x)(1 - 2x). The phase line draws that curve, with rest points at 0, 1/2 and 1, and arrows
that point to 1/2 from both sides.
"""

from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import Flow
from gamelcp.errors import InputError, optional_module
from gamelcp.games.mixes import Mix
from gamelcp.hints import NumberLike
from gamelcp.models.game import Game
from gamelcp.models.group_game import GroupGame
from gamelcp.models.population import Population, Resident
from gamelcp.models.strategic_model import ProfileLike
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.plot import style
from gamelcp.plot.legends import draw_series, legend
from gamelcp.plot.marks import CONTINUUM, CONTINUUM_NAME, mark_points, with_strategies
from gamelcp.results.rows import strategy_names

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


def phase_line(game: SymmetricGame | GroupGame, *, ax: "Axes | None" = None) -> "Axes":
    """Draw how fast the first of two strategies gains or loses share, and where it rests.

    >>> gl.plot.phase_line(gl.catalog.hawk_dove()).get_xlabel()
    'share of Hawk (the rest are Dove)'
    """
    game = with_strategies(game, 2, "phase_line")
    ax = style.new_axes(ax, (6.6, 3.2))
    share = np.linspace(0, 1, 201)
    mixes = np.array([share, 1 - share])
    # The flow is the equation with no mutation, and with payoffs scaled to about 1. Its `speed`
    # scales rates back. `game.form` is the game's bare data, and an empty `Budget` sets no limit.
    flow, points = Flow.of(game.form, 0, Budget()), game.rest_points()
    ax.axhline(0, color="black", linewidth=1)
    ax.plot(share, style.floats([flow.speed]) * share * flow.growth(mixes)[0], color="0.35")
    # Each rest point stands at its first strategy's share, at height 0. `entries` are the legend's.
    entries = mark_points(ax, game, points, lambda shares: (shares[0], [0]))
    # Between two neighbouring rest points the flow has one direction, which the middle shows.
    for low, high in pairwise(sorted(point.x[0] for point in points)):
        middle = (low + high) / 2
        # These are the exact payoffs of strategies 0 and 1 in population 0, the only one.
        first_payoff, second_payoff = game.form.earnings(0, [Mix.of([middle, 1 - middle])], [0, 1])
        if first_payoff == second_payoff:
            # The difference in payoff is a polynomial in the share. Its roots are all listed as
            # rest points, unless it is zero everywhere. So a tie here means that all mixes rest.
            entries[CONTINUUM_NAME] = ax.plot([0, 1], [0, 0], **CONTINUUM)[0]
        else:
            ax.plot(
                [float(middle)],
                [0],
                marker=">" if first_payoff > second_payoff else "<",
                color="black",
                markersize=9,
            )
    first, second = map(style.text, game.strategies)
    ax.set(
        xlim=(-0.03, 1.03),
        xlabel=f"share of {first} (the rest are {second})",
        ylabel="rate of change",
    )
    ax.margins(y=0.15)
    legend(ax, entries)
    return ax


def shares_over_time(
    game: "Game | Population[Any] | pd.DataFrame",
    start: Resident | ProfileLike | None = None,
    times: Iterable[float] | None = None,
    *,
    mutation: NumberLike = 0,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the shares of one population or two over time, under the replicator dynamics.

    Pass a game with the arguments of its `replicator`, or else the frame from `replicator` alone.

    >>> import numpy as np
    >>> times = np.linspace(0, 10, 50)
    >>> gl.plot.shares_over_time(gl.catalog.hawk_dove(), [0.1, 0.9], times).get_ylabel()
    'share'
    """
    # Which kind of start suits which kind of game is for `replicator` to check.
    source: Any = game
    is_game = hasattr(game, "replicator")
    has_start_and_times = start is not None and times is not None
    if is_game != has_start_and_times:
        raise InputError(
            "shares_over_time needs a game, a start and times, or the frame from replicator alone"
        )
    frame = source.replicator(start, times, mutation=mutation) if is_game else source
    style.require(frame, optional_module("pandas", "all").DataFrame, "shares_over_time")
    ax = style.new_axes(ax, (6.6, 3.6))
    names = strategy_names(game.form) if hasattr(game, "form") else list(frame.columns)
    draw_series(ax, frame.index, frame, names)
    ax.set(xlabel="time", ylabel="share", ylim=(-0.02, 1.02))
    ax.margins(x=0)
    return ax
