"""An equilibrium as one row of data. Frames, CSV, JSON and studies all take it from here."""

import re
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any, NamedTuple

from gamelcp.arithmetic.numbers import Vector
from gamelcp.errors import label_text, label_texts
from gamelcp.evolution.ess import Verdict
from gamelcp.games.form import StrategicForm
from gamelcp.labelled.labels import Labels, distinct_texts

VERDICT_COLUMNS = ("verdict", "is_ess")
REFINEMENT_COLUMNS = ("index", "is_strict", "is_perfect", "pareto_efficient")

_HEADINGS = {
    "pareto_efficient": "Pareto efficient",
    "is_subgame_perfect": "subgame-perfect",
    "d1": "D1",
}
_RESERVED = frozenset(
    ["game", "equilibrium", "component", "payoff", *VERDICT_COLUMNS, *REFINEMENT_COLUMNS]
)


class EquilibriumRow(NamedTuple):
    """Each player's mix and payoff, and for a population the verdict on its stability."""

    mixes: tuple[Vector, ...]
    payoffs: tuple[Fraction, ...]
    verdict: Verdict | None = None

    @property
    def numbers(self) -> list[Fraction]:
        """Those under `share_columns` and then `payoff_columns`."""
        return [*chain.from_iterable(self.mixes), *self.payoffs]

    @property
    def cells(self) -> list[Any]:
        """Those under `row_columns`."""
        verdict = (
            [self.verdict.value, self.verdict.is_ess]
            if self.verdict
            else [None] * 2 * (len(self.mixes) == 1)
        )
        return [*self.numbers, *verdict]


def column_type(column: Hashable) -> type:
    """Return the type of a column of a list's frame, which an empty list cannot show."""
    if column in ("is_ess", "is_strict", "is_perfect", "pareto_efficient"):
        return bool
    if column in (
        "verdict",
        "dynamics",
        "player",
        "strategy",
        "infoset",
        "action",
        "risk_dominant",
    ):
        return object
    return int if column in ("equilibrium", "component", "index") else float


def printed_heading(column: str) -> str:
    """Return the name of one of a list's extra columns as people read it."""
    return _HEADINGS.get(column, column.removeprefix("is_").replace("_", " "))


def row_columns(labels: Sequence[Labels]) -> list[Hashable]:
    verdict = VERDICT_COLUMNS if len(labels) == 1 else ()
    return [*share_columns(labels), *payoff_columns(len(labels)), *verdict]


def roles(players: int) -> list[str]:
    """What the players are called in the names of columns."""
    return ["row", "col"] if players == 2 else [f"player{at + 1}" for at in range(players)]


def share_columns(labels: Sequence[Labels], taken: Iterable[Hashable] = ()) -> list[Hashable]:
    """Such as "row:T" for two players. A population's labels stand bare unless one clashes."""
    if len(labels) == 1 and _RESERVED.union(taken).isdisjoint(labels[0]):
        return list(labels[0])
    prefixes = ["share"] if len(labels) == 1 else roles(len(labels))
    return [
        f"{prefix}:{text}"
        for prefix, own in zip(prefixes, labels, strict=True)
        for text in distinct_texts(map(str, own))
    ]


def payoff_columns(players: int) -> list[str]:
    return ["payoff"] if players == 1 else [f"{role}_payoff" for role in roles(players)]


def strategy_names(game: StrategicForm) -> list[str]:
    """As `share_columns`, but with the players' own names, for people to read."""
    if len(game.players) == 1:
        return label_texts(game.labels[0])
    return [
        f"{player}: {label}"
        for player, own in zip(game.players, game.labels, strict=True)
        for label in label_texts(own)
    ]


def readable_columns(columns: Iterable[Hashable], players: Labels) -> dict[Hashable, str]:
    """For a frame's columns: "row:T" as "Firm: T", and "row_payoff" as "payoff to Firm"."""
    names = dict(zip(roles(len(players)), players, strict=True)) if len(players) > 1 else {}
    texts = {}
    for column in columns:
        role, _, label = str(column).partition(":")
        if role in names and label:
            texts[column] = f"{names[role]}: {_without_round_off(label)}"
        elif role.removesuffix("_payoff") in names:
            texts[column] = f"payoff to {names[role.removesuffix('_payoff')]}"
        else:
            texts[column] = label_text(column)
    return texts


def _without_round_off(text: str) -> str:
    return label_text(float(text)) if re.fullmatch(r"-?[0-9]+\.[0-9]{12,}", text) else text
