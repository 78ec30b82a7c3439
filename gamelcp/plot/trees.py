"""A game tree, drawn from left to right so that every label lies level."""

from collections.abc import Hashable
from itertools import accumulate, count, pairwise
from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array, readable_text
from gamelcp.errors import InputError
from gamelcp.extensive.behaviour import reach
from gamelcp.extensive.tree import CHANCE, LEAF, Tree
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.plot.legends import legend
from gamelcp.plot.style import COLOURS, Axes, new_axes, require, text
from gamelcp.results.tree_equilibria import TreeEquilibrium

# No page holds more.
_MOST_LEAVES = 400
# More curves than this side by side cannot be told apart.
_MOST_LANES = 3
# Sizes are in inches, which are also the axes' units.
_ROW, _LETTER, _FORK, _BOW = 0.26, 0.072, 0.42, 0.09
_FONT = 9
_MARKERS = "osD^vPX"
_FAINT = "0.6"


class _Point(NamedTuple):
    x: float
    y: float


class _Link(NamedTuple):
    """Two nodes of one information set."""

    top: _Point
    bottom: _Point
    lane: int

    def curve(self) -> tuple[Array, Array]:
        along = np.linspace(0, 1, 60)
        xs, ys = (a + (b - a) * along for a, b in zip(self.top, self.bottom, strict=True))
        return xs + _BOW * (self.lane + (self.lane > 0)) * (1 - (2 * along - 1) ** 4), ys


def tree(
    game: ExtensiveGame, equilibrium: TreeEquilibrium | None = None, *, ax: Axes = None
) -> Axes:
    """The moves, chances and payoffs, with a dashed curve through each information set.

    Where a player's curves would be a tangle, the nodes of a set share a number instead.

    Args:
        game: It fits a page up to about 40 leaves.
        equilibrium: Its path is drawn thick, its play off the path black, and unplayed moves grey.
        ax: The axes to draw on.

    >>> game = gl.catalog.beer_quiche()
    >>> ax = gl.plot.tree(game, game.equilibrium(refine="sequential"))
    """
    form = require(game, ExtensiveGame, "plot.tree").form
    if equilibrium is not None and require(equilibrium, TreeEquilibrium, "plot.tree").form != form:
        raise InputError("plot.tree needs an equilibrium of the same game")
    if len(form.leaves) > _MOST_LEAVES:
        raise InputError(
            f"plot.tree draws up to {_MOST_LEAVES} leaves, not {len(form.leaves):,}: print the game"
        )
    labels = {node: _move_label(form, node, equilibrium) for node in range(1, len(form))}
    payoffs = {leaf: ", ".join(map(readable_text, form.payoffs[leaf])) for leaf in form.leaves}
    points = _layout(form, labels)
    width = max(points[leaf].x + _LETTER * len(own) for leaf, own in payoffs.items()) + 0.3
    height = _ROW * (len(form.leaves) + 0.6)
    ax = new_axes(ax, (max(width, 3.5), height + 0.5))
    _draw_moves(ax, form, points, labels, equilibrium)
    _draw_infosets(ax, form, points)
    for leaf, own in payoffs.items():
        ax.annotate(
            own, points[leaf], (5, 0), textcoords="offset points", va="center", fontsize=_FONT
        )
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 4}
    legend(ax, _draw_nodes(ax, form, points), fontsize=_FONT, handletextpad=0.2, **place)
    ax.set(xlim=(-0.15, width), ylim=(0.8 * _ROW - height, 0.8 * _ROW))
    ax.set_axis_off()
    return ax


def _move_label(form: Tree, node: int, equilibrium: TreeEquilibrium | None) -> str:
    parent, action = form.parents[node]
    infoset = form.infosets[form.at[parent]]
    mix = equilibrium.mixes[form.at[parent]] if equilibrium else infoset.chances
    name: Hashable = infoset.actions[action]
    if mix and (infoset.player == CHANCE or 0 < mix[action] < 1):
        return f"{name} [{readable_text(mix[action])}]"
    return str(name)


