"""Pictures must not hide the result that they are drawn for."""

from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest

import gamelcp as gl
from gamelcp import catalog


def names_in(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_a_fold_is_not_overprinted_by_its_mirror_image():
    grid = {"size": [5], "cost": np.linspace(0.2, 2, 19)}
    ax = gl.plot.branches(gl.sweep(catalog.threshold_public_goods, grid))
    assert names_in(ax) == ["Cooperate", "ESS", "not ESS"]


def test_the_lines_of_a_tree_lie_apart_on_the_page():
    ax = gl.plot.branches(gl.sweep(catalog.beer_quiche, {"strong": np.linspace(0.6, 0.9, 20)}))
    heights = {}
    for line in ax.lines:
        if line.get_linestyle() == "-" and len(line.get_xdata()):
            page = line.get_transform().transform(line.get_xydata())[:, 1]
            heights[line.get_color()] = page[np.isfinite(page)]
    assert len(heights) == 4
    assert all(
        abs(np.subtract.outer(*pair)).min() > 2 for pair in combinations(heights.values(), 2)
    )


@pytest.mark.parametrize("own_axes", [False, True])
def test_a_large_fixation_graph_is_sorted_and_names_everyone(own_axes):
    names = [f"s{number}" for number in range(59)]
    game = gl.SymmetricGame(np.random.default_rng(0).random((59, 59)), strategies=names)
    ax = gl.plot.fixation_graph(game, 50, ax=plt.subplots()[1] if own_axes else None)
    order = game.stationary(50).sort_values(ascending=False).index.tolist()
    ax.figure.canvas.draw()
    for labels in (ax.get_xticklabels(), ax.get_yticklabels()):
        assert [label.get_text() for label in labels] == order
    upper, lower = (label.get_window_extent() for label in ax.get_yticklabels()[:2])
    assert lower.y1 <= upper.y0 + 1


def test_the_tetrahedron_of_a_group_game_has_its_lines_of_rest_points():
    def payoff(own, others):
        pot = 3 * (others["C"] + others["P"] + (own in "CP")) / 4
        return {"C": pot - 1, "P": pot - 1 - others["D"] / 4, "D": pot - others["P"], "L": 1}[own]

    ax = gl.plot.tetrahedron(gl.GroupGame.from_function(payoff, list("CDLP"), 4))
    edges = [set(map(tuple, line.get_xydata())) for line in ax.lines if line.get_linewidth() > 5]
    assert {(0.48, 0.98), (1.05, 0.36)} in edges


@pytest.mark.parametrize(
    "game", [catalog.continuous_snowdrift(), catalog.sex_ratio(), catalog.local_mate_competition()]
)
def test_the_invasibility_plot_shades_the_mutants_that_invade(game):
    ax = gl.plot.invasibility(game)
    assert str(game.singular_points()[0].kind) in names_in(ax)
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1, :, 0]
    for resident, mutant in [(0.1, 0.3), (0.1, 0.9), (0.9, 0.2), (0.8, 0.95), (0.2, 0.05)]:
        column, row = ax.transData.transform((resident, mutant)).astype(int)
        assert (image[row, column] < 220) == (game.formula(mutant, resident) > 0)


def test_no_branch_joins_the_two_ends_of_a_trait():
    def model(a):
        return gl.TraitGame(lambda y, x: (y - x) * (a + x - x**3 - 0.3 * (y - x)), -1, 1)

    ax = gl.plot.branches(gl.sweep(model, {"a": np.linspace(-1, 1, 20)}))
    steps = np.concatenate(
        [np.diff(line.get_ydata()) for line in ax.lines if line.get_linestyle() == "-"]
    )
    assert np.nanmax(abs(steps)) < 0.5
