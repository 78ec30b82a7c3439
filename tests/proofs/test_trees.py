"""The margins and guards of the proofs for game trees."""

from fractions import Fraction
from math import isqrt

import numpy as np

import gamelcp as gl
from gamelcp.budget import Budget
from gamelcp.extensive import assessment, logit_limit
from gamelcp.extensive.algebraic import pieces, ranges
from gamelcp.extensive.algebraic.witnesses import Refined
from gamelcp.extensive.enumeration import OutcomeSearch
from gamelcp.extensive.kreps_wilson import Trembles
from gamelcp.extensive.sequences import Sequences
from gamelcp.lcp.linear import folding
from gamelcp.lcp.linear.program import LinearProgram, Optimum, Point
from gamelcp.semialgebraic import ratios, smt
from gamelcp.semialgebraic.near_point import Enclosure
from gamelcp.semialgebraic.polynomials import Constraint, Relation, Undecided, at_least_zero, ring
from gamelcp.semialgebraic.solver import Solver
from tests.proofs.mutants import Margin, both_ways

HALF, TENTH = Fraction(1, 2), Fraction(1, 10)
ROOT_OF_A_HALF = Fraction(isqrt(10**200 // 2), 10**100)


def is_undecided(call, *arguments):
    try:
        call(*arguments)
    except Undecided:
        return True
    return False


def volunteers():
    """At the mixed equilibrium each stays at home with the probability sqrt(1/2)."""

    def payoffs(_types, acts):
        return [1000 * (("go" in acts) - HALF * (act == "go")) for act in acts]

    return gl.ExtensiveGame.bayesian({(0, 0, 0): 1}, [["go", "stay"]] * 3, payoffs)


def an_estimate_covers_the_whole_box(_):
    (x,) = ring(1).gens()
    value, slack = Enclosure((9 * TENTH,), TENTH).estimate(x**3)
    assert value + slack >= 1
    assert not Enclosure((HALF,), TENTH).meets(at_least_zero(2 * x - 1))
    assert not Enclosure((HALF,), TENTH).meets(Constraint(20 * x - 11, Relation.NONZERO))


def a_ratio_covers_the_whole_box(_):
    x, y = ring(2).gens()
    value, error = Enclosure((2 * TENTH, 4 * TENTH), TENTH).share(x, y)
    assert value + error >= 1
    assert is_undecided(Enclosure((TENTH, TENTH), TENTH).share, x, y)


def a_rough_enclosure_is_not_rounded(_):
    sequences, (x,) = (
        Sequences(gl.ExtensiveGame(gl.Decision(0, {"l": (0,), "r": (0,)})).form),
        ring(1).gens(),
    )
    trembles = Trembles(sequences, [0, 0], [x, 1 - x])
    assert is_undecided(
        logit_limit._assessment, trembles, [], Enclosure((HALF,), Fraction(1, 10**9))
    )


def the_radius_holds_the_truth(_):
    game = volunteers()
    one, pieces_found = game.equilibrium(), game.nash_set()
    assert abs(one.behaviour[0][0]["stay"] - ROOT_OF_A_HALF) <= one.radius
    piece = next((piece for piece in pieces_found if piece.contains(one)), None)
    assert piece
    least, most = piece.ranges[0][0]["stay"]
    assert least <= ROOT_OF_A_HALF <= most
    sample, sequences = piece.sample, Sequences(game.form)
    assert abs(sample.payoffs[0] - 500) <= ranges.payoff_error(sequences, sample.assessment, 0)


def an_irrational_end_is_rounded_outwards(_):
    solver = Solver(Budget(), is_linear=False)
    solver.require(["(>= x0 0.0)", "(<= (* 2.0 x0 x0) 1.0)"])
    _, most = ratios.ratio_range("x0", smt.ONE, solver.model)
    assert 0 < most - ROOT_OF_A_HALF < 2 * ratios.ROUNDING_STEP


def a_region_with_no_witness_is_not_accepted(_):
    reply = gl.Decision("B", {"Fight": (-1, -1), "Share": (2, 2)})
    tree = gl.ExtensiveGame(gl.Decision("A", {"Out": (0, 0), "Away": (0, 0), "In": reply})).form
    (piece,) = (
        each for each in OutcomeSearch(tree, None, Budget()).pieces().pieces if each.dimension
    )
    solver = pieces.PathSolver(
        Refined(Sequences(tree), "sequential", Budget()), piece.path, Budget()
    )
    assert is_undecided(solver._check_all_of, piece.shape)


def only_an_optimum_passes(_):
    program = LinearProgram.of(np.array([[1, 1], [0, 1]]), [2, 2], [1, 1])

    def passes(x, prices):
        points = (Point(np.array(values, object), 1) for values in (x, prices))
        return folding._is_optimal(program, Optimum(*points))

    assert passes([2, 0], [1, 0])
    assert not passes([4, 0], [2, 0])
    assert not passes([2, 0], [0, 1])
    assert not passes([1, 0], [1, 0])


MARGINS = [
    Margin(
        Enclosure, "estimate", "polynomial.total_degree() * ", "", an_estimate_covers_the_whole_box
    ),
    Margin(
        Enclosure,
        "meets",
        "sign_of(value - slack)",
        "sign_of(value)",
        an_estimate_covers_the_whole_box,
    ),
    Margin(
        Enclosure,
        "meets",
        "sign_of(value + slack)",
        "sign_of(value)",
        an_estimate_covers_the_whole_box,
    ),
    Margin(
        Enclosure, "share", "(top_slack + bottom_slack)", "top_slack", a_ratio_covers_the_whole_box
    ),
    Margin(
        Enclosure,
        "share",
        "(top_slack + bottom_slack)",
        "bottom_slack",
        a_ratio_covers_the_whole_box,
    ),
    Margin(
        Enclosure, "share", "bottom <= bottom_slack", "bottom <= 0", a_ratio_covers_the_whole_box
    ),
    Margin(
        logit_limit, "_assessment", "CLEARANCE * max(errors)", "0", a_rough_enclosure_is_not_rounded
    ),
    Margin(assessment, "rounded_assessment", "10**DECIMALS", "10**99", the_radius_holds_the_truth),
    Margin(pieces, "_is_near", "error if plan[at] else 0", "0", the_radius_holds_the_truth),
    Margin(ranges, "payoff_error", " * largest", "", the_radius_holds_the_truth),
    Margin(ratios, "_greatest", "math.ceil", "math.floor", an_irrational_end_is_rounded_outwards),
    Margin(
        pieces.PathSolver,
        "_check_all_of",
        "raise Undecided",
        "pass",
        a_region_with_no_witness_is_not_accepted,
    ),
    Margin(folding, "_is_optimal", "is_feasible and ", "", only_an_optimum_passes),
    Margin(folding, "_is_optimal", "and are_enough ", "", only_an_optimum_passes),
    Margin(folding, "_is_optimal", " and has_no_gap", "", only_an_optimum_passes),
]
test_each_check_passes, test_each_margin_is_needed = both_ways(MARGINS)