def _layout(form: Tree, labels: dict[int, str]) -> list[_Point]:
    """Each leaf has a row. Each depth has a column, as wide as its longest label."""
    depths, widths = [0] * len(form), dict[int, float]()
    for node, label in labels.items():
        depths[node] = depths[form.parents[node][0]] + 1
        widths[depths[node]] = max(widths.get(depths[node], 0), _FORK + 0.25 + _LETTER * len(label))
    columns = [0.0, *accumulate(widths.values())]
    if any(nodes[1:] for nodes in form.members):  # Payoffs keep clear of the curves.
        depths = [
            len(widths) if at == LEAF else own for at, own in zip(form.at, depths, strict=True)
        ]
    heights = {leaf: -row * _ROW for row, leaf in enumerate(form.leaves)}
    for node in reversed(range(len(form))):
        if children := form.children[node]:
            heights[node] = (heights[children[0]] + heights[children[-1]]) / 2
    return [_Point(columns[depth], heights[node]) for node, depth in enumerate(depths)]


def _draw_moves(
    ax: Axes,
    form: Tree,
    points: list[_Point],
    labels: dict[int, str],
    equilibrium: TreeEquilibrium | None,
) -> None:
    path = reach(form, equilibrium.mixes) if equilibrium else {}
    for node, label in labels.items():
        parent, action = form.parents[node]
        start, end = points[parent], points[node]
        is_played = not equilibrium or equilibrium.mixes[form.at[parent]][action]
        ax.plot(
            [start.x, start.x + _FORK, end.x],
            [start.y, end.y, end.y],
            color="black" if is_played else _FAINT,
            linewidth=2.4 if node in path else 0.9,
            solid_capstyle="round",
            zorder=2 if is_played else 1,
        )
        ax.annotate(
            text(label),
            (start.x + _FORK, end.y),
            (2, 3.5),
            textcoords="offset points",
            fontsize=_FONT,
            color="black" if is_played else "0.4",
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0, "alpha": 0.8},
        )


def _draw_infosets(ax: Axes, form: Tree, points: list[_Point]) -> None:
    """Dashed curves, or for a player whose curves would be a tangle, numbers in the nodes."""
    links: list[_Link] = []
    for player, infosets in enumerate(form.players_infosets()):
        before, colour = len(links), COLOURS[player % len(COLOURS)]
        for at in infosets:
            for top, bottom in pairwise(points[node] for node in form.members[at]):
                links.append(_Link(top, bottom, _free_lane(form, points, top, bottom, links)))
        if all(link.lane <= _MOST_LANES for link in links[before:]):
            for link in links[before:]:
                ax.plot(
                    *link.curve(), color=colour, linestyle=(0, (3, 2)), linewidth=1.1, zorder=2.5
                )
            continue
        del links[before:]
        ring = {
            "boxstyle": "circle,pad=0.2",
            "facecolor": "white",
            "edgecolor": colour,
            "linewidth": 1.8,
        }
        for number, at in enumerate(infosets, 1):
            for node in form.members[at]:
                ax.text(
                    *points[node],
                    str(number),
                    ha="center",
                    va="center",
                    fontsize=_FONT - 1,
                    bbox=ring,
                    zorder=5,
                )


def _free_lane(
    form: Tree, points: list[_Point], top: _Point, bottom: _Point, links: list[_Link]
) -> int:
    """0 for a straight line. A curve bows out to pass other nodes, and further to pass curves."""
    inner = (point for point, at in zip(points, form.at, strict=True) if at != LEAF)
    if not any(p.x == top.x == bottom.x and bottom.y < p.y < top.y for p in inner):
        return 0
    taken = {
        k.lane for k in links if k.top.x == top.x and k.bottom.y < top.y and bottom.y < k.top.y
    }
    return next(lane for lane in count(1) if lane not in taken)


def _draw_nodes(ax: Axes, form: Tree, points: list[_Point]) -> dict[str, Any]:
    """Returns the legend's entries."""
    entries = {}
    for player in [*range(len(form.players)), CHANCE]:
        own = [points[node] for at in form.infosets_of(player) for node in form.members[at]]
        colour = "white" if player == CHANCE else COLOURS[player % len(COLOURS)]
        marker = "o" if player == CHANCE else _MARKERS[player % len(_MARKERS)]
        if own or player != CHANCE:
            xs, ys = [p.x for p in own], [p.y for p in own]
            name = "chance" if player == CHANCE else text(form.players[player])
            entries[name] = ax.scatter(
                xs, ys, 45, colour, marker=marker, edgecolors="black", linewidths=0.8, zorder=4
            )
    return entries
