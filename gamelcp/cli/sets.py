"""This answers `gamelcp solve --sets` and `--best`, and turns to sets where a list would not end.

    gamelcp solve game.csv --sets           game.nash_set()
    gamelcp solve game.csv --best welfare   game.best_equilibrium("welfare")
    gamelcp solve game.csv --worst Row      game.best_equilibrium("Row", worst=True)

An `Answer` can give a result as tables for people, as data for CSV, or as fields for JSON.
"""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from gamelcp.budget import Budget, Stop, countdown
from gamelcp.cli import answers
from gamelcp.cli.output import FOR_PEOPLE, Answer, no_answer, note, output_format
from gamelcp.io import results
from gamelcp.lcp.tree.corners import only_few_corners
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game_model import AnyGame
from gamelcp.models.sets import WithSets
from gamelcp.reporting.search_result import incomplete_title
from gamelcp.results.nash_set import NashSet

_Solvable = WithSets[Any, Any] | ExtensiveGame

# However long the search took, the pieces get this many seconds to be described.
_LEAST_TO_DESCRIBE = 0.5
_TOO_MANY = (
    "there are too many extreme equilibria to print, so these are their convex sets; "
    "--format csv lists them all"
)


def is_asked_for(arguments: Namespace) -> bool:
    """Say whether the flags ask for sets, or for the best or the worst equilibrium."""
    return arguments.sets or arguments.best is not None or arguments.worst is not None


def answer(game: AnyGame, arguments: Namespace) -> Answer:
    """Answer whichever of those questions was asked."""
    assert isinstance(game, WithSets | ExtensiveGame)  # Every game is one or the other.
    return _nash_set(game, arguments) if arguments.sets else _best(game, arguments)


def list_or_sets(game: AnyGame, arguments: Namespace) -> Answer:
    """List all equilibria, or if people could not read so many, describe their convex sets.

    Programs read CSV and JSON, so those always get the list. So does a named method, --refine or
    --up-to-symmetry.
    """
    is_plain = arguments.method == "auto" and not (arguments.refine or arguments.up_to_symmetry)
    if not (isinstance(game, WithSets) and is_plain and output_format(arguments) in FOR_PEOPLE):
        return answers.all_equilibria(game, arguments)
    seconds_left = countdown(arguments.time_limit)
    with only_few_corners():
        listed = answers.all_equilibria(game, arguments)
    if listed.stopped is not Stop.COLUMN_LIMIT:
        return listed
    note(_TOO_MANY)
    if arguments.time_limit is not None:
        arguments.time_limit = seconds_left()
    return _nash_set(game, arguments)


def _nash_set(game: _Solvable, arguments: Namespace) -> Answer:
    options: dict[str, Any] = answers.options_for(game.nash_set, arguments)
    seconds_left = countdown(arguments.time_limit)
    found = game.nash_set(**options)
    seconds = 0.0 if found.stopped else seconds_left()
    budget = Budget(max(seconds, _LEAST_TO_DESCRIBE), progress=None)
    found = _described(found, output_format(arguments), budget)
    return Answer(
        tables=lambda: [found.to_table()],
        data=found.to_data,
        fields=lambda: results.nash_set_fields(game, found),
        stopped=found.stopped,
        first=found[0].sample if found and arguments.plot else None,
    )


def _described(found: NashSet[Any], format_name: str, budget: Budget) -> NashSet[Any]:
    """Work out what the format shows of each piece, and leave out those that come too late."""
    with budget.guard():
        for piece in budget.over(found):
            if format_name in FOR_PEOPLE:
                piece.printed_rows()
            elif format_name == "json":
                results.piece_fields(piece)
            else:
                _ = piece.sample, piece.payoff_ranges
            budget.found += 1
            budget.done = budget.found / len(found)
    if budget.stopped is None:
        return found
    note(f"{len(found):,} sets were found, but there was time to describe only {budget.found:,}")
    return found.cut_short(budget.found, found.stopped or budget.stopped)


def _best(game: _Solvable, arguments: Namespace) -> Answer:
    is_worst = arguments.worst is not None
    by = _player_or_welfare(arguments.worst if is_worst else arguments.best, game)
    options: dict[str, Any] = answers.options_for(game.best_equilibrium, arguments)
    stopped = None
    try:
        equilibrium = game.best_equilibrium(by, worst=is_worst, **options)
    except (TimeoutError, KeyboardInterrupt) as stop:
        stopped = Stop.TIME_LIMIT if isinstance(stop, TimeoutError) else Stop.INTERRUPTED
        equilibrium = getattr(stop, "best_so_far", None)
        if equilibrium is None:
            return no_answer(game, stopped)
    which = f"{'worst' if is_worst else 'best'} {arguments.refinement or ''}".strip()
    words = f"{which} equilibrium for {game.players[by] if isinstance(by, int) else by}"
    title = incomplete_title(stopped, f"the {words}") if stopped else f"The {words}"
    heading = {**results.heading(game, stopped), "refinement": arguments.refinement}
    heading |= {"by": by, "worst": is_worst}
    shown = answers.equilibrium_answer(game, equilibrium, heading)
    return replace(
        shown, tables=lambda: [replace(equilibrium.to_table(), title=title)], stopped=stopped
    )


def _player_or_welfare(text: str, game: AnyGame) -> str | int:
    """Read a player's name, or else a position from 0. Any other text is passed on as it is."""
    names = list(map(str, game.players))
    if text in names and text != "welfare":
        return names.index(text)
    return int(text) if text.isdecimal() else text
