"""The margins of subdivision and of Krawczyk's test, on games with roots planted at a wall."""

from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import isqrt

import numpy as np

import gamelcp as gl
from gamelcp.budget import Budget
from gamelcp.games import regret
from gamelcp.games.pareto import Enclosure
from gamelcp.kernels import separation, subdivision
from gamelcp.polynomial import edges, extents, optimum, orbits
from gamelcp.polynomial.bernstein import Coefficients
from gamelcp.polynomial.earnings import Earnings
from gamelcp.polynomial.enumeration import SupportSolver
from gamelcp.polynomial.roots import Root
from gamelcp.polynomial.subdivision import Equations
from gamelcp.results.multiplayer import MultiplayerEquilibrium
from gamelcp.semialgebraic import decisions, krawczyk
from gamelcp.semialgebraic.decisions import roots_of
from gamelcp.semialgebraic.points import ERROR, Point
from gamelcp.semialgebraic.polynomials import Undecided, as_fraction, as_rational, ring
from tests.proofs.mutants import Margin, both_ways

HALF, TINY = Fraction(1, 2), Fraction(1, 10**140)
FULL = ((0, 1),) * 3


def planted(gains, outsider=None):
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

    return gl.MultiplayerGame.from_function(payoffs, [range(3 if outsider else 2)] * 3).form


def square_root(number):
    """From below, to 200 decimals."""
    return Fraction(isqrt(int(number * 10**400)), 10**200)


def test_cuts_keep_a_planted_root():
    """The gains are 0 at a vertex of the cells, where floats are pure round-off."""
    for seed, coupling in product(range(12), (0, 1)):
        a, b, c = map(int, np.random.default_rng(seed).integers(10**17, 10**18, 3))

        def gains(p, q, r, a=a, b=b, c=c, coupling=coupling):
            x, y, z = 16 * p - 7, 8 * q - 3, 8 * r - 5
            return a * y + coupling * b * z, b * z + coupling * c * x, c * x + coupling * a * y

        assert not subdivision_of(planted(gains)).is_soon_empty()


def subdivision_of(game, support=FULL):
    solver = SupportSolver(game, True, Budget())
    return solver._subdivision(support, Equations(solver.earnings, support, True, Budget()))


def one_step(values, depth=0, degree=1, is_played=(True, True, True)):
    """Say whether a cell of one population on two corners is dropped. Its gains are by vertex."""
    game = gl.GroupGame.from_function(lambda *_: 0, range(3), degree + 1).form
    search = subdivision_of(game, ((0, 1),))
    layout, cells = search._layout._replace(is_played=np.array(is_played)), search._cells
    cells.values[0], cells.depths[0] = np.resize(values, cells.values[0].shape), depth
    subdivision.search(layout, cells, search._boxes, search._work, 1.0, 1)
    return cells.height[0] == 0


def gains_within_their_error_drop_no_cell(_):
    """Each of these could be 0 at every vertex, or in the second case at the first."""
    unit = 2.0**-53
    assert not one_step([0, 2 * unit, 0])
    assert not one_step([[0, 2 * unit, 0], [0, 1e-9, 0]])
    assert not one_step([0, 400 * unit, 0], depth=10, degree=40)
    assert one_step([0, 1e-9, 0])


def an_unplayed_strategy_may_lose(_):
    game = gl.GroupGame.from_function(lambda *_: 0, range(3), 2).form
    layout = subdivision_of(game, ((0, 1),))._layout
    values, weights = np.array([[0, 0, -1.0]] * 2), np.array([[0.0, 0], [0, 0], [-1, 0]])
    assert not separation._is_positive(layout, values, weights, 0.0)


def cells_in_a_box_are_in_it_exactly(_):
    """After many halvings a corner is rounded, and a box's wall can fall within that error."""
    random, count = np.random.default_rng(0), 3
    search = subdivision_of(
        gl.GroupGame.from_function(lambda *_: 0, range(3), 2).form, ((0, 1, 2),)
    )
    layout, cells, exact = search._layout, search._cells, np.identity(count, int) * Fraction(1)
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


