"""This draws the dynamics of two populations with two strategies each.

A state is a column of four shares (x, 1 - x, y, 1 - y), and is drawn at (x, y) in the unit square.
An orbit is the path of the state under the replicator equation, which `Flow` holds. In Matching
Pennies, for example, the orbits circle the rest point (1/2, 1/2).
"""

from collections.abc import Iterable
from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import Flow, as_rate
from gamelcp.errors import InputError
from gamelcp.games.given_mixes import as_profile
from gamelcp.hints import MixLike, NumberLike
from gamelcp.models.game import Game
from gamelcp.plot import marks, style
from gamelcp.plot.legends import legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def phase_square(
    game: Game,
    *,
    starts: Iterable[Iterable[MixLike]] | None = None,
    mutation: NumberLike = 0,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the replicator flow over each population's share of its first strategy.

    `starts` is a list of pairs of mixes, whose orbits are drawn bold. With a rate of `mutation`,
    the marks show where orbits come to rest, in place of the exact rest points.

    >>> gl.plot.phase_square(gl.catalog.matching_pennies()).get_xlabel()
    'Row: share of Heads'
    """
    if style.require(game, Game, "phase_square").shape != (2, 2):
        raise InputError(f"phase_square needs a 2x2 game, not {game.shape[0]}x{game.shape[1]}")
    ax, rate = style.new_axes(ax, (7.0, 4.6)), as_rate(mutation)
    flow = Flow.of(game.form, rate, Budget())
    # Orbits start from the centres of a 6 by 6 grid of squares, so none is stuck on an edge.
    x, y = np.array(list(product((np.arange(6) + 0.5) / 6, repeat=2))).T
    lattice = np.array([x, 1 - x, y, 1 - y])
    marks.draw_orbits(ax, flow, lattice, _place)
    marks.draw_arrows(ax, flow, lattice, _place, length=0.08)
    if rate:
        entries = marks.mark_balance(ax, flow, lattice, _place)
    else:
        points = game.rest_points()
        entries = marks.mark_points(ax, game, points, _place)
        entries |= marks.draw_continua(ax, points, _place)
    if starts is not None:

        def shares(pair: object, name: str) -> list[float]:
            first, second = as_profile(pair, game.form.labels, name)
            return [*first.floats, *second.floats]

        marks.draw_orbits(ax, flow, marks.chosen_starts(starts, shares), _place, is_chosen=True)
    across, up = (
        style.text(f"{player}: share of {labels[0]}")
        for player, labels in zip(game.players, game.form.labels, strict=True)
    )
    ax.set(xlim=(0, 1), ylim=(0, 1), xlabel=across, ylabel=up, aspect="equal")
    ax.tick_params(pad=7)
    legend(ax, entries, bbox_to_anchor=(1.04, 1), labelspacing=0.8)
    return ax


def _place(shares: Array) -> Array:
    """Keep each population's share of its first strategy, out of the four rows of shares."""
    return shares[::2]
