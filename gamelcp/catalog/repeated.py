"""The repeated prisoner's dilemma among memory-one strategies."""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.linalg import dot, inverse
from gamelcp.arithmetic.numbers import Vector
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
    move is flipped with the chance `error`.

    >>> repeated_prisoners_dilemma().stability("TFT").invader_shares
    {'ALLC': Fraction(1, 1)}
    """
    *payoffs, weight, noise = exact(R=R, S=S, T=T, P=P, continuation=continuation, error=error)
    if not (0 <= weight < 1 and 0 <= noise <= 1):
        raise InputError("continuation must be at least 0 and below 1, and error between 0 and 1")
    if not isinstance(strategies, Mapping):
        names = list(_NAMED)
        strategies = {
            name: _NAMED[names[position_of(name, names, "strategies")]]
            for name in as_labels(strategies, "strategies")
        }
    rules = {name: _rule(name, chances, noise) for name, chances in strategies.items()}
    return SymmetricGame.from_function(
        lambda own, other: dot(_visits(rules[own], rules[other], weight), payoffs), list(rules)
    )


def _rule(name: Hashable, chances: Any, noise: Fraction) -> Vector:
    vector = as_vector(chances, f"strategy {quoted(name)}", 5)
    if not all(0 <= chance <= 1 for chance in vector):
        raise InputError(f"strategy {quoted(name)}: chances must be between 0 and 1")
    return tuple(chance * (1 - noise) + (1 - chance) * noise for chance in vector)


def _visits(own: Vector, other: Vector, weight: Fraction) -> list[Fraction]:
    """The discounted share of rounds that end CC, CD, DC and DD."""
    mirrored = (other[0], other[1], other[3], other[2], other[4])
    first, *moves = (
        [p * q, p * (1 - q), (1 - p) * q, (1 - p) * (1 - q)]
        for p, q in zip(own, mirrored, strict=True)
    )
    resolvent = inverse(
        [
            [(i == j) - weight * chance for j, chance in enumerate(row)]
            for i, row in enumerate(moves)
        ]
    )
    return [(1 - weight) * dot(first, column) for column in zip(*resolvent, strict=True)]
