"""This module puts a game tree into the project's JSON, and reads it back.

The layout is flat, since JSON readers refuse deep nesting. `infosets` lists the information sets
and the chance moves. `nodes` lists the nodes in preorder, so a node is followed by the subtree of
each of its actions in turn. Each is a position in `infosets`, or for a leaf the list of its
payoffs. No links are needed: a node's number of actions says how many subtrees follow it, so the
list can be read as a tree in only one way.

For example, here the entrant stays out, or comes in and is then fought or accepted:

    "players": ["Entrant", "Incumbent"],
    "infosets": [{"player": 0, "name": "start", "actions": ["out", "in"]},
                 {"player": 1, "name": "entered", "actions": ["fight", "accept"]}],
    "nodes": [0, [0, 2], 1, [-1, -1], [1, 1]]

A game's `form` is a `Tree`, whose `at` gives each node's information set, or the mark `LEAF`. A
chance move counts as an information set of the player `CHANCE`. `floats` names the rule that makes
a decimal exact: the default, "snap", reads 0.30000000000000004 as 3/10. Probabilities whose
round-off keeps their sum from 1 are *repaired*. Each such change is recorded as an `Adjustment`.
"""

from collections.abc import Iterable
from itertools import chain
from typing import Any

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.numbers import Exact, exact_text
from gamelcp.errors import InputError, quoted, require_integer
from gamelcp.extensive.chance import repaired, repairs
from gamelcp.extensive.naming import infoset_labels
from gamelcp.extensive.nodes import leaf_payoffs
from gamelcp.extensive.tree import CHANCE, LEAF, InfoSet, Tree, check_nodes
from gamelcp.io.json_values import Fields, label_from_json, label_json, numbers_from_json
from gamelcp.labelled.labels import Labels, as_labels
from gamelcp.labelled.origin import Adjustment, Origin
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.results.by_infoset import named_infosets
from gamelcp.results.tree_equilibria import TreeEquilibrium
from gamelcp.results.tree_outcomes import OutcomeSet
from gamelcp.results.tree_pieces import OutcomePiece


def tree_fields(game: ExtensiveGame) -> Fields:
    """Return the JSON fields of a tree."""
    tree = game.form
    return {
        "players": list(map(label_json, tree.players)),
        "infosets": list(map(_infoset_fields, tree.infosets)),
        "nodes": [
            list(map(exact_text, payoffs)) if infoset == LEAF else infoset
            for infoset, payoffs in zip(tree.at, tree.payoffs, strict=True)
        ],
    }


def _infoset_fields(infoset: InfoSet) -> dict[str, Any]:
    actions = list(map(label_json, infoset.actions))
    if infoset.player == CHANCE:
        return {"actions": actions, "chances": list(map(exact_text, infoset.chances))}
    return {"player": infoset.player, "name": label_json(infoset.name), "actions": actions}


def tree_from_fields(fields: Fields, floats: str) -> ExtensiveGame:
    """Build a tree from its JSON fields, and record any number that was changed on being read."""
    players, nodes = _labels(fields["players"], "players"), _list(fields["nodes"], "nodes")
    check_nodes(len(nodes))
    adjustments: list[Adjustment] = []
    described = [
        _infoset(entry, f"infosets[{position}]", len(players), floats, adjustments)
        for position, entry in enumerate(_list(fields["infosets"], "infosets"))
    ]
    names = [(infoset.player, infoset.name) for infoset in described if infoset.name is not None]
    as_labels(names, "infosets, by player and name")  # This refuses a repeated name.
    infosets, infoset_at = _in_order_of_use(nodes, described)

    leaves = [node for node, infoset in enumerate(infoset_at) if infoset == LEAF]
    for leaf in leaves:
        if len(nodes[leaf]) != len(players):
            raise InputError(f"nodes[{leaf}] needs a payoff for each of {len(players)} players")
    rows = [numbers_from_json(nodes[leaf], f"nodes[{leaf}]", floats) for leaf in leaves]
    matrix = leaf_payoffs(rows, "nodes", floats, lambda row, col: f"nodes[{leaves[row]}][{col}]")
    for change in matrix.changes:
        place, player = f"nodes[{leaves[change.row]}]", players[change.col]
        adjustments.append(Adjustment("payoffs", place, player, change.given, change.used))
    leaf_rows = map(tuple, matrix.exact.tolist())
    payoffs = tuple(next(leaf_rows) if infoset == LEAF else () for infoset in infoset_at)
    origin = Origin(stored=tuple(adjustments))
    return ExtensiveGame(Tree(players, tuple(infosets), tuple(infoset_at), payoffs, origin))


