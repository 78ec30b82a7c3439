"""Pictures of exact regimes: smooth borders over two ranges, and connected branches over one."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import chain, pairwise
from typing import Any

import numpy as np

from gamelcp.arithmetic.algebraic import Real
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.arithmetic.rational_functions import RationalFunction
from gamelcp.budget import Budget
from gamelcp.errors import InputError, counted, listing, quoted
from gamelcp.parametric.plane import Crossing, Plane, Strip
from gamelcp.parametric.points import Line, Point
from gamelcp.parametric.walk import roots_between
from gamelcp.plot import style
from gamelcp.plot.legends import legend
from gamelcp.plot.regime_colours import entries_of, looks_of, put_key
from gamelcp.plot.style import Axes
from gamelcp.results.regimes import Regimes
from gamelcp.results.rows import readable_columns, share_columns

# So many points across the whole picture make a curve look smooth.
_POINTS = 160
# A longer equation would hide the picture, so it goes in the legend under a number.
_LONGEST_LABEL = 24


def _require(found: Regimes, count: int, picture: str) -> None:
    style.floats(list(found.scope.ranges.values()))
    if len(found.scope.ranges) != count or not found.complete:
        raise InputError(f"{picture} needs the complete regimes of {counted(count, 'range')}")


def _places(low: Real, high: Real, whole: tuple[Fraction, Fraction]) -> list[Fraction]:
    """Strictly inside, and closer together near the ends, where a curve may turn steeply."""
    start, end = Fraction(float(low)), Fraction(float(high))
    count = 8 + int(_POINTS * (end - start) / (whole[1] - whole[0]))
    steps = (1 - np.cos(np.linspace(0.002, np.pi - 0.002, count))) / 2
    places = (start + (end - start) * Fraction(step).limit_denominator(10**8) for step in steps)
    return [place for place in places if low < place < high]


def draw_regions(found: Regimes, colors: Any, ax: Axes) -> Axes:
    _require(found, 2, "phase_diagram")
    plane, ax = found.plane, style.new_axes(ax, (7.4, 4.6))
    assert plane is not None
    looks, curves = looks_of([own.name for own in found], ax, colors, pale=True), plane.shown_curves
    areas: dict[str, list[Array]] = defaultdict(list)
    arcs: dict[str, list[Array]] = defaultdict(list)
    for axis in (1, 0):
        for strip in plane.strips(curves, axis):
            places = _places(strip.low, strip.high, plane.box[1 - axis])
            numbers, crossings = plane.along(strip.line, curves)
            crossings = [own for own in crossings if axis or own.curve.degrees()[1] == 0]
            edges = [_followed(plane, strip, own, places) for own in crossings]
            for crossing, edge in zip(crossings, edges, strict=True):
                arcs[str(crossing.curve)].append(edge if axis else edge[:, ::-1])
            sides = [np.array([[place, end] for place in places], float) for end in plane.box[axis]]
            for number, (below, above) in (
                zip(numbers, pairwise([sides[0], *edges, sides[1]]), strict=False)
                if axis and places
                else ()
            ):
                areas[found[number].name].append(np.vstack([below, above[::-1]]))
    for name, look in looks.items():
        style.fill_outlines(ax, areas[name], look.colour, look.hatch)
        if areas[name]:
            put_key(ax, look, *_middle(max(areas[name], key=_roominess)))
    entries = entries_of(ax, looks)
    names = list(map(style.text, found.scope.ranges))
    ax.set(
        xlim=style.floats(plane.box[0]),
        ylim=style.floats(plane.box[1]),
        xlabel=names[0],
        ylabel=names[1],
    )
    entries |= _draw_borders(ax, found, arcs)
    legend(ax, entries, title="ESS" if len(found.scope.labels) == 1 else "equilibria")
    return ax


def _middle(outline: Array) -> Array:
    """An outline goes along its lower edge and back along its upper one."""
    at = len(outline) // 4
    middle: Array = (outline[at] + outline[-1 - at]) / 2
    return middle


def _roominess(outline: Array) -> float:
    at = len(outline) // 4
    return float(np.ptp(outline[:, 0]) * (outline[-1 - at, 1] - outline[at, 1]))


def _followed(plane: Plane, strip: Strip, crossing: Crossing, places: list[Fraction]) -> Array:
    """Across a strip, a border stays the same root of its curve."""

    def roots(line: Line) -> list[Real]:
        found = roots_between([line.restricted(crossing.curve)], *plane.box[line.axis], Budget())
        return [root.place for root in found]

    index = roots(strip.line).index(crossing.place)
    points = [[float(place), float(roots(Line(strip.line.axis, place))[index])] for place in places]
    return np.array(points).reshape(-1, 2)


def _draw_borders(ax: Axes, found: Regimes, arcs: dict[str, list[Array]]) -> dict[str, Any]:
    """Returns the legend's entries for the equations that are too long to stand on their curves."""
    entries: dict[str, Any] = {}
    spans = np.ptp(style.floats(list(found.scope.ranges.values())), axis=1)
    taken = [np.full(2, np.inf)]
    for border in found.borders:
        own = [arc for arc in arcs[str(border.polynomial.top)] if len(arc)]
        for arc in own:
            ax.plot(*arc.T, color="black", linewidth=1.4, solid_capstyle="round", zorder=3)
        label = (
            f"${border.equation.latex}$" if border.equation.latex.isascii() else style.text(border)
        )
        if len(str(border)) > _LONGEST_LABEL:
            label = f"({len(entries) + 1})"
            entries[style.text(f"{label} {border}")] = ax.plot([], [], color="black")[0]
        if own:
            arc = max(own, key=lambda points: float(np.hypot(*np.ptp(points, axis=0) / spans)))
            spots = arc[len(arc) * np.array([10, 8, 12, 6, 14]) // 20]
            room = [
                min(0.25, *(np.hypot(*(spot - other) / spans) for other in taken)) for spot in spots
            ]
            taken.append(spots[np.argmax(room)])
            box = {
                "boxstyle": "round,pad=0.2",
                "facecolor": "white",
                "edgecolor": "0.5",
                "linewidth": 0.5,
            }
            ax.text(*taken[-1], label, ha="center", va="center", bbox=box, zorder=4)
    return entries


def draw_branches(
    found: Regimes, strategies: Sequence[Hashable] | None, payoffs: bool, ax: Axes
) -> Axes:
    _require(found, 1, "branches")
    labels, ((name, whole),) = found.scope.labels, found.scope.ranges.items()
    columns = list(labels[0]) if len(labels) == 1 else share_columns(labels)
    columns = list(found.scope.players) if payoffs else columns
    chosen = columns if strategies is None or payoffs else list(strategies)
    if unknown := [own for own in chosen if own not in columns]:
        raise InputError(
            f"{quoted(unknown[0])} is not one of the share columns {listing(columns, quoted)}"
        )
    ax, entries = style.new_axes(ax, (7.0, 4.0)), {}
    headings = readable_columns(columns, found.scope.players)
    for at, column in enumerate(chosen):
        look = {"color": style.COLOURS[at % len(style.COLOURS)], "linewidth": 2.6 - 0.5 * (at % 4)}
        for (formula, is_stable), spans in _spans(found, columns.index(column), payoffs).items():
            for low, high in spans:
                places = _places(low, high, whole)
                values = [to_float(formula(place)) for place in places]
                ax.plot(
                    style.floats(places),
                    values,
                    linestyle="-" if is_stable else style.UNSTABLE,
                    **look,
                )
        entries[style.text(column if payoffs else headings[column])] = ax.plot([], [], **look)[0]
    stable = "ESS" if len(labels) == 1 else "strict"
    for words, dashes in ((stable, "-"), (f"not {stable}", style.UNSTABLE)):
        entries[words] = ax.plot([], [], color="0.3", linestyle=dashes)[0]
    for place in found.breakpoints:
        ax.axvline(float(place), color="0.8", linewidth=0.8, zorder=0)
    ax.set(
        xlabel=style.text(name),
        ylabel="payoff" if payoffs else "share in equilibrium",
        xlim=style.floats(whole),
    )
    if not payoffs:
        ax.set_ylim(-0.04, 1.04)
    legend(ax, entries)
    return ax


def _spans(
    found: Regimes, column: int, payoffs: bool
) -> dict[tuple[RationalFunction, bool], list[list[Real]]]:
    """For each formula and verdict, the unbroken intervals on which some equilibrium has them."""
    spans: dict[tuple[RationalFunction, bool], list[list[Real]]] = defaultdict(list)
    for low, high, solution in found.cells:
        for branch in solution.branches if low != high else ():
            formula = (branch.payoffs if payoffs else list(chain(*branch.shares)))[column]
            own = spans[formula, branch.is_stable]
            is_pole = not Point(Line(), low).sign(formula.bottom)
            if own and own[-1][1] in (low, high) and not is_pole:
                own[-1][1] = high
            else:
                own.append([low, high])
    return spans
