"""The dynamics of three strategies, on the simplex."""

from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import Flow, as_rate
from gamelcp.errors import InputError, optional_module
from gamelcp.games.given_mixes import as_mix
from gamelcp.models.evolving import follow_orbits
from gamelcp.models.group_game import GroupGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.plot import marks, style
from gamelcp.plot.legends import legend
from gamelcp.plot.style import Axes
from gamelcp.results.basins import OTHER_FATES

# Basins are shaded in this many rows of small triangles, each by the orbit from its centre.
_ROWS = 60
_HORIZON = 1000.0


def simplex(
    game: SymmetricGame | GroupGame,
    *,
    starts: Any = None,
    basins: bool = False,
    mutation: Any = 0,
    stationary: Any = None,
    ax: Axes = None,
) -> Axes:
    """For three strategies: the replicator flow and its rest points.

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
    ax, flow = (
        style.new_axes(ax, (7.2, 5.0), projection="ternary"),
        Flow.of(game.form, rate, Budget()),
    )
    if ax.name != "ternary":
        raise InputError(
            "simplex needs ternary axes: import mpltern, then add_subplot(projection='ternary')"
        )
    lattice = _draw_flow(ax, flow)
    entries = marks.mark_balance(ax, flow, lattice, tuple) if rate else _mark_rest_points(ax, game)
    if starts is not None:
        chosen = marks.chosen_starts(
            starts, lambda own, name: as_mix(own, game.strategies, name).floats
        )
        marks.draw_orbits(ax, flow, chosen, tuple, is_chosen=True)
    if basins:
        entries |= _shade_basins(ax, game)
    if stationary is not None:
        _shade_states(ax, game, stationary)
    for axis, label in zip((ax.taxis, ax.laxis, ax.raxis), game.strategies, strict=True):
        axis.set_label_text(style.text(label), fontsize="large")
        axis.set_label_rotation_mode("horizontal")
        axis.set_ticks([0.25, 0.5, 0.75])
        axis.set_tick_params(labelsize="small", colors="0.4", labelrotation="horizontal")
    legend(ax, entries, bbox_to_anchor=(0.78, 1.05), labelspacing=0.8)
    return ax


def _corners(rows: int) -> Array:
    """The points of a lattice, times `rows`."""
    return np.array([(i, j, rows - i - j) for i in range(rows + 1) for j in range(rows + 1 - i)]).T


def _draw_flow(ax: Axes, flow: Flow) -> Array:
    """Orbits through a lattice of starts, each with an arrow at its start. Returns the starts."""
    starts: Array = (_corners(6) + 1 / 3) / 7
    marks.draw_orbits(ax, flow, starts, tuple)
    moving, steps = marks.unit_steps(flow, starts)
    if moving.size:
        ax.quiver(*moving, *0.06 * steps, scale=1.1, scale_units="width", **marks.ARROWS)
    return starts


def _mark_rest_points(ax: Axes, game: SymmetricGame | GroupGame) -> dict[str, Any]:
    points = game.rest_points()
    entries = marks.mark_points(ax, game, points, tuple)
    for corners in marks.continua_of(points):
        ends = marks.shares_at(points[at] for at in [*corners, corners[0]])
        if len(corners) > 2:
            ax.fill(*ends, color=style.ORANGE, alpha=0.3)
        entries[marks.CONTINUUM_NAME] = ax.plot(*ends, **marks.CONTINUUM)[0]
    return entries


def _shade_basins(ax: Axes, game: SymmetricGame | GroupGame) -> dict[str, Any]:
    points, steps = _corners(_ROWS), np.identity(3, int)
    number = {tuple(point): at for at, point in enumerate(points.T.tolist())}
    upright = [low + steps for low in _corners(_ROWS - 1).T]
    inverted = [low + 1 - steps for low in _corners(_ROWS - 2).T]
    cells = np.array(
        [[number[tuple(point)] for point in own.tolist()] for own in upright + inverted]
    )
    names, _, fates = follow_orbits(
        game.form, points[:, cells].mean(axis=2) / _ROWS, _HORIZON, Budget()
    )
    entries = {}
    for at, fate in enumerate(np.unique(fates).tolist()):
        colour = style.tint(style.COLOURS[at % len(style.COLOURS)])
        palette = optional_module("matplotlib.colors", "plot").ListedColormap([colour])
        own = cells[fates == fate]
        ax.tripcolor(
            *points,
            triangles=own,
            facecolors=np.zeros(len(own)),
            cmap=palette,
            zorder=1,
            rasterized=True,
        )
        name = names[fate] if fate >= len(names) - len(OTHER_FATES) else f"basin of {names[fate]}"
        entries[style.text(name)] = style.swatch(colour)
    return entries


def _shade_states(ax: Axes, game: SymmetricGame | GroupGame, stationary: Any) -> None:
    if tuple(getattr(getattr(stationary, "index", None), "names", ())) != game.strategies:
        raise InputError("stationary must be this game's stationary(..., states=True)")
    counts, chances = stationary.index.to_frame().to_numpy().T, stationary.to_numpy()
    scale = optional_module("matplotlib.colors", "plot").LogNorm(chances.max() / 1e4, chances.max())
    look = {"norm": scale, "cmap": "YlGnBu", "shading": "gouraud", "zorder": 1, "rasterized": True}
    shaded = ax.tripcolor(*counts, chances.clip(scale.vmin), **look)
    bar = ax.inset_axes([1.12, 0, 0.04, 0.5], transform=ax.transAxes)
    ax.figure.colorbar(shaded, cax=bar, label="share of time", extend="min")
