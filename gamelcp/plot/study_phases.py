"""This draws a map of the outcomes of many games, over two parameters.

A study is the result of solving many games, and its keys are the parameters that tell them apart.
`study.cells` has a row for each game, and `study.equilibria` one for each equilibrium. A game's
regime names the supports of its evolutionarily stable strategies (ESS), or with several players
those of its equilibria. Its attractors name those of the sinks of the replicator dynamics.

Each game is a rectangle around its two keys' values, coloured by its regime or by a number. For
example, Hawk-Dove with V and C in 1, 2, 3 gives nine squares, with edges at 0.5, 1.5, 2.5 and 3.5.
The three with V < C have the regime "Hawk+Dove", and the other six "Hawk".
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, label_text, listing, optional_module, quoted, require_choice
from gamelcp.plot import style
from gamelcp.plot.exact_regimes import draw_regions, warn_of_other_axes
from gamelcp.plot.legends import legend
from gamelcp.plot.regime_colours import PLAIN, entries_of, looks_of, put_key
from gamelcp.plot.study_axes import parameters, positions
from gamelcp.results.regimes import Regimes

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.colors import Colormap
    from matplotlib.typing import ColorType

    from gamelcp.studies.study import Study

# No more can be told apart by colour and hatching, or fit on a page.
_MOST_REGIMES, _MOST_PANELS = 16, 16


def phase_diagram(
    study: "Study | Regimes",
    x: Hashable = None,
    y: Hashable = None,
    *,
    column: Hashable = None,
    agg: str | None = None,
    colors: "Mapping[str, ColorType] | str | Colormap | None" = None,
    facet: Hashable = None,
    ax: "Axes | Sequence[Axes] | Array | None" = None,
) -> "Axes | Array":
    """Draw the regime of each game over two keys.

    Args:
        study: A `Study`. Or the result of `GameFamily.regimes` over two ranges, whose borders are
            smooth curves.
        x, y: The keys, by default the two that vary.
        column: "regime", "attractors" (the default if the study has it), or any numeric column of
            its frames. In a symmetric game, a share or a payoff is that of the ESS. A measure may
            also hold text.
        agg: "mean", "min" or "max", where a game's equilibria differ. By default it is left blank.
        colors: A dict from regimes to colours, or for numbers the name of a colour map.
        facet: A third key, with a panel for each value. An array of axes is then returned.

    >>> study = gl.sweep(gl.catalog.hawk_dove, {"V": [1, 2, 3], "C": [1, 2, 3]})
    >>> gl.plot.phase_diagram(study).get_ylabel()
    'C'
    """
    if isinstance(study, Regimes):
        if (column, agg, facet) != (None, None, None):
            raise InputError("column=, agg= and facet= are for a study: make one with sweep")
        warn_of_other_axes(study, [x, y])
        return draw_regions(study, colors, cast("Axes | None", ax))
    requested = [x, y] if facet is None else [x, y, facet]
    x, y, *_ = parameters(study, requested, "phase_diagram")
    cells = study.cells
    regime_columns = [
        name for name in ("regime", "attractors") if name in cells and name not in study.keys
    ]
    # The default is "attractors" if the study has them, and otherwise "regime".
    column = regime_columns[-1] if column is None else column
    axes, masks = _panels(cells, facet, ax)
    grids = [_Grid(panel, cells[chosen], x, y) for panel, chosen in zip(axes, masks, strict=True)]
    if column in regime_columns:
        kind = "ESS" if "is_ess" in study.equilibria else "equilibria"
        kind = "singular points" if study.has_traits else kind
        _draw_regimes(grids, cells, column, colors, kind if column == "regime" else "attractors")
    elif column in study.measures and any(isinstance(value, str) for value in cells[column]):
        _draw_regimes(grids, cells, column, colors, style.text(column))
    else:
        values = _numbers(study, column, agg)
        _draw_numbers(grids, values, colors, study.headings().get(column, column))
    return axes[0] if facet is None else np.array(axes)


def _panels(cells: "pd.DataFrame", facet: Hashable, ax: Any) -> tuple[list["Axes"], list[Array]]:
    """Return the axes of each panel, and for each a mask of the games that it shows."""
    if facet is None:
        return [style.new_axes(ax, (7.0, 4.4))], [np.ones(len(cells), bool)]
    codes, levels = cells[facet].factorize(use_na_sentinel=False)
    if len(levels) > _MOST_PANELS:
        raise InputError(
            f"{quoted(facet)} has {len(levels)} values, but at most {_MOST_PANELS} panels fit"
        )
    if ax is None:
        # Up to three panels stand in a row, and more in a near square. The size is in inches.
        across = len(levels) if len(levels) < 4 else math.ceil(len(levels) ** 0.5)
        down = math.ceil(len(levels) / across)
        size = 2.9 * across + 2.6, max(2.8 * down, 3.8)
        figure = optional_module("matplotlib.pyplot", "plot").figure(
            figsize=size, layout="constrained"
        )
        ax = [figure.add_subplot(down, across, code + 1) for code in range(len(levels))]
    if len(axes := list(np.ravel(ax))) != len(levels):
        raise InputError(f"ax must hold {len(levels)} axes, one for each value of {quoted(facet)}")
    for panel, level in zip(axes, levels, strict=True):
        panel.set_title(style.text(f"{facet} = {label_text(level)}"), fontsize="medium")
    return axes, [codes == code for code in range(len(levels))]


class _Grid:
    """This is one panel, in which each game has a rectangle.

    `cols` and `rows` say where each game lies, and `xs` and `ys` are the rectangles' edges.
    """

    def __init__(self, ax: "Axes", cells: "pd.DataFrame", x: Hashable, y: Hashable) -> None:
        xs, self.cols = np.unique(positions(ax.xaxis, cells[x], cells[x]), return_inverse=True)
        ys, self.rows = np.unique(positions(ax.yaxis, cells[y], cells[y]), return_inverse=True)
        self.ax, self.games = ax, cells.index
        self.xs, self.ys = style.cell_edges(xs), style.cell_edges(ys)
        ax.set(xlim=self.xs[[0, -1]], ylim=self.ys[[0, -1]])
        ax.set(xlabel=style.text(x), ylabel=style.text(y))

    def outlines(self, chosen: Array) -> Array:
        """Return the four corners of each chosen game's rectangle."""
        cols, rows, steps = self.cols[chosen], self.rows[chosen], ((0, 0), (1, 0), (1, 1), (0, 1))
        corners = [np.column_stack([self.xs[cols + i], self.ys[rows + j]]) for i, j in steps]
        return np.stack(corners, axis=1)

    def image(self, values: Array) -> Array:
        """Lay out a value for each game as a matrix, with NaN where there is no game."""
        image = np.full((len(self.ys) - 1, len(self.xs) - 1), np.nan)
        image[self.rows, self.cols] = values
        return image

    def deepest(self, chosen: Array) -> tuple[float, float]:
        """Return the middle of the chosen game that lies deepest inside the chosen area."""
        from scipy.ndimage import distance_transform_edt

        # A game's depth is its distance from the nearest one not chosen. Padding makes the panel's
        # edge count as such a game.
        depth = distance_transform_edt(np.pad(self.image(chosen) == 1, 1))[1:-1, 1:-1]
        row, col = np.unravel_index(depth.argmax(), depth.shape)
        return self.xs[col : col + 2].mean(), self.ys[row : row + 2].mean()


