"""This draws a game tree from left to right, so that every label lies level.

A game's `form` is its bare tree. Nodes are numbered from the root, 0, with each parent before its
children. `form.at[node]` is the number of a node's information set, or LEAF, and `form.members`
lists the nodes of each information set. An equilibrium's `mixes` has one mix for each such set.

Each leaf has a row of its own, and any other node stands halfway between its first and last child.
For example, let two players each choose between two moves. The leaves are in rows 0 to 3, the
second player's nodes in rows 0.5 and 2.5, and the root in row 1.5.

A dashed link joins each node of an information set to the next. It is straight if no node is in its
way, which is called lane 0. Otherwise it bows to the right, in the first of lanes 1, 2, ... that
no link beside it has taken. A higher lane bows further.
"""

from collections.abc import Hashable
from itertools import accumulate, count, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array, readable_text
from gamelcp.errors import InputError
from gamelcp.extensive.behaviour import reach
from gamelcp.extensive.tree import CHANCE, LEAF, Tree
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.plot.legends import legend
from gamelcp.plot.style import COLOURS, Entries, Options, new_axes, require, text
from gamelcp.results.tree_equilibria import TreeEquilibrium

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# No page holds more.
_MOST_LEAVES = 400
# More curves than this side by side cannot be told apart.
_MOST_LANES = 3
# Sizes are in inches, which are also the axes' units.
_ROW = 0.26  # Leaves are this far apart.
_LETTER = 0.072  # A character is about this wide.
_FORK = 0.42  # A move slants for this far across, and then runs level.
_BOW = 0.09  # Neighbouring curves are this far apart.
_FONT = 9
_MARKERS = "osD^vPX"
_FAINT = "0.6"


class _Point(NamedTuple):
    x: float
    y: float


class _Link(NamedTuple):
    """This joins two nodes of one information set. The higher its `lane`, the further it bows."""

    top: _Point
    bottom: _Point
    lane: int

    def curve(self) -> tuple[Array, Array]:
        along = np.linspace(0, 1, 60)
        xs = self.top.x + (self.bottom.x - self.top.x) * along
        ys = self.top.y + (self.bottom.y - self.top.y) * along
        bow = _BOW * (self.lane + 1) if self.lane > 0 else 0
        # The fourth power makes the bow leave each node quickly, and run nearly straight between.
        return xs + bow * (1 - (2 * along - 1) ** 4), ys


def tree(
    game: ExtensiveGame, equilibrium: TreeEquilibrium | None = None, *, ax: "Axes | None" = None
) -> "Axes":
    """Draw the moves, chances and payoffs, with a dashed curve through each information set.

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
    width = max(points[leaf].x + _LETTER * len(words) for leaf, words in payoffs.items()) + 0.3
    height = _ROW * (len(form.leaves) + 0.6)
    ax = new_axes(ax, (max(width, 3.5), height + 0.5))
    _draw_moves(ax, form, points, labels, equilibrium)
    _draw_infosets(ax, form, points)
    for leaf, words in payoffs.items():
        ax.annotate(
            words, points[leaf], (5, 0), textcoords="offset points", va="center", fontsize=_FONT
        )
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 4}
    legend(ax, _draw_nodes(ax, form, points), fontsize=_FONT, handletextpad=0.2, **place)
    ax.set(xlim=(-0.15, width), ylim=(0.8 * _ROW - height, 0.8 * _ROW))
    ax.set_axis_off()
    return ax


def _move_label(form: Tree, node: int, equilibrium: TreeEquilibrium | None) -> str:
    """Name the move that leads to this node, with its probability if it is by chance or mixed."""
    parent, action = form.parents[node]
    infoset = form.infosets[form.at[parent]]
    mix = equilibrium.mixes[form.at[parent]] if equilibrium else infoset.chances
    name: Hashable = infoset.actions[action]
    if mix and (infoset.player == CHANCE or 0 < mix[action] < 1):
        return f"{name} [{readable_text(mix[action])}]"
    return str(name)


def _layout(form: Tree, labels: dict[int, str]) -> list[_Point]:
    """Place the nodes. Each leaf has a row, and each depth a column as wide as its labels need."""
    depths = [0] * len(form)
    widths: dict[int, float] = {}
    for node, label in labels.items():
        parent, _ = form.parents[node]
        depths[node] = depths[parent] + 1
        widths[depths[node]] = max(widths.get(depths[node], 0), _FORK + 0.25 + _LETTER * len(label))
    columns = [0.0, *accumulate(widths.values())]
    if any(len(nodes) > 1 for nodes in form.members):
        # All leaves go in the last column, so that their payoffs keep clear of the curves.
        for leaf in form.leaves:
            depths[leaf] = len(widths)
    heights = {leaf: -row * _ROW for row, leaf in enumerate(form.leaves)}
    # Going backwards reaches the children before their parent.
    for node in reversed(range(len(form))):
        if children := form.children[node]:
            heights[node] = (heights[children[0]] + heights[children[-1]]) / 2
    return [_Point(columns[depth], heights[node]) for node, depth in enumerate(depths)]


def _draw_moves(
    ax: "Axes",
    form: Tree,
    points: list[_Point],
    labels: dict[int, str],
    equilibrium: TreeEquilibrium | None,
) -> None:
    """Draw and label each move: thick on the equilibrium's path, and grey if it is never played."""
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


