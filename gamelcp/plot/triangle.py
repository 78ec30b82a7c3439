"""This draws the dynamics of three strategies on the simplex, which is a triangle.

Ternary axes take the three shares themselves as coordinates. So where the functions of marks.py
ask how to place shares on the page, they are given `tuple`.

An orbit is the path of the shares under the replicator equation. `Flow` holds that equation, with
the payoffs scaled to about 1. A basin is the set of starts whose orbits end at one attractor.

To shade basins, the simplex is cut into rows of small triangles, whose corners are written as whole
numbers that sum to the number of rows. With 2 rows there are four. One that points up has the
corners (1, 0, 0) plus each unit vector, and two more come from (0, 1, 0) and (0, 0, 1). The one
that points down has the corners (1, 1, 1) minus each unit vector.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import Flow, as_rate
from gamelcp.errors import InputError, optional_module
from gamelcp.games.given_mixes import as_mix
from gamelcp.hints import MixLike, NumberLike
from gamelcp.models.evolving import follow_orbits
from gamelcp.models.group_game import GroupGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.plot import marks, style
from gamelcp.plot.legends import legend
from gamelcp.plot.style import Entries
from gamelcp.results.basins import OTHER_FATES

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# Basins are shaded in this many rows of small triangles, each by the orbit from its centre.
_ROWS = 60
# Each of those orbits is followed this long, on the scale of `Flow`. It is a rule of thumb.
_HORIZON = 1000.0

# These are mpltern's subclass of matplotlib's axes, for which it ships no types.
_TernaryAxes = Any


def simplex(
    game: SymmetricGame | GroupGame,
    *,
    starts: Iterable[MixLike] | None = None,
    basins: bool = False,
    mutation: NumberLike = 0,
    stationary: "pd.Series | None" = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the replicator flow of three strategies, and its rest points.

    Args:
        game: The game.
        starts: A list of mixes, whose orbits are drawn bold.
        basins: Shade each start by where its orbit ends.
        mutation: As in `replicator`. The marks then show where orbits come to rest.
        stationary: From `game.stationary(..., states=True)`, to shade where a finite population is.
        ax: Ternary axes to draw on.

    >>> gl.plot.simplex(gl.catalog.hawk_dove_retaliator()).get_tlabel()
    'Hawk'
    """
    game, rate = marks.with_strategies(game, 3, "simplex"), as_rate(mutation)
    if basins and (rate or stationary is not None):
        raise InputError("basins are those without mutation, and take the place of other shading")
    optional_module("mpltern", "plot")
    ax = style.new_axes(ax, (7.2, 5.0), projection="ternary")
    flow = Flow.of(game.form, rate, Budget())
    if ax.name != "ternary":
        raise InputError(
            "simplex needs ternary axes: import mpltern, then add_subplot(projection='ternary')"
        )
    lattice = _draw_flow(ax, flow)
    entries = marks.mark_balance(ax, flow, lattice, tuple) if rate else _mark_rest_points(ax, game)
    if starts is not None:
        chosen = marks.chosen_starts(
            starts, lambda start, name: as_mix(start, game.strategies, name).floats
        )
        marks.draw_orbits(ax, flow, chosen, tuple, is_chosen=True)
    if basins:
        entries |= _shade_basins(ax, game)
    if stationary is not None:
        _shade_states(ax, game, stationary)
    _label_axes(ax, game)
    legend(ax, entries, bbox_to_anchor=(0.78, 1.05), labelspacing=0.8)
    return ax


def _label_axes(ax: _TernaryAxes, game: SymmetricGame | GroupGame) -> None:
    for axis, label in zip((ax.taxis, ax.laxis, ax.raxis), game.strategies, strict=True):
        axis.set_label_text(style.text(label), fontsize="large")
        axis.set_label_rotation_mode("horizontal")
        axis.set_ticks([0.25, 0.5, 0.75])
        axis.set_tick_params(labelsize="small", colors="0.4", labelrotation="horizontal")


