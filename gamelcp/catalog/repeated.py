"""The repeated prisoner's dilemma among memory-one strategies."""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.numbers import Array, Vector, over_common_denominator
from gamelcp.catalog.parameters import exact
from gamelcp.errors import InputError, quoted
from gamelcp.labelled.labels import as_labels, position_of
from gamelcp.models.symmetric_game import SymmetricGame

# The chance of cooperating at first, and after CC, CD, DC and DD, with one's own move first.
_NAMED: dict[Hashable, tuple[Any, ...]] = {
    "ALLC": (1, 1, 1, 1, 1),
    "ALLD": (0, 0, 0, 0, 0),
    "TFT": (1, 1, 0, 1, 0),
    "WSLS": (1, 1, 0, 0, 1),
    "GRIM": (1, 1, 0, 0, 0),
    "STFT": (0, 1, 0, 1, 0),
    "GTFT": (1, 1, "1/3", 1, "1/3"),
}


def repeated_prisoners_dilemma(
    strategies: Any = ("ALLC", "ALLD", "TFT"),
    *,
    R: Any = 3,
    S: Any = 0,
    T: Any = 5,
    P: Any = 1,
    continuation: Any = "9/10",
    error: Any = 0,
) -> SymmetricGame:
    """The mean payoff per round, when another round follows with the chance `continuation`.

    `strategies` are names among ALLC, ALLD, TFT, WSLS, GRIM, STFT and GTFT, or a dict from names
    to five chances of cooperating: at first, and after CC, CD, DC and DD, own move first. Each
    move is flipped with the chance `error`. A continuation of 1 gives the limit of long games.

    >>> gl.catalog.repeated_prisoners_dilemma().stability("TFT").invader_shares
    {'ALLC': Fraction(1, 1)}
    """
    *payoffs, weight, noise = exact(R=R, S=S, T=T, P=P, continuation=continuation, error=error)
    if not (0 <= weight <= 1 and 0 <= noise <= 1):
        raise InputError("continuation and error must each be between 0 and 1")
    if not isinstance(strategies, Mapping):
        names = list(_NAMED)
        strategies = {
            name: _NAMED[names[position_of(name, names, "strategies")]]
            for name in as_labels(strategies, "strategies")
        }
    rules = [_rule(name, chances, noise) for name, chances in strategies.items()]
    if not rules:
        raise InputError("strategies is empty")
    return SymmetricGame(_payoff_table(rules, payoffs, weight), strategies=list(strategies))


def _rule(name: Hashable, chances: Any, noise: Fraction) -> Vector:
    vector = as_vector(chances, f"strategy {quoted(name)}", 5)
    if not all(0 <= chance <= 1 for chance in vector):
        raise InputError(f"strategy {quoted(name)}: chances must be between 0 and 1")
    return tuple(chance * (1 - noise) + (1 - chance) * noise for chance in vector)


def _payoff_table(rules: list[Vector], payoffs: list[Fraction], weight: Fraction) -> Array:
    """One chain serves each pair, since the other player sees CD as DC."""
    scaled = [over_common_denominator(rule) for rule in rules]
    chances = np.array([[*numerators, scale] for numerators, scale in scaled], object).T
    rows, cols = np.triu_indices(len(rules))
    own, other = chances[:, rows], chances[[0, 1, 3, 2, 4, 5]][:, cols]
    visits = _visits(own, other, weight.numerator, weight.denominator - weight.numerator)
    for pair in np.flatnonzero(sum(visits) == 0).tolist():
        visits[:, pair] = _visits_in_the_limit(own[:, [pair]], other[:, [pair]])
    (R, S, T, P), scale = over_common_denominator(payoffs)
    table, totals = np.empty((len(rules),) * 2, object), visits.sum(axis=0) * scale
    table[rows, cols] = list(map(Fraction, np.array([R, S, T, P], object) @ visits, totals))
    table[cols, rows] = list(map(Fraction, np.array([R, T, S, P], object) @ visits, totals))
    return table


def _visits(own: Array, other: Array, go_on: Any, stop: Any) -> Array:
    """For each pair, in proportion to the rounds that end CC, CD, DC and DD.

    A game that stops begins afresh, so these are the stationary weights of one Markov chain. By the
    matrix-tree theorem they are the principal minors of its Laplacian. Each player comes as five
    numerators and their denominator.
    """
    (p, one), (q, unit) = ((rule[:5], rule[5]) for rule in (own, other))
    rounds = np.array([p * q, p * (unit - q), (one - p) * q, (one - p) * (unit - q)])
    laplacian = -(rounds[:, 1:] * go_on + rounds[:, :1] * stop).swapaxes(0, 1)
    for state in range(4):
        laplacian[state, state] -= laplacian[state].sum(axis=0)
    others = ([k for k in range(4) if k != state] for state in range(4))
    return np.array([_determinants(laplacian[np.ix_(rest, rest)]) for rest in others])


def _determinants(matrices: Array) -> Array:
    (a, b, c), (d, e, f), (g, h, i) = matrices
    return np.asarray(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g))


def _visits_in_the_limit(own: Array, other: Array) -> list[int]:
    """Where an endless game depends on its first moves: the lowest terms in the odds of a stop."""
    # No coefficient has as many bits as this, so an integer can hold the whole polynomial.
    bits = 16 + 3 * (own[5, 0] * other[5, 0]).bit_length()
    weights: list[int] = _visits(own, other, 1, 1 << bits)[:, 0].tolist()
    while not any(weight % (1 << bits) for weight in weights):
        weights = [weight >> bits for weight in weights]
    return [weight % (1 << bits) for weight in weights]
