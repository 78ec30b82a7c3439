"""This draws the complementary cones of a linear complementarity problem (LCP) of order 2.

The LCP asks for w - Mz = q, with w and z nonnegative, and w_i or z_i zero for each i. So q must be
a nonnegative sum of one column from each pair (I_i, -M_i), where I is the identity. Each of the
four choices spans a cone. Its two columns are its generators, and their variables are its basis.

For example, let M = [[0, 1], [1, 0]] and q = (-1, -2). Then -M_1 = (0, -1) and -M_2 = (-1, 0), and
q is 2 times the first plus the second. So q lies in the cone of (z1, z2), and z = (2, 1) solves it.
"""

from itertools import product
from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError
from gamelcp.models.lcp import LCP
from gamelcp.plot import style
from gamelcp.plot.legends import legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLUMN_NAMES = {"w1": "$I_1$", "w2": "$I_2$", "z1": "$-M_1$", "z2": "$-M_2$"}


def complementary_cones(problem: LCP, *, ax: "Axes | None" = None) -> "Axes":
    """Draw the four cones as arcs, their generators, and q. The LCP is solvable if one contains q.

    >>> gl.plot.complementary_cones(gl.LCP([[0, 1], [1, 0]], [-1, -2])).get_title()
    'q lies in 1 of the 4 complementary cones'
    """
    if len(style.require(problem, LCP, "complementary_cones").q) != 2:
        raise InputError(f"complementary_cones draws LCPs of order 2, not {len(problem.q)}")
    ax = style.new_axes(ax, (7.0, 4.6))
    columns = np.hstack([np.identity(2), -style.floats(problem.M)]).T
    generators = dict(zip(_COLUMN_NAMES, map(_unit, columns), strict=True))
    containing_q = {cone.basis for cone in problem.complementary_cones()}
    entries = {}
    for number, basis in enumerate(product(("w1", "z1"), ("w2", "z2"))):
        # Each cone has a radius of its own, so that cones which overlap can be told apart.
        arc = _arc(generators[basis[0]], generators[basis[1]]) * (0.4 + 0.13 * number)
        ax.fill(*np.vstack([[0, 0], arc]).T, color=style.COLOURS[number], alpha=0.15, linewidth=0)
        name = ", ".join(basis)
        if basis in containing_q:
            name += " (contains q)"
        entries[name] = ax.plot(
            *arc.T, marker="o", markersize=4, markevery=[0, -1], **style.line_style(number)
        )[0]
    _draw_generators(ax, generators)
    q = 0.92 * _unit(style.floats(problem.q))
    entries["direction of q"] = ax.plot(
        [0, q[0]],
        [0, q[1]],
        color="black",
        linewidth=1,
        linestyle=":",
        marker="*",
        markersize=14,
        markevery=[1],
    )[0]
    ax.set(
        xlim=(-1.3, 1.3),
        ylim=(-1.25, 1.25),
        aspect="equal",
        xticks=[],
        yticks=[],
        title=f"q lies in {len(containing_q)} of the 4 complementary cones",
    )
    legend(ax, entries, title="basis")
    return ax


def _draw_generators(ax: "Axes", generators: dict[str, Array]) -> None:
    """Draw each variable's column as an arrow. Columns that point the same way share one."""
    names_by_tip: dict[tuple[float, ...], list[str]] = {}
    for variable, direction in generators.items():
        names_by_tip.setdefault(tuple(direction.round(2)), []).append(_COLUMN_NAMES[variable])
    for (x, y), names in names_by_tip.items():
        arrow = {"arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (x, y), (0, 0), arrowprops=arrow)
        ax.text(1.14 * x, 1.1 * y, ", ".join(names), ha="center", va="center")


def _unit(vector: Array) -> Array:
    """Scale a vector to length 1, unless it is zero."""
    unit: Array = vector / (np.linalg.norm(vector) or 1)
    return unit


def _arc(first: Array, second: Array) -> Array:
    """Return points on the shorter arc between two generators.

    Dependent generators span a ray or a line, which is drawn as that.
    """
    if abs(first[0] * second[1] - first[1] * second[0]) < style.INVISIBLE:
        return np.array([first, second])
    start = np.arctan2(first[1], first[0])
    # This brings the turn from the first to the second between -pi and pi, the shorter way round.
    sweep = (np.arctan2(second[1], second[0]) - start + np.pi) % (2 * np.pi) - np.pi
    angles = start + np.linspace(0, sweep, 60)
    return np.column_stack([np.cos(angles), np.sin(angles)])
