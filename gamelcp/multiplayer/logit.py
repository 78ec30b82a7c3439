"""The branch of logit quantal response equilibria that starts at the uniform profile, in floats.

R. D. McKelvey and T. R. Palfrey, "Quantal response equilibria for normal form games", Games and
Economic Behavior 10, 1995, followed as by T. L. Turocy, "A dynamic homotopy interpretation of the
logistic quantal response equilibrium correspondence", Games and Economic Behavior 51, 2005.

Each strategy's probability is in proportion to exp(lambda * payoff). The unknowns are the
logarithms of the probabilities, and lambda. Steps go along the curve's length, so lambda may turn
back.
"""

from collections.abc import Iterator
from itertools import accumulate, pairwise

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Array, to_float
from gamelcp.budget import Budget
from gamelcp.errors import InputError
from gamelcp.games.form import GameForm
from gamelcp.multiplayer.forms import PolymatrixGame

# On payoffs of range 1, the path is followed up to this lambda.
END = 1e9
# A step is taken again, shorter, if it bends more than this or moves a probability further.
_BEND, _STRIDE = 0.2, 0.1
_CORRECTIONS, _TOLERANCE, _SHORTEST = 6, 1e-9, 1e-12


class FloatGame:
    """A game with payoffs over their `scale`. All the players' strategies are numbered in turn."""

    def __init__(self, game: GameForm) -> None:
        self.sizes = [len(own) for own in game.labels]
        self.spans = [slice(*ends) for ends in pairwise([0, *accumulate(self.sizes)])]
        self.firsts = np.repeat([span.start for span in self.spans], self.sizes)
        links: list[tuple[int, tuple[int, ...], Matrix]]
        if isinstance(game, PolymatrixGame):
            links = [(i, (j,), table) for i, j, table in game.links]
        else:
            links = [(i, game.opponents(i), game.table(i)) for i in range(len(self.sizes))]
        losses = [table.exact - table.exact.max(axis=0) for _, _, table in links]
        widest = max((-own.min(keepdims=True).item() for own in losses), default=0) or 1
        self.scale = to_float(widest)
        self._links = [
            (i, others, (own / widest).astype(float))
            for (i, others, _), own in zip(links, losses, strict=True)
        ]

    def slopes(self, shares: Array) -> tuple[Array, Array]:
        """What each strategy earns, and how that changes with each probability."""
        earned, slopes = np.zeros(len(shares)), np.zeros((len(shares),) * 2)
        for player, others, table in self._links:
            weights = [np.ones(1)]
            for other in others[:-1]:
                weights.append(np.outer(weights[-1], shares[self.spans[other]]).ravel())
            for other, before in zip(others[::-1], weights[::-1], strict=False):
                table = table.reshape(self.sizes[player], len(before), -1)
                slopes[self.spans[player], self.spans[other]] += before @ table
                table = table @ shares[self.spans[other]]
            earned[self.spans[player]] += table[:, 0]
        return earned, slopes

    def uniform(self) -> Array:
        return np.asarray(1 / np.repeat(self.sizes, self.sizes))


class LogitPath:
    """A point is the logarithms of the probabilities, and then lambda."""

    def __init__(self, game: FloatGame, budget: Budget) -> None:
        self.game, self._budget = game, budget
        self._starts = [span.start for span in game.spans]
        self._same_player = game.firsts == game.firsts[:, np.newaxis]

    def _system(self, point: Array, normal: Array) -> tuple[Array, Array]:
        """The equations' values, and their Jacobian with `normal` as its last row.

        For each player, log x_a - lambda u_a is the same for every a, and the x_a sum to 1.
        """
        logs, precision = point[:-1], point[-1]
        shares = np.exp(np.minimum(logs, 1))
        earned, slopes = self.game.slopes(shares)
        # Each player's likeliest strategy is the base, whose own row holds the sum.
        bases = [span.start + logs[span].argmax() for span in self.game.spans]
        base = np.repeat(bases, self.game.sizes)
        jacobian = np.empty((len(point), len(point)))
        jacobian[:-1, :-1] = np.identity(len(logs)) - precision * slopes * shares
        jacobian[:-1, -1], values = -earned, logs - precision * earned
        jacobian[:-1] -= jacobian[base]
        values -= values[base]
        jacobian[bases, :-1], jacobian[-1] = self._same_player[bases] * shares, normal
        values[bases] = np.add.reduceat(shares, self._starts) - 1
        return np.append(values, 0), jacobian

    def corrected(self, guess: Array, normal: Array) -> tuple[Array, Array] | None:
        """By Newton's method across `normal`: the point on the curve, and a tangent there."""
        point, right = guess.copy(), np.zeros((len(guess), 2))
        right[-1, 1], last = 1, np.inf
        for _ in range(_CORRECTIONS):
            self._budget.check()
            right[:, 0], jacobian = self._system(point, normal)
            try:
                step, tangent = np.linalg.solve(jacobian, right).T
            except np.linalg.LinAlgError:
                return None
            point -= step
            size = abs(step / (1 + abs(point))).max()
            # The error is about the square of the step, once steps shrink quickly.
            if size < _TOLERANCE or size * (size / last) ** 2 < _TOLERANCE < last < np.inf:
                return point, tangent
            if not size < last / 2:
                return None
            last = size
        return None

    def points(self) -> Iterator[Array]:
        """From lambda = 0 until END, or until floats can follow no further."""
        upward = np.identity(len(self.game.firsts) + 1)[-1]
        found = self.corrected(np.append(np.log(self.game.uniform()), 0), upward)
        assert found is not None  # At lambda = 0 the Jacobian is regular.
        (point, tangent), length = found, 0.1
        yield point
        while point[-1] < END and length > _SHORTEST:
            # Lengths are relative, since a dying strategy's logarithm grows with lambda.
            weights = 1 / (1 + abs(point))
            tangent = tangent / np.linalg.norm(tangent * weights)
            found = self.corrected(point + length * tangent, tangent * weights**2)
            strain = _strain(point, tangent, found, weights) if found else 2
            length = min(length / np.clip(strain / 0.7, 0.5, 3), 0.5 * len(point) ** 0.5)
            if found and strain < 1 and found[0][-1] > 0:
                point, tangent = found
                yield point
            elif strain < 1:
                length /= 4

    def between(self, start: Array, end: Array, share: float) -> Array:
        """The curve's point so far along from one of its points to the next."""
        found = self.corrected(
            guess := start + share * (end - start), (end - start) / (1 + abs(start)) ** 2
        )
        return found[0] if found else guess

    def at(self, precision: float) -> Array:
        """The first point with this lambda."""
        from scipy.optimize import brentq

        for start, end in pairwise(self.points()):
            if end[-1] >= precision:
                share = brentq(
                    lambda s, a=start, b=end: self.between(a, b, s)[-1] - precision, -0.01, 1.01
                )
                return self.between(start, end, share) if precision else start
        raise InputError(
            f"the branch was followed only to a precision of {end[-1] / self.game.scale:.3g}: use "
            "a lower one, or equilibrium()"
        )


def _strain(point: Array, tangent: Array, found: tuple[Array, Array], weights: Array) -> float:
    """Above 1, a step may have jumped to another branch."""
    reached, onward = found
    cosine = (tangent * weights) @ (onward * weights) / np.linalg.norm(onward * weights)
    moved = abs(np.exp(np.minimum(reached[:-1], 1)) - np.exp(point[:-1])).max()
    return float(max(np.arccos(min(cosine, 1)) / _BEND, moved / _STRIDE))
