"""This puts a family of games into the project's JSON, and reads it back.

A file lists the parameters, their defaults, and one case or more. A case has the fields of a game
of any kind, in which every number may be a formula. For example, this is max(t, 1) in one cell:

    {"version": 1, "kind": "family", "parameters": ["t"], "defaults": {"t": "2"}, "cases": [
      {"where": ["t - 1 < 0"], "game": {"kind": "symmetric", "A": [["1"]]}},
      {"game": {"kind": "symmetric", "A": [["t"]]}}]}

The first case whose conditions all hold gives the game. One with an "error" in place of a "game"
marks values that the model refuses. A continuous trait has the kind "trait", with "low", "high",
and a "fitness" in the words mutant and resident.
"""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from gamelcp.arithmetic.convert import as_number
from gamelcp.arithmetic.formulas import Formula, evaluate, names_in, parse_formulas
from gamelcp.arithmetic.numbers import exact_text
from gamelcp.errors import InputError, quoted
from gamelcp.families.cases import Case
from gamelcp.io.family_cases import written
from gamelcp.io.json_values import Fields
from gamelcp.io.kinds import KINDS, check_fields, checked_kind
from gamelcp.models.family_tables import CellTable, table_with
from gamelcp.models.game_family import GameFamily
from gamelcp.models.trait_game import TraitGame
from gamelcp.parametric.tracing import Value
from gamelcp.traits.formula import TRAITS

# A formula that a model builds can be far longer than a typed one.
_LONGEST = 5000
# In these fields of a game, every piece of text is a number, and so may be a formula.
_NUMBER_FIELDS = ("A", "B", "payoffs", "matrices", "nodes", "chances", "fitness", "low", "high")
# Each relation to 0 allows these signs.
_RELATIONS = {"<": (-1,), "=": (0,), ">": (1,), "<=": (-1, 0), ">=": (0, 1), "!=": (-1, 1)}
_CONDITION = re.compile(r"([^<>=!]+)(<=|>=|!=|<|=|>)([^<>=!]+)")


def family_fields(family: GameFamily) -> Fields:
    """Return a family's fields, having checked that its formulas can be read back."""
    names, cases = written(family)
    defaults = {
        name: exact_text(as_number(value, name))
        for name, value in family.defaults.items()
        if name in names
    }
    fields = {
        "parameters": list(names),
        "defaults": defaults,
        "cases": list(map(_case_fields, cases)),
    }
    try:
        family_from_fields({"kind": "family", **fields})
    except InputError as error:
        raise InputError(f"it would not read back ({error}). Pickle keeps any family") from None
    return fields


def _case_fields(case: Case) -> Fields:
    relations = {signs: relation for relation, signs in _RELATIONS.items()}
    where = [f"{polynomial} {relations[signs]} 0" for polynomial, signs in case.conditions]
    outcome = {"error": case.error} if case.error else {"game": case.result}
    return {"where": where, **outcome} if where else outcome


@dataclass(frozen=True)
class _Parsed:
    """This marks a formula among a game's fields."""

    formula: Formula


class _StoredCase(NamedTuple):
    """Each condition is a formula with the signs that it may have."""

    conditions: list[tuple[Formula, tuple[int, ...]]]
    game: Fields
    error: str | None


def family_from_fields(fields: Fields) -> GameFamily:
    """Build a family. If it has one table of formulas, it is like one that was given as those."""
    check_fields(fields, "family", ("parameters", "cases"), ("defaults",))
    names, defaults, listed = fields["parameters"], fields.get("defaults", {}), fields["cases"]
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(f"parameters must be a list of names, not {quoted(names)}")
    if not isinstance(defaults, dict):
        raise InputError(f"defaults must have a number for each name, not {quoted(defaults)}")
    if not isinstance(listed, list) or not listed:
        raise InputError('cases must be a list such as [{"game": {"kind": "symmetric", ...}}]')
    cases = []
    for position, entry in enumerate(listed):
        try:
            cases.append(_stored_case(entry, names))
        except InputError as error:
            raise InputError(f"cases[{position}]: {error}") from None
    model: Callable[..., object] = partial(_game_of, cases)
    first = cases[0]
    if not first.conditions and "A" in first.game:
        model = _as_table(first.game)
    values = {name: as_number(value, f"the default of {name}") for name, value in defaults.items()}
    return GameFamily.from_model(model, parameters=names, defaults=values)


