"""The complementary cones of an LCP of order 2."""

from itertools import product

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.errors import InputError
from gamelcp.models.lcp import LCP
from gamelcp.plot import style
from gamelcp.plot.legends import legend
from gamelcp.plot.style import Axes


def complementary_cones(problem: LCP, *, ax: Axes = None) -> Axes:
    """The four cones as arcs, their generators, and q. The LCP is solvable if one contains q.

    >>> gl.plot.complementary_cones(gl.LCP([[0, 1], [1, 0]], [-1, -2])).get_title()
    'q lies in 1 of the 4 complementary cones'
    """
    if len(style.require(problem, LCP, "complementary_cones").q) != 2:
        raise InputError(f"complementary_cones draws LCPs of order 2, not {len(problem.q)}")
    ax = style.new_axes(ax, (7.0, 4.6))
    columns = np.hstack([np.identity(2), -style.floats(problem.M)]).T
    generators = dict(zip(("w1", "w2", "z1", "z2"), map(_unit, columns), strict=True))
    holding, entries = {cone.basis for cone in problem.complementary_cones()}, {}
    for at, basis in enumerate(product(("w1", "z1"), ("w2", "z2"))):
        arc = _arc(generators[basis[0]], generators[basis[1]]) * (0.4 + 0.13 * at)
        ax.fill(*np.vstack([[0, 0], arc]).T, color=style.COLOURS[at], alpha=0.15, linewidth=0)
        name = f"{', '.join(basis)}{' (contains q)' * (basis in holding)}"
        entries[name] = ax.plot(
            *arc.T, marker="o", markersize=4, markevery=[0, -1], **style.line_style(at)
        )[0]
    names: dict[tuple[float, ...], list[str]] = {}
    for name, direction in generators.items():
        names.setdefault(tuple(direction.round(2)), []).append(
            f"$I_{name[1]}$" if name[0] == "w" else f"$-M_{name[1]}$"
        )
    for tip, shared in names.items():
        ax.annotate(
            "",
            tip,
            (0, 0),
            arrowprops={"arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0},
        )
        ax.text(1.14 * tip[0], 1.1 * tip[1], ", ".join(shared), ha="center", va="center")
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
        title=f"q lies in {len(holding)} of the 4 complementary cones",
    )
    legend(ax, entries, title="basis")
    return ax


def _unit(vector: Array) -> Array:
    unit: Array = vector / (np.linalg.norm(vector) or 1)
    return unit


def _arc(first: Array, second: Array) -> Array:
    """Dependent generators span a ray or a line, which is drawn as that."""
    if abs(first[0] * second[1] - first[1] * second[0]) < style.INVISIBLE:
        return np.array([first, second])
    start = np.arctan2(first[1], first[0])
    sweep = (np.arctan2(second[1], second[0]) - start + np.pi) % (2 * np.pi) - np.pi
    angles = start + np.linspace(0, sweep, 60)
    return np.column_stack([np.cos(angles), np.sin(angles)])