def _draw_regimes(
    grids: list[_Grid], cells: "pd.DataFrame", column: Hashable, colors: object, title: str
) -> None:
    """Fill each game with its regime's colour and hatching. The top right panel gets the legend."""
    regimes = cells[column].astype(object).where(cells[column].notna(), "not solved")
    common = regimes.value_counts().index[:_MOST_REGIMES]
    # Rare regimes are merged. Those in PLAIN, such as "no ESS", are white or grey and always stay.
    regimes = regimes.where(regimes.isin([*common, *PLAIN]), "other regimes")
    looks = looks_of(regimes, grids[0].ax, colors)
    for grid in grids:
        for name, look in looks.items():
            if (chosen := (regimes[grid.games] == name).to_numpy()).any():
                style.fill_outlines(grid.ax, grid.outlines(chosen), look.colour, look.hatch)
                # If names are long, a short tag such as R1 is written on the regime's area.
                put_key(grid.ax, look, *grid.deepest(chosen))
        entries = entries_of(grid.ax, looks)
    corner = max((grid.ax for grid in grids), key=lambda ax: tuple(ax.get_position().max))
    legend(corner, entries, title=title)


def _numbers(study: "Study", column: Hashable, agg: str | None) -> "pd.Series":
    """Return the column's value for each game, or NaN if it has none, or several and no `agg`."""
    import pandas as pd

    cells, frame = study.cells, study.equilibria
    source = cells if column in cells else frame
    try:
        values = source[column].astype(float)
    except (KeyError, TypeError, ValueError):
        known = [*cells.select_dtypes("number").columns, *study.share_names]
        raise InputError(
            f"column must be 'regime' or hold numbers, as {listing(known, quoted, 12)} do, not "
            f"{quoted(column)}"
        ) from None
    if source is frame:
        # Equilibria are listed game by game, so each game is repeated once for each of its own.
        games = np.repeat(cells.index, cells["n_equilibria"].fillna(0).astype(int))
        by_game = pd.Series(values.to_numpy(), games)
        if "is_ess" in frame:
            by_game = by_game[frame["is_ess"].fillna(False).to_numpy(bool)]
        groups = by_game.groupby(level=0)
        if agg is not None:
            require_choice("agg", agg, ("mean", "min", "max"))
            values = groups.agg(agg)
        else:
            values = groups.max().where(np.isclose(groups.min(), groups.max()))
    if column in study.measures:  # A measure does not rest on the search for equilibria.
        return values
    return values.reindex(cells.index).where(cells["regime"].notna())


def _draw_numbers(grids: list[_Grid], values: "pd.Series", colors: object, name: Hashable) -> None:
    """Colour each game by its value, on one scale for all panels, and hatch those with none."""
    maps = optional_module("matplotlib", "plot").colormaps
    is_map = callable(colors) or (isinstance(colors, str) and colors in maps)
    if colors is not None and not is_map:
        raise InputError(
            f"for numbers, colors must be a colour map such as 'viridis', not {quoted(colors)}"
        )
    scale = {"cmap": colors, "vmin": values.min(), "vmax": values.max(), "rasterized": True}
    for grid in grids:
        shown = values[grid.games].to_numpy()
        mesh = grid.ax.pcolormesh(grid.xs, grid.ys, grid.image(shown), **scale)
        if np.isnan(shown).any():
            style.fill_outlines(grid.ax, grid.outlines(np.isnan(shown)), "white", "///")
    label = style.text(name)
    if values.isna().any():
        label += "\n(hatched: none, or several)"
    grids[0].ax.figure.colorbar(mesh, ax=[grid.ax for grid in grids], label=label)
