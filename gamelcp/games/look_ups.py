"""Reading a game's table by label."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np

from gamelcp.errors import InputError, counted, quoted
from gamelcp.games.form import GameForm, Kept
from gamelcp.games.given_mixes import as_mix
from gamelcp.games.mixes import Mix
from gamelcp.labelled.labels import Labels, as_labels, player_position, position_of


def replies_to(game: GameForm, player: int, against: Any) -> Labels:
    """`against` is the one opponent's mix, or the opponents' in a list or in a dict by player."""
    others = game.opponents(player)
    if len(others) == 1:
        against = [against]
    elif isinstance(against, Mapping):
        each = {player_position(name, game.players): own for name, own in against.items()}
        against = [each[other] for other in others if other in each]
    if isinstance(against, str) or not isinstance(against, Sequence) or len(against) != len(others):
        raise InputError(
            f"against must have a mix for each of {counted(len(others), 'other player')}, not "
            f"{quoted(against)}"
        )
    profile = [Mix.pure(0, len(own)) for own in game.labels]
    for other, mix in zip(others, against, strict=True):
        profile[other] = as_mix(mix, game.labels[other], "against")
    return tuple(game.labels[player][at] for at in game.best_replies(player, profile))


def kept_strategies(game: GameForm, given: Sequence[Any], names: Sequence[str]) -> Kept:
    """For each player, a list of labels, a test of a label, or None for all."""
    kept = []
    for own, labels, name in zip(given, game.labels, names, strict=True):
        if own is None or callable(own):
            own = [label for label in labels if own is None or own(label)]
        chosen = as_labels(list(own) if isinstance(own, (set, frozenset)) else own, name)
        if not chosen:
            raise InputError(f"{name} must keep at least one strategy")
        kept.append(sorted({position_of(label, labels, name) for label in chosen}))
    return kept


def long_rows(labels: Sequence[Labels], tensors: Iterable[Any]) -> Iterator[list[Hashable]]:
    """Each profile with its payoffs. A tensor has an axis for each list of labels."""
    flat = (np.ravel(own).tolist() for own in tensors)
    for profile, *payoffs in zip(product(*labels), *flat, strict=True):
        yield [*profile, *map(Fraction, payoffs)]
