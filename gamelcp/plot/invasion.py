"""These pictures show which mutants can invade which residents.

The resident is the strategy that nearly everyone plays, and a mutant is a rare other one. A mutant
invades if it earns more against the resident than the resident does, or ties there and earns more
against itself. It is neutral if it ties in both. For example, in Hawk-Dove with
A = [[-1, 2], [0, 1]], Dove earns 0 > -1 among Hawks and Hawk earns 2 > 1 among Doves, so arrows run
both ways.

`fixation_graph` is for a finite population. A mutant's fixation probability is the chance that its
descendants take over from the residents. With no selection each member is as likely as any other to
be the ancestor of all, so that chance is 1 / size. A mutant is favoured if its chance is greater.

A verdict says how stable a resident is, and sets the shape of its mark. `entries` are those of the
legend, and a look is a dict of matplotlib's options.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, optional_module
from gamelcp.evolution.ess import Verdict
from gamelcp.hints import NumberLike
from gamelcp.models.group_game import GroupGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.models.trait_game import TraitGame
from gamelcp.plot import style
from gamelcp.plot.legends import legend
from gamelcp.plot.marks import mark, one_population
from gamelcp.plot.style import Entries, Options
from gamelcp.plot.traits import draw_invasibility

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.typing import ColorType

# With more strategies than this, numbers on the arrows would hide each other.
_MOST_WITH_NUMBERS = 6
# With more than this, so would the arrows, and a matrix is drawn instead.
_MOST_WITH_ARROWS = 12
# A matrix names up to this many strategies, on lines that are this many inches high.
_MOST_NAMED, _LINE_HEIGHT = 100, 0.13
# A cell of a matrix holds one of these codes for the mutant's fate. A code is a position in the
# lists of shades and of names.
_INVADES, _NEUTRAL, _NEITHER = 0, 1, 2


def invasion_graph(game: SymmetricGame, *, ax: "Axes | None" = None) -> "Axes":
    """Draw an arrow from each pure resident to each pure mutant that invades it.

    Past 12 strategies it draws a matrix instead.

    >>> [label.get_text() for label in gl.plot.invasion_graph(gl.catalog.hawk_dove()).texts]
    ['Hawk', 'Dove']
    """
    game = style.require(game, SymmetricGame, "invasion_graph")
    count = len(game.strategies)
    if count > _MOST_WITH_ARROWS:
        fates = game.invasion_table().to_numpy()
        codes = np.select([fates == "invades", fates == "neutral"], [_INVADES, _NEUTRAL], _NEITHER)
        return _draw_matrix(
            ax, game.strategies, codes, ("mutant invades", "neutral drift", "neither")
        )
    side = 4.5 + count / 10
    ax = style.new_axes(ax, (side + 2.4, side))
    spots = _circle(count)
    entries: Entries = {}
    # Each pure strategy is written as a mix, and `screen` tests the stability of each.
    residents = np.identity(count, int).tolist()
    verdicts = [stability.verdict for stability in game.screen(residents)]
    for spot, label, verdict in zip(spots, game.strategies, verdicts, strict=True):
        for name, handle in mark(ax, verdict, *spot[:, np.newaxis], markersize=12).items():
            entries["not an equilibrium" if verdict == Verdict.NOT_NASH else name] = handle
        x, y = spot
        ax.text(1.12 * x, 1.12 * y, style.text(label), ha=_align_across(x), va="center")
    entries |= _draw_invasions(ax, game, spots)
    ax.set(xlim=(-1.5, 1.5), ylim=(-1.25, 1.25), aspect="equal")
    ax.set_axis_off()
    legend(ax, entries)
    return ax


def _draw_matrix(
    ax: "Axes | None", labels: Sequence[object], codes: Array, names: Sequence[str]
) -> "Axes":
    """Shade the codes, which have a row for each resident. `names` says what each code means."""
    # The picture grows until each strategy's name has a line of its own.
    side = max(3.5, _LINE_HEIGHT * min(len(labels), _MOST_NAMED))
    ax = style.new_axes(ax, (side + 3.7, side + 2.2))
    edges = np.arange(len(codes) + 1) - 0.5
    is_diagonal = np.identity(len(codes), bool)
    entries = _shade(ax, edges, np.where(is_diagonal, _NEITHER, codes).T, names)
    for axis in (ax.xaxis, ax.yaxis):
        style.name_ticks(axis, labels, _MOST_NAMED)
    # On axes that the user gave, the names shrink to fit. An inch is 72 points.
    line_height = 72 * ax.bbox.height / ax.figure.dpi / min(len(labels), _MOST_NAMED)
    ax.tick_params(labelsize=min(8.0, 0.8 * line_height), length=2)
    legend(ax, entries)
    return ax


def _shade(ax: "Axes", edges: Array, codes: Array, names: Sequence[str]) -> Entries:
    """Shade codes that have a row for each mutant, and return the legend's entries."""
    shades: list[ColorType] = ["0.45", style.tint(style.ORANGE), "white"]
    palette = optional_module("matplotlib.colors", "plot").ListedColormap(shades)
    # The three codes go to the bottom, middle and top of the colour scale.
    ax.pcolormesh(edges, edges, codes - 1, cmap=palette, vmin=-1, vmax=1, rasterized=True)
    ax.set(xlabel="resident", ylabel="mutant", aspect="equal")
    return dict(zip(names, map(style.swatch, shades), strict=True))


