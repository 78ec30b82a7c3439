"""Pictures of two-player games."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.budget import Budget, all_or_nothing, require_finished
from gamelcp.errors import InputError
from gamelcp.models.game import Game
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.plot import style
from gamelcp.plot.legends import legend, series
from gamelcp.plot.style import Axes
from gamelcp.results.equilibria import Equilibrium
from gamelcp.results.equilibrium_sets import EquilibriumSet

Point = tuple[Fraction, Fraction]

_NASH = {
    "linestyle": "",
    "marker": "o",
    "markersize": 9,
    "color": "black",
    "markeredgecolor": "white",
    "clip_on": False,
    "zorder": 6,
}
_NASH_SET = {
    "edgecolor": "black",
    "facecolor": "0.4",
    "linewidth": 4,
    "clip_on": False,
    "zorder": 5,
}


def _two_player(game: Any, picture: str) -> Game:
    return game.to_game() if isinstance(game, SymmetricGame) else style.require(game, Game, picture)


def _draw_equilibria(ax: Axes, found: EquilibriumSet[Any], place: Any) -> dict[str, Any]:
    """Each convex set of equilibria must have a convex picture under `place`."""
    entries = {"Nash equilibrium": ax.plot(*style.floats(list(map(place, found))).T, **_NASH)[0]}
    for corners in (subset for component in found.components for subset in component.subsets):
        if len(set(map(place, corners))) > 1:
            entries["continuum of equilibria"] = ax.fill(
                *style.hull(list(map(place, corners))).T, **_NASH_SET
            )[0]
    return entries


def best_replies(game: Game | SymmetricGame, *, ax: Axes = None) -> Axes:
    """Both players' best replies, which cross at the equilibria.

    For a 2x2 game they are replies to mixes. For any other they are the reaction curves: pure
    replies to pure strategies.

    >>> gl.plot.best_replies(gl.catalog.matching_pennies()).get_xlabel()
    'Row: probability of Heads'
    """
    game = _two_player(game, "best_replies")
    if game.shape != (2, 2):
        return _reaction_curves(game, style.new_axes(ax, (7.0, 4.4)))
    ax, entries = style.new_axes(ax, (6.8, 4.2)), {}
    for player, table in enumerate(game.form.tables):
        look = style.line_style(player) | {"linewidth": 5 - 2 * player, "clip_on": False}
        name = f"{style.text(game.players[player])}'s best replies" + " " * player
        if table[0] == table[1]:
            entries[name] = ax.fill([0, 1, 1, 0], [0, 0, 1, 1], color=look["color"], alpha=0.25)[0]
        else:
            other, own = style.floats(_reply_curve(table)).T
            entries[name] = ax.plot(*((other, own) if player else (own, other)), **look)[0]
    entries |= _draw_equilibria(ax, game.equilibria(), lambda e: (e.x[0], e.y[0]))
    xlabel, ylabel = (
        f"{style.text(p)}: probability of {style.text(own[0])}"
        for p, own in zip(game.players, game.form.labels, strict=True)
    )
    ax.set(xlim=(-0.06, 1.06), ylim=(-0.06, 1.06), aspect="equal", xlabel=xlabel, ylabel=ylabel)
    legend(ax, entries)
    return ax


def _reaction_curves(game: Game, ax: Axes) -> Axes:
    places = [
        style.strategy_axis(axis, own)
        for axis, own in zip((ax.xaxis, ax.yaxis), game.form.labels, strict=True)
    ]
    size, entries = float(np.clip(190 / max(game.shape), 2.5, 12)), {}
    best = [own.exact == own.exact.max(axis=0) for own in game.form.tables]
    marks = (
        (
            f"{game.players[0]}'s best replies",
            best[0],
            {"marker": "s", "color": style.BLUE, "markersize": size},
        ),
        (
            f"{game.players[1]}'s best replies ",
            best[1].T,
            {"marker": "D", "color": style.ORANGE, "markersize": 0.7 * size},
        ),
        (
            "pure equilibrium",
            best[0] & best[1].T,
            _NASH
            | {"markerfacecolor": "none", "markeredgecolor": "black", "markersize": 6 + 1.4 * size},
        ),
    )
    for name, chosen, look in marks:
        rows, cols = np.nonzero(chosen)
        if len(rows):
            entries[style.text(name)] = ax.plot(
                places[0][rows], places[1][cols], **look | {"linestyle": ""}
            )[0]
    ax.update_datalim([[own.min() for own in places], [own.max() for own in places]])
    ax.margins(0.5 / min(*game.shape, 10))
    ax.set(xlabel=style.text(game.players[0]), ylabel=style.text(game.players[1]))
    legend(ax, entries, labelspacing=1)
    return ax


def _reply_curve(table: Matrix) -> list[tuple[Any, Any]]:
    """(The other's probability of their first strategy, one's own), along the curve."""
    high, low = (a - b for a, b in zip(*table, strict=True))
    left, right = (low or -high) > 0, (high or -low) > 0
    turn = low / (low - high) if left != right else 0
    return [(0, left), (turn, left), (turn, right), (1, right)]


def upper_envelope(game: Game | SymmetricGame, *, ax: Axes = None) -> Axes:
    """For a 2 by n game, or m by 2: each reply's payoff against the mixes of the two strategies.

    >>> gl.plot.upper_envelope(gl.Game.zero_sum([[2, 3, 11], [7, 5, 2]])).get_ylabel()
    'payoff to Column'
    """
    game = _two_player(game, "upper_envelope")
    if 2 not in game.shape:
        raise InputError(
            "upper_envelope needs a player with 2 strategies, but the game is "
            f"{game.shape[0]}x{game.shape[1]}"
        )
    player, ax = game.shape.index(2), style.new_axes(ax, (7.0, 4.2))
    opponent = game.form.opponent(player)
    table = style.floats(game.form.replies_to(player))
    share = np.linspace(0, 1, 1001)
    earned = table @ [share, 1 - share]
    looks, entries = series(
        ax, game.form.labels[opponent], (earned - earned.max(axis=0)).max(axis=1)
    )
    for row, look in zip(table, looks, strict=True):
        ax.plot([1, 0], row, **look)
    entries["upper envelope"] = ax.plot(
        share, earned.max(axis=0), color="0.8", linewidth=9, zorder=1
    )[0]

    def place(equilibrium: Equilibrium) -> Point:
        return equilibrium.profile[player].shares[0], equilibrium.payoffs[opponent]

    entries |= _draw_equilibria(ax, game.equilibria(), place)
    mixer, replier = style.text(game.players[player]), style.text(game.players[opponent])
    ax.set(
        xlim=(0, 1),
        xlabel=f"{mixer}: probability of {style.text(game.form.labels[player][0])}",
        ylabel=f"payoff to {replier}",
    )
    legend(ax, entries)
    return ax


def payoff_region(
    game: Game | SymmetricGame, *, ax: Axes = None, time_limit: float | None = None
) -> Axes:
    """The payoffs that are feasible, those of correlated equilibria, and those of Nash equilibria.

    It raises TimeoutError after `time_limit` seconds.

    >>> gl.plot.payoff_region(gl.catalog.chicken(3)).get_xlabel()
    'payoff to Row'
    """
    game = _two_player(game, "payoff_region")
    with all_or_nothing(time_limit) as budget:
        found = game.equilibria(time_limit=time_limit)
        require_finished(found.stopped)
        corners = _correlated_corners(game, budget)
    ax = style.new_axes(ax, (7.0, 4.4))
    cells = np.column_stack([style.floats(table).ravel() for table in (game.A, game.B)])
    entries = {
        "feasible": ax.fill(*style.hull(cells).T, facecolor="0.93", edgecolor="0.5")[0],
        "pure outcome": ax.plot(*cells.T, linestyle="", marker="x", color="0.4", zorder=4)[0],
        "correlated equilibria": ax.fill(
            *style.hull(corners).T,
            facecolor=style.SKY,
            edgecolor=style.BLUE,
            hatch="//",
            linewidth=2,
            zorder=3,
        )[0],
    }
    entries |= _draw_equilibria(ax, found, lambda equilibrium: equilibrium.payoffs)
    ax.set(
        xlabel=f"payoff to {style.text(game.players[0])}",
        ylabel=f"payoff to {style.text(game.players[1])}",
    )
    legend(ax, entries)
    return ax


def _correlated_corners(game: Game, budget: Budget) -> Sequence[Point]:
    """The exact polygon: push each edge outwards until none moves."""

    def furthest(a: Any, b: Any) -> Point:
        first, second = game.correlated_equilibrium(
            a * game.A.exact.astype(object) + b * game.B.exact.astype(object),
            time_limit=budget.remaining,
        ).payoffs
        return first, second

    corners = [furthest(*direction) for direction in ((1, 0), (0, 1), (-1, 0), (0, -1))]
    edges = list(zip(corners, [*corners[1:], corners[0]], strict=True))
    while edges:
        start, end = edges.pop()
        a, b = end[1] - start[1], start[0] - end[0]
        point = furthest(a, b) if start != end else start
        if a * (point[0] - start[0]) + b * (point[1] - start[1]) > 0:
            corners.append(point)
            edges += [(start, point), (point, end)]
    return corners
