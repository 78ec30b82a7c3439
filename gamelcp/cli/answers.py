"""This finds one equilibrium of any kind of game, or all of them, as the flags ask.

For example, `gamelcp solve game.csv --method williams --jobs 2` becomes the call
`game.equilibria(method="williams", n_jobs=2, time_limit=None)`. The result is wrapped in an
`Answer`, which can give it as tables for people, as data for CSV, or as fields for JSON.

Two flags have similar names. --refine adds columns, such as perfection, to a list of equilibria.
--refinement keeps only the equilibria of one kind, and the methods call that `refine`.
"""

import inspect
from argparse import Namespace
from collections.abc import Callable

from gamelcp.budget import Stop
from gamelcp.cli.output import Answer, no_answer
from gamelcp.errors import InputError
from gamelcp.io import results
from gamelcp.io.json_values import Fields
from gamelcp.models.game_model import AnyGame
from gamelcp.reporting.table import Table
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.base_set import BaseEquilibriumSet

_NO_METHOD = (
    "this kind of game takes no method or label: leave out --method and --label, or for a tree of "
    "two players add --kind bimatrix"
)
# For each option that only some kinds of game take, this is the error for any other kind.
_NOT_TAKEN = {
    "method": _NO_METHOD,
    "label": _NO_METHOD,
    "up_to_symmetry": "--up-to-symmetry is for listing equilibria or ESS: leave it out",
}


def options_for(call: Callable[..., object], arguments: Namespace) -> dict[str, object]:
    """Turn the flags into a method's options. A flag that it cannot honour is an error."""
    flags = vars(arguments)
    method = flags.get("method", "auto")
    asked = {
        "method": None if method == "auto" else method,
        "label": flags.get("label"),
        "refine": flags.get("refinement"),
        "up_to_symmetry": flags.get("up_to_symmetry") or None,
    }
    options = {name: value for name, value in asked.items() if value is not None}
    parameters = inspect.signature(call).parameters
    for name in options:
        if name not in parameters:
            raise InputError(_NOT_TAKEN[name])
    # Workers change only the speed, so a method that cannot use them is no error.
    if "n_jobs" in parameters:
        options["n_jobs"] = arguments.jobs
    return {**options, "time_limit": arguments.time_limit}


def all_equilibria(game: AnyGame, arguments: Namespace) -> Answer:
    """List all the game's equilibria, with the options that the flags ask for."""
    search: Callable[..., BaseEquilibriumSet[BaseEquilibrium]] = game.equilibria
    return list_answer(game, search(**options_for(search, arguments)), arguments.refine)


def list_answer(
    game: AnyGame, equilibria: BaseEquilibriumSet[BaseEquilibrium], refine: bool
) -> Answer:
    """Make an answer of a list of equilibria. `refine` adds their refinements."""
    # Refinements need whole components, and would run on past a limit that has been reached.
    refine = refine and equilibria.complete
    return Answer(
        tables=lambda: [equilibria.to_table(refinements=refine)],
        data=lambda: equilibria.to_data(refine),
        fields=lambda: results.set_fields(game, equilibria, refine),
        stopped=equilibria.stopped,
        first=next(iter(equilibria), None),
    )


def one_equilibrium(game: AnyGame, arguments: Namespace) -> Answer:
    """Find one equilibrium. The answer is complete only if that one was proved."""
    search: Callable[..., BaseEquilibrium] = game.equilibrium
    try:
        equilibrium = search(**options_for(search, arguments))
    except TimeoutError:
        return no_answer(game, Stop.TIME_LIMIT)
    # One equilibrium is the whole of what was asked, but is not proved to be the only one.
    heading = {**results.heading(game, None), "complete": False}
    if "refine" in inspect.signature(search).parameters:
        heading["refinement"] = arguments.refinement
    return equilibrium_answer(game, equilibrium, heading)


def equilibrium_answer(game: AnyGame, equilibrium: BaseEquilibrium, heading: Fields) -> Answer:
    """Make an answer of one equilibrium, whose JSON starts with these fields."""
    return Answer(
        tables=lambda: [equilibrium.to_table()],
        data=lambda: Table(equilibrium.row_columns(game.form), [equilibrium.row_cells()]),
        fields=lambda: {**heading, "equilibria": [results.equilibrium_fields(equilibrium)]},
        first=equilibrium,
    )
