"""These are the commands for one game or LCP: solve, ess, lcp and convert.

Each reads a file, asks the game one question, prints the answer, and returns the exit code:

    gamelcp solve game.csv                  game.equilibria()
    gamelcp solve game.csv --one            game.equilibrium()
    gamelcp ess game.csv --resident Hawk    game.screen(["Hawk"]), which tests it against mutants
    gamelcp lcp problem.json --all          problem.solutions()

An LCP, or linear complementarity problem, asks for z >= 0 with w = Mz + q >= 0 and w.z = 0. A model
is a game or an LCP, and its `form.origin` records how the file was read. An `Answer` holds
functions that give a result as tables for people, as data for CSV and as fields for JSON, and
`emit` calls the one that is wanted.
"""

from argparse import Namespace
from dataclasses import fields
from typing import Any

from gamelcp.bimatrix.one_equilibrium import METHODS as METHODS_FOR_ONE
from gamelcp.cli import answers, pictures, sets
from gamelcp.cli.output import Answer, emit, note, save_picture, write_out
from gamelcp.cli.trees import solve_tree
from gamelcp.errors import InputError, listing, quoted, require_choice
from gamelcp.extensive.enumeration import REFINEMENTS as TREE_REFINEMENTS
from gamelcp.hints import MixLike
from gamelcp.io import reading, results, writing
from gamelcp.io.json_values import Fields
from gamelcp.io.matrix_json import verdict_fields
from gamelcp.io.models import AnyModel
from gamelcp.io.sheets.options import Options
from gamelcp.labelled.labels import Labels, folded
from gamelcp.lcp.enumeration import ENUMERATORS
from gamelcp.lcp.methods import METHODS as LCP_METHODS
from gamelcp.lcp.results import LCPResult, SolutionSet, Status
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game_family import GameFamily
from gamelcp.models.game_model import AnyGame, GameModel
from gamelcp.models.lcp import LCP
from gamelcp.models.population import Population


def column_list(words: list[str] | None) -> list[str] | None:
    """Split names that were given as "a,b" or as "a b"."""
    if not words:
        return words
    return [name.strip() for word in words for name in word.split(",")]


def reading_options(arguments: Namespace, kind: str | None = None) -> dict[str, Any]:
    """Return the flags as options of `read`. `kind` stands unless the user gave another."""
    options = {field.name: getattr(arguments, field.name) for field in fields(Options)}
    return options | {"kind": arguments.kind or kind, "payoffs": column_list(arguments.payoffs)}


def _read(arguments: Namespace, kind: str | None = None) -> AnyModel | GameFamily:
    """Read the model, and print how it was read."""
    second = getattr(arguments, "second", None)
    path = [arguments.file, second] if second else arguments.file
    model: AnyModel | GameFamily = reading.read(path, **reading_options(arguments, kind))
    if not isinstance(model, GameFamily):
        note(*model.form.origin.reading)
    return model


def _load(arguments: Namespace, kind: str | None = None) -> AnyModel:
    """Read a model that has numbers. A table of formulas is refused."""
    model = _read(arguments, kind)
    if isinstance(model, GameFamily):
        raise InputError(
            f"{arguments.file}: it holds formulas in {listing(model.parameters, quoted)}, "
            "not numbers: use gamelcp regimes or gamelcp sweep"
        )
    return model


def _beyond_auto(methods: tuple[str, ...]) -> tuple[str, ...]:
    """Return the methods apart from "auto", which says nothing of whether one or all are wanted."""
    return tuple(method for method in methods if method != "auto")


def solve(arguments: Namespace) -> int:
    """Run `gamelcp solve`. A label, or a method that finds only one equilibrium, implies --one."""
    method = arguments.method
    one = arguments.one or arguments.label is not None or method in _beyond_auto(METHODS_FOR_ONE)
    # `ENUMERATORS` are the methods that list all. The error for a misspelling names both kinds.
    choices = METHODS_FOR_ONE if one else (*ENUMERATORS, *_beyond_auto(METHODS_FOR_ONE))
    require_choice("--method", method, choices)
    if one and arguments.refine:
        raise InputError("--refine compares all equilibria, so it does not go with finding one")
    if sets.is_asked_for(arguments) and (one or arguments.refine or method != "auto"):
        raise InputError(
            "--sets, --best and --worst go with no --one, --method, --label or --refine"
        )
    game = _load(arguments)
    if not isinstance(game, GameModel):
        raise InputError(f"{arguments.file}: it holds an LCP: use gamelcp lcp")
    if arguments.refinement in TREE_REFINEMENTS and not isinstance(game, ExtensiveGame):
        raise InputError(
            f"--refinement {arguments.refinement} is for game trees: for a table of payoffs, try "
            "--refinement undominated, or --refine"
        )
    if arguments.refinement not in (None, *TREE_REFINEMENTS) and isinstance(game, ExtensiveGame):
        raise InputError(
            f"--refinement {arguments.refinement} is for tables of payoffs: for a game tree, try "
            "--refinement sequential"
        )
    if sets.is_asked_for(arguments):
        return _report(game, sets.answer(game, arguments), arguments)
    if isinstance(game, ExtensiveGame):
        return _report(*solve_tree(game, arguments, one), arguments)
    if arguments.refine and game.form.kind == "symmetric":
        note("for asymmetric equilibria and risk dominance, add --kind bimatrix")
    find = answers.one_equilibrium if one else sets.list_or_sets
    return _report(game, find(game, arguments), arguments)