def _stored_case(entry: object, names: list[str]) -> _StoredCase:
    if not isinstance(entry, dict) or set(entry) - {"where"} not in ({"game"}, {"error"}):
        raise InputError("a case has either 'game' or 'error', and may have 'where'")
    where = entry.get("where", [])
    conditions = [
        _condition(text, names) for text in (where if isinstance(where, list) else [where])
    ]
    if "error" in entry:
        return _StoredCase(conditions, {}, str(entry["error"]) or "these values are refused")
    game = entry["game"]
    if isinstance(game, dict) and game.get("kind") == "trait":
        check_fields(game, "trait", ("fitness", "low", "high"), ())
        if taken := [name for name in TRAITS if name in names]:
            raise InputError(f"in a file {quoted(taken[0])} is a trait: rename that parameter")
    else:
        game = {"kind": checked_kind(game, None), **game}

    def parsed(text: object, field: str) -> object:
        if not isinstance(text, str):
            return text
        return _Parsed(_formula(text, [*TRAITS, *names] if field == "fitness" else names))

    return _StoredCase(conditions, _with_numbers(game, parsed), None)


def _condition(text: object, names: list[str]) -> tuple[Formula, tuple[int, ...]]:
    parts = _CONDITION.fullmatch(str(text))
    if not parts:
        raise InputError(f"{quoted(text)} is no condition such as 'V - C < 0'")
    left, relation, right = parts.groups()
    return ("-", _formula(left, names), _formula(right, names)), _RELATIONS[relation]


def _formula(text: str, names: Collection[str]) -> Formula:
    try:
        formula, *more = parse_formulas(text, names, _LONGEST)
        if more:
            raise InputError("it holds two formulas")
        names_in(formula)  # This walks the formula, so one that is too deep fails now.
    except RecursionError:
        raise InputError(f"{quoted(text)}: the formula has too many terms") from None
    except InputError as error:
        raise InputError(f"{quoted(text)}: {error}") from None
    return formula


def _with_numbers(value: Any, change: Callable[[Any, str], object], field: str = "") -> Any:
    """Copy a game's fields, and `change` each value that stands where numbers do."""
    if isinstance(value, dict):
        return {name: _with_numbers(item, change, name) for name, item in value.items()}
    if isinstance(value, list):
        return [_with_numbers(item, change, field) for item in value]
    return change(value, field) if field in _NUMBER_FIELDS else value


def _formula_in(value: object) -> Formula:
    return value.formula if isinstance(value, _Parsed) else as_number(value, "a number")


def table_of_fields(game: Fields, names: Collection[str]) -> CellTable:
    """Return the model of a matrix game whose fields have formulas as text."""
    return _as_table(_stored_case({"game": game}, list(names)).game)


def _as_table(game: Fields) -> CellTable:
    """Return the model of a matrix game. A game of zeros checks its shape and its labels."""
    blank: Any = KINDS[game["kind"]].from_json(_with_numbers(game, lambda *_: 0), "snap")
    matrices = [game[name] for name in ("A", "B") if name in game]
    formulas = [
        [list(map(_formula_in, cell)) for cell in zip(*rows, strict=True)]
        for rows in zip(*matrices, strict=True)
    ]
    return table_with(game["kind"], blank, formulas)


def _game_of(cases: list[_StoredCase], /, **point: Value) -> object:
    """Build the game of the first case that holds at these values of the parameters."""
    case = next((each for each in cases if _holds(each, point)), None)
    if case is None or case.error:
        raise InputError(case.error if case else "no case of the family holds for these values")
    game = case.game
    if game["kind"] == "trait":
        fitness, low, high = (_formula_in(game[name]) for name in ("fitness", "low", "high"))
        return TraitGame(
            lambda mutant, resident: evaluate(
                fitness, {**point, "mutant": mutant, "resident": resident}
            ),
            evaluate(low, point),
            evaluate(high, point),
        )

    def number(value: object, _: str) -> object:
        return evaluate(value.formula, point) if isinstance(value, _Parsed) else value

    return KINDS[game["kind"]].from_json(_with_numbers(game, number), "snap")


def _holds(case: _StoredCase, point: Mapping[str, Value]) -> bool:
    for formula, signs in case.conditions:
        value = evaluate(formula, point)
        if (value > 0) - (value < 0) not in signs:
            return False
    return True
