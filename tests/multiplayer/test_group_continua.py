"""Group games with neutral edges, curves of equilibria and singular points."""

from fractions import Fraction as F

import numpy as np
import pytest

import gamelcp as gl
from tests.multiplayer.oracles import earning, w, x, y, z


def punishment(own, others):
    pot = F(3 * (others["C"] + others["P"] + (own != "D")), 5)
    if own == "D":
        return pot - others["P"]
    return pot - 1 - (own == "P") * F(others["D"], 4)


@pytest.fixture
def punishers():
    return gl.GroupGame.from_function(punishment, ["C", "D", "P"], 5)


def test_a_neutral_edge(punishers):
    """A defector saves 2/5 and is fined 4 times the share of punishers, so that must be 1/10."""
    found = punishers.equilibria()
    (edge,) = found.continua
    assert [(found[at].shares["P"], found[at].verdict) for at in edge] == [
        (1, "neutral"),
        (F(1, 10), "invadable"),
    ]
    assert found.to_frame().component.tolist() == [0, 1, 1]
    assert list(found.to_frame(long=True).columns).count("component") == 1
    assert [e.support for e in punishers.ess()] == [("D",)]
    (piece,) = (piece for piece in punishers.nash_set() if piece.dimension)
    assert (piece.ranges[0]["P"], piece.payoff_ranges[0]) == ((F(1, 10), 1), (2, 2))
    assert [str(condition) for condition in piece.conditions] == ["P(P) >= 1/10"]
    assert punishers.best_equilibrium().payoff == 2
    (continuum,) = punishers.screen().continua
    assert continuum.inside.verdict == "neutral"
    assert "Its centre is neutral" in " ".join(str(punishers.screen()).split())


def test_its_basin_and_its_picture(punishers):
    basins = punishers.basins(200).set_index("outcome").share
    assert basins["continuum of (P), (C: 9/10, P: 1/10)"] > 0.5
    assert basins["continuum of (P), (C: 9/10, P: 1/10)"] + basins["D"] > 0.98
    legend = [text.get_text() for text in gl.plot.simplex(punishers).get_legend().get_texts()]
    assert {"continuum of rest points", "neutrally stable", "invadable equilibrium"} <= set(legend)


def circle(centre, square):
    """This is 0 at the squared distance `square` from the centre, in the first two shares."""
    total = x + y + z
    return (x - centre[0] * total) ** 2 + (y - centre[1] * total) ** 2 - square * total**2


def inner(pieces):
    return [piece for piece in pieces if len(piece.support) == 3]


def test_a_circle_has_no_corner_so_it_is_listed_by_an_inner_point():
    ring = circle((F(1, 3), F(1, 3)), F(1, 50))
    game = earning(0, ring, 2 * ring)
    found, (piece,) = game.equilibria(), inner(game.nash_set())
    assert [len(component) for component in found.components] == [1, 1]
    assert (found.is_infinite, piece.dimension, piece.contains(found[-1])) == (True, 1, True)
    least, most = piece.ranges[0][0]
    assert 0 < (most - F(1, 3)) ** 2 - F(1, 50) < 1e-20
    assert 0 < (least - F(1, 3)) ** 2 - F(1, 50) < 1e-20
    assert game.ess().complete
    ax = gl.plot.simplex(game)
    assert max(len(line.get_xdata()) for line in ax.lines if line.get_linestyle() == "None") > 50


@pytest.mark.parametrize(
    ("square", "components", "dimensions"),
    [(F(1, 400), 2, [1, 1]), (F(1, 100), 1, [1, 1]), (0, 2, [0, 0]), (-1, 0, [])],
)
def test_two_circles_apart_touching_shrunk_and_gone(square, components, dimensions):
    both = circle((F(1, 4), F(1, 3)), square) * circle((F(9, 20), F(1, 3)), square)
    pieces = earning(0, both, 2 * both).nash_set()
    assert [piece.dimension for piece in inner(pieces)] == dimensions
    assert sum(bool(inner(component)) for component in pieces.components) == components


