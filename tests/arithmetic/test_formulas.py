from fractions import Fraction as F

import pytest

from gamelcp import InputError
from gamelcp.arithmetic.formulas import evaluate, parse_formulas

POINT = {"V": F(1, 10), "lambda": 3}


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("(V-lambda)/2", [F(-29, 20)]),
        ("=-2^2 + 2**-1", [F(-7, 2)]),
        ("2^3^2", [512]),
        ("1 - 2 - 3", [-4]),
        ("max(V, 0), MIN(1; 2)", [F(1, 10), 1]),
        ("(V, (1+V)*50%)", [F(1, 10), F(11, 20)]),
        ("sqrt(4)", [2.0]),
    ],
)
def test_values(text, values):
    assert [evaluate(formula, POINT) for formula in parse_formulas(text, POINT)] == values


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("9**9**9", "limit"),
        ("V**9**9", "limit"),
        ("1e999999999", "limit"),
        ("(" * 99 + "1" + ")" * 99, "nested"),
        ("V+" * 999 + "1", "longer"),
        ("__import__('os')", "not a parameter"),
        ("V.real", "unexpected"),
        ("2V", "unexpected"),
        ("(V", "too soon"),
        ("1/(V-V)", "zero"),
        ("log(-V)", "not defined"),
        ("1,2,3", "or two"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        evaluate(parse_formulas(text, POINT)[0], POINT)
