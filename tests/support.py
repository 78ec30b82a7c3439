"""Known answers, generators, and brute-force references that share no code with the package."""

import json
import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from pathlib import Path

import pytest
from hypothesis import strategies as st

ROOT = Path(__file__).parent.parent
GAMES = ROOT / "games"


def cases(name):
    loaded = json.loads((ROOT / "tests" / "cases" / f"{name}.json").read_text())
    return pytest.mark.parametrize("case", loaded, ids=[case["name"] for case in loaded])


def exact(values):
    return tuple(map(Fraction, values))


def python(code, **options):
    return subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=200, **options
    )


def matrices(height, width, low=0, high=2):
    row = st.lists(st.integers(low, high), min_size=width, max_size=width)
    return st.lists(row, min_size=height, max_size=height)


@st.composite
def bimatrices(draw, most=4):
    height, width, high = (
        draw(st.integers(1, most)),
        draw(st.integers(1, most)),
        draw(st.sampled_from([1, 2, 9])),
    )
    return draw(matrices(height, width, -1, high)), draw(matrices(height, width, 0, high))


def squares(most=4, low=-2, high=2):
    return st.integers(1, most).flatmap(lambda order: matrices(order, order, low, high))


@st.composite
def lcps(draw, most=4):
    M = draw(squares(most))
    return M, draw(matrices(1, len(M), -2, 2))[0]


def dot(left, right):
    return sum(a * b for a, b in zip(left, right, strict=True))


def times(matrix, vector):
    return [dot(row, vector) for row in matrix]


def transposed(matrix):
    return [list(column) for column in zip(*matrix, strict=True)]


def solve_square(rows, right):
    """Gauss-Jordan elimination in Fractions. None if singular."""
    table = [list(exact([*row, value])) for row, value in zip(rows, right, strict=True)]
    for col in range(len(table)):
        found = next((row for row in range(col, len(table)) if table[row][col]), None)
        if found is None:
            return None
        table[col], table[found] = table[found], table[col]
        table[col] = pivot = [entry / table[col][col] for entry in table[col]]
        for at, row in enumerate(table):
            if at != col and row[col]:
                table[at] = [a - row[col] * b for a, b in zip(row, pivot, strict=True)]
    return [row[-1] for row in table]


def vertices(rows, right):
    """Of x >= 0, rows @ x <= right, from every basis."""
    width, found = len(rows[0]), set()
    for size in range(min(width, len(rows)) + 1):
        for cols in combinations(range(width), size):
            for tight in combinations(range(len(rows)), size):
                values = solve_square(
                    [[rows[i][j] for j in cols] for i in tight], [right[i] for i in tight]
                )
                if values is not None and min(values, default=0) >= 0:
                    x = exact(dict(zip(cols, values, strict=True)).get(j, 0) for j in range(width))
                    if all(a <= b for a, b in zip(times(rows, x), right, strict=True)):
                        found.add(x)
    return found


def extreme_mixes(replies):
    lowest = min(map(min, replies))
    points = vertices(
        [[entry - lowest + 1 for entry in row] for row in replies], [1] * len(replies)
    )
    return {tuple(value / sum(x) for value in x) for x in points if any(x)}


def is_best(payoffs, own, other):
    earned = times(payoffs, other)
    return sum(own) == 1 and min(own) >= 0 and dot(own, earned) == max(earned)


def is_nash(A, B, x, y):
    return is_best(A, x, y) and is_best(transposed(B), y, x)


def brute_equilibria(A, B):
    return {
        (x, y)
        for y in extreme_mixes(A)
        for x in extreme_mixes(transposed(B))
        if is_nash(A, B, x, y)
    }


def brute_symmetric(A):
    return {x for x in extreme_mixes(A) if is_best(A, x, x)}


def solves(M, q, z):
    return all(
        min(value, product + constant) == 0
        for value, product, constant in zip(z, times(M, z), q, strict=True)
    )


def brute_lcp(M, q):
    return {z for z in vertices([[-entry for entry in row] for row in M], q) if solves(M, q, z)}


def brute_verdict(A, x):
    """Maximise (y - x)A(y - x) over mixes y of the best replies, at its extreme KKT points."""
    earned = times(A, x)
    replies = [j for j, value in enumerate(earned) if value == max(earned)]
    if not is_best(A, x, x):
        return "not_nash"
    if len(replies) == 1:
        return "strict"
    steps = [[(i == j) - share for i, share in enumerate(x)] for j in replies]
    form = [[dot(u, times(A, v)) + dot(v, times(A, u)) for v in steps] for u in steps]
    rivals = [y for y in brute_symmetric(form) if y != tuple(x[j] for j in replies)]
    best = max((dot(y, times(form, y)) for y in rivals), default=-1)
    return "invadable" if best > 0 else "neutral" if best == 0 else "ess"


def centre(points):
    return tuple(sum(values) / len(values) for values in zip(*points, strict=True))
