"""How rest points are marked: the shape gives the verdict, and a ring says that it attracts."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import Flow
from gamelcp.dynamics.rest_points import Dynamics
from gamelcp.errors import InputError, quoted
from gamelcp.evolution.ess import Verdict
from gamelcp.models.group_game import GroupGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.plot import style
from gamelcp.plot.style import Axes
from gamelcp.results.group_points import GroupPoint, GroupPoints
from gamelcp.results.rest_points import RestPoint, RestPoints

# From all the shares, one above the other and a column for each point, to a picture's coordinates.
Place = Callable[[Array], Any]

_ESS = ("ESS", {"marker": "o", "markersize": 11, "markerfacecolor": style.BLUE})
_MARKS: dict[Verdict | None, tuple[str, dict[str, Any]]] = {
    Verdict.STRICT: _ESS,
    Verdict.ESS: _ESS,
    Verdict.NEUTRAL: (
        "neutrally stable",
        {"marker": "D", "markersize": 8, "markerfacecolor": style.SKY},
    ),
    Verdict.INVADABLE: (
        "invadable equilibrium",
        {"marker": "s", "markersize": 8, "markerfacecolor": style.YELLOW},
    ),
    None: (
        "equilibrium, undecided",
        {"marker": "^", "markersize": 9, "markerfacecolor": style.PINK},
    ),
    Verdict.NOT_NASH: (
        "other rest point",
        {"marker": "o", "markersize": 7, "markerfacecolor": "white"},
    ),
}
_RING: dict[str, Any] = {
    "linestyle": "",
    "marker": "o",
    "markersize": 17,
    "markerfacecolor": "none",
    "markeredgecolor": "black",
    "markeredgewidth": 1.6,
    "clip_on": False,
    "zorder": 5,
}
CHOSEN: dict[str, Any] = {
    "color": style.RED,
    "linewidth": 1.4,
    "marker": "o",
    "markersize": 5,
    "markevery": [0],
    "clip_on": False,
    "zorder": 4.5,
}
ARROWS: dict[str, Any] = {
    "color": "0.15",
    "width": 0.004,
    "headwidth": 5,
    "headlength": 6,
    "headaxislength": 5.5,
    "pivot": "mid",
    "zorder": 3,
}
# On the unit scale, how long orbits are followed, and the speed below which they are at rest.
_PATIENCE, _AT_REST = 3000.0, 1e-6
CONTINUUM = {
    "color": style.ORANGE,
    "linewidth": 6,
    "solid_capstyle": "butt",
    "clip_on": False,
    "zorder": 4,
}
CONTINUUM_NAME = "continuum of rest points"


def one_population(game: Any, picture: str) -> SymmetricGame | GroupGame:
    return game if isinstance(game, GroupGame) else style.require(game, SymmetricGame, picture)


def with_strategies(game: Any, count: int, picture: str) -> SymmetricGame | GroupGame:
    checked = one_population(game, picture)
    if len(checked.strategies) != count:
        raise InputError(
            f"{picture} needs {count} strategies, but the game has {len(checked.strategies)}"
        )
    return checked


def continua_of(points: RestPoints | GroupPoints) -> tuple[tuple[int, ...], ...]:
    return points.continua if isinstance(points, RestPoints) else ()


def mark(ax: Axes, verdict: Verdict | None, *coordinates: Any, **options: Any) -> dict[str, Any]:
    name, look = _MARKS[verdict]
    (handle,) = ax.plot(
        *coordinates,
        linestyle="",
        markeredgecolor="black",
        clip_on=False,
        zorder=6,
        **(look | options),
    )
    return {name: handle}


def shares_at(points: Iterable[RestPoint | GroupPoint]) -> Array:
    return np.array([np.concatenate([mix.floats for mix in p.profile]) for p in points]).T


def mark_points(
    ax: Axes, game: Any, points: RestPoints | GroupPoints, place: Place
) -> dict[str, Any]:
    """Equilibria are marked too: on a continuum of rest points, they show where Nash ends."""
    entries: dict[str, Any] = {}
    nash = () if isinstance(game, GroupGame) else game.equilibria()
    every: list[Any] = [*points, *(RestPoint(game.form, e.profile) for e in nash)]
    for point in sorted(dict.fromkeys(every), key=lambda point: list(_MARKS).index(point.verdict)):
        where = place(shares_at([point]))
        entries |= mark(ax, point.verdict, *where)
        if point.dynamics == Dynamics.SINK and point.verdict not in (Verdict.ESS, Verdict.STRICT):
            entries["sink, but no ESS"] = ax.plot(*where, **_RING)[0]
    return entries


def mark_balance(ax: Axes, flow: Flow, starts: Array, place: Place) -> dict[str, Any]:
    """Mutation moves the rest points. These are the ones at which the orbits come to rest."""
    ends = np.exp(flow.orbits(np.log(starts), np.array([_PATIENCE]), Budget())[..., 0])
    resting = ends[:, abs(ends * flow.growth(ends)).max(axis=0) < _AT_REST]
    if not resting.size:
        return {}
    look = _RING | {"markersize": 10, "markerfacecolor": style.GREEN, "zorder": 6}
    return {
        "balance of selection\nand mutation": ax.plot(
            *place(np.unique(resting.round(3), axis=1)), **look
        )[0]
    }


def draw_orbits(ax: Axes, flow: Flow, starts: Array, place: Place, is_chosen: bool = False) -> None:
    """Thin and grey, or for starts that the user chose, bold from a dot at each."""
    times = np.linspace(0, 200, 2001) if is_chosen else np.linspace(0, 60, 601)
    paths = np.exp(flow.orbits(np.log(starts), times, Budget())).swapaxes(0, 1)
    for path in paths:
        ax.plot(
            *place(path),
            **(CHOSEN if is_chosen else {"color": "0.62", "linewidth": 0.6, "zorder": 2}),
        )


def chosen_starts(starts: Any, as_shares: Callable[[Any, str], list[float]]) -> Array:
    """A start on the boundary is moved in by less than could ever show."""
    if isinstance(starts, str) or not isinstance(starts, Iterable) or not (given := list(starts)):
        raise InputError(f"starts must be a list of starting mixes, not {quoted(starts)}")
    return np.array([as_shares(own, f"starts[{at}]") for at, own in enumerate(given)]).T.clip(
        1e-300
    )


def unit_steps(flow: Flow, starts: Array) -> tuple[Array, Array]:
    """The starts that move, and the direction of each."""
    steps = starts * flow.growth(starts)
    lengths = np.linalg.norm(steps, axis=0)
    moving = lengths > style.INVISIBLE
    return starts[:, moving], steps[:, moving] / lengths[moving]


def draw_continua(ax: Axes, points: RestPoints | GroupPoints, place: Place) -> dict[str, Any]:
    """On flat axes."""
    entries = {}
    for corners in continua_of(points):
        outline = style.hull(np.transpose(place(shares_at(points[at] for at in corners))))
        ax.fill(*outline.T, color=style.ORANGE, alpha=0.3)
        entries[CONTINUUM_NAME] = ax.plot(*np.vstack([outline, outline[:1]]).T, **CONTINUUM)[0]
    return entries


def draw_arrows(ax: Axes, flow: Flow, starts: Array, place: Any, length: float) -> None:
    """The direction of the flow at each start that moves. `place` must be linear."""
    moving, steps = unit_steps(flow, starts)
    if moving.size:
        ax.quiver(
            *place(moving), *length * place(steps), angles="xy", scale_units="xy", scale=1, **ARROWS
        )
