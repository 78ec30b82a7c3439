"""Games too large for all their minors: the compiled tree on each, and then all leaves at once.

A leaf's system is solved in floats. An approximate inverse bounds how far that is from the exact
solution, and a sign counts only past the bound. A game with any sign in doubt, as a tie always
leaves it, is left out whole.
"""

from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import ROUNDOFF, SAFETY
from gamelcp.batch.equilibria import BatchEquilibria
from gamelcp.batch.stacks import Stack
from gamelcp.budget import Budget

# Payoffs are mapped column by column into this range, which leaves room on both sides for their
# errors within what the kernel's proofs need: at least 0, and a largest entry between 1 and 2.
_LOWEST, _HIGHEST = 0.25, 1.75
# A game whose payoffs are known less well than this, on that scale, would be in doubt anyway.
_LARGEST_ERROR = 1e-3
# Some hundredths of a second. A game that needs more nodes is solved alone, under its time limit.
_MOST_NODES = 100_000


class _Side(NamedTuple):
    """By game: a player's polytope Cx <= 1, the error in C, and the weight of a unit of each x."""

    matrix: Array
    error: Array
    units: Array


def solve_by_tree(stack: Stack) -> BatchEquilibria:
    """The equilibria of the games that could be proved."""
    # A player's polytope comes from the opponent's payoffs.
    replies, players = stack.payoffs[::-1], len(stack.payoffs)
    with np.errstate(all="ignore"):
        sides = [_side(table, stack.roundings) for table in replies]
        game, is_zero = _leaves(sides)
        solved = [_vertices(side, game, flags) for side, flags in zip(sides, is_zero, strict=True)]
    is_vertex = np.all([signs > 0 for _, _, signs in solved], axis=0)
    is_empty = np.any([signs < 0 for _, _, signs in solved], axis=0)
    kept = is_vertex & ~np.isin(game, game[~is_vertex & ~is_empty])
    game, mixes = game[kept], [shares[kept] for shares, _, _ in solved]
    played, best, payoffs = [], [], []
    for player, own in enumerate(stack.payoffs):
        opponent, bits = players - 1 - player, 1 << np.arange(own.shape[1])
        played.append(~is_zero[player][kept, : own.shape[1]] @ bits)
        best.append(is_zero[opponent][kept, own.shape[2] :] @ bits)
        payoffs.append(
            np.einsum("ei,eij,ej->e", mixes[player], own[game], mixes[opponent])
            / stack.scales[game]
        )
    error = np.sum([errors[kept] for _, errors, _ in solved], axis=0)
    sets = np.column_stack(played), np.column_stack(best)
    return BatchEquilibria(game, *sets, np.hstack(mixes), np.column_stack(payoffs), error)


def _side(replies: Array, roundings: Array) -> _Side:
    highest = replies.max(axis=1, keepdims=True)
    spread = highest - replies.min(axis=1, keepdims=True)
    units = (_HIGHEST - _LOWEST) / np.where(spread > 0, spread, 1)
    # Three operations, each with a result below 2, add at most six round-offs.
    error = SAFETY * roundings * units.max(axis=(1, 2)) + 6 * ROUNDOFF
    return _Side(_HIGHEST - (highest - replies) * units, error, units[:, 0])


def _leaves(sides: list[_Side]) -> tuple[Array, list[Array]]:
    """Each leaf's game, and for each side which of its variables are zero, but for the origin."""
    from gamelcp.kernels import frames, tree
    from gamelcp.kernels.compiler import run
    from gamelcp.kernels.definiteness import curvature_of

    shapes, last, budget = [side.matrix.shape[1:] for side in sides], len(sides) - 1, Budget()
    pairs, no_limbs = sum(width for _, width in shapes), np.zeros((0, 0, 0), np.int64)
    memory = [frames.allocate(h, w, h, no_limbs, 1, pairs + 1) for h, w in shapes]
    tables = [np.pad(side.matrix, [(0, 0), (0, 0), (0, 1)], constant_values=1) for side in sides]
    variables = [[*range(width, width + height), *range(width)] for height, width in shapes]
    search, no_cuts = tree.search_for(pairs, pairs, last, []), curvature_of([])
    errors = np.max([side.error for side in sides], axis=0)
    games, reports = [], [np.zeros((0, pairs + 1), np.int64)]
    for game in np.flatnonzero(errors < _LARGEST_ERROR).tolist():
        polytopes = [polytope._replace(entry_error=errors.item(game)) for polytope in memory]
        for polytope, table, order in zip(polytopes, tables, variables, strict=True):
            frames.set_start(polytope, table[game : game + 1], table[game : game + 1], order)
        search.state[:] = 0
        found: list[Array] = []
        while not found or (search.state[tree.PENDING] and search.state[tree.NODES] < _MOST_NODES):
            search.state[tree.REPORTED] = 0
            run(tree.advance, budget, polytopes[0], polytopes[last], search, no_cuts, _MOST_NODES)
            found.append(search.reports[: search.state[tree.REPORTED]].copy())
        if not search.state[tree.PENDING]:
            games += [game] * sum(map(len, found))
            reports += found
    owners, paths = np.array(games, np.int64), np.concatenate(reports)
    is_sure = ~np.isin(owners, owners[paths[:, 0] < pairs])
    is_zero = tree.zeros_at(paths[is_sure], len(sides), sum(shapes[0]))
    is_played = ~is_zero[0][:, : shapes[0][1]].all(axis=1)
    return owners[is_sure][is_played], [flags[is_played] for flags in is_zero]


