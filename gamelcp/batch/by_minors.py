"""This module drives `kernels.batch`, which solves small games from all their payoffs' minors."""

import numpy as np

from gamelcp.batch.equilibria import BatchEquilibria
from gamelcp.batch.stacks import Stack
from gamelcp.budget import Budget

# Games with more strategies a side go to `by_tree`, as each one more brings four times the minors.
MOST_FOR_MINORS = 7

# Random small games have fewer equilibria than this on average, so one call is usually enough.
_USUAL_EQUILIBRIA = 4


def solve_by_minors(stack: Stack) -> BatchEquilibria:
    """Return the equilibria of the games that the kernel could prove. Others have no rows."""
    from gamelcp.kernels import batch
    from gamelcp.kernels.compiler import run

    usable, players = np.flatnonzero(np.isfinite(stack.roundings)), len(stack.payoffs)
    _, height, width = stack.payoffs[0].shape
    # A player's vertices come from the opponent's payoffs.
    tables = [np.ascontiguousarray(table[usable]) for table in reversed(stack.payoffs)]
    counts, roundings = np.zeros(len(usable), np.int64), stack.roundings[usable]
    room = _USUAL_EQUILIBRIA * len(usable) + 2 * batch.MAX_EQUILIBRIA
    parts, start, last = [batch.found_of(0, height, width)], 0, players - 1
    # The kernel stops when its output is nearly full, and is then called on the games that remain.
    while start < len(usable):
        sides = [batch.side_of(table[start:]) for table in tables]
        output = batch.found_of(room, height, width)
        games = sides[0], sides[last], last, roundings[start:]
        done = run(batch.solve, Budget(), *games, counts[start:], output)
        # A game in doubt has a negative count, and no rows.
        used = np.maximum(counts[start : start + done], 0).sum()
        parts.append(batch.Found(*(column[:used] for column in output)))
        start += done
    joined = batch.Found(*map(np.concatenate, zip(*parts, strict=True)))
    game = np.repeat(usable, np.maximum(counts, 0))
    strategies = height + width if players == 2 else height
    return BatchEquilibria(
        game,
        joined.played[:, :players],
        joined.best_replies[:, :players],
        joined.shares[:, :strategies],
        joined.payoffs[:, :players] / stack.scales[game, np.newaxis],
        joined.errors.sum(axis=1),
    )
