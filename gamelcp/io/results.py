"""This writes results as JSON. Exact numbers are strings such as "2/3"."""

import json
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.algebraic import AlgebraicNumber
from gamelcp.arithmetic.numbers import exact_text
from gamelcp.budget import Stop
from gamelcp.io.json_values import Fields, label_json
from gamelcp.io.kinds import KINDS
from gamelcp.io.models import AnyModel
from gamelcp.lcp.results import LCPResult, SolutionSet, Status
from gamelcp.lcp.traces import Stage, Step
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.base_set import BaseEquilibriumSet
from gamelcp.results.regime import Regime
from gamelcp.results.regimes import Regimes
from gamelcp.results.strategic import StrategicEquilibrium

VERSION = 1


def json_text(fields: Fields) -> str:
    """Put each field on a line of its own, and likewise each record in a list of them."""
    fields = {"version": VERSION, **fields}
    lines = (f"  {_dump(name)}: {_field_text(value)}" for name, value in fields.items())
    return "{\n" + ",\n".join(lines) + "\n}"


def _field_text(value: object) -> str:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(f"    {_dump(record)}" for record in value) + "\n  ]"
    return _dump(value)


def _dump(value: object) -> str:
    return json.dumps(value, default=_in_json_types, allow_nan=False)


def _in_json_types(value: Any) -> object:
    """JSON knows no fractions, and no sequences but lists and tuples."""
    return exact_text(value) if isinstance(value, Fraction) else list(value)


def heading(model: AnyModel, stopped: Stop | None) -> Fields:
    """Return the fields that begin every result about a model."""
    kind = model.form.kind
    adjustments = [
        {
            "matrix": change.matrix,
            "row": label_json(change.row),
            "col": label_json(change.col),
            "given": change.given,
            "used": change.used,
        }
        for change in model.adjustments
    ]
    return {
        "kind": kind,
        "complete": stopped is None,
        "stopped": stopped,
        **{name: label_json(getattr(model, name)) for name in KINDS[kind].names},
        "adjustments": adjustments,
    }


def equilibrium_fields(equilibrium: BaseEquilibrium) -> Fields:
    """Return the fields of its kind of game, and then those that every equilibrium has."""
    fields = KINDS[equilibrium.form.kind].equilibrium_json(equilibrium)
    if isinstance(equilibrium, StrategicEquilibrium):
        fields["mixes"] = equilibrium.mixes
    return {**fields, "payoffs": equilibrium.payoffs, "radius": equilibrium.radius}


def set_fields(
    model: AnyModel, found: BaseEquilibriumSet[BaseEquilibrium], refinements: bool = False
) -> Fields:
    """`components` refer to equilibria by position, and are given only for a complete list."""
    extra = {"component": found.known_components, **found.extra_columns(refinements)}
    equilibria = [
        equilibrium_fields(equilibrium) | {name: cells[position] for name, cells in extra.items()}
        for position, equilibrium in enumerate(found)
    ]
    components = [{"equilibria": group} for group in found.found.groups] if found.complete else None
    return {
        **heading(model, found.stopped),
        "equilibria": equilibria,
        "components": components,
        **KINDS[model.form.kind].list_json(found),
    }


def regime_fields(found: Regimes) -> Fields:
    """Formulas are text. An irrational end has its polynomial, an enclosure and a float."""
    scope = found.scope
    sides = ["rows", "cols"] if len(scope.labels) > 1 else ["strategies"]
    borders = [
        {
            "equation": str(border),
            "polynomial": str(border.polynomial),
            "pairs": [list(map(found.index, pair)) for pair in border.pairs],
        }
        for border in found.borders
    ]
    return {
        "kind": "regimes",
        "complete": found.complete,
        "stopped": found.stopped,
        **dict(zip(sides, map(label_json, scope.labels), strict=True)),
        "ranges": scope.ranges,
        "fixed": scope.fixed,
        "regimes": list(map(_one_regime_fields, found)),
        "breakpoints": list(map(_real_number, found.breakpoints)),
        "borders": borders,
    }


def _one_regime_fields(regime: Regime) -> Fields:
    equilibria = [
        {
            **{name: list(map(str, mix)) for name, mix in zip("xy", branch.shares, strict=False)},
            "payoffs": list(map(str, branch.payoffs)),
        }
        for branch in regime.named or ()
    ]
    return {
        "name": regime.name,
        "condition": regime.condition,
        "low": _real_number(regime.low),
        "high": _real_number(regime.high),
        "includes_low": regime.includes_low,
        "includes_high": regime.includes_high,
        "equilibria": equilibria,
    }


def _real_number(number: object) -> object:
    if not isinstance(number, AlgebraicNumber):
        return number
    return {
        "value": float(number),
        "coefficients": list(map(exact_text, number.coefficients)),
        "enclosure": number.enclosure,
    }


def lcp_fields(model: AnyModel, result: LCPResult | SolutionSet) -> Fields:
    """Return the fields of one solution of an LCP, or of all of them."""
    fields = heading(model, result.stopped)
    if isinstance(result, SolutionSet):
        faces = [face._asdict() for face in result.faces] if result.complete else None
        fields |= {"vertices": result.vertices, "rays": result.rays, "faces": faces}
    else:
        fields["complete"] = result.status not in (Status.RAY, Status.LIMIT)
        for name in ("status", "message", "z", "w", "pivots", "certificate"):
            fields[name] = getattr(result, name)
        fields["ray"] = result.ray._asdict() if result.ray else None
    if result.trace is not None:
        fields["trace"] = list(map(_step_fields, result.trace))
    return fields


def _step_fields(step: Step | Stage) -> Fields:
    if isinstance(step, Stage):
        dropped = [{"column": column, "reason": reason} for column, reason in step.dropped]
        return {
            "variables": step.variables,
            "transformation": step.transformation,
            "dropped": dropped,
        }
    return {
        "variables": step.variables,
        "basis": step.basis,
        "tableau": step.tableau,
        "entering": step.entering,
        "leaving": step.leaving,
    }
