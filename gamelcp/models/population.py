"""These are the questions that every game of one population answers, in pairs or in groups.

A resident is a mix that nearly everyone plays, and a mutant is a rare other one. A verdict says
whether any mutant can invade. In Hawk-Dove, for example, Hawk invades all Dove and Dove invades all
Hawk, but nothing invades the even mix, which is therefore an evolutionarily stable strategy (ESS).
To screen is to judge many residents.

Under the replicator dynamics, each share grows at the rate by which its strategy earns more than
the mean. At a rest point all the strategies in use earn the same. That is an equilibrium only if no
unused strategy earns more.

`self.form` is the game's plain data, as the solvers take it. The population is its only player, at
position 0. In a group game an equilibrium may be irrational. It is then enclosed: it is held as
fractions, and is proved to lie within a `radius` of them.

A `Budget` carries the time limit. Inside `all_or_nothing`, reaching it raises TimeoutError.
`budget.guard()` instead leaves its block quietly, and records why in `budget.stopped`.
"""

from abc import abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Self

from gamelcp.arithmetic.containers import as_list, as_wide_frame, is_frame
from gamelcp.budget import Budget, all_or_nothing
from gamelcp.errors import InputError, quoted
from gamelcp.games.given_mixes import as_mix, given_shares
from gamelcp.games.look_ups import Selection, kept_strategies
from gamelcp.games.mix_tables import MixTable
from gamelcp.games.mixes import Mix
from gamelcp.games.regret import payoff_against
from gamelcp.hints import MixLike, NumberLike, PlayerLike, SupportsArray
from gamelcp.labelled.labels import Labels, player_position
from gamelcp.models.evolving import Evolving
from gamelcp.models.finite_population import FinitePopulation
from gamelcp.models.strategic_model import Strategic
from gamelcp.results.base_equilibrium import BaseEquilibrium
from gamelcp.results.check import Check
from gamelcp.results.populations import PopulationEquilibrium, PopulationSet
from gamelcp.results.screening import Candidate, Continuum, Screening, default_name
from gamelcp.results.stability import Stability, Unjudged

if TYPE_CHECKING:
    import pandas as pd

# A resident is a mix, or an equilibrium, which holds one.
Resident = MixLike | PopulationEquilibrium
# These are residents in a list, in a dict by name, or in the rows of a frame.
Residents = Iterable[Resident] | Mapping[Any, Resident] | SupportsArray
# This gives the verdict on a mix. It is also told whether the user's shares had to be rescaled.
Judge = Callable[[Mix, bool], Stability]
# These are the equilibria of a population.
Equilibria = PopulationSet[PopulationEquilibrium]

# This holds the subclasses of `Population` by kind. Through it `Game` can build a `SymmetricGame`,
# whose module imports that of `Game`, without importing it back.
POPULATIONS: dict[str, Callable[..., "Population[Any]"]] = {}

# After a search that was cut short, pure strategies are still judged for this long. It is a
# rule of thumb: long enough to give some verdicts, and too short to overrun the limit by much.
_GRACE_SECONDS = 0.3


