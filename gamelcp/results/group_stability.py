"""This words the verdict on a resident population whose members meet in groups.

The resident is the mix that nearly everyone plays, and a mutant is a rare other one. The base
class, `Stability`, words the cases in which every mutant earns less, or some mutant more. This one
words a tie, and advises a user whose mix looks like a rounding of a `nearby` equilibrium. That
equilibrium's `root` holds its mix, and an `error` that is 0 if the mix is exact.

A tie is broken by how payoffs change as mutants become commoner. In groups those are polynomials,
whose slopes may all be inconclusive, so the verdict can be None, or "undecided".
"""

from dataclasses import dataclass, field

from gamelcp.evolution.ess import Verdict
from gamelcp.games.mixes import Mix
from gamelcp.groups.rest_points import Judged
from gamelcp.groups.stability import NearbyEquilibria
from gamelcp.results.stability import Stability


@dataclass(frozen=True, repr=False)
class GroupStability(Stability):
    """In groups, a mutant that ties with the resident is judged by how it does while it is rare."""

    # A point from a list of rest points is no rounding, so it has no such search.
    _search: NearbyEquilibria | None = field(default=None, compare=False)

    def _nearby_point(self) -> Judged | None:
        return None if self._search is None else self._search.nearest(self._resident)

    def _find_nearby(self) -> Mix | None:
        point = self._nearby_point()
        return None if point is None else point.root.mix

    def _advice_on(self, nearby: Mix) -> str:
        point = self._nearby_point()
        assert point is not None  # This is called only if there is one.
        verdict = f"whose verdict is '{point.verdict or 'undecided'}'"
        if point.root.error:
            return f"{verdict}. Its shares are irrational, so take it from equilibria()"
        return f"{verdict}. Give shares exactly, as in '1/3'"

    def _explanation_of_a_tie(self, mutant: Mix | None) -> str:
        name = "some mutant" if mutant is None else self._in_words(mutant)
        if self.verdict == Verdict.ESS:
            return (
                "is an ESS: any mutant that does as well against it does worse once a few others "
                "are mutants too"
            )
        if self.verdict == Verdict.NEUTRAL:
            return (
                f"is neutrally stable, but no ESS: no mutant does better, but {name} does as well "
                "and can drift in"
            )
        if self.verdict == Verdict.INVADABLE:
            return (
                f"is an equilibrium, but no ESS: {name} invades. It does as well against "
                "residents, and better once a few others are mutants too"
            )
        return (
            "is undecided: some mutants do as well against it, and the slopes of the payoffs do "
            "not show what happens once they are a little commoner"
        )