def numbers(tree: Tree) -> Iterable[Exact]:
    """Return every number that a file of the tree would hold: its payoffs and its chances."""
    return chain(*tree.payoffs, *(infoset.chances for infoset in tree.infosets))


def equilibrium_fields(equilibrium: TreeEquilibrium) -> Fields:
    """Return the JSON fields of one equilibrium of a tree.

    `beliefs` are over a set's nodes in the tree's order, or None where there are none.
    """
    tree = equilibrium.form
    labels = infoset_labels(tree)

    def play_at(infoset: int) -> Fields:
        return {
            "infoset": label_json(labels[infoset]),
            "actions": label_json(tree.infosets[infoset].actions),
            "probabilities": equilibrium.mixes[infoset],
            "on_path": infoset in equilibrium.on_path,
            "beliefs": equilibrium.node_beliefs.get(infoset),
        }

    return {
        "payoffs": equilibrium.payoffs,
        "behaviour": [list(map(play_at, infosets)) for infosets in tree.players_infosets()],
        "outcome": [
            {"moves": label_json(history), "probability": chance}
            for history, chance in equilibrium.outcome.items()
        ],
    }


def list_fields(outcomes: OutcomeSet) -> Fields:
    """Return the JSON fields that a tree's list of equilibria has beyond those of any game's."""
    return {"refinement": outcomes.refine}


def infoset_list(tree: Tree) -> list[Fields]:
    """Return the players' information sets, in the order that the lists of a piece follow."""
    return [
        {
            "player": label_json(player),
            "infoset": label_json(label),
            "actions": label_json(tree.infosets[infoset].actions),
        }
        for player, infoset, label in named_infosets(tree)
    ]


def outcome_piece_fields(piece: OutcomePiece) -> Fields:
    """Return the fields that have an entry for each set. It is None where a set has no range."""
    sample = piece.sample
    infosets = list(chain(*sample.form.players_infosets()))
    return {
        "sample": [sample.mixes[infoset] for infoset in infosets],
        "ranges": list(map(piece.action_ranges.get, infosets)),
        "belief_ranges": list(map(piece.node_ranges.get, infosets)),
    }


def _list(value: object, name: str) -> list[Any]:
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list, not {quoted(value)}")
    return value


def _labels(value: Any, name: str) -> Labels:
    if not _list(value, name):
        raise InputError(f"{name} is empty")
    return as_labels(label_from_json(value), name)


def _infoset(
    fields: Any, place: str, players: int, floats: str, adjustments: list[Adjustment]
) -> InfoSet:
    """Read an information set or a chance move. Add any repair of chances to `adjustments`."""
    keys = set(fields) if isinstance(fields, dict) else set()
    is_chance = keys == {"actions", "chances"}
    is_decision = keys - {"name"} == {"player", "actions"}
    if not is_chance and not is_decision:
        raise InputError(
            f"{place} must have 'actions', and either 'player' and 'name', or 'chances'"
        )
    try:
        actions = _labels(fields["actions"], "actions")
        if is_decision:
            player = require_integer("player", fields["player"], 0, players - 1)
            return InfoSet(player, label_from_json(fields.get("name")), actions)
        written = numbers_from_json(fields["chances"], "chances", floats)
        unrepaired = as_vector(written, "chances", len(actions), floats)
        chances = repaired(unrepaired, actions)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    adjustments += repairs(place, actions, unrepaired, chances)
    return InfoSet(CHANCE, None, actions, chances)


def _in_order_of_use(nodes: list[Any], described: list[InfoSet]) -> tuple[list[InfoSet], list[int]]:
    """Return the information sets as a `Tree` numbers them, and each node's number or LEAF.

    They go in order of first use, and each chance node gets one of its own. The nodes must make
    exactly one tree.
    """
    infosets: list[InfoSet] = []
    renumbered: dict[int, int] = {}
    infoset_at = []
    awaited = 1  # This many nodes must still come: first the root, and then one for each action.
    for position, node in enumerate(nodes):
        if not awaited:
            raise InputError(f"the tree is complete before nodes[{position}], which is extra")
        awaited -= 1
        if isinstance(node, list):
            infoset_at.append(LEAF)
            continue
        infoset = described[require_integer(f"nodes[{position}]", node, 0, len(described) - 1)]
        if infoset.player == CHANCE or node not in renumbered:
            renumbered[node] = len(infosets)
            infosets.append(infoset)
        infoset_at.append(renumbered[node])
        awaited += len(infoset.actions)
    if awaited:
        raise InputError("nodes ends before the tree is complete: each action needs a node")
    return infosets, infoset_at
