"""This module solves many small games at once, by the compiled loop in `kernels.batch`.

By Cramer's rule, a mix that makes some replies tie is a ratio of minors (determinants) of the
payoffs, and the signs of other minors say whether those replies are best. The loop computes all the
minors in floats, with error bounds. A game with a sign in doubt is left for an exact solver.

A `Stack` holds many games of one shape as floats, with an array of payoffs for each player, or just
one for symmetric games. Each game has been multiplied by its entry of `scales`, and its entry of
`roundings` bounds the error in its payoffs, or is infinite if floats cannot be used.

For example, a stack of the one symmetric game [[-1, 2], [0, 1]] gives one row, for its even mix.
That has `game` 0, `shares` (0.5, 0.5) and the payoff 0.5. Its `played` and `best_replies` are both
0b11, which is the set of both strategies as bits.
"""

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
    chosen = usable if len(usable) < len(stack.roundings) else slice(None)
    tables = [np.ascontiguousarray(table[chosen]) for table in reversed(stack.payoffs)]
    counts, roundings = np.zeros(len(usable), np.int64), stack.roundings[usable]
    # The kernel starts a game only if MAX_EQUILIBRIA rows are spare, so there is room beyond that.
    room = _USUAL_EQUILIBRIA * len(usable) + 2 * batch.MAX_EQUILIBRIA
    # An empty first part gives the columns their shapes even if no game is usable.
    parts, start = [batch.found_of(0, height, width)], 0
    last_side = players - 1  # A side is one player's table. A symmetric game's is passed twice.
    # The kernel stops when its output is nearly full, and is then called on the games that remain.
    while start < len(usable):
        sides = [batch.side_of(table[start:]) for table in tables]
        output = batch.found_of(room, height, width)
        games = sides[0], sides[last_side], last_side, roundings[start:]
        # This fills in `counts` and `output`, with no time limit, and says how many games it took.
        done = run(batch.solve, Budget(), *games, counts[start:], output)
        # A game in doubt has a negative count, and no rows.
        used = np.maximum(counts[start : start + done], 0).sum()
        parts.append(batch.Found(*(column[:used] for column in output)))
        start += done
    # After the empty part there is usually just one, which needs no copying.
    joined = (
        parts[1] if len(parts) == 2 else batch.Found(*map(np.concatenate, zip(*parts, strict=True)))
    )
    game = np.repeat(usable, np.maximum(counts, 0))
    strategies = height + width if players == 2 else height
    # The kernel always writes two players, so a symmetric game's second copy is cut off.
    return BatchEquilibria(
        game=game,
        played=joined.played[:, :players],
        best_replies=joined.best_replies[:, :players],
        shares=joined.shares[:, :strategies],
        payoffs=joined.payoffs[:, :players] / stack.scales[game, np.newaxis],
        error=joined.errors.sum(axis=1),
    )