def _draw_invasions(ax: "Axes", game: SymmetricGame, spots: Array) -> Entries:
    """Draw an arrow for each invasion, and one dashed line for each neutral pair.

    One line is enough, since swapping the resident and the mutant only swaps the two ties.
    """
    patches = optional_module("matplotlib.patches", "plot")
    width = 1.3 if len(spots) < 8 else 0.7
    looks: dict[str, Options] = {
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


def _circle(count: int) -> Array:
    """Return evenly spaced points on the unit circle, clockwise from the top."""
    angles = np.pi / 2 - 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _align_across(x: float) -> str:
    """Return the horizontal alignment that keeps a label outside the circle."""
    if abs(x) < 0.2:
        return "center"
    return "left" if x > 0 else "right"


def _align_up(y: float) -> str:
    """Return the vertical alignment that keeps a label outside the circle."""
    if abs(y) < 0.7:
        return "center"
    return "bottom" if y > 0 else "top"


def invasibility(game: TraitGame | SymmetricGame, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the pairwise invasibility plot of a trait, or of strategies that are values of one.

    A mutant is shaded where it earns more than the resident does, against residents.

    >>> gl.plot.invasibility(gl.catalog.continuous_snowdrift()).get_ylabel()
    'mutant'
    """
    if isinstance(game, TraitGame):
        return draw_invasibility(game, ax)
    game = style.require(game, SymmetricGame, "invasibility")
    try:
        traits = np.array([float(label) for label in game.strategies])  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            "invasibility needs strategies that are numbers, within the range of floats: rescale "
            "them, or try invasion_graph"
        ) from None
    ax, order = style.new_axes(ax, (6.8, 4.6)), np.argsort(traits).tolist()
    payoffs, traits = game.A.take(order, order).exact, np.sort(traits)
    # Entry (m, r) is what the mutant m earns against r. It is compared with entry (r, r).
    invades, is_repelled = payoffs > payoffs.diagonal(), payoffs < payoffs.diagonal()
    codes = np.select([invades, is_repelled], [_INVADES, _NEITHER], _NEUTRAL)
    names = "mutant invades", "neutral at first", "mutant is repelled"
    entries = _shade(ax, style.cell_edges(traits), codes, names)
    # A resident against which no mutant earns more is an equilibrium, so mark its verdict.
    for resident in np.flatnonzero(~invades.any(axis=0)).tolist():
        verdict = game.stability({game.strategies[order[resident]]: 1}).verdict
        entries |= mark(ax, verdict, traits[[resident]], traits[[resident]], markersize=7)
    legend(ax, entries)
    return ax


def fixation_graph(
    game: SymmetricGame | GroupGame,
    size: int,
    selection: NumberLike = 1,
    process: str = "fermi",
    *,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the long-run shares under rare mutation, with an arrow to each favoured mutant.

    A number on an arrow is the fixation probability, as a multiple of the neutral 1 / size.
    Past 12 strategies it is a matrix, under bars for the shares, sorted by those. It has
    the commonest 100.

    >>> gl.plot.fixation_graph(gl.catalog.stag_hunt(), 10, 0.1).texts[0].get_text()
    'Stag\\n25%'
    """
    game = one_population(game, "fixation_graph")
    shares, count = game.stationary(size, selection, process), len(game.strategies)
    multiples = game.fixation(size, selection, process).to_numpy() * size
    if count > _MOST_WITH_ARROWS:
        return _draw_fixation_matrix(ax, shares, multiples)
    side = 4.6 + count / 10
    ax, spots = style.new_axes(ax, (side + 2.4, side)), _circle(count)
    # A disc's area grows with its share. Radii are in points, and shrink past eight strategies.
    radii = (5 + 20 * np.sqrt(shares.to_numpy())) * min(1, 8 / count) ** 0.5
    xs, ys = spots.T
    ax.scatter(xs, ys, (2 * radii) ** 2, style.SKY, edgecolors="black", zorder=3, clip_on=False)
    for spot, radius, (label, share) in zip(spots, radii, shares.items(), strict=True):
        align, level = _align_across(spot[0]), _align_up(spot[1])
        words = f"{style.text(label)}\n{share:.0%}"
        ax.annotate(
            words, spot, (radius + 5) * spot, textcoords="offset points", ha=align, va=level
        )
    entries = _draw_fixations(ax, multiples, spots, radii)
    entries["long-run share"] = ax.plot([], [], "o", color=style.SKY, markeredgecolor="black")[0]
    ax.set(xlim=(-1.5, 1.5), ylim=(min(spots[:, 1]) - 0.5, 1.45), aspect="equal")
    ax.set_axis_off()
    legend(ax, entries)
    return ax


def _draw_fixation_matrix(ax: "Axes | None", shares: "pd.Series", multiples: Array) -> "Axes":
    """Shade the favoured mutants under bars for the shares, with the commonest strategy first."""
    order = np.argsort(-shares.to_numpy(), kind="stable")[:_MOST_NAMED]
    multiples = multiples[np.ix_(order, order)]
    codes = np.select([_is_neutral(multiples), multiples > 1], [_NEUTRAL, _INVADES], _NEITHER)
    names = "mutant is favoured", "neutral drift", "neither"
    ax = _draw_matrix(ax, list(shares.index[order]), codes, names)
    ax.invert_yaxis()
    if len(order) < len(shares):
        ax.set_xlabel(f"resident (the {len(order)} commonest of {len(shares):,})")
    top = ax.inset_axes((0, 1.02, 1, 0.15), xlim=ax.get_xlim(), xticks=[], ylabel="long run")
    top.bar(range(len(order)), shares.to_numpy()[order], 1, color=style.SKY, edgecolor="white")
    return ax


def _is_neutral(multiples: Array) -> Array:
    """Mark the multiples that are 1, but for the round-off in their floats."""
    return np.isclose(multiples, 1, rtol=1e-9, atol=0)


def _draw_fixations(ax: "Axes", multiples: Array, spots: Array, radii: Array) -> Entries:
    """Draw an arrow to each favoured mutant, and a dashed line to each neutral one.

    `multiples` has the fixation probabilities by resident and mutant, over the neutral 1 / size.
    """
    patches = optional_module("matplotlib.patches", "plot")
    entries = {}
    is_neutral = _is_neutral(multiples)
    is_small = len(spots) <= _MOST_WITH_NUMBERS
    favoured = "resident to favoured mutant"
    if is_small:
        favoured += ", with its chance of fixing as a multiple of neutral"
    for (resident, mutant), multiple in np.ndenumerate(multiples):
        drifts = is_neutral[resident, mutant]
        if multiple < 1 and not drifts:
            continue
        # A pair that drifts both ways needs only one line, and a strategy needs none to itself.
        if drifts and resident >= mutant and is_neutral[mutant, resident]:
            continue
        look: Options = {"color": style.ORANGE, "linestyle": "--"} if drifts else {"color": "0.2"}
        width = (0.8 + np.log10(max(multiple, 1))) * min(1, 6 / len(spots))
        start, end = spots[resident], spots[mutant]
        shape = {
            "arrowstyle": "-" if drifts else "-|>",
            "connectionstyle": "arc3,rad=0.12",
            "mutation_scale": 14,
        }
        gaps = {"shrinkA": radii[resident] + 2, "shrinkB": radii[mutant] + 2}
        ax.add_artist(patches.FancyArrowPatch(start, end, linewidth=width, **shape, **gaps, **look))
        name = "neutral drift" if drifts else favoured
        if name not in entries:
            entries[name] = ax.plot([], [], **look)[0]
        if is_small and not drifts:
            # The number follows the arrow's bend, and is off centre to clear an opposite arrow's.
            bulge = 0.055 * np.array([end[1] - start[1], start[0] - end[0]])
            box = {"facecolor": "white", "edgecolor": "none", "pad": 1}
            x, y = 0.62 * start + 0.38 * end + bulge
            ax.text(x, y, f"{multiple:.3g}", ha="center", va="center", fontsize="small", bbox=box)
    return entries
