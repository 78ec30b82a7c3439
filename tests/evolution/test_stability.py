from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gamelcp as gl
from tests.support import brute_symmetric, brute_verdict, cases, centre, dot, exact, squares, times

RETALIATOR = gl.catalog.hawk_dove_retaliator()


@cases("symmetric")
@pytest.mark.parametrize("method", ["tree", "williams"])
def test_known_verdicts(case, method, engine):
    game = gl.SymmetricGame(case["A"], strategies=case["strategies"])
    expected = sorted((exact(e["x"]), e["verdict"]) for e in case["equilibria"])
    assert sorted((e.x, e.stability.verdict) for e in game.equilibria(method=method)) == expected
    assert sorted(e.x for e in game.ess()) == [
        x for x, verdict in expected if verdict in ("strict", "ess")
    ]


@given(squares(4, -1, 2))
def test_equilibria_and_ess_match_brute_force(engine, A):
    game = gl.SymmetricGame(A)
    assert sorted(e.x for e in game.equilibria()) == sorted(brute_symmetric(A))
    assert game.equilibria() == game.equilibria(method="williams")
    assert sorted(e.x for e in game.ess()) == sorted(
        x for x in brute_symmetric(A) if brute_verdict(A, x) in ("strict", "ess")
    )


@given(squares(5), st.sampled_from(["auto", "lemke-howson", "lemke", "lemke-omega", "tracing"]))
def test_one_equilibrium_is_symmetric(A, method):
    game = gl.SymmetricGame(A)
    assert game.equilibrium(method=method) in game.equilibria()


@given(squares(5), st.integers(0, 2))
def test_every_verdict_and_invader_meets_the_definition(A, tied_columns):
    A = [[0 if j < tied_columns else entry for j, entry in enumerate(row)] for row in A]
    game = gl.SymmetricGame(A)
    pure = [exact(int(i == j) for i in range(len(A))) for j in range(len(A))]
    inside = [
        centre([e.x for e in subset]) for c in game.equilibria().components for subset in c.subsets
    ]
    for x in {*pure, centre(pure), *inside, *(e.x for e in game.equilibria())}:
        found = game.stability(x)
        assert found.verdict == brute_verdict(A, x)
        assert (found.invader is None) == found.is_ess == (found.verdict in ("strict", "ess"))
        assert found.margin > 0

        def shows_verdict(y, x=x, verdict=found.verdict):
            first, second = (dot(y, times(A, other)) - dot(x, times(A, other)) for other in (x, y))
            return {
                "not_nash": first > 0,
                "invadable": first == 0 < second,
                "neutral": first == second == 0 and y != x,
            }[verdict]

        if found.invader:
            assert (sum(found.invader), min(found.invader) >= 0) == (1, True)
            assert shows_verdict(found.invader)
            assert found.invader in pure or not any(map(shows_verdict, pure))


def test_a_resident_can_be_given_in_any_form():
    forms = [
        [0.5, 0.5, 0],
        ("1/2", "1/2", 0),
        {"hawk": 0.5, "Dove": F(1, 2)},
        pd.Series({"Dove": 0.5, "Hawk": 0.5}),
        np.array([0.5, 0.5, 0]),
    ]
    assert {RETALIATOR.stability(form) for form in forms} == {RETALIATOR.ess()[0].stability}


@pytest.mark.parametrize(
    ("resident", "message"),
    [
        ("Bully", "not one of 'Hawk'"),
        ([1, 1, 0], "sum to 2"),
        ([2, -1, 0], "'Dove' is negative"),
        ([1, 0], "needs 3"),
    ],
)
def test_a_bad_resident(resident, message):
    with pytest.raises(gl.InputError, match=message):
        RETALIATOR.stability(resident)


def test_a_rounded_resident_gets_the_nearby_equilibrium():
    game = gl.catalog.rock_paper_scissors(2, 1)
    rescaled = game.stability([0.333, 0.333, 0.333])
    assert rescaled.verdict == "ess"
    assert "rescaled" in rescaled.reason
    rounded = game.stability([0.333, 0.333, 0.334])
    assert (rounded.verdict, rounded.nearby) == ("not_nash", (F(1, 3),) * 3)
    assert (
        "nearby equilibrium, the mix (Rock: 1/3, Paper: 1/3, Scissors: 1/3), whose verdict is 'ess'"
        in rounded.reason
    )
    assert gl.catalog.hawk_dove_retaliator(edge=0.1).stability(
        [0.091, 0.627, 0.282]
    ).nearby == exact(["1/11", "200/319", "90/319"])
    assert game.stability([0.5, 0.3, 0.2]).nearby is None


def test_margins():
    assert gl.catalog.prisoners_dilemma().stability("Defect").margin == pytest.approx(1 / 5)
    root = 2**0.5
    noisy = gl.catalog.rock_paper_scissors(1 + root, root - 1 + 2e-15, 1).equilibria()[0].stability
    assert noisy.fragile
    assert "fragile" in noisy.reason


def test_screening_never_lets_a_corner_speak_for_a_continuum():
    found = RETALIATOR.screen()
    frame = found.to_frame()
    assert frame.verdict.tolist() == ["not_nash", "not_nash", "neutral", "ess", "invadable"]
    assert frame.kind.tolist().count("continuum corner") == 2
    assert "Retaliator is neutral; the mix (Dove: 2/3, Retaliator: 1/3) is invadable" in " ".join(
        str(found).split()
    )


def test_screening_given_mixes():
    mixes = pd.DataFrame(
        {"Retaliator": [0, 0.9], "Dove": [0.5, 0.1], "Hawk": [0.5, 0]}, index=["field", "lab"]
    )
    assert RETALIATOR.screen(mixes).to_frame()[["resident", "verdict"]].values.tolist() == [
        ["field", "ess"],
        ["lab", "neutral"],
    ]
    assert RETALIATOR.invasion_table(mixes).loc["field", "lab"] == "repelled"


def test_the_invasion_table():
    table = RETALIATOR.invasion_table()
    assert table.values.tolist() == [
        ["neutral", "invades", "invades"],
        ["invades", "neutral", "neutral"],
        ["repelled", "neutral", "neutral"],
    ]
    assert RETALIATOR.invasion_table(fitness=True).loc["Dove", "Hawk"] == 1


def test_a_set_of_ess_alone_still_gives_each_its_own_index(monkeypatch):
    monkeypatch.setattr("gamelcp.results.components._NARROW", 0)
    assert [component.index for component in gl.catalog.stag_hunt().ess().components] == [1, 1]


def test_a_frame_with_no_ess_keeps_its_types():
    frame = gl.catalog.rock_paper_scissors().ess().to_frame()
    assert (len(frame), frame.Rock.dtype, frame.is_ess.dtype) == (0, float, bool)


def test_the_circular_matrix_has_4410_ess():
    row = [0, 15, 15, 7, 15, 15, 7, 7, 15, 7, 15, 15, 7, 15, 7, 7, 15, 15, 7, 15, 15]
    assert len(gl.SymmetricGame([np.roll(row, shift) for shift in range(21)]).ess()) == 4410


def test_a_label_that_is_also_a_column_name_gets_a_prefix():
    frame = gl.SymmetricGame([[1, 0], [0, 1]], strategies=["payoff", "b"]).ess().to_frame()
    assert list(frame) == ["component", "share:payoff", "share:b", "payoff", "verdict", "is_ess"]
