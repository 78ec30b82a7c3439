"""A study's regimes, or any of its numbers, over two keys."""

import math
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, label_text, listing, optional_module, quoted, require_choice
from gamelcp.plot import style
from gamelcp.plot.exact_regimes import draw_regions
from gamelcp.plot.legends import legend
from gamelcp.plot.regime_colours import PLAIN, entries_of, looks_of, put_key
from gamelcp.plot.study_axes import parameters, positions
from gamelcp.plot.style import Axes
from gamelcp.results.regimes import Regimes

if TYPE_CHECKING:
    from gamelcp.studies.runner import Study

# No more can be told apart by colour and hatching, or fit on a page.
_MOST_REGIMES, _MOST_PANELS = 16, 16


def phase_diagram(
    study: "Study | Regimes",
    x: Hashable = None,
    y: Hashable = None,
    *,
    column: Hashable = None,
    agg: str | None = None,
    colors: Any = None,
    facet: Hashable = None,
    ax: Axes = None,
) -> Axes:
    """The regime of each game over two keys. The result of `regimes` has smooth borders.

    Args:
        study: A `Study`, or `Regimes` over two ranges.
        x, y: The keys, by default the two that vary.
        column: "regime", "attractors" (the default if the study has it), or any numeric column of
            its frames. In a symmetric game, a share or a payoff is that of the ESS.
        agg: "mean", "min" or "max", where a game's equilibria differ. By default it is left blank.
        colors: A dict from regimes to colours, or for numbers the name of a colour map.
        facet: A third key, with a panel for each value. An array of axes is then returned.

    >>> found = gl.sweep(gl.catalog.hawk_dove, {"V": [1, 2, 3], "C": [1, 2, 3]})
    >>> gl.plot.phase_diagram(found).get_ylabel()
    'C'
    """
    if isinstance(study, Regimes):
        if (column, agg, facet) != (None, None, None):
            raise InputError("column=, agg= and facet= are for a study: make one with sweep")
        return draw_regions(study, colors, ax)
    x, y, *_ = parameters(study, [x, y, *[facet] * (facet is not None)], "phase_diagram")
    cells = study.cells
    names = [own for own in ("regime", "attractors") if own in cells and own not in study.keys]
    column = names[-1] if column is None else column
    axes, rows = _panels(cells, facet, ax)
    grids = [_Grid(own, cells[chosen], x, y) for own, chosen in zip(axes, rows, strict=True)]
    if column in names:
        kind = "ESS" if "is_ess" in study.equilibria else "equilibria"
        _draw_regimes(grids, cells, column, colors, kind if column == "regime" else "attractors")
    else:
        _draw_numbers(
            grids, _numbers(study, column, agg), colors, study.headings().get(column, column)
        )
    return axes[0] if facet is None else np.array(axes)


def _panels(cells: Any, facet: Hashable, ax: Axes) -> tuple[list[Axes], list[Array]]:
    """The axes, and for each the rows that it shows."""
    if facet is None:
        return [style.new_axes(ax, (7.0, 4.4))], [np.ones(len(cells), bool)]
    codes, levels = cells[facet].factorize(use_na_sentinel=False)
    if len(levels) > _MOST_PANELS:
        raise InputError(
            f"{quoted(facet)} has {len(levels)} values, but at most {_MOST_PANELS} panels fit"
        )
    if ax is None:
        across = len(levels) if len(levels) < 4 else math.ceil(len(levels) ** 0.5)
        down = math.ceil(len(levels) / across)
        size = 2.9 * across + 2.6, max(2.8 * down, 3.8)
        figure = optional_module("matplotlib.pyplot", "plot").figure(
            figsize=size, layout="constrained"
        )
        ax = [figure.add_subplot(down, across, at + 1) for at in range(len(levels))]
    if len(axes := list(np.ravel(ax))) != len(levels):
        raise InputError(f"ax must hold {len(levels)} axes, one for each value of {quoted(facet)}")
    for own, level in zip(axes, levels, strict=True):
        own.set_title(style.text(f"{facet} = {label_text(level)}"), fontsize="medium")
    return axes, [codes == at for at in range(len(levels))]


