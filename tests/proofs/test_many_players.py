"""The margins of subdivision and of Krawczyk's test, on games with roots planted at a wall."""

from fractions import Fraction
from itertools import product
from math import isqrt

import numpy as np

import gamelcp as gl
from gamelcp.budget import Budget
from gamelcp.games import regret
from gamelcp.kernels import subdivision
from gamelcp.multiplayer import enumeration, krawczyk
from gamelcp.multiplayer.supports import Enclosed, Payoffs, Support
from tests.proofs.mutants import Margin, both_ways
from tests.support import dot

HALF, TINY = Fraction(1, 2), Fraction(1, 10**140)


def full_support(gains, outsider=None):
    """Each player's second strategy earns `gains(p, q, r)`, of the chances of the second ones.

    Given `outsider(q, r)`, all have a third strategy outside the support, which earns that.
    """

    def payoffs(*acts):
        shares = [min(act, 1) for act in acts]
        third = outsider and outsider(*shares[1:])
        return [
            [0, gain, third if at == 0 else -1][act]
            for at, (act, gain) in enumerate(zip(acts, gains(*shares), strict=True))
        ]

    game = gl.MultiplayerGame.from_function(payoffs, [range(3 if outsider else 2)] * 3)
    return Support(Payoffs(game.form, Budget()), [(0, 1)] * 3)


def square_root(number):
    """From below, to 200 decimals."""
    return Fraction(isqrt(int(number * 10**400)), 10**200)


def cuts_hold_exactly(monkeypatch):
    """The gains are 0 on a wall of the cells, or at a vertex, where floats are pure round-off."""
    cuts = []

    def exact_values():
        corners = cells._cells.corners[cells._cells.height[0] - 1].reshape(3, 2, 2).tolist()
        vertices = product(*([list(map(Fraction, mix)) for mix in own] for own in corners))
        return np.array([support.gains_at(mixes) for mixes in vertices]).T

    def is_beaten(*arguments, original=subdivision._is_beaten):
        if found := original(*arguments):
            cuts.append(any(min(row) > 0 or max(row) < 0 for row in exact_values()))
        return found

    def keeps_a_sign(layout, values, error, work, original=subdivision._keeps_a_sign):
        if found := original(layout, values, error, work):
            weights = np.vectorize(Fraction, [object])(work[:, layout.starts[-1] :])
            sums = weights @ exact_values()[support.equations]
            cuts.append(any(min(row) > 0 or max(row) < 0 for row in sums))
        return found

    monkeypatch.setattr(subdivision, "_is_beaten", is_beaten)
    monkeypatch.setattr(subdivision, "_keeps_a_sign", keeps_a_sign)
    for seed, coupling in product(range(12), (0, 1)):
        a, b, c = map(int, np.random.default_rng(seed).integers(10**17, 10**18, 3))

        def gains(p, q, r, a=a, b=b, c=c, coupling=coupling):
            x, y, z = 16 * p - 7, 8 * q - 3, 8 * r - 5
            return a * y + coupling * b * z, b * z + coupling * c * x, c * x + coupling * a * y

        support = full_support(gains)
        cells = enumeration._Subdivision(support, Budget())
        assert cells.next_point(2.0**-8)
    assert cuts
    assert all(cuts)


def cells_in_a_box_are_in_it_exactly(_):
    """After many halvings a corner is rounded, and a box's wall can fall within that error."""
    random, count = np.random.default_rng(0), 3
    starts, strides, digits, corners = enumeration._geometry((count,))
    layout = subdivision.Layout(starts, strides, digits, None, None, None)
    stack = np.zeros((2, 1, count)), np.array([corners] * 2), np.zeros(2, int), np.ones(1, int)
    cells, exact = subdivision.Cells(*stack), np.identity(count, int) * Fraction(1)
    for _ in range(300):
        second, first = sorted(random.choice(count, 2, replace=False))
        subdivision._halve(layout, cells, 0, first, second)
        half = random.integers(2)
        cells.height[0], cells.corners[0] = 1, cells.corners[half]
        exact[(first, second)[half]] = (exact[first] + exact[second]) / 2
        centre = cells.corners[0].mean(axis=0)
        radius = np.nextafter(abs(cells.corners[0] - centre)[:, 1:].max(), 1)
        if subdivision._is_in_a_box(layout, cells.corners[0], np.array([[*centre, radius]])):
            assert abs(exact - list(map(Fraction, centre)))[:, 1:].max() <= radius


def assert_contracts(support, box):
    """The equations are multilinear, so their slopes are largest at the box's corners."""

    def moved(point):
        values = np.array(support.gains_at([(1 - x, x) for x in point]))[support.equations]
        return point - np.array([dot(map(Fraction, row), values) for row in box.inverse])

    centre, radius = np.array([Fraction(mix[1]) for mix in box.centre]), Fraction(box.radius)
    assert abs(moved(centre) - centre).max() <= radius / 2
    for signs in product((-1, 1), repeat=3):
        corner = centre + radius * np.array(signs)
        slopes = [moved(corner + step) - moved(corner) for step in np.identity(3, int)]
        assert np.abs(slopes).sum(axis=0).max() <= HALF


def boxes_hold_where_floats_lose_the_gains(_):
    """Beside a third strategy that earns 2^62, the first player's gains keep only a few bits."""
    for seed in range(10):
        a, b = map(int, np.random.default_rng(seed).integers(300, 900, 2))
        support = full_support(
            lambda p, q, r, a=a, b=b: ((a + b) * q - a, 2 * r - 1, 2 * p - 1), lambda *_: 2**62
        )
        if box := krawczyk.proved_box(support, [np.full(2, 0.5)] * 3, Budget()):
            assert_contracts(support, box)


