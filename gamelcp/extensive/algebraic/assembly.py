"""This gathers the pieces of every path into a tree's list of outcomes, with their components.

The list has an equilibrium for each isolated outcome, and for each corner of a region. A piece that
lies in another is dropped, and pieces that meet are in one component.

Two regions may share an outcome at their edges and yet differ there, at a set that is no longer
reached. But that outcome lies in a piece of its own path too, which says nothing of that set. So it
is enough to compare each piece with the regions that reach all of its sets, on just those sets.

For example, let an entrant be indifferent between staying out and entering either of two markets.
One region mixes Out with the first market, and another mixes it with the second. Both meet the
piece that is the single outcome Out.

So that one hard path cannot use up all the time, each first gets only a second. Those that need
more share what is left at the end, or a minute if there is no limit. Any that are left then make
the list incomplete. `budget` holds the time limit.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import nullcontext, suppress
from itertools import chain, islice

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Budget, Stop
from gamelcp.extensive.algebraic.nash import Path
from gamelcp.extensive.algebraic.pieces import PathSolver, as_outcome, constraints_of
from gamelcp.extensive.algebraic.witnesses import has_values, witnesses_for
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.found import FoundOutcomes, PathPiece
from gamelcp.extensive.sequences import Sequences
from gamelcp.polynomial.enumeration import patient_clock
from gamelcp.semialgebraic import smt
from gamelcp.semialgebraic.nlsat import has_value
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import Undecided
from gamelcp.semialgebraic.regions import Region, support_of
from gamelcp.semialgebraic.solver import Solver

_FIRST_SECONDS = 1.0


def outcome_key(outcome: Point, budget: Budget) -> Hashable:
    """Return a value that two outcomes share just if they are the same."""
    return tuple(outcome.real(element, budget) for element in outcome.elements)


class Assembly:
    """`pieces` has what has been found so far, and `listed` has the keys of each one's corners.

    After `join`, `groups` has the positions of the pieces in each component. `completed` fills in
    an equilibrium's play at the sets that chance rules out.
    """

    def __init__(
        self,
        sequences: Sequences,
        refine: str | None,
        budget: Budget,
        completed: Callable[[Assessment], Assessment] = lambda equilibrium: equilibrium,
    ) -> None:
        self.sequences, self._budget, self._completed = sequences, budget, completed
        self._witnesses = witnesses_for(sequences, refine, budget)
        self.pieces: list[PathPiece] = []
        self.listed: list[list[Hashable]] = []
        self.equilibria: dict[Hashable, Assessment] = {}
        self.groups: list[list[int]] | None = None
        self.unsettled: list[Path] = []

    def search(self, paths: Iterable[Path]) -> Iterator[Assessment]:
        """Settle the paths. After each, yield the equilibria that it has added."""
        waiting = []
        # With two players everything is linear, so no path is too hard.
        seconds = _FIRST_SECONDS if len(self.sequences.tree.movers) > 2 else None
        for path in paths:
            known = len(self.equilibria)
            if not self._settle(path, seconds):
                waiting.append(path)
            yield from islice(self.equilibria.values(), known, None)
        clock = patient_clock(self._budget)
        for position, path in enumerate(waiting):
            known, seconds = len(self.equilibria), clock.remaining / (len(waiting) - position)
            is_last = clock is self._budget and path is waiting[-1]
            if not self._settle(path, None if is_last else seconds):
                self.unsettled.append(path)
            yield from islice(self.equilibria.values(), known, None)

    def _settle(self, path: Path, seconds: float | None) -> bool:
        """Add a path's pieces for so long, or to the limit. Say whether they are all there."""
        budget = self._budget
        with nullcontext() if seconds is None else budget.at_most(seconds), suppress(Undecided):
            for piece in PathSolver(self._witnesses, path, budget).pieces():
                self.add(piece)
            return True
        budget.check()
        return False

    def add(self, piece: PathPiece) -> None:
        """Add a piece with an equilibrium for each corner, unless it is a point that has none."""
        keys = []
        for corner in piece.corners:
            outcome = as_outcome(self.sequences, corner)
            key = outcome_key(outcome, self._budget)
            if key not in self.equilibria:
                equilibrium = self._witnesses.equilibrium_at(outcome)
                if equilibrium is None and piece.dimension:
                    raise Undecided
                if equilibrium is None:
                    return
                self.equilibria[key] = self._completed(equilibrium)
            keys.append(key)
        self.pieces.append(piece)
        self.listed.append(list(dict.fromkeys(keys)))
        self._budget.found = len(self.equilibria)

    def join(self) -> None:
        """Find the components, and drop each piece that lies in another."""
        pieces, sharing = self.pieces, dict[Hashable, list[int]]()
        for position, keys in enumerate(self.listed):
            for key in keys:
                sharing.setdefault(key, []).append(position)
        components = Partition(len(pieces), sharing.values())
        # A point that is another piece's corner is dropped. Of equal points, the first is kept.
        dropped = set()
        for positions in sharing.values():
            keeper = max(positions, key=lambda position: pieces[position].dimension)
            dropped |= {at for at in positions if at != keeper and not pieces[at].dimension}
        supports = [support_of(piece.sample) for piece in pieces]
        largest_first = sorted(range(len(pieces)), key=lambda at: -pieces[at].dimension)
        for outer in largest_first:
            if not pieces[outer].dimension or outer in dropped:
                continue
            region = _Comparison(self.sequences, pieces[outer], self._budget)
            for inner, piece in enumerate(self._budget.over(pieces)):
                if inner == outer or not piece.path.reached <= pieces[outer].path.reached:
                    continue
                if mask_of(piece.path.played) & ~supports[outer]:
                    continue
                may_drop = inner not in dropped and not supports[inner] & ~supports[outer]
                if may_drop and region.includes(piece):
                    dropped.add(inner)
                    components.join([outer, inner])
                elif not components.are_joined(outer, inner) and region.meets(piece):
                    components.join([outer, inner])
        kept = [position for position in range(len(pieces)) if position not in dropped]
        places = {old: new for new, old in enumerate(kept)}
        self.pieces, self.listed = [pieces[at] for at in kept], [self.listed[at] for at in kept]
        self.groups = [[places[at] for at in group if at in places] for group in components.sets()]

    def found(self, stopped: Stop | None) -> FoundOutcomes:
        """Return the list. If it was cut short, the pieces may not have been joined."""
        keys = list(dict.fromkeys(chain(*self.listed)))
        positions = {key: position for position, key in enumerate(keys)}
        corners = [[positions[key] for key in listed] for listed in self.listed]
        stopped = stopped or (Stop.UNSETTLED if self.unsettled else None)
        groups = self.groups or [[position] for position in range(len(self.pieces))]
        return FoundOutcomes(
            [self.equilibria[key] for key in keys],
            stopped,
            links=[[at for piece in group for at in corners[piece]] for group in groups],
            pieces=self.pieces,
            corners=corners,
        )


