"""This lists the equilibrium outcomes of a tree, or those that pass a refinement.

An outcome is the probability of reaching each leaf. Many equilibria can share one, since they may
differ where play never goes. So a list has one equilibrium for each extreme outcome. The quickest
method that suits the tree is used, and the last takes any:

    path_search.py          the Nash outcomes of two players, by pivoting
    subgame_perfect.py      subgame-perfect ones, and sequential ones where those are the same
    cho_kreps.py            a signalling game's refinements, unless one cuts a continuum
    agent_form.py           three players or more, if every information set is always reached
    algebraic/              exact algebra on one path at a time

A worked case. An entrant goes In, or stays Out for the payoffs (0, 2). After In, the incumbent can
Fight for (-1, -1) or Share for (1, 1). Out is an equilibrium with any probability of Fight from 1/2
to 1, but these all have one outcome. So the list has two entries, (In, Share) and (Out, Fight).
With refine="subgame-perfect" only the first is left.

The pure outcomes are the ones that textbooks ask for, and are quick to find. So a search that takes
long looks for those on the side, and a list that is cut short has them.

An `Assessment` is a mix at each information set, with any beliefs. The `budget` is the time limit.
When it passes, or on Ctrl-C, `budget.guard()` ends its block quietly and puts the reason in
`budget.stopped`, so what was found so far is still returned.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

from gamelcp.arithmetic.numbers import Array
from gamelcp.budget import Budget, Stop, require_finished
from gamelcp.extensive.agent_form import agent_outcomes, has_small_agent_form
from gamelcp.extensive.algebraic.assembly import Assembly
from gamelcp.extensive.algebraic.nash import Path
from gamelcp.extensive.algebraic.paths import settled_paths
from gamelcp.extensive.algebraic.pieces import exact_outcome
from gamelcp.extensive.algebraic.ranges import best_in
from gamelcp.extensive.algebraic.witnesses import witnesses_for
from gamelcp.extensive.aspiration import Aspiration
from gamelcp.extensive.assessment import Assessment
from gamelcp.extensive.behaviour import outcome_of
from gamelcp.extensive.cho_kreps import CRITERIA, Criterion
from gamelcp.extensive.found import FoundOutcomes, PathPiece
from gamelcp.extensive.impossible_sets import completion, with_play_of
from gamelcp.extensive.one_equilibrium import one_equilibrium
from gamelcp.extensive.outcomes import Outcomes, Patch, gather, patch_of
from gamelcp.extensive.path_search import Hope, PathSearch
from gamelcp.extensive.pure import pure_outcomes
from gamelcp.extensive.sequence_form import SequenceForm, TooManyMovers
from gamelcp.extensive.sequences import Sequences
from gamelcp.extensive.shortcuts import has_no_surprises, never_played, with_subgame_beliefs
from gamelcp.extensive.signalling import as_signalling, signalling_game
from gamelcp.extensive.subgame_perfect import find_subgame_perfect
from gamelcp.extensive.symmetries import TreeSymmetries
from gamelcp.extensive.threats import tidy_threats
from gamelcp.extensive.tree import Tree
from gamelcp.games.found import OrbitSizes
from gamelcp.polynomial.assembly import after_the_limit
from gamelcp.semialgebraic.points import Point

REFINEMENTS = ("subgame-perfect", *CRITERIA)

# Before exact algebra starts, the pure outcomes get this long. If there are none, one equilibrium
# is sought, so that a list that is cut short has something.
_PURE_SECONDS, _SPARE_SECONDS = 2.0, 1.0


class OutcomeSearch:
    """This is one search of a tree. Each public method returns a list, and may be called once.

    Given an `aspiration`, the list need have only what pays more than that.
    """

    def __init__(
        self,
        tree: Tree,
        refine: str | None,
        budget: Budget,
        *,
        up_to_symmetry: bool = False,
        aspiration: Aspiration | None = None,
    ) -> None:
        self._tree, self._refine, self._budget = tree, refine, budget
        self._up_to_symmetry, self._aspiration = up_to_symmetry, aspiration
        self._symmetries: TreeSymmetries | None = None
        # These hold what each method has found so far.
        self._pure: list[Assessment] = []
        self._has_all_pure = False
        self._spare: list[Assessment] = []
        self._by_pivoting = Outcomes()
        self._assembly: Assembly | None = None
        self._by_agents: FoundOutcomes | None = None

    @cached_property
    def _sequences(self) -> Sequences:
        return Sequences(self._tree)

    @cached_property
    def _is_like_perfection(self) -> bool:
        """This is true if the refinement keeps just the subgame-perfect outcomes."""
        if self._refine == "sequential":
            return has_no_surprises(self._sequences)
        return self._refine == "subgame-perfect"

    def pure(self) -> FoundOutcomes:
        """List a pure equilibrium for each outcome that has one."""
        return self._listed(self._find_pure)

    def extreme(self) -> FoundOutcomes:
        """List an equilibrium for each extreme outcome."""
        return self._listed(self._find_extreme)

    def pieces(self) -> FoundOutcomes:
        """List the extreme outcomes along with the pieces, which only exact algebra describes."""
        return self._listed(self._find_pieces)

    def _listed(self, find: Callable[[], None]) -> FoundOutcomes:
        budget = self._budget
        with budget.guard():
            # Do not start if earlier work under this budget was cut short, or has used up the time.
            require_finished(budget.stopped)
            budget.check()
            if self._refine in ("intuitive", "d1"):
                signalling_game(self._tree, self._refine)  # This refuses any other tree.
            if self._up_to_symmetry:
                self._symmetries = TreeSymmetries(self._sequences, self._refine, budget)
            find()
        found = self._found().in_order(self._tree)
        if self._symmetries:
            return self._symmetries.one_of_each(found, after_the_limit(budget))
        if self._up_to_symmetry:
            return replace(found, orbits=OrbitSizes([], None, False))
        return found

    def _found(self) -> FoundOutcomes:
        """Return the last method's list. If it is not whole, add what the others found."""
        pivoted, stopped = self._by_pivoting, self._budget.stopped
        found = FoundOutcomes(pivoted.equilibria, stopped, links=pivoted.groups)
        if self._by_agents:
            found = self._by_agents
        elif self._assembly:
            found = self._assembly.found(stopped)
        if found.points and not found.stopped:
            return found
        points, seen = list(found.points), set(map(self._key, found.points))
        extras = [*self._pure, *pivoted.equilibria] if found.stopped else self._pure
        for equilibrium in extras:
            if (key := self._key(equilibrium)) not in seen:
                seen.add(key)
                points.append(equilibrium)
        return replace(found, points=points or self._spare)

    def _key(self, equilibrium: Assessment) -> tuple[object, ...]:
        return tuple(outcome_of(self._tree, equilibrium.behaviour).items())

    def _offer(self, equilibrium: Assessment) -> Assessment:
        if self._aspiration:
            self._aspiration.offer(equilibrium)
        return equilibrium

    def _hope(self) -> Hope | None:
        return self._aspiration.hope_in(self._sequences) if self._aspiration else None

    def _symmetry_members(self) -> Array | None:
        return self._symmetries.members if self._symmetries else None

    def _find_pure(self) -> None:
        """This may be cut short and started again, so it keeps the longer of the two lists."""
        pure: list[Assessment] = []
        for equilibrium in self._pure_equilibria():
            pure.append(self._offer(equilibrium))
            if len(pure) > len(self._pure):
                self._pure = pure
                self._budget.found = max(self._budget.found, len(pure))
        self._has_all_pure = True

    def _pure_equilibria(self) -> Iterator[Assessment]:
        tree, refine, budget = self._tree, self._refine, self._budget
        generators = self._symmetries.generators if self._symmetries else ()
        behaviours = pure_outcomes(tree, refine is not None, generators, budget)
        if refine is None or self._is_like_perfection:
            yield from (self._with_beliefs(Assessment(behaviour, {})) for behaviour in behaviours)
            return
        witnesses = witnesses_for(self._sequences, refine, budget)
        for behaviour in behaviours:
            outcome = exact_outcome(self._sequences, Assessment(behaviour, {}))
            if witness := outcome and witnesses.at(outcome, must_be_pure=True):
                sequential = witness.assessment(self._sequences)
                yield with_play_of(Assessment(behaviour, {}), self._sequences, sequential)

    def _with_beliefs(self, perfect: Assessment) -> Assessment:
        if self._refine == "sequential":
            return with_subgame_beliefs(self._tree, perfect)
        return perfect

    def _find_extreme(self) -> None:
        tree, refine, budget = self._tree, self._refine, self._budget
        if self._aspiration:
            self._try_pure()
        budget.while_empty_handed(self._find_pure, is_done=lambda: self._has_all_pure)
        pivoted = self._by_pivoting
        if refine is None and len(tree.movers) <= 2:
            gather(tree, self._patches(), pivoted, budget)
            if not self._aspiration:
                # This makes play off the path plainer where it can, and changes no outcome.
                tidy_threats(tree, pivoted.equilibria, budget)
        elif refine in CRITERIA and (game := as_signalling(tree)):
            gather(tree, self._passing(Criterion(game, refine, budget)), pivoted, budget)
        elif self._is_like_perfection:
            self._find_perfect()
        else:
            pivoted.stopped = Stop.CONTINUUM
        if pivoted.stopped:
            # Z3 cannot be asked a second question while it works on one.
            budget.while_empty_handed(self._find_pure, is_done=lambda: True)
            self._find_pieces()

    def _find_perfect(self) -> None:
        pivoted = self._by_pivoting
        try:
            find_subgame_perfect(self._tree, pivoted, self._budget, self._aspiration)
        except TooManyMovers:
            pivoted.stopped = Stop.CONTINUUM
        finally:
            pivoted.equilibria = [
                self._offer(self._with_beliefs(each)) for each in pivoted.equilibria
            ]

    def _try_pure(self) -> None:
        if not self._has_all_pure:
            with self._budget.at_most(_PURE_SECONDS):
                self._find_pure()

    def _find_pieces(self) -> None:
        sequences, refine, budget = self._sequences, self._refine, self._budget
        if not sequences.possible:
            self._by_agents = _with_no_choice(sequences, one_equilibrium(self._tree, True, budget))
            return
        self._try_pure()
        if len(self._tree.movers) > 2 and not self._pure:
            with budget.at_most(_SPARE_SECONDS):
                self._spare = [self._offer(one_equilibrium(self._tree, True, budget))]
        if len(self._tree.movers) > 2 and has_small_agent_form(sequences):
            self._by_agents = agent_outcomes(sequences, budget)
            return
        assembly = Assembly(sequences, refine, budget, completion(sequences, budget))
        self._assembly = assembly
        barred = never_played(sequences, refine)
        paths = settled_paths(sequences, barred, self._hope(), budget, self._symmetry_members())
        for equilibrium in assembly.search(paths):
            self._offer(equilibrium)
        if not self._aspiration:
            assembly.join()

    def _patches(self) -> Iterator[Patch]:
        """Yield the patches of all the Nash outcomes of two players, as the search finds them."""
        form = SequenceForm(self._tree)
        search = PathSearch(form, self._budget, self._hope())
        for face in search.faces(symmetries=self._symmetry_members()):
            patch = patch_of(form, face)
            if self._refine is None:
                patch = Patch(list(map(self._offer, patch.corners)), face)
            yield patch

    def _passing(self, criterion: Criterion) -> Iterator[Patch]:
        """Yield each patch that passes as a whole, and of any other only the corners that pass.

        Stop at a patch of which only a part may pass, and mark the list as incomplete.
        """
        for corners, face in self._patches():
            behaviours = [corner.behaviour for corner in corners]
            passed = [self._offer(each) for each in map(criterion.supported, behaviours) if each]
            # The verdict is True if the whole patch passes, False if all of it fails, and None if
            # neither is proved.
            verdict = criterion.between(behaviours)
            if verdict:
                yield Patch(passed, face)
            else:
                yield from (Patch([corner], None) for corner in passed)
            if verdict is None:
                self._by_pivoting.stopped = Stop.CONTINUUM
                return


