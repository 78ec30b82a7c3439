"""This kernel lists all extreme equilibria of many small games, from the minors of their payoffs.

A minor here is a determinant cut from [1 | C], for the payoffs C with a row for each reply. A basis
is some of a player's strategies and as many replies. Put any reply's row on top of the basis's, and
expand the determinant along it. That gives a constant plus the reply's payoff against some weights,
which are signed minors. It is zero for the basis's own replies, as a row then repeats, so they tie.
For another reply it is the lead, the amount by which that reply beats them.

The plan is a table, made once for each shape, that says which minors these are. Its `uses` give
each basis its replies (at TYING), its strategies (at PLAYED), and from WEIGHTS on the places of its
weights and then of its leads.

The kernel computes every minor in each player's plan: see `minors`. A basis gives a vertex (of the
best-reply polytope) if its weights all have one sign, so that they scale to a mix, and no other
reply leads against that mix. An extreme equilibrium is a pair of vertices at which each player uses
only best replies to the other.

A minor's sign is used only if it exceeds a proved error bound, which is zero for small whole
numbers. A game with any sign in doubt is left to the exact solver. Sets of strategies are the bits
of an integer.

For example, the Hawk-Dove game [[-1, 2], [0, 1]] has three vertices. They are Hawk, whose best
reply is Dove, then Dove, whose best reply is Hawk, and the even mix, to which both are best
replies. Only the mix plays just best replies to itself, so it is the one symmetric equilibrium.

A `Buffer` is an array that the compiled code sees as a bare pointer, given by `address`.
`advanced(p, n)` is to a pointer what p[n:] is to an array.
"""

from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.arithmetic.rounding import EXACT_LIMIT, ROUNDOFF, SAFETY
from gamelcp.kernels.compiler import entry_point, inlined, kernel
from gamelcp.kernels.lanes import Buffer, Pointer, address, advanced
from gamelcp.kernels.minors import PLAYED, TYING, WEIGHTS, Plan, plan

# A game with more equilibria, or a polytope with more vertices, is left to the exact solver.
# Compiled code allocates nothing, so the room for these is fixed in advance.
MAX_EQUILIBRIA, _MAX_VERTICES = 256, 2048
# This stands in for a count, or for a set of best replies, when a sign could not be proved.
IN_DOUBT = -1


class Side(NamedTuple):
    """A side has the payoffs against one player's mixes, and room for that player's vertices.

    `payoffs[game]` has a row for each reply and a column for each of this player's strategies. The
    rest serves one game at a time. `entries` are its shifted payoffs, and `errors[k]` bounds the
    error of its `minors` with k columns. A vertex has a set in `supports`, a set in `replies`, and
    a row of `mixes`. `earnings` has what the best replies earn, and `mix_errors` the mix's error.
    """

    payoffs: Buffer
    plan: Plan
    entries: Buffer
    minors: Buffer
    errors: Buffer
    supports: Buffer
    replies: Buffer
    mixes: Buffer
    earnings: Buffer
    mix_errors: Buffer
    height: int
    width: int


def side_of(payoffs: Array) -> Side:
    """Allocate a side for this stack of payoffs."""
    _, height, width = payoffs.shape
    steps = plan(height, width)
    scratch = np.empty(height * width), np.empty(2 * steps.minors.sum()), np.empty(height + 1)
    supports, replies = np.empty((2, _MAX_VERTICES), np.int64)
    mixes, (earnings, errors) = np.empty(_MAX_VERTICES * width), np.empty((2, _MAX_VERTICES))
    return Side(payoffs, steps, *scratch, supports, replies, mixes, earnings, errors, height, width)


class Found(NamedTuple):
    """The output has a row for each equilibrium, and a column for each side.

    `shares` instead has a column for each strategy of both sides.
    """

    played: Array
    best_replies: Array
    shares: Array
    payoffs: Array
    errors: Array


def found_of(room: int, height: int, width: int) -> Found:
    """Allocate the output for `room` equilibria."""
    played, best_replies = np.empty((2, room, 2), np.int64)
    return Found(played, best_replies, np.empty((room, height + width)), *np.empty((2, room, 2)))


@entry_point
def solve(
    first: Side, second: Side, last_side: int, roundings: Array, counts: Array, found: Found
) -> int:
    """Solve games in turn until `found` is nearly full, and return how many were taken.

    `counts[game]` receives its number of equilibria, or IN_DOUBT. `roundings[game]` bounds the
    error of its payoffs, and 0 says that they are whole numbers. The sides are numbered from 0 to
    `last_side`, which is 1, or 0 for symmetric games, whose one side is passed twice.
    """
    sides, used, game = (_as_pointers(first), _as_pointers(second)), 0, 0
    while game < counts.shape[0] and used + MAX_EQUILIBRIA <= found.played.shape[0]:
        first_count = second_count = 0
        for index in range(last_side + 1):
            side = sides[index]
            payoffs = advanced(side.payoffs, game * side.height * side.width)
            _bound_errors(side, _shift_columns(side, payoffs), roundings[game])
            _expand_minors(side)
            second_count = _list_partners(side, payoffs, sides[0], first_count) if index else 0
            if second_count == 0:
                second_count = _list_vertices(side, payoffs)
            # Side 0 sets both counts, and side 1, if there is one, replaces the second.
            first_count = first_count if index else second_count
        counts[game] = _write_pairs(
            sides[0], sides[1], last_side, first_count, second_count, found, used
        )
        used += counts[game] if counts[game] > 0 else 0
        game += 1
    return game