def _corners(rows: int) -> Array:
    """Return, as columns, all triples of whole numbers that sum to `rows`.

    They are the corners of the small triangles when the simplex is cut into that many rows.
    """
    return np.array([(i, j, rows - i - j) for i in range(rows + 1) for j in range(rows + 1 - i)]).T


def _draw_flow(ax: "Axes", flow: Flow) -> Array:
    """Draw orbits from a lattice of starts, each with an arrow at its start. Return the starts."""
    # These are the centres of the upright triangles of 7 rows, so none is stuck on an edge.
    starts: Array = (_corners(6) + 1 / 3) / 7
    marks.draw_orbits(ax, flow, starts, tuple)
    moving, steps = marks.unit_steps(flow, starts)
    if moving.size:
        ax.quiver(*moving, *0.06 * steps, scale=1.1, scale_units="width", **marks.ARROWS)
    return starts


def _mark_rest_points(ax: "Axes", game: SymmetricGame | GroupGame) -> Entries:
    points = game.rest_points()
    entries = marks.mark_points(ax, game, points, tuple)
    # A continuum of rest points is given by its corners. Repeating the first closes its outline.
    for corners in points.continua:
        ends = marks.shares_at(points[corner] for corner in [*corners, corners[0]])
        if len(corners) > 2:
            ax.fill(*ends, color=style.ORANGE, alpha=0.3)
        entries[marks.CONTINUUM_NAME] = ax.plot(*ends, **marks.CONTINUUM)[0]
    return entries | marks.draw_curved(ax, points, tuple)


def _shade_basins(ax: "Axes", game: SymmetricGame | GroupGame) -> Entries:
    """Shade each small triangle by the fate of the orbit from its centre."""
    points, steps = _corners(_ROWS), np.identity(3, int)
    position_of = {tuple(point): position for position, point in enumerate(points.T.tolist())}
    # A row of `triangles` has the positions among `points` of one small triangle's three corners.
    upright = [low + steps for low in _corners(_ROWS - 1).T]
    inverted = [low + 1 - steps for low in _corners(_ROWS - 2).T]
    corners = np.vstack(upright + inverted).tolist()
    triangles = np.array([position_of[tuple(corner)] for corner in corners]).reshape(-1, 3)
    centres = points[:, triangles].mean(axis=2) / _ROWS
    # A fate is a position in `names`: first the attractors, then OTHER_FATES such as a cycle.
    names, _, fates = follow_orbits(game.form, centres, _HORIZON, Budget())
    entries = {}
    for number, fate in enumerate(np.unique(fates).tolist()):
        colour = style.tint(style.COLOURS[number % len(style.COLOURS)])
        palette = optional_module("matplotlib.colors", "plot").ListedColormap([colour])
        basin = triangles[fates == fate]
        ax.tripcolor(
            *points,
            triangles=basin,
            facecolors=np.zeros(len(basin)),
            cmap=palette,
            zorder=1,
            rasterized=True,
        )
        is_attractor = fate < len(names) - len(OTHER_FATES)
        name = f"basin of {names[fate]}" if is_attractor else names[fate]
        entries[style.text(name)] = style.swatch(colour)
    return entries


def _shade_states(
    ax: _TernaryAxes, game: SymmetricGame | GroupGame, stationary: "pd.Series"
) -> None:
    """Shade each state of a finite population by its share of time, on a logarithmic scale."""
    index = getattr(stationary, "index", None)
    if tuple(getattr(index, "names", ())) != game.strategies:
        raise InputError("stationary must be this game's stationary(..., states=True)")
    counts, chances = stationary.index.to_frame().to_numpy().T, stationary.to_numpy()
    # The colours span four powers of ten. Any rarer state gets the palest.
    scale = optional_module("matplotlib.colors", "plot").LogNorm(chances.max() / 1e4, chances.max())
    look = {"norm": scale, "cmap": "YlGnBu", "shading": "gouraud", "zorder": 1, "rasterized": True}
    shaded = ax.tripcolor(*counts, chances.clip(scale.vmin), **look)
    bar = ax.inset_axes([1.12, 0, 0.04, 0.5], transform=ax.transAxes)
    ax.figure.colorbar(shaded, cax=bar, label="share of time", extend="min")
