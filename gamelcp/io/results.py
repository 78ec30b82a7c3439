"""Write results as JSON. Exact numbers are strings such as "2/3".

Each function returns `Fields`, which is a JSON object as a dict. In the game with A = [[3, 0]] and
B = [[2, 1]], the one equilibrium is written as

    {"x": ["1"], "y": ["1", "0"], "mixes": [["1"], ["1", "0"]], "payoffs": ["3", "2"],
     "radius": "0", "component": 0}

Here `mixes` are the players' mixed strategies, `radius` bounds their error and is 0 if they are
exact, and a *component* is a connected set of equilibria. `stopped` says which limit, if any, cut a
search short. *Adjustments* are floats that were read as simpler numbers, as 0.30000000000000004 is
read as 3/10. A model's `form` is its bare data, and `KINDS` has the fields special to each kind.

There are two other sorts of result. In a game with parameters, a *regime* is a set of their values
on which the equilibria keep the same formulas. Regimes meet at *breakpoints* if there is one
parameter, and otherwise at *borders*. An LCP (linear complementarity problem) asks for z >= 0 with
w = Mz + q >= 0 and z.w = 0. Its solutions form convex *faces*, spanned by vertices and rays.
"""

import json
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.algebraic import AlgebraicNumber
from gamelcp.arithmetic.numbers import exact_text
from gamelcp.budget import Stop
from gamelcp.io.json_values import Fields, label_json
from gamelcp.io.kinds import KINDS
from gamelcp.io.models import AnyModel
from gamelcp.io.tree_json import infoset_list, outcome_piece_fields
from gamelcp.labelled.labels import Labels
from gamelcp.lcp.results import LCPResult, SolutionSet, Status
from gamelcp.lcp.traces import Stage, Step
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.base_set import BaseEquilibriumSet
from gamelcp.results.nash_set import NashSet
from gamelcp.results.piece import Condition, Piece
from gamelcp.results.regime import Regime
from gamelcp.results.regimes import Regimes
from gamelcp.results.strategic import StrategicEquilibrium
from gamelcp.results.tree_pieces import OutcomePiece, OutcomePieces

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
    """Return a model's heading and its list of equilibria.

    `components` refer to equilibria by position, and are given only for a complete list.
    """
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


def nash_set_fields(model: AnyModel, found: NashSet[Any]) -> Fields:
    """Return a model's heading and its pieces. `components` refer to those by position."""
    pieces = [
        {**piece_fields(piece), "component": component}
        for piece, component in zip(found, found.component_numbers, strict=True)
    ]
    groups = found.found.groups
    return {
        **heading(model, found.stopped),
        **({"infosets": infoset_list(found.tree)} if isinstance(found, OutcomePieces) else {}),
        "refinement": found.refine,
        "pieces": pieces,
        "components": groups and [{"pieces": group} for group in groups],
        "payoff_ranges": found.payoff_ranges,
    }


def piece_fields(piece: Piece[Any]) -> Fields:
    """Return a piece. A player's lists cover every strategy, but `support` has positions.

    In a tree, each information set takes the place of a player.
    """
    if isinstance(piece, OutcomePiece):
        shares = outcome_piece_fields(piece)
    else:
        ranges = [list(by_label.values()) for by_label in piece.ranges]
        shares = {"sample": piece.sample.mixes, "ranges": ranges}
    conditions = [_condition_fields(condition, piece.form.labels) for condition in piece.conditions]
    return {
        "dimension": piece.dimension,
        "support": piece.played,
        **shares,
        "radius": piece.sample.radius,
        "payoff_ranges": piece.payoff_ranges,
        "conditions": conditions,
    }


def _condition_fields(condition: Condition, labels: Sequence[Labels]) -> Fields:
    """Return a condition. One that is not linear has `terms`, and null for its coefficients."""
    fields: Fields = {"text": str(condition), "coefficients": None}
    if condition.coefficients is None:
        fields["terms"] = [[exact_text(value), factors] for value, factors in condition.terms]
    else:
        fields["coefficients"] = [
            [exact_text(by_label.get(label, 0)) for label in strategies]
            for by_label, strategies in zip(condition.coefficients, labels, strict=True)
        ]
    return fields | {"relation": condition.relation, "bound": condition.bound}


def regime_fields(found: Regimes) -> Fields:
    """Return the regimes of a game with parameters, with their formulas as text."""
    scope = found.scope
    # The scope is what was analysed. A symmetric game has only one list of labels.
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
            # A branch is one equilibrium as formulas. In a symmetric game it has x but no y.
            **{
                name: [None if share is None else str(share) for share in mix]
                for name, mix in zip("xy", branch.shares, strict=False)
            },
            **({"name": branch.name} if branch.name else {}),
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
    """Give an irrational number as a float, its polynomial, and an interval that encloses it."""
    if not isinstance(number, AlgebraicNumber):
        return number
    return {
        "value": float(number),
        "coefficients": list(map(exact_text, number.coefficients)),
        "enclosure": number.enclosure,
    }


def lcp_fields(model: AnyModel, result: LCPResult | SolutionSet) -> Fields:
    """Return the fields of one solution of an LCP, or of all of them.

    A `certificate` is y >= 0 with M'y <= 0 and q.y < 0. It rules out any solution, since z >= 0
    then gives y.w = (M'y).z + q.y < 0, so some entry of w is negative. A `ray` is a half-line along
    which the pivoting ran off without end.
    """
    fields = heading(model, result.stopped)
    if isinstance(result, SolutionSet):
        faces = [face._asdict() for face in result.faces] if result.complete else None
        fields |= {"vertices": result.vertices, "rays": result.rays, "faces": faces}
        fields["pieces"] = result.pieces and [
            {"z_support": piece.z_support, "w_support": piece.w_support} for piece in result.pieces
        ]
    else:
        # A run that ends on a ray or at a limit has neither found a solution nor ruled one out.
        fields["complete"] = result.status not in (Status.RAY, Status.LIMIT)
        for name in ("status", "message", "z", "w", "pivots", "certificate"):
            fields[name] = getattr(result, name)
        fields["ray"] = result.ray._asdict() if result.ray else None
    if result.trace is not None:
        fields["trace"] = list(map(_step_fields, result.trace))
    return fields


def _step_fields(step: Step | Stage) -> Fields:
    """Return one entry in the record of a run: a pivot's tableau, or a stage that drops columns."""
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
