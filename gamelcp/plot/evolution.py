"""Pictures of symmetric games."""

from itertools import pairwise
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import Flow, growth, unit_payoffs
from gamelcp.errors import InputError, optional_module
from gamelcp.evolution.ess import Verdict
from gamelcp.evolution.invasion import invasion
from gamelcp.games.mixes import Mix
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.plot import style
from gamelcp.plot.style import Axes
from gamelcp.results.rest_points import RestPoints

_ESS = ("ESS", {"marker": "o", "markersize": 11, "markerfacecolor": style.BLUE})
_MARKS: dict[Verdict, tuple[str, dict[str, Any]]] = {
    Verdict.STRICT: _ESS,
    Verdict.ESS: _ESS,
    Verdict.NEUTRAL: (
        "neutrally stable",
        {"marker": "D", "markersize": 8, "markerfacecolor": style.SKY},
    ),
    Verdict.INVADABLE: (
        "invadable equilibrium",
        {"marker": "s", "markersize": 8, "markerfacecolor": style.YELLOW},
    ),
    Verdict.NOT_NASH: (
        "other rest point",
        {"marker": "o", "markersize": 7, "markerfacecolor": "white"},
    ),
}
_CONTINUUM = {
    "color": style.ORANGE,
    "linewidth": 6,
    "solid_capstyle": "butt",
    "clip_on": False,
    "zorder": 4,
}
_CONTINUUM_NAME = "continuum of rest points"


def _with_strategies(game: Any, count: int, picture: str) -> SymmetricGame:
    checked = style.require(game, SymmetricGame, picture)
    if len(checked.strategies) != count:
        raise InputError(
            f"{picture} needs {count} strategies, but the game has {len(checked.strategies)}"
        )
    return checked


def _mark(ax: Axes, verdict: Verdict, *coordinates: Any, **options: Any) -> dict[str, Any]:
    name, look = _MARKS[verdict]
    (handle,) = ax.plot(
        *coordinates,
        linestyle="",
        markeredgecolor="black",
        clip_on=False,
        zorder=6,
        **(look | options),
    )
    return {name: handle}


def _mark_points(ax: Axes, game: SymmetricGame, points: RestPoints, place: Any) -> dict[str, Any]:
    """Equilibria are marked too: on a continuum of rest points, they show where Nash ends."""
    entries: dict[str, Any] = {}
    every: list[Any] = [*points, *game.equilibria()]
    for point in sorted(
        {point.x: point for point in every}.values(),
        key=lambda point: list(_MARKS).index(point.stability.verdict),
    ):
        entries |= _mark(ax, point.stability.verdict, *place(style.floats(point.x)))
    return entries


def phase_line(game: SymmetricGame, *, ax: Axes = None) -> Axes:
    """For two strategies: how fast the first one's share changes, and where it rests.

    >>> phase_line(catalog.hawk_dove()).get_xlabel()
    'share of Hawk (the rest are Dove)'
    """
    game, ax = _with_strategies(game, 2, "phase_line"), style.new_axes(ax, (6.6, 3.2))
    share = np.linspace(0, 1, 201)
    mixes = np.array([share, 1 - share])
    (table,), speed = unit_payoffs(game.form.tables)
    ax.axhline(0, color="black", linewidth=1)
    ax.plot(share, speed * share * growth(table, mixes, mixes)[0], color="0.35")
    points = game.rest_points()
    entries = _mark_points(ax, game, points, lambda x: ([x[0]], [0]))
    if points.continua:
        entries[_CONTINUUM_NAME] = ax.plot([0, 1], [0, 0], **_CONTINUUM)[0]
    for low, high in (
        pairwise(sorted(point.x[0] for point in points)) if not points.continua else ()
    ):
        middle = (low + high) / 2
        rises = invasion(game.A, Mix.of([middle, 1 - middle]), Mix.pure(0, 2))[1] > 0
        ax.plot([float(middle)], [0], marker=">" if rises else "<", color="black", markersize=9)
    first, second = map(style.text, game.strategies)
    ax.set(
        xlim=(-0.03, 1.03),
        xlabel=f"share of {first} (the rest are {second})",
        ylabel="rate of change",
    )
    ax.margins(y=0.15)
    style.legend(ax, entries)
    return ax


def simplex(game: SymmetricGame, *, ax: Axes = None) -> Axes:
    """For three strategies: the replicator flow and its rest points. `ax` must be ternary.

    >>> simplex(catalog.hawk_dove_retaliator()).get_tlabel()
    'Hawk'
    """
    game = _with_strategies(game, 3, "simplex")
    optional_module("mpltern", "plot")
    ax = style.new_axes(ax, (7.2, 5.0), projection="ternary")
    if ax.name != "ternary":
        raise InputError(
            "simplex needs ternary axes: import mpltern, then add_subplot(projection='ternary')"
        )
    _draw_flow(ax, unit_payoffs(game.form.tables)[0][0])
    points = game.rest_points()
    entries = _mark_points(ax, game, points, lambda x: x[:, np.newaxis])
    for corners in points.continua:
        ends = style.floats([points[at].x for at in corners]).T
        if len(corners) > 2:
            ax.fill(*ends, color=style.ORANGE, alpha=0.3)
        entries[_CONTINUUM_NAME] = ax.plot(*ends[:, [*range(len(corners)), 0]], **_CONTINUUM)[0]
    for axis, label in zip((ax.taxis, ax.laxis, ax.raxis), game.strategies, strict=True):
        axis.set_label_text(style.text(label), fontsize="large")
        axis.set_label_rotation_mode("horizontal")
        axis.set_ticks([0.25, 0.5, 0.75])
        axis.set_tick_params(labelsize="small", colors="0.4", labelrotation="horizontal")
    style.legend(ax, entries, bbox_to_anchor=(0.78, 1.05))
    return ax


