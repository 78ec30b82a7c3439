"""Pictures at the sizes that people publish."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgba

import gamelcp as gl
from gamelcp import catalog, plot
from gamelcp.cli.main import main
from tests.plot.test_pictures import legend, marks

NAMES = [f"a strategy with a very long name, number {at}" for at in range(40)]
CROWD = gl.SymmetricGame(catalog.random_game(40).A, strategies=NAMES)


@pytest.fixture(autouse=True)
def closing():
    yield
    plt.close("all")


def long_named(a, b):
    return CROWD.restrict(NAMES[int(a + 4 * b) :][:5])


def hawks(**grid):
    return gl.sweep(catalog.hawk_dove, grid)


@pytest.mark.parametrize(
    "draw",
    [
        lambda: plot.shares_over_time(CROWD, [1 / 40] * 40, [0, 0.01]),
        lambda: plot.invasion_graph(CROWD),
        lambda: plot.fixation_graph(CROWD, 10, 0.001),
        lambda: plot.best_replies(CROWD),
        lambda: plot.upper_envelope(CROWD.to_game().restrict(NAMES[:2])),
        lambda: plot.phase_diagram(gl.sweep(long_named, {"a": range(4), "b": range(8)})),
        lambda: plot.branches(gl.sweep(long_named, {"a": range(30), "b": [0]})),
    ],
)
def test_a_legend_is_whole_and_leaves_room(draw):
    ax = draw()
    ax.figure.savefig(io.BytesIO(), format="png")
    box, page = ax.get_legend().get_window_extent(), ax.figure.bbox
    assert page.contains(*box.min)
    assert page.contains(*box.max)
    assert box.width < 0.45 * page.width


def test_long_names_get_keys_in_place():
    found = gl.sweep(long_named, {"a": range(2), "b": range(2)})
    ax = plot.phase_diagram(found)
    assert set(ax.regime_keys.values()) == set(found.cells.regime) - {"no ESS"}
    assert {own.get_text() for own in ax.texts} == set(ax.regime_keys)


def test_a_regime_keeps_its_colour_across_panels():
    _, (left, right) = plt.subplots(1, 2)
    plot.phase_diagram(hawks(V=[1, 4], C=[2, 3]), ax=left)
    plot.phase_diagram(hawks(V=[1, 2], C=[3, 4]), ax=right)
    assert right.patches[0].get_facecolor() == left.patches[1].get_facecolor()
    ax = plot.phase_diagram(hawks(V=[1, 4], C=[2, 3]), colors={"Hawk": "red"})
    assert ax.patches[0].get_facecolor() == to_rgba("red")
    with pytest.warns(UserWarning, match="none of the regimes"):
        plot.phase_diagram(hawks(V=[1, 4], C=[2, 3]), colors={"hawk": "red"})


def test_facets_of_a_numeric_column():
    found = gl.sweep(
        lambda V, C, k: catalog.hawk_dove(V, C * k), {"V": [1, 2], "C": [4, 8], "k": [1, 2]}
    )
    first, second = plot.phase_diagram(found, facet="k", column="Hawk")
    assert second.get_title() == "k = 2"
    assert first.collections[0].get_array().tolist() == [[1 / 4, 2 / 4], [1 / 8, 2 / 8]]
    assert second.collections[0].get_clim() == (1 / 16, 1 / 2)
    with pytest.raises(gl.InputError, match="n_ess"):
        plot.phase_diagram(found, facet="k", column="Falcon")


def test_branches_join_points_but_not_across_a_jump():
    ax = plot.branches(hawks(V=[1, 2, 3, 8, 9], C=[4]), strategies=["Hawk"])
    (line,) = (own for own in ax.lines if own.get_linestyle() == "-" and len(own.get_xdata()))
    assert np.nan_to_num(line.get_xdata()).tolist() == [1, 2, 3, 0, 8, 9, 0]


def test_legends_use_the_players_names():
    def game(k):
        return gl.Game([[k]], [[0]], rows=[0.1 + 0.2], cols=["L"], players=["Firm", "Buyer"])

    found = gl.sweep(game, {"k": [1, 2]})
    assert legend(plot.branches(found)) == ["Firm: 0.3", "Buyer: L"]
    assert legend(plot.branches(found, payoffs=True)) == ["payoff to Firm", "payoff to Buyer"]


def test_reaction_curves_and_distributions():
    assert marks(plot.best_replies(catalog.cournot(60)), "o") == [(32, 34), (33, 33), (34, 32)]
    (mix,) = catalog.war_of_attrition(4, 12).ess()
    assert [bar.get_height() for bar in plot.distribution(mix).patches] == pytest.approx(
        list(map(float, mix.x))
    )
    steps = plot.distribution(mix, cumulative=True).lines[0].get_ydata()
    assert steps[1:-1] == pytest.approx(np.cumsum(np.array(mix.x, float)))


@pytest.mark.parametrize(
    "game",
    [
        catalog.chicken(),
        catalog.all_pay_auction(6),
        catalog.hawk_dove(),
        catalog.beer_quiche(),
        catalog.volunteers_dilemma(),
        gl.MultiplayerGame(np.arange(24).reshape(3, 2, 2, 2)),
    ],
)
def test_solve_draws_every_kind_of_game(game, tmp_path):
    gl.write(game, source := tmp_path / "game.json")
    assert main(["solve", str(source), "--plot", str(tmp_path / "game.svg")]) == 0
    assert "<svg" in (tmp_path / "game.svg").read_text()
