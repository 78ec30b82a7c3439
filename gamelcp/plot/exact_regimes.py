"""This draws exact regimes over two parameters, as regions.

A regime is a set of parameter values at which the equilibria are of the same kind. The borders
between regimes are curves on which a polynomial is zero. A branch is one equilibrium, with its
shares and payoffs as formulas in the parameter. All these come ready in a `Regimes`, whose `scope`
has the parameters' ranges, and the labels of each player's strategies, or of one population's.

To draw the regions, the box of parameters is cut into upright strips, within which no curves cross,
turn back or leave the box. As an upright line slides across a strip, the roots on it move
continuously, and only those events could change their number or order. So each border runs right
across, and stays the same root of its polynomial, counted from below. That root is found exactly at
many places, and only then rounded. The area between two neighbouring borders is one regime. An
upright border crosses no upright strip, so those are traced in a second pass, with level strips.

For example, take Hawk-Dove with V across and C up, both from 1 to 3. The one border is V = C, so
the box is one strip. On the upright line at V = 2, the polynomial V - C has its root at C = 2.
Below such roots the evolutionarily stable strategy (ESS) is "Hawk", and above them "Hawk+Dove".
"""

import warnings
from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.algebraic import Real
from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.errors import InputError, counted, listing, quoted
from gamelcp.parametric.plane import Crossing, Plane, Strip
from gamelcp.parametric.points import Line
from gamelcp.parametric.roots import roots_between
from gamelcp.plot import style
from gamelcp.plot.legends import legend
from gamelcp.plot.regime_colours import entries_of, looks_of, put_key
from gamelcp.plot.style import Entries
from gamelcp.results.regimes import Regimes

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# So many points across the whole picture make a curve look smooth.
_POINTS = 160
# A longer equation would hide the picture, so it goes in the legend under a number.
_LONGEST_LABEL = 24
_LABEL_BOX = {
    "boxstyle": "round,pad=0.2",
    "facecolor": "white",
    "edgecolor": "0.5",
    "linewidth": 0.5,
}

_TITLES = {"ess": "ESS", "equilibria": "equilibria", "attractors": "attractors"}

# These are lists of points, one to a row, by the name of the regime or curve that they trace.
_Traces = dict[str, list[Array]]


def require_complete(regimes: Regimes, count: int, picture: str) -> None:
    """Refuse regimes that are too large to draw, incomplete, or not over `count` ranges."""
    style.floats(list(regimes.scope.ranges.values()))
    if len(regimes.scope.ranges) != count or not regimes.complete:
        raise InputError(f"{picture} needs the complete regimes of {counted(count, 'range')}")


def warn_of_other_axes(regimes: Regimes, axes: Sequence[Hashable]) -> None:
    """The axes follow the order of the ranges, whatever others a user has asked for."""
    ranges = list(regimes.scope.ranges)
    if any(axis not in (None, name) for axis, name in zip(axes, ranges, strict=False)):
        warnings.warn(
            f"the axes of regimes are their ranges, {listing(ranges, quoted)}: leave out x and y, "
            "or give regimes() the ranges in the order that you want",
            stacklevel=3,
        )


def places_between(low: Real, high: Real, whole: tuple[Fraction, Fraction]) -> list[Fraction]:
    """Return the places at which to sample a curve, strictly between `low` and `high`.

    Their number grows with the interval's share of the `whole` range. They are closer together
    near the ends, where a curve may turn steeply.
    """
    start, end = Fraction(float(low)), Fraction(float(high))
    count = 8 + int(_POINTS * (end - start) / (whole[1] - whole[0]))
    # The cosine bunches the steps near 0 and 1, and the 0.002 keeps them off the ends themselves.
    steps = (1 - np.cos(np.linspace(0.002, np.pi - 0.002, count))) / 2
    places = (start + (end - start) * Fraction(step).limit_denominator(10**8) for step in steps)
    # The ends may be irrational, and were rounded above. So each place is checked against them.
    return [place for place in places if low < place < high]


def draw_regions(regimes: Regimes, colors: object, ax: "Axes | None") -> "Axes":
    """Fill each regime's region over two parameters, and label each border with its equation."""
    require_complete(regimes, 2, "phase_diagram")
    plane = regimes.plane
    ax = style.new_axes(ax, (7.4, 4.6))
    assert plane is not None
    looks = looks_of([regime.name for regime in regimes], ax, colors, pale=True)
    outlines, arcs = _trace(regimes, plane)
    for name, look in looks.items():
        style.fill_outlines(ax, outlines[name], look.colour, look.hatch)
        if outlines[name]:
            # If names are long, a short key such as R1 is written in the regime's roomiest piece.
            put_key(ax, look, *_middle(max(outlines[name], key=_roominess)))
    entries = entries_of(ax, looks)
    xlabel, ylabel = map(style.text, regimes.scope.ranges)
    ax.set(
        xlim=style.floats(plane.box[0]),
        ylim=style.floats(plane.box[1]),
        xlabel=xlabel,
        ylabel=ylabel,
    )
    entries |= _draw_borders(ax, regimes, arcs)
    legend(ax, entries, title=_TITLES[regimes.scope.subject.of])
    return ax