def _vertices(side: _Side, game: Array, is_zero: Array) -> tuple[Array, Array, Array]:
    """Each leaf's mix, a bound on its error, and a sign.

    That is 1 for a vertex at which no other variable is zero, -1 for an empty face, and 0 for
    doubt.
    """
    width = side.matrix.shape[2]
    free, tight = ~is_zero[:, :width], is_zero[:, width:]
    sizes = np.where(free.sum(axis=1) == tight.sum(axis=1), free.sum(axis=1), 0)
    x, error = np.zeros(free.shape), np.full(len(game), np.inf)
    for size in np.unique(sizes[sizes > 0]).tolist():
        at = np.flatnonzero(sizes == size)
        rows, cols = (np.nonzero(flags[at])[1].reshape(-1, size) for flags in (tight, free))
        blocks = side.matrix[game[at, None, None], rows[:, :, None], cols[:, None, :]]
        x[at[:, None], cols], error[at] = _solved(blocks, side.error[game[at]])
    slacks = 1 - np.einsum("eij,ej->ei", side.matrix[game], x)
    slack_error = 2 * width * error + sum_margins(width, side.error[game], np.abs(x).sum(axis=1))
    values, is_tested = np.hstack([x, slacks]), ~is_zero
    bounds = np.repeat(np.column_stack([error, slack_error]), [width, slacks.shape[1]], axis=1)
    signs = ((values > bounds) | ~is_tested).all(axis=1).astype(int)
    signs[((values < -bounds) & is_tested).any(axis=1)] = -1
    weights = x * side.units[game]
    total = weights.sum(axis=1)
    return (
        weights / total[:, None],
        2 * error * (side.units[game] * free).sum(axis=1) / total,
        signs,
    )


def _solved(blocks: Array, entry_errors: Array) -> tuple[Array, Array]:
    """x with Cx = 1, and a bound on its error, which is infinite unless C is proved nonsingular.

    For any R with |I - RC| <= 1/2, the error is at most 2 |R| |1 - Cx|, in the maximum norm.
    """
    size = blocks.shape[1]
    is_singular = np.linalg.slogdet(blocks)[0] == 0
    inverses = np.linalg.inv(np.where(is_singular[:, None, None], np.identity(size), blocks))
    norms, x = np.abs(inverses).sum(axis=2).max(axis=1), inverses.sum(axis=2)
    contraction = np.abs(np.identity(size) - inverses @ blocks).sum(axis=2).max(axis=1)
    contraction += size * sum_margins(size, entry_errors, norms)
    # One step of refinement brings the residual down to round-off.
    x += np.einsum("eij,ej->ei", inverses, 1 - np.einsum("eij,ej->ei", blocks, x))
    residuals = np.abs(1 - np.einsum("eij,ej->ei", blocks, x)).max(axis=1)
    residuals += sum_margins(size, entry_errors, np.abs(x).sum(axis=1))
    return x, np.where(SAFETY * contraction < 0.5, 2 * SAFETY * norms * residuals, np.inf)


def sum_margins(terms: int, entry_errors: Array, weights: Array) -> Array:
    """The error in 1 less a sum of entries of C times numbers whose sizes total `weights`."""
    margins: Array = SAFETY * (entry_errors * weights + (terms + 2) * ROUNDOFF * (2 * weights + 1))
    return margins
