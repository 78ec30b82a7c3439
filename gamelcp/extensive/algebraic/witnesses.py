"""A witness is an equilibrium that supports an outcome, with conditions under which it still does.

Z3 proposes it. The conditions are then written out afresh, as plain polynomial constraints, and the
point is checked against them in this project's own arithmetic. That no witness exists rests on Z3.

For example, the outcome in which an entrant stays out has the witness that the incumbent fights.
Its conditions say that any probability of a fight from 1/2 up would do as well.

Sequences are numbered as in `sequences.py`. An outcome is a point with their probabilities at the
sets that are reached, and zeros elsewhere. `refine` is None for Nash equilibria. `budget` holds the
time limit.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import NamedTuple

from gamelcp.arithmetic.bitsets import members
from gamelcp.budget import Budget, paced
from gamelcp.extensive.algebraic import formula
from gamelcp.extensive.algebraic.forward import ForwardInduction, Rule
from gamelcp.extensive.algebraic.nash import Path, nash_conditions
from gamelcp.extensive.assessment import Assessment, assessment_at
from gamelcp.extensive.kreps_wilson import Share, Trembles
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.signalling import signalling_game
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.nlsat import coordinates_of
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Undecided,
    at_least_zero,
    positive,
    ring,
    variables_in,
    zero,
)
from gamelcp.semialgebraic.regions import support_of
from gamelcp.semialgebraic.smt import Formula
from gamelcp.semialgebraic.solver import Model, Solver

# In a large tree, the values of this many polynomials take a noticeable time.
_PACE = 100


class Witness(NamedTuple):
    """The `point` meets the `conditions`, and every point that does is an equilibrium.

    `shares` has each action's probability, and then the beliefs at the `believed` sets.
    """

    point: Point
    conditions: list[Constraint]
    shares: list[Share]
    believed: list[int]

    def checked(self) -> "Witness":
        if not all(self.point.meets([each]) for each in paced(self.conditions, _PACE)):
            raise Undecided
        return self

    def assessment(self, sequences: Sequences) -> Assessment:
        elements = [self.point.ratio(part, whole) for part, whole in paced(self.shares, _PACE)]
        return assessment_at(sequences, Point(elements, self.point.generator), self.believed)


def path_at(sequences: Sequences, plan: Point) -> Path:
    """Return the path that some plans take. Their values off it do not matter."""
    support = frozenset(members(support_of(plan)))
    reached = sequences.reached_by(support)
    on_path = frozenset(sequences.at(reached))
    return Path(reached, on_path & support, on_path & support, on_path - support)


def has_values(point: Point, positions: Iterable[int]) -> Formula:
    """Say that these variables have the point's values."""
    terms, of_generator = coordinates_of(point)
    return smt.all_of([of_generator, *(smt.equal(smt.variable(at), terms[at]) for at in positions)])


def plain_equilibrium(sequences: Sequences, outcome: Point) -> Assessment:
    """Return the equilibrium of an outcome that reaches every set, so needs no support."""
    powers = [int(element.is_zero()) for element in outcome.elements]
    trembles = Trembles(sequences, powers, ring(len(outcome.elements)).gens())
    shares = [*trembles.action_shares(), *trembles.belief_shares()]
    return Witness(outcome, [], shares, sequences.possible).assessment(sequences)


def witnesses_for(sequences: Sequences, refine: str | None, budget: Budget) -> "Witnesses":
    return (
        NashWitnesses(sequences, budget) if refine is None else Refined(sequences, refine, budget)
    )


class Witnesses(ABC):
    """This finds the witnesses of one kind of equilibrium."""

    def __init__(self, sequences: Sequences, budget: Budget) -> None:
        self.sequences, self._budget = sequences, budget
        self._solver = Solver(budget, is_linear=len(sequences.tree.movers) <= 2)

    @abstractmethod
    def find(self, path: Path, *formulas: Formula, outcome: Point | None = None) -> Witness | None:
        """Return a witness on a settled path that satisfies these formulas, if there is one.

        If they fix the `outcome`, giving it saves reading it back from Z3.
        """

    @abstractmethod
    def _is_pure_at(self, path: Path, infoset: int) -> Formula:
        """Say that the play at a set does not mix."""

    def at(self, outcome: Point, must_be_pure: bool = False) -> Witness | None:
        """Return a witness of one outcome. Its play off the path is pure, if that can be."""
        sequences, path = self.sequences, path_at(self.sequences, outcome)
        is_here = has_values(outcome, sorted(path.played))
        off_path = [infoset for infoset in sequences.possible if infoset not in path.reached]
        is_pure = smt.all_of(self._is_pure_at(path, infoset) for infoset in off_path)
        witness = self.find(path, is_here, is_pure, outcome=outcome)
        if witness or must_be_pure or not off_path:
            return witness
        return self.find(path, is_here, outcome=outcome)

    def equilibrium_at(self, outcome: Point) -> Assessment | None:
        """Return an equilibrium for a candidate, which is known to meet the path's conditions."""
        if len(path_at(self.sequences, outcome).reached) == len(self.sequences.possible):
            return plain_equilibrium(self.sequences, outcome)
        witness = self.at(outcome)
        return witness.assessment(self.sequences) if witness else None

    def _point(
        self,
        model: Model,
        names: dict[int, str],
        path: Path,
        outcome: Point | None,
    ) -> Point:
        """Read the variables with these names from the model."""
        point = outcome or Point.of([0] * self.sequences.variable_count)
        for variable, name in self._budget.over(names.items()):
            if outcome is None or variable not in path.best:
                point = point.with_value(variable, model.value(name), self._budget)
        return point