def _trace(regimes: Regimes, plane: Plane) -> tuple[_Traces, _Traces]:
    """Return the outlines of each regime and the arcs of each border's curve, strip by strip."""
    curves = plane.shown_curves
    outlines: _Traces = defaultdict(list)
    arcs: _Traces = defaultdict(list)
    # A strip runs along `axis`: 1 is the second parameter, which goes up, and 0 is the first.
    for axis in (1, 0):
        is_upright = axis == 1
        for strip in plane.strips(curves, axis):
            places = places_between(strip.low, strip.high, plane.box[1 - axis])
            # One line through the strip meets these regimes in turn, parted by these crossings.
            numbers, crossings = plane.along(strip.line, curves)
            if not is_upright:
                # Only the curves that do not depend on the second parameter are still missing.
                crossings = [crossing for crossing in crossings if crossing.curve.degrees()[1] == 0]
            edges = [_followed(plane, strip, crossing, places) for crossing in crossings]
            for crossing, edge in zip(crossings, edges, strict=True):
                arcs[str(crossing.curve)].append(edge if is_upright else edge[:, ::-1])
            if is_upright and places:
                low, high = plane.box[axis]
                bottom = np.array([[place, low] for place in places], float)
                top = np.array([[place, high] for place in places], float)
                bands = pairwise([bottom, *edges, top])
                for number, (below, above) in zip(numbers, bands, strict=False):
                    outlines[regimes[number].name].append(np.vstack([below, above[::-1]]))
    return outlines, arcs


def _middle(outline: Array) -> Array:
    """Return the middle of an outline, which runs along its lower edge and back along its upper."""
    halfway = len(outline) // 4
    middle: Array = (outline[halfway] + outline[-1 - halfway]) / 2
    return middle


def _roominess(outline: Array) -> float:
    """Return an outline's width times its height in the middle, as a measure of room for a key."""
    halfway = len(outline) // 4
    return float(np.ptp(outline[:, 0]) * (outline[-1 - halfway, 1] - outline[halfway, 1]))


def _followed(plane: Plane, strip: Strip, crossing: Crossing, places: list[Fraction]) -> Array:
    """Follow a border across a strip, as the same root of its curve. Return rows (place, root)."""

    def roots(line: Line) -> list[Real]:
        return roots_between([line.restricted(crossing.curve)], *plane.box[line.axis], Budget())

    index = roots(strip.line).index(crossing.place)
    points = [[float(place), float(roots(Line(strip.line.axis, place))[index])] for place in places]
    return np.array(points).reshape(-1, 2)


def _draw_borders(ax: "Axes", regimes: Regimes, arcs: _Traces) -> Entries:
    """Draw and label the borders. Return legend entries for equations too long to stand on them."""
    entries: Entries = {}
    box_size = np.ptp(style.floats(list(regimes.scope.ranges.values())), axis=1)
    label_spots: list[Array] = []
    for border in regimes.borders:
        # The arcs are filed under the text of their polynomial. `top` is a formula's numerator.
        border_arcs = [arc for arc in arcs[str(border.polynomial.top)] if len(arc)]
        for arc in border_arcs:
            ax.plot(*arc.T, color="black", linewidth=1.4, solid_capstyle="round", zorder=3)
        latex = border.equation.latex
        label = f"${latex}$" if latex.isascii() else style.text(border)
        if len(str(border)) > _LONGEST_LABEL:
            label = f"({len(entries) + 1})"
            entries[style.text(f"{label} {border}")] = ax.plot([], [], color="black")[0]
        if border_arcs:
            label_spots.append(_label_spot(border_arcs, label_spots, box_size))
            x, y = label_spots[-1]
            ax.text(x, y, label, ha="center", va="center", bbox=_LABEL_BOX, zorder=4)
    return entries


def _label_spot(arcs: list[Array], taken: list[Array], box_size: Array) -> Array:
    """Choose a point near the middle of the longest arc, away from the spots that are taken."""

    def length(step: Array) -> float:
        return float(np.hypot(*(step / box_size)))

    def room(spot: Array) -> float:
        # A quarter of the picture is room enough.
        return min([0.25, *(length(spot - other) for other in taken)])

    longest = max(arcs, key=lambda arc: length(np.ptp(arc, axis=0)))
    # The middle is tried first, and wins a tie. The others lie further out on either side.
    spots = [longest[len(longest) * twentieths // 20] for twentieths in (10, 8, 12, 6, 14)]
    best: Array = max(spots, key=room)
    return best
