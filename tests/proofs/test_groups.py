"""The margins in the roots of a group game, in the signs of algebraic numbers, and in traits."""

from fractions import Fraction
from math import prod

import flint
import sympy

import gamelcp as gl
from gamelcp.arithmetic import algebraic, descartes
from gamelcp.budget import Budget
from gamelcp.groups import rest_points
from gamelcp.polynomial import edges, roots
from gamelcp.semialgebraic import krawczyk
from gamelcp.traits import distant_mutants
from tests.multiplayer.oracles import earning, x, y, z
from tests.multiplayer.test_groups import in_pairs
from tests.proofs.mutants import Margin, both_ways
from tests.proofs.test_many_players import TINY, square_root


def inner_points(game, time_limit=None):
    found = game.rest_points(time_limit=time_limit)
    return [point for point in found if point.support == (0, 1, 2)], found


def an_outsider_that_ties_gets_no_sign(_):
    first, second = y**2 - 2 * x**2, z**2 - 3 * x**2
    (point,), _ = inner_points(earning(0, first, second))
    enclosed = roots.Root(point.root.profile, point.root.error)
    for sign in (1, -1):
        assert enclosed.sign(earning(0, 0, sign * (first + second)).form.polynomials[2]) is None


def slopes_of_zero_decide_nothing(_):
    (point,), _ = inner_points(earning(0, (y**2 - 2 * x**2) ** 2, (z**2 - 3 * x**2) ** 2))
    assert (point.verdict, point.dynamics) == (None, "undecided")


def an_enclosed_point_is_not_called_neutral(_):
    sizes = [10**35 + 37, 10**35 + 91, 10**35 + 159]
    A = [[10**180 - sizes[i] * (i == j) for j in range(3)] for i in range(3)]
    assert in_pairs(A).equilibria()[-1].verdict in (None, "ess")


def close_roots_are_both_found(_):
    near = (100 * y - 70 * x) * (100 * y - 71 * x) - z**2 / 1000
    points, found = inner_points(earning(0, near, (z - x) * (x + y + z)), time_limit=3)
    assert (len(points), found.complete) == (2, True)


def only_exact_roots_are_called_exact(monkeypatch):
    square = 4 + sympy.Rational(TINY)
    (point,), _ = inner_points(earning(0, y**2 - square * x**2, (z - x) * (x + y + z)))
    assert point.radius > 0
    assert earning(0, y**2 - square * x**2).rest_points()[-1].radius > 0


def signs_beside_an_algebraic_number(_):
    (root,) = algebraic.real_roots(flint.fmpz_poly([-2, 0, 1]), Fraction(0), Fraction(2), Budget())
    for side in (-1, 1):
        top, bottom = (square_root(2) + side * TINY).as_integer_ratio()
        assert algebraic.sign_at(flint.fmpz_poly([top, -bottom]), root) == side


def roots_at_the_ends_of_an_interval(_):
    polynomial = prod(flint.fmpz_poly([-k, 8]) for k in (0, 1, 4, 5, 8))
    found = list(descartes.isolated_roots(polynomial, Fraction(0), Fraction(1), Budget()))
    assert len(found) == 3
    for root in found:
        assert root.low == root.high or algebraic._changes_sign(*root)
        assert root.low == root.high or descartes.value_at(root.polynomial, root.low) != 0


def a_mutant_that_barely_invades_is_found(monkeypatch):
    monkeypatch.setattr(distant_mutants, "_NEAR", Fraction(1, 2**30))
    edge = square_root(2) - TINY

    def fitness(mutant, resident):
        step = mutant - resident
        return step * (2 - resident**2) - step**2 * ((mutant - 3) ** 2 - (resident - edge))

    assert gl.TraitGame(fitness, 1, 4).singular_points()[0].is_global is False


MARGINS = [
    Margin(
        distant_mutants,
        "_is_negative",
        " + margin.numerator",
        "",
        a_mutant_that_barely_invades_is_found,
    ),
    Margin(krawczyk, "proved_box", "2 * slope < 1 and ", "", close_roots_are_both_found),
    Margin(
        roots.Root,
        "sign",
        "self.error * as_fraction(steepest)",
        "0",
        an_outsider_that_ties_gets_no_sign,
    ),
    Margin(
        rest_points,
        "_verdict_by_slopes",
        "largest * share * scale",
        "0",
        slopes_of_zero_decide_nothing,
    ),
    Margin(
        rest_points,
        "_verdict_by_slopes",
        " and not root.error",
        "",
        an_enclosed_point_is_not_called_neutral,
    ),
    Margin(rest_points, "dynamics_at", ">= least", ">= 0", slopes_of_zero_decide_nothing),
    Margin(
        edges,
        "_narrowed",
        " and sign_at(isolated.polynomial, simple) == 0",
        "",
        only_exact_roots_are_called_exact,
    ),
    Margin(algebraic, "sign_at", "> greatest_change", "> 0", signs_beside_an_algebraic_number),
    Margin(
        descartes,
        "_without_root",
        "value_at(polynomial, x) != 0",
        "True",
        roots_at_the_ends_of_an_interval,
    ),
]
test_each_check_passes, test_each_margin_is_needed = both_ways(MARGINS)
