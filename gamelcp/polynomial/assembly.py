"""This turns the settled supports of a game into its list of equilibria, with their components.

Each support gives isolated roots, and regions, which are closed continua. A region that lies in
another is dropped, and the rest are cut into connected ones. Those that meet are in one component.
The list then has:

- every root that lies in no region, and every pure one;
- the corners of each region, or if it has none, as a circle has none, one inner point.

For example, let two of three voters want a motion, which passes by majority. If both vote for it,
the third may mix in any way. That segment is a region, and is listed by its two ends. Those are
also pure equilibria, and each is listed only once.

If the time limit cuts the search short, whatever was found is listed, with no tidying. A region's
corners are then still linked. `budget` holds that limit.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, combinations

from gamelcp.arithmetic.bitsets import mask_of
from gamelcp.arithmetic.partition import Partition
from gamelcp.budget import Budget, Stop
from gamelcp.games.dominance import kept_for_search
from gamelcp.games.form import Kept, StrategicForm
from gamelcp.games.found import Found, with_unsettled
from gamelcp.games.orbits import Permutation
from gamelcp.games.pairwise import check_refinement
from gamelcp.games.symmetries import quick_symmetries, symmetries_of
from gamelcp.games.weak_dominance import admissible_strategies
from gamelcp.polynomial.enumeration import Search, Solved, SupportSolver, first_root, patient_clock
from gamelcp.polynomial.found import FoundRoots
from gamelcp.polynomial.orbits import one_of_each_orbit
from gamelcp.polynomial.pure import pure_roots
from gamelcp.polynomial.roots import Root
from gamelcp.semialgebraic.points import Point
from gamelcp.semialgebraic.polynomials import Undecided, within
from gamelcp.semialgebraic.regions import Region, described

# After a time limit, what was found is put in order for at most about this long.
_GRACE_SECONDS = 0.15
# If it takes longer than this to show that one region lies in another, both are kept.
_SECONDS_TO_COMPARE = 3.0


def one_root(game: StrategicForm, refine: str | None, budget: Budget) -> Root:
    """Return one equilibrium that a refinement allows, with as few strategies as can be."""
    return first_root(game, playable(game, allowed_by(game, refine, budget), budget), budget)


def list_pure_roots(game: StrategicForm, refine: str | None, budget: Budget) -> Found[Root]:
    """List the equilibria in which all the members of each role play one strategy."""
    check_refinement(refine)
    roots = []
    with budget.guard():
        for root in pure_roots(game, allowed_by(game, refine, budget), budget):
            roots.append(root)
    return Found(roots, budget.stopped)


def thinned_by_symmetry(
    game: StrategicForm, search: Callable[[], Found[Root]], budget: Budget
) -> FoundRoots[Root]:
    """Run a search that makes no use of symmetry, and keep one of each orbit from its list."""
    generators: list[Permutation] = []
    with budget.guard():
        generators = generators_of(game, budget, must_be_all=True)
    found = Found([], budget.stopped) if budget.stopped else search()
    return one_of_each_orbit(game, found, generators, after_the_limit(budget))


def allowed_by(game: StrategicForm, refine: str | None, budget: Budget) -> Kept:
    """Return the strategies that a refinement allows."""
    check_refinement(refine)
    return admissible_strategies(game, budget) if refine else game.all_strategies


def playable(game: StrategicForm, allowed: Kept, budget: Budget) -> Kept:
    """Return those of the allowed strategies that are not seen to be strictly dominated."""
    pairs = zip(allowed, kept_for_search(game, budget), strict=True)
    return [sorted(set(first) & set(second)) for first, second in pairs]


def generators_of(game: StrategicForm, budget: Budget, must_be_all: bool) -> list[Permutation]:
    """Return some symmetries of the strategies. Unless all are needed, only a quick look is had."""
    found = symmetries_of(game, budget) if must_be_all else quick_symmetries(game, budget)
    count = sum(map(len, game.labels))
    return [generator[:count].tolist() for generator in found.group.generators] if found else []


def list_roots(
    game: StrategicForm,
    budget: Budget,
    *,
    refine: str | None = None,
    only_nash: bool = True,
    one_of_each: bool = False,
) -> FoundRoots[Root]:
    """List the equilibria, or else the rest points, or one of each orbit of the symmetries."""
    check_refinement(refine)
    search = Search(SupportSolver(game, only_nash, budget), budget)
    allowed, listing = game.all_strategies, _Listing(game, budget)
    pure: list[Root] = []
    generators: list[Permutation] = []
    with budget.guard():
        budget.check()
        allowed = allowed_by(game, refine, budget)
        if one_of_each:
            generators = generators_of(game, budget, must_be_all=True)
        # The pure ones are quick to find, so even a short search has something to show.
        for root in pure_roots(game, allowed, budget):
            pure.append(root)
        if not one_of_each:
            generators = generators_of(game, budget, must_be_all=False)
        for _ in search.run(playable(game, allowed, budget) if only_nash else allowed, generators):
            pass
        listing.add_all(pure, search.results, one_of_each)
    if budget.stopped:
        listing = _Listing(game, after_the_limit(budget))
        listing.add_some(pure, search.results, one_of_each)
    found = _concluded(search, listing, allowed, budget.stopped)
    return (
        one_of_each_orbit(game, found, generators, after_the_limit(budget))
        if one_of_each
        else found
    )


def after_the_limit(budget: Budget) -> Budget:
    """Return the budget, or if it has run out, a short one in which to tidy what was found."""
    return Budget(_GRACE_SECONDS) if budget.stopped else budget


def _concluded(
    search: Search, listing: "_Listing", allowed: Kept, stopped: Stop | None
) -> FoundRoots[Root]:
    """Return the list, with the supports that are unsettled."""
    masks = [
        mask_of(number for number, source in enumerate(image) if source in played)
        for solved in search.results
        if not solved.is_settled and (played := search.solver.earnings.numbers(solved.support))
        for image in solved.images
    ]
    is_covered = not stopped and not masks
    if not stopped:
        masks += [region.support for region in listing.regions if not region.is_connected]
    supports = set(map(search.solver.earnings.support_of, masks))
    unsettled = sorted(supports, key=lambda support: (sum(map(len, support)), support))
    return listing.found(with_unsettled(stopped, unsettled), unsettled, allowed, is_covered)


class _Listing:
    """This gathers the points, each once, and the regions with the positions of their points."""

    def __init__(self, game: StrategicForm, budget: Budget) -> None:
        self._sizes, self._budget = list(map(len, game.labels)), budget
        self._points: list[Root] = []
        self._by_support: dict[object, list[int]] = {}
        self._rational: dict[Root, int] = {}
        self.regions: list[Region] = []
        self._corners: list[list[int]] = []
        self._links: list[list[int]] = []
        self._are_links_known = True

    def _position(self, root: Root) -> int:
        """Add a point unless it is there already, and return its position."""
        position = len(self._points)
        if not root.error:
            position = self._rational.setdefault(root, position)
        elif root.point is not None:
            alike = self._by_support.setdefault(root.support, [])
            for known in alike:
                other = self._points[known].point
                if other is not None and root.point.is_same_as(other, self._budget):
                    return known
            alike.append(position)
        if position == len(self._points):
            self._points.append(root)
        return position

    def _add_component(self, regions: Sequence[Region], others: Sequence[Root]) -> None:
        """Add regions that are connected, and some `others` of their points."""
        corners = [
            [
                self._position(Root.at(point, self._sizes))
                for point in region.corners or [region.sample]
            ]
            for region in self._budget.over(regions)
        ]
        link = [*chain(*corners), *map(self._position, others)]
        self.regions += regions
        self._corners += corners
        self._links.append(link)

    def add_all(self, pure: Sequence[Root], results: Sequence[Solved], one_of_each: bool) -> None:
        budget = self._budget
        regions = _maximal_regions(results, self._sizes, budget)
        pure_in: list[list[Root]] = [[] for _ in regions]
        # A pure equilibrium has no support of its own if it lies in a whole face of equilibria.
        for root in budget.over(chain(pure, _images(results, one_of_each))):
            point = root.exact_point if regions else None
            homes = (at for at, region in enumerate(regions) if point and region.holds(point))
            if (home := next(homes, None)) is None:
                self._position(root)
            elif root.is_pure:
                pure_in[home].append(root)
        for group in self._connected(regions):
            others = [root for position in group for root in pure_in[position]]
            self._add_component([regions[position] for position in group], others)

    def _connected(self, regions: Sequence[Region]) -> list[list[int]]:
        # Most regions that meet share a corner, which is quick to see.
        sharing: dict[object, list[int]] = {}
        for position, region in enumerate(self._budget.over(regions)):
            for corner in region.corners:
                if corner.generator is None:
                    sharing.setdefault(corner.estimates, []).append(position)
        components, clock = Partition(len(regions), sharing.values()), patient_clock(self._budget)
        for first, second in self._budget.over(combinations(range(len(regions)), 2)):
            try:
                meets = partial(regions[first].meets, regions[second], self._budget)
                is_new = not components.are_joined(first, second)
                if is_new and within(clock.remaining, self._budget, meets):
                    components.join([first, second])
            except Undecided:
                self._are_links_known = False
        return components.sets()

    def add_some(self, pure: Sequence[Root], results: Sequence[Solved], one_of_each: bool) -> None:
        """Add what there is time for. The images, which can be very many, come last."""
        with self._budget.at_most(_GRACE_SECONDS):
            for root in self._budget.over(pure):
                self._position(root)
        with self._budget.guard():
            for root in self._budget.over(_images(results, one_of_each=True)):
                self._position(root)
            for solved in results:
                for region in solved.regions:
                    self._add_component([region], [])
            for solved in () if one_of_each else results:
                for image in self._budget.over(solved.images[1:]):
                    for root in solved.roots:
                        self._position(root.picked(image))

    def found(
        self, stopped: Stop | None, unsettled: Sequence[Kept], kept: Kept, is_covered: bool
    ) -> FoundRoots[Root]:
        order = sorted(range(len(self._points)), key=lambda at: self._points[at].rank)
        places = {old: new for new, old in enumerate(order)}

        def moved(positions: Iterable[int]) -> list[int]:
            return sorted({places[position] for position in positions})

        return FoundRoots(
            [self._points[position] for position in order],
            stopped or (None if self._are_links_known else Stop.UNSETTLED),
            links=list(map(moved, self._links)),
            unsettled=unsettled,
            kept=kept,
            regions=self.regions,
            corners=list(map(moved, self._corners)),
            is_covered=is_covered,
        )


def _images(results: Iterable[Solved], one_of_each: bool) -> Iterable[Root]:
    """Yield each root, and unless one of each orbit will do, its images on other supports."""
    for solved in results:
        yield from solved.roots
        for image in () if one_of_each else solved.images[1:]:
            yield from (root.picked(image) for root in solved.roots)


def _maximal_regions(results: Sequence[Solved], sizes: list[int], budget: Budget) -> list[Region]:
    """Return the connected regions and their images, less each that is proved to lie in another.

    A point that turns out to be apart from the rest of its region is added to its support's roots.
    """

    def includes(outer: Region, inner: Region) -> bool:
        with suppress(Undecided):
            return within(_SECONDS_TO_COMPARE, budget, partial(outer.includes, inner, budget))
        return False

    def size(pair: tuple[Solved, Region]) -> tuple[int, int, bool]:
        _, region = pair
        return region.support.bit_count(), region.dimension, region.is_polytope

    kept: list[Region] = []
    clock = patient_clock(budget)
    pairs = [(solved, region) for solved in results for region in solved.regions]
    # The largest go first. It is far quicker to see that one lies in those than to describe it.
    for solved, region in budget.over(sorted(pairs, key=size, reverse=True)):
        if any(includes(outer, region) for outer in kept):
            continue
        parts: list[Point | Region] = [region]
        if not region.is_connected:
            with budget.at_most(clock.remaining), suppress(Undecided):
                parts = list(described(region, budget))
        for part in parts:
            if not isinstance(part, Region):
                solved.roots.append(Root.at(part, sizes))
                continue
            for image in map(part.picked, budget.over(solved.images)):
                if not any(includes(outer, image) for outer in kept):
                    kept = [inner for inner in kept if not includes(image, inner)] + [image]
    return kept