class _Comparison:
    """This compares a region with the pieces that reach no other sets than it does."""

    def __init__(self, sequences: Sequences, outer: PathPiece, budget: Budget) -> None:
        assert isinstance(outer.shape, Region)
        self._sequences, self._path, self._region = sequences, outer.path, outer.shape
        self._is_inside = smt.constraints(constraints_of(sequences, outer.path, outer.shape))
        self._budget = budget
        self._solver = Solver(budget, is_linear=len(sequences.tree.movers) <= 2)

    def _is_at(self, piece: PathPiece, point: Point) -> smt.Formula:
        return has_values(point, self._sequences.at(piece.path.reached))

    def _is_in(self, piece: PathPiece) -> smt.Formula:
        if isinstance(piece.shape, Region):
            return smt.constraints(constraints_of(self._sequences, piece.path, piece.shape))
        return self._is_at(piece, piece.shape)

    def _holds(self, piece: PathPiece, point: Point) -> bool:
        if piece.path.reached == self._path.reached:
            return self._region.holds(point)
        return self._solver.model(self._is_inside, self._is_at(piece, point)) is not None

    def meets(self, piece: PathPiece) -> bool:
        return self._solver.model(self._is_inside, self._is_in(piece)) is not None

    def includes(self, piece: PathPiece) -> bool:
        """Say whether a piece is proved to lie in the region. A miss only keeps one too many."""
        if piece.dimension > self._region.dimension:
            return False
        if not all(self._holds(piece, point) for point in [piece.sample, *piece.corners]):
            return False
        if not isinstance(piece.shape, Region) or (
            self._region.is_polytope and piece.shape.is_polytope
        ):
            return True
        # The play at the region's other sets is held at what serves for the piece's sample.
        model = self._solver.model(self._is_inside, self._is_at(piece, piece.sample))
        assert model is not None
        others = map(smt.variable, self._sequences.at(self._path.reached - piece.path.reached))
        is_held = [has_value(name, model.value(name)) for name in others]
        return not self._solver.model(self._is_in(piece), *is_held, smt.negation(self._is_inside))
