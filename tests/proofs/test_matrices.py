"""The margins of the matrix solvers, where floats rule something out or stand for exact sums."""

from fractions import Fraction
from itertools import islice, product

import numpy as np
from flint import fmpz
from scipy.linalg import hadamard

import gamelcp as gl
from gamelcp.arithmetic import convert, lifting, semidefinite
from gamelcp.arithmetic.limbs import LIMB_BITS
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.batch import by_tree, stacks, verdicts
from gamelcp.bimatrix import small_games
from gamelcp.budget import Budget
from gamelcp.games import dominance, matrix_payoffs
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.kernels import batch, ceilings, double_description, leaves, proofs
from gamelcp.lcp.pivoting.polyhedra import Polyhedron, System
from gamelcp.lcp.tree.bounds import Bounds, Incumbent, PayoffPolytope
from gamelcp.lcp.tree.compiled import CompiledTree
from gamelcp.lcp.tree.faces import face_vertices
from gamelcp.lcp.tree.leaves import LeafSolver
from gamelcp.lcp.tree.small_faces import SmallFaces
from tests.kernels import test_batch_bounds as bounds
from tests.kernels.test_tree_cuts import Audit
from tests.proofs.mutants import Margin, both_ways
from tests.support import dot, solve_square, times

as_fractions = np.vectorize(Fraction, [object])


def leaves_at_hadamards_bound(monkeypatch):
    """A slack is a minor of all of [C | b]. The primes are the smallest that the kernel allows."""
    primes = list(islice((n for n in range(1 << LIMB_BITS, 1 << 31) if fmpz(n).is_prime()), 4))
    inverses = [[pow(other, -1, own) if other != own else 0 for other in primes] for own in primes]
    moduli = leaves.Moduli(np.array(primes), np.array(inverses))
    monkeypatch.setattr("gamelcp.lcp.tree.leaves._moduli", lambda _: moduli)
    for *columns, last in product((-1, 1), repeat=5):
        table = hadamard(4) * columns * [[1], [1], [1], [last]] * (2**14 - 1)
        C, b = table[:, :3].tolist(), table[:, 3].tolist()
        x = solve_square(C[:3], b[:3])
        is_zero = np.array([[False] * 3 + [True] * 3 + [False]])
        (found,) = LeafSolver(Polyhedron(C, b)).solve(is_zero, Budget())
        assert len(found) == (min(x) >= 0 and dot(C[3], x) <= b[3])


def floats_are_within_their_rounding(_):
    """A long integer is rounded, and the float rule moves a float or takes it for a residue."""
    for row in [2**70 + 1, 1], [1 / 3 + 1e-14, 0]:
        matrix = convert.as_matrix([row], "A")
        assert abs(as_fractions(matrix.approximate) - matrix.exact).max() <= matrix.rounding
    part = convert.as_matrix([[0.1 + 0.2 - 0.3, 1]], "A").take([0], [0])
    assert abs(as_fractions(part.approximate) - part.exact).max() <= part.rounding


def long_integers_beside_floats_stay_whole(_):
    assert convert.as_matrix([[2**53 + 1, 0.5]], "A")[0, 0] == 2**53 + 1


def ties_that_floats_break_are_kept(_):
    assert len(gl.Game([[0.1 + 0.2], [0.3]], [[0], [0]]).pure_equilibria()) == 2
    assert gl.Game([[0.1 + 0.2, 0.3]], [[0.7, 0.7 + 1e-15]]).constant_sum == 1
    assert gl.Game([["1/10", "3/10"]], [["2/10", 0]]).constant_sum == Fraction(3, 10)


def all_best_replies_are_found(_):
    rows = np.array([np.roll(np.arange(30) ** 3, k) for k in range(30)])
    for A in rows, 1 / 3 + 1e-14 * (rows[:, [0] * 30] % 2):
        assert len(gl.SymmetricGame(A).best_replies(["1/30"] * 30)) == 30


def dominated_rows_are_not_cleared_by_round_off(_):
    assert gl.Game([[2**58, 2**58], [2**58 + 1, 2**58 + 1]], np.eye(2)).undominated().rows == (1,)