def _with_no_choice(sequences: Sequences, equilibrium: Assessment) -> FoundOutcomes:
    """Return the one outcome of a tree in which no player ever gets to move."""
    piece = PathPiece(Path(), Point.of([0] * sequences.variable_count))
    return FoundOutcomes([equilibrium], None, pieces=[piece], corners=[[0]])


def find_best(tree: Tree, refine: str | None, aspiration: Aspiration, budget: Budget) -> None:
    """Offer the aspiration an equilibrium that pays the most, unless a limit is raised first."""
    found = OutcomeSearch(tree, refine, budget, aspiration=aspiration).extreme()
    for equilibrium in found.points:
        aspiration.offer(equilibrium)
    require_finished(found.stopped)
    # With three players or more, a payoff can peak between a region's corners.
    for piece in found.pieces if len(tree.movers) > 2 else ():
        weights, floor = aspiration.weights, aspiration.value
        if better := best_in(Sequences(tree), refine, piece, weights, floor, budget):
            aspiration.offer(better)


def refined_equilibrium(tree: Tree, refine: str | None, budget: Budget) -> Assessment:
    """Return one equilibrium that passes the refinement.

    Only the intuitive criterion and D1 may need a search, if the first sequential one fails them.
    """
    if refine not in ("intuitive", "d1"):
        return one_equilibrium(tree, refine == "sequential", budget)
    criterion = Criterion(signalling_game(tree, refine), refine, budget)
    if passing := criterion.supported(one_equilibrium(tree, True, budget).behaviour):
        return passing
    form, sequences = SequenceForm(tree), Sequences(tree)
    for face in PathSearch(form, budget).faces():
        for corner in patch_of(form, face).corners:
            if passing := criterion.supported(corner.behaviour):
                return passing
    # Every signalling game has an outcome that passes, so it lies inside a continuum.
    paths = settled_paths(sequences, frozenset(), None, budget)
    return next(Assembly(sequences, refine, budget, completion(sequences, budget)).search(paths))
