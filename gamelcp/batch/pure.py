"""This finds the pure equilibria of many games at once, by marking each player's best replies.

For example, if both players have the stag hunt's payoffs [[4, 0], [3, 2]], the best reply to each
strategy is the same one. So the two profiles in which they match are marked for both.

A `Stack` has each player's payoffs as floats, with a bound on their error. A game in which two
payoffs are so near that the error hides which is best is left to the exact solver. With one or two
players, a table's rows are its own player's strategies. With more, it has an axis for each in turn.
"""

import numpy as np

from gamelcp.arithmetic.numbers import Array
from gamelcp.batch.equilibria import BatchEquilibria
from gamelcp.batch.stacks import Stack


def solve_pure(stack: Stack) -> tuple[BatchEquilibria, Array]:
    """Return the pure equilibria of all the games, and a mark on each game whose list is proved."""
    tables = list(stack.payoffs)
    if len(tables) == 2:
        tables[1] = tables[1].swapaxes(1, 2)
    is_proved, marks = np.isfinite(stack.roundings), []
    margins = stack.roundings.reshape(-1, *[1] * (tables[0].ndim - 1))
    for player, table in enumerate(tables):
        # Each float is off by at most its rounding, and a third covers the subtraction.
        with np.errstate(all="ignore"):
            is_best = table >= table.max(axis=player + 1, keepdims=True) - 3 * margins
        is_tied = (is_best.sum(axis=player + 1) > 1).reshape(len(table), -1).any(axis=1)
        is_proved &= ~is_tied | (stack.roundings == 0)
        marks.append(is_best)
    is_equilibrium = np.all(marks, axis=0)
    if len(tables) == 1:  # All of one population must play alike.
        is_equilibrium &= np.identity(tables[0].shape[1], bool)
    game, *choices = np.nonzero(is_equilibrium)
    sizes, best_replies = tables[0].shape[1:], []
    for player, is_best in enumerate(marks):
        others = (*choices[:player], *choices[player + 1 :])
        replies = np.moveaxis(is_best, player + 1, -1)[game, *others]
        best_replies.append(replies @ (1 << np.arange(sizes[player])))
    played = choices[: len(tables)]
    payoffs = np.column_stack([table[game, *choices] for table in tables])
    equilibria = BatchEquilibria(
        game=game,
        played=1 << np.column_stack(played),
        best_replies=np.column_stack(best_replies),
        shares=np.hstack(
            [np.identity(size)[chosen] for size, chosen in zip(sizes, played, strict=False)]
        ),
        payoffs=payoffs / stack.scales[game, np.newaxis],
        error=np.zeros(len(game)),
    )
    return equilibria, is_proved
