"""These are the lists of a matrix game's equilibria: of two players, of a population, or of ESS.

A list holds the extreme equilibria: the isolated ones, and the corners of each convex set of them.
The base class does the listing. This file adds the components, the columns of refinements, and the
notes under the printed table, such as the last line here:

>>> print(gl.Game([[3, 0], [5, 1]], [[3, 5], [0, 1]]).equilibria().to_text().splitlines()[-1])
Removed as strictly dominated: 1 row (0); 1 column (0).

`form` is the game's plain data, and `found` is the solver's result. In that, `groups` has the
positions in each connected set, and `kept` has the strategies that were left to search. `only` is
"" for a list of all equilibria, or else a word such as "pure" or "ess". `stopped` says why a search
ended early, such as a time limit, or is None if the list is whole. A `Budget` carries a time limit,
which long loops check. `hinted` makes a note with a hint for Python users, which LaTeX leaves out.

An ESS is a mix that repels every rare mutant. No point of a continuum is one, since another point
of the same convex set earns just as much as it does, against both of them.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from gamelcp.arithmetic.numbers import readable_text
from gamelcp.bimatrix.pareto import frontier_of_game
from gamelcp.bimatrix.perfection import is_perfect
from gamelcp.bimatrix.zero_sum import zero_sum_form
from gamelcp.budget import Budget
from gamelcp.errors import counted, hinted, listing
from gamelcp.evolution.listing import JudgedMix, judged_mix
from gamelcp.games.dominance import is_small, surviving
from gamelcp.games.form import Kept
from gamelcp.games.found import FoundExtremes
from gamelcp.games.matrix_game import MatrixGame
from gamelcp.games.mixes import Mix
from gamelcp.games.pairwise import UNDOMINATED
from gamelcp.games.pareto import Payoffs, frontier
from gamelcp.labelled.labels import Labels
from gamelcp.reporting.table import Phrase, Table
from gamelcp.results.base_set import CORNERS_OF_A_PIECE, MOST_DESCRIBED, BaseEquilibriumSet, Columns
from gamelcp.results.components import Component, E
from gamelcp.results.equilibria import Equilibrium, SymmetricEquilibrium
from gamelcp.results.populations import PopulationSet
from gamelcp.results.rows import roles

# This many labels fit in a sentence.
_LISTED = 12
_CONTINUUM = hinted(
    "None of those mixtures is an ESS, but their verdicts can differ from those listed{}.",
    ": see screen()",
)
_PERFECTION = "Only the listed equilibria were tested for perfection, and not their mixtures."


class EquilibriumSet(BaseEquilibriumSet[E]):
    """A matrix game's extreme equilibria, each once: fewest strategies first, then by support.

    >>> found = gl.Game([[3, 0], [0, 2]], [[2, 0], [0, 3]]).equilibria()
    >>> len(found), found.complete, found.best(by="col").payoffs
    (3, True, (Fraction(2, 1), Fraction(3, 1)))
    """

    form: MatrixGame
    found: FoundExtremes[Any]

    @cached_property
    def components(self) -> tuple[Component[E], ...]:
        """The connected sets, in order. If the list is not complete, some may yet be joined."""
        components: list[Component[E]] = []
        # Indices sum to 1 only over all of a game's components. So each is shown the others only if
        # the list is of all equilibria. They share this one list, which the loop fills.
        whole_game = () if self.only else components
        is_whole: bool | None = self.only not in (UNDOMINATED, CORNERS_OF_A_PIECE)
        if self.only.startswith("pure"):
            is_whole = None
        for group in self.found.groups:
            components.append(Component(self._at(group), group, self.found, whole_game, is_whole))
        return tuple(components)

    @cached_property
    def removed(self) -> tuple[Labels, ...]:
        """For each player, the strategies that iterated strict dominance removes.

        A search first removes only those that are worth the time, so the rest are worked out here.
        If the search was cut short, these are just the ones that it had removed. In a list of all
        the undominated equilibria, they are the weakly dominated strategies.
        """
        if self.stopped or self.only == UNDOMINATED:
            return self._labels_outside(self.found.kept)
        return self._labels_outside(surviving(self.form, Budget()))

    def _labels_outside(self, kept: Kept) -> tuple[Labels, ...]:
        """Return each player's labels for the strategies that are not among those kept."""
        dropped = [
            sorted(set(everything).difference(left))
            for everything, left in zip(self.form.all_strategies, kept, strict=True)
        ]
        return self.form.labels_of(dropped)

    @cached_property
    def pareto_efficient(self) -> tuple[E, ...]:
        """Those that no extreme equilibrium betters for one player without costing the other.

        It is empty unless all the game's extreme equilibria could be listed. A list from `ess()`
        or `pure_equilibria()` searches ten seconds for the rest.
        """
        efficient = self._frontier(Budget()) or set()
        return tuple(equilibrium for equilibrium in self if equilibrium.payoffs in efficient)

    def _frontier(self, budget: Budget) -> set[Payoffs] | None:
        """Return the payoffs that no extreme equilibrium betters, or None if that is unknown."""
        if self.stopped or not self:
            return None
        if self.only:  # The better equilibrium may be one that this list leaves out.
            return frontier_of_game(self.form, budget.remaining)
        return frontier(equilibrium.payoffs for equilibrium in self)

    def _refinements(self, budget: Budget) -> Columns:
        indices = [component.index_within(budget) for component in self.components]
        index = [indices[number] for number in self.component_numbers]
        return {"index": index, **self._tests_of_each(budget)}

    def _tests_of_each(self, budget: Budget) -> Columns:
        """Return the refinements that need no components."""
        efficient = self._frontier(budget)
        return {
            "is_strict": [item.is_strict for item in self],
            "is_perfect": [is_perfect(self.form, item.profile, budget) for item in self],
            "pareto_efficient": [
                None if efficient is None else item.payoffs in efficient for item in self
            ],
        }

    def _notes(self, extra: Columns) -> Iterator[str | Phrase]:
        if "is_perfect" in extra and self.is_infinite:
            yield _PERFECTION
        yield from self._component_notes()
        yield from self._remarks()
        if self.only in ("", "ess"):
            yield from self._dominance_notes()

    def _component_notes(self) -> Iterator[str | Phrase]:
        if self.complete:
            continua = [number for number, group in enumerate(self.found.groups) if len(group) > 1]
            for number in continua[:MOST_DESCRIBED]:
                yield f"Component {number + 1}: {self.components[number].convex_sets_in_words()}"

    def _remarks(self) -> Iterable[str | Phrase]:
        """Return the notes that only two players, or only a population, have."""
        return ()

    def _dominance_notes(self) -> Iterator[str]:
        # Printing a large game's equilibria does not wait for more than the search had removed.
        removed = self.removed if is_small(self.form) else self._labels_outside(self.found.kept)
        nouns = [("row", "rows"), ("column", "columns")]
        if self.form.is_symmetric:
            nouns = [("strategy", "strategies")]
        clauses = []
        for (singular, plural), labels, gone in zip(nouns, self.form.labels, removed, strict=True):
            left = [label for label in labels if label not in gone]
            # Name the strategies that are left or those that are gone, whichever are fewer.
            if len(gone) > len(left):
                count = f"these {len(left):,}: " if len(left) > _LISTED else ""
                clauses.append(f"every {singular} but {count}{listing(left, most=_LISTED)}")
            elif gone:
                count = counted(len(gone), singular, plural)
                clauses.append(f"{count} ({listing(gone, most=_LISTED)})")
        if clauses:
            yield f"Removed as strictly dominated: {'; '.join(clauses)}."


