"""This decides how `gamelcp solve` answers for a tree.

A tree of three or more players is solved as a tree. But CSV and JSON give its equilibria as mixes
of its strategic form, a table of complete plans, as they do for any game of so many players. That
table is solved itself if a player forgets something, or if a program asks for its refinements. So
is a small one whose list a program asks for, since that can have more entries than outcomes.

`one` says that a single equilibrium was asked for. An `Answer` offers a result as tables for
people, as `data` for CSV and as `fields` for JSON.
"""

import time
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod
from typing import Any

from gamelcp.budget import Budget, Stop
from gamelcp.cli.answers import all_equilibria, list_answer, one_equilibrium, options_for
from gamelcp.cli.output import FOR_PEOPLE, Answer, no_answer, note, output_format
from gamelcp.extensive.kuhn import mixed_strategies
from gamelcp.extensive.recall import lapse
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.signalling import as_signalling
from gamelcp.extensive.strategic_form import fits, plans_of
from gamelcp.io.json_values import Fields, label_json
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game_model import AnyGame
from gamelcp.reporting.table import Table
from gamelcp.results.rows import EquilibriumRow, row_columns
from gamelcp.results.tree_equilibria import TreeEquilibrium

# A tree with more sequences than this gets one sequential equilibrium, unless it is a signalling
# game. Listing them all could take hours.
_MOST_SEQUENCES = 40
# The equilibria of a strategic form with more profiles than this can hardly ever be listed.
_MOST_PROFILES = 500


def solve_tree(tree: ExtensiveGame, arguments: Namespace, one: bool) -> tuple[AnyGame, Answer]:
    """Return the game that was solved, which is the tree or its strategic form, and the answer."""
    if len(tree.players) > 2 and not arguments.refinement:
        return _of_many_players(tree, arguments, one)
    if arguments.refinement == "sequential" and not one and _is_too_large_to_list(tree, arguments):
        note("this tree is large, so this is one sequential equilibrium: for all, add --sets")
        one = True
    return tree, (one_equilibrium if one else all_equilibria)(tree, arguments)


def _is_too_large_to_list(tree: ExtensiveGame, arguments: Namespace) -> bool:
    if arguments.up_to_symmetry or as_signalling(tree.form):
        return False
    return len(Sequences(tree.form)) > _MOST_SEQUENCES


def _of_many_players(
    tree: ExtensiveGame, arguments: Namespace, one: bool
) -> tuple[AnyGame, Answer]:
    is_for_people = output_format(arguments) in FOR_PEOPLE
    is_list_of_mixes = not (one or is_for_people or arguments.up_to_symmetry)
    wants_table = is_list_of_mixes and (arguments.refine or _has_small_table(tree))
    names_a_method = arguments.method != "auto" or arguments.label is not None
    if lapse(tree.form) or wants_table or names_a_method:
        return _in_strategic_form(tree, arguments, one)
    if one:
        answer = one_equilibrium(tree, arguments)
        equilibria, components = [answer.first] if answer.first else [], None
    else:
        options: dict[str, Any] = options_for(tree.equilibria, arguments)
        found = tree.equilibria(**options)
        answer = list_answer(tree, found, arguments.refine)
        equilibria, components = list(found), found.known_components
    if is_for_people or arguments.up_to_symmetry or not fits(tree.form):
        return tree, answer
    return tree, _with_mixes(tree, answer, equilibria, components)


def _has_small_table(tree: ExtensiveGame) -> bool:
    """The table is no larger than the tree if each player moves at one information set."""
    if all(len(infosets) <= 1 for infosets in tree.form.players_infosets()):
        return True
    return fits(tree.form) and prod(map(len, plans_of(tree.form, Budget()))) <= _MOST_PROFILES


def _in_strategic_form(
    tree: ExtensiveGame, arguments: Namespace, one: bool
) -> tuple[AnyGame, Answer]:
    note("this tree is solved in its strategic form")
    start = time.monotonic()
    try:
        game = tree.to_game(time_limit=arguments.time_limit)
    except TimeoutError:
        nothing = no_answer(tree, Stop.TIME_LIMIT)
        return tree, replace(nothing, fields=lambda: nothing.fields() | {"components": None})
    if arguments.time_limit is not None:
        # The search gets only the time that the conversion has left.
        arguments.time_limit = max(arguments.time_limit - (time.monotonic() - start), 0)
    find = one_equilibrium if one else all_equilibria
    return game, find(game, arguments)


def _with_mixes(
    tree: ExtensiveGame,
    answer: Answer,
    equilibria: Sequence[TreeEquilibrium],
    components: Sequence[int | None] | None,
) -> Answer:
    """Give the equilibria as mixes of the strategic form too. `components` is None for just one."""
    labels, profiles = mixed_strategies(tree.form, [each.mixes for each in equilibria], Budget())
    # A plan's probability is a product with at most a factor for each set, so their errors add up.
    factors = max(map(len, tree.form.players_infosets()))
    radii = [factors * (each.radius or 0) for each in equilibria]

    def fields() -> Fields:
        written = answer.fields()
        written |= {"kind": "multiplayer", "strategies": label_json(tuple(labels))}
        for entry, mixes, radius in zip(written["equilibria"], profiles, radii, strict=True):
            entry |= {"mixes": mixes, "radius": Fraction(radius)}
        return written if components is None else written | {"unsettled": []}

    def data() -> Table:
        columns, rows = [*row_columns(labels), "radius"], []
        for each, mixes, radius in zip(equilibria, profiles, radii, strict=True):
            rows.append([*EquilibriumRow(tuple(mixes), each.payoffs).cells, radius])
        if components is None:
            return Table(columns, rows)
        numbered = [[number, *row] for row, number in zip(rows, components, strict=True)]
        return Table(["component", *columns], numbered)

    return replace(answer, data=data, fields=fields)