def assert_contracts(equations, box):
    """The equations are multilinear, so their slopes are largest at the box's corners."""

    def moved(point):
        values = [as_fraction(equation(*map(as_rational, point))) for equation in equations]
        return point - np.vectorize(as_fraction)(box.inverse) @ values

    centre = np.array(list(map(as_fraction, box.centre)))
    assert abs(moved(centre) - centre).max() <= box.radius / 4
    for signs in product((-1, 1), repeat=3):
        corner = centre + box.radius * np.array(signs)
        slopes = [moved(corner + step) - moved(corner) for step in np.identity(3, int)]
        assert np.abs(slopes).sum(axis=0).max() <= HALF


def boxes_contract_however_far_newton_came(monkeypatch):
    p, q, r = ring(3).gens()
    equations = [18 * q * r - 1, 18 * p * r - 1, 18 * p * q - 1]
    assert_contracts(equations, krawczyk.proved_box(equations, [0.3] * 3, Budget()))
    monkeypatch.setattr(krawczyk, "_NEWTON_STEPS", 1)
    if box := krawczyk.proved_box(equations, [0.9] * 3, Budget()):
        assert_contracts(equations, box)


def root_near(game, guess):
    equations = Equations(Earnings(game), FULL, True, Budget())
    return equations.root_in(equations.box_near([np.array([1 - x, x]) for x in guess]))


def roots_beside_a_wall_are_not_misjudged(_):
    """The root has p = +-10^-140, or an outsider that gains that much. It is irrational."""
    for square, side in product([Fraction(k, 17) for k in range(3, 11)], (-1, 1)):
        root = square_root(square)
        shift = root - side * TINY

        def gains(p, q, r, shift=0, square=square):
            return q - r, p + shift - r, (p + shift) * q - square

        inside = planted(lambda *shares, shift=shift: gains(*shares, shift))
        tempting = planted(gains, lambda q, _, edge=root + side * TINY: q - edge)
        for game, guess in (inside, [0, *[float(root)] * 2]), (tempting, [float(root)] * 3):
            with suppress(Undecided):
                assert (root_near(game, guess) is not None) == (side > 0)


def enclosures_hold_the_root(_):
    for square in HALF, Fraction(1, 3), Fraction(1, 4) + TINY:
        game = planted(lambda p, q, r, square=square: (q - r, p - r, p * q - square))
        root = root_near(game, [0.5] * 3)
        shown = MultiplayerEquilibrium.of(game, root)
        for share, radius in (root.shares[1], root.error), (shown.mixes[0][1], shown.radius):
            assert (share - radius) ** 2 <= square <= (share + radius) ** 2
        least, most = extents.share_extents(root, Budget())[1]
        assert least**2 <= square <= most**2


def exact_points_are_enclosed(_):
    """The second coordinate changes 10^9 times as fast as the generator, and the third is tiny."""
    x, y, z = ring(3).gens()
    start = Point.of([0] * 3).with_value(0, max(roots_of(2 * x * x - 1, Budget())), Budget())
    near, error = start.estimate(start.value(10**9 * x))
    assert (near - error) ** 2 <= 10**18 * HALF <= (near + error) ** 2
    tiny = x - as_rational(square_root(HALF))
    root = Root.at(start.mapped([tiny, 1 - tiny]), [2])
    assert root.shares[0] > 2 * root.error


def errors_add_up_in_one_share(monkeypatch):
    """Every estimate is off by as much as it may be, and all in the same direction."""
    game = gl.GroupGame.from_function(lambda own, others: others[own], range(6), 2).form
    sixth, unit = Fraction(1, 6), Fraction(1, 10**20)
    worst = (sixth + TINY,) * 5, TINY
    monkeypatch.setattr("gamelcp.polynomial.subdivision.refined", lambda *_: worst)
    root = Equations(Earnings(game), (tuple(range(6)),), True, Budget()).root_in(None)
    assert abs(root.shares[0] - sixth) <= root.error

    share = Fraction(1, 10) + unit * Fraction(49, 100)
    root = Root.of([1 - 5 * share, *[share] * 5], [6], TINY)
    shown = MultiplayerEquilibrium.of(game, root)
    assert abs(shown.mixes[0][0] - root.shares[0]) <= shown.radius

    (x,) = ring(1).gens()
    start = Point.of([0]).with_value(0, max(roots_of(2 * x * x - 1, Budget())), Budget())
    point = start.mapped([x, *[(1 - x) / 5] * 5])
    true_shares = [square_root(HALF), *[(1 - square_root(HALF)) / 5] * 5]
    vars(point)["estimates"] = tuple(share + ERROR - TINY for share in true_shares)
    root = Root.at(point, [6])
    assert abs(root.shares[0] - true_shares[0]) <= root.error