class NashWitnesses(Witnesses):
    def __init__(self, sequences: Sequences, budget: Budget) -> None:
        super().__init__(sequences, budget)
        self._conditions = lru_cache(1)(partial(nash_conditions, sequences, budget=budget))

    def find(self, path: Path, *formulas: Formula, outcome: Point | None = None) -> Witness | None:
        conditions, sequences = self._conditions(path), self.sequences
        symbols, plan = sequences.symbols(), conditions.plan
        # A sequence whose probability the path shows has no variable in the conditions.
        known = [
            zero(symbols[at] - plan[at]) for at in sorted(path.best) if symbols[at] != plan[at]
        ]
        constraints = [*known, *conditions.constraints]
        model = self._solver.model(smt.constraints(constraints), *formulas)
        if model is None:
            return None
        names = {variable: smt.variable(variable) for variable in variables_in(constraints)}
        point = self._point(model, names, path, outcome)
        shares = []
        for span in sequences.span.values():
            whole = sum(plan[at] for at in span)
            if point.sign(whole):
                shares += [(plan[at], whole) for at in span]
            else:
                # The player's own moves rule this set out, so its first action will do.
                shares += [(whole * 0 + int(at == span[0]), whole * 0 + 1) for at in span]
        return Witness(point, constraints, shares, []).checked()

    def _is_pure_at(self, path: Path, infoset: int) -> Formula:
        plan, span = self._conditions(path).plan, self.sequences.span[infoset]
        whole = sum(plan[at] for at in span)
        return smt.any_of(smt.constraint(zero(plan[at] - whole)) for at in span)


