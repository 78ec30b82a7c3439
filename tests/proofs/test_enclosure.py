"""The margins with which floats prove one equilibrium."""

from fractions import Fraction

import numpy as np

import gamelcp as gl
from gamelcp.bimatrix import on_supports
from gamelcp.kernels import enclosure
from tests.proofs.mutants import Margin, both_ways
from tests.support import dot, solve_square


def assert_sound(exact, given, size, rounding):
    """Any claim about the first `size` rows and columns must hold for the exact payoffs."""
    given, first = np.array(given, float), np.arange(size)
    mix, memory = np.zeros(given.shape[1]), enclosure.memory_for(size)
    with np.errstate(all="ignore"):
        error, _ = enclosure.enclose(given, abs(given).max(), rounding, first, first, memory, mix)
    if error == np.inf:
        return False
    gaps = [
        [Fraction(a) - Fraction(b) for a, b in zip(row, exact[0], strict=True)] for row in exact
    ]
    shares = solve_square([[1] * size, *gaps[1:size]], [1] + [0] * (size - 1))
    assert shares is not None
    assert min(shares) > 0
    assert all(dot(gap, shares) < 0 for gap in gaps[size:])
    assert all(abs(Fraction(a) - b) <= error for a, b in zip(mix, shares, strict=True))
    return True


def the_radius_allows_for_the_payoffs_error(_):
    random = np.random.default_rng(0)
    for size in range(2, 6):
        exact = np.identity(size) + random.random((size, size)) / 9
        assert assert_sound(exact, exact + random.choice([-9e-8, 9e-8], exact.shape), size, 1e-7)


def the_radius_allows_for_round_off(_):
    """Some of these shares are rounded, and yet the residual comes out as 0."""
    for payoff in range(1, 16):
        assert assert_sound([[16, 0], [0, payoff]], [[16, 0], [0, payoff]], 2, 0.0)


def the_radius_allows_for_a_poor_inverse(monkeypatch):
    invert = enclosure._invert

    def roughly(system):
        invert(system)
        system.inverse[0] += 1e-3

    monkeypatch.setattr(enclosure, "_invert", roughly)
    assert assert_sound([[2, 0], [0, 1]], [[2, 0], [0, 1]], 2, 0.0)


def a_wrong_inverse_proves_nothing(monkeypatch):
    """The first column does solve this singular system."""

    def wrongly(system):
        system.inverse[0] = system.inverse[system.stride] = 0.5

    monkeypatch.setattr(enclosure, "_invert", wrongly)
    assert_sound([[1, 2], [1, 2]], [[1, 2], [1, 2]], 2, 1e-15)


def a_share_near_zero_is_in_doubt(_):
    assert_sound([[1, 0], [0, 0]], [[1, 0], [0, 9e-8]], 2, 1e-7)


def a_reply_that_nearly_ties_is_in_doubt(_):
    assert_sound([[1], [1]], [[1], [1 - 9e-8]], 1, 1e-7)
    # The first two rows are so alike that a tiny error moves the mix a long way.
    exact = np.array([[2**-10, 0], [0, 2**-10], [1 + 2**-11, 2**-11 - 1]])
    assert_sound(exact, exact + [[9e-8, 0], [0, 0], [0, 0]], 2, 1e-7)


def a_lead_allows_for_its_own_error(monkeypatch):
    monkeypatch.setattr(enclosure, "_error_bound", lambda *_: 0.0)
    assert_sound([[1], [1]], [[1], [1 - 9e-8]], 1, 1e-7)


def rounded_fractions_are_within_their_radius(_):
    game = gl.SymmetricGame([[0, 1], [2, 0]])
    found = on_supports.rounded(game.form, game.equilibrium().profile)
    assert abs(Fraction(found.mixes[0][0]) - Fraction(1, 3)) <= found.radius


def the_rule_for_floats_is_allowed_for(_):
    """The float rule moves the first payoff to 1/3."""
    game, both = gl.SymmetricGame([[0, 1 / 3 + 2e-14], [0.25, 0]]), [np.arange(2)]
    found = on_supports.floats_on(game.form, both, gl.budget.Budget())
    assert abs(Fraction(found.mixes[0][0]) - Fraction(4, 7)) <= found.radius


def margin(name, text, without, check):
    return Margin(enclosure, name, text, without, check)


MARGINS = [
    margin("enclose", "4 * rounding * scale", "0.0", the_radius_allows_for_the_payoffs_error),
    margin("enclose", "share > error", "share > 0", a_share_near_zero_is_in_doubt),
    margin("enclose", "3 * size * error + ", "", a_reply_that_nearly_ties_is_in_doubt),
    margin("enclose", " + row_margin(size, gap_error, total)", "", a_lead_allows_for_its_own_error),
    margin("row_margin", "(terms + 2) * ROUNDOFF", "0", the_radius_allows_for_round_off),
    margin("_error_bound", "residual + row", "row", the_radius_allows_for_a_poor_inverse),
    margin("_error_bound", "< 0.5", "< math.inf", a_wrong_inverse_proves_nothing),
    Margin(
        on_supports,
        "rounded",
        "else ROUNDOFF",
        "else 0.0",
        rounded_fractions_are_within_their_radius,
    ),
    Margin(on_supports, "floats_on", "replies.rounding", "0.0", the_rule_for_floats_is_allowed_for),
]

test_each_check_passes, test_each_check_needs_its_margin = both_ways(MARGINS)
