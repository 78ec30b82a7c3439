import io
import sys

import matplotlib.pyplot as plt
import numpy as np
import pytest

import gamelcp as gl
from gamelcp import catalog, plot

AWKWARD = ["$a^$", "_b", r"\c"]


def legend(ax):
    ax.figure.savefig(io.BytesIO(), format="png", dpi=30)
    return [text.get_text().strip() for text in ax.get_legend().get_texts()]


def marks(ax, marker):
    return sorted(
        tuple(point)
        for line in ax.lines
        if line.get_marker() == marker
        for point in line.get_xydata().round(3).tolist()
    )


def test_the_phase_line_points_away_from_the_unstable_mix():
    ax = plot.phase_line(catalog.stag_hunt())
    assert (marks(ax, "s"), marks(ax, "<"), marks(ax, ">")) == (
        [(0.75, 0)],
        [(0.375, 0)],
        [(0.875, 0)],
    )
    assert legend(ax) == ["ESS", "invadable equilibrium"]


def test_the_simplex_tells_its_rest_points_apart():
    assert legend(plot.simplex(catalog.hawk_dove_retaliator())) == [
        "ESS",
        "neutrally stable",
        "invadable equilibrium",
        "other rest point",
        "continuum of rest points",
    ]


@pytest.mark.parametrize("payoffs", [np.zeros((3, 3)), np.identity(3)])
def test_labels_stay_text(payoffs):
    game = gl.SymmetricGame(payoffs, strategies=AWKWARD)
    assert legend(plot.simplex(game))
    assert legend(plot.invasion_graph(game))
    assert legend(plot.shares_over_time(game, [0.5, 0.3, 0.2], [0, 1])) == [r"\$a^\$", "_b", r"\c"]


def test_the_invasion_graph_has_an_arrow_for_each_invasion():
    assert len(plot.invasion_graph(catalog.rock_paper_scissors()).patches) == 3


def test_best_replies_cross_at_the_equilibria():
    _, ax = plt.subplots()
    assert plot.best_replies(catalog.battle_of_the_sexes(), ax=ax) is ax
    assert marks(ax, "o") == [(0, 0), (0.6, 0.4), (1, 1)]
    assert ax.lines[0].get_xydata().tolist() == [[0, 0], [0, 0.4], [1, 0.4], [1, 1]]
    assert "continuum of equilibria" in legend(
        plot.best_replies(gl.Game([[0, 0], [0, 0]], [[1, 1], [0, 1]]))
    )


def test_the_upper_envelope_peaks_at_the_value():
    assert marks(plot.upper_envelope(gl.Game.zero_sum([[2, 3, 11], [7, 5, 2]])), "o") == [
        (0.273, -4.455)
    ]


def test_the_payoff_region_has_the_correlated_polygon():
    ax = plot.payoff_region(gl.Game([[6, 2], [7, 0]], [[6, 7], [2, 0]]))
    assert {tuple(point) for point in ax.patches[1].get_xy().round(2).tolist()} == {
        (2, 7),
        (7, 2),
        (5.25, 5.25),
        (3.6, 3.6),
    }
    assert legend(plot.payoff_region(catalog.matching_pennies()))


def test_cones():
    assert "z1, z2 (contains q)" in legend(
        plot.complementary_cones(gl.LCP([[0, 1], [1, 0]], [-1, -2]))
    )
    assert legend(plot.complementary_cones(gl.LCP([[0, 0], [0, 1]], [0, 0])))


def test_studies():
    found = gl.sweep(catalog.hawk_dove_retaliator, {"V": [1, 2, 3], "C": [1, 2.5]})
    assert legend(plot.phase_diagram(found)) == ["Hawk+Dove", "no ESS"]
    with pytest.raises(gl.InputError, match="'C' varies too"):
        plot.branches(found, "V")
    ax = plot.branches(gl.sweep(catalog.hawk_dove, {"V": [1, 2, 8], "C": [4]}), strategies=["Hawk"])
    assert marks(ax, "o") == [(1, 0.25), (2, 0.5), (8, 1)]


@pytest.mark.parametrize(
    "picture",
    [
        plot.phase_line,
        plot.distribution,
        plot.upper_envelope,
        plot.complementary_cones,
        plot.phase_diagram,
    ],
)
def test_the_wrong_model_is_refused(picture):
    with pytest.raises(gl.InputError):
        picture(catalog.rock_paper_scissors())
    with pytest.raises(gl.InputError):
        plot.best_replies(catalog.beer_quiche())


def test_a_missing_extra_gives_the_install_command(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "mpltern", None)
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match=r'pip install "\.\[plot\]"'):
        plot.simplex(catalog.rock_paper_scissors())
    with pytest.raises(ImportError, match="pip install openpyxl"):
        gl.write(catalog.hawk_dove(), tmp_path / "game.xlsx")


