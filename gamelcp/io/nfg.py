"""This module reads and writes Gambit's .nfg format, for games in strategic form.

A header gives a title, the players, and each one's strategies by number or by name. The body goes
through the profiles, with the first player's strategy varying fastest. It has either every
player's payoff at each profile, or a list of outcomes and then each profile's outcome by number.
So these are both the game with A = [[1], [3]] and B = [[2], [4]]:

    NFG 1 R "" { "Ann" "Bob" } { 2 1 }   1 2  3 4
    NFG 1 R "" { "Ann" "Bob" } { 2 1 }   { { "" 3, 4 } { "" 1, 2 } }   2 1
"""

from math import prod
from typing import Any

import numpy as np

from gamelcp.arithmetic.numbers import Exact, exact_text
from gamelcp.errors import counted, quoted
from gamelcp.io.gambit_text import Tokens, gambit_label, string_list
from gamelcp.io.losses import is_default, storable
from gamelcp.io.models import check_shape, game_of, two_player_form
from gamelcp.labelled.labels import distinct_texts
from gamelcp.models.game import Game
from gamelcp.models.model import with_origin
from gamelcp.models.multiplayer_game import MultiplayerGame

_NAME = "an .nfg file"


def read_nfg(text: str) -> Game | MultiplayerGame:
    """Read a game with either body. Its title and comment are noted as not kept."""
    tokens = Tokens(text)
    tokens.expect("NFG")
    tokens.expect("1")  # This is the format's version.
    tokens.expect("R", "D")  # Numbers are read exactly, whichever letter the file has.
    tokens.skip_string("a title")
    players = [tokens.string() for _ in tokens.braces()]
    if len(players) < 2:
        raise tokens.error(f"the game has {counted(len(players), 'player')}, but needs two or more")
    sides = [_strategies(tokens) for _ in tokens.braces()]
    if len(sides) != len(players):
        raise tokens.error(
            f"expected strategies for {len(players)} players, but found them for {len(sides)}"
        )
    shape = [count for count, _ in sides]
    labels = [names for _, names in sides]
    check_shape(shape)
    if tokens.at_string:
        tokens.skip_string("a comment")
    read_body = _outcome_body if tokens.next == "{" else _payoff_body
    cells = read_body(tokens, prod(shape), len(players))
    if tokens.next:
        raise tokens.error(
            f"too many entries for a {'x'.join(map(str, shape))} game: {quoted(tokens.next)} is "
            "extra"
        )
    # After the transpose there is a row for each player. Fortran order then splits it into an axis
    # for each player, with the first varying fastest, as in the file.
    payoffs = np.array(cells, object).T.reshape([len(shape), *shape], order="F")
    return with_origin(
        game_of(payoffs, labels, distinct_texts(players)), unread=tuple(tokens.unread)
    )


def _strategies(tokens: Tokens) -> tuple[int, list[str] | None]:
    """Read one player's number of strategies, and their names if the file has them."""
    if tokens.next != "{":
        # The bound only stops absurd numbers. `check_shape` applies the real limits.
        return tokens.whole("a number of strategies", 1, 10**30), None
    labels = [tokens.string() for _ in tokens.braces()]
    if not labels:
        raise tokens.error("a player has no strategies")
    return len(labels), distinct_texts(labels)


def _payoff_body(tokens: Tokens, count: int, players: int) -> list[list[Exact]]:
    """Read every player's payoff at each of `count` profiles."""
    wanted = f"{players * count:,} payoffs"
    return [[tokens.number(wanted) for _ in range(players)] for _ in range(count)]


def _outcome_body(tokens: Tokens, count: int, players: int) -> list[list[Exact]]:
    """Read the outcomes, and then which one each of `count` profiles has. Number 0 pays nothing."""
    outcomes: list[list[Exact]] = [
        [0] * players,
        *(_outcome(tokens, players) for _ in tokens.braces()),
    ]
    wanted = f"{count:,} outcome numbers from 0 to {len(outcomes) - 1}"
    return [outcomes[tokens.whole(wanted, 0, len(outcomes) - 1)] for _ in range(count)]


def _outcome(tokens: Tokens, players: int) -> list[Exact]:
    """Read the payoffs of one outcome, such as { "name" 3, 4 }."""
    tokens.expect("{")
    tokens.skip_string("names of outcomes")
    payoffs = []
    for _ in range(players):
        payoffs.append(tokens.number())
        tokens.skip(",")
    tokens.expect("}")
    return payoffs


def nfg_text(model: Any) -> str:
    """Write a game in strategic form. A line has one profile of all the players but the first."""
    # A symmetric game is written out for two players. The `form` is a game's bare data.
    game = two_player_form(model, _NAME).form
    players = string_list(storable(game.players, gambit_label, _NAME))
    # Strategies that are only numbered 0, 1, 2, ... are given by their count.
    if all(is_default(labels) and isinstance(labels[0], int) for labels in game.labels):
        sides = [str(len(labels)) for labels in game.labels]
    else:
        sides = [string_list(storable(labels, gambit_label, _NAME)) for labels in game.labels]
    count = len(game.players)
    payoffs = np.stack([game.tensor(player).astype(object) for player in range(count)])
    # Transposing makes the first player's strategy vary fastest, and puts a cell's payoffs last.
    lines = payoffs.T.reshape(-1, len(game.labels[0]), count).tolist()
    body = []
    for line in lines:
        cells = [" ".join(map(exact_text, cell)) for cell in line]
        body.append("  ".join(cells))
    return "\n".join([f'NFG 1 R "" {players} {{ {" ".join(sides)} }}', "", *body, ""])
