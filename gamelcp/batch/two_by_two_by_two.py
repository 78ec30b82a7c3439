"""This solves many games of three players with two strategies each, by a formula.

A player's gain is what their second strategy earns over their first. If none is zero at a pure
profile, no player mixes alone, and the equilibria are of three kinds:

    pure         Each gain has the sign that the player's choice calls for.
    two mix      Each makes the other indifferent, which takes gains of opposite signs. The third
                 player's gain at those mixes then decides.
    all mix      Write t for the first player's odds, their second share over their first. The other
                 two equations are linear, and give each of the other odds as -N(t) / M(t). Putting
                 those into the first player's equation leaves a quadratic in t.

For example, let each earn 1 if anyone volunteers, at a cost of 1/2 to each volunteer. Every gain is
1/2 where no other does, and -1/2 elsewhere. So both other odds are (1 - t) / (1 + t), the quadratic
is t^2 + 2t - 1, and each volunteers at the odds sqrt(2) - 1.

Numbers are `Ball`s, with proved errors. A game with any sign in doubt is left to the exact solver.
A `Stack` has each player's payoffs, with an axis for the games and then one for each player.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.batch.balls import Ball, rounded
from gamelcp.batch.equilibria import BatchEquilibria
from gamelcp.batch.stacks import Stack

# A player's mix is a pure strategy, or a ball with the share of their second strategy.
Play = int | Ball


class _Candidate(NamedTuple):
    """This marks the games in which some plays are an equilibrium, or may be one."""

    plays: Sequence[Play]
    is_found: Array
    is_in_doubt: Array


def solve_three_players(stack: Stack) -> tuple[BatchEquilibria, Array]:
    """Return the equilibria of all the games, and a mark on each game whose list is proved."""
    with np.errstate(all="ignore"):
        gains = [_gains(stack, player) for player in range(3)]
        candidates = [*_pure(gains), *_two_mix(gains), *_all_mix(gains)]
        is_proved = np.all([gain.sign != 0 for gain in gains], axis=(0, 1, 2))
    is_proved &= ~np.any([candidate.is_in_doubt for candidate in candidates], axis=0)
    parts = [
        _rows(stack, each.plays, np.flatnonzero(each.is_found & is_proved)) for each in candidates
    ]
    return BatchEquilibria(*map(np.concatenate, zip(*parts, strict=True))), is_proved


def _gains(stack: Stack, player: int) -> Ball:
    """Return a player's gains, by the strategies of the other two and then by game."""
    first, second = np.moveaxis(stack.payoffs[player], (player + 1, 0), (0, -1))
    difference = np.ascontiguousarray(second - first)
    return rounded(difference, np.broadcast_to(2 * stack.roundings, difference.shape))


def _pure(gains: Sequence[Ball]) -> Iterator[_Candidate]:
    signs = [gain.sign for gain in gains]
    for a, b, c in product((0, 1), repeat=3):
        wanted = (signs[0][b, c] == 2 * a - 1) & (signs[1][a, c] == 2 * b - 1)
        is_found = wanted & (signs[2][a, b] == 2 * c - 1)
        yield _Candidate((a, b, c), is_found, np.zeros_like(is_found))


def _two_mix(gains: Sequence[Ball]) -> Iterator[_Candidate]:
    for third, strategy in product(range(3), (0, 1)):
        first, second = (player for player in range(3) if player != third)
        # Each of these has one mixer's gains, by the other mixer's strategy.
        along = [
            gains[mixer][strategy] if third < other else gains[mixer][:, strategy]
            for mixer, other in ((second, first), (first, second))
        ]
        can_mix = np.all([gain[0].sign != gain[1].sign for gain in along], axis=0)
        x, y = ((abs(gain[1]), abs(gain[0])) for gain in along)
        terms = [gains[third][a, b] * x[a] * y[b] for a, b in product((0, 1), repeat=2)]
        sign = (terms[0] + terms[1] + terms[2] + terms[3]).sign
        plays: dict[int, Play] = {first: _share(*x), second: _share(*y), third: strategy}
        in_order = [plays[player] for player in range(3)]
        yield _Candidate(in_order, can_mix & (sign == 2 * strategy - 1), can_mix & (sign == 0))


def _share(first: Ball, second: Ball) -> Ball:
    """Return the second strategy's share, given weights for both."""
    return second / (first + second)


def _all_mix(gains: Sequence[Ball]) -> Iterator[_Candidate]:
    """Yield the two roots of the quadratic, with the greater odds first, as lists have them."""
    can_mix = np.all([np.ptp(gain.sign, axis=(0, 1)) > 0 for gain in gains], axis=0)
    # These are M and -N for the second player's odds, and then for the third's, each by power of t.
    odds = [(gain[:, 1], -gain[:, 0]) for gain in (gains[2], gains[1])]
    zero = Ball(np.zeros(len(can_mix)), np.zeros(len(can_mix)))
    quadratic = [zero, zero, zero]
    for b, c, i, j in product((0, 1), repeat=4):
        quadratic[i + j] += gains[0][b, c] * odds[0][b][i] * odds[1][c][j]
    constant, linear, square = quadratic
    twice_square = square + square
    discriminant = linear * linear - twice_square * (constant + constant)
    is_real = can_mix & (discriminant.sign > 0)
    is_unsure = can_mix & ((discriminant.sign == 0) | (square.sign == 0))
    middle, gap = -linear / twice_square, discriminant.square_root() / abs(twice_square)
    one = Ball(zero.middle + 1, zero.radius)
    for t in (middle + gap, middle - gap):
        weights = [
            (one, t),
            *((M[0] + M[1] * t, minus_N[0] + minus_N[1] * t) for M, minus_N in odds),
        ]
        signs = np.array([first.sign * second.sign for first, second in weights])
        is_ruled_out = (signs < 0).any(axis=0)
        is_found = is_real & (signs > 0).all(axis=0)
        is_in_doubt = is_unsure | (is_real & ~is_ruled_out & ~is_found)
        yield _Candidate([_share(*pair) for pair in weights], is_found, is_in_doubt)


def _rows(stack: Stack, plays: Sequence[Play], games: Array) -> BatchEquilibria:
    """Return one equilibrium of each of these games."""
    seconds = [
        play.middle[games] if isinstance(play, Ball) else np.full(len(games), float(play))
        for play in plays
    ]
    mixes = [np.column_stack([1 - second, second]) for second in seconds]
    chances = np.einsum("ga,gb,gc->gabc", *mixes)
    payoffs = np.column_stack(
        [(table[games] * chances).sum(axis=(1, 2, 3)) for table in stack.payoffs]
    )
    played = np.tile(
        [0b11 if isinstance(play, Ball) else 1 << play for play in plays], (len(games), 1)
    )
    errors = [play.radius[games] for play in plays if isinstance(play, Ball)]
    return BatchEquilibria(
        game=games,
        played=played,
        best_replies=played,
        shares=np.hstack(mixes),
        payoffs=payoffs / stack.scales[games, np.newaxis],
        error=np.nan_to_num(sum(errors, np.zeros(len(games))), nan=np.inf),
    )
