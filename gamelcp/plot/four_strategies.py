"""This draws the dynamics of four strategies, in a tetrahedron seen from outside.

Each strategy has a corner on the page, and a mix is drawn at the mean of the corners, weighted by
its shares. So (1/2, 1/2, 0, 0) lies halfway along the edge between the first two. An orbit is the
path of the shares under the replicator equation, which `Flow` holds.
"""

from collections.abc import Iterable
from itertools import combinations, product
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import Flow, as_rate
from gamelcp.games.given_mixes import as_mix
from gamelcp.hints import MixLike, NumberLike
from gamelcp.models.group_game import GroupGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.plot import marks, style
from gamelcp.plot.legends import legend
from gamelcp.plot.style import Entries

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each column is a strategy's corner on the page. The edge from the second to the last is hidden.
_CORNERS = np.array([[0.48, 0.0, 0.66, 1.05], [0.98, 0.17, 0.0, 0.36]])
_HIDDEN = (1, 3)


def tetrahedron(
    game: SymmetricGame | GroupGame,
    *,
    starts: Iterable[MixLike] | None = None,
    mutation: NumberLike = 0,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the orbits and rest points of four strategies.

    The orbits from the mixes in `starts` are drawn bold. With a rate of `mutation`, the marks show
    where orbits come to rest instead.

    >>> len(gl.plot.tetrahedron(gl.catalog.hawk_dove_bully(retaliator=True)).texts)
    4
    """
    game, rate = marks.with_strategies(game, 4, "tetrahedron"), as_rate(mutation)
    ax = style.new_axes(ax, (7.6, 5.0))
    flow = Flow.of(game.form, rate, Budget())
    _draw_edges(ax, game)
    # Orbits start from the mixes in thirds, each moved a quarter of the way to the centre.
    # Without mutation, one that started on the boundary would never leave it.
    thirds = [counts for counts in product(range(4), repeat=4) if sum(counts) == 3]
    lattice = (np.array(thirds).T + 1 / 4) / 4
    marks.draw_orbits(ax, flow, lattice, _place)
    marks.draw_arrows(ax, flow, lattice, _place, length=0.07)
    entries = marks.mark_balance(ax, flow, lattice, _place) if rate else _mark_rest_points(ax, game)
    if starts is not None:
        chosen = marks.chosen_starts(
            starts, lambda start, name: as_mix(start, game.strategies, name).floats
        )
        marks.draw_orbits(ax, flow, chosen, _place, is_chosen=True)
    ax.set(xlim=(-0.12, 1.2), ylim=(-0.1, 1.08), aspect="equal")
    ax.set_axis_off()
    legend(ax, entries, bbox_to_anchor=(0.8, 1), labelspacing=0.8)
    return ax


def _place(shares: Array) -> Array:
    """Project each column of four shares on to the page."""
    return np.asarray(_CORNERS @ shares)


def _draw_edges(ax: "Axes", game: SymmetricGame | GroupGame) -> None:
    """Draw the six edges, and name each corner after its strategy."""
    for edge in combinations(range(4), 2):
        ax.plot(
            *_CORNERS[:, edge],
            color="black",
            linewidth=1,
            linestyle=":" if edge == _HIDDEN else "-",
        )
    # Each name has a shift across and up, and an alignment, which keep it outside the edges.
    offsets = [
        (0, 0.04, "center", "bottom"),
        (0, -0.05, "center", "top"),
        (0, -0.04, "center", "top"),
        (0.04, 0, "left", "center"),
    ]
    for (x, y), label, (dx, dy, ha, va) in zip(_CORNERS.T, game.strategies, offsets, strict=True):
        ax.text(x + dx, y + dy, style.text(label), ha=ha, va=va, fontsize="large")


def _mark_rest_points(ax: "Axes", game: SymmetricGame | GroupGame) -> Entries:
    points = game.rest_points()
    entries = marks.mark_points(ax, game, points, _place)
    entries |= marks.draw_continua(ax, points, _place)
    if not points.complete:
        entries["some rest points may be missing"] = ax.plot([], [], linestyle="")[0]
    return entries
