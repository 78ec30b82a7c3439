"""The commands for one game or LCP: solve, ess, lcp and convert."""

import time
from argparse import Namespace
from contextlib import suppress
from dataclasses import fields
from typing import Any

from gamelcp.bimatrix import one_equilibrium
from gamelcp.budget import Stop
from gamelcp.cli import pictures
from gamelcp.cli.many_players import list_answer, many_answer
from gamelcp.cli.output import Answer, emit, no_answer, note, save_picture, write_out
from gamelcp.cli.trees import one_of_many, tree_answer
from gamelcp.errors import InputError, listing, quoted, require_choice
from gamelcp.extensive.one_equilibrium import TooManyMovers
from gamelcp.extensive.recall import NoRecall
from gamelcp.io import reading, results, writing
from gamelcp.io.models import AnyModel
from gamelcp.io.sheets.options import Options
from gamelcp.labelled.labels import Labels, folded
from gamelcp.lcp import methods
from gamelcp.lcp.enumeration import ENUMERATORS
from gamelcp.lcp.results import SolutionSet, Status
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game_family import GameFamily
from gamelcp.models.group_game import GroupGame
from gamelcp.models.lcp import LCP
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.reporting.table import Table
from gamelcp.results.equilibrium_sets import EquilibriumSet
from gamelcp.results.rows import row_columns


def column_list(words: list[str] | None) -> list[str] | None:
    """Names given as "a,b" or as "a b"."""
    return words and [name.strip() for word in words for name in word.split(",")]


def reading_options(arguments: Namespace, kind: str | None = None) -> dict[str, Any]:
    options = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    return options | {"kind": arguments.kind or kind, "payoffs": column_list(arguments.payoffs)}


def _load(arguments: Namespace, kind: str | None = None) -> Any:
    second = getattr(arguments, "second", None)
    model = reading.read(
        [arguments.file, second] if second else arguments.file, **reading_options(arguments, kind)
    )
    if isinstance(model, GameFamily):
        raise InputError(
            f"{arguments.file}: it holds formulas in {listing(model.parameters, quoted)}, "
            "not numbers: use gamelcp regimes or gamelcp sweep"
        )
    note(*model.form.origin.reading)
    return model


def _set_answer(game: AnyModel, found: EquilibriumSet[Any], refine: bool = False) -> Answer:
    refine = refine and found.complete  # The index needs whole components, and a limit is a limit.
    return Answer(
        lambda: [found.to_table(refine)],
        lambda: found.to_data(refine),
        lambda: results.set_fields(game, found, refine),
        found.stopped,
        first=next(iter(found), None),
    )


def solve(arguments: Namespace) -> int:
    method = arguments.method
    one = arguments.one or arguments.label is not None or method in one_equilibrium.METHODS[1:]
    require_choice(
        "--method",
        method,
        one_equilibrium.METHODS if one else (*ENUMERATORS, *one_equilibrium.METHODS[1:]),
    )
    if one and arguments.refine:
        raise InputError("--refine compares all equilibria, so it does not go with finding one")
    game = _load(arguments)
    if isinstance(game, LCP):
        raise InputError(f"{arguments.file}: it holds an LCP: use gamelcp lcp")
    if isinstance(game, ExtensiveGame) and len(game.players) > 2 and not arguments.refinement:
        game, answer = _tree_of_many(game, arguments)
    else:
        answer = _solved(game, arguments, one)
    code = emit(answer, arguments, game.form.origin.notes())
    if arguments.plot and not answer.stopped:
        save_picture(lambda plot: pictures.of_solution(plot, game, answer.first), arguments.plot)
    return code


def _tree_of_many(tree: ExtensiveGame, arguments: Namespace) -> tuple[Any, Answer]:
    """The answer for three or more players, and the form of the game that gave it."""
    if arguments.one:
        with suppress(NoRecall, TooManyMovers):
            return tree, one_of_many(tree, arguments)
    note("a tree of three or more players is solved in its strategic form")
    start = time.monotonic()
    try:
        game = tree.to_game(time_limit=arguments.time_limit)
    except TimeoutError:
        return tree, no_answer(tree, Stop.TIME_LIMIT)
    if arguments.time_limit is not None:
        arguments.time_limit = max(arguments.time_limit - (time.monotonic() - start), 0)
    return game, _solved(game, arguments, arguments.one)


def _solved(game: Any, arguments: Namespace, one: bool) -> Answer:
    if isinstance(game, (MultiplayerGame, GroupGame)):
        return many_answer(game, arguments)
    if isinstance(game, ExtensiveGame):
        return tree_answer(game, arguments)
    if arguments.refinement:
        raise InputError("--refinement is for game trees: for a table of payoffs, try --refine")
    if one:
        return _one(game, arguments)
    if isinstance(game, SymmetricGame) and arguments.refine:
        note("for asymmetric equilibria and risk dominance, add --kind bimatrix")
    found = game.equilibria(
        arguments.method, time_limit=arguments.time_limit, n_jobs=arguments.jobs
    )
    return _set_answer(game, found, arguments.refine)


