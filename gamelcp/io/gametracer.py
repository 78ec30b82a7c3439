"""Read GameTracer's .gam format, which QuantEcon writes.

It is bare numbers: the number of players, each one's number of actions, and then all of the first
player's payoffs, all of the second's, and so on. The first player's action varies fastest.

So "2 2 1 1 3 2 4" has two players, with 2 actions and 1, and A = [[1], [3]], B = [[2], [4]].

`floats` names the rule that makes a decimal exact. The default rule is called "snap", and it reads
0.30000000000000004 as 3/10.
"""

from math import prod

import numpy as np

from gamelcp.errors import quoted
from gamelcp.io.gambit_text import Tokens
from gamelcp.io.models import check_shape, game_of
from gamelcp.models.game import Game
from gamelcp.models.multiplayer_game import MultiplayerGame


def read_gam(text: str, floats: str) -> Game | MultiplayerGame:
    tokens = Tokens(text, floats)
    # The upper bounds here only stop absurd numbers. `check_shape` applies the real limits.
    players = tokens.whole("the number of players, which is 2 or more", 2, 10**6)
    shape = [tokens.whole("a number of actions", 1, 10**30) for _ in range(players)]
    check_shape(shape)
    count = players * prod(shape)
    cells = [tokens.number(f"{count:,} payoffs") for _ in range(count)]
    if tokens.next:
        raise tokens.error(f"the game has {count:,} payoffs, so {quoted(tokens.next)} is extra")
    # In Fortran order the first axis varies fastest, and the last one is the player who is paid.
    payoffs = np.array(cells, object).reshape([*shape, players], order="F")
    return game_of(np.moveaxis(payoffs, -1, 0), floats=floats)