def estimates_are_not_taken_for_the_truth(_):
    """Each number here is sqrt(1/2), or is 0 there."""
    (x,), budget = ring(1).gens(), Budget()
    point, double = (
        Point.of([0]).with_value(0, max(roots_of(square - 1, budget)), budget)
        for square in (2 * x * x, x * x / 2)
    )
    assert decisions.upper_bound(x, point) ** 2 >= HALF >= decisions.upper_bound(-x, point) ** 2
    other = double.mapped([x / 2])
    vars(other)["estimates"] = (square_root(HALF) + ERROR - TINY,)
    assert point.is_same_as(other, budget)

    first, second = ring(2).gens()
    (root,) = edges.roots_on_edge(
        first**2 - 2 * first * second - second**2, [0, 1], [0, 1], [2], budget
    )
    assert (root.shares[0] - root.error) ** 2 <= HALF <= (root.shares[0] + root.error) ** 2
    near = Root.of([square_root(HALF), 1 - square_root(HALF)], [2], TINY)
    assert near.is_near(root)
    assert near.sign(2 * first**2 - 1) is None

    game = planted(lambda p, q, r: (2 * q * r - 1, 2 * p * r - 1, 2 * p * q - 1))
    payoff, error = extents.payoff_at(game, Root.of(near.shares[::-1] * 3, [2] * 3, TINY), [1] * 3)
    assert abs(payoff) <= error
    least, most = extents.around(HALF, TINY)
    assert least <= HALF - TINY < HALF + TINY <= most


def a_near_tie_with_a_continuum_is_left_open(_):
    """The first player may mix in any way, which pays the second anything from 0 to 1."""
    game = gl.MultiplayerGame.from_function(lambda a, *_: [0, a, 0], [[0, 1], [0], [0]])
    (region,) = game.equilibria().regions
    for payoff in 1, 1 - TINY / 2:
        outcome = Enclosure((0, payoff, 0), TINY)
        assert extents.is_bettered(game.form, outcome, region, Budget()) is None


def magnified_floats_stay_in_range(_):
    """The kernel's error bound is for values within 1 of zero."""
    game = planted(lambda p, q, r: (q - r, p - r, 2 * p * q - 1), lambda *_: -(10**9))
    assert abs(Coefficients(Earnings(game), Budget()).magnified(FULL)).max() <= 1


