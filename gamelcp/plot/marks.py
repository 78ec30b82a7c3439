"""The pictures of the replicator dynamics share these marks, orbits and arrows.

The shape of a rest point's mark gives the verdict on whether it is an evolutionarily stable
strategy (ESS). A ring around it says that it is a sink, which attracts, although it is no ESS. For
example, Hawk-Dove with A = [[-1, 2], [0, 1]] has a large blue dot at its ESS (1/2, 1/2). It has
small white dots at the two pure strategies, which are at rest but are not equilibria.

A `Flow` is the replicator equation with the payoffs scaled to about 1, so that the same times and
tolerances suit every game. Its `growth` is each share's rate of change divided by that share, and
its `orbits` take and return the logarithms of shares. A continuum is a connected set of rest
points, given by its corners. A group game is one that is played in groups drawn from a population.
`Entries` are a legend's, and a look is a dict of matplotlib's options.
"""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.dynamics.replicator import Flow
from gamelcp.dynamics.rest_points import Dynamics
from gamelcp.errors import InputError, quoted
from gamelcp.evolution.ess import Verdict
from gamelcp.models.game import Game
from gamelcp.models.group_game import GroupGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.plot import style
from gamelcp.plot.style import Entries, Options
from gamelcp.results.group_points import GroupPoint, GroupPoints
from gamelcp.results.rest_points import RestPoint, RestPoints
from gamelcp.semialgebraic.regions import dots_on

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# This maps shares to a picture's coordinates. Both have a column for each point, and with two
# populations one's shares lie above the other's.
Place = Callable[[Array], Any]

