"""Draw every kind of picture, small and large, on the two sheets that the manual shows.

python docs/gallery.py [FOLDER]
"""

import io
import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from PIL import Image

import gamelcp as gl
from gamelcp import catalog, plot

ACROSS, CELL, DPI = 4, (480, 330), 80
RANGE = np.linspace(0.2, 4, 20)


def random_population(size):
    return gl.SymmetricGame(catalog.random_game(size).A)


def decks():
    path = Path(__file__).parents[1] / "games" / "studies" / "decks.csv"
    return gl.matches(path, first="deck", second="against", result="winner")


def hawks(**grid):
    return gl.sweep(catalog.hawk_dove, grid)


def contest(prize, cost):
    """Its regimes have long names."""
    return gl.SymmetricGame.from_function(
        lambda own, other: (
            prize * ((own > other) + (own >= other)) / 2 - cost * (min(own, other) - 100)
        ),
        range(100, 112),
    )


def small():
    sexes, bullies = catalog.battle_of_the_sexes(), catalog.hawk_dove_retaliator()
    yield plot.phase_line(catalog.hawk_dove())
    yield plot.simplex(bullies)
    yield plot.tetrahedron(catalog.hawk_dove_bully(2, 4, retaliator=True))
    yield plot.shares_over_time(
        catalog.rock_paper_scissors(), [0.6, 0.3, 0.1], np.arange(0, 30, 0.1)
    )
    yield plot.invasion_graph(catalog.hawk_dove_bully())
    yield plot.fixation_graph(catalog.optional_public_goods(), 30)
    yield plot.invasibility(catalog.continuous_snowdrift())
    yield plot.best_replies(sexes)
    yield plot.upper_envelope(gl.Game.zero_sum([[2, 3, 11], [7, 5, 2]]))
    yield plot.payoff_region(catalog.chicken())
    yield plot.phase_square(sexes)
    yield plot.distribution(catalog.blotto(4).equilibrium())
    yield plot.qre(catalog.stag_hunt())
    yield plot.tree(catalog.beer_quiche(), catalog.beer_quiche().equilibrium())
    yield plot.qre(catalog.centipede(4).fit([20, 100, 104, 43, 14]))
    yield plot.ranking(decks().ranking(draws=200, seed=0))
    yield plot.complementary_cones(gl.LCP([[2, 1], [1, 2]], [-1, -1]))
    yield plot.phase_diagram(hawks(V=RANGE, C=RANGE))
    yield plot.phase_diagram(hawks(V=RANGE, C=RANGE), column="Hawk")
    yield plot.phase_diagram(catalog.family("hawk_dove").regimes(V=(1, 4), C=(1, 4)))
    yield plot.branches(gl.sweep(catalog.hawk_dove_retaliator, {"V": RANGE, "C": [2]}))
    yield plot.branches(catalog.family("hawk_dove").regimes(V=(1, 4), C=2), payoffs=True)


def large():
    crowd, auction = random_population(40), catalog.all_pay_auction(100).equilibrium()
    yield plot.shares_over_time(crowd, [1 / 40] * 40, np.linspace(0, 0.1, 300))
    yield plot.invasion_graph(random_population(100))
    yield plot.fixation_graph(crowd, 50, 0.001)
    yield plot.invasibility(catalog.war_of_attrition(4, 60))
    yield plot.best_replies(catalog.cournot(99))
    yield plot.upper_envelope(catalog.random_game(40).restrict([0, 1]))
    yield plot.payoff_region(catalog.random_game(8))
    yield plot.distribution(catalog.war_of_attrition(20, 60).ess()[0])
    yield plot.distribution(auction, cumulative=True)
    yield plot.qre(catalog.random_game(20))
    yield plot.tree(catalog.kuhn_poker(), catalog.kuhn_poker().equilibrium())
    yield plot.phase_line(catalog.threshold_public_goods(100, threshold=30, benefit=30))
    yield plot.phase_diagram(gl.sweep(contest, {"prize": range(1, 40, 3), "cost": RANGE[::2]}))
    yield plot.branches(gl.sweep(contest, {"prize": np.linspace(1, 20, 40), "cost": [1]}))
    grid = {"prize": [1, 2, 3], "cost": RANGE[::3], "size": [3, 4]}
    panels = gl.sweep(
        lambda prize, cost, size: contest(prize, cost).restrict(range(100, 100 + size)), grid
    )
    yield plot.phase_diagram(panels, facet="size")[0]
    yield plot.phase_diagram(panels, facet="size", column="payoff")[0]


def thumbnail(ax):
    ax.figure.savefig(file := io.BytesIO(), dpi=DPI)
    plt.close(ax.figure)
    picture = Image.open(file)
    picture.thumbnail([side - 12 for side in CELL], Image.Resampling.LANCZOS)
    return picture


def sheet(pictures):
    whole = Image.new("RGB", (CELL[0] * ACROSS, CELL[1] * -(-len(pictures) // ACROSS)), "white")
    for at, picture in enumerate(pictures):
        whole.paste(picture, (at % ACROSS * CELL[0], at // ACROSS * CELL[1]))
    return whole.quantize(256, Image.Quantize.FASTOCTREE)


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent
    for draw in (small, large):
        sheet(list(map(thumbnail, draw()))).save(folder / f"gallery-{draw.__name__}.png")