def test_a_tree_marks_its_path():
    game = gl.catalog.beer_quiche()
    ax = gl.plot.tree(game, game.equilibrium(refine="intuitive"))
    assert sum(line.get_linewidth() > 2 for line in ax.lines) == 6
    assert sum(line.get_linestyle() == "--" for line in ax.lines) == 2
    assert {"Strong [9/10]", "3, 1"} <= {shown.get_text() for shown in ax.texts}
    assert {"μ = 9/10", "μ = 1"} <= {shown.get_text() for shown in ax.texts}
    rounded = gl.plot.tree(game, game.equilibrium(refine="intuitive"), digits=2)
    assert {"Strong [0.90]", "μ = 0.10", "3, 1"} <= {shown.get_text() for shown in rounded.texts}
    with pytest.raises(gl.InputError, match="same game"):
        gl.plot.tree(gl.catalog.centipede(), game.equilibrium())


def legend_of(ax):
    return [shown.get_text() for shown in ax.get_legend().get_texts()]


def test_a_neutral_sink_does_not_look_like_a_centre():
    cyclic = np.array([[0, -2, 2], [2, 0, -2], [-2, 2, 0]])
    centre, spiral = (
        gl.plot.simplex(gl.SymmetricGame(A))
        for A in (cyclic, cyclic - np.outer([1, -1, 0], [1, -1, 0]))
    )
    assert set(legend_of(spiral)) - set(legend_of(centre)) == {"sink, but no ESS"}
    assert "neutrally stable" in legend_of(centre)


def test_basins_starts_and_states_on_the_simplex():
    game = gl.SymmetricGame(np.identity(3), strategies=["a", "b", "c"])
    ax = gl.plot.simplex(game, basins=True, starts=[{"a": 0.6, "b": 0.4}])
    assert {"basin of a", "basin of b", "basin of c"} <= set(legend_of(ax))
    assert sum(line.get_markevery() == [0] for line in ax.lines) == 1
    states = game.stationary(6, mutation=0.1, states=True)
    (marks,) = [
        k
        for k in gl.plot.simplex(game, mutation=0.01, stationary=states).lines
        if k.get_marker() == "o"
    ]
    assert len(marks.get_xdata()) >= 3
    with pytest.raises(gl.InputError, match="states=True"):
        gl.plot.simplex(game, stationary=game.stationary(6))


def test_the_pictures_of_four_strategies_and_of_two_populations():
    assert "continuum of rest points" in legend_of(
        gl.plot.tetrahedron(gl.catalog.hawk_dove_bully(retaliator=True))
    )
    ax = gl.plot.phase_square(gl.catalog.hawk_dove().to_game(), starts=[([0.1, 0.9], [0.2, 0.8])])
    assert ax.lines[-1].get_xydata()[[0, -1]].ravel() == pytest.approx([0.1, 0.2, 0, 1], abs=1e-6)


def test_invasibility_and_fixation():
    ax = gl.plot.invasibility(gl.SymmetricGame.from_function(lambda m, r: -abs(m - 3), [5, 1, 3]))
    assert ax.collections[0].get_array().reshape(3, 3).tolist() == [
        [0, 1, 0],
        [-1, 0, -1],
        [0, 1, 0],
    ]
    assert ax.lines[0].get_xydata().tolist() == [[3, 3]]
    graph = gl.plot.fixation_graph(gl.catalog.repeated_prisoners_dilemma(), 30)
    assert len(graph.patches) == 3


def dashed(ax):
    return [line.get_data() for line in ax.lines if line.get_linestyle() == "--"]


@pytest.mark.parametrize("name", ["kuhn_poker", "chain_store", "spence_education", "selten_horse"])
def test_no_information_set_runs_through_another_node(name):
    ax = gl.plot.tree(getattr(catalog, name)())
    nodes = [tuple(point) for marks in ax.collections for point in marks.get_offsets()]
    assert dashed(ax)
    for xs, ys in dashed(ax):
        assert len(set(xs)) == 1
        assert sum(x == xs[0] and min(ys) <= y <= max(ys) for x, y in nodes) == len(xs)


def test_a_signalling_game_is_an_h():
    (left, _), (right, _) = sorted(
        (xs[0], ys) for xs, ys in dashed(gl.plot.tree(catalog.beer_quiche()))
    )
    assert left == -right < 0


def test_sets_that_would_tangle_are_numbered():
    ax = gl.plot.tree(catalog.cheap_talk(2, 10))
    assert not dashed(ax)
    assert [shown.get_text() for shown in ax.texts].count("10") == 2