class TwoPlayerSet(EquilibriumSet[Equilibrium]):
    """The equilibria of a `Game`."""

    item_type = Equilibrium

    def _equilibrium_at(self, point: tuple[Mix, ...]) -> Equilibrium:
        return Equilibrium(self.form, point)

    def _long_rows(self, position: int) -> Iterable[Sequence[object]]:
        """The players are called "row" and "col" here, as in the names of the payoffs' columns."""
        return [
            [role, label, share]
            for role, shares in zip(roles(2), self[position].shares, strict=True)
            for label, share in shares.items()
        ]

    def _refinements(self, budget: Budget) -> Columns:
        pure = [equilibrium for equilibrium in self if equilibrium.is_pure]

        def is_risk_dominant(equilibrium: Equilibrium) -> bool | None:
            if not equilibrium.is_pure or not self.complete:
                return None
            rivals = (other for other in pure if other is not equilibrium)
            return all(map(equilibrium.risk_dominates, rivals))

        return {**super()._refinements(budget), "risk_dominant": list(map(is_risk_dominant, self))}

    def _remarks(self) -> Iterator[str | Phrase]:
        if self.only == "strict":
            yield "In a game between two populations, the strict equilibria are the ESS."
        if self.stopped and not self.only and zero_sum_form(self.form, Budget()):
            yield hinted(
                "{}", "optimal_strategies() describes all the equilibria without listing them."
            )
        # With a constant sum, every equilibrium pays the same, so the first one gives the value.
        if self and (total := self.form.constant_sum) is not None:
            kind = f"Constant-sum ({readable_text(total)})" if total else "Zero-sum"
            value = self[0].payoffs[0]
            yield Phrase((f"{kind}: the value to {self.form.players[0]} is ", value, "."))


class SymmetricSet(EquilibriumSet[SymmetricEquilibrium], PopulationSet[SymmetricEquilibrium]):
    """The equilibria of a `SymmetricGame`, or just its ESS."""

    item_type = SymmetricEquilibrium

    @staticmethod
    def point_at(game: MatrixGame, budget: Budget, profile: tuple[Mix, ...]) -> JudgedMix:
        return judged_mix(game, profile[0], budget)

    def _equilibrium_at(self, point: JudgedMix) -> SymmetricEquilibrium:
        return SymmetricEquilibrium(self.form, (point.mix,), point.outcome, point.verdict)

    def to_table(self, refinements: bool = False) -> Table:
        table = super().to_table(refinements)
        return table.without("invader") if self.only == "ess" else table

    def _title(self) -> str:
        if self.only == "ess":
            return "No ESS" if self.complete and not self else super()._title()
        stable = sum(equilibrium.is_ess for equilibrium in self)
        among = "" if self.complete and not self.only else " among them"
        return f"{super()._title()}; {stable or 'no'} ESS{among}"

    def _remarks(self) -> Iterator[str | Phrase]:
        if self.complete and self.is_infinite:
            yield _CONTINUUM