@kernel
def _as_pointers(side: Side) -> Side:
    steps = side.plan
    return Side(
        address(side.payoffs),
        Plan(
            address(steps.minors),
            address(steps.terms),
            address(steps.bases),
            address(steps.uses),
            address(steps.places),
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
    """Subtract the first row from every row, and return the largest size that is left.

    This takes a multiple of the column of ones from each column, so it changes no minor.
    """
    largest = 0.0
    for start in range(0, side.height * side.width, side.width):
        for j in range(side.width):
            entry = side.entries[start + j] = payoffs[start + j] - payoffs[j]
            largest = abs(entry) if abs(entry) > largest else largest
    return largest


@inlined
def _bound_errors(side: Side, largest: float, rounding: float) -> None:
    """Bound the error of the minors with each number of columns k, in `side.errors`.

    Such a minor sums k + 1 products of an entry and a smaller minor. So with entries at most R and
    off by e, it is at most S(k) = (k+1) R S(k-1). Its error E(k) is at most
    (k+1) ((R + e) E(k-1) + e S(k-1)), plus the round-off of k + 1 products.
    """
    entry_error, bound, error = entry_margin(largest, rounding), 1.0, 0.0
    side.errors[0] = 0.0
    for k in range(1, side.height + 1):
        inherited = SAFETY * (k + 1) * ((largest + entry_error) * error + entry_error * bound)
        bound = (k + 1) * largest * (bound + error)
        is_exact = inherited == 0 and bound < EXACT_LIMIT
        error = side.errors[k] = 0.0 if is_exact else inherited + sum_margin(k + 1, bound)


@kernel
def entry_margin(largest: float, rounding: float) -> float:
    """Bound the error in a difference of two payoffs. Whole numbers are subtracted exactly."""
    return 2 * rounding + (2 * ROUNDOFF * largest if rounding else 0.0)


@kernel
def sum_margin(terms: int, bound: float) -> float:
    """Bound the round-off in a sum of products whose sizes total at most `bound`."""
    return 2 * (terms + 1) * ROUNDOFF * bound


@inlined
def _expand_minors(side: Side) -> None:
    """Compute every minor from the smaller ones, and store it beside its negative."""
    terms, slot = side.plan.terms, 0
    for size in range(_largest_support(side) + 1):
        for _ in range(side.plan.minors[size]):
            # A minor with no column of C is 1. Any other is a sum of size + 1 terms, each an entry
            # times a smaller signed minor, whose two places the plan lists in turn.
            value = 0.0 if size else 1.0
            for _ in range(size + 1 if size else 0):
                value += side.entries[terms[0]] * side.minors[terms[1]]
                terms = advanced(terms, 2)
            side.minors[slot], side.minors[slot + 1] = value, -value
            slot += 2


@kernel
def _largest_support(side: Side) -> int:
    return side.height if side.height < side.width else side.width


@inlined
def _list_vertices(side: Side, payoffs: Pointer) -> int:
    """List the side's vertices, and return their number or IN_DOUBT.

    Most bases are ruled out by one test, with no other branch.
    """
    count, uses = 0, side.plan.uses
    for size in range(1, _largest_support(side) + 1):
        for _ in range(side.plan.bases[size]):
            if _may_be_vertex(side, uses, size) and count >= 0:
                count = _add_vertex(side, payoffs, uses, size, count)
            uses = advanced(uses, WEIGHTS + side.height)
    return count


@inlined
def _list_partners(side: Side, payoffs: Pointer, other: Side, other_count: int) -> int:
    """List just the vertices that could pair with the other side's, and return their number.

    Let a vertex of the other side have as many best replies as it has strategies. A mix that pairs
    with it plays only those replies, and makes those strategies tie. That is one basis of this
    side. Unless it is singular, its weights are the only such mix. If it is, all its weights and
    leads are zero, so it is neither ruled out nor added.

    In that case, and at any other tie or doubt, return 0 to ask for all the vertices. Every game
    has an equilibrium, so 0 has no other meaning.
    """
    count = 0
    for vertex in range(other_count):
        place = side.plan.places[other.supports[vertex] << side.width | other.replies[vertex]]
        if place < 0:
            return 0
        uses, size = advanced(side.plan.uses, place), 0
        for strategy in range(side.width):
            size += uses[PLAYED] >> strategy & 1
        if _may_be_vertex(side, uses, size):
            if _add_vertex(side, payoffs, uses, size, count) != count + 1:
                return 0
            count += 1
    return count


@inlined
def _may_be_vertex(side: Side, uses: Pointer, size: int) -> bool:
    """Return False if the basis is proved to have a negative weight, or a reply that beats it."""
    weight_error, lead_error = side.errors[size - 1], side.errors[size]
    low, high = _extremes(side.minors, advanced(uses, WEIGHTS), size)
    behind, ahead = _extremes(side.minors, advanced(uses, WEIGHTS + size), side.height - size)
    # The weights may be all positive or all negative, so both ways must fail.
    fails_upright = (low < -weight_error) | (ahead > lead_error)
    fails_negated = (high > weight_error) | (behind < -lead_error)
    return not fails_upright & fails_negated


@kernel
def _extremes(minors: Pointer, names: Pointer, count: int) -> tuple[float, float]:
    """Return the least and the greatest of some signed minors and zero."""
    low = high = 0.0
    for index in range(count):
        value = minors[names[index]]
        low = value if value < low else low
        high = value if value > high else high
    return low, high


@kernel
def _add_vertex(side: Side, payoffs: Pointer, uses: Pointer, size: int, count: int) -> int:
    """Keep a basis's vertex if it is new and has no zero weight. Return the count, or IN_DOUBT."""
    mix, error, slot = advanced(side.mixes, count * side.width), side.errors[size - 1], WEIGHTS
    total, doubt = 0.0, False
    for j in range(side.width):
        mix[j] = side.minors[uses[slot]] if uses[PLAYED] >> j & 1 else 0.0
        if uses[PLAYED] >> j & 1:
            if mix[j] == 0 and error == 0:
                return count  # A smaller basis gives this vertex.
            total, doubt, slot = total + mix[j], doubt | (not abs(mix[j]) > error), slot + 1
    tight = _best_replies(side, uses[TYING], advanced(uses, slot), side.errors[size], total)
    if doubt or tight == IN_DOUBT or count == _MAX_VERTICES - 1:
        return IN_DOUBT
    # The vertex is written at the end of the list, so the search for it always stops.
    side.supports[count], side.replies[count], known = uses[PLAYED], tight, 0
    while side.supports[known] != uses[PLAYED] or side.replies[known] != tight:
        known += 1
    side.earnings[count] = _normalise(side, payoffs, tight, mix, total)
    side.mix_errors[count] = size * error / abs(total)
    # The list grows only if the search found no earlier copy.
    return count + (known == count)


@inlined
def _best_replies(side: Side, rows: int, leads: Pointer, error: float, total: float) -> int:
    """Return the basis's rows and those that tie, or IN_DOUBT unless the rest surely trail."""
    tight, doubt, slot = rows, False, 0
    for i in range(side.height):
        if not rows >> i & 1:
            lead = side.minors[leads[slot]] if total > 0 else -side.minors[leads[slot]]
            # A tie is believed only if the minors are exact. It adds row i to the set.
            ties = lead == 0 and error == 0
            tight, doubt, slot = (
                tight | ties << i,
                doubt | (not ties and not lead < -error),
                slot + 1,
            )
    return IN_DOUBT if doubt else tight


@inlined
def _normalise(side: Side, payoffs: Pointer, tight: int, mix: Pointer, total: float) -> float:
    """Scale the weights to sum to 1. Return what the best replies earn against them."""
    row, earned = 0, 0.0
    while not tight >> row & 1:
        row += 1
    for j in range(side.width):
        earned += mix[j] * payoffs[row * side.width + j]
        mix[j] = mix[j] / total + 0.0  # Adding zero turns -0.0 into 0.0.
    return earned / total + 0.0


@inlined
def _write_pairs(
    first: Side,
    second: Side,
    last_side: int,
    first_count: int,
    second_count: int,
    found: Found,
    used: int,
) -> int:
    """Write the pairs of vertices that are mutual best replies. Return how many, or IN_DOUBT."""
    count = 0
    for x in range(first_count):
        # A symmetric game's vertex is paired only with itself.
        for y in range(0 if last_side else x, second_count if last_side else x + 1):
            # These are the strategies that are played but are not best replies.
            mistakes = (
                first.supports[x] & ~second.replies[y] | second.supports[y] & ~first.replies[x]
            )
            if not mistakes and count < MAX_EQUILIBRIA:
                _write_vertex(first, x, found, used + count, 0)
                _write_vertex(second, y, found, used + count, 1)
            count += not mistakes
    # A side's count is not positive if its vertices were in doubt.
    return count if first_count > 0 and second_count > 0 and count <= MAX_EQUILIBRIA else IN_DOUBT


@kernel
def _write_vertex(side: Side, vertex: int, found: Found, row: int, player: int) -> None:
    """Write one player's mix, and the opponent's best replies and payoff, which it settles."""
    opponent, start = 1 - player, player * side.height
    found.played[row, player] = side.supports[vertex]
    found.errors[row, player] = side.mix_errors[vertex]
    found.best_replies[row, opponent] = side.replies[vertex]
    found.payoffs[row, opponent] = side.earnings[vertex]
    for j in range(side.width):
        found.shares[row, start + j] = side.mixes[vertex * side.width + j]
