"""Put a set of equilibria into words that a reader could put in a paper.

Each player gets a phrase: the probabilities that are fixed, the strategies that share the rest, and
the conditions on those. P(3 to 9) is the chance of playing any of the strategies from 3 to 9. A few
short conditions are written out. Long ones are named by what they do, which is just as exact:

    any mix of 3 to 9, such that P(3, 4) <= 1/2
    any mix of 1 to 19, such that Row does no better with 12 to 19

A factor is the part of the set for one player, or for several whose conditions are linked.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import chain, groupby
from typing import NamedTuple

from gamelcp.arithmetic.numbers import ZERO, is_short, over_common_denominator, primitive
from gamelcp.games.form import Kept, LabelledForm
from gamelcp.games.piece import Strategy
from gamelcp.games.piece_conditions import FactorConditions, Linear
from gamelcp.polynomial.extents import Extent
from gamelcp.reporting.runs import Runs
from gamelcp.reporting.table import Math, Phrase
from gamelcp.semialgebraic.polynomials import Constraint, as_fraction
from gamelcp.semialgebraic.ratios import ROUNDING_STEP

Parts = list[str | Fraction | Math]
# This has a coefficient, and the strategies whose probabilities it multiplies.
Term = tuple[int, tuple[Strategy, ...]]

# Equations, or inequalities, are written out if they have at most this many terms in all.
_MOST_TERMS = 6
# A polynomial condition has no shorter wording, so it is written out up to this many terms.
_LONGEST_CLAIM = 10
_RELATIONS = {"=": Math("=", "="), "<=": Math("<=", r"\leq"), ">=": Math(">=", r"\geq")}


class Claim(NamedTuple):
    """This says that the sum of the terms is related to the bound."""

    terms: tuple[Term, ...]
    relation: str
    bound: Fraction


def as_claim(linear: Linear) -> Claim:
    terms = ((coefficient, (strategy,)) for strategy, coefficient in linear.coefficients.items())
    return Claim(tuple(terms), linear.relation, linear.bound)


def polynomial_claim(constraint: Constraint, strategies: Sequence[Strategy]) -> Claim:
    """Scale a constraint to whole coefficients, of which the first is positive.

    `strategies` says whose probability each variable is.
    """
    coefficients, constant = {}, ZERO
    for powers, coefficient in constraint.polynomial.terms():
        pairs = zip(strategies, map(int, powers), strict=True)
        if factors := tuple(chain(*([strategy] * power for strategy, power in pairs))):
            coefficients[factors] = as_fraction(coefficient)
        else:
            constant = as_fraction(coefficient)
    first = next(iter(coefficients.values()))
    whole = primitive(over_common_denominator(value / first for value in coefficients.values())[0])
    relation = "=" if constraint.is_equation else ">=" if first > 0 else "<="
    return Claim(
        tuple(zip(whole, coefficients, strict=True)), relation, -constant * whole[0] / first
    )


def fixed_claims(played: Kept, fixed: dict[Strategy, Fraction]) -> Iterator[Claim]:
    """Yield a claim for each probability that is the same all over a set."""
    for player, positions in enumerate(played):
        strategies = [Strategy(player, position) for position in positions]
        # If all of a mix is fixed, its last probability follows from the others.
        if strategies and all(strategy in fixed for strategy in strategies):
            strategies.pop()
        yield from (Claim(((1, (at,)),), "=", fixed[at]) for at in strategies if at in fixed)


class Wording:
    """This words the sets of one game."""

    def __init__(self, game: LabelledForm) -> None:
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
        return self._phrases(played, fixed, clauses)

    def plays_under(
        self, played: Kept, fixed: dict[Strategy, Fraction], claims: Sequence[Claim]
    ) -> list[Phrase]:
        """Return each player's phrase, for a set whose conditions may not be linear."""
        clauses: dict[int, list[Parts]] = defaultdict(list)
        for claim in claims:
            players = {strategy.player for _, factors in claim.terms for strategy in factors}
            parts = self.claim(claim, with_names=len(players) > 1)
            if len(claim.terms) > _LONGEST_CLAIM:
                kind = "an equation" if claim.relation == "=" else "an inequality"
                parts = [f"{kind} of {len(claim.terms):,} terms holds (see conditions)"]
            clauses[min(players)].append(parts)
        return self._phrases(played, fixed, clauses)

    def _phrases(
        self, played: Kept, fixed: dict[Strategy, Fraction], clauses: dict[int, list[Parts]]
    ) -> list[Phrase]:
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
                clauses[first].append(self.claim(as_claim(condition), with_names=is_shared))
            return
        first = min(min(condition.coefficients) for condition in conditions).player
        for player, group in groupby(replies, key=lambda strategy: strategy.player):
            name = "a mutant" if self._game.is_population else self._game.players[player]
            words = self._runs[player].words(strategy.position for strategy in group)
            clauses[first].append([f"{name} does {how_well} with {words}"])

    def claim(self, claim: Claim, with_names: bool) -> Parts:
        """Write out a condition, such as "2P(0 to 3) <= P(7) + 1/2"."""
        # One player's probabilities make one term if all else in their terms is the same.
        groups = defaultdict(list)
        for coefficient, (*others, (player, position)) in claim.terms:
            groups[coefficient, tuple(others), player].append(position)
        left: list[Parts] = []
        right: list[Parts] = []
        for (coefficient, factors, player), positions in groups.items():
            chances = [self._chance(at.player, [at.position], with_names) for at in factors]
            term = _product([*chances, self._chance(player, positions, with_names)])
            if abs(coefficient) > 1:
                term = [Fraction(abs(coefficient)), *term]
            (left if coefficient > 0 else right).append(term)
        if claim.bound < 0:
            left.append([-claim.bound])
        elif claim.bound > 0 or not right:
            right.append([claim.bound])
        relation = _RELATIONS[claim.relation]
        return [*_joined(left, " + "), " ", relation, " ", *_joined(right, " + ")]

    def _chance(self, player: int, positions: Sequence[int], with_names: bool) -> str:
        name = f"{self._game.players[player]}: " if with_names else ""
        return f"P({name}{self._runs[player].words(positions)})"


