"""`gamelcp solve` falls back on another question where a tree cannot answer the one asked.

All the equilibria of a tree can be listed only for two players. So a tree of three is turned into
its strategic form, a table of complete plans, and that is solved. For one equilibrium the tree is
tried first, since the table can be exponentially larger. That fails if a player forgets something
(`NoRecall`), or if more than two move in a part that must be solved whole (`TooManyMovers`).

`one` says that a single equilibrium was asked for. An `Answer` offers a result as tables for
people, as `data` for CSV and as `fields` for JSON, and `first` is its first equilibrium.
"""

import time
from argparse import Namespace
from contextlib import suppress
from dataclasses import replace

from gamelcp.budget import Budget, Stop
from gamelcp.cli.answers import all_equilibria, one_equilibrium
from gamelcp.cli.output import Answer, no_answer, note
from gamelcp.extensive.kuhn import mixed_strategies
from gamelcp.extensive.recall import NoRecall
from gamelcp.extensive.sequence_form import TooManyMovers
from gamelcp.extensive.signalling import as_signalling
from gamelcp.extensive.strategic_form import fits
from gamelcp.io.json_values import label_json
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game_model import AnyGame
from gamelcp.reporting.table import Table
from gamelcp.results.rows import EquilibriumRow, row_columns


def solve_tree(tree: ExtensiveGame, arguments: Namespace, one: bool) -> tuple[AnyGame, Answer]:
    """Return the game that was solved, which is the tree or its strategic form, and the answer."""
    if len(tree.players) > 2 and not arguments.refinement:
        return _of_many_players(tree, arguments, one)
    # Sequential outcomes can be listed only for signalling games.
    if one or (arguments.refinement == "sequential" and not as_signalling(tree.form)):
        return tree, one_equilibrium(tree, arguments)
    return tree, all_equilibria(tree, arguments)


def _of_many_players(
    tree: ExtensiveGame, arguments: Namespace, one: bool
) -> tuple[AnyGame, Answer]:
    """Try the tree itself if one equilibrium will do, and otherwise solve its strategic form."""
    if one:
        with suppress(NoRecall, TooManyMovers):
            return tree, _with_mixes(tree, one_equilibrium(tree, arguments))
    note("a tree of three or more players is solved in its strategic form")
    start = time.monotonic()
    try:
        game = tree.to_game(time_limit=arguments.time_limit)
    except TimeoutError:
        return tree, no_answer(tree, Stop.TIME_LIMIT)
    if arguments.time_limit is not None:
        # The search gets only the time that the conversion has left.
        arguments.time_limit = max(arguments.time_limit - (time.monotonic() - start), 0)
    find = one_equilibrium if one else all_equilibria
    return game, find(game, arguments)


def _with_mixes(tree: ExtensiveGame, answer: Answer) -> Answer:
    """In CSV and JSON, give the equilibrium as mixes of the strategic form, as a list would be.

    The columns then do not depend on which way it was solved. The answer is left as it is if it has
    no equilibrium, or if the strategic form is too large to build.
    """
    if answer.first is None or not fits(tree.form):
        return answer
    labels, mixes = mixed_strategies(tree.form, answer.first.mixes, Budget())
    fields = answer.fields()
    fields |= {"kind": "multiplayer", "strategies": label_json(tuple(labels))}
    fields["equilibria"][0]["mixes"] = mixes
    row = EquilibriumRow(tuple(mixes), answer.first.payoffs)
    # The radius bounds the error in the probabilities. It is 0, since a tree is solved exactly.
    table = Table([*row_columns(labels), "radius"], [[*row.cells, 0]])
    return replace(answer, data=lambda: table, fields=lambda: fields)
