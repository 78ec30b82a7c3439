import pickle
import random
from fractions import Fraction
from functools import cache
from itertools import product

import flint
import pytest
import sympy

import gamelcp as gl
from gamelcp import GameFamily, catalog
from gamelcp.arithmetic.algebraic import between, real_roots
from gamelcp.budget import Budget
from gamelcp.catalog.families import MODELS

CELLS = [
    "0",
    "1",
    "2",
    "-1",
    "t",
    "-t",
    "1-t",
    "2*t",
    "t-1",
    "t^2",
    "1/t",
    "abs(t)",
    "min(t, 1)",
    "max(t^2, 1)/(t-1)",
]
# Quotients that cancel, so that a denominator changes sign where the divisor as written does not.
POLES = ["0", "1", "(1-t)/(1-t^2)", "t/t^2", "1/t^2", "(t+1)/(t^2+t)", "t", "(t-2)/(t-2)^2"]
PENALTIES = ["0", "1", "-10^12", "-10^9*t^2", "t", "1-t", "2"]
NEARLY_SYMMETRIC = ["1", "1+1e-9", "1+t/10^9", "0", "1-t/10^9", "t/10^9"]
RATES = ["1320/2297", "737/1861", "t*977/2297", "1349/2061", "(1-t)*712/2061", "1124/1861*t"]


def random_family(seed, cells, size=3):
    draw = random.Random(seed)

    def table(width):
        rows = [[draw.choice(cells) for _ in range(width)] for _ in range(size)]
        rows[0][0] = cells[-1] if seed % 5 == 0 else cells[4]
        return rows

    return (
        GameFamily(table(size), kind="symmetric")
        if seed % 2
        else GameFamily(table(width := draw.randint(1, size)), table(width))
    )


def check(family, regime, point):
    """The regime's name and formulas against the game solved at this point."""
    try:
        game = family(**point)
    except gl.InputError:
        assert regime.name == "undefined"
        return
    found = game.ess() if isinstance(game, gl.SymmetricGame) else game.equilibria()
    names = (", ".join("+".join(map(str, mix.support)) for mix in e.profile) for e in found)
    assert regime.name == (" | ".join(dict.fromkeys(names)) or "no ESS"), point
    by_formula = {
        tuple(f(**point) for f in [*own.values(), *own.payoffs]) for own in regime.formulas
    }
    assert by_formula == {tuple(e.to_row().numbers) for e in found}, point


@pytest.mark.parametrize(
    "cells",
    [CELLS[:9], CELLS, POLES, PENALTIES, NEARLY_SYMMETRIC, RATES],
    ids=["linear", "kinks", "poles", "penalties", "nearly symmetric", "rates"],
)
def test_one_range_against_solving_the_game(cells):
    for seed in range(30 if cells[2] == "2" else 10):
        family = random_family(seed, cells, 3 + (seed % 3 == 0))
        found, points = family.regimes(t=(-2, 3)), {Fraction(k, 2) for k in range(-4, 7)}
        assert found.complete
        assert list(found.breakpoints) == sorted(set(found.breakpoints))
        for regime in found:
            if regime.low != regime.high:
                inside = between(regime.low, regime.high)
                ends = [
                    Fraction(float(end)) if isinstance(end, gl.AlgebraicNumber) else end
                    for end in (regime.low, regime.high)
                ]
                points |= {inside, *ends, *(end + (inside - end) / 10**6 for end in ends)}
        for t in points:
            check(family, found.at(t=t), {"t": t})


def test_two_ranges_against_solving_the_game():
    cells, draw = ["0", "1", "2", "s", "t+s", "-t", "1-s", "t", "max(s, t)*s"], random.Random(0)
    for seed in range(14):
        family = random_family(seed, cells[:-1] if seed % 5 else cells, 2 + seed % 2)
        found = family.regimes(s=(-1, 2), t=(-2, 2))
        on_borders = product(range(-1, 3), (-1, 0, 1))
        generic = [
            (Fraction(draw.randrange(-997, 1994), 997), Fraction(draw.randrange(-1982, 1982), 991))
            for _ in range(25)
        ]
        for s, t in [*on_borders, *generic]:
            check(family, regime := found.at(s=s, t=t), {"s": s, "t": t})
            if (s, t) in generic:
                assert regime in found
                assert [
                    own
                    for own in found
                    if holds(own.condition, s=s, t=t) and "part" not in own.condition
                ] in ([regime], [])
                assert holds(regime.condition, s=s, t=t)


@cache
def relation(text):
    return sympy.lambdify(sympy.symbols("s t"), sympy.sympify(text))


def holds(condition, **point):
    text = condition.removeprefix("part of ").replace("everywhere", "0 < 1")
    return any(
        all(relation(part)(point["s"], point["t"]) for part in own.split(" and "))
        for own in text.split("; or ")
    )


def test_names_are_those_of_a_sweep():
    family = catalog.family("hawk_dove_retaliator")
    found, swept = family.regimes(V=(0, 8)), gl.sweep(family, {"V": range(9)})
    assert [found.at(V=V).name for V in range(9)] == swept.cells.regime.tolist()