class Refined(Witnesses):
    """These witnesses are subgame-perfect or sequential equilibria, or are of a stronger kind.

    Their powers must also satisfy any formulas in `order`.
    """

    def __init__(
        self, sequences: Sequences, refine: str, budget: Budget, order: Sequence[Formula] = ()
    ) -> None:
        super().__init__(sequences, budget)
        self._order = order
        self.formulas = formula.Formulas(sequences, refine)
        self._rules: list[Rule] = []
        self._preferred: list[Rule] = []
        if refine in ("intuitive", "d1"):
            tests = ForwardInduction(sequences, signalling_game(sequences.tree, refine), budget)
            self._rules = list(tests.d1() if refine == "d1" else tests.intuitive())
            self._preferred = list(tests.tempted_only()) if refine == "intuitive" else []
        self._solver.require(self._definitions())
        self._solver.require(map(self._demands, sequences.possible))

    def _definitions(self) -> Iterator[Formula]:
        yield from self.formulas.consistency()
        yield from self._order
        # The rules are polynomials, which have their own names for the values.
        for infoset in self.sequences.possible if self._rules else ():
            named = smt.variable(self.sequences.value_variable(infoset))
            yield smt.equal(named, formula.value(infoset))

    def _demands(self, infoset: int) -> Formula:
        """Say that the play and the beliefs at one set are as the refinement asks."""
        rules = (self._as_formula(rule) for rule in self._rules if rule.message == infoset)
        return smt.all_of([self.formulas.optimality(infoset), *rules])

    def _as_formula(self, rule: Rule) -> Formula:
        applies = [smt.above(formula.level(rule.message), smt.ZERO)]
        if rule.node is not None:
            joint = self.sequences.entrances[rule.message][rule.node]
            applies.append(formula.is_at_level(joint, rule.message))
        return smt.implies(smt.all_of(applies), smt.any_of(map(smt.constraints, rule.cases)))

    @property
    def has_reasonable_beliefs(self) -> Formula:
        """The intuitive criterion needs no one belief on the tempted types, but prefers one."""
        return smt.all_of(map(self._as_formula, self._preferred))

    def _is_pure_at(self, path: Path, infoset: int) -> Formula:
        return self.formulas.is_pure_at(infoset)

    def model(self, path: Path, *formulas: Formula) -> Model | None:
        """Ask Z3 for a witness on a path, but do not read it."""
        played = (smt.equal(formula.power((at,)), smt.ZERO) for at in sorted(path.played))
        unplayed = (smt.above(formula.power((at,)), smt.ZERO) for at in sorted(path.unplayed))
        on_path = [*played, *unplayed]
        return self._solver.model(*on_path, *formulas, cases=self._cases(on_path))

    def _cases(self, on_path: list[Formula]) -> Iterator[Formula]:
        """Fix the powers, once for each choice of what is played and what is believed.

        With three players or more, Z3 can be lost among those choices, though each is easy.
        """
        sequences, formulas = self.sequences, self.formulas
        solver, choices = Solver(self._budget, is_linear=True), dict[str, Formula]()
        for infoset in sequences.possible:
            solver.require(formulas.ordering(infoset))
            for choice in formulas.choices(infoset):
                choices[f"C{len(choices)}"] = choice
        solver.require([*on_path, *self._order])
        solver.require(smt.equal(name, choice) for name, choice in choices.items())
        while model := solver.model():
            powers = [model.fraction(formula.power((at,))) for at in range(len(sequences))]
            yield smt.all_of(formulas.fixing(Trembles(sequences, powers, sequences.symbols())))
            made = model.true_names()
            solver.require([smt.any_of(smt.negation(at) if at in made else at for at in choices)])

    def find(self, path: Path, *formulas: Formula, outcome: Point | None = None) -> Witness | None:
        model = None
        if self._preferred:
            model = self.model(path, self.has_reasonable_beliefs, *formulas)
        model = model or self.model(path, *formulas)
        return self._read(model, path, outcome) if model else None

    def failing_set(self, *formulas: Formula) -> int:
        """Return the last set that cannot be satisfied along with those after it, if one must."""
        infosets = sorted(self.sequences.possible, reverse=True)
        solver = Solver(self._budget, is_linear=len(self.sequences.tree.movers) <= 2)
        solver.require([*self._definitions(), *formulas])

        def fails_by(position: int) -> bool:
            demands = map(self._demands, infosets[: position + 1])
            return solver.model(*demands) is None

        return infosets[bisect_left(range(len(infosets)), True, key=fails_by)]

    def _read(self, model: Model, path: Path, outcome: Point | None) -> Witness:
        """A best sequence on the path counts as played, even if its probability is 0.

        No set off the path lies behind such a one, so that changes no belief.
        """
        sequences, symbols = self.sequences, self.sequences.symbols()
        powers, names, bounds = [Fraction(0)] * len(sequences), {}, []
        for sequence in sequences.at(sequences.entrances):
            is_free = sequence in path.best and sequence not in path.played
            bounds.append((at_least_zero if is_free else positive)(symbols[sequence]))
            names[sequence] = smt.variable(sequence) if is_free else formula.weight(sequence)
            if not is_free:
                powers[sequence] = model.fraction(formula.power((sequence,)))
        trembles, roots = Trembles(sequences, powers, symbols), self.formulas.roots
        unjudged = [
            infoset
            for infoset in sequences.possible
            if roots and not trembles.is_reached_from(roots[infoset], infoset)
        ]
        values = {}
        for infoset in sequences.possible if self._rules else unjudged:
            names[sequences.value_variable(infoset)] = formula.value(infoset)
            values[infoset] = symbols[sequences.value_variable(infoset)]
        point = self._point(model, names, path, outcome)
        conditions = [
            *bounds,
            *trembles.flows(),
            *trembles.optimality(values, unjudged, self._budget),
        ]
        for rule in self._rules:
            conditions += _case_that_holds(rule, trembles, point)
        shares, believed = list(trembles.action_shares()), list[int]()
        if not roots:
            shares += trembles.belief_shares()
            believed = sequences.possible
        return Witness(point, conditions, shares, believed).checked()


def _case_that_holds(rule: Rule, trembles: Trembles, point: Point) -> list[Constraint]:
    """Return no constraints if the rule does not apply."""
    is_sent = trembles.levels[rule.message] == 0
    if is_sent or (rule.node is not None and not trembles.is_believed(rule.message, rule.node)):
        return []
    for case in rule.cases:
        if point.meets(case):
            return case
    raise Undecided