def _draw_flow(ax: Axes, table: Array) -> None:
    """Orbits through a lattice of starts, each with an arrow at its start."""
    size = 7
    starts = (
        np.array([(i, j, size - 1 - i - j) for i in range(size) for j in range(size - i)]).T + 1 / 3
    ) / size

    for orbit in np.exp(
        Flow([table]).orbits(np.log(starts), np.linspace(0, 60, 601), Budget())
    ).transpose(1, 0, 2):
        ax.plot(*orbit, color="0.62", linewidth=0.6, zorder=2)
    steps = starts * growth(table, starts, starts)
    lengths = np.linalg.norm(steps, axis=0)
    moving = lengths > style.INVISIBLE
    if moving.any():
        arrows = 0.06 * steps[:, moving] / lengths[moving]
        look = {
            "color": "0.15",
            "width": 0.004,
            "headwidth": 5,
            "headlength": 6,
            "headaxislength": 5.5,
            "pivot": "mid",
        }
        ax.quiver(*starts[:, moving], *arrows, zorder=3, scale=1.1, scale_units="width", **look)


def shares_over_time(game: Any, start: Any = None, times: Any = None, *, ax: Axes = None) -> Axes:
    """The dynamics of one population or two from `start`. Or pass `replicator`'s frame alone.

    >>> shares_over_time(catalog.hawk_dove(), [0.1, 0.9], np.linspace(0, 10, 50)).get_ylabel()
    'share'
    """
    if hasattr(game, "replicator") == (start is None or times is None):
        raise InputError(
            "shares_over_time needs a game, a start and times, or the frame from replicator alone"
        )
    frame = game if start is None or times is None else game.replicator(start, times)
    style.require(frame, optional_module("pandas", "all").DataFrame, "shares_over_time")
    ax = style.new_axes(ax, (6.6, 3.6))
    lines = {
        style.text(name): ax.plot(frame.index, frame.iloc[:, at], **style.line_style(at))[0]
        for at, name in enumerate(frame.columns)
    }
    ax.set(xlabel="time", ylabel="share", ylim=(-0.02, 1.02))
    ax.margins(x=0)
    style.legend(ax, lines)
    return ax


def invasion_graph(game: SymmetricGame, *, ax: Axes = None) -> Axes:
    """For any size: an arrow from each pure resident to each pure mutant that invades.

    >>> [label.get_text() for label in invasion_graph(catalog.hawk_dove()).texts]
    ['Hawk', 'Dove']
    """
    game = style.require(game, SymmetricGame, "invasion_graph")
    count = len(game.strategies)
    side = min(4.5 + count / 10, 12)
    ax = style.new_axes(ax, (side + 2.4, side))
    angles = np.pi / 2 - 2 * np.pi * np.arange(count) / count
    spots = np.column_stack([np.cos(angles), np.sin(angles)])
    entries: dict[str, Any] = {}
    verdicts = [found.verdict for found in game.screen([{label: 1} for label in game.strategies])]
    for spot, label, verdict in zip(spots, game.strategies, verdicts, strict=True):
        for name, handle in _mark(
            ax, verdict, *spot[:, np.newaxis], markersize=12 if count < 30 else 7
        ).items():
            entries["not an equilibrium" if verdict == Verdict.NOT_NASH else name] = handle
        align = "center" if abs(spot[0]) < 0.2 else "left" if spot[0] > 0 else "right"
        ax.text(
            *1.12 * spot,
            style.text(label),
            ha=align,
            va="center",
            fontsize="medium" if count < 30 else "x-small",
        )
    entries |= _draw_invasions(ax, game, spots)
    ax.set(xlim=(-1.5, 1.5), ylim=(-1.25, 1.25), aspect="equal")
    ax.set_axis_off()
    style.legend(ax, entries)
    return ax


def _draw_invasions(ax: Axes, game: SymmetricGame, spots: Array) -> dict[str, Any]:
    patches = optional_module("matplotlib.patches", "plot")
    width = 1.3 if len(spots) < 12 else 0.4
    looks = {
        "invades": {"color": "0.2", "linestyle": "-", "linewidth": width},
        "neutral": {"color": style.ORANGE, "linestyle": "--", "linewidth": width},
    }
    names = {"invades": "resident to its invader", "neutral": "neutral drift"}
    entries = {}
    for (resident, mutant), fate in np.ndenumerate(game.invasion_table().to_numpy()):
        if fate == "invades" or (fate == "neutral" and resident < mutant):
            shape = {
                "arrowstyle": "-|>" if fate == "invades" else "-",
                "connectionstyle": "arc3,rad=0.1",
                "mutation_scale": 8 + 5 * width,
            }
            ax.add_artist(
                patches.FancyArrowPatch(
                    spots[resident], spots[mutant], shrinkA=9, shrinkB=9, **shape, **looks[fate]
                )
            )
            if names[fate] not in entries:
                entries[names[fate]] = ax.plot([], [], **looks[fate])[0]
    return entries
