"""Read behaviour strategies as users give them: for each player, a mix at each information set."""

from collections.abc import Hashable, Mapping, Sequence

from gamelcp.errors import InputError, listing, quoted
from gamelcp.extensive.behaviour import pure
from gamelcp.extensive.naming import infoset_labels
from gamelcp.extensive.recall import last_moves
from gamelcp.extensive.tree import Behaviour, Tree
from gamelcp.games.given_mixes import as_mix
from gamelcp.labelled.labels import player_position, position_of


def as_behaviour(given: object, tree: Tree) -> Behaviour:
    """Check what the user gave, and return a mix for every information set of the tree.

    A set may be left out if it has one action, or if its player's own moves rule it out.
    """
    labels, behaviour = infoset_labels(tree), [infoset.chances for infoset in tree.infosets]
    for player, strategy in enumerate(_by_player(given, tree)):
        infosets, name = tree.infosets_of(player), f"the behaviour of {tree.players[player]}"
        mixes = _by_position(strategy, [labels[infoset] for infoset in infosets], name)
        last, ruled_out = last_moves(tree, player), set[int]()
        for position, infoset in enumerate(infosets):
            actions, place = tree.infosets[infoset].actions, f"{name} at {quoted(labels[infoset])}"
            move = last[tree.members[infoset][0]]
            if move and (move.infoset in ruled_out or not behaviour[move.infoset][move.action]):
                ruled_out.add(infoset)
            if position in mixes:
                behaviour[infoset] = as_mix(mixes[position], actions, place).shares
            elif infoset in ruled_out or len(actions) == 1:
                behaviour[infoset] = pure(0, len(actions))
            else:
                raise InputError(
                    f"{place} is missing: give one of {listing(actions, quoted)}, or a mix"
                )
    return tuple(behaviour)


def _by_player(given: object, tree: Tree) -> Sequence[object]:
    """Return each player's strategy in order, from a dict by player or from a list."""
    if isinstance(given, Mapping):
        strategies = {
            player_position(player, tree.players): strategy for player, strategy in given.items()
        }
        return [strategies.get(player, {}) for player in range(len(tree.players))]
    if not isinstance(given, (list, tuple)) or len(given) != len(tree.players):
        raise InputError(
            f"behaviour must have a dict of information sets for each of "
            f"{listing(tree.players, quoted)}, not {quoted(given)}"
        )
    return given


def _by_position(strategy: object, labels: list[Hashable], name: str) -> dict[int, object]:
    """Return one player's mixes, by the position of each set among that player's `labels`."""
    if isinstance(strategy, Mapping):
        exact = {label: position for position, label in enumerate(labels)}
        return {
            exact[label] if label in exact else position_of(label, labels, name): mix
            for label, mix in strategy.items()
        }
    if not isinstance(strategy, (list, tuple)) or len(strategy) != len(labels):
        raise InputError(
            f"{name} must be a dict or a list with a mix at each of {listing(labels, quoted)}, "
            f"not {quoted(strategy)}"
        )
    return dict(enumerate(strategy))