class _Grid:
    """One panel: the rectangle of each of its games."""

    def __init__(self, ax: Axes, cells: Any, x: Hashable, y: Hashable) -> None:
        (xs, self.cols), (ys, self.rows) = (
            np.unique(positions(axis, cells[key], cells[key]), return_inverse=True)
            for axis, key in ((ax.xaxis, x), (ax.yaxis, y))
        )
        self.ax, self.games = ax, cells.index
        self.xs, self.ys = style.cell_edges(xs), style.cell_edges(ys)
        ax.set(xlim=self.xs[[0, -1]], ylim=self.ys[[0, -1]])
        ax.set(xlabel=style.text(x), ylabel=style.text(y))

    def outlines(self, chosen: Array) -> Array:
        cols, rows, steps = self.cols[chosen], self.rows[chosen], ((0, 0), (1, 0), (1, 1), (0, 1))
        corners = [np.column_stack([self.xs[cols + i], self.ys[rows + j]]) for i, j in steps]
        return np.stack(corners, axis=1)

    def image(self, values: Array) -> Array:
        image = np.full((len(self.ys) - 1, len(self.xs) - 1), np.nan)
        image[self.rows, self.cols] = values
        return image

    def deepest(self, chosen: Array) -> tuple[float, float]:
        """The middle of the chosen game that is furthest from all others."""
        from scipy.ndimage import distance_transform_edt

        depth = distance_transform_edt(np.pad(self.image(chosen) == 1, 1))[1:-1, 1:-1]
        row, col = np.unravel_index(depth.argmax(), depth.shape)
        return self.xs[col : col + 2].mean(), self.ys[row : row + 2].mean()


def _draw_regimes(
    grids: list[_Grid], cells: Any, column: Hashable, colors: Any, title: str
) -> None:
    regimes = cells[column].astype(object).where(cells["complete"], "not solved")
    common = regimes.value_counts().index[:_MOST_REGIMES]
    regimes = regimes.where(regimes.isin([*common, *PLAIN]), "other regimes")
    looks = looks_of(regimes, grids[0].ax, colors)
    for grid in grids:
        for name, look in looks.items():
            if (chosen := (regimes[grid.games] == name).to_numpy()).any():
                style.fill_outlines(grid.ax, grid.outlines(chosen), look.colour, look.hatch)
                put_key(grid.ax, look, *grid.deepest(chosen))
        entries = entries_of(grid.ax, looks)
    corner = max((own.ax for own in grids), key=lambda own: tuple(own.get_position().max))
    legend(corner, entries, title=title)


def _numbers(study: "Study", column: Hashable, agg: str | None) -> Any:
    """One for each game, or NaN."""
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
        games = np.repeat(cells.index, cells["n_equilibria"].fillna(0).astype(int))
        each = pd.Series(values.to_numpy(), games)
        if "is_ess" in frame:
            each = each[frame["is_ess"].to_numpy()]
        groups = each.groupby(level=0)
        if agg is not None:
            require_choice("agg", agg, ("mean", "min", "max"))
        values = (
            groups.agg(agg) if agg else groups.max().where(np.isclose(groups.min(), groups.max()))
        )
    return values.reindex(cells.index).where(cells["complete"])


def _draw_numbers(grids: list[_Grid], values: Any, colors: Any, name: Hashable) -> None:
    maps = optional_module("matplotlib", "plot").colormaps
    if (
        colors is not None
        and not callable(colors)
        and not (isinstance(colors, str) and colors in maps)
    ):
        raise InputError(
            f"for numbers, colors must be a colour map such as 'viridis', not {quoted(colors)}"
        )
    scale = {"cmap": colors, "vmin": values.min(), "vmax": values.max(), "rasterized": True}
    for grid in grids:
        own = values[grid.games].to_numpy()
        mesh = grid.ax.pcolormesh(grid.xs, grid.ys, grid.image(own), **scale)
        if np.isnan(own).any():
            style.fill_outlines(grid.ax, grid.outlines(np.isnan(own)), "white", "///")
    label = style.text(name) + "\n(hatched: none, or several)" * bool(values.isna().any())
    grids[0].ax.figure.colorbar(mesh, ax=[own.ax for own in grids], label=label)
