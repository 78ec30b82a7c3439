"""This kernel is a tree search over faces, like that of `lcp.tree.exact`, but steered by floats.

It finds all equilibria. Each player has a polytope x >= 0, Cx <= b, called a side, where x weighs
that player's strategies and a row's slack is zero if the opponent's reply in that row is a best
one. A side numbers its `width` weights first, and then its slacks. A strategy's weight and its
slack on the other side are a complementary pair. A face is the part of a polytope on which some
variables are zero, and a `Frame` is the simplex tableau at one of its vertices. A side's `upper` is
0 for a variable held at zero, and its `positive` marks those that must not be zero.

At a solution, one variable of each complementary pair is zero. The two are called partners. A move
holds a variable at zero, which shrinks its polytope to a face. An exclusive move also requires the
partner to be positive. A node splits on one pair, with a move for each member. One of the two is
exclusive. So a solution lies in just one branch: either a member is zero, or it is positive and its
partner is zero. A path with a move for every pair ends at a leaf.

Floats choose the pair (see `scores`) and do the pivots (see `faces`), but a branch is cut only if
`proofs` shows that its face is empty, or that a variable which must be positive is zero all over
it. The search reports the paths to its leaves, and to the nodes that it could not decide. Between
them these cover every solution. A search for evolutionarily stable strategies (ESS) is given a
`Curvature` with a nonzero `order`. It then also cuts supports on which z'Az is not negative
definite (see `definiteness`), and covers every ESS whose support is not already known. A
search with a `Goal` also cuts faces whose payoffs are proved too low (see `ceilings`).

For example, pair the polytope x0 + x1 <= 1, 2 x0 + 2 x1 <= 1 with itself. It comes from a symmetric
game in which strategy 1 is dominant. The first row is never tight, so the branch that holds its
slack at zero is cut, and x0 = 0. The other pair gives two leaves: the origin, which stands for no
equilibrium, and x = (0, 1/2).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.kernels.ceilings import Goal, gain_bound, goal_pointers, raised_ceiling
from gamelcp.kernels.compiler import entry_point, inlined, kernel
from gamelcp.kernels.definiteness import (
    Curvature,
    add_member,
    contains_known_support,
    curvature_pointers,
    excluded_strategy,
)
from gamelcp.kernels.faces import IMPOSSIBLE, POSSIBLE, UNSURE, can_be_positive, fix_at_zero
from gamelcp.kernels.frames import DEGENERATE, Frame, Polytope, as_pointers, frame_at
from gamelcp.kernels.lanes import Buffer, Pointer, address
from gamelcp.kernels.scores import score

# These are the slots of `Search.state`, after two that count the moves made in each polytope. They
# count the path's moves, the pending branches, the reports, the nodes and the exclusive moves.
DEPTH, PENDING, REPORTED, NODES, MEMBERS = range(2, 7)
STATE_SIZE = 7
# This is enough that the cost of a call is small beside that of its leaves.
REPORTS_PER_CALL = 256

# A move is the integer VARIABLE * variable + EXCLUSIVE * is_exclusive + SIDE * side.
# So `move & SIDE`, `move & EXCLUSIVE` and `move // VARIABLE` read its three parts.
SIDE, EXCLUSIVE, VARIABLE = 1, 2, 4

Polytopes = tuple[Polytope, Polytope]


class Search(NamedTuple):
    """This holds all the state of a search, so that it can be resumed.

    The first `forced` moves of `path` are given. `moves`, `depths` and `shares` are the stack of
    pending branches, where a share is a branch's part of the whole work, for showing progress. A
    row of `reports` is a path's length, and then room for its `pairs` moves. The sides are
    numbered from 0 to `last`, so the one opposite s is `last` - s. A symmetric game has only side
    0, which is paired with itself.
    """

    state: Buffer
    path: Buffer
    moves: Buffer
    depths: Buffer
    shares: Buffer
    reports: Buffer
    pairs: int
    forced: int
    depth_limit: int
    last: int


def search_for(pairs: int, depth_limit: int, last: int, forced: Sequence[int]) -> Search:
    """Allocate a search below the node that the `forced` moves lead to."""
    path = np.zeros(pairs, np.int64)
    path[: len(forced)] = forced
    return Search(
        state=np.zeros(STATE_SIZE, np.int64),
        path=path,
        # The stack holds at most one waiting sibling for each depth, and the next branch.
        moves=np.empty(pairs + 2, np.int64),
        depths=np.empty(pairs + 2, np.int64),
        shares=np.empty(pairs + 2),
        reports=np.empty((REPORTS_PER_CALL, pairs + 1), np.int64),
        pairs=pairs,
        forced=len(forced),
        depth_limit=depth_limit,
        last=last,
    )


def zeros_at(leaves: Array, sides: int, variables: int) -> list[Array]:
    """Return, for each side, the variables held at zero in each of these rows of `reports`."""
    moves, is_zero = leaves[:, 1:], np.zeros((sides, len(leaves), variables), bool)
    is_zero[moves & SIDE, np.arange(len(moves))[:, np.newaxis], moves // VARIABLE] = True
    return list(is_zero)


@entry_point
def advance(
    first: Polytope, second: Polytope, arrays: Search, curvature: Curvature, aim: Goal, steps: int
) -> None:
    """Visit up to `steps` nodes, stopping early if the stack empties or the reports fill."""
    polytopes, search = (as_pointers(first), as_pointers(second)), _as_pointers(arrays)
    state, form, goal = search.state, curvature_pointers(curvature), goal_pointers(aim)
    # The first call scores the roots.
    for side in range(search.last + 1 if state[NODES] == 0 else 0):
        root = frame_at(polytopes[side], 0)
        if goal.sign:
            goal.gains[side] = gain_bound(goal, side, raised_ceiling(polytopes[side], root))
        score(polytopes[side], root, root, state[NODES] == 0)
    for _ in range(steps):
        outcome, share = POSSIBLE, 1.0
        if state[NODES] > 0:
            move, share = _pop(polytopes, search), search.shares[state[PENDING]]
            # In an ESS search an exclusive move holds a slack at zero and has its strategy played.
            # That strategy's number is the slack's less `order`.
            if form.order and move & EXCLUSIVE:
                add_member(form, state[MEMBERS] - 1, move // VARIABLE - form.order)
                if contains_known_support(form.known, polytopes[0].positive):
                    outcome = IMPOSSIBLE
            if outcome == POSSIBLE:
                outcome = _enter(polytopes[move & SIDE], move, state, goal)
        state[NODES] += 1
        if outcome == IMPOSSIBLE:
            _pass_on_share(search, share)
        elif outcome == UNSURE or not _expand(polytopes, search, form, share):
            _report(search)
        if state[PENDING] == 0 or state[REPORTED] == REPORTS_PER_CALL:
            break


@inlined
def _as_pointers(arrays: Search) -> Search:
    return Search(
        address(arrays.state),
        address(arrays.path),
        address(arrays.moves),
        address(arrays.depths),
        address(arrays.shares),
        address(arrays.reports),
        arrays.pairs,
        arrays.forced,
        arrays.depth_limit,
        arrays.last,
    )


@kernel
def _pop(polytopes: Polytopes, search: Search) -> int:
    """Take back moves until the top pending branch applies. Record its move, and return it."""
    state = search.state
    state[PENDING] -= 1
    depth = search.depths[state[PENDING]]
    while True:
        # A direction of -1 undoes the path's last move, and 1 makes the new one.
        direction = -1 if state[DEPTH] > depth else 1
        if direction > 0:
            search.path[depth] = search.moves[state[PENDING]]
        # This reads the path at DEPTH - 1 to undo a move, and at DEPTH to make one.
        move: int = search.path[state[DEPTH] + (direction - 1) // 2]
        side, variable = move & SIDE, move // VARIABLE
        state[side] += direction
        state[DEPTH] += direction
        polytopes[side].upper[variable] -= direction
        if move & EXCLUSIVE:
            state[MEMBERS] += direction
            polytopes[search.last - side].positive[_partner(polytopes[side], variable)] += direction
        if direction > 0:
            return move


@inlined
def _enter(polytope: Polytope, move: int, state: Pointer, goal: Goal) -> int:
    """Build the move's frame, and check any goal and the variables that must stay positive."""
    side = move & SIDE
    depth = state[side]
    parent, frame = frame_at(polytope, depth - 1), frame_at(polytope, depth)
    outcome = fix_at_zero(polytope, parent, frame, move // VARIABLE)
    if outcome == POSSIBLE and goal.sign:
        goal.gains[2 * depth + side] = gain_bound(goal, side, raised_ceiling(polytope, frame))
        # With one side, the second's depth stays 0 and so does its gain.
        if goal.gains[2 * state[0]] + goal.gains[2 * state[1] + 1] <= goal.to_beat:
            outcome = IMPOSSIBLE
    if outcome == POSSIBLE:
        score(polytope, parent, frame, depth == 0)
        # If no basic variable is near zero, every free variable can rise, so there is no test.
        if frame.counters[DEGENERATE]:
            for other in range(polytope.width + polytope.height):
                if polytope.positive[other]:
                    answer = can_be_positive(polytope, frame, other)
                    outcome = outcome if answer == POSSIBLE else answer
                    if answer == IMPOSSIBLE:
                        break
    return outcome


@inlined
def _expand(polytopes: Polytopes, search: Search, form: Curvature, share: float) -> bool:
    """Push a node's children. Return False, having pushed none, at a leaf or the depth limit."""
    depth, last = search.state[DEPTH], search.last
    # The chosen variable is in the near polytope, and its partner is in the far one.
    near, far = polytopes[0], polytopes[last]
    near_frame, far_frame = frame_at(near, search.state[0]), frame_at(far, search.state[last])
    excluded = excluded_strategy(form, search.state[MEMBERS], near.upper, near.positive)
    variable = (
        excluded if excluded >= 0 else _choose_pair(near, near_frame.scores, far_frame.scores)
    )
    partner = _partner(near, variable)
    # These hold the variable or its partner at zero. Adding `last` sets the far move's side.
    near_move, far_move = VARIABLE * variable, VARIABLE * partner + last
    if depth < search.forced:
        move = search.path[depth]
    elif variable < 0 or depth >= search.depth_limit:
        return False
    elif excluded >= 0 or _is_stuck(near, near_frame, variable):
        move = near_move
    elif _is_stuck(far, far_frame, partner):
        move = far_move
    else:
        weight_move, move = (
            (near_move, far_move) if variable < near.width else (far_move, near_move)
        )
        # `weight_move` holds the strategy's weight at zero, and `move` its slack. An ESS search
        # makes the second exclusive, so it splits on whether the strategy is played. Any other
        # search makes the first exclusive, so it splits on whether the strategy is a best reply.
        share, move = share / 2, move + EXCLUSIVE * (form.order > 0)
        _push(search, weight_move + EXCLUSIVE * (form.order == 0), share)
    _push(search, move, share)
    return True


@kernel
def _partner(polytope: Polytope, variable: int) -> int:
    """Return the number of the complementary variable, in the opposite polytope."""
    return variable + polytope.paired if variable < polytope.width else variable - polytope.width


@kernel
def _choose_pair(near: Polytope, near_scores: Pointer, far_scores: Pointer) -> int:
    """Return the first polytope's member of the pair with the largest product of scores.

    A pair with a member held at zero scores 0. If every pair does, return -1.
    """
    best, best_score = -1, 0.0
    for variable in range(near.width + near.paired):
        product = near_scores[variable] * far_scores[_partner(near, variable)]
        best = variable if product > best_score else best
        best_score = product if product > best_score else best_score
    return best


@inlined
def _is_stuck(polytope: Polytope, frame: Frame, variable: int) -> bool:
    """Return whether the variable is proved zero on the whole face, so that no split is needed."""
    suspect: bool = frame.counters[DEGENERATE] != 0
    return suspect and can_be_positive(polytope, frame, variable) == IMPOSSIBLE


@kernel
def _push(search: Search, move: int, share: float) -> None:
    top = search.state[PENDING]
    search.moves[top], search.depths[top], search.shares[top] = move, search.state[DEPTH], share
    search.state[PENDING] += 1


@inlined
def _pass_on_share(search: Search, share: float) -> None:
    """Give the share of a branch that is cut at once to its sibling, for the progress estimate."""
    top = search.state[PENDING] - 1
    if top >= 0 and search.depths[top] == search.state[DEPTH] - 1:
        search.shares[top] += share


@kernel
def _report(search: Search) -> None:
    """Add the path to the current node to the reports."""
    state = search.state
    start = state[REPORTED] * (search.pairs + 1)
    search.reports[start] = state[DEPTH] if state[DEPTH] > search.forced else search.forced
    for depth in range(search.reports[start]):
        search.reports[start + 1 + depth] = search.path[depth]
    state[REPORTED] += 1
