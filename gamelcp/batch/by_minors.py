"""Drives the kernel that lists small games' equilibria from all the minors of their payoffs."""

import numpy as np

from gamelcp.batch.equilibria import BatchEquilibria
from gamelcp.batch.stacks import Stack
from gamelcp.budget import Budget

# A game has four times as many minors as one with a strategy less.
MOST_FOR_MINORS = 7

# Random small games have fewer equilibria than this on average, so one call is usually enough.
_USUAL_EQUILIBRIA = 4


def solve_by_minors(stack: Stack) -> BatchEquilibria:
    """The equilibria of the games that the kernel could prove. It leaves out the others whole."""
    from gamelcp.kernels import batch
    from gamelcp.kernels.compiler import run

    usable, players = np.flatnonzero(np.isfinite(stack.roundings)), len(stack.payoffs)
    # A player's vertices come from the opponent's payoffs.
    tables = [np.ascontiguousarray(table[usable]) for table in reversed(stack.payoffs)]
    counts, roundings = np.zeros(len(usable), np.int64), stack.roundings[usable]
    room, height, width = _USUAL_EQUILIBRIA * len(usable), *stack.payoffs[0].shape[1:]
    parts, start = [batch.found_of(0, height, width)], 0
    while start < len(usable):
        sides = [batch.side_of(table[start:]) for table in tables]
        found = batch.found_of(room + 2 * batch.MAX_EQUILIBRIA, height, width)
        games = sides[0], sides[players - 1], players - 1, roundings[start:]
        done = run(batch.solve, Budget(), *games, counts[start:], found)
        used = np.maximum(counts[start : start + done], 0).sum()
        parts.append(batch.Found(*(column[:used] for column in found)))
        start += done
    found = batch.Found(*map(np.concatenate, zip(*parts, strict=True)))
    game = np.repeat(usable, np.maximum(counts, 0))
    return BatchEquilibria(
        game,
        found.played[:, :players],
        found.best_replies[:, :players],
        found.shares[:, : height + width if players == 2 else height],
        found.payoffs[:, :players] / stack.scales[game, np.newaxis],
        found.errors.sum(axis=1),
    )
