"""This module solves games that have too many minors to list, by the compiled tree search.

A `Stack` holds many games of one shape as floats, with an array of payoffs for each player, or just
one for symmetric games. Each game has been multiplied by its entry of `scales`, and its entry of
`roundings` bounds the error in its payoffs, or is infinite if floats cannot be used.

Each player has a best-reply polytope x >= 0, Cx <= 1, where x weighs that player's strategies and C
has the opponent's payoffs. A row is tight, with a slack of zero, if it is a best reply. At an
equilibrium each strategy is unplayed or a best reply. The search in `kernels.tree` branches on that
choice, for one game at a time. Each of its leaves says which x are zero and which rows are tight,
and every equilibrium is at some leaf. Then all games' leaves are solved together.

A leaf's tight rows make a square system in the x that are free, which is solved in floats. An
approximate inverse bounds how far that is from the exact solution, and a sign counts only past the
bound. The leaf is an equilibrium if all its other variables are proved positive, and is dropped if
one is proved negative. A game with any sign in doubt, as a tie always leaves it, is left out whole.

For example, the payoffs [[1, 0], [0, 1]] become C = [[1.75, 0.25], [0.25, 1.75]]. At the leaf where
both rows are tight, x = (0.5, 0.5) with an error below 1e-14. Both are far above that bound, so the
even mix is proved to be an equilibrium.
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
# This many nodes take some hundredths of a second. A game that needs more is solved alone, under
# its time limit.
_MOST_NODES = 100_000


class _Side(NamedTuple):
    """A side holds one player's polytope Cx <= 1 for each game.

    `matrix` is C, and `error` bounds the error in its entries. Multiplying x by `units` undoes the
    scaling of C's columns, and gives the weights of a mix.
    """

    matrix: Array
    error: Array
    units: Array


def solve_by_tree(stack: Stack) -> BatchEquilibria:
    """Return the equilibria of the games that could be proved. Others have no rows."""
    # A player's polytope comes from the opponent's payoffs.
    replies, players = stack.payoffs[::-1], len(stack.payoffs)
    with np.errstate(all="ignore"):
        sides = [_side(table, stack.roundings) for table in replies]
        game, is_zero = _leaves(sides)
        solved = [_vertices(side, game, flags) for side, flags in zip(sides, is_zero, strict=True)]
    is_vertex = np.all([signs > 0 for _, _, signs in solved], axis=0)
    is_empty = np.any([signs < 0 for _, _, signs in solved], axis=0)
    games_in_doubt = game[~is_vertex & ~is_empty]
    kept = is_vertex & ~np.isin(game, games_in_doubt)
    game, mixes = game[kept], [shares[kept] for shares, _, _ in solved]
    played, best_replies, payoffs = [], [], []
    for player, own in enumerate(stack.payoffs):
        opponent = players - 1 - player
        _, own_count, opponent_count = own.shape
        bits = 1 << np.arange(own_count)
        played.append(~is_zero[player][kept, :own_count] @ bits)
        # A best reply's slack is zero in the opponent's polytope.
        best_replies.append(is_zero[opponent][kept, opponent_count:] @ bits)
        earned = np.einsum("ei,eij,ej->e", mixes[player], own[game], mixes[opponent])
        payoffs.append(earned / stack.scales[game])
    error = np.sum([errors[kept] for _, errors, _ in solved], axis=0)
    sets = np.column_stack(played), np.column_stack(best_replies)
    return BatchEquilibria(game, *sets, np.hstack(mixes), np.column_stack(payoffs), error)


def _side(replies: Array, roundings: Array) -> _Side:
    """Shift and rescale each column of the opponent's payoffs into the kernel's range.

    A shift adds the same to every reply, and a scale changes only the unit of one weight. So the
    equilibria are the same, once `units` has been applied.
    """
    highest = replies.max(axis=1, keepdims=True)
    spread = highest - replies.min(axis=1, keepdims=True)
    units = (_HIGHEST - _LOWEST) / np.where(spread > 0, spread, 1)
    # Three operations, each with a result below 2, add at most six round-offs.
    error = SAFETY * roundings * units.max(axis=(1, 2)) + 6 * ROUNDOFF
    return _Side(_HIGHEST - (highest - replies) * units, error, units[:, 0])


def _leaves(sides: list[_Side]) -> tuple[Array, list[Array]]:
    """Return each leaf's game, and for each side the variables that are zero at each leaf.

    The origin is left out, and so is every leaf of a game whose search did not finish in floats.
    """
    from gamelcp.kernels import frames, tree
    from gamelcp.kernels.ceilings import no_goal
    from gamelcp.kernels.compiler import run
    from gamelcp.kernels.definiteness import curvature_of

    shapes, last, budget = [side.matrix.shape[1:] for side in sides], len(sides) - 1, Budget()
    # Each strategy has a pair of variables, its weight and its slack, of which a leaf zeroes one.
    pairs = sum(width for _, width in shapes)
    no_limbs = np.zeros((0, 0, 0), np.int64)  # The exact payoffs are not at hand.
    # The search keeps a tableau for each level of the tree, with one float (part) to a number.
    memory = [
        frames.allocate(height, width, paired=height, limbs=no_limbs, parts=1, levels=pairs + 1)
        for height, width in shapes
    ]
    # Each table is [C | 1], which is also the tableau at the origin, where the slacks are basic.
    tables = [np.pad(side.matrix, [(0, 0), (0, 0), (0, 1)], constant_values=1) for side in sides]
    variables = [[*range(width, width + height), *range(width)] for height, width in shapes]
    search = tree.search_for(pairs, depth_limit=pairs, last=last, forced=[])
    # An empty curvature asks for all equilibria, and not just the evolutionarily stable ones.
    state, no_cuts, goal = search.state, curvature_of([]), no_goal()
    errors = np.max([side.error for side in sides], axis=0)
    games, reports = [], [np.zeros((0, pairs + 1), np.int64)]
    for game in np.flatnonzero(errors < _LARGEST_ERROR).tolist():
        polytopes = [polytope._replace(entry_error=errors.item(game)) for polytope in memory]
        for polytope, table, order in zip(polytopes, tables, variables, strict=True):
            frames.set_start(polytope, table[game : game + 1], table[game : game + 1], order)
        state[:] = 0
        bursts: list[Array] = []
        # The kernel returns whenever its table of reports is full, and resumes from `state`. It is
        # called at least once, and then until no branch is pending or the nodes run out.
        while not bursts or (state[tree.PENDING] and state[tree.NODES] < _MOST_NODES):
            state[tree.REPORTED] = 0
            first, second = polytopes[0], polytopes[last]
            run(tree.advance, budget, first, second, search, no_cuts, goal, _MOST_NODES)
            bursts.append(search.reports[: state[tree.REPORTED]].copy())
        if not state[tree.PENDING]:
            games += [game] * sum(map(len, bursts))
            reports += bursts
    owners, paths = np.array(games, np.int64), np.concatenate(reports)
    # A report starts with its path's length. A short path ends at a node that was not decided.
    is_sure = ~np.isin(owners, owners[paths[:, 0] < pairs])
    height, width = shapes[0]
    is_zero = tree.zeros_at(paths[is_sure], len(sides), height + width)
    is_origin = is_zero[0][:, :width].all(axis=1)
    return owners[is_sure][~is_origin], [flags[~is_origin] for flags in is_zero]


def _vertices(side: _Side, game: Array, is_zero: Array) -> tuple[Array, Array, Array]:
    """Return each leaf's mix, a bound on its error, and a sign.

    The sign is 1 for a vertex at which no other variable is zero, -1 for a leaf with no feasible
    point, and 0 for doubt.
    """
    width = side.matrix.shape[2]
    free, tight = ~is_zero[:, :width], is_zero[:, width:]
    # A leaf whose system is not square gets the size 0, and keeps an infinite error.
    sizes = np.where(free.sum(axis=1) == tight.sum(axis=1), free.sum(axis=1), 0)
    x, error = np.zeros(free.shape), np.full(len(game), np.inf)
    for size in np.unique(sizes[sizes > 0]).tolist():
        leaves = np.flatnonzero(sizes == size)
        rows, cols = (np.nonzero(flags[leaves])[1].reshape(-1, size) for flags in (tight, free))
        blocks = side.matrix[game[leaves, None, None], rows[:, :, None], cols[:, None, :]]
        x[leaves[:, None], cols], error[leaves] = _solved(blocks, side.error[game[leaves]])
    slacks = 1 - np.einsum("eij,ej->ei", side.matrix[game], x)
    # A slack inherits the error of each x, times an entry of C, which is below 2.
    slack_error = 2 * width * error + sum_margins(width, side.error[game], np.abs(x).sum(axis=1))
    values, is_tested = np.hstack([x, slacks]), ~is_zero
    bounds = np.repeat(np.column_stack([error, slack_error]), [width, slacks.shape[1]], axis=1)
    signs = ((values > bounds) | ~is_tested).all(axis=1).astype(int)
    signs[((values < -bounds) & is_tested).any(axis=1)] = -1
    weights = x * side.units[game]
    total = weights.sum(axis=1)
    # A share's error comes from its weight and from the total, hence the factor 2.
    mix_error = 2 * error * (side.units[game] * free).sum(axis=1) / total
    return weights / total[:, None], mix_error, signs


def _solved(blocks: Array, entry_errors: Array) -> tuple[Array, Array]:
    """Solve Cx = 1 for each block C, and return x with a bound on its error.

    For any R with |I - RC| <= 1/2, the error is at most 2 |R| |1 - Cx|, in the maximum norm. That
    is because the error e equals R (1 - Cx) + (I - RC) e, and the last term is at most half of e
    in size. Here R is the inverse in floats. If it fails that test, C may be singular, and the
    bound is infinite.
    """
    size = blocks.shape[1]
    is_singular = np.linalg.slogdet(blocks)[0] == 0
    # One singular block would make `inv` raise, so it gets the identity, and fails the test below.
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
    """Bound the error in 1 - c.x, for a row c of C and an x whose sizes total `weights`."""
    margins: Array = SAFETY * (entry_errors * weights + (terms + 2) * ROUNDOFF * (2 * weights + 1))
    return margins