def semidefinite_forms_are_told_exactly(_):
    for seed in range(5):
        factor = np.random.default_rng(seed).integers(-9, 10, (16, 8)).astype(object)
        assert semidefinite.definite_part(factor @ factor.T, Budget()) is not None


def a_cholesky_factor_only_suggests(monkeypatch):
    monkeypatch.setattr(np.linalg, "cholesky", lambda form: np.identity(len(form)) / 2)
    assert not semidefinite._has_cholesky_proof(np.ones((16, 16), object))


def lifted_solutions_are_exact(monkeypatch):
    """Whatever the floats' inverse, and whatever the estimate of the determinant."""
    A, b = np.random.default_rng(0).integers(-99, 99, (2, 12, 12))
    inverse, singular = np.linalg.inv(A), np.diag([1, 1, 0])

    def assert_exact_or_none(A, b):
        if found := lifting.solve_by_lifting(A, b):
            assert times(A.tolist(), found[0]) == [found[1] * entry for entry in b.tolist()]

    assert lifting.solve_by_lifting(A, b[0])
    assert_exact_or_none(A, b[0])
    with monkeypatch.context() as patch:
        patch.setattr(np.linalg, "slogdet", lambda _: (1, 0.0))
        assert_exact_or_none(A, b[0])
    assert lifting._digits(A, 1.01 * inverse, b[0], 20, 2, abs(A).sum(axis=1).max()) is None
    monkeypatch.setattr(np.linalg, "inv", lambda _: singular.astype(float))
    assert lifting._proved_inverse(singular, 1) is None


def assert_within_rounding(stack, exact):
    errors = abs(as_fractions(stack.payoffs[0][0]) - exact * Fraction(stack.scales[0]))
    assert errors.max() <= stack.roundings[0]


def stacks_are_within_their_rounding(_):
    A = np.array([[1 / 3 + 1e-14, 0.5], [np.pi, 2.0]])
    game = gl.SymmetricGame(A)
    assert_within_rounding(stacks.stack_of([A[np.newaxis]], "snap"), game.A.exact)
    assert_within_rounding(stacks.stack_of_games([game.form]), game.A.exact)
    replicates = np.array([[[[2**47 + 1.0] * 2 + [2**47]]]])
    means = stacks.stack_of_replicates([replicates], np.array([[[3]]]), "mean", "snap")
    assert_within_rounding(means, np.array([[2**47 + Fraction(2, 3)]]))


def polytopes_are_within_their_error(_):
    """Payoffs are moved by most of their rounding, and then mapped into a range in floats."""
    random = np.random.default_rng(0)
    for rounding in (0.0, 1e-6):
        exact = random.integers(0, 999, (1, 4, 4))
        given = exact + random.choice([-0.9, 0.9], exact.shape) * rounding
        side = by_tree._side(given, np.array([rounding]))
        below = as_fractions(given.max(axis=1)) - exact.astype(object)
        truth = Fraction(by_tree._HIGHEST) - below * as_fractions(side.units)
        assert abs(as_fractions(side.matrix) - truth).max() <= side.error[0]


def tied_and_singular_leaves_are_in_doubt(_):
    """The third row is a mixture of the two that are tight, so its slack is exactly 0."""
    for seed in range(20):
        first, second = np.random.default_rng(seed).integers(2**20, 2**21, (2, 2)) / 2**20
        tied = np.array([[first, second[::-1], (first + 3 * second[::-1]) / 4]])
        side = by_tree._Side(tied, np.zeros(1), np.ones((1, 2)))
        is_zero = np.array([[False, False, True, True, False]])
        signs = by_tree._vertices(side, np.zeros(1, int), is_zero)[2]
        assert signs[0] == 0 or min(solve_square(tied[0, :2].tolist(), [1, 1])) < 0
    nearly_singular = np.array([[[1, 1], [1, 1 + 1e-9]]])
    assert by_tree._solved(nearly_singular, np.array([1e-9]))[1][0] == np.inf


def minors_of_a_batch(_):
    for rounding, seed in product(bounds.ROUNDINGS.values(), range(20)):
        assert bounds.minors_are_within_bounds(rounding, seed)


