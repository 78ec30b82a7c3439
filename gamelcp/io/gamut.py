"""Read the default output of the game generator GAMUT.

After some comments, it has a line such as "[2 1] : [ 4.0 6.5 ]" for each profile: every player's
action, numbered from 1, and then every player's payoff.

These lines give A = [[1], [3]] and B = [[2], [4]]:

    [1 1] : [ 1 2 ]
    [2 1] : [ 3 4 ]

`floats` names the rule that makes a decimal exact. The default rule is called "snap", and it reads
0.30000000000000004 as 3/10.
"""

import re
from itertools import zip_longest
from math import prod

import numpy as np

from gamelcp.arithmetic.floats import number_in_file
from gamelcp.arithmetic.numbers import Exact
from gamelcp.errors import InputError, quoted
from gamelcp.io.models import check_shape, game_of
from gamelcp.models.game import Game
from gamelcp.models.multiplayer_game import MultiplayerGame

# Each profile of actions leads to the players' payoffs.
_Outcomes = dict[tuple[int, ...], list[Exact | float]]

_PROFILE = re.compile(
    r"\[((?:\s*+[1-9][0-9]{0,8}+(?![0-9])){2,}+)\s*+\]"  # Group 1 is two or more actions.
    r"\s*+:\s*+"
    r"\[([^][]*+)\]"  # Group 2 is the payoffs.
)


def read_gamut(text: str, floats: str) -> Game | MultiplayerGame:
    outcomes: _Outcomes = {}
    for number, line in enumerate(map(str.strip, text.splitlines()), start=1):
        if line and not line.startswith("#"):
            try:
                _add_outcome(outcomes, line, floats)
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
    if not outcomes:
        raise InputError("it has no line of actions and payoffs")
    # A player has as many actions as the highest one that any line gives them.
    shape = [max(actions) for actions in zip(*outcomes, strict=True)]
    # A comment may state more actions than the lines use, which shows that some lines are missing.
    if stated := re.search(r"(?m)^# Actions:((?:[ \t]++[0-9]{1,9})++)\s*$", text):
        stated_shape = map(int, stated[1].split())
        shape = [max(counts) for counts in zip_longest(shape, stated_shape, fillvalue=0)]
    check_shape(shape)
    profiles = (tuple(action + 1 for action in profile) for profile in np.ndindex(*shape))
    if len(outcomes) < prod(shape):
        missing = next(profile for profile in profiles if profile not in outcomes)
        raise InputError(f"there is no line for the actions {list(missing)}")
    payoffs = np.array([outcomes[profile] for profile in profiles], object)
    # Each row is a profile, with the last player varying fastest, as `reshape` expects.
    return game_of(payoffs.T.reshape(len(shape), *shape), floats=floats)


def _add_outcome(outcomes: _Outcomes, line: str, floats: str) -> None:
    match = _PROFILE.fullmatch(line)
    if not match:
        raise InputError(f"expected [actions] : [payoffs], not {quoted(line)}")
    profile, payoffs = tuple(map(int, match[1].split())), match[2].split()
    first_profile = next(iter(outcomes), profile)
    players = len(first_profile)
    if not len(profile) == len(payoffs) == players:
        raise InputError(f"it needs an action and a payoff for each of {players} players")
    if profile in outcomes:
        raise InputError(f"the actions {list(profile)} come twice")
    outcomes[profile] = [number_in_file(payoff, floats) for payoff in payoffs]