@pytest.mark.parametrize(("shift", "components"), [(F(1, 10**6), 1), (0, 1), (-F(1, 10**6), 2)])
def test_one_curve_can_have_two_parts(shift, components):
    """Cassini's ovals part as the product of the distances from two points falls."""
    both = circle((F(1, 4), F(1, 3)), 0) * circle((F(9, 20), F(1, 3)), 0)
    oval = both - (F(1, 10**4) + shift) * (x + y + z) ** 4
    found = earning(0, oval, 2 * oval).equilibria()
    assert sum(len(component[0].support) == 3 for component in found.components) == components


@pytest.mark.parametrize(
    ("second", "third", "verdict"),
    [
        (-(y**3), 0, "neutral"),
        (-(y**3), -(z**3), "ess"),
        (-(y**3) + 3 * y * z**2, -(z**3), "invadable"),
        (-(y**3), z**3, "invadable"),
    ],
)
def test_higher_terms_decide_where_slopes_do_not(second, third, verdict):
    game = earning(0, second, third)
    stability = game.stability(0)
    assert stability.verdict == verdict
    if verdict != "ess":
        mutant = np.array(stability.invader)
        mixed = list(F(999, 1000) * np.array([1, 0, 0]) + mutant / 1000)
        advantage = game.payoff(list(mutant), mixed) - game.payoff(0, mixed)
        assert advantage > 0 if verdict == "invadable" else advantage == 0


def test_a_tie_at_an_irrational_point_is_settled():
    first, second = y**2 - 2 * x**2, z**2 - 3 * x**2
    game = earning(0, first, second, first + second - w**2)
    (point,) = (e for e in game.equilibria() if e.support == (0, 1, 2))
    assert (point.radius > 0, game.best_replies(point)) == (True, (0, 1, 2, 3))


def test_one_equilibrium_is_proved_where_all_are_singular():
    gain = (y**2 - 2 * x**2) ** 2
    game = earning(gain, 0, -((x + y + z) ** 4) + 2 * x**4)
    assert game.check(game.equilibrium())


def test_up_to_symmetry_and_undominated():
    crowded = gl.GroupGame.from_function(lambda own, others: others[own] ** 2, range(4), 4)
    assert [e.multiplicity for e in crowded.equilibria(up_to_symmetry=True)] == [4, 6, 4, 1]
    assert crowded.ess(up_to_symmetry=True).to_frame().multiplicity.tolist() == [4]
    lazy = gl.GroupGame.from_function(lambda own, others: own * others[1], [0, 1], 3)
    assert (len(lazy.equilibria()), [e.support for e in lazy.equilibria(refine="undominated")]) == (
        2,
        [(1,)],
    )


def test_a_pure_equilibrium_at_a_cusp_is_listed():
    game = earning(0, 0, 0, 4 * (y - z) ** 2 * (x + y + z + w) - (y + z) ** 3)
    assert [e for e in game.equilibria() if e.is_pure] == list(game.pure_equilibria())


def test_one_corner_of_high_degree_is_met_twice():
    gain = 300 * z**9 + z * (x + y + z + w) ** 8 - (x + y + z + w) ** 9 / 2
    found = earning(0, 0, gain, gain).equilibria()
    assert found.complete
    assert len(set(found)) == len(found)


def test_a_segment_with_irrational_ends_is_not_called_curved():
    game = gl.GroupGame.from_function(
        lambda own, n: (own == "A") * (3 * n["B"] * n["C"] - 1), list("ABC"), 3
    )
    segments = [piece for piece in game.nash_set() if piece.support == ("B", "C")]
    assert [(piece.is_polytope, len(piece.vertices())) for piece in segments] == [(True, 2)] * 2
    assert len(game.screen().continua) == 2