def boxes_contract_however_far_newton_came(monkeypatch):
    support = full_support(lambda p, q, r: (q * r - HALF / 9, p * r - HALF / 9, p * q - HALF / 9))
    assert_contracts(support, krawczyk.proved_box(support, [np.array([0.7, 0.3])] * 3, Budget()))
    monkeypatch.setattr(krawczyk, "_NEWTON_STEPS", 1)
    if box := krawczyk.proved_box(support, [np.array([0.1, 0.9])] * 3, Budget()):
        assert_contracts(support, box)


def verdict_on(support, guess):
    box = krawczyk.proved_box(support, [np.array([1 - x, x]) for x in guess], Budget())
    return krawczyk.judged(support, *krawczyk.refined(support, box, Budget()))


def roots_beside_a_wall_are_not_misjudged(_):
    """The root has p = +-10^-140, or an outsider that gains that much. It is irrational."""
    for square, side in product([Fraction(k, 17) for k in range(3, 11)], (-1, 1)):
        root = square_root(square)
        shift = root - side * TINY

        def gains(p, q, r, shift=0, square=square):
            return q - r, p + shift - r, (p + shift) * q - square

        inside = full_support(lambda *shares, shift=shift: gains(*shares, shift))
        tempting = full_support(gains, lambda q, _, edge=root + side * TINY: q - edge)
        for verdict in (
            verdict_on(inside, [0, *[float(root)] * 2]),
            verdict_on(tempting, [float(root)] * 3),
        ):
            is_undecided = verdict is krawczyk.NotProved.UNDECIDED
            assert is_undecided or isinstance(verdict, Enclosed) == (side > 0)


def enclosures_hold_the_root(_):
    for square in HALF, Fraction(1, 3), Fraction(1, 4) + TINY:
        support = full_support(lambda p, q, r, square=square: (q - r, p - r, p * q - square))
        box = krawczyk.proved_box(support, [np.full(2, 0.5)] * 3, Budget())
        mixes, error = krawczyk.refined(support, box, Budget())
        found = krawczyk.judged(support, mixes, error)
        for share, radius in (mixes[0][1], error), (found.profile[0].shares[1], found.radius):
            assert (share - radius) ** 2 <= square <= (share + radius) ** 2


def magnified_floats_stay_in_range(_):
    """The kernel's error bound is for values within 1 of zero."""
    support = full_support(lambda p, q, r: (q - r, p - r, 2 * p * q - 1), lambda *_: -(10**9))
    assert support.magnify()
    assert abs(support.floats).max() <= 1


def a_tie_with_an_irrational_equilibrium_is_left_open(_):
    """Each of three volunteers earns exactly 1/2 in the mixed equilibrium, as a lone one does."""

    def payoffs(*acts):
        return [any(acts) - Fraction(act, 2) for act in acts]

    found = gl.MultiplayerGame.from_function(payoffs, [[0, 1]] * 3).equilibria()
    assert found[-1].radius > 0
    efficient = found.refinement_columns()["pareto_efficient"]
    assert efficient == [True, True, True, False, False, False, None]


MARGINS = [
    Margin(
        regret,
        "payoff_error",
        "radius * largest",
        "0",
        a_tie_with_an_irrational_equilibrium_is_left_open,
    ),
    Margin(subdivision, "_is_beaten", "3 * error", "0", cuts_hold_exactly),
    Margin(
        subdivision, "_keeps_a_sign", "(error + (count + 1) * ROUNDOFF)", "0", cuts_hold_exactly
    ),
    Margin(subdivision, "_is_in_a_box", " - _MARGIN", "", cells_in_a_box_are_in_it_exactly),
    Margin(subdivision, "search", "(cells.depths[top] + 3) * ROUNDOFF", "0.0", cuts_hold_exactly),
    Margin(krawczyk, "proved_box", " + round_off", "", boxes_hold_where_floats_lose_the_gains),
    Margin(krawczyk, "proved_box", "slope < 1 / 2", "True", boxes_contract_however_far_newton_came),
    Margin(
        krawczyk,
        "proved_box",
        "bounds[:, 0].max() < radius / 4",
        "True",
        boxes_contract_however_far_newton_came,
    ),
    Margin(
        krawczyk, "judged", "least <= -error", "least <= 0", roots_beside_a_wall_are_not_misjudged
    ),
    Margin(
        krawczyk,
        "judged",
        "outsiders > slacks",
        "outsiders > 0",
        roots_beside_a_wall_are_not_misjudged,
    ),
    Margin(
        krawczyk,
        "judged",
        "least < Fraction(1, 10 ** (_DECIMALS - 1))",
        "False",
        roots_beside_a_wall_are_not_misjudged,
    ),
    Margin(
        krawczyk,
        "judged",
        "(outsiders > -slacks).any()",
        "False",
        roots_beside_a_wall_are_not_misjudged,
    ),
    Margin(krawczyk, "judged", "max(support.sizes), 10**_DECIMALS", "0", enclosures_hold_the_root),
    Margin(
        krawczyk, "refined", "4 * len(point), 1 << _BITS", "1, 1 << 999", enclosures_hold_the_root
    ),
    Margin(
        krawczyk,
        "refined",
        " and not any(np.array(support.gains_at(exact))[support.equations])",
        "",
        enclosures_hold_the_root,
    ),
    Margin(
        Support,
        "magnify",
        " if abs(table).max() <= widest else -1",
        "",
        magnified_floats_stay_in_range,
    ),
]
test_each_check_passes, test_each_margin_is_needed = both_ways(MARGINS)