def _draw_infosets(ax: "Axes", form: Tree, points: list[_Point]) -> None:
    """Draw dashed curves through the information sets, or number the nodes if curves tangle."""
    links: list[_Link] = []
    for player, infosets in enumerate(form.players_infosets()):
        first_link, colour = len(links), COLOURS[player % len(COLOURS)]
        for infoset in infosets:
            for top, bottom in pairwise(points[node] for node in form.members[infoset]):
                links.append(_Link(top, bottom, _free_lane(form, points, top, bottom, links)))
        if all(link.lane <= _MOST_LANES for link in links[first_link:]):
            for link in links[first_link:]:
                ax.plot(
                    *link.curve(), color=colour, linestyle=(0, (3, 2)), linewidth=1.1, zorder=2.5
                )
            continue
        # This player needs too many lanes. Give them back, and number the nodes instead.
        del links[first_link:]
        ring = {
            "boxstyle": "circle,pad=0.2",
            "facecolor": "white",
            "edgecolor": colour,
            "linewidth": 1.8,
        }
        look: Options = {"fontsize": _FONT - 1, "bbox": ring, "zorder": 5}
        for number, infoset in enumerate(infosets, 1):
            for node in form.members[infoset]:
                x, y = points[node]
                ax.text(x, y, str(number), ha="center", va="center", **look)


def _free_lane(
    form: Tree, points: list[_Point], top: _Point, bottom: _Point, links: list[_Link]
) -> int:
    """Return the lowest lane in which a new link is clear. Lane 0 is a straight line.

    A curve bows out to pass other nodes, and further to pass other curves.
    """
    inner = (point for point, infoset in zip(points, form.at, strict=True) if infoset != LEAF)
    if not any(point.x == top.x == bottom.x and bottom.y < point.y < top.y for point in inner):
        return 0
    # These are the lanes of the links in this column whose heights overlap the new link's.
    taken = {
        link.lane
        for link in links
        if link.top.x == top.x and link.bottom.y < top.y and bottom.y < link.top.y
    }
    return next(lane for lane in count(1) if lane not in taken)


def _draw_nodes(ax: "Axes", form: Tree, points: list[_Point]) -> Entries:
    """Mark each node by who moves there, and return the legend's entries."""
    entries = {}
    for player in [*range(len(form.players)), CHANCE]:
        spots = [
            points[node] for infoset in form.infosets_of(player) for node in form.members[infoset]
        ]
        colour = "white" if player == CHANCE else COLOURS[player % len(COLOURS)]
        marker = "o" if player == CHANCE else _MARKERS[player % len(_MARKERS)]
        if spots or player != CHANCE:
            xs, ys = [spot.x for spot in spots], [spot.y for spot in spots]
            name = "chance" if player == CHANCE else text(form.players[player])
            entries[name] = ax.scatter(
                xs, ys, 45, colour, marker=marker, edgecolors="black", linewidths=0.8, zorder=4
            )
    return entries
