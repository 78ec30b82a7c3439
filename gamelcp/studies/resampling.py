"""What many draws of an estimated game say about each support."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import combinations
from typing import Any

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.budget import Budget, require_finished
from gamelcp.models.symmetric_game import SymmetricGame
from gamelcp.results.regime_names import supports_name
from gamelcp.studies.gaps import deciding_gap
from gamelcp.studies.stacked_gaps import Ties, stacked_gaps, tying_mixes

Support = tuple[int, ...]

# Up to this many strategies, trying every support in floats beats solving each draw.
_FEW_STRATEGIES = 8
# About so many numbers are worked on between two checks of the budget.
_BLOCK = 1 << 20


class Draws:
    """A game plus each of many errors. A draw is made exact only where floats are in doubt."""

    def __init__(self, game: SymmetricGame, errors: Array, budget: Budget) -> None:
        self._game, self._errors, self._budget = game, errors, budget
        payoffs = game.A.exact.astype(object)
        centred = (payoffs - payoffs.max(axis=0)).astype(float)
        self._scale = max(abs(centred).max(), np.median(abs(errors))) or 1
        self._floats = (centred + errors) / self._scale
        self._exact: dict[int, Matrix] = {}

    def rows(self, level: float) -> Iterator[dict[str, Any]]:
        """One for each pure strategy, and for each support that is ever an equilibrium."""
        mixes: dict[Support, list[Any]] = {(j,): [] for j in range(len(self._game.A))}
        mixes |= {support: [] for support in self._solved(self._game.A)}
        for support, found in self._equilibria():
            mixes.setdefault(support, []).extend(found)
        for support in sorted(mixes, key=lambda own: (len(own), own)):
            yield self._row(support, mixes[support], [(1 - level) / 2, (1 + level) / 2])

    def _in_blocks(self, function: Callable[..., Any], support: Support) -> list[Array]:
        """The arrays that the function gives for all the draws, worked out a few at a time."""
        step = 1 + _BLOCK // self._floats[0].size // len(support)
        starts = self._budget.over(range(0, len(self._floats), step))
        blocks = [function(self._floats[at : at + step], list(support)) for at in starts]
        return list(map(np.concatenate, zip(*blocks, strict=True)))

    def _payoffs(self, draw: int) -> Matrix:
        if draw not in self._exact:
            errors = [list(map(Fraction, row)) for row in self._errors[draw].tolist()]
            self._exact[draw] = Matrix(self._game.A.exact + np.array(errors, object))
        return self._exact[draw]

    def _solved(self, payoffs: Matrix) -> dict[Support, list[float]]:
        found = SymmetricGame(payoffs).equilibria(time_limit=self._budget.remaining, progress=False)
        require_finished(found.stopped)
        return {e.profile[0].support: e.profile[0].floats for e in found}

    def _equilibria(self) -> Iterator[tuple[Support, Any]]:
        count, each = len(self._game.A), {}
        in_doubt = np.full(len(self._errors), count > _FEW_STRATEGIES)
        for size in range(1, count + 1) if count <= _FEW_STRATEGIES else ():
            for support in combinations(range(count), size):
                each[support] = Ties(*self._in_blocks(tying_mixes, support))
                in_doubt |= each[support].in_doubt
        for support, ties in each.items():
            if len(found := ties.mixes[ties.is_equilibrium & ~in_doubt]):
                yield support, found
        for draw in np.flatnonzero(in_doubt).tolist():
            yield from ((own, [mix]) for own, mix in self._solved(self._payoffs(draw)).items())

    def _gaps(self, support: Support) -> Array:
        gaps, in_doubt = self._in_blocks(stacked_gaps, support)
        gaps *= self._scale
        for draw in np.flatnonzero(in_doubt).tolist():
            self._budget.check()
            gaps[draw] = to_float(deciding_gap(self._payoffs(draw), support, self._budget))
        return gaps

    def _row(self, support: Support, mixes: list[Any], tails: list[float]) -> dict[str, Any]:
        self._budget.check()
        game, gaps = self._game, self._gaps(support)
        low, high = np.quantile(gaps, tails, method="inverted_cdf")
        row: dict[str, Any] = {
            "support": supports_name(game.form.labels, [support]),
            "equilibrium_share": len(mixes) / len(gaps),
            "ess_share": float((gaps > 0).mean()),
            "verdict": "ess" if low > 0 else "not_ess" if high < 0 or low == high else "undecided",
            "gap": to_float(deciding_gap(game.A, support, self._budget)),
            "gap_low": low,
            "gap_high": high,
        }
        bounds = np.quantile(mixes, tails, axis=0).T if mixes else np.full((len(game.A), 2), np.nan)
        for label, (lowest, highest) in zip(game.strategies, bounds, strict=True):
            row |= {f"share:{label}_low": lowest, f"share:{label}_high": highest}
        return row
