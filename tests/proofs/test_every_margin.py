"""A function that allows for rounding must have a margin in one of the tables, or be named here."""

import ast

from tests.proofs import (
    test_balls,
    test_enclosure,
    test_families,
    test_groups,
    test_many_players,
    test_matrices,
    test_trees,
)
from tests.support import ROOT

ROUNDING_NAMES = {"ROUNDOFF", "SAFETY", "EXACT_LIMIT", "_MARGIN", "rounding"}
# The tests in tests/kernels take these away whole.
IN_KERNEL_TESTS = {
    "difference_margins",
    "entry_margin",
    "entry_margins",
    "farkas_margin",
    "form_margin",
    "sum_margin",
    "sum_margins",
}
# These only steer a search, are approximate, or choose how a number is stored or read.
NOT_PROOFS = {
    "_denominators",
    "_interior_points",
    "_looks_constant_sum",
    "_narrowed",
    "_write_payoffs",
    "_source_checksum",
}


def functions_that_round():
    for path in (ROOT / "gamelcp").rglob("*.py"):
        for function in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(function, ast.FunctionDef):
                used = {
                    getattr(n, "attr", None) or getattr(n, "id", None) for n in ast.walk(function)
                }
                if used & ROUNDING_NAMES:
                    yield function.name


def test_no_margin_lacks_a_test():
    modules = (
        test_balls,
        test_enclosure,
        test_families,
        test_groups,
        test_many_players,
        test_matrices,
        test_trees,
    )
    tables = (module.MARGINS for module in modules)
    tested = {margin.name for table in tables for margin in table}
    assert set(functions_that_round()) - tested - IN_KERNEL_TESTS - NOT_PROOFS == set()
