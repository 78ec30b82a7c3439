"""All extreme equilibria of many small games, from the minors of their payoff matrices.

A minor's sign is used only if it exceeds a proved error bound, which is zero for small whole
numbers. A game with any sign in doubt is left to the exact solver. Sets of strategies are the bits
of an integer.
"""

from typing import Any, NamedTuple

import numpy as np

from gamelcp.arithmetic.rounding import EXACT_LIMIT, ROUNDOFF, SAFETY
from gamelcp.kernels.compiler import entry_point, inlined, kernel
from gamelcp.kernels.lanes import Pointer, address, advanced
from gamelcp.kernels.minors import PLAYED, TYING, WEIGHTS, Plan, plan

# A game with more equilibria, or a polytope with more vertices, is left to the exact solver.
MAX_EQUILIBRIA, _MAX_VERTICES = 256, 2048
IN_DOUBT = -1


class Side(NamedTuple):
    """`payoffs[game]` has a row for each reply and a column for each of this side's strategies.

    A vertex has a set in `supports`, a set in `replies`, and a row of `mixes`, with what the best
    replies earn in `earnings` and the mix's error in `mix_errors`. Arrays outside kernels, pointers
    inside.
    """

    payoffs: Any
    plan: Plan
    entries: Any
    minors: Any
    errors: Any
    supports: Any
    replies: Any
    mixes: Any
    earnings: Any
    mix_errors: Any
    height: int
    width: int


def side_of(payoffs: Any) -> Side:
    _, height, width = payoffs.shape
    steps = plan(height, width)
    scratch = np.empty(height * width), np.empty(2 * steps.minors.sum()), np.empty(height + 1)
    supports, replies = np.empty((2, _MAX_VERTICES), np.int64)
    mixes, (earnings, errors) = np.empty(_MAX_VERTICES * width), np.empty((2, _MAX_VERTICES))
    return Side(payoffs, steps, *scratch, supports, replies, mixes, earnings, errors, height, width)


class Found(NamedTuple):
    """A row for each equilibrium, and a column for each side, or in `shares` for each strategy."""

    played: Any
    best_replies: Any
    shares: Any
    payoffs: Any
    errors: Any


def found_of(room: int, height: int, width: int) -> Found:
    played, best_replies = np.empty((2, room, 2), np.int64)
    return Found(played, best_replies, np.empty((room, height + width)), *np.empty((2, room, 2)))


@entry_point
def solve(first: Side, second: Side, last: int, roundings: Any, counts: Any, found: Found) -> int:
    """Fill `counts` for the games from the start, until `found` is nearly full. Returns how many.

    `roundings[game]` bounds the error of its payoffs: 0 says that they are whole numbers. `last`
    is 1, or 0 for symmetric games, whose one side is passed twice.
    """
    sides, used, game = (_as_pointers(first), _as_pointers(second)), 0, 0
    while game < counts.shape[0] and used + MAX_EQUILIBRIA <= found.played.shape[0]:
        near = far = 0
        for index in range(last + 1):
            side = sides[index]
            payoffs = advanced(side.payoffs, game * side.height * side.width)
            _bound_errors(side, _shift_columns(side, payoffs), roundings[game])
            _expand_minors(side)
            far = _list_vertices(side, payoffs)
            near = near if index else far
        counts[game] = _write_pairs(sides[0], sides[1], last, near, far, found, used)
        used += counts[game] if counts[game] > 0 else 0
        game += 1
    return game


@kernel
def _as_pointers(side: Side) -> Side:
    steps = side.plan
    return Side(
        address(side.payoffs),
        Plan(
            address(steps.minors), address(steps.terms), address(steps.bases), address(steps.uses)
        ),
        address(side.entries),
        address(side.minors),
        address(side.errors),
        address(side.supports),
        address(side.replies),
        address(side.mixes),
        address(side.earnings),
        address(side.mix_errors),
        side.height,
        side.width,
    )


@inlined
def _shift_columns(side: Side, payoffs: Pointer) -> float:
    """Subtract the first row, which changes no minor. Returns the largest size that is left."""
    largest = 0.0
    for start in range(0, side.height * side.width, side.width):
        for j in range(side.width):
            entry = side.entries[start + j] = payoffs[start + j] - payoffs[j]
            largest = abs(entry) if abs(entry) > largest else largest
    return largest


@inlined
def _bound_errors(side: Side, largest: float, rounding: float) -> None:
    """With entries at most R and off by e, a minor of k columns is at most S(k) = (k+1) R S(k-1).

    It is off by at most (k+1) ((R + e) E(k-1) + e S(k-1)), plus the round-off of k + 1 products.
    """
    off, bound, error = entry_margin(largest, rounding), 1.0, 0.0
    side.errors[0] = 0.0
    for k in range(1, side.height + 1):
        inherited = SAFETY * (k + 1) * ((largest + off) * error + off * bound)
        bound = (k + 1) * largest * (bound + error)
        is_exact = inherited == 0 and bound < EXACT_LIMIT
        error = side.errors[k] = 0.0 if is_exact else inherited + sum_margin(k + 1, bound)


@kernel
def entry_margin(largest: float, rounding: float) -> float:
    """The error in a difference of two payoffs. Whole numbers are subtracted exactly."""
    return 2 * rounding + (2 * ROUNDOFF * largest if rounding else 0.0)


@kernel
def sum_margin(terms: int, bound: float) -> float:
    """The round-off in a sum of products whose sizes total at most `bound`."""
    return 2 * (terms + 1) * ROUNDOFF * bound


