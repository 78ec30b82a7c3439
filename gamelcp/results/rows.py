"""This module lays out an equilibrium as one row of data, for frames, CSV, JSON and studies.

A row has every strategy's share, and then each player's payoff. One population also has a verdict
on its evolutionary stability. The columns are named like this:

    one population   Hawk, Dove, payoff, verdict, is_ess
    two players      row:T, row:B, col:L, col:R, row_payoff, col_payoff
    more players     player1:In, player1:Out, ..., player1_payoff, ...

The names use roles and not the players' own names, so that rows from different games line up, as
they must in a study, which solves many games into one frame. `labels` always has a tuple for each
player, so a length of 1 means a population.
"""

import re
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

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
# A strategy's label cannot be the name of its column if it is one of these.
_RESERVED = frozenset(
    ["game", "equilibrium", "component", "payoff", *VERDICT_COLUMNS, *REFINEMENT_COLUMNS]
)


class EquilibriumRow(NamedTuple):
    """A row has each player's mix and payoff, and for a population the verdict on its stability."""

    mixes: tuple[Vector, ...]
    payoffs: tuple[Fraction, ...]
    verdict: Verdict | None = None

    @property
    def numbers(self) -> list[Fraction]:
        """The values that go under `share_columns` and then `payoff_columns`."""
        return [*chain.from_iterable(self.mixes), *self.payoffs]

    @property
    def cells(self) -> list[object]:
        """The values that go under `row_columns`."""
        if self.verdict:
            return [*self.numbers, self.verdict.value, self.verdict.is_ess]
        if len(self.mixes) == 1:  # A population has the verdict's columns even if they are blank.
            return [*self.numbers, None, None]
        return [*self.numbers]


def column_type(column: Hashable) -> type:
    """Return the type of a column in a frame of equilibria, which an empty one cannot show."""
    # Shares and payoffs are named after the user's labels, so they are whatever is left: floats.
    if column in ("is_ess", "is_nash", "is_strict", "is_perfect", "pareto_efficient"):
        return bool
    if column in (
        "verdict",
        "dynamics",
        "player",
        "strategy",
        "infoset",
        "action",
        "risk_dominant",  # This is None for a mixed equilibrium, so it is no plain bool.
    ):
        return object
    return int if column in ("equilibrium", "component", "index", "multiplicity") else float


def printed_heading(column: str) -> str:
    """Return the heading that people read for a column, such as "strict" for "is_strict"."""
    return _HEADINGS.get(column, column.removeprefix("is_").replace("_", " "))


def row_columns(labels: Sequence[Labels]) -> list[Hashable]:
    """Name the columns of an `EquilibriumRow`, given each player's labels."""
    verdict = VERDICT_COLUMNS if len(labels) == 1 else ()
    return [*share_columns(labels), *payoff_columns(len(labels)), *verdict]


def roles(players: int) -> list[str]:
    """Return what the players are called in the names of columns."""
    return ["row", "col"] if players == 2 else [f"player{index + 1}" for index in range(players)]


def share_columns(labels: Sequence[Labels], taken: Iterable[Hashable] = ()) -> list[Hashable]:
    """Name a column for each strategy's share, such as "row:T" for two players.

    A population's labels stand bare, unless one is the name of another column, reserved or `taken`.
    Then all of them are like "share:Hawk".
    """
    if len(labels) == 1 and _RESERVED.union(taken).isdisjoint(labels[0]):
        return list(labels[0])
    prefixes = ["share"] if len(labels) == 1 else roles(len(labels))
    return [
        f"{prefix}:{text}"
        for prefix, strategies in zip(prefixes, labels, strict=True)
        for text in distinct_texts(map(str, strategies))
    ]


def payoff_columns(players: int) -> list[str]:
    return ["payoff"] if players == 1 else [f"{role}_payoff" for role in roles(players)]


def strategy_names(game: StrategicForm) -> list[str]:
    """Name each strategy as `share_columns` does, but by its player's name, as in "Firm: T"."""
    if len(game.players) == 1:
        return label_texts(game.labels[0])
    return [
        f"{player}: {label}"
        for player, strategies in zip(game.players, game.labels, strict=True)
        for label in label_texts(strategies)
    ]


def readable_columns(columns: Iterable[Hashable], players: Labels) -> dict[Hashable, str]:
    """Map columns to headings: "row:T" to "Firm: T", and "row_payoff" to "payoff to Firm"."""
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
    """Tidy a label that is the text of a long float, such as "0.30000000000000004"."""
    return label_text(float(text)) if re.fullmatch(r"-?[0-9]+\.[0-9]{12,}", text) else text