def test_a_regime_a_millionth_wide():
    family = GameFamily(
        [["t - 1/3", 0], [0, "1/3 + 1e-6 - t"]], kind="symmetric", strategies=["A", "B"]
    )
    found = family.regimes(t=(0, 1))
    assert found.breakpoints == (Fraction(1, 3), Fraction(1, 3) + Fraction(1, 10**6))
    assert [(own.name, own.includes_low, own.includes_high) for own in found] == [
        ("B", True, True),
        ("A | B", False, False),
        ("A", True, True),
    ]


def test_a_regime_at_one_irrational_point():
    found = GameFamily([["(t^2-2)^2", 0], [0, 1]], kind="symmetric").regimes(t=(0, 2))
    assert [own.name for own in found] == ["0 | 1", "1", "0 | 1"]
    (root,) = found.breakpoints
    assert found[1].low == found[1].high == root == pickle.loads(pickle.dumps(root))
    assert (root.to_sympy(), float(root)) == (sympy.sqrt(2), 2**0.5)
    assert Fraction(14142135623730950488, 10**19) < root < Fraction(14142135623730950489, 10**19)
    assert "~1.41421 is a root of t^2 - 2." in repr(found)


def test_irrational_points_agree_with_the_same_family_in_a_rational_parameter():
    """With t = u^2 on u > 0, the game at u = sqrt(2) is the one at t = 2."""
    cells = ["0", "1", "2", "-1", "t-2", "2-t", "t", "t-1", "2*t-4"]
    for seed in range(30):
        plain, squared = (
            random_family(seed, own) for own in (cells, [c.replace("t", "(u^2)") for c in cells])
        )
        each = plain.regimes(t=(1, 9)), squared.regimes(u=(1, 3))
        first, second = ([(r.name, r.includes_low, r.includes_high) for r in own] for own in each)
        assert first == second


def test_borders_of_every_direction():
    family = GameFamily([["min(a - 1, b - 2)", 0], [0, "9 - a^2 - b^2"]], kind="symmetric")
    found = family.regimes(a=(0, 4), b=(0, 4))
    assert {"a = 1", "b = 2", "a^2 + b^2 = 9"} <= set(map(str, found.borders))
    for border in found.borders:
        assert all(one is not other for one, other in border.pairs)


def test_functions_and_sympy_expressions():
    V, C = sympy.symbols("V C")
    text = GameFamily([["(V-C)/2", "max(V, 1)"], [0, "V/2"]], kind="symmetric")

    def payoff(own, other, V, C=4, biggest=max):
        return [[(V - C) * 0.5, biggest(V, 1)], [0, V / 2]][own][other]

    others = [
        GameFamily(sympy.Matrix([[(V - C) / 2, sympy.Max(V, 1)], [0, V / 2]]), kind="symmetric"),
        GameFamily.from_function(payoff, [0, 1]),
        GameFamily.from_function(lambda i, j, V, C: payoff(i, j, V, C, sympy.Max), [0, 1]),
    ]
    for other in others:
        assert repr(other.regimes(V=(0, 5), C=4)) == repr(text.regimes(V=(0, 5), C=4))
        assert other(V=0.1, C=3) == text(V=0.1, C=3)
    mix = text.regimes(V=(1, 5), C=(1, 5)).at(V=2, C=3).formulas[0]
    assert (mix[0].to_sympy(), mix.payoff.to_latex()) == (V / C, r"\frac{V (C - V)}{2 C}")
    assert pickle.loads(pickle.dumps(mix.payoff)) == mix.payoff


def test_a_function_may_jump():
    family = GameFamily.from_function(lambda i, j, t: i * (1 if t == 2 or t > 3 else -1), [0, 1])
    assert [(own.condition, own.name) for own in family.regimes(t=(0, 4))] == [
        ("0 <= t < 2", "0"),
        ("t = 2", "1"),
        ("2 < t <= 3", "0"),
        ("3 < t <= 4", "1"),
    ]


@pytest.mark.parametrize("name", MODELS)
def test_the_catalogs_families_are_its_games(name):
    family = catalog.family(name)
    point = {own: 3 + 2 * at**2 for at, own in enumerate(family.parameters)}
    assert (family(), family(**point)) == (MODELS[name](), MODELS[name](**point))


@pytest.mark.parametrize(
    ("cell", "parameters", "message"),
    [
        ("exp(t)", {"t": (0, 1)}, "row 0, column 0: .*use sweep"),
        ("t^(1/2)", {"t": (0, 1)}, "use sweep"),
        ("2^t", {"t": (0, 1)}, "use sweep"),
        ("(t+1)^1000000", {"t": (0, 1)}, "degree past the limit"),
        ("t", {"t": (1, 0)}, "lower value"),
        ("t", {"t": (0, 1, 2)}, "needs 2"),
        ("t", {"t": 1}, "one or two ranges"),
        ("t*s", {"t": (0, 1)}, "needs a value for 's'"),
        ("t", {"t": (0, 1), "u": 1}, "'u' is not a parameter"),
        ("__import__('os')", {}, r"A\[0\]\[0\]: the formula has an unexpected"),
    ],
)
def test_bad_input(cell, parameters, message):
    with pytest.raises(gl.InputError, match=message):
        GameFamily([[cell, 0], [0, 1]], kind="symmetric").regimes(**parameters)


