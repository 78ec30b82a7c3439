"""These pictures show the best replies and the payoffs of two-player games.

A game's `form` is its bare data. In `form.tables`, each player's matrix has their own strategies as
its rows. A look is a dict of matplotlib's options, and `entries` are those of the legend.

For example, let a player's matrix be [[2, 0], [0, 1]]. Against the probability q of the opponent's
first strategy, their own first gains 2q - (1 - q) over their second, which is zero at q = 1/3. So
their best-reply curve has the corners (0, 0), (1/3, 0), (1/3, 1) and (1, 1).
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import chain, product
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget, all_or_nothing, require_finished
from gamelcp.errors import InputError
from gamelcp.models.game import Game
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.plot import style
from gamelcp.plot.legends import legend, series
from gamelcp.plot.style import Entries, Options
from gamelcp.results.equilibria import Equilibrium
from gamelcp.results.equilibrium_sets import EquilibriumSet

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Point = tuple[Fraction, Fraction]

_NASH: Options = {
    "linestyle": "",
    "marker": "o",
    "markersize": 9,
    "color": "black",
    "markeredgecolor": "white",
    "clip_on": False,
    "zorder": 6,
}
_NASH_SET: Options = {
    "edgecolor": "black",
    "facecolor": "0.4",
    "linewidth": 4,
    "clip_on": False,
    "zorder": 5,
}


def _two_player(game: object, picture: str) -> Game:
    return game.to_game() if isinstance(game, SymmetricGame) else style.require(game, Game, picture)


def _draw_equilibria(
    ax: "Axes",
    equilibria: EquilibriumSet[Equilibrium],
    place: Callable[[Equilibrium], Sequence[Fraction]],
) -> Entries:
    """Mark the extreme equilibria, and fill each convex set of them.

    `place` gives an equilibrium's coordinates. It must be linear on each set, so that the hull of
    the corners' places is the set's picture. Shares are, and so are payoffs. Within such a set each
    mix of one player is a best reply to each of the other's, so a player's payoff depends only on
    the opponent's mix.
    """
    points = style.floats(list(map(place, equilibria)))
    entries: Entries = {"Nash equilibrium": ax.plot(*points.T, **_NASH)[0]}
    # A component is a connected set of equilibria. It is a union of convex subsets, each of which
    # is listed by its corners.
    for component in equilibria.components:
        for subset in component.subsets:
            corners = list(map(place, subset))
            if len(set(corners)) > 1:
                entries["continuum of equilibria"] = ax.fill(*style.hull(corners).T, **_NASH_SET)[0]
    return entries


def best_replies(game: Game | SymmetricGame, *, ax: "Axes | None" = None) -> "Axes":
    """Draw both players' best replies, which cross at the equilibria.

    For a 2x2 game they are replies to mixes. For any other they are the reaction curves: pure
    replies to pure strategies.

    >>> gl.plot.best_replies(gl.catalog.matching_pennies()).get_xlabel()
    'Row: probability of Heads'
    """
    game = _two_player(game, "best_replies")
    if game.shape != (2, 2):
        return _reaction_curves(game, style.new_axes(ax, (7.0, 4.4)))
    ax = style.new_axes(ax, (6.8, 4.2))
    entries: Entries = {}
    for player, table in enumerate(game.form.tables):
        look: Options = style.line_style(player) | {"linewidth": 5 - 2 * player, "clip_on": False}
        name = f"{style.text(game.players[player])}'s best replies"
        if player == 1:
            name += " "  # This keeps the entries apart if the players' names read the same.
        if table[0] == table[1]:  # Every mix is then a best reply to every mix.
            entries[name] = ax.fill([0, 1, 1, 0], [0, 0, 1, 1], color=look["color"], alpha=0.25)[0]
        else:
            other, own = style.floats(_reply_curve(table)).T
            x, y = (own, other) if player == 0 else (other, own)
            entries[name] = ax.plot(x, y, **look)[0]
    entries |= _draw_equilibria(ax, game.equilibria(), lambda point: (point.x[0], point.y[0]))
    xlabel, ylabel = (
        f"{style.text(player)}: probability of {style.text(labels[0])}"
        for player, labels in zip(game.players, game.form.labels, strict=True)
    )
    ax.set(xlim=(-0.06, 1.06), ylim=(-0.06, 1.06), aspect="equal", xlabel=xlabel, ylabel=ylabel)
    legend(ax, entries)
    return ax


def _reaction_curves(game: Game, ax: "Axes") -> "Axes":
    """Mark each pure best reply, with the rows across and the columns up."""
    xs = style.strategy_axis(ax.xaxis, game.form.labels[0])
    ys = style.strategy_axis(ax.yaxis, game.form.labels[1])
    # Marks shrink as the game grows, so that neighbours keep apart. The sizes are in points.
    size = float(np.clip(190 / max(game.shape), 2.5, 12))
    # Each player's table has their own strategies as its rows.
    row_is_best, column_is_best = (
        table.exact == table.exact.max(axis=0) for table in game.form.tables
    )
    square = {"linestyle": "", "marker": "s", "color": style.BLUE, "markersize": size}
    diamond = {"linestyle": "", "marker": "D", "color": style.ORANGE, "markersize": 0.7 * size}
    ring = {"markerfacecolor": "none", "markeredgecolor": "black", "markersize": 6 + 1.4 * size}
    # A space ends the second name, to keep the entries apart if the players' names read the same.
    marks: list[tuple[str, Array, Options]] = [
        (f"{game.players[0]}'s best replies", row_is_best, square),
        (f"{game.players[1]}'s best replies ", column_is_best.T, diamond),
        ("pure equilibrium", row_is_best & column_is_best.T, _NASH | ring),
    ]
    entries = {}
    for name, is_marked, look in marks:
        rows, cols = np.nonzero(is_marked)
        if len(rows):
            entries[style.text(name)] = ax.plot(xs[rows], ys[cols], **look)[0]
    ax.update_datalim([[xs.min(), ys.min()], [xs.max(), ys.max()]])
    ax.margins(0.5 / min(*game.shape, 10))
    ax.set(xlabel=style.text(game.players[0]), ylabel=style.text(game.players[1]))
    legend(ax, entries, labelspacing=1)
    return ax


def _reply_curve(table: Matrix) -> list[tuple[Fraction | int, int]]:
    """Return the corners of a player's best-reply curve in a 2x2 game.

    A corner is the opponent's probability of their first strategy, and then the player's own.
    """
    # The first strategy's gain over the second is linear in the opponent's probability.
    gain_at_1, gain_at_0 = (first - second for first, second in zip(*table, strict=True))
    # `left` and `right` are the player's own probability on either side of the turn.
    # If the two tie at one end, the reply is the one that is worse everywhere else. So the curve
    # turns at that end, and shows that every mix is a best reply there.
    left = 1 if gain_at_0 > 0 or (gain_at_0 == 0 and gain_at_1 < 0) else 0
    right = 1 if gain_at_1 > 0 or (gain_at_1 == 0 and gain_at_0 < 0) else 0
    turn = gain_at_0 / (gain_at_0 - gain_at_1) if left != right else 0
    return [(0, left), (turn, left), (turn, right), (1, right)]


def upper_envelope(game: Game | SymmetricGame, *, ax: "Axes | None" = None) -> "Axes":
    """Draw each reply's payoff against the mixes of a player who has just two strategies.

    The game is 2 by n, or m by 2. The highest line at each mix is the best reply to it, and those
    highest pieces form the upper envelope.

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
    # Each of the opponent's replies has a row, with its payoffs against the two strategies.
    table = style.floats(game.form.replies_to(player))
    share = np.linspace(0, 1, 1001)
    earned = table @ [share, 1 - share]
    # Of many replies, those that come closest to the envelope are named.
    closeness = (earned - earned.max(axis=0)).max(axis=1)
    looks, entries = series(ax, game.form.labels[opponent], closeness)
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
    game: Game | SymmetricGame, *, ax: "Axes | None" = None, time_limit: float | None = None
) -> "Axes":
    """Draw the feasible payoffs, those of correlated equilibria, and those of Nash equilibria.

    It raises TimeoutError after `time_limit` seconds.

    >>> gl.plot.payoff_region(gl.catalog.chicken(3)).get_xlabel()
    'payoff to Row'
    """
    game = _two_player(game, "payoff_region")
    with all_or_nothing(time_limit) as budget:
        pieces = game.nash_set(time_limit=time_limit)
        require_finished(pieces.stopped)
        payoff_ranges = [piece.payoff_ranges for piece in budget.over(pieces)]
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
    entries |= _draw_payoff_ranges(ax, payoff_ranges)
    ax.set(
        xlabel=f"payoff to {style.text(game.players[0])}",
        ylabel=f"payoff to {style.text(game.players[1])}",
    )
    legend(ax, entries)
    return ax


