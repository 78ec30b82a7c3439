"""Build the trees of Bayesian games and of signalling games.

J. C. Harsanyi, "Games with incomplete information played by Bayesian players", Management Science
14, 1967. Nature draws the types first, and a player's information sets hide what they do not see.

For example, take the prior {"Weak": 0.5, "Strong": 0.5}, the messages Beer and Quiche, and the
actions Duel and Retreat. The signalling tree is

    Chance                  draws Weak or Strong
      the sender            picks Beer or Quiche, at the information set named after the type
        the receiver        picks Duel or Retreat, at the set named after the message
          a leaf            pays payoff(type, message, action)

A player's nodes with the same name form one set. So the receiver's set "Beer" has a node for each
type, and the receiver cannot tell them apart. In a Bayesian game chance draws a type for each
player, and their sets are named after their own types. No one then sees an earlier player's action,
which is the same as moving at once.
"""

import inspect
from collections.abc import Callable, Hashable, Mapping
from functools import cache
from math import prod
from typing import Any

from gamelcp.arithmetic.containers import column_values
from gamelcp.errors import InputError, counted, quoted
from gamelcp.extensive.nodes import Chance, Decision
from gamelcp.extensive.tree import check_nodes
from gamelcp.hints import VectorLike
from gamelcp.labelled.labels import Labels, as_labels
from gamelcp.labelled.sizes import MAX_PLAYERS

# The user's function takes the types and the moves, and returns every player's payoff.
_PayoffFunction = Callable[..., VectorLike]


def player_count(prior: object) -> int:
    """Return the number of players in a Bayesian game, which is the length of each key."""
    first, *others = _prior(prior)
    for types in (first, *others):
        if not isinstance(types, tuple) or not 1 <= len(types) <= MAX_PLAYERS:
            raise InputError(
                f"prior: each key must be a tuple with a type for each of up to {MAX_PLAYERS} "
                f"players, such as a pair of types, not {quoted(types)}"
            )
        if len(types) != len(first):
            raise InputError(
                f"prior: {quoted(types)} has {counted(len(types), 'type')}, but {quoted(first)} "
                f"has {len(first)}. Each key needs a type for every player"
            )
    return len(first)


def bayesian_root(
    prior: object, actions: object, payoff: _PayoffFunction, players: Labels
) -> Chance:
    """Build the tree in which each player sees their own type, and then all move at once."""
    # The cache asks the user's function once for each type, so the nodes of a set agree.
    chances, choices = _prior(prior), cache(_bayesian_actions(actions, len(players)))
    _require_function(payoff, "types", "actions")
    # The leaves are counted first, so that a tree too large to hold is never built.
    check_nodes(sum(prod(len(choices(*pair)) for pair in enumerate(types)) for types in chances))

    def after(types: Labels, moves: Labels) -> Decision | VectorLike:
        if len(moves) == len(players):
            return payoff(types, moves)
        mover = len(moves)
        branches = {move: after(types, (*moves, move)) for move in choices(mover, types[mover])}
        return Decision(players[mover], branches, _seen(types[mover]))

    return Chance({types: (chance, after(types, ())) for types, chance in chances.items()})


def signalling_root(
    prior: object, messages: object, actions: object, payoff: _PayoffFunction, players: Labels
) -> Chance:
    """Build the tree in which the sender sees the type, and the receiver sees only the message."""
    chances = _prior(prior)
    sent, replies = cache(_choices(messages, "messages")), cache(_choices(actions, "actions"))
    _require_function(payoff, "type", "message", "action")
    check_nodes(sum(len(replies(message)) for kind in chances for message in sent(kind)))

    def reply(kind: Hashable, message: Hashable) -> Decision:
        leaves = {action: payoff(kind, message, action) for action in replies(message)}
        return Decision(players[1], leaves, _seen(message))

    def signal(kind: Hashable) -> Decision:
        branches = {message: reply(kind, message) for message in sent(kind)}
        return Decision(players[0], branches, _seen(kind))

    return Chance({kind: (chance, signal(kind)) for kind, chance in chances.items()})


def _seen(label: Hashable) -> Hashable:
    """Name an information set after what its player sees.

    The label None is spelt out, since it would put each node in a set of its own.
    """
    return "None" if label is None else label


def _prior(prior: Any) -> dict[Any, Any]:
    """Return the probability of each type, from a dict or a pandas Series."""
    if hasattr(prior, "iloc") and prior.ndim == 1:
        return dict(zip(as_labels(prior.index, "prior"), column_values(prior), strict=True))
    if not isinstance(prior, Mapping) or not prior:
        raise InputError(f"prior must be a dict of probabilities by type, not {quoted(prior)}")
    return dict(prior)


def _require_function(payoff: _PayoffFunction, *parameters: str) -> None:
    """Refuse a payoff that cannot be called with one argument for each of these parameters."""
    try:
        inspect.signature(payoff).bind(*parameters)
    except TypeError:
        raise InputError(
            f"payoff must be a function of ({', '.join(parameters)}) that gives the payoffs, not "
            f"{quoted(payoff)}"
        ) from None
    except ValueError:  # It has no signature to check.
        return


def _choices(given: object, name: str) -> Callable[..., Labels]:
    """Return a function from what a player knows to their choices, given that or a fixed list."""
    if callable(given):
        return lambda *known: _some_labels(
            given(*known), f"{name}({', '.join(map(quoted, known))})"
        )
    labels = _some_labels(given, name)
    return lambda *_: labels


def _some_labels(given: object, name: str) -> Labels:
    if not (labels := as_labels(given, name)):
        raise InputError(f"{name} is empty, but a player needs something to choose")
    return labels


def _bayesian_actions(actions: object, count: int) -> Callable[..., Labels]:
    """Return a function from a player's position and type to their actions."""
    if callable(actions):
        return _choices(actions, "actions")
    if not isinstance(actions, (list, tuple)) or len(actions) != count:
        raise InputError(
            f"actions must have a list for each of {counted(count, 'player')}, or be a function "
            f"of a position and a type, not {quoted(actions)}"
        )
    by_player = [
        _choices(labels, f"actions[{position}]") for position, labels in enumerate(actions)
    ]
    return lambda position, kind: by_player[position](kind)