def _one(game: Any, arguments: Namespace) -> Answer:
    try:
        found = game.equilibrium(
            arguments.method, label=arguments.label, time_limit=arguments.time_limit
        )
    except TimeoutError:
        return no_answer(game, Stop.TIME_LIMIT)
    # One equilibrium is the whole of what was asked, but is not proved to be the only one.
    heading = {**results.heading(game, None), "complete": False}
    return Answer(
        lambda: [found.to_table()],
        lambda: Table(row_columns(game.form.labels), [found.to_row().cells]),
        lambda: {**heading, "equilibria": [results.equilibrium_fields(found)]},
        first=found,
    )


def ess(arguments: Namespace) -> int:
    game = _load(arguments, "symmetric")
    if not isinstance(game, (SymmetricGame, GroupGame)):
        raise InputError("an ESS belongs to a symmetric game, so --kind must be symmetric")
    is_a_search = arguments.resident is None and not arguments.screen
    if isinstance(game, GroupGame):
        if not is_a_search:
            raise InputError("in a group game, gamelcp solve gives the verdict on each equilibrium")
        answer = list_answer(game, game.ess(time_limit=arguments.time_limit))
    elif is_a_search:
        answer = _set_answer(game, game.ess(time_limit=arguments.time_limit, n_jobs=arguments.jobs))
    else:
        answer = _verdicts(game, arguments)
    code = emit(answer, arguments, game.form.origin.notes())
    if arguments.plot and not answer.stopped:
        save_picture(lambda plot: pictures.of_solution(plot, game, answer.first), arguments.plot)
    return code


def _verdicts(game: SymmetricGame, arguments: Namespace) -> Answer:
    residents = None if arguments.screen else [_resident(arguments.resident, game.strategies)]
    found = game.screen(residents, time_limit=arguments.time_limit)
    records = [{**results.verdict_fields(verdict), "reason": verdict.reason} for verdict in found]
    alone = residents is not None and found.complete
    return Answer(
        lambda: [found[0].to_table() if alone else found.to_table()],
        found.to_data,
        lambda: {
            **results.heading(game, found.stopped),
            **(records[0] if alone else {"candidates": records}),
        },
        found.stopped,
    )


def _resident(text: str, labels: Labels) -> Any:
    if folded(text) in map(folded, labels) or not {",", "="} & set(text):
        return text
    parts = text.strip("()[] ").split(",")
    return dict(part.rpartition("=")[::2] for part in parts) if "=" in text else parts


def lcp(arguments: Namespace) -> int:
    method, limit = arguments.method, arguments.time_limit
    every = arguments.all or method in ENUMERATORS[1:]
    require_choice(
        "--method", method, ENUMERATORS if every else (*methods.METHODS, *ENUMERATORS[1:])
    )
    if every and (arguments.covering or arguments.max_pivots is not None):
        raise InputError("--covering and --max-pivots are for finding one solution")
    problem = _load(arguments, "lcp")
    if isinstance(problem, (MultiplayerGame, GroupGame)):
        raise InputError(f"{arguments.file}: this kind of game is no LCP: use gamelcp solve")
    problem = problem if isinstance(problem, LCP) else problem.to_lcp()
    if arguments.classes:
        classes = problem.matrix_classes(time_limit=limit)
        decided = all(found.holds is not None for found in classes.values())
        record = {
            **results.heading(problem, None),
            "complete": decided,
            "classes": {k: vars(v) for k, v in classes.items()},
        }
        return emit(
            Answer(
                lambda: [classes.to_table()], classes.to_table, lambda: record, complete=decided
            ),
            arguments,
            problem.form.origin.notes(),
        )
    if every:
        result = problem.solutions(method, time_limit=limit, trace=arguments.trace)
    else:
        covering = arguments.covering and arguments.covering.split(",")
        result = problem.solve(
            method,
            covering=covering,
            max_pivots=arguments.max_pivots,
            time_limit=limit,
            trace=arguments.trace,
        )
    answer = Answer(
        lambda: [*(step.to_table() for step in result.trace or ()), result.to_table()],
        result.to_table,
        lambda: results.lcp_fields(problem, result),
        result.stopped,
        isinstance(result, SolutionSet) or result.status != Status.RAY,
    )
    return emit(answer, arguments, problem.form.origin.notes())


def convert(arguments: Namespace) -> int:
    model = _load(arguments)
    note(*model.form.origin.notes())
    if arguments.target == "-":
        write_out(writing.model_bytes(model, arguments.to or "json", arguments.layout), None)
    else:
        writing.write(model, arguments.target, format=arguments.to, layout=arguments.layout)
    return 0