def verdicts_of_a_batch(_):
    assert not any(map(bounds.wrong_verdicts, bounds.ROUNDINGS.values()))


def a_bound_just_above_the_incumbent_cuts_nothing(_):
    """The exact bound from two ceilings beats the incumbent by 10^-30, which floats cannot see."""
    random = np.random.default_rng(0)
    for sign, _ in product((1, -1), range(100)):
        sides = System(PayoffPolytope(table, 7) for table in random.integers(0, 1000, (2, 3, 3)))
        levels = [1 + random.random() * (side.table.max() / side.bounds[0] - 1) for side in sides]
        found = [1 - 0.5 / level if sign > 0 else 0.5 + 0.5 / level for level in levels]
        halves = [1 - Fraction(t) if sign > 0 else Fraction(t) - Fraction(1, 2) for t in found]
        most = sign * sum(
            side.base + side.rate / (2 * half) for side, half in zip(sides, halves, strict=True)
        )
        incumbent = Incumbent([sign, sign], most - Fraction(1, 10**30))
        rates, greatest, to_beat = Bounds(sides, incumbent).in_floats()
        goal = ceilings.Goal(sign, rates, greatest, None, to_beat)
        assert sum(ceilings.gain_bound(goal, side, found[side]) for side in (0, 1)) > to_beat


def ceilings_with_two_floats_hold(monkeypatch):
    audit = Audit(monkeypatch)
    for sign, tables in product((1, -1), np.random.default_rng(0).integers(0, 99, (5, 2, 3, 3))):
        sides = System(PayoffPolytope(table, 1) for table in tables)
        goal = Bounds(sides, Incumbent([sign, sign]))
        list(CompiledTree(goal.boxes(), is_precise=True, bounds=goal).paths(Budget()))
    assert audit.cuts["ceiling", True] > 50
    assert audit.wrong == set()


def faces_in_machine_integers_are_exact(_):
    """Entries of 20 bits pass 64 by the third cut."""
    for size in (9, 2**20):
        table = np.random.default_rng(0).integers(1, size, (5, 4))
        polyhedron = Polyhedron(table.tolist(), [size] * 5)
        listed = SmallFaces(polyhedron).vertices(0, Budget())
        assert listed is not None or size > 9
        assert listed is None or sorted(listed) == sorted(face_vertices(polyhedron, 0, Budget()))


def faces_too_large_for_machine_integers_are_left(_):
    """One has products of entries that pass 64 bits, and the other has supports that do."""
    long_entries = Polyhedron([[2**32, 2**32], [2**33, 0]], [2**32, 2**32])
    many_variables = Polyhedron([[1, 1]] * 61 + [[2, 1]], [2] * 62)
    for polyhedron in (long_entries, many_variables):
        with np.errstate(over="ignore"):
            try:
                listed = SmallFaces(polyhedron).vertices(0, Budget())
            except OverflowError as error:  # Compiled code would wrap round instead.
                raise AssertionError from error
        assert listed is None or sorted(listed) == sorted(face_vertices(polyhedron, 0, Budget()))


def a_small_game_is_within_its_rounding(_):
    for row in [2**70 + 1, 1], [np.pi, 1 / 3 + 1e-14]:
        replies, side = convert.as_matrix([row], "A"), batch.side_of(np.empty((1, 1, 2)))
        rounding = small_games._load(side, replies)
        assert abs(as_fractions(side.payoffs[0]) - replies.exact).max() <= rounding


