"""Run the searches that all games of meetings in pairs share, with or without a refinement.

Such a game has two players, or one population, or is a polymatrix game. What a strategy earns is
then linear in the others' mixes, so the equilibria form finitely many maximal convex sets, called
pieces. Their corners are the extreme equilibria. A `Solver` knows how to search one kind of game.
The functions here add what is common: the refinement, the order of the list, and something to show
if a limit cuts the search short.

With refine="undominated", the search runs on the game without its weakly dominated strategies, and
its answers are carried back. For example, a second-price auction with 100 bids shrinks to a game in
which each bidder has only their own value to bid.

`Supports` has two bit masks, which number all the players' strategies in turn: z for those that are
played, and w for those that need not be best replies. `budget` holds the time limit.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from operator import attrgetter
from typing import NamedTuple, Self

from gamelcp.arithmetic.bitsets import members
from gamelcp.budget import Budget, Stopped
from gamelcp.errors import InputError, quoted
from gamelcp.games.embedding import Embedding
from gamelcp.games.enumeration import Extreme, Point, SearchPlan, collect, extreme_at
from gamelcp.games.form import Kept, MultilinearForm
from gamelcp.games.found import FoundExtremes, FoundPieces
from gamelcp.games.mixes import Mix, Profile
from gamelcp.games.orbits import Orbits
from gamelcp.games.piece import PiecePolytope
from gamelcp.games.symmetries import narrowed
from gamelcp.games.weak_dominance import admissible_strategies
from gamelcp.lcp.convex_sets import Supports
from gamelcp.lcp.tree.bounds import Incumbent
from gamelcp.lcp.tree.pieces import least_sets
from gamelcp.symmetry.symmetries import Symmetries

UNDOMINATED = "undominated"
_CORNER_ADVICE = "Ties give it very many corners: nash_set() (--sets) describes the sets instead."
# After a limit, this long may go on dropping the sets that lie in others.
_SECONDS_TO_TIDY = 0.2
# Nothing that is done at once takes this many seconds.
_BRIEF = 1.0

_Rank = tuple[int, list[int], int]


class PiecePlan(NamedTuple):
    """A plan has a lazy stream of convex sets of equilibria, among which is every piece.

    Once the stream has ended, `components` can group the positions of the pieces by connected set.
    """

    sets: Iterable[Supports]
    components: Callable[[list[Supports]], list[list[int]]]


class Solver(ABC):
    """A solver searches one `game`."""

    game: MultilinearForm

    @abstractmethod
    def among(self, kept: Kept) -> Self:
        """Return the solver for the game on the kept strategies."""

    @abstractmethod
    def pure_equilibria(self, budget: Budget) -> Iterable[Extreme]:
        """Return the pure equilibria, or none if they are not quick to list."""

    @abstractmethod
    def one_equilibrium(self, budget: Budget) -> Profile:
        """Return an extreme equilibrium."""

    def strict_equilibria(self, budget: Budget) -> Iterable[Extreme]:
        """Return the strict equilibria, or none if they are not quick to list."""
        return ()

    def at_once(self, budget: Budget) -> list[Extreme] | None:
        """Return all the extreme equilibria if that takes no noticeable time, or else None."""
        return None

    def quick_equilibria(self, budget: Budget) -> Iterable[Extreme]:
        """Return any equilibria that are worth finding before the search begins."""
        return ()

    @abstractmethod
    def extremes(self, budget: Budget) -> SearchPlan:
        """Plan the search for all extreme equilibria."""

    def extremes_modulo(self, symmetries: Symmetries, budget: Budget) -> SearchPlan:
        """Plan a search that reaches every orbit of extreme equilibria at least once."""
        return self.extremes(budget)

    @abstractmethod
    def pieces(self, budget: Budget, incumbent: Incumbent | None = None) -> PiecePlan:
        """Plan the search for all pieces, or for all that could beat the incumbent."""

    def some_equilibria(self, budget: Budget) -> Iterator[Extreme]:
        """Yield the pure equilibria, or if there are none then any one equilibrium."""
        has_pure = False
        for extreme in self.pure_equilibria(budget):
            has_pure = True
            yield extreme
        if not has_pure:
            yield extreme_at(self.game, self.one_equilibrium(budget))


def check_refinement(refine: str | None) -> None:
    if refine is not None and refine != UNDOMINATED:
        raise InputError(
            f"refine must be {UNDOMINATED!r}, not {quoted(refine)}. Only game trees take others. "
            "To test for strictness or perfection, use to_frame(refinements=True)"
        )


class Refined:
    """This gives the `solver` for the strategies that a refinement allows, and maps its answers.

    The strategies are worked out on first use, so that the search's time limit covers that.
    """

    def __init__(self, whole: Solver, refine: str | None, budget: Budget) -> None:
        check_refinement(refine)
        self._whole, self._refine, self._budget = whole, refine, budget
        self.kept = whole.game.all_strategies

    @cached_property
    def solver(self) -> Solver:
        if self._refine is None:
            return self._whole
        self.kept = admissible_strategies(self._whole.game, self._budget)
        return self._whole.among(self.kept)

    @cached_property
    def embedding(self) -> Embedding:
        """This may be used only after `solver`."""
        return Embedding(self._whole.game, self.kept)

    def in_whole_game(self, extremes: Iterable[Extreme]) -> Iterable[Extreme]:
        """Carry back equilibria that the `solver` found."""
        if not self._refine:
            return extremes
        # A symmetry of the smaller game need not be one of the whole game.
        return (self.embedding.extreme(extreme)._replace(image_of=None) for extreme in extremes)

    def quick_equilibria(self) -> Iterator[Extreme]:
        """Yield the solver's quick equilibria. Strict ones come first, since they need no test."""
        if self._refine:
            yield from self._whole.strict_equilibria(self._budget)
        yield from self.in_whole_game(self.solver.quick_equilibria(self._budget))

    def some_equilibria(self) -> Iterable[Extreme]:
        return self.in_whole_game(self.solver.some_equilibria(self._budget))