# Each verdict has a name in the legend, and a look. The legend lists them in this order.
_ESS = ("ESS", {"marker": "o", "markersize": 11, "markerfacecolor": style.BLUE})
_MARKS: dict[Verdict | None, tuple[str, Options]] = {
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
_RING: Options = {
    "linestyle": "",
    "marker": "o",
    "markersize": 17,
    "markerfacecolor": "none",
    "markeredgecolor": "black",
    "markeredgewidth": 1.6,
    "clip_on": False,
    "zorder": 5,
}
_ORBIT: Options = {"color": "0.62", "linewidth": 0.6, "zorder": 2}
# An orbit from a start that the user chose is bold, with a dot at the start.
CHOSEN: Options = {
    "color": style.RED,
    "linewidth": 1.4,
    "marker": "o",
    "markersize": 5,
    "markevery": [0],
    "clip_on": False,
    "zorder": 4.5,
}
ARROWS: Options = {
    "color": "0.15",
    "width": 0.004,
    "headwidth": 5,
    "headlength": 6,
    "headaxislength": 5.5,
    "pivot": "mid",
    "zorder": 3,
}
# Orbits are followed this long, and are at rest below this speed, on the scale of `Flow`. Both are
# rules of thumb.
_PATIENCE, _AT_REST = 3000.0, 1e-6
CONTINUUM: Options = {
    "color": style.ORANGE,
    "linewidth": 6,
    "solid_capstyle": "butt",
    "clip_on": False,
    "zorder": 4,
}
CONTINUUM_NAME = "continuum of rest points"


def one_population(game: object, picture: str) -> SymmetricGame | GroupGame:
    """Return the game if it has one population, or raise an InputError that names the picture."""
    return game if isinstance(game, GroupGame) else style.require(game, SymmetricGame, picture)


def with_strategies(game: object, count: int, picture: str) -> SymmetricGame | GroupGame:
    """Return the game if it has one population with `count` strategies, or raise InputError."""
    checked = one_population(game, picture)
    if len(checked.strategies) != count:
        raise InputError(
            f"{picture} needs {count} strategies, but the game has {len(checked.strategies)}"
        )
    return checked


def mark(ax: "Axes", verdict: Verdict | None, *coordinates: Array, **options: Any) -> Entries:
    """Draw the mark for a verdict, and return its entry for the legend."""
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
    """Return the shares as floats, with a column for each point."""
    return np.array([np.concatenate([mix.floats for mix in point.profile]) for point in points]).T


def mark_points(
    ax: "Axes",
    game: Game | SymmetricGame | GroupGame,
    points: RestPoints | GroupPoints,
    place: Place,
) -> Entries:
    """Mark the rest points, and return the legend's entries.

    Extreme equilibria are marked too. On a continuum of rest points, they show where the part that
    is in equilibrium ends.
    """
    entries: Entries = {}
    marked: list[RestPoint | GroupPoint] = list(points)
    if not isinstance(game, GroupGame):
        marked += [RestPoint(game.form, equilibrium.profile) for equilibrium in game.equilibria()]
    elif isinstance(points, GroupPoints) and points.is_infinite:
        marked += game.equilibria()
    verdicts = list(_MARKS)
    # Each point is drawn once, and in the order of the verdicts, which the legend then follows.
    for point in sorted(dict.fromkeys(marked), key=lambda point: verdicts.index(point.verdict)):
        where = place(shares_at([point]))
        entries |= mark(ax, point.verdict, *where)
        if point.dynamics == Dynamics.SINK and point.verdict not in (Verdict.ESS, Verdict.STRICT):
            entries["sink, but no ESS"] = ax.plot(*where, **_RING)[0]
    return entries


def mark_balance(ax: "Axes", flow: Flow, starts: Array, place: Place) -> Entries:
    """Mark where the orbits from these starts come to rest under mutation and selection."""
    # Orbits are indexed by strategy, start and time, and only one time is asked for.
    ends = np.exp(flow.orbits(np.log(starts), np.array([_PATIENCE]), Budget())[..., 0])
    resting = ends[:, abs(ends * flow.growth(ends)).max(axis=0) < _AT_REST]
    if not resting.size:
        return {}
    look: Options = _RING | {"markersize": 10, "markerfacecolor": style.GREEN, "zorder": 6}
    # Ends that agree to three decimals look the same, and share one mark.
    distinct = np.unique(resting.round(3), axis=1)
    return {"balance of selection\nand mutation": ax.plot(*place(distinct), **look)[0]}


def draw_orbits(
    ax: "Axes", flow: Flow, starts: Array, place: Place, is_chosen: bool = False
) -> None:
    """Draw the orbit from each column of `starts`: thin and grey, or bold if the user chose it."""
    times = np.linspace(0, 200, 2001) if is_chosen else np.linspace(0, 60, 601)
    paths = np.exp(flow.orbits(np.log(starts), times, Budget())).swapaxes(0, 1)
    for path in paths:
        ax.plot(*place(path), **(CHOSEN if is_chosen else _ORBIT))


def chosen_starts(starts: object, as_shares: Callable[[object, str], list[float]]) -> Array:
    """Read the user's starts into columns. `as_shares` reads one, given its name for errors.

    Orbits are followed in logarithms, so a start on the boundary is moved in, by less than could
    ever show.
    """
    is_text = isinstance(starts, str)
    listed = list(starts) if isinstance(starts, Iterable) and not is_text else []
    if not listed:
        raise InputError(f"starts must be a list of starting mixes, not {quoted(starts)}")
    shares = [as_shares(start, f"starts[{position}]") for position, start in enumerate(listed)]
    return np.array(shares).T.clip(1e-300)


def unit_steps(flow: Flow, starts: Array) -> tuple[Array, Array]:
    """Return the starts that move, and the direction of each as a unit vector."""
    steps = starts * flow.growth(starts)
    lengths = np.linalg.norm(steps, axis=0)
    moving = lengths > style.INVISIBLE
    return starts[:, moving], steps[:, moving] / lengths[moving]


def draw_continua(ax: "Axes", points: RestPoints | GroupPoints, place: Place) -> Entries:
    """Shade and outline each continuum of rest points. The axes must be ordinary, not ternary."""
    entries = {}
    for corners in points.continua:
        outline = style.hull(np.transpose(place(shares_at(points[corner] for corner in corners))))
        ax.fill(*outline.T, color=style.ORANGE, alpha=0.3)
        entries[CONTINUUM_NAME] = ax.plot(*np.vstack([outline, outline[:1]]).T, **CONTINUUM)[0]
    return entries | draw_curved(ax, points, place)


def draw_curved(ax: "Axes", points: RestPoints | GroupPoints, place: Place) -> Entries:
    """Draw each curved continuum of rest points as many dots."""
    entries = {}
    for region in points.regions if isinstance(points, GroupPoints) else ():
        dots = [] if region.is_polytope else list(dots_on(region, Budget()))
        if dots:
            shares = np.array([dot.estimates for dot in dots], float).T
            look: Options = CONTINUUM | {"linestyle": "", "marker": "o", "markersize": 5}
            entries[CONTINUUM_NAME] = ax.plot(*place(shares), **look)[0]
    return entries


def draw_arrows(ax: "Axes", flow: Flow, starts: Array, place: Place, length: float) -> None:
    """Draw the direction of the flow at each start that moves. `place` must be linear."""
    moving, steps = unit_steps(flow, starts)
    if moving.size:
        ax.quiver(
            *place(moving), *length * place(steps), angles="xy", scale_units="xy", scale=1, **ARROWS
        )