MARGINS = [
    Margin(small_games, "_load", "replies.rounding", "0.0", a_small_game_is_within_its_rounding),
    Margin(
        SmallFaces,
        "__init__",
        "polyhedron.size <= kernel.MOST_VARIABLES",
        "True",
        faces_too_large_for_machine_integers_are_left,
    ),
    Margin(
        SmallFaces,
        "__init__",
        "1 << max(polyhedron.column_bits) <= kernel.LARGEST_ENTRY",
        "True",
        faces_too_large_for_machine_integers_are_left,
    ),
    Margin(
        proofs,
        "proved_ceiling",
        " + 4 * ROUNDOFF * (abs(constant) + reach)",
        "",
        ceilings_with_two_floats_hold,
    ),
    Margin(
        Bounds, "in_floats", " - 64 * ROUNDOFF", "", a_bound_just_above_the_incumbent_cuts_nothing
    ),
    Margin(
        double_description, "_cancel", "fits = False", "pass", faces_in_machine_integers_are_exact
    ),
    Margin(leaves, "_primes_needed", " + root_bits", "", leaves_at_hadamards_bound),
    Margin(leaves, "_primes_needed", " + sign_bit", "", leaves_at_hadamards_bound),
    Margin(Matrix, "rounding", "2 * ROUNDOFF * largest", "0", floats_are_within_their_rounding),
    Margin(
        Matrix,
        "rounding",
        "2 * largest * precision",
        "0 * precision",
        floats_are_within_their_rounding,
    ),
    Margin(Matrix, "rounding", " + self._residue", "", floats_are_within_their_rounding),
    Margin(
        convert, "_stack", "abs(cell) < EXACT_LIMIT", "True", long_integers_beside_floats_stay_whole
    ),
    Margin(
        matrix_payoffs, "best_cells", " - 2 * table.rounding", "", ties_that_floats_break_are_kept
    ),
    Margin(
        MatrixGame,
        "constant_sum",
        "8 * (A.rounding + B.rounding)",
        "0",
        ties_that_floats_break_are_kept,
    ),
    Margin(matrix_payoffs, "_possibly_best", " - 2 * error", "", all_best_replies_are_found),
    Margin(
        matrix_payoffs, "_possibly_best", "2 * payoffs.rounding", "0", all_best_replies_are_found
    ),
    Margin(
        dominance,
        "_suspects",
        "np.abs(table).max() < _EXACT_PRODUCTS",
        "True",
        dominated_rows_are_not_cleared_by_round_off,
    ),
    Margin(
        semidefinite,
        "definite_part",
        "lowest < -_CLEAR",
        "lowest < 0",
        semidefinite_forms_are_told_exactly,
    ),
    Margin(
        semidefinite,
        "_has_cholesky_proof",
        "2 * rest.diagonal() > np.abs(rest).sum(axis=1)",
        "np.True_",
        a_cholesky_factor_only_suggests,
    ),
    Margin(
        lifting,
        "solve_by_lifting",
        "_miss(worst, scale) <= allowed",
        "True",
        lifted_solutions_are_exact,
    ),
    Margin(
        lifting, "_digits", "np.abs(residuals).max() <= ceiling", "True", lifted_solutions_are_exact
    ),
    Margin(lifting, "_proved_inverse", " < scale / 2", " < np.inf", lifted_solutions_are_exact),
    Margin(stacks, "stack_of", "largest * tolerance", "1e-300", stacks_are_within_their_rounding),
    Margin(
        stacks,
        "stack_of_games",
        "table.rounding for",
        "1e-300 for",
        stacks_are_within_their_rounding,
    ),
    Margin(
        stacks,
        "stack_of_replicates",
        "(most + 2) * ROUNDOFF * largest",
        "0",
        stacks_are_within_their_rounding,
    ),
    Margin(by_tree, "_side", " + 6 * ROUNDOFF", "", polytopes_are_within_their_error),
    Margin(by_tree, "_side", "SAFETY * roundings", "0", polytopes_are_within_their_error),
    Margin(
        by_tree,
        "_vertices",
        "[error, slack_error]",
        "[error, 0 * error]",
        tied_and_singular_leaves_are_in_doubt,
    ),
    Margin(
        by_tree,
        "_solved",
        "SAFETY * contraction < 0.5",
        "True",
        tied_and_singular_leaves_are_in_doubt,
    ),
    Margin(batch, "_bound_errors", " and bound < EXACT_LIMIT", "", minors_of_a_batch),
    Margin(batch, "_bound_errors", "inherited + sum_margin", "sum_margin", minors_of_a_batch),
    Margin(verdicts, "_schur", " & (size < EXACT_LIMIT)", "", verdicts_of_a_batch),
    Margin(verdicts, "_schur", "SAFETY * error + ", "", verdicts_of_a_batch),
]
test_each_check_passes, test_each_margin_is_needed = both_ways(MARGINS)
