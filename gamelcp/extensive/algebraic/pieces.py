"""This finds the outcomes on one settled path, as isolated points and closed, connected regions.

1. Some conditions concern only the path, such as that the actions in use are equally good. Their
   solutions are the candidates. They are finitely many unless payoffs are tied.
2. A single candidate is kept if it has a witness, an equilibrium that supports it.
3. In a continuum of candidates, a witness supports those around its own too. They form a cell, the
   shadow of its conditions. Further witnesses are sought outside the cells so far, until none is
   left. So the cells hold just the candidates that are outcomes.
4. The cells are closed, by making their strict inequalities weak, and are merged where they can be.

A limit of equilibrium outcomes is one too, for every refinement here. With linear constraints, the
points that step 4 adds are such limits. With curved ones they may not be, so they are checked.

For example, let two types of sender pool on a message, and let any mix of two replies be best to
it. That is a segment of candidates. If a type would rather send the other message once the kinder
reply has a probability under 1/2, whatever the receiver does after that, the piece is half the
segment.

Sequences are numbered as in `sequences.py`. An outcome is a point with their probabilities at the
sets that are reached, and zeros elsewhere. `budget` holds the time limit. What is too hard raises
`Undecided`.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import prod

from gamelcp.arithmetic.rational_functions import Polynomial
from gamelcp.budget import Budget
from gamelcp.extensive.algebraic.nash import Path, nash_conditions
from gamelcp.extensive.algebraic.witnesses import Refined, Witness, Witnesses, has_values, path_at
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.found import PathPiece
from gamelcp.extensive.sequences import Sequences
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.nlsat import checked_point
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import (
    Constraint,
    Relation,
    Undecided,
    at_least_zero,
    ring,
    variables_in,
    variables_of,
    zero,
)
from gamelcp.semialgebraic.projection import Cell, cell_of_shadow
from gamelcp.semialgebraic.regions import Region, described
from gamelcp.semialgebraic.solver import Solver
from gamelcp.semialgebraic.supports import parts_by_support
from gamelcp.semialgebraic.systems import System
from gamelcp.semialgebraic.unions import merged, outside

# A continuum that takes more cells than this to cover is given up. It is a rule of thumb.
_MOST_CELLS = 100


def constraints_of(sequences: Sequences, path: Path, region: Region) -> list[Constraint]:
    """Return a region's constraints on the sequences at the path's sets, and none on the others."""
    symbols, coordinates = region.system.coordinates[0].context().gens(), region.system.coordinates
    gaps = (symbols[at] - coordinates[at] for at in sequences.at(path.reached))
    return [*(zero(gap) for gap in gaps if not gap.is_zero()), *region.system.constraints]


def as_outcome(sequences: Sequences, plan: Point) -> Point:
    """Put 0 for the probabilities at the sets that some plans do not reach."""
    played = path_at(sequences, plan).played
    elements = [each if at in played else each * 0 for at, each in enumerate(plan.elements)]
    return Point(elements, plan.generator)


def exact_outcome(sequences: Sequences, equilibrium: Assessment) -> Point | None:
    """Return the exact outcome, or None if the equilibrium is only enclosed."""
    shares, value_count = equilibrium.shares, sequences.variable_count - len(sequences)
    if not equilibrium.radius:
        exact_plan = sequences.plan_of(equilibrium.behaviour)
        return as_outcome(sequences, Point.of([*exact_plan, *[0] * value_count]))
    if shares is None:
        return None
    symbols, plan = ring(len(sequences)).gens(), list[Polynomial]()
    for symbol, infoset in zip(symbols, sequences.infoset_of, strict=True):
        plan.append(prod((plan[at] for at in sequences.before(infoset)), start=symbol))
    padding = [symbols[0] * 0] * value_count
    return as_outcome(sequences, shares.mapped([*plan, *padding]))


def holds(
    sequences: Sequences,
    piece: PathPiece,
    corners: Sequence[Assessment],
    given: Assessment,
    budget: Budget,
) -> bool:
    """Say whether the outcome of some behaviour lies in a piece, which has these corners.

    If either is only enclosed, that is judged to within its radius.
    """
    if not piece.path.reached:  # No one gets to move, so there is only one outcome.
        return True
    outcome = exact_outcome(sequences, given)
    if outcome is None or (not piece.dimension and corners[0].exact_shares(sequences) is None):
        return _is_near(sequences, piece, given, given.radius + corners[0].radius, budget)
    reached = path_at(sequences, outcome).reached
    if isinstance(piece.shape, Region):
        return _has_point(
            sequences, piece, reached, has_values(outcome, sequences.at(reached)), budget
        )
    on_path = range(len(sequences))
    return outcome.picked(on_path).is_same_as(piece.shape.picked(on_path), budget)


def _is_near(
    sequences: Sequences, piece: PathPiece, given: Assessment, radius: Fraction, budget: Budget
) -> bool:
    """A sequence's probability has at most a factor for each set, and their errors add up."""
    plan, error = sequences.plan_of(given.behaviour), radius * len(sequences.infosets)
    reached = sequences.reached_by({at for at, share in enumerate(plan) if share})
    bounds = []
    for at in sequences.at(reached):
        slack = error if plan[at] else 0
        bounds.append(smt.at_least(smt.variable(at), smt.number(plan[at] - slack)))
        bounds.append(smt.at_least(smt.number(plan[at] + slack), smt.variable(at)))
    return _has_point(sequences, piece, reached, smt.all_of(bounds), budget)


