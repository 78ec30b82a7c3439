"""Results as JSON. Exact numbers are strings such as "2/3"."""

import json
import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.algebraic import AlgebraicNumber
from gamelcp.arithmetic.numbers import exact_text
from gamelcp.budget import Stop
from gamelcp.extensive.naming import infoset_labels
from gamelcp.io.json_values import label_json
from gamelcp.io.models import AnyModel
from gamelcp.lcp.results import LCPResult, SolutionSet, Status
from gamelcp.lcp.traces import Stage, Step
from gamelcp.models.extensive_game import ExtensiveGame
from gamelcp.models.game import Game
from gamelcp.models.group_game import GroupGame
from gamelcp.models.multiplayer_game import MultiplayerGame
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.results.continua import known_numbers
from gamelcp.results.equilibria import BaseEquilibrium, SymmetricEquilibrium
from gamelcp.results.equilibrium_sets import EquilibriumSet
from gamelcp.results.regime import Regime
from gamelcp.results.regimes import Regimes
from gamelcp.results.stability import Stability
from gamelcp.results.tree_equilibria import TreeEquilibrium
from gamelcp.results.tree_outcomes import OutcomeSet

VERSION = 1

Fields = dict[str, Any]


def json_text(fields: Fields) -> str:
    """One line for each field, or for each record in a list of them."""

    def dump(value: Any) -> str:
        return json.dumps(value, default=_exact, allow_nan=False)

    def field(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(f"    {dump(record)}" for record in value) + "\n  ]"
        return dump(value)

    lines = (
        f"  {dump(name)}: {field(value)}" for name, value in {"version": VERSION, **fields}.items()
    )
    return "{\n" + ",\n".join(lines) + "\n}"


def _exact(value: Any) -> Any:
    return exact_text(value) if isinstance(value, Fraction) else list(value)


def _labels(labels: Iterable[Any]) -> list[Any]:
    return [label_json(label) for label in labels]


def heading(model: AnyModel, stopped: Stop | None) -> Fields:
    fields: Fields = {
        "kind": model.form.kind,
        "complete": stopped is None,
        "stopped": stopped,
    }
    if isinstance(model, Game):
        fields |= {
            "players": _labels(model.players),
            "rows": _labels(model.rows),
            "cols": _labels(model.cols),
        }
    elif isinstance(model, MultiplayerGame):
        fields |= {"players": _labels(model.players), "strategies": _labels(model.strategies)}
    elif isinstance(model, (SymmetricGame, GroupGame)):
        fields["strategies"] = _labels(model.strategies)
    elif isinstance(model, ExtensiveGame):
        fields["players"] = _labels(model.players)
    fields["adjustments"] = [
        {
            "matrix": a.matrix,
            "row": label_json(a.row),
            "col": label_json(a.col),
            "given": a.given,
            "used": a.used,
        }
        for a in model.adjustments
    ]
    return fields


def verdict_fields(found: Stability) -> Fields:
    margin = found.margin if math.isfinite(found.margin) else None
    return {
        "x": found.resident,
        "verdict": found.verdict,
        "is_ess": found.is_ess,
        "invader": found.invader,
        "margin": margin,
        "fragile": found.fragile,
    }


def equilibrium_fields(equilibrium: BaseEquilibrium) -> Fields:
    row = equilibrium.to_row()
    if isinstance(equilibrium, SymmetricEquilibrium):
        return {**verdict_fields(equilibrium.stability), "payoff": row.payoffs[0]}
    return {**dict(zip("xy", row.mixes, strict=True)), "payoffs": row.payoffs}


def set_fields(model: AnyModel, found: EquilibriumSet[Any], refinements: bool = False) -> Fields:
    """`components` refer to equilibria by position, and are given only for a complete set."""
    extra = {
        "component": known_numbers(found.component_numbers, found.complete),
        **(found.refinement_columns() if refinements else {}),
    }
    return {
        **heading(model, found.stopped),
        "equilibria": [
            equilibrium_fields(e) | {name: v[at] for name, v in extra.items()}
            for at, e in enumerate(found)
        ],
        "components": [
            {"equilibria": c.positions, "subsets": c.subset_positions} for c in found.components
        ]
        if found.complete
        else None,
        "removed": [_labels(labels) for labels in found.removed],
    }


def tree_equilibrium_fields(equilibrium: TreeEquilibrium) -> Fields:
    """`beliefs` are over a set's nodes in the tree's order, or None where there are none."""
    tree = equilibrium.form
    labels = infoset_labels(tree)
    behaviour = [
        [
            {
                "infoset": label_json(labels[at]),
                "actions": _labels(tree.infosets[at].actions),
                "probabilities": equilibrium.mixes[at],
                "on_path": at in equilibrium.on_path,
                "beliefs": equilibrium.node_beliefs.get(at),
            }
            for at in own
        ]
        for own in tree.players_infosets()
    ]
    outcome = [{"moves": _labels(k), "probability": p} for k, p in equilibrium.outcome.items()]
    return {"payoffs": equilibrium.payoffs, "behaviour": behaviour, "outcome": outcome}


def outcome_set_fields(model: AnyModel, found: OutcomeSet, facts: dict[str, list[Any]]) -> Fields:
    extra = {"component": known_numbers(found.component_numbers, found.complete), **facts}
    return {
        **heading(model, found.stopped),
        "refinement": found.refine,
        "equilibria": [
            tree_equilibrium_fields(e) | {name: own[at] for name, own in extra.items()}
            for at, e in enumerate(found)
        ],
        "components": [{"equilibria": c.positions} for c in found.components]
        if found.complete
        else None,
    }


def regime_fields(found: Regimes) -> Fields:
    """Formulas are text. An irrational end has its polynomial, an enclosure and a float."""

    def real(number: Any) -> Any:
        if not isinstance(number, AlgebraicNumber):
            return number
        return {
            "value": float(number),
            "coefficients": list(map(exact_text, number.coefficients)),
            "enclosure": number.enclosure,
        }

    def regime(own: Regime) -> Fields:
        ends = {
            name: real(getattr(own, name))
            for name in ("low", "high", "includes_low", "includes_high")
        }
        equilibria = [
            {
                **{k: list(map(str, mix)) for k, mix in zip("xy", branch.shares, strict=False)},
                "payoffs": list(map(str, branch.payoffs)),
            }
            for branch in own.named or ()
        ]
        return {"name": own.name, "condition": own.condition, **ends, "equilibria": equilibria}

    scope = found.scope
    sides = ["rows", "cols"] if scope.labels[1:] else ["strategies"]
    return {
        "kind": "regimes",
        "complete": found.complete,
        "stopped": found.stopped,
        **dict(zip(sides, map(_labels, scope.labels), strict=True)),
        "ranges": scope.ranges,
        "fixed": scope.fixed,
        "regimes": list(map(regime, found)),
        "breakpoints": list(map(real, found.breakpoints)),
        "borders": [
            {
                "equation": str(own),
                "polynomial": str(own.polynomial),
                "pairs": [list(map(found.index, pair)) for pair in own.pairs],
            }
            for own in found.borders
        ],
    }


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


def lcp_fields(model: AnyModel, result: LCPResult | SolutionSet) -> Fields:
    fields = heading(model, result.stopped)
    if isinstance(result, SolutionSet):
        faces = [face._asdict() for face in result.faces] if result.complete else None
        fields |= {"vertices": result.vertices, "rays": result.rays, "faces": faces}
    else:
        fields["complete"] = result.status not in (Status.RAY, Status.LIMIT)
        fields |= {
            name: getattr(result, name)
            for name in ("status", "message", "z", "w", "pivots", "certificate")
        }
        fields["ray"] = result.ray and result.ray._asdict()
    return (
        fields
        if result.trace is None
        else fields | {"trace": list(map(_step_fields, result.trace))}
    )