class Population(FinitePopulation[Strategic], Evolving[Strategic]):
    """One population whose members play each other.

    A subclass gives its `kind` in its class line, which enters it in `POPULATIONS`.
    """

    def __init_subclass__(cls, kind: str | None = None) -> None:
        super().__init_subclass__()
        if kind is not None:
            POPULATIONS[kind] = cls

    @property
    def strategies(self) -> Labels:
        """The strategies' labels."""
        return self.form.labels[0]

    @abstractmethod
    def equilibria(
        self,
        *,
        refine: str | None = None,
        up_to_symmetry: bool = False,
        time_limit: float | None = None,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> Equilibria:
        """List every extreme symmetric equilibrium, with the verdict on its stability."""

    @abstractmethod
    def ess(self, *, time_limit: float | None = None, progress: bool | None = None) -> Equilibria:
        """List every evolutionarily stable strategy."""

    def payoff(self, *mixes: Resident | Iterable[Resident]) -> Fraction:
        """Return what the first mix earns when the others play the second.

        Args:
            mixes: Two labels, vectors of shares, or dicts of them by label. In a group game the
                second may also count the others. An equilibrium alone stands for both.

        >>> gl.catalog.hawk_dove().payoff("Hawk", [0.5, 0.5])
        Fraction(1, 2)
        """
        given: object = mixes[0] if len(mixes) == 1 else mixes
        if isinstance(given, BaseEquilibrium):
            given = [given, given]
        is_a_list = isinstance(given, Iterable) and not isinstance(given, (str, Mapping))
        pair = as_list(given, "mixes") if isinstance(given, Iterable) and is_a_list else []
        if len(pair) != 2:
            raise InputError(
                "payoff needs a strategy or a mix for each side: a pair of mixes, one's own and "
                f"the others', not {quoted(given)}"
            )
        own = self._as_mix(pair[0], "mixes[0]")
        return self._payoff_against(own, pair[1])

    def _payoff_against(self, own: Mix, others: Resident) -> Fraction:
        return payoff_against(self.form, own, self._as_mix(others, "mixes[1]"))

    def best_replies(self, against: Resident, player: PlayerLike = 0) -> Labels:
        """Return the labels of all the pure best replies to the rest of the population.

        Args:
            against: A label, a vector of shares, or a dict of them by label. In a group game it
                may also count the others.
            player: The population is the only player, so this is 0.

        >>> gl.catalog.hawk_dove().best_replies("Dove")
        ('Hawk',)
        """
        player_position(player, self.players)  # This only refuses a player who does not exist.
        return tuple(self.strategies[strategy] for strategy in self._best_replies(against))

    def _best_replies(self, against: Resident) -> list[int]:
        return self.form.best_replies(0, [self._as_mix(against, "against")])

    def restrict(self, strategies: Selection) -> Self:
        """Return the game on a list of strategies, or on those of which a function is true.

        >>> gl.catalog.hawk_dove_retaliator().restrict(["Hawk", "Dove"]).ess()[0].x
        (Fraction(1, 2), Fraction(1, 2))
        """
        return self._among(kept_strategies(self.form, [strategies], ["strategies"]))

    def check(self, mix: Resident) -> Check:
        """Say whether a mix, or an equilibrium, is a best reply to a population that plays it.

        >>> gl.catalog.hawk_dove().check("Dove").deviations
        ('Hawk',)
        """
        if isinstance(mix, BaseEquilibrium):
            return self._check_equilibrium(mix)
        return Check.of(self.form, [self._as_mix(mix, "mix")])

    def _is_proved_here(self, equilibrium: BaseEquilibrium) -> bool:
        """Say whether it is proved to be an equilibrium of this game, and not just a rest point."""
        is_nash = isinstance(equilibrium, PopulationEquilibrium) and equilibrium.is_nash
        return bool(is_nash) and super()._is_proved_here(equilibrium)

    def replicator(
        self,
        start: Resident,
        times: Iterable[float],
        *,
        mutation: NumberLike = 0,
        time_limit: float | None = None,
    ) -> "pd.DataFrame":
        """Follow the replicator dynamics, approximately.

        Args:
            start: The population's mix at the first of the times.
            times: Increasing times at which to report the shares.
            mutation: A rate. It adds mutation * (1/n - x) to the change in each share x.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A DataFrame with a row for each time and a column for each strategy.

        Reference:
            Taylor and Jonker, Evolutionarily stable strategies and game dynamics, 1978.

        >>> run = gl.SymmetricGame([[-1, 2], [0, 1]]).replicator([0.1, 0.9], [0, 50])
        >>> run.round(3).values.tolist()
        [[0.1, 0.9], [0.5, 0.5]]
        """
        return self._orbit([self._as_mix(start, "start")], times, mutation, time_limit)

    def stability(self, resident: Resident, *, time_limit: float | None = None) -> Stability:
        """Say whether a resident population can be invaded.

        Args:
            resident: A label, a vector of shares, a dict of them by label, or an equilibrium.
            time_limit: Seconds after which to raise TimeoutError.

        Returns:
            A `Stability`, with the exact verdict and a mutant that shows it.

        Reference:
            Maynard Smith, Evolution and the Theory of Games, 1982.

        >>> gl.SymmetricGame([[1, 1, 1], [1, 0, 3], [1, 3, 0]]).stability(0).invader
        (Fraction(0, 1), Fraction(2, 3), Fraction(1, 3))
        """
        with all_or_nothing(time_limit) as budget:
            return self._stability_of(resident, "resident", self._judge(budget))

    def screen(
        self, candidates: Residents | None = None, *, time_limit: float | None = None
    ) -> Screening:
        """Give the verdict on each of many residents.

        In a frame, a blank makes a bad row. A strategy with no column counts as 0, with a warning
        if an identifier holds numbers and so may be that strategy misspelt.

        Args:
            candidates: A list of residents, a dict of them by name, or a DataFrame with one in each
                row. By default every pure strategy and extreme symmetric equilibrium. A frame may
                hold shares, percentages or counts, and other columns, which are kept. A bad row
                gets an `error` in place of a verdict.
            time_limit: Seconds after which to return the verdicts so far.

        Returns:
            A `Screening`, which is a sequence of `Stability`.

        Reference:
            Maynard Smith, Evolution and the Theory of Games, 1982.

        >>> game = gl.SymmetricGame([[3, 0], [5, 1]], strategies=["C", "D"])
        >>> game.screen(["C", "D"]).to_frame().verdict.tolist()
        ['not_nash', 'strict']
        """
        budget = Budget(time_limit, None)
        if candidates is None:
            return self._screen_all(self._equilibria(budget), budget)
        identifiers, judging = self._candidates(candidates, budget)
        judged: list[Candidate] = []
        with budget.guard():
            for candidate in judging:
                judged.append(candidate)
        return Screening(self.form, tuple(judged), budget.stopped, _identifiers=identifiers)

    @abstractmethod
    def _equilibria(self, budget: Budget) -> Equilibria: ...

    @abstractmethod
    def _judge(self, budget: Budget) -> Judge:
        """Return this kind of game's test of evolutionary stability."""

    def _continua(self, equilibria: Any, budget: Budget) -> Iterable[Continuum]:
        """Judge the inside of each convex set of equilibria, if the list describes any."""
        return ()

    def _as_mix(self, given: Resident, name: str) -> Mix:
        if isinstance(given, BaseEquilibrium):
            return self._profile_of(given)[0]
        return as_mix(given, self.strategies, name)

    def _stability_of(self, resident: Resident, name: str, judge: Judge) -> Stability:
        if not isinstance(resident, BaseEquilibrium):
            shares = given_shares(resident, self.strategies, name)
            is_rescaled = sum(shares) != 1
            return judge(Mix.of(shares), is_rescaled)
        # An irrational equilibrium has its own verdict. Its rounded shares would not be at rest.
        is_enclosed_here = resident.radius and resident.form == self.form
        if is_enclosed_here and isinstance(resident, PopulationEquilibrium):
            return resident.stability
        return judge(self._as_mix(resident, name), False)

    def _candidates(
        self, candidates: Residents, budget: Budget
    ) -> tuple["pd.DataFrame | None", Iterator[Candidate]]:
        """Return any columns that identify the candidates, and an iterator that judges them."""
        frame = as_wide_frame(candidates)
        if not is_frame(frame):
            return None, self._judged(candidates, budget)
        table = MixTable(frame, self.strategies)
        return table.identifiers, self._judged_rows(table, budget)

    def _judged_rows(self, table: MixTable, budget: Budget) -> Iterator[Candidate]:
        judge, names = self._judge(budget), table.identifiers.index.tolist()
        for done, (name, row) in enumerate(zip(names, table.rows(budget), strict=True)):
            budget.done = done / len(names)
            budget.check()
            if row.mix is None:
                yield Candidate(name, "given", Unjudged.of(self.form, str(row.error)))
            else:
                yield Candidate(name, "given", judge(row.mix, row.is_rescaled))

    def _judged(self, candidates: Residents, budget: Budget) -> Iterator[Candidate]:
        judge = self._judge(budget)
        for position, (name, resident) in enumerate(budget.over(_named(candidates))):
            place = f"candidate {quoted(position if name is None else name)}"
            stability = self._stability_of(resident, place, judge)
            if name is None:
                name = default_name(self.strategies, stability)
            yield Candidate(name, "given", stability)

    def _screen_all(self, equilibria: Equilibria, budget: Budget) -> Screening:
        """Judge every pure strategy, and then every mixed equilibrium."""
        # The equilibria have their verdicts already, so a pure one need not be judged again.
        known = {point.profile[0]: point for point in equilibria}
        count = len(self.strategies)
        pure: list[Stability] = []
        continua: list[Continuum] = []
        if budget.stopped:
            budget = Budget(_GRACE_SECONDS)
        with budget.guard():
            judge = self._judge(budget)
            for strategy in budget.over(range(count)):
                mix = Mix.pure(strategy, count)
                pure.append(known[mix].stability if mix in known else judge(mix, False))
            for continuum in self._continua(equilibria, budget) if equilibria.complete else ():
                continua.append(continuum)
        mixed = [point.stability for point in equilibria if not point.is_pure]
        # A connected set with several extreme equilibria is a continuum, and they are its corners.
        groups = (group for group in equilibria.found.groups if len(group) > 1)
        corners = {equilibria[position].x for group in groups for position in group}
        candidates = []
        for kind, stabilities in (("pure", pure), ("equilibrium", mixed)):
            for stability in stabilities:
                shown_kind = "continuum corner" if stability.resident in corners else kind
                name = default_name(self.strategies, stability)
                candidates.append(Candidate(name, shown_kind, stability))
        stopped = equilibria.stopped or budget.stopped
        return Screening(self.form, tuple(candidates), stopped, tuple(continua))


def _named(candidates: Any) -> Iterable[tuple[Hashable, Any]]:
    """Pair each candidate with the name that the user gave it, or with None."""
    if isinstance(candidates, Mapping):
        return candidates.items()
    if isinstance(candidates, str) or not hasattr(candidates, "__iter__"):
        raise InputError(
            "candidates must be a list, a dict or a DataFrame of residents, not "
            f"{quoted(candidates)}"
        )
    return ((None, candidate) for candidate in candidates)