def _has_point(
    sequences: Sequences,
    piece: PathPiece,
    reached: frozenset[int],
    formula: smt.Formula,
    budget: Budget,
) -> bool:
    """Say whether some point of a piece satisfies a formula on the sets that are `reached`."""
    if isinstance(piece.shape, Region):
        is_inside = smt.constraints(constraints_of(sequences, piece.path, piece.shape))
    else:
        is_inside = has_values(piece.shape, sequences.at(piece.path.reached))
    solver = Solver(budget, is_linear=False)
    return reached <= piece.path.reached and solver.model(is_inside, formula) is not None


class PathSolver:
    """This settles one path."""

    def __init__(self, witnesses: Witnesses, path: Path, budget: Budget) -> None:
        self._witnesses, self._sequences = witnesses, witnesses.sequences
        self._path, self._budget = path, budget
        self._symbols = self._sequences.symbols()

    def pieces(self) -> Iterator[PathPiece]:
        """Yield pieces that cover the path's outcomes. A single point may yet lack a witness."""
        sequences, path = self._sequences, self._path
        conditions = nash_conditions(sequences, path, self._budget)
        every = [*conditions.flows, *conditions.gains]
        on_path = [each for each in every if path.best.issuperset(variables_of(each.polynomial))]
        nothing = self._symbols[0] * 0
        coordinates = [
            conditions.plan[at] if at in path.best else nothing for at in range(len(self._symbols))
        ]
        # Candidates need no support if every deviation's worth is known, and all play is judged.
        needs_support = not all(each in on_path for each in conditions.gains)
        if isinstance(self._witnesses, Refined):
            needs_support = len(path.reached) < len(sequences.possible)
        for candidate in self._parts(System(tuple(coordinates), tuple(on_path))):
            parts = [candidate]
            if isinstance(candidate, Region) and needs_support:
                parts = list(self._supported(candidate))
            for part in parts:
                yield from self._described(part, needs_support)

    def _parts(self, system: System) -> Iterator[Point | Region]:
        """Yield points and regions that cover a set, wherever the path's played sequences are."""
        path = self._path
        optional = sorted(path.best - path.played)
        return parts_by_support(system, sorted(path.played), optional, self._budget)

    def _supported(self, candidates: Region) -> Iterator[Point | Region]:
        """Yield the parts of a continuum of candidates that have witnesses."""
        system, budget = candidates.system, self._budget
        within = [
            each
            for each in system.positive_at(self._path.played)
            if not each.polynomial.is_constant()
        ]
        is_candidate = smt.constraints(constraints_of(self._sequences, self._path, candidates))
        cells: list[Cell] = []
        while witness := self._witnesses.find(self._path, is_candidate, outside(cells)):
            if len(cells) == _MOST_CELLS:
                raise Undecided
            cells.append(self._cell_around(witness, system))
        if not cells:
            return
        for cell in merged(list(map(_closed, cells)), within, budget):
            yield from self._parts(system.with_more(cell)) if cell else [candidates]

    def _cell_around(self, witness: Witness, system: System) -> Cell:
        """Return a cell of the candidates that a witness supports, in their free variables."""
        values = [
            system.coordinates[at] if at in self._path.best else symbol
            for at, symbol in enumerate(self._symbols)
        ]
        conditions = [
            Constraint(polynomial.compose(*values), relation)
            for polynomial, relation in witness.conditions
        ]
        return cell_of_shadow(conditions, self._path.best, witness.point, self._budget)

    def _described(self, part: Point | Region, needs_support: bool) -> Iterator[PathPiece]:
        """Cut a region into connected ones, and make sure of a curved one's edge."""
        parts: list[Point | Region] = [part]
        if isinstance(part, Region) and not part.system.is_linear:
            if needs_support or isinstance(self._witnesses, Refined):
                self._check_all_of(part)
            parts = list(described(part, self._budget))
        return (PathPiece(self._path, each) for each in parts)

    def _check_all_of(self, region: Region) -> None:
        """Raise `Undecided` unless every point of a region, its edge included, has a witness."""
        sequences, budget = self._sequences, self._budget
        constraints = constraints_of(sequences, self._path, region)
        solver = Solver(budget, is_linear=False)
        solver.require(map(smt.constraint, constraints))
        for _ in range(_MOST_CELLS):
            model = solver.model()
            if model is None:
                return
            values = {at: model.value(smt.variable(at)) for at in variables_in(constraints)}
            point = checked_point(values, constraints, len(self._symbols), budget)
            witness = self._witnesses.at(as_outcome(sequences, point))
            if witness is None:
                break
            path = path_at(sequences, point)
            cell = cell_of_shadow(witness.conditions, path.best, witness.point, budget)
            solver.require([outside([[*cell, *(zero(self._symbols[at]) for at in path.unplayed)]])])
        raise Undecided


def _closed(cell: Cell) -> Cell:
    return [
        at_least_zero(each.polynomial) if each.relation is Relation.POSITIVE else each
        for each in cell
    ]