def one_refined(solver: Solver, refine: str, budget: Budget) -> Profile:
    """Return one equilibrium that plays only the strategies that a refinement allows."""
    refined = Refined(solver, refine, budget)
    profile = refined.solver.one_equilibrium(budget)
    return refined.embedding.profile(profile)


def list_extremes(
    solver: Solver,
    refine: str | None,
    describe: Callable[[Extreme], Point],
    budget: Budget,
    up_to_symmetry: bool = False,
) -> FoundExtremes[Point]:
    """Return what `describe` makes of each extreme equilibrium, or of one of each orbit."""
    is_plain = refine is None and not up_to_symmetry and budget.remaining > _BRIEF
    if is_plain and (extremes := solver.at_once(budget)):
        # In a loop over small games, preparing to be cut short would take most of the time.
        extremes.sort(key=attrgetter("rank"))
        points, supports = list(map(describe, extremes)), [extreme.supports for extreme in extremes]
        count = sum(map(len, solver.game.labels))
        return FoundExtremes(points, None, supports=supports, strategy_count=count)
    orbits = Orbits(solver.game, budget) if up_to_symmetry else None
    refined = Refined(solver, refine, budget)
    budget.corner_advice = _CORNER_ADVICE

    def search() -> SearchPlan:
        searcher = refined.solver
        if orbits:
            symmetries = narrowed(orbits.symmetries, solver.game, refined.kept)
            plan = searcher.extremes_modulo(symmetries, budget)
        else:
            plan = searcher.extremes(budget)
        return SearchPlan(refined.kept, refined.in_whole_game(plan.extremes)) if refine else plan

    quick, fallback = refined.quick_equilibria(), refined.some_equilibria
    return collect(solver.game, quick, search, describe, budget, fallback, orbits)


def list_pieces(solver: Solver, refine: str | None, budget: Budget) -> FoundPieces[Supports]:
    """List the maximal convex sets of equilibria, and group them into components.

    If the search is cut short, the sets so far are all equilibria, but may not be maximal.
    """
    refined = Refined(solver, refine, budget)
    # These are the sets so far, as sets of the whole game, and where each comes in the list.
    ranks: dict[Supports, _Rank] = {}
    as_searched: dict[Supports, Supports] = {}

    def keep(supports: Supports) -> None:
        ranks[supports] = _rank(supports)
        budget.found = len(ranks)

    def keep_points(extremes: Iterable[Extreme]) -> None:
        for extreme in budget.over(extremes):
            keep(extreme.supports)

    pieces, groups = None, None
    with budget.guard():
        budget.check()
        keep_points(refined.quick_equilibria())
        budget.while_empty_handed(lambda: keep_points(refined.some_equilibria()))
        plan = refined.solver.pieces(budget)
        for searched in plan.sets:
            supports = refined.embedding.supports(searched) if refine else searched
            as_searched[supports] = searched
            keep(supports)
        pieces = sorted(_maximal(list(ranks), budget), key=ranks.__getitem__)
        groups = plan.components([as_searched[supports] for supports in pieces])
    if pieces is not None:
        return FoundPieces(pieces, None, groups, refined.kept)
    so_far = list(ranks)
    with suppress(Stopped):
        so_far = _maximal(so_far, Budget(_SECONDS_TO_TIDY))
    return FoundPieces(sorted(so_far, key=ranks.__getitem__), budget.stopped, None, refined.kept)


def _maximal(sets: list[Supports], budget: Budget) -> list[Supports]:
    """Keep the sets that lie in no other. A larger one has more strategies in z, or in w."""
    count = max(((z | w).bit_length() for z, w in sets), default=0)
    everything = (1 << (2 * count)) - 1
    zeros = [everything & ~(z | (w << count)) for z, w in sets]
    return [sets[position] for position in least_sets(zeros, 2 * count, budget)]


def _rank(supports: Supports) -> _Rank:
    """Pieces go by the number of strategies played, then by which, then by the worse replies."""
    return supports.z.bit_count(), members(supports.z), supports.w


def list_corners(
    piece: PiecePolytope, describe: Callable[[tuple[Mix, ...]], Point], budget: Budget
) -> FoundExtremes[Point]:
    """Return what `describe` makes of each extreme equilibrium of one piece."""
    game = piece.game
    corners = (extreme_at(game, profile) for profile in piece.corners(budget))
    plan = SearchPlan(game.all_strategies, corners)
    return collect(game, (), lambda: plan, lambda extreme: describe(extreme.profile), budget)
