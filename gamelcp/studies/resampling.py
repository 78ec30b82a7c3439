"""This module sums up what many draws of an estimated game say about each support.

A draw is the fitted symmetric game plus one random matrix of errors. For each support we count the
draws in which it holds an equilibrium, and take percentiles of its gap. The gap is the margin, in
payoff, by which the support holds an evolutionarily stable strategy (ESS), so it is positive
exactly when there is one. For a pure strategy with no ties, it is how much less the best other
strategy earns against it. `gaps` has the whole definition.

For example, let the game be [[1, 0], [0, 1]], and let four draws add -2, 0, 1/2 and 1 to its first
payoff. The first strategy then has the gaps -1, 1, 3/2 and 2, so it is an ESS in 3/4 of the draws.
Its 95% interval runs from -1 to 2 and spans zero, so the verdict is "undecided".

All the draws are first worked out together, in floats. A support's only candidate is its tying mix,
at which all its strategies earn the same. Any draw that is too near a tie for floats is in doubt,
and is done again in fractions.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.budget import Budget, require_finished
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.results.regime_names import supports_name
from gamelcp.studies.gaps import deciding_gap
from gamelcp.studies.stacked_gaps import TyingMixes, stacked_gaps, tying_mixes

Support = tuple[int, ...]
# This has a share for each strategy.
Shares = Sequence[float]

# Up to this many strategies, trying every support in floats beats solving each draw.
_FEW_STRATEGIES = 8
# About so many numbers are worked on between two checks of the `budget`, or time limit.
_BLOCK = 1 << 20


class Draws:
    """The draws are a game plus each of many matrices of `errors`."""

    def __init__(self, game: SymmetricGame, errors: Array, budget: Budget) -> None:
        self._game, self._errors, self._budget = game, errors, budget
        # Shifting a column moves every strategy's payoff alike, so it changes no gap. Doing so
        # exactly, and then scaling to about 1, leaves the floats' digits for the differences.
        payoffs = game.A.exact.astype(object)
        centred = (payoffs - payoffs.max(axis=0)).astype(float)
        self._scale = max(abs(centred).max(), np.median(abs(errors))) or 1
        self._floats = (centred + errors) / self._scale
        self._exact: dict[int, Matrix] = {}

    def rows(self, level: float) -> Iterator[dict[str, object]]:
        """Yield a row for each pure strategy, and for each support that is ever an equilibrium."""
        pure_supports = [(strategy,) for strategy in range(len(self._game.A))]
        fitted_supports = self._solved(self._game.A)
        mixes: dict[Support, list[Shares]] = {
            support: [] for support in [*pure_supports, *fitted_supports]
        }
        for support, drawn_mixes in self._equilibria():
            mixes.setdefault(support, []).extend(drawn_mixes)
        tails = [(1 - level) / 2, (1 + level) / 2]
        for support in sorted(mixes, key=lambda support: (len(support), support)):
            yield self._row(support, mixes[support], tails)

    def _in_blocks(
        self, function: Callable[[Array, list[int]], Sequence[Array]], support: Support
    ) -> list[Array]:
        """Return the arrays that the function gives for all the draws, taking a few at a time."""
        step = 1 + _BLOCK // self._floats[0].size // len(support)
        starts = self._budget.over(range(0, len(self._floats), step))
        blocks = [function(self._floats[start : start + step], list(support)) for start in starts]
        return list(map(np.concatenate, zip(*blocks, strict=True)))

    def _exact_payoffs(self, draw: int) -> Matrix:
        if draw not in self._exact:
            errors = [list(map(Fraction, row)) for row in self._errors[draw].tolist()]
            self._exact[draw] = Matrix(self._game.A.exact + np.array(errors, object))
        return self._exact[draw]

    def _solved(self, payoffs: Matrix) -> dict[Support, Shares]:
        """Solve one game exactly, and return its extreme equilibria by their supports."""
        game = SymmetricGame(payoffs)
        equilibria = game.equilibria(time_limit=self._budget.remaining, progress=False)
        require_finished(equilibria.stopped)
        mixes = (equilibrium.profile[0] for equilibrium in equilibria)
        return {mix.support: mix.floats for mix in mixes}

    def _equilibria(self) -> Iterator[tuple[Support, Iterable[Shares]]]:
        """Yield the equilibria of all the draws, in lots that each have one support."""
        count = len(self._game.A)
        candidates: dict[Support, TyingMixes] = {}
        # With many strategies floats are not tried, so every draw counts as in doubt.
        in_doubt = np.full(len(self._errors), count > _FEW_STRATEGIES)
        if count <= _FEW_STRATEGIES:
            for size in range(1, count + 1):
                for support in combinations(range(count), size):
                    candidates[support] = TyingMixes(*self._in_blocks(tying_mixes, support))
                    in_doubt |= candidates[support].in_doubt
        for support, tying in candidates.items():
            mixes = tying.mixes[tying.is_equilibrium & ~in_doubt]
            if len(mixes):
                yield support, mixes
        for draw in np.flatnonzero(in_doubt).tolist():
            for support, mix in self._solved(self._exact_payoffs(draw)).items():
                yield support, [mix]

    def _gaps(self, support: Support) -> Array:
        """Return the support's gap in each draw."""
        gaps, in_doubt = self._in_blocks(stacked_gaps, support)
        gaps *= self._scale
        for draw in np.flatnonzero(in_doubt).tolist():
            self._budget.check()
            gaps[draw] = to_float(deciding_gap(self._exact_payoffs(draw), support, self._budget))
        return gaps

    def _row(self, support: Support, mixes: list[Shares], tails: list[float]) -> dict[str, object]:
        """Sum up a support. `mixes` are its equilibria, and `tails` the two quantiles to report."""
        self._budget.check()
        game, gaps = self._game, self._gaps(support)
        # This method picks gaps that were drawn, and never a value between two of them.
        low, high = np.quantile(gaps, tails, method="inverted_cdf")
        if low > 0:
            verdict = "ess"
        elif high < 0 or low == high:  # A gap that is certainly zero is no ESS either.
            verdict = "not_ess"
        else:
            verdict = "undecided"
        row: dict[str, object] = {
            "support": supports_name(game.form.labels, [support]),
            "equilibrium_share": len(mixes) / len(gaps),
            "ess_share": float((gaps > 0).mean()),
            "verdict": verdict,
            "gap": to_float(deciding_gap(game.A, support, self._budget)),
            "gap_low": low,
            "gap_high": high,
        }
        bounds = np.quantile(mixes, tails, axis=0).T if mixes else np.full((len(game.A), 2), np.nan)
        for label, (lowest, highest) in zip(game.strategies, bounds, strict=True):
            row |= {f"share:{label}_low": lowest, f"share:{label}_high": highest}
        return row
