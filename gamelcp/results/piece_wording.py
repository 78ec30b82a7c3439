"""Put a convex set of equilibria into words that a reader could put in a paper.

Each player gets a phrase: the probabilities that are fixed, the strategies that share the rest, and
the conditions on those. P(3 to 9) is the chance of playing any of the strategies from 3 to 9. A few
short conditions are written out. Long ones are named by what they do, which is just as exact:

    any mix of 3 to 9, such that P(3, 4) <= 1/2
    any mix of 1 to 19, such that Row does no better with 12 to 19

A factor is the part of the set for one player, or for several whose conditions are linked.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby

from gamelcp.arithmetic.numbers import is_short
from gamelcp.games.form import Kept, StrategicForm
from gamelcp.games.piece import Range, Strategy
from gamelcp.games.piece_conditions import FactorConditions, Linear
from gamelcp.reporting.runs import Runs
from gamelcp.reporting.table import Math, Phrase

Parts = list[str | Fraction | Math]

# Equations, or inequalities, are written out if they have at most this many terms in all.
_MOST_TERMS = 6
_RELATIONS = {"=": Math("=", "="), "<=": Math("<=", r"\leq"), ">=": Math(">=", r"\geq")}


class Wording:
    """This words the sets of one game."""

    def __init__(self, game: StrategicForm) -> None:
        self._game = game
        self._runs = [Runs(labels) for labels in game.labels]

    def plays(self, played: Kept, factors: Sequence[FactorConditions]) -> list[Phrase]:
        """Return each player's phrase. A condition goes with the first player whom it restricts."""
        fixed = {strategy: share for factor in factors for strategy, share in factor.fixed.items()}
        clauses: dict[int, list[Parts]] = defaultdict(list)
        for factor in factors:
            # Each tie is with the first strategy that its player plays.
            firsts = {Strategy(tie.player, played[tie.player][0]) for tie in factor.ties}
            tied = sorted(firsts.union(factor.ties))
            self._add_clauses(clauses, factor.equations, tied, "equally well")
            self._add_clauses(clauses, factor.inequalities, factor.deviations, "no better")
        phrases = []
        for player, positions in enumerate(played):
            shares = {at: fixed.get(Strategy(player, at)) for at in positions}
            parts = self._mix(player, shares)
            if clauses[player]:
                parts += [", such that ", *_joined(clauses[player], ", and ")]
            phrases.append(Phrase(tuple(parts)))
        return phrases

    def _mix(self, player: int, shares: dict[int, Fraction | None]) -> Parts:
        """Word a mix, given each played strategy's probability, or None where that varies."""
        runs = self._runs[player]
        if len(shares) == 1:
            return [runs.words(shares)]
        fixed = {position: share for position, share in shares.items() if share is not None}
        items: list[Parts] = []
        for share, group in groupby(fixed, key=fixed.__getitem__):
            positions = list(group)
            if len(positions) > 2:
                items.append([f"{runs.words(positions)}: ", share, " each"])
            else:
                items += [[f"{runs.texts[position]}: ", share] for position in positions]
        if varying := shares.keys() - fixed.keys():
            opening = "the rest on" if fixed else "any mix of"
            items.append([f"{opening} {runs.words(varying)}"])
        return _joined(items, ", ")

    def _add_clauses(
        self,
        clauses: dict[int, list[Parts]],
        conditions: list[Linear],
        replies: list[Strategy],
        how_well: str,
    ) -> None:
        """Add a factor's conditions of one kind, or else say how well their `replies` must do."""
        if _are_short(conditions):
            for condition in conditions:
                first = min(condition.coefficients).player
                is_shared = any(strategy.player != first for strategy in condition.coefficients)
                clauses[first].append(self.condition(condition, with_names=is_shared))
            return
        first = min(min(condition.coefficients) for condition in conditions).player
        for player, group in groupby(replies, key=lambda strategy: strategy.player):
            name = "a mutant" if self._game.is_population else self._game.players[player]
            words = self._runs[player].words(strategy.position for strategy in group)
            clauses[first].append([f"{name} does {how_well} with {words}"])

    def condition(self, condition: Linear, with_names: bool) -> Parts:
        """Write out a condition, such as "2P(0 to 3) <= P(7) + 1/2"."""
        groups = defaultdict(list)
        for (player, position), coefficient in condition.coefficients.items():
            groups[player, coefficient].append(position)
        left: list[Parts] = []
        right: list[Parts] = []
        for (player, coefficient), positions in groups.items():
            name = f"{self._game.players[player]}: " if with_names else ""
            term: Parts = [f"P({name}{self._runs[player].words(positions)})"]
            if abs(coefficient) > 1:
                term = [Fraction(abs(coefficient)), *term]
            (left if coefficient > 0 else right).append(term)
        if condition.bound < 0:
            left.append([-condition.bound])
        elif condition.bound > 0 or not right:
            right.append([condition.bound])
        relation = _RELATIONS[condition.relation]
        return [*_joined(left, " + "), " ", relation, " ", *_joined(right, " + ")]


def _are_short(conditions: list[Linear]) -> bool:
    """Say whether the conditions have few terms, and no number that a table would round."""
    if sum(condition.length for condition in conditions) > _MOST_TERMS:
        return False
    return all(
        is_short(condition.bound) and all(map(is_short, condition.coefficients.values()))
        for condition in conditions
    )


def removal_notes(game: StrategicForm, kept: Kept) -> list[str]:
    """Return a note that names the strategies which are not `kept`, if there are any."""
    clauses = []
    for name, labels, left in zip(game.players, game.labels, kept, strict=True):
        if removed := set(range(len(labels))).difference(left):
            words = Runs(labels).words(removed)
            clauses.append(words if game.is_population else f"for {name}, {words}")
    return [f"Removed as weakly dominated: {'; '.join(clauses)}."] if clauses else []


def range_in_words(ends: Range) -> Phrase:
    least, most = ends
    return Phrase((least,) if least == most else (least, " to ", most))


def _joined(items: Iterable[Parts], separator: str) -> Parts:
    parts: Parts = []
    for item in items:
        parts += [separator, *item] if parts else item
    return parts
