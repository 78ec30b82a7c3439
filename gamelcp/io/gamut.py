"""GAMUT's default output: comments, and then a line such as "[2 1] : [ 4.0 6.5 ]" for each profile.

Actions are numbered from 1.
"""

import re
from itertools import zip_longest
from math import prod
from typing import Any

import numpy as np

from gamelcp.arithmetic.floats import number_in_file
from gamelcp.errors import InputError, quoted
from gamelcp.io.models import check_shape, game_of
from gamelcp.models.game import Game
from gamelcp.models.multiplayer_game import MultiplayerGame

_PROFILE = re.compile(r"\[((?:\s*+[1-9][0-9]{0,8}+(?![0-9])){2,}+)\s*+\]\s*+:\s*+\[([^][]*+)\]")


def read_gamut(text: str, floats: str) -> Game | MultiplayerGame:
    outcomes: dict[tuple[int, ...], list[Any]] = {}
    for number, line in enumerate(map(str.strip, text.splitlines()), start=1):
        if line and not line.startswith("#"):
            try:
                _add_outcome(outcomes, line, floats)
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
    if not outcomes:
        raise InputError("it has no line of actions and payoffs")
    shape = [max(actions) for actions in zip(*outcomes, strict=True)]
    if stated := re.search(r"(?m)^# Actions:((?:[ \t]++[0-9]{1,9})++)\s*$", text):
        shape = [max(pair) for pair in zip_longest(shape, map(int, stated[1].split()), fillvalue=0)]
    check_shape(shape)
    profiles = (tuple(action + 1 for action in profile) for profile in np.ndindex(*shape))
    if len(outcomes) < prod(shape):
        missing = next(profile for profile in profiles if profile not in outcomes)
        raise InputError(f"there is no line for the actions {list(missing)}")
    payoffs = np.array([outcomes[profile] for profile in profiles], object)
    return game_of(payoffs.T.reshape(len(shape), *shape), floats=floats)


def _add_outcome(outcomes: dict[tuple[int, ...], list[Any]], line: str, floats: str) -> None:
    found = _PROFILE.fullmatch(line)
    if not found:
        raise InputError(f"expected [actions] : [payoffs], not {quoted(line)}")
    profile, payoffs = tuple(map(int, found[1].split())), found[2].split()
    players = len(next(iter(outcomes), profile))
    if not len(profile) == len(payoffs) == players:
        raise InputError(f"it needs an action and a payoff for each of {players} players")
    if profile in outcomes:
        raise InputError(f"the actions {list(profile)} come twice")
    outcomes[profile] = [number_in_file(payoff, floats) for payoff in payoffs]
