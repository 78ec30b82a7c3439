"""A game tree in the project's JSON. It is flat, since JSON readers refuse deep nesting.

`infosets` lists the information sets and the chance moves. `nodes` lists the nodes in preorder:
each is a position in `infosets`, or for a leaf the list of its payoffs.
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
from gamelcp.results.tree_equilibria import TreeEquilibrium
from gamelcp.results.tree_outcomes import OutcomeSet


def tree_fields(game: ExtensiveGame) -> Fields:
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
    players, nodes = _labels(fields["players"], "players"), _list(fields["nodes"], "nodes")
    check_nodes(len(nodes))
    adjustments: list[Adjustment] = []
    described = [
        _infoset(own, f"infosets[{at}]", len(players), floats, adjustments)
        for at, own in enumerate(_list(fields["infosets"], "infosets"))
    ]
    names = [(own.player, own.name) for own in described if own.name is not None]
    as_labels(names, "infosets, by player and name")
    infosets, at = _in_order_of_use(nodes, described)
    leaves = [node for node, infoset in enumerate(at) if infoset == LEAF]
    for leaf in leaves:
        if len(nodes[leaf]) != len(players):
            raise InputError(f"nodes[{leaf}] needs a payoff for each of {len(players)} players")
    rows = [numbers_from_json(nodes[leaf], f"nodes[{leaf}]", floats) for leaf in leaves]
    matrix = leaf_payoffs(rows, "nodes", floats, lambda row, col: f"nodes[{leaves[row]}][{col}]")
    adjustments += [
        Adjustment("payoffs", f"nodes[{leaves[c.row]}]", players[c.col], c.given, c.used)
        for c in matrix.changes
    ]
    each = map(tuple, matrix.exact.tolist())
    payoffs = tuple(next(each) if infoset == LEAF else () for infoset in at)
    origin = Origin(stored=tuple(adjustments))
    return ExtensiveGame(Tree(players, tuple(infosets), tuple(at), payoffs, origin))


def numbers(tree: Tree) -> Iterable[Exact]:
    return chain(*tree.payoffs, *(infoset.chances for infoset in tree.infosets))


def equilibrium_fields(equilibrium: TreeEquilibrium) -> Fields:
    """`beliefs` are over a set's nodes in the tree's order, or None where there are none."""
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


def list_fields(found: OutcomeSet) -> Fields:
    return {"refinement": found.refine}


def _list(value: Any, name: str) -> list[Any]:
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
    keys = set(fields) if isinstance(fields, dict) else set()
    if keys != {"actions", "chances"} and keys - {"name"} != {"player", "actions"}:
        raise InputError(
            f"{place} must have 'actions', and either 'player' and 'name', or 'chances'"
        )
    try:
        actions = _labels(fields["actions"], "actions")
        if "player" in keys:
            player = require_integer("player", fields["player"], 0, players - 1)
            return InfoSet(player, label_from_json(fields.get("name")), actions)
        written = numbers_from_json(fields["chances"], "chances", floats)
        given = as_vector(written, "chances", len(actions), floats)
        chances = repaired(given, actions)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
    adjustments += repairs(place, actions, given, chances)
    return InfoSet(CHANCE, None, actions, chances)


def _in_order_of_use(nodes: list[Any], described: list[InfoSet]) -> tuple[list[InfoSet], list[int]]:
    """The information sets and each node's, as a `Tree` numbers them."""
    infosets: list[InfoSet] = []
    renumbered: dict[int, int] = {}
    at, missing = [], 1
    for position, node in enumerate(nodes):
        if not missing:
            raise InputError(f"the tree is complete before nodes[{position}], which is extra")
        missing -= 1
        if isinstance(node, list):
            at.append(LEAF)
            continue
        infoset = described[require_integer(f"nodes[{position}]", node, 0, len(described) - 1)]
        if infoset.player == CHANCE or node not in renumbered:
            renumbered[node] = len(infosets)
            infosets.append(infoset)
        at.append(renumbered[node])
        missing += len(infoset.actions)
    if missing:
        raise InputError("nodes ends before the tree is complete: each action needs a node")
    return infosets, at
