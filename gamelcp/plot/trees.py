"""This draws a game tree, with any equilibrium's path and beliefs.

`tree_layout.py` and `signalling_layout.py` say where everything goes, in inches, which are also the
axes' units. A game's `form` is its bare tree. Nodes are numbered from the root, 0. `form.at[node]`
is the number of a node's information set, and `form.members` lists the nodes of each set. An
equilibrium's `mixes` has one mix for each such set.
"""

from collections.abc import Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from gamelcp.errors import InputError
from gamelcp.extensive.behaviour import reach
from gamelcp.extensive.tree import CHANCE, Tree
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.plot.legends import legend
from gamelcp.plot.signalling_layout import as_an_h, has_h_shape
from gamelcp.plot.style import COLOURS, Entries, Options, new_axes, require, text
from gamelcp.plot.tree_layout import LETTER, ROW, Captions, Layout, Point, Spot, left_to_right
from gamelcp.reporting.numbers import notation_for
from gamelcp.reporting.render import as_digits
from gamelcp.results.tree_equilibria import TreeEquilibrium

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# No page holds more.
_MOST_LEAVES = 400
_FONT = 9
_MARKERS = "osD^vPX"
_FAINT = "0.6"


def tree(
    game: ExtensiveGame,
    equilibrium: TreeEquilibrium | None = None,
    *,
    digits: int | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the moves, chances and payoffs, with a dashed line through each information set.

    Where a player's lines would be a tangle, the nodes of a set share a number instead. A
    signalling game of two types and two messages is drawn as an H.

    Args:
        game: It fits a page up to about 40 leaves.
        equilibrium: Its path is drawn thick, its play off the path black, and unplayed moves grey.
            Its belief in each node is marked μ.
        digits: The decimal places of any number that is not whole. By default short fractions stay.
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
    captions = _captions(form, equilibrium, as_digits(digits))
    layout = (as_an_h if has_h_shape(form) else left_to_right)(form, captions)
    (left, right), (bottom, top) = _limits(layout, captions)
    ax = new_axes(ax, (max(right - left, 3.5), top - bottom + 0.5))
    _draw_moves(ax, form, layout, captions, equilibrium)
    _draw_infosets(ax, form, layout)
    for leaf, words in captions.payoffs.items():
        _write(ax, words, layout.payoffs[leaf])
    for node, words in captions.beliefs.items():
        _write(ax, words, layout.beliefs[node], style="italic")
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "ncols": 4}
    legend(ax, _draw_nodes(ax, form, layout.points), fontsize=_FONT, handletextpad=0.2, **place)
    ax.set(xlim=(left, right), ylim=(bottom, top))
    ax.set_axis_off()
    return ax


def _captions(form: Tree, equilibrium: TreeEquilibrium | None, digits: int | None) -> Captions:
    """A move has its probability beside its name, if it is by chance or mixed."""

    def written(number: Fraction | int) -> str:
        return notation_for([number], None if number.denominator == 1 else digits)(number)

    moves = {}
    for node in range(1, len(form)):
        parent, action = form.parents[node]
        infoset = form.infosets[form.at[parent]]
        mix = equilibrium.mixes[form.at[parent]] if equilibrium else infoset.chances
        name = infoset.actions[action]
        moves[node] = ", ".join(map(text, name)) if isinstance(name, tuple) else text(name)
        if mix and (infoset.player == CHANCE or 0 < mix[action] < 1):
            moves[node] += f" [{written(mix[action])}]"
    payoffs = {leaf: ", ".join(map(written, form.payoffs[leaf])) for leaf in form.leaves}
    beliefs = {
        node: f"μ = {written(share)}"
        for infoset, shares in (equilibrium.node_beliefs if equilibrium else {}).items()
        for node, share in zip(form.members[infoset], shares, strict=True)
        if len(shares) > 1
    }
    return Captions(moves, payoffs, beliefs)


def _limits(layout: Layout, captions: Captions) -> list[tuple[float, float]]:
    """Return the ranges of x and of y that hold the nodes and the payoffs."""
    xs, ys = ([point[axis] for point in layout.points.values()] for axis in (0, 1))
    for leaf, (point, across, _) in layout.payoffs.items():
        xs.append(point.x + across * (0.1 + LETTER * len(captions.payoffs[leaf])))
    return [(min(xs) - 0.15, max(xs) + 0.15), (min(ys) - 0.8 * ROW, max(ys) + 0.8 * ROW)]


def _colour(player: int) -> str:
    return COLOURS[player % len(COLOURS)]


def _write(ax: "Axes", words: str, spot: Spot, **look: Any) -> None:
    point, across, up = spot
    ax.annotate(
        words,
        point,
        (across * (2 if up else 5), 3 * up),
        textcoords="offset points",
        ha=("right", "center", "left")[across + 1],
        va=("top", "center", "baseline")[up + 1],
        fontsize=_FONT,
        **look,
    )


def _draw_moves(
    ax: "Axes", form: Tree, layout: Layout, captions: Captions, equilibrium: TreeEquilibrium | None
) -> None:
    """Draw and label each move: thick on the equilibrium's path, and grey if it is never played."""
    path = reach(form, equilibrium.mixes) if equilibrium else {}
    for node, words in captions.moves.items():
        parent, action = form.parents[node]
        is_played = not equilibrium or equilibrium.mixes[form.at[parent]][action]
        ax.plot(
            *zip(*layout.lines[node], strict=True),
            color="black" if is_played else _FAINT,
            linewidth=2.4 if node in path else 0.9,
            solid_capstyle="round",
            zorder=2 if is_played else 1,
        )
        _write(ax, words, layout.moves[node], color="black" if is_played else "0.4")


def _draw_infosets(ax: "Axes", form: Tree, layout: Layout) -> None:
    """Draw a dashed line through each information set, or else number its nodes."""
    for player, infosets in enumerate(form.players_infosets()):
        colour = _colour(player)
        ring = {"boxstyle": "circle,pad=0.2", "fc": "white", "ec": colour, "linewidth": 1.8}
        look: Options = {"fontsize": _FONT - 1, "bbox": ring, "zorder": 5}
        for number, infoset in enumerate(infosets, 1):
            points = [layout.points[node] for node in form.members[infoset]]
            if infoset in layout.numbered:
                for x, y in points:
                    ax.text(x, y, str(number), ha="center", va="center", **look)
            elif len(points) > 1:
                xs, ys = zip(*points, strict=True)
                ax.plot(xs, ys, color=colour, linestyle=(0, (3, 2)), linewidth=1.3, zorder=2.5)


def _draw_nodes(ax: "Axes", form: Tree, points: Mapping[int, Point]) -> Entries:
    """Mark each node by who moves there, and return the legend's entries."""
    entries = {}
    for player in [*range(len(form.players)), CHANCE]:
        spots = [
            points[node] for infoset in form.infosets_of(player) for node in form.members[infoset]
        ]
        colour = "white" if player == CHANCE else _colour(player)
        marker = "o" if player == CHANCE else _MARKERS[player % len(_MARKERS)]
        if spots or player != CHANCE:
            xs, ys = [spot.x for spot in spots], [spot.y for spot in spots]
            name = "chance" if player == CHANCE else text(form.players[player])
            entries[name] = ax.scatter(
                xs, ys, 45, colour, marker=marker, edgecolors="black", linewidths=0.8, zorder=4
            )
    return entries
