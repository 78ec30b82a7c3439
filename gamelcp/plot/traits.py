"""This draws the pairwise invasibility plot of a continuous trait.

Residents go across and mutants go up, and a pair is shaded if the mutant invades. The diagonal is
always a border, and each other border crosses it at a singular point. That point is an ESS if the
upright line through it is unshaded nearby. It attracts if the shade lies above the diagonal on its
left, and below on its right.

The borders are contours of the invasion fitness divided by the mutant's step, which is not 0 along
the diagonal. So they cross it cleanly, where contours of the fitness itself would turn away.
"""

from typing import TYPE_CHECKING

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget
from gamelcp.models.trait_game import TraitGame
from gamelcp.plot import style
from gamelcp.plot.legends import legend
from gamelcp.plot.style import Entries, Options
from gamelcp.traits.floating import FloatTrait
from gamelcp.traits.verdicts import TraitKind

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Each kind of singular point has a colour and a marker. Legends list them in this order.
TRAIT_LOOKS = {
    TraitKind.CSS: (style.BLUE, "o"),
    TraitKind.WEAK_CSS: (style.SKY, "D"),
    TraitKind.BRANCHING_POINT: (style.RED, "*"),
    TraitKind.GARDEN_OF_EDEN: (style.GREEN, "s"),
    TraitKind.REPELLER: (style.ORANGE, "v"),
    TraitKind.DEGENERATE: (style.PINK, "P"),
    TraitKind.UNDECIDED: (style.PINK, "^"),
}
# So many traits along each side make the borders look smooth.
_TRAITS = 241
_INVADES, _UNDEFINED = "0.7", "#f6e8c3"


def draw_invasibility(game: TraitGame, ax: "Axes | None") -> "Axes":
    """Shade the mutants that invade each resident, and mark the singular points."""
    ax, (low, high) = style.new_axes(ax, (6.8, 4.6)), style.floats([game.low, game.high])
    # The traits stay just inside the range, at whose ends the fitness is often undefined. Mutants
    # lie between the residents, so that no step is 0.
    inset = (high - low) * 1e-6
    residents = np.linspace(low + 2 * inset, high - 2 * inset, _TRAITS)
    mutants = np.array([low + inset, *(residents[1:] + residents[:-1]) / 2, high - inset])
    solver = FloatTrait(game.fitness, low, high, Budget())
    gains = np.column_stack([solver.invasion_fitness(mutants, each) for each in residents.tolist()])
    with np.errstate(all="ignore"):
        slopes = np.ma.masked_invalid(gains / np.subtract.outer(mutants, residents))
    entries: Entries = {
        "mutant invades": style.swatch(_INVADES),
        "mutant does not": style.swatch("white"),
    }
    if np.ma.is_masked(slopes):
        ax.set_facecolor(_UNDEFINED)
        entries["undefined"] = style.swatch(_UNDEFINED)
    _shade(ax, residents, mutants, slopes)
    ax.plot([low, high], [low, high], color="black", linewidth=1)
    points = game.singular_points(progress=False)
    for kind, (colour, marker) in TRAIT_LOOKS.items():
        if traits := [float(point.trait) for point in points if point.kind == kind]:
            size = 15 if marker == "*" else 9
            look: Options = {
                "color": colour,
                "markeredgecolor": "black",
                "clip_on": False,
                "zorder": 4,
            }
            entries[str(kind)] = ax.plot(traits, traits, marker, markersize=size, **look)[0]
    ax.set(xlim=(low, high), ylim=(low, high), xlabel="resident", ylabel="mutant", aspect="equal")
    legend(ax, entries)
    return ax


def _shade(ax: "Axes", residents: Array, mutants: Array, slopes: Array) -> None:
    """Shade where the slope is positive above the diagonal, and where it is negative below."""
    from matplotlib.patches import Polygon

    (low, high), tiny = mutants[[0, -1]], np.finfo(float).tiny
    for side, corner in ((1, (low, high)), (-1, (high, low))):
        levels = [-np.inf, tiny, np.inf]
        shade = ax.contourf(residents, mutants, side * slopes, levels, colors=["white", _INVADES])
        triangle = Polygon([(low, low), (high, high), corner], transform=ax.transData)
        shade.set_clip_path(triangle)
    if slopes.min() < 0 < slopes.max():
        ax.contour(residents, mutants, slopes, [0], colors="black", linewidths=1)