def _report(game: AnyGame, answer: Answer, arguments: Namespace) -> int:
    """Write the answer, draw it if that was asked for, and return the exit code."""
    code = emit(answer, arguments, game.form.origin.notes())
    if arguments.plot and not answer.stopped:
        save_picture(lambda plot: pictures.of_solution(plot, game, answer.first), arguments.plot)
    return code


def ess(arguments: Namespace) -> int:
    """Run `gamelcp ess`, which lists every ESS unless it is given residents to judge."""
    game = _load(arguments, "symmetric")
    if not isinstance(game, Population):
        raise InputError("an ESS belongs to a symmetric game, so --kind must be symmetric")
    if arguments.resident is not None or arguments.screen:
        if arguments.up_to_symmetry:
            raise InputError("--up-to-symmetry goes with no --resident or --screen")
        return _report(game, _verdicts(game, arguments), arguments)
    options: dict[str, Any] = answers.options_for(game.ess, arguments)
    return _report(game, answers.list_answer(game, game.ess(**options), refine=False), arguments)


def _verdicts(game: Population[Any], arguments: Namespace) -> Answer:
    """Judge the one resident that was named, or with --screen every candidate."""
    residents = None if arguments.screen else [_resident(arguments.resident, game.strategies)]
    verdicts = game.screen(residents, time_limit=arguments.time_limit)
    is_one_verdict = residents is not None and verdicts.complete

    def json_fields() -> Fields:
        records = [{**verdict_fields(verdict), "reason": verdict.reason} for verdict in verdicts]
        body = records[0] if is_one_verdict else {"candidates": records}
        return {**results.heading(game, verdicts.stopped), **body}

    shown = verdicts[0] if is_one_verdict else verdicts
    return Answer(
        tables=lambda: [shown.to_table()],
        data=verdicts.to_data,
        fields=json_fields,
        stopped=verdicts.stopped,
    )


def _resident(text: str, labels: Labels) -> MixLike:
    """Read a label, shares such as "1/2,1/2", or shares by label such as "Hawk=1/2,Dove=1/2"."""
    # A label may itself hold a comma or =, so look for one first, ignoring case and spacing.
    is_label = folded(text) in map(folded, labels)
    if is_label or ("," not in text and "=" not in text):
        return text
    parts = text.strip("()[] ").split(",")
    if "=" not in text:
        return parts
    shares = {}
    for part in parts:
        label, _, share = part.rpartition("=")
        shares[label] = share
    return shares


def lcp(arguments: Namespace) -> int:
    """Run `gamelcp lcp`. A method that lists all solutions implies --all."""
    every = arguments.all or arguments.method in _beyond_auto(ENUMERATORS)
    choices = ENUMERATORS if every else (*LCP_METHODS, *_beyond_auto(ENUMERATORS))
    require_choice("--method", arguments.method, choices)
    if every and (arguments.covering or arguments.max_pivots is not None):
        raise InputError("--covering and --max-pivots are for finding one solution")
    problem = _as_lcp(_load(arguments, "lcp"), arguments.file)
    if arguments.classes:
        answer = _matrix_classes(problem, arguments.time_limit)
    else:
        answer = _solutions(problem, arguments, every)
    return emit(answer, arguments, problem.form.origin.notes())


def _as_lcp(model: AnyModel, path: str) -> LCP:
    if isinstance(model, LCP):
        return model
    if not hasattr(model, "to_lcp"):
        raise InputError(f"{path}: this kind of game is no LCP: use gamelcp solve")
    problem: LCP = model.to_lcp()
    return problem


def _matrix_classes(problem: LCP, time_limit: float | None) -> Answer:
    classes = problem.matrix_classes(time_limit=time_limit)
    is_decided = all(membership.holds is not None for membership in classes.values())
    record = {
        **results.heading(problem, None),
        "complete": is_decided,
        "classes": {name: vars(membership) for name, membership in classes.items()},
    }
    return Answer(
        tables=lambda: [classes.to_table()],
        data=classes.to_table,
        fields=lambda: record,
        complete=is_decided,
    )


def _solutions(problem: LCP, arguments: Namespace, every: bool) -> Answer:
    """Find one solution, or `every` one.

    Pivoting may end on a ray, an edge with no end. That neither gives a solution nor shows that
    there is none, so the answer is then incomplete.
    """
    method, limit = arguments.method, arguments.time_limit
    result: LCPResult | SolutionSet
    if every:
        result = problem.solutions(method, time_limit=limit, trace=arguments.trace)
        is_settled = True
    else:
        result = problem.solve(
            method,
            covering=arguments.covering and arguments.covering.split(","),
            max_pivots=arguments.max_pivots,
            time_limit=limit,
            trace=arguments.trace,
        )
        is_settled = result.status != Status.RAY
    return Answer(
        tables=lambda: [*(step.to_table() for step in result.trace or ()), result.to_table()],
        data=result.to_table,
        fields=lambda: results.lcp_fields(problem, result),
        stopped=result.stopped,
        complete=is_settled,
    )


def convert(arguments: Namespace) -> int:
    """Run `gamelcp convert`. Standard output gets JSON unless another format is asked for."""
    model = _read(arguments)
    if not isinstance(model, GameFamily):
        note(*model.form.origin.notes())
    if arguments.target == "-":
        write_out(writing.model_bytes(model, arguments.to or "json", arguments.layout), None)
    else:
        writing.write(model, arguments.target, format=arguments.to, layout=arguments.layout)
    return 0
