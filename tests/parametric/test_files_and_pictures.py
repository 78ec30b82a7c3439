import io
import json
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import gamelcp as gl
from gamelcp.arithmetic.formulas import as_formula, evaluate, formula_text
from gamelcp.cli.main import main
from tests.support import ROOT

FILE = str(ROOT / "games" / "studies" / "hawk-dove-formulas.csv")


def read(text, **options):
    return gl.read(io.StringIO(text), **options)


def test_tables_of_formulas_are_read_as_families():
    assert gl.read(FILE)(V=1, C=3) == gl.catalog.hawk_dove(1, 3)
    assert read(",D,C\nC,S,R\nD,P,T")(R=3, S=0, T=5, P=1).A == [[3, 0], [5, 1]]
    assert read(',L,R\nT,"1-c, c","0, 2"')(c=3) == gl.Game(
        [[-2, 0]], [[3, 2]], rows=["T"], cols=["L", "R"]
    )
    assert read(",a,b\na,1,c\nb,0,2", parameters=["c"]).parameters == ("c",)
    frame = pd.DataFrame({"b": ["x", 1], "a": [0, "2*x"]}, index=["a", "b"])
    assert gl.GameFamily(frame, kind="symmetric")(x=5).A == [[0, 5], [10, 1]]


@pytest.mark.parametrize(
    "cells",
    ["1,n/a,2,3", "1,x,2,3", "win,lose,lose,win", "1,2 apples,3,4", "1,see-notes below,3,4"],
)
def test_a_faulty_table_of_numbers_is_still_refused(cells):
    with pytest.raises(gl.InputError):
        read(",a,b\na,{},{}\nb,{},{}".format(*cells.split(",")))


@pytest.mark.parametrize(
    "text",
    [
        "a-(b-1)",
        "-a^2",
        "(-a)^2",
        "a/(b*3)",
        "a/(2/3)",
        "(a^2)^3",
        "2^-b",
        "a*-b",
        "-(a+b)/2",
        "1/2*a-min(a,-b)",
        "a^(1/2*4)",
        "a- -1",
    ],
)
def test_a_formula_prints_as_it_means(text):
    formula, point = as_formula(text), {"a": Fraction(7, 3), "b": Fraction(5)}
    assert evaluate(as_formula(formula_text(formula)), point) == evaluate(formula, point)


def test_the_command(capsys, tmp_path):
    assert main(["regimes", FILE, "--range", "V=1:5", "--set", "C=4", "--format", "json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["breakpoints"], found["regimes"][0]["equilibria"][0]["x"][0]) == (["4"], "V/4")
    picture = tmp_path / "phases.png"
    assert (
        main(
            [
                "regimes",
                FILE,
                "--range",
                "V=1:5",
                "--range",
                "C=1:5",
                "--format",
                "latex",
                "--plot",
                str(picture),
            ]
        )
        == 0
    )
    assert r"$V < C$ & Hawk+Dove & Hawk: $\frac{V}{C}$" in capsys.readouterr().out
    assert picture.stat().st_size
    assert main(["regimes", FILE, "--range", "V=1:5", "--set", "C=4", "--format", "csv"]) == 0
    assert "Hawk+Dove,1,4,True,False,0,V/4" in capsys.readouterr().out
    assert main(["regimes", FILE, "--range", "V=1:5", "--set", "C=4", "--time-limit", "0"]) == 3
    for words in (
        ["regimes", FILE, "--range", "V=1:5"],
        ["regimes", FILE, "--range", "V=1"],
        ["solve", FILE],
    ):
        assert main(words) == 2


def test_borders_are_drawn_on_their_curves():
    family = gl.GameFamily([["4 - a^2 - b^2", 0], [0, "a - 1"]], kind="symmetric")
    ax = gl.plot.phase_diagram(family.regimes(a=(-3, 3), b=(-3, 3)))
    x, y = np.vstack([line.get_xydata() for line in ax.lines]).T
    on_circle, on_line = abs(np.hypot(x, y) - 2) < 1e-9, abs(x - 1) < 1e-9
    assert (on_circle | on_line).all()
    assert np.ptp(y[on_circle]) > 3.99 < np.ptp(y[on_line]) - 2
    assert {shown.get_text() for shown in ax.texts} == {"$a = 1$", "$a^{2} + b^{2} = 4$"}


def test_branches_are_solid_where_stable():
    found = gl.catalog.family("stag_hunt").regimes(hare=(1, 6))
    lines = [
        line
        for line in gl.plot.branches(found, strategies=["Stag"]).lines
        if len(line.get_xdata()) > 2
    ]
    (dashed,) = [line for line in lines if line.get_linestyle() != "-"]
    assert dashed.get_ydata() == pytest.approx(np.array(dashed.get_xdata()) / 4)
    assert len(lines) == 3
    assert gl.plot.branches(found, payoffs=True).get_ylabel() == "payoff"


def test_axes_that_regimes_cannot_follow_are_not_ignored_in_silence():
    found = gl.catalog.family("hawk_dove").regimes(V=(1, 4), C=(1, 4))
    assert gl.plot.phase_diagram(found, "V", "C").get_xlabel() == "V"
    with pytest.warns(UserWarning, match="the axes of regimes are their ranges, 'V', 'C'"):
        gl.plot.phase_diagram(found, "C", "V")
