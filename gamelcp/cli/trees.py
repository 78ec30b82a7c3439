"""`gamelcp solve` for a game tree."""

from argparse import Namespace
from dataclasses import replace
from fractions import Fraction
from typing import Any

from gamelcp.budget import Budget, Stop
from gamelcp.cli.output import Answer, no_answer
from gamelcp.errors import InputError
from gamelcp.extensive.signalling import as_signalling
from gamelcp.extensive.strategic_form import fits, mixed_strategies
from gamelcp.io import results
from gamelcp.io.json_values import label_json
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.reporting.table import Table
from gamelcp.results.rows import EquilibriumRow, row_columns
from gamelcp.results.tree_outcomes import tree_columns


def tree_answer(game: ExtensiveGame, arguments: Namespace) -> Answer:
    if arguments.method != "auto" or arguments.label is not None:
        raise InputError("--method and --label are for the strategic form: add --kind bimatrix")
    refinement, limit = arguments.refinement, arguments.time_limit
    # Sequential outcomes can be listed only for signalling games.
    if arguments.one or (refinement == "sequential" and not as_signalling(game.form)):
        return _one(game, refinement, limit)
    found = game.equilibria(refinement, time_limit=limit)
    facts: dict[str, list[Any]] = found.facts(arguments.refine and found.complete)
    return Answer(
        lambda: [found.to_table(facts)],
        lambda: found.to_data(facts),
        lambda: results.outcome_set_fields(game, found, facts),
        found.stopped,
        first=next(iter(found), None),
    )


def one_of_many(game: ExtensiveGame, arguments: Namespace) -> Answer:
    """One equilibrium of three or more players, from the tree itself.

    If the strategic form is within the limits, CSV and JSON give it as mixes in that form too.
    """
    answer = tree_answer(game, arguments)
    if answer.first is None or not fits(game.form):
        return answer
    labels, mixes = mixed_strategies(game.form, answer.first.mixes, Budget())
    fields, row = answer.fields(), EquilibriumRow(tuple(mixes), answer.first.payoffs)
    fields |= {"kind": "multiplayer", "strategies": label_json(tuple(labels))}
    fields["equilibria"][0] |= {"mixes": mixes, "radius": Fraction(0)}
    table = Table([*row_columns(labels), "radius"], [[*row.cells, 0]])
    return replace(answer, data=lambda: table, fields=lambda: fields)


def _one(game: ExtensiveGame, refinement: str | None, time_limit: float | None) -> Answer:
    try:
        found = game.equilibrium(refinement, time_limit=time_limit)
    except TimeoutError:
        return no_answer(game, Stop.TIME_LIMIT)
    heading = {**results.heading(game, None), "complete": False, "refinement": refinement}
    return Answer(
        lambda: [found.to_table()],
        lambda: Table(tree_columns(game.form), [found.to_row().numbers]),
        lambda: {**heading, "equilibria": [results.tree_equilibrium_fields(found)]},
        first=found,
    )
