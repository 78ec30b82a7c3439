"""Read behaviour strategies as users give them: for each player, a mix at each information set.

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (1, 1). An information set with no name is labelled by the moves
that lead to it, or by "start". So

    {"Entrant": {"start": "In"}, "Incumbent": {"In": ["1/4", "3/4"]}}

becomes ((1, 0), (1/4, 3/4)), which has the probabilities of the actions at each set in turn. A list
may stand for either level of dict, with the players or the sets in order.
"""

from collections.abc import Hashable, Mapping, Sequence

from gamelcp.errors import InputError, listing, quoted
from gamelcp.extensive.behaviour import pure
from gamelcp.extensive.naming import infoset_labels
from gamelcp.extensive.recall import last_moves
from gamelcp.extensive.tree import Behaviour, Tree
from gamelcp.games.given_mixes import as_mix
from gamelcp.labelled.labels import player_position, position_of


def as_behaviour(given: object, tree: Tree, needs_every_set: bool) -> Behaviour:
    """Check what the user gave, and return a mix for every information set of the tree.

    A set may be left out if it has one action. So may one that its player's own moves rule out,
    unless the caller `needs_every_set`.
    """
    labels = infoset_labels(tree)
    # Chance's sets keep their own probabilities. The players' start empty, and are filled below.
    behaviour = [infoset.chances for infoset in tree.infosets]
    for player, strategy in enumerate(by_player(given, tree, "behaviour")):
        infosets, name = tree.infosets_of(player), f"the behaviour of {tree.players[player]}"
        mixes = by_position(strategy, [labels[infoset] for infoset in infosets], name)
        last, ruled_out = last_moves(tree, player), set[int]()
        for position, infoset in enumerate(infosets):
            actions, place = tree.infosets[infoset].actions, f"{name} at {quoted(labels[infoset])}"
            # This is the player's last move before the set. The set is ruled out if that move is
            # never made. Sets come in the tree's order, so the mix at that move is already known.
            move = last[tree.members[infoset][0]]
            if move and (move.infoset in ruled_out or not behaviour[move.infoset][move.action]):
                ruled_out.add(infoset)
            if position in mixes:
                behaviour[infoset] = as_mix(mixes[position], actions, place).shares
            elif len(actions) == 1 or (infoset in ruled_out and not needs_every_set):
                # The choice here cannot affect the outcome, so the first action is taken.
                behaviour[infoset] = pure(0, len(actions))
            else:
                raise InputError(
                    f"{place} is missing: give one of {listing(actions, quoted)}, or a mix"
                )
    return tuple(behaviour)


def by_player(given: object, tree: Tree, name: str) -> Sequence[object]:
    """Return each player's strategy in order, from a dict by player or from a list."""
    if isinstance(given, Mapping):
        strategies = {
            player_position(player, tree.players): strategy for player, strategy in given.items()
        }
        return [strategies.get(player, {}) for player in range(len(tree.players))]
    if not isinstance(given, (list, tuple)) or len(given) != len(tree.players):
        raise InputError(
            f"{name} must have a dict of information sets for each of "
            f"{listing(tree.players, quoted)}, not {quoted(given)}"
        )
    return given


def by_position(strategy: object, labels: list[Hashable], name: str) -> dict[int, object]:
    """Return one player's mixes, by the position of each set among that player's `labels`."""
    if isinstance(strategy, Mapping):
        # An exact label is looked up at once. `position_of` deals with any other, or refuses it.
        exact = {label: position for position, label in enumerate(labels)}
        return {
            exact[label] if label in exact else position_of(label, labels, name): mix
            for label, mix in strategy.items()
        }
    if not isinstance(strategy, (list, tuple)) or len(strategy) != len(labels):
        raise InputError(
            f"{name} must be a dict or a list with an entry at each of {listing(labels, quoted)}, "
            f"not {quoted(strategy)}"
        )
    return dict(enumerate(strategy))