def test_limits():
    with pytest.raises(gl.InputError, match="12x12 game is past the limit"):
        GameFamily([["t"] * 12] * 12, kind="symmetric").regimes(t=(0, 1))
    family = GameFamily([["exp(k)*t", 0], [0, "s"]], kind="zero-sum")
    for ranges in ({"s": 1}, {"s": (1, 2)}):
        found = family.regimes(t=(1, 2), k=0, **ranges, time_limit=0)
        assert "INCOMPLETE" in repr(found)
        assert found.at(t=1, s=1).formulas[0]["row:0"] == Fraction(1, 2)


def corner(cell, **parameters):
    return GameFamily([[cell, 0], [0, 0]], kind="symmetric").regimes(**parameters)


def test_long_numbers_and_close_roots():
    assert "3000000000" in corner("(t-1)*(t-3000000000)", t=(0, 2)).to_latex()
    assert len(corner("(t-s)*(t-s-1/10^12)", t=(0, 2), s=(0, 1)).borders) == 2
    assert corner("(t^3-2)*(t^3-2-1/10^8)", t=(0, 2))[2].condition == "~1.259921 < t < ~1.2599211"


def test_poles_behind_a_kink():
    for cell in ("1/max(t, 0)", "1/max(0, t)"):
        assert [(own.condition, own.name) for own in corner(cell, t=(-1, 2))] == [
            ("-1 <= t <= 0", "undefined"),
            ("0 < t <= 2", "0"),
        ]
    with pytest.raises(gl.InputError, match="row 0, column 0: it divides by zero"):
        GameFamily.from_function(lambda i, j, t: t * i / (i + j), [0, 1]).regimes(t=(0, 1))
    with pytest.raises(gl.InputError, match="use sweep"):
        GameFamily.from_function(lambda i, j, t: 3 // t, [0, 1]).regimes(t=(1, 2))


def test_a_kink_tells_distant_regimes_apart():
    found = GameFamily([[2], ["s^2+t^2"]], [[1], ["min(s,t)"]]).regimes(s=(-1, 1), t=(-2, 2))
    assert not any("part" in own.condition for own in found)


def test_a_denominator_changes_sign_between_two_poles():
    family = GameFamily([["(1-d)/(1-d^2)"] * 2, [0, 0]], kind="symmetric")
    assert [own.name for own in family.regimes(d=(-2, 2))] == [
        "1",
        "undefined",
        "0",
        "undefined",
        "0",
    ]
    family = GameFamily([["1/(a*b)", "1/a^2"], [0, 0]], kind="symmetric")
    found = family.regimes(a=(-1, 1), b=(-1, 1))
    for a, b in product([Fraction(-1, 2), Fraction(1, 3)], repeat=2):
        check(family, found.at(a=a, b=b), {"a": a, "b": b})


def test_roots_of_a_high_degree():
    family = GameFamily([["t^20 - t - 1", 0], ["t^19/3 - 1", "1/2"]], kind="symmetric")
    squared = GameFamily([["(t^2)^10", 0], ["t^19/3 + t", "1/2"]], kind="symmetric")
    assert family.regimes(t=(-2, 2)).breakpoints == squared.regimes(t=(-2, 2)).breakpoints
    x = sympy.Symbol("x")
    polynomial = sympy.Poly(x**31 - 40 * x**3 + 17 * x + 1)
    coefficients = flint.fmpz_poly(list(map(int, polynomial.all_coeffs()[::-1])))
    roots = sorted(real_roots(coefficients, Fraction(-1), Fraction(3), Budget()))
    assert [root.to_sympy() for root in roots] == polynomial.real_roots()[1:]


def test_regimes_cross_to_another_process():
    family = GameFamily.from_function(lambda i, j, s, t: (i - j) * t + i * j * s / (1 + t), [0, 1])
    for ranges in ({"s": 1}, {"s": (-1, 2)}):
        found = family.regimes(t=(-2, 2), **ranges)
        copy = pickle.loads(pickle.dumps(found))
        assert repr(copy) == repr(found)
        assert repr(copy.at(t=1, s=1)) == repr(found.at(t=1, s=1))


def test_an_irrational_number_is_ordered_but_not_against_nan():
    (root,) = gl.GameFamily([["t^2", 0], [2, 1]], kind="symmetric").regimes(t=(0, 2)).breakpoints

    def comparisons(other):
        return [root < other, root <= other, root >= other, root > other]

    assert comparisons(1.5) == [True, True, False, False]
    assert comparisons(1) == [False, False, True, True]
    assert comparisons(root) == [False, True, True, False]
    assert comparisons(float("nan")) == [False] * 4
