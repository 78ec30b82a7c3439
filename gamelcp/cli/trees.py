"""`gamelcp solve` for a game tree."""

from argparse import Namespace
from typing import Any

from gamelcp.budget import Stop
from gamelcp.cli.output import Answer, no_answer
from gamelcp.errors import InputError
from gamelcp.extensive.signalling import as_signalling
from gamelcp.io import results
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.reporting.table import Table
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


def _one(game: ExtensiveGame, refinement: str | None, time_limit: float | None) -> Answer:
    try:
        found = game.equilibrium(refinement, time_limit=time_limit)
    except TimeoutError:
        return no_answer(game, Stop.TIME_LIMIT)
    heading = {**results.heading(game, None), "complete": False, "refinement": refinement}
    return Answer(
        lambda: [found.to_table()],
        lambda: Table(tree_columns(game.form), [found.to_row().cells]),
        lambda: {**heading, "equilibria": [results.tree_equilibrium_fields(found)]},
        first=found,
    )