def _draw_payoff_ranges(ax: "Axes", payoff_ranges: Sequence[Sequence[Any]]) -> Entries:
    """Draw the payoffs of each convex set of equilibria, given each player's least and most.

    Within such a set a player's payoff depends only on the opponent's mix, and the two mixes vary
    independently. So the payoffs fill a rectangle, which may be only a segment or a point.
    """
    rectangles = sorted({tuple(ranges) for ranges in payoff_ranges})
    corners = [sorted(set(product(*ranges))) for ranges in rectangles]
    points = style.floats(sorted(set(chain(*corners))))
    entries: Entries = {"Nash equilibrium": ax.plot(*points.T, **_NASH)[0]}
    for rectangle in corners:
        if len(rectangle) > 1:
            entries["continuum of equilibria"] = ax.fill(*style.hull(rectangle).T, **_NASH_SET)[0]
    return entries


def _correlated_corners(game: Game, budget: Budget) -> Sequence[Point]:
    """Return exact points whose convex hull is the polygon of correlated equilibrium payoffs.

    A linear program finds the payoffs that lie furthest in any direction. Start with those furthest
    right, up, left and down. Then look straight out from each edge, and split it at any point that
    lies beyond it. An edge with nothing beyond it is on the boundary, so the last hull is whole.
    """

    def furthest(dx: Fraction | int, dy: Fraction | int) -> Point:
        first, second = game.correlated_equilibrium(
            dx * game.A.exact.astype(object) + dy * game.B.exact.astype(object),
            time_limit=budget.remaining,
        ).payoffs
        return first, second

    corners = [furthest(*direction) for direction in ((1, 0), (0, 1), (-1, 0), (0, -1))]
    edges = list(zip(corners, [*corners[1:], corners[0]], strict=True))
    while edges:
        start, end = edges.pop()
        # The edges run anticlockwise, so this normal points outwards.
        dx, dy = end[1] - start[1], start[0] - end[0]
        point = furthest(dx, dy) if start != end else start
        if dx * (point[0] - start[0]) + dy * (point[1] - start[1]) > 0:
            corners.append(point)
            edges += [(start, point), (point, end)]
    return corners