@inlined
def _expand_minors(side: Side) -> None:
    terms, at = side.plan.terms, 0
    for size in range(_largest_support(side) + 1):
        for _ in range(side.plan.minors[size]):
            value = 0.0 if size else 1.0
            for _ in range(size + 1 if size else 0):
                value += side.entries[terms[0]] * side.minors[terms[1]]
                terms = advanced(terms, 2)
            side.minors[at], side.minors[at + 1] = value, -value
            at += 2


@kernel
def _largest_support(side: Side) -> int:
    return side.height if side.height < side.width else side.width


@inlined
def _list_vertices(side: Side, payoffs: Pointer) -> int:
    """Their number, or IN_DOUBT. Most bases are ruled out by one test, with no other branch."""
    count, uses = 0, side.plan.uses
    for size in range(1, _largest_support(side) + 1):
        weight_error, lead_error = side.errors[size - 1], side.errors[size]
        for _ in range(side.plan.bases[size]):
            low, high = _extremes(side.minors, advanced(uses, WEIGHTS), size)
            behind, ahead = _extremes(
                side.minors, advanced(uses, WEIGHTS + size), side.height - size
            )
            fails_upright = (low < -weight_error) | (ahead > lead_error)
            fails_negated = (high > weight_error) | (behind < -lead_error)
            if not fails_upright & fails_negated and count >= 0:
                count = _add_vertex(side, payoffs, uses, size, count)
            uses = advanced(uses, WEIGHTS + side.height)
    return count


@kernel
def _extremes(minors: Pointer, names: Pointer, count: int) -> tuple[float, float]:
    """The least and the greatest of some minors and zero."""
    low = high = 0.0
    for at in range(count):
        value = minors[names[at]]
        low = value if value < low else low
        high = value if value > high else high
    return low, high


@kernel
def _add_vertex(side: Side, payoffs: Pointer, uses: Pointer, size: int, count: int) -> int:
    """Keep a basis's vertex if its weights are all positive and it is new. Returns the count."""
    mix, error, at = advanced(side.mixes, count * side.width), side.errors[size - 1], WEIGHTS
    total, doubt = 0.0, False
    for j in range(side.width):
        mix[j] = side.minors[uses[at]] if uses[PLAYED] >> j & 1 else 0.0
        if uses[PLAYED] >> j & 1:
            if mix[j] == 0 and error == 0:
                return count
            total, doubt, at = total + mix[j], doubt | (not abs(mix[j]) > error), at + 1
    tight = _best_replies(side, uses[TYING], advanced(uses, at), side.errors[size], total)
    if doubt or tight == IN_DOUBT or count == _MAX_VERTICES - 1:
        return IN_DOUBT
    side.supports[count], side.replies[count], known = uses[PLAYED], tight, 0
    while side.supports[known] != uses[PLAYED] or side.replies[known] != tight:
        known += 1
    side.earnings[count] = _normalise(side, payoffs, tight, mix, total)
    side.mix_errors[count] = size * error / abs(total)
    return count + (known == count)


@inlined
def _best_replies(side: Side, rows: int, leads: Pointer, error: float, total: float) -> int:
    """The basis's rows and those that tie with them, or IN_DOUBT unless the rest surely trail."""
    tight, doubt, at = rows, False, 0
    for i in range(side.height):
        if not rows >> i & 1:
            lead = side.minors[leads[at]] if total > 0 else -side.minors[leads[at]]
            ties = lead == 0 and error == 0
            tight, doubt, at = tight | ties << i, doubt | (not ties and not lead < -error), at + 1
    return IN_DOUBT if doubt else tight


@inlined
def _normalise(side: Side, payoffs: Pointer, tight: int, mix: Pointer, total: float) -> float:
    """Scale the weights to sum to 1. Returns what the best replies earn against them."""
    row, earned = 0, 0.0
    while not tight >> row & 1:
        row += 1
    for j in range(side.width):
        earned += mix[j] * payoffs[row * side.width + j]
        mix[j] = mix[j] / total + 0.0  # Adding zero turns -0.0 into 0.0.
    return earned / total + 0.0


@inlined
def _write_pairs(
    first: Side, second: Side, last: int, near: int, far: int, found: Found, used: int
) -> int:
    """The pairs of vertices that are best replies to each other. Returns their number."""
    count = 0
    for a in range(near):
        for b in range(0 if last else a, far if last else a + 1):
            mistakes = (
                first.supports[a] & ~second.replies[b] | second.supports[b] & ~first.replies[a]
            )
            if not mistakes and count < MAX_EQUILIBRIA:
                _write_vertex(first, a, found, used + count, 0)
                _write_vertex(second, b, found, used + count, 1)
            count += not mistakes
    return count if near > 0 and far > 0 and count <= MAX_EQUILIBRIA else IN_DOUBT


@kernel
def _write_vertex(side: Side, vertex: int, found: Found, row: int, player: int) -> None:
    """A player's mix settles the opponent's best replies and payoff."""
    opponent, start = 1 - player, player * side.height
    found.played[row, player] = side.supports[vertex]
    found.errors[row, player] = side.mix_errors[vertex]
    found.best_replies[row, opponent] = side.replies[vertex]
    found.payoffs[row, opponent] = side.earnings[vertex]
    for j in range(side.width):
        found.shares[row, start + j] = side.mixes[vertex * side.width + j]
