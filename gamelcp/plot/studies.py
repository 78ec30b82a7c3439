"""Pictures of studies."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError, listing, quoted, require_choice
from gamelcp.plot import style
from gamelcp.plot.exact_regimes import draw_branches, draw_regions
from gamelcp.plot.regime_colours import PLAIN, looks_of
from gamelcp.plot.style import Axes
from gamelcp.results.regimes import Regimes

if TYPE_CHECKING:
    from gamelcp.studies.runner import Study

# No more can be told apart by colour and hatching.
_MOST_REGIMES = 16


def _parameters(study: Any, given: Sequence[Hashable], picture: str) -> list[Hashable]:
    """The keys that were named, and for the rest those that vary."""
    from gamelcp.studies.runner import Study

    cells = style.require(study, Study, picture).cells
    for name in given:
        if name is not None and name not in study.keys:
            raise InputError(
                f"{quoted(name)} is not a key of the study, which has {listing(study.keys, quoted)}"
            )
    spare = sorted(
        (key for key in study.keys if key not in given), key=lambda key: cells[key].nunique() == 1
    )
    if list(given).count(None) > len(spare):
        raise InputError(
            f"{picture} needs {len(given)} keys, but the study has {listing(study.keys, quoted)}"
        )
    chosen = [spare.pop(0) if name is None else name for name in given]
    if varying := [key for key in spare if cells[key].nunique() > 1]:
        raise InputError(
            f"{picture} draws over {listing(chosen, quoted)}, but {listing(varying, quoted)} "
            "varies too"
        )
    return chosen


def _positions(axis: Any, values: Any, levels: Any) -> Array:
    """Numbers as they are. Anything else at 0, 1, 2, ..., with its text on the ticks."""
    try:
        return style.floats(values)
    except (TypeError, ValueError):
        names = {level: at for at, level in enumerate(dict.fromkeys(levels))}
        axis.set_ticks(list(names.values()), [style.text(level) for level in names])
        return style.floats([names[value] for value in values])


def phase_diagram(
    study: "Study | Regimes",
    x: Hashable = None,
    y: Hashable = None,
    *,
    column: Hashable = None,
    ax: Axes = None,
) -> Axes:
    """The regime of each game over two keys, by default the two that vary.

    `column` is "regime" or "attractors". By default it is the latter, if the study has it.
    The result of `regimes` is drawn with smooth borders, and its first range across.

    >>> phase_diagram(sweep(catalog.hawk_dove, {"V": [1, 2, 3], "C": [1, 2, 3]})).get_ylabel()
    'C'
    """
    if isinstance(study, Regimes):
        return draw_regions(study, ax)
    x, y = _parameters(study, [x, y], "phase_diagram")
    ax, cells = style.new_axes(ax, (7.0, 4.4)), study.cells
    results = [
        name for name in ("regime", "attractors") if name in cells and name not in study.keys
    ]
    column = results[-1] if column is None else column
    require_choice("column", column, results)
    regimes = cells[column].astype(object).where(cells["complete"], "not solved")
    common = regimes.value_counts().index[:_MOST_REGIMES]
    regimes = regimes.where(regimes.isin([*common, *PLAIN]), "other regimes")
    (xs, cols), (ys, rows) = (
        np.unique(_positions(axis, cells[key], cells[key]), return_inverse=True)
        for axis, key in ((ax.xaxis, x), (ax.yaxis, y))
    )
    xs, ys, entries = style.cell_edges(xs), style.cell_edges(ys), {}
    for name, look in looks_of(regimes).items():
        chosen = (regimes == name).to_numpy()
        style.fill_outlines(ax, _cell_outlines(xs, ys, cols[chosen], rows[chosen]), *look)
        entries[style.wrapped(name)] = style.swatch(*look)
    ax.set(xlim=xs[[0, -1]], ylim=ys[[0, -1]], xlabel=style.text(x), ylabel=style.text(y))
    kind = "ESS" if "is_ess" in study.equilibria else "equilibria"
    style.legend(ax, entries, title=kind if column == "regime" else "attractors")
    return ax


def _cell_outlines(xs: Array, ys: Array, cols: Array, rows: Array) -> Array:
    steps = ((0, 0), (1, 0), (1, 1), (0, 1))
    return np.stack(
        [np.column_stack([xs[cols + right], ys[rows + up]]) for right, up in steps], axis=1
    )


def branches(
    study: "Study | Regimes",
    x: Hashable = None,
    *,
    strategies: Sequence[Hashable] | None = None,
    payoffs: bool = False,
    ax: Axes = None,
) -> Axes:
    """Each strategy's share in each extreme equilibrium, over the one key that varies.

    Marks are filled for an ESS. `strategies` chooses among the share columns, and
    `payoffs` draws those instead. The result of `regimes` gives curves, solid where stable.

    >>> branches(sweep(catalog.hawk_dove, {"V": [1, 2, 3], "C": [2]})).get_xlabel()
    'V'
    """
    if isinstance(study, Regimes):
        return draw_branches(study, strategies, payoffs, ax)
    (x,) = _parameters(study, [x], "branches")
    ax, frame, entries = style.new_axes(ax, (7.0, 4.0)), study.equilibria, {}
    places = _positions(ax.xaxis, frame[x], study.cells[x])
    stable = frame["is_ess"].to_numpy() if "is_ess" in frame else np.ones(len(frame), bool)
    names: dict[Hashable, str] = (
        {
            own: own
            for own in frame.columns[len(study.keys) :]
            if own not in study.share_names and own.endswith("payoff")
        }
        if payoffs
        else study.share_names
    )
    for at, column in enumerate(names if strategies is None or payoffs else strategies):
        if column not in names:
            raise InputError(
                f"{quoted(column)} is not one of the share columns "
                f"{listing(list(study.share_names), quoted)}"
            )
        shares = style.floats(frame[column])
        look = {
            "linestyle": "",
            "marker": "os^Dv<>"[at % 7],
            "markersize": 7 - 1.2 * (at % 4),
            "color": style.COLOURS[at % 7],
            "clip_on": False,
        }
        ax.plot(
            places[~stable], shares[~stable], markerfacecolor="none", markeredgewidth=0.7, **look
        )
        entries[style.text(names[column])] = ax.plot(places[stable], shares[stable], **look)[0]
    if "is_ess" in frame:
        for name, fill in (("filled: ESS", "0.3"), ("open: no ESS", "none")):
            entries[name] = ax.plot(
                [], [], linestyle="", marker="o", color="0.3", markerfacecolor=fill
            )[0]
    ax.set(xlabel=style.text(x), ylabel="payoff" if payoffs else "share in equilibrium")
    if not payoffs:
        ax.set_ylim(-0.04, 1.04)
    style.legend(ax, entries)
    return ax
