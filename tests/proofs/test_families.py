"""The float signs of a family's minors on tiles must never claim too much."""

from fractions import Fraction

import numpy as np

import gamelcp as gl
from gamelcp.budget import Budget
from gamelcp.families import tile_signs
from gamelcp.families.minors import Bases
from gamelcp.parametric.tiles import Tiling
from tests.proofs.mutants import Margin, both_ways

(T,) = (symbol.top for symbol in gl.RationalFunction.symbols(("t",)))
ONE = T**0


def signed_tiles(table, place=-1):
    """The tiles of -1 <= t <= 1 on which one of the largest minors is said to have a sign."""
    bases, tiling = Bases(len(table), len(table[0])), Tiling([(Fraction(-1), Fraction(1))])
    positive, negative = tile_signs.tile_signs(table, bases, tiling, Budget())
    return np.unpackbits(positive[place] | negative[place])


def a_dip_inside_a_tile_is_seen(monkeypatch):
    # Both roots lie in tile 256, which runs from 0 to 1/256.
    is_signed = signed_tiles([[0 * ONE], [(1000 * T - 1) * (1000 * T - 3)]])
    assert is_signed[0]
    assert not is_signed[256]


def a_minor_of_zero_gets_no_sign(monkeypatch):
    for scale in range(3, 30):
        row = [101 * ONE, 307 * ONE]
        table = [[0 * ONE, 0 * ONE], row, [entry * scale for entry in row]]
        assert not signed_tiles(table).any()


def a_minor_that_underflows_gets_no_sign(monkeypatch):
    # Three dependent rows are so small beside the last that their products are subnormal floats.
    for entry in range(3, 30):
        rows = [[0, 0, 0], [entry, 101, 307], [211, 53, 97], [entry + 211, 154, 404], [10**108] * 3]
        table = [[number * ONE for number in row] for row in rows]
        assert not signed_tiles(table, place=-5).any()


MARGINS = [
    Margin(
        tile_signs, "_signs", "_MARGIN * masses + ", "0 * masses + ", a_minor_of_zero_gets_no_sign
    ),
    Margin(tile_signs, "_signs", " + _FLOOR", "", a_minor_that_underflows_gets_no_sign),
    Margin(
        tile_signs,
        "_signs",
        " + _on_grid(abs(coefficients), sizes)",
        "",
        a_dip_inside_a_tile_is_seen,
    ),
]
test_each_check_passes, test_each_margin_is_needed = both_ways(MARGINS)