def equal_irrational_values_count_as_equal(_):
    """Estimates of one share get one grade, and a root that only seems better is not kept."""
    game = planted(lambda p, q, r: (2 * q * r - 1, 2 * p * r - 1, 2 * p * q - 1))
    share, error = square_root(HALF), Fraction(1, 10**100)
    shares = [
        part for step in (0, 1, -1) for part in (1 - share - step * TINY, share + step * TINY)
    ]
    assert len(set(orbits._graded([Root.of(shares, [2] * 3, error)], Budget())[0])) == 2
    search, low = optimum.Optimum(game, [1, 1, 1]), Root.of([1 - share, share] * 3, [2] * 3, error)
    search._offer(low)
    search._offer(Root.of([1 - share - TINY, share + TINY] * 3, [2] * 3, error))
    assert search.root is low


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
    Margin(subdivision, "_is_beaten", "3 * error", "0", gains_within_their_error_drop_no_cell),
    Margin(subdivision, "search", " * layout.degree", "", gains_within_their_error_drop_no_cell),
    Margin(
        subdivision,
        "search",
        "(cells.depths[top] * layout.degree + 3) * ROUNDOFF",
        "0.0",
        gains_within_their_error_drop_no_cell,
    ),
    Margin(subdivision, "_is_in_a_box", " - _MARGIN", "", cells_in_a_box_are_in_it_exactly),
    Margin(
        separation,
        "_is_positive",
        "(error + (strategies + 1) * ROUNDOFF)",
        "0",
        gains_within_their_error_drop_no_cell,
    ),
    Margin(
        separation,
        "_is_positive",
        "not layout.is_played[strategy]",
        "False",
        an_unplayed_strategy_may_lose,
    ),
    Margin(krawczyk, "proved_box", "2 * slope < 1", "True", boxes_contract_however_far_newton_came),
    Margin(krawczyk, "proved_box", "4 * shift < h", "True", boxes_contract_however_far_newton_came),
    Margin(
        krawczyk,
        "refined",
        "Fraction(2, 1 << _BITS)",
        "Fraction(1, 1 << 999)",
        enclosures_hold_the_root,
    ),
    Margin(
        krawczyk,
        "refined",
        "not any(evaluated(equation, exact)",
        "not any(0",
        enclosures_hold_the_root,
    ),
    Margin(
        Equations, "root_in", "least <= -error", "least <= 0", roots_beside_a_wall_are_not_misjudged
    ),
    Margin(
        Equations,
        "root_in",
        "least < CLEARANCE * error",
        "False",
        roots_beside_a_wall_are_not_misjudged,
    ),
    Margin(
        Equations, "is_wanted", "not all(signs)", "False", roots_beside_a_wall_are_not_misjudged
    ),
    Margin(extents, "around", "math.ceil", "math.floor", enclosures_hold_the_root),
    Margin(extents, "around", "math.floor", "math.ceil", enclosures_hold_the_root),
    Margin(Point, "estimate", " * steepest", "", exact_points_are_enclosed),
    Margin(
        orbits, "_graded", "share - error > reach", "True", equal_irrational_values_count_as_equal
    ),
    Margin(
        optimum.Optimum,
        "_offer",
        "self._value = root, value + error",
        "self._value = root, value - error",
        equal_irrational_values_count_as_equal,
    ),
    Margin(
        Coefficients,
        "magnified",
        " if abs(row).max() <= widest else -1",
        "",
        magnified_floats_stay_in_range,
    ),
    Margin(Equations, "root_in", "error *= len(values)", "pass", errors_add_up_in_one_share),
    Margin(
        MultiplayerEquilibrium, "of", "max(map(len, root.support))", "1", errors_add_up_in_one_share
    ),
    Margin(Root, "at", "sizes, 4 * max(sizes) * error", "sizes, error", errors_add_up_in_one_share),
    Margin(Root, "at", "< CLEARANCE * 4 * max(sizes) * error", "< -1", exact_points_are_enclosed),
    Margin(Root, "is_near", "self.error + other.error", "0", estimates_are_not_taken_for_the_truth),
    Margin(
        Root,
        "sign",
        "self.error * as_fraction(steepest)",
        "0",
        estimates_are_not_taken_for_the_truth,
    ),
    Margin(
        decisions, "upper_bound", "value + error", "value", estimates_are_not_taken_for_the_truth
    ),
    Margin(Point, "is_same_as", "2 * ERROR", "0", estimates_are_not_taken_for_the_truth),
    Margin(
        edges,
        "roots_on_edge",
        "Fraction(1, 1 << _BITS)",
        "Fraction(0)",
        estimates_are_not_taken_for_the_truth,
    ),
    Margin(
        extents, "payoff_at", "sum(map(abs, weights))", "0", estimates_are_not_taken_for_the_truth
    ),
    Margin(extents, "around", "value - error", "value", estimates_are_not_taken_for_the_truth),
    Margin(extents, "around", "value + error", "value", estimates_are_not_taken_for_the_truth),
    Margin(
        extents,
        "is_bettered",
        "is_reached(-outcome.error)",
        "is_reached(0)",
        a_near_tie_with_a_continuum_is_left_open,
    ),
    Margin(
        extents,
        "is_bettered",
        "is_reached(outcome.error)",
        "is_reached(0)",
        a_near_tie_with_a_continuum_is_left_open,
    ),
]
test_each_check_passes, test_each_margin_is_needed = both_ways(MARGINS)