def _product(factors: Sequence[str]) -> Parts:
    """Write factors side by side, with a power for one that is repeated."""
    powers: list[Parts] = []
    for factor, repeats in groupby(factors):
        power = len(list(repeats))
        powers.append([factor, Math(f"^{power}", f"{{}}^{{{power}}}")] if power > 1 else [factor])
    return _joined(powers, " ")


def _are_short(conditions: list[Linear]) -> bool:
    """Say whether the conditions have few terms, and no number that a table would round."""
    if sum(condition.length for condition in conditions) > _MOST_TERMS:
        return False
    return all(
        is_short(condition.bound) and all(map(is_short, condition.coefficients.values()))
        for condition in conditions
    )


def removal_notes(game: LabelledForm, kept: Kept) -> list[str]:
    """Return a note that names the strategies which are not `kept`, if there are any."""
    clauses = []
    for name, labels, left in zip(game.players, game.labels, kept, strict=True):
        if removed := set(range(len(labels))).difference(left):
            words = Runs(labels).words(removed)
            clauses.append(words if game.is_population else f"for {name}, {words}")
    return [f"Removed as weakly dominated: {'; '.join(clauses)}."] if clauses else []


def range_in_words(ends: Extent) -> Phrase:
    """The two ends around one irrational value are shown as one, or as 0 if that may be it."""
    least, most = ends
    if least is None and most is None:
        return Phrase(("?",))
    if least is None or most is None:
        return Phrase(("?" if least is None else least, " to ", "?" if most is None else most))
    if 0 < most - least <= 2 * ROUNDING_STEP:
        return Phrase((Fraction(0) if least <= 0 <= most else least,))
    return Phrase((least,) if least == most else (least, " to ", most))


def _joined(items: Iterable[Parts], separator: str) -> Parts:
    parts: Parts = []
    for item in items:
        parts += [separator, *item] if parts else item
    return parts
