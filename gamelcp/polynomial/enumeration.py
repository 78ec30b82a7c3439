"""This settles every support of a game whose payoffs are polynomials, by the cheapest means.

A support says which strategies each player uses. It is settled once all the equilibria that play
just those are known: isolated `roots`, and `regions`, which are continua. These are tried in turn:

    dominance       `pruning.py` rules out most supports, and skips the images of others
    one unknown     `edges.py` isolates the roots of one polynomial, for groups and roles
    subdivision     `subdivision.py` is quick, but cannot settle a continuum or a singular point
    exact algebra   `gamelcp.semialgebraic` takes any support, but may be slow or give up

So that one hard support cannot use up the time of all the rest, exact algebra first gets only a
second for each. Those that need more share what time is left at the end, or a minute if there is no
limit. Any that are left then are called unsettled.

For example, let three players each earn 1 if anyone volunteers, at a cost of 1/2 to each volunteer.
Dominance leaves 7 of the 27 supports, which are images of just three: one volunteers, two mix, or
all three mix. Each of those has one root.

Unless `only_nash` is set, the search is for rest points, at which a strategy that is not played may
earn more. `budget` holds the time limit.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.budget import Budget, Stop, Stopped
from gamelcp.games.form import Kept, MultilinearForm, StrategicForm
from gamelcp.games.mixes import Mix
from gamelcp.games.orbits import Permutation, letter_picker, picker
from gamelcp.games.support_order import supports_by_size
from gamelcp.games.symmetries import has_like_strategies
from gamelcp.games.weak_dominance import is_admissible
from gamelcp.kernels.availability import can_compile
from gamelcp.polynomial.bernstein import Coefficients
from gamelcp.polynomial.earnings import Earnings, Support
from gamelcp.polynomial.edges import roots_on_edge
from gamelcp.polynomial.pruning import Pruning
from gamelcp.polynomial.roots import Root
from gamelcp.polynomial.subdivision import Equations, Subdivision
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import Undecided
from gamelcp.semialgebraic.regions import Region, parts_of
from gamelcp.symmetry.group import orbit_of

# These are the seconds that exact algebra gets: for a support at first, and for all that are left.
_FIRST_SECONDS, _PATIENT_SECONDS = 1.0, 60.0
# On an unsettled support, subdivision runs to its first doubt. It then gets one more second, or
# stops at this many doubts.
_MOST_DOUBTS = 8
# An exact linear program is tried on a table with up to this many columns.
_MOST_COLUMNS = 2000


@dataclass
class Solved:
    """This has what is known of one support. `images` lead to each support in its orbit."""

    support: Support
    images: Sequence[Permutation] = ()
    roots: list[Root] = field(default_factory=list)
    regions: list[Region] = field(default_factory=list)
    is_settled: bool = False


class SupportSolver:
    """This settles one support at a time."""

    def __init__(self, game: StrategicForm, only_nash: bool, budget: Budget) -> None:
        self.game, self.only_nash, self._budget = game, only_nash, budget
        self.earnings, self._sizes = Earnings(game), list(map(len, game.labels))

    @cached_property
    def _coefficients(self) -> Coefficients:
        return Coefficients(self.earnings, self._budget)

    @cached_property
    def _is_structured(self) -> bool:
        return has_like_strategies(self.game)

    def solve(self, support: Support) -> Solved:
        """Settle a support if that is quick. A pure one must be known to be wanted."""
        solved = Solved(support)
        equations = Equations(self.earnings, support, self.only_nash, self._budget)
        if not equations.unknowns:
            pure = tuple(map(Mix.pure, (played for (played,) in support), self._sizes))
            solved.roots, solved.is_settled = [Root(pure)], True
            return solved
        search = None
        if len(equations.unknowns) == 1 and not isinstance(self.game, MultilinearForm):
            self._on_edge(solved, equations)
        elif search := self._subdivision(support, equations):
            if search.is_soon_empty() or (self._is_structured and self._has_no_belief(support)):
                return Solved(support, is_settled=True)
            # With like players there can be many unknowns, and yet exact algebra is quick.
            search.run(is_brief=self._is_structured)
            solved.roots, solved.is_settled = search.roots, search.is_done and not search.doubts
        if not solved.is_settled:
            self.by_algebra(solved, _FIRST_SECONDS, equations)
        if search and not solved.is_settled:
            search.run()
            with self._budget.at_most(_FIRST_SECONDS):
                search.run(_MOST_DOUBTS)
            if search.is_done and not search.doubts:
                solved.regions, solved.is_settled = [], True
            solved.roots = search.roots
        return solved

    def _subdivision(self, support: Support, equations: Equations) -> Subdivision | None:
        if not can_compile(self._budget) or self._coefficients.is_too_large(support):
            return None
        is_played = np.zeros(self.earnings.count, bool)
        is_played[self.earnings.numbers(support)] = True
        rows = np.flatnonzero(is_played | self.only_nash)
        return Subdivision(
            self._coefficients, support, equations, rows, is_played[rows], self._budget
        )

    def _has_no_belief(self, support: Support) -> bool:
        """Say whether no belief that weighs every column makes some player's support best.

        Subdivision cannot see that, since it takes in the mixes that play only part of the support.
        """
        for player, played in enumerate(support if self.only_nash else ()):
            columns = self.game.columns_among(player, support)
            numerators, _ = self.game.table(player).scaled
            is_small = len(played) > 1 and len(columns) <= _MOST_COLUMNS
            if is_small and not is_admissible(numerators[:, columns], played, self._budget):
                return True
        return False

    def _on_edge(self, solved: Solved, equations: Equations) -> None:
        (second,), played = equations.unknowns, self.earnings.numbers(solved.support)
        gain, edge = equations.gains[second], [played[played.index(second) - 1], second]
        if gain.is_zero():
            return
        solved.is_settled = True
        for root in roots_on_edge(gain, edge, played, self._sizes, self._budget):
            try:
                if equations.is_wanted(root):
                    solved.roots.append(root)
            except Undecided:
                solved.is_settled = False

    def by_algebra(
        self, solved: Solved, seconds: float | None, equations: Equations | None = None
    ) -> None:
        """Try exact algebra for so long, or to the limit. Even if it fails, keep any regions."""
        support, budget = solved.support, self._budget
        points: list[Point] = []
        regions: list[Region] = []
        with nullcontext() if seconds is None else budget.at_most(seconds), suppress(Undecided):
            gains = equations.gains if equations else self.earnings.gains(support, budget)
            system = self.earnings.system(support, gains, self.only_nash)
            for part in parts_of(system, self.earnings.numbers(support), budget):
                if isinstance(part, Region):
                    regions.append(part)
                elif not any(part.is_same_as(point, budget) for point in points):
                    points.append(part)
            solved.roots = [Root.at(point, self._sizes) for point in points]
            solved.is_settled = True
        if solved.is_settled or len(regions) > len(solved.regions):
            solved.regions = regions
        budget.check()


class Search:
    """`results` has every support that was found to hold something, or is unsettled, so far."""

    def __init__(self, solver: SupportSolver, budget: Budget) -> None:
        self.solver, self._budget = solver, budget
        self.results: list[Solved] = []

    def run(
        self,
        kept: Kept,
        generators: Sequence[Permutation],
        is_wanted: Callable[[Support], bool] = lambda _: True,
    ) -> Iterator[Solved]:
        """Yield each of the `results` when it is new or changed. `generators` are symmetries."""
        for support, images in self._orbits(self._supports(kept, generators), generators):
            if is_wanted(support):
                yield from self._solved(support, images)
        yield from self._with_more_time()

    def smallest_first(self, kept: Kept) -> Iterator[Solved]:
        """Yield them in order of size, for a caller who wants only the first equilibrium."""
        earnings = self.solver.earnings
        pruning = Pruning(earnings, kept, self._budget)
        for support in self._budget.over(supports_by_size(kept)):
            if pruning.allows(mask_of(earnings.numbers(support))):
                yield from self._solved(support, [range(earnings.count)])
        yield from self._with_more_time()

    def _supports(self, kept: Kept, generators: Sequence[Permutation]) -> Iterator[Support]:
        earnings = self.solver.earnings
        if not self.solver.only_nash:
            return supports_by_size(kept)
        masks = Pruning(earnings, kept, self._budget).supports(generators)
        return map(earnings.support_of, masks)

    def _orbits(
        self, supports: Iterable[Support], generators: Sequence[Permutation]
    ) -> Iterator[tuple[Support, list[Permutation]]]:
        """Yield the first support of each orbit, with a permutation for each of its images."""
        earnings, seen = self.solver.earnings, set[bytes]()
        identity: Permutation = range(earnings.count)
        moves = [(letter_picker(generator), _after(picker(generator))) for generator in generators]
        for support in self._budget.over(supports):
            if not moves:
                yield support, [identity]
                continue
            played = earnings.numbers(support)
            flags = bytes(number in played for number in identity)
            if images := list(orbit_of((flags, identity), moves, seen, self._budget)):
                yield support, list(images)

    def _solved(self, support: Support, images: Sequence[Permutation]) -> Iterator[Solved]:
        solved = self.solver.solve(support)
        solved.images = images
        if solved.roots or solved.regions or not solved.is_settled:
            self.results.append(solved)
            self._budget.found += len(images) * (len(solved.roots) + len(solved.regions))
            yield solved

    def _with_more_time(self) -> Iterator[Solved]:
        waiting = [solved for solved in self.results if not solved.is_settled]
        clock = patient_clock(self._budget)
        for position, solved in enumerate(waiting):
            seconds = clock.remaining / (len(waiting) - position)
            is_last = clock is self._budget and solved is waiting[-1]
            self.solver.by_algebra(solved, None if is_last else seconds)
            yield solved


def patient_clock(budget: Budget) -> Budget:
    """Return the budget if it has a limit, and otherwise a clock that runs for a minute."""
    return budget if budget.remaining < math.inf else Budget(_PATIENT_SECONDS)


def _after(
    pick: Callable[[Permutation], Permutation],
) -> Callable[[bytes, Permutation], Permutation]:
    return lambda _flags, permutation: pick(permutation)


def first_root(game: StrategicForm, kept: Kept, budget: Budget) -> Root:
    """Return an equilibrium with as few strategies as can be, unless a smaller one is too hard."""
    for solved in Search(SupportSolver(game, True, budget), budget).smallest_first(kept):
        sizes = list(map(len, game.labels))
        roots = [*solved.roots, *(Root.at(region.sample, sizes) for region in solved.regions)]
        if roots:
            return min(roots, key=lambda root: root.rank)
    raise Stopped(Stop.UNSETTLED)
