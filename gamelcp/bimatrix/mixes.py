"""Mixed strategies, and what they earn."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.linalg import dot
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import (
    Vector,
    divided,
    over_common_denominator,
    primitive,
    readable_text,
)
from gamelcp.errors import InputError, quoted
from gamelcp.labelled.labels import Labels, position_of

# Each side's own payoffs, with a row for each of its strategies: (A, B') for two players, or
# (A,) for one population that plays itself. Side s faces side -1 - s.
Payoffs = Sequence[Matrix]

_FEW_CELLS = 400


@dataclass(frozen=True)
class Mix:
    """Probabilities in proportion to `weights`, which have no common factor."""

    weights: tuple[int, ...]

    @classmethod
    def on(cls, strategies: Sequence[int], weights: Sequence[int], count: int) -> "Mix":
        """With these weights on some of `count` strategies."""
        weights = primitive(weights)
        if len(strategies) == count and list(strategies) == list(range(count)):
            return cls(tuple(weights))
        spread = [0] * count
        for strategy, weight in zip(strategies, weights, strict=True):
            spread[strategy] = weight
        return cls(tuple(spread))

    @classmethod
    def of(cls, shares: Iterable[Fraction]) -> "Mix":
        return cls(tuple(primitive(over_common_denominator(shares)[0])))

    @cached_property
    def shares(self) -> Vector:
        return divided(self.weights, sum(self.weights))

    @cached_property
    def support(self) -> tuple[int, ...]:
        return tuple([index for index, weight in enumerate(self.weights) if weight])

    @property
    def floats(self) -> list[float]:
        total = sum(self.weights)
        return [weight / total for weight in self.weights]


def earnings(payoffs: Matrix, against: Mix, strategies: Sequence[int]) -> Vector:
    numerators, denominator = payoffs.times(against.weights, strategies)
    return divided(numerators, denominator * sum(against.weights))


def expected_payoff(payoffs: Matrix, own: Mix, against: Mix) -> Fraction:
    numerators, denominator = payoffs.times(against.weights, own.support)
    total = dot(numerators, [own.weights[index] for index in own.support])
    return Fraction(total, denominator * sum(own.weights) * sum(against.weights))


def best_replies(payoffs: Matrix, against: Mix) -> list[int]:
    candidates = _possibly_best(payoffs, against)
    numerators, _ = payoffs.times(against.weights, candidates)
    best = max(numerators)
    return [index for index, value in zip(candidates, numerators, strict=True) if value == best]


def earns_most(payoffs: Matrix, against: Mix, tied: Sequence[int]) -> bool:
    """Whether rows that are known to earn the same are best replies."""
    rivals = sorted(set(_possibly_best(payoffs, against)).difference(tied))
    numerators, _ = payoffs.times(against.weights, [tied[0], *rivals])
    return numerators[0] == max(numerators)


def _possibly_best(payoffs: Matrix, against: Mix) -> Sequence[int]:
    """Every row but those that floats, with a rigorous error bound, prove to earn less."""
    height, width = payoffs.shape
    if height * width <= _FEW_CELLS or not payoffs.largest < 1e300:
        return range(height)
    support = list(against.support)
    estimates = (payoffs.approximate[:, support] * np.array(against.floats)[support]).sum(axis=1)
    error = 2 * payoffs.rounding + (len(support) + 4) * 2.0**-52 * payoffs.largest
    candidates: list[int] = np.flatnonzero(estimates >= estimates.max() - 2 * error).tolist()
    return candidates


def is_equilibrium(payoffs: Payoffs, mixes: Sequence[Mix]) -> bool:
    sides = zip(payoffs, mixes, reversed(mixes), strict=True)
    return all(set(own.support) <= set(best_replies(table, other)) for table, own, other in sides)


def given_shares(value: Any, labels: Labels, name: str) -> Vector:
    """A label, a vector, or a dict or Series by label. The sum may miss 1 by rounding."""
    if hasattr(value, "iloc") and value.ndim == 1:
        by_position = list(value.index) == list(range(len(value))) and set(value.index) != set(
            labels
        )
        value = value.to_numpy() if by_position else dict(value.items())
    if isinstance(value, Mapping):
        entries: list[Any] = [0] * len(labels)
        for label, share in value.items():
            entries[position_of(label, labels, name)] = share
        value = entries
    elif isinstance(value, str) or not isinstance(value, Iterable) or _is_label(value, labels):
        chosen = position_of(value, labels, name)
        value = [int(index == chosen) for index in range(len(labels))]
    shares = as_vector(value, name, len(labels))
    for label, share in zip(labels, shares, strict=True):
        if share < 0:
            raise InputError(f"{name}: the share of {quoted(label)} is negative")
    total = sum(shares, Fraction(0))
    if abs(total - 1) > min(Fraction(len(shares), 200), Fraction(1, 20)):
        raise InputError(f"{name}: the shares sum to {readable_text(total)}, not to 1")
    return shares


def as_mix(value: Any, labels: Labels, name: str) -> Mix:
    return Mix.of(given_shares(value, labels, name))


def _is_label(value: Any, labels: Labels) -> bool:
    return isinstance(value, Hashable) and any(
        type(k) is type(value) and k == value for k in labels
    )
