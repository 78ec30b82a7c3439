"""This builds the repeated prisoner's dilemma among memory-one strategies.

Such a strategy looks only at the last round, which ended CC, CD, DC or DD (own move first). So the
play of two of them is a Markov chain on these four states. After each round the game goes on with
the chance w, the `continuation`. Imagine that a game that stops begins afresh. Then the share of
rounds that end in each state is the stationary distribution of one chain:

    M[i][j] = w * (chance of j after i) + (1 - w) * (chance of j in a first round)

The mean payoff per round weights the four states' payoffs, R, S, T and P, by those shares. The
share of state i is in proportion to the determinant of I - M without row and column i. For I - M is
singular, so its adjugate times it, on either side, is 0. Each row of the adjugate is a multiple
of the shares, and each column is constant. So its diagonal, which holds those determinants, is such
a multiple too. This needs no division, so it is done in whole numbers, for all pairs at once.

For example, TFT against ALLD plays CD once, and then DD. With w = 9/10 a game lasts 10 rounds on
average, so the shares are 1/10 and 9/10. With S = 0, T = 5 and P = 1, TFT gets 9/10 a round, and
ALLD gets 5/10 + 9/10 = 7/5.
"""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from gamelcp.arithmetic.convert import as_vector
from gamelcp.arithmetic.numbers import Array, Placeholder, Vector, over_common_denominator
from gamelcp.catalog.parameters import exact
from gamelcp.errors import InputError, quoted
from gamelcp.hints import NumberLike, VectorLike
from gamelcp.labelled.labels import as_labels, position_of
from gamelcp.models.symmetric_game import SymmetricGame

# A rule gives the chance of cooperating at first, and after CC, CD, DC and DD, own move first.
_NAMED: dict[Hashable, tuple[NumberLike, ...]] = {
    "ALLC": (1, 1, 1, 1, 1),  # always cooperate
    "ALLD": (0, 0, 0, 0, 0),  # always defect
    "TFT": (1, 1, 0, 1, 0),  # tit for tat
    "WSLS": (1, 1, 0, 0, 1),  # win-stay, lose-shift
    "GRIM": (1, 1, 0, 0, 0),  # grim trigger
    "STFT": (0, 1, 0, 1, 0),  # suspicious tit for tat
    "GTFT": (1, 1, "1/3", 1, "1/3"),  # generous tit for tat
}


def repeated_prisoners_dilemma(
    strategies: Iterable[str] | Mapping[Any, VectorLike] = ("ALLC", "ALLD", "TFT"),
    *,
    R: NumberLike = 3,
    S: NumberLike = 0,
    T: NumberLike = 5,
    P: NumberLike = 1,
    continuation: NumberLike = "9/10",
    error: NumberLike = 0,
) -> SymmetricGame:
    """Payoffs are means per round, when another round follows with the chance `continuation`.

    `strategies` are names among ALLC, ALLD, TFT, WSLS, GRIM, STFT and GTFT, or a dict from names
    to five chances of cooperating: at first, and after CC, CD, DC and DD, own move first. Each
    move is flipped with the chance `error`. A continuation of 1 gives the limit of long games.

    >>> gl.catalog.repeated_prisoners_dilemma().stability("TFT").invader_shares
    {'ALLC': Fraction(1, 1)}
    """
    *payoffs, w, noise = exact(R=R, S=S, T=T, P=P, continuation=continuation, error=error)
    if not (0 <= w <= 1 and 0 <= noise <= 1):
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
    return SymmetricGame(_payoff_table(rules, payoffs, w), strategies=list(strategies))


def _rule(name: Hashable, chances: VectorLike, noise: Fraction) -> Vector:
    """Check a strategy's five chances, and return them as they are once errors flip some moves."""
    vector = as_vector(chances, f"strategy {quoted(name)}", 5)
    if not all(0 <= chance <= 1 for chance in vector):
        raise InputError(f"strategy {quoted(name)}: chances must be between 0 and 1")
    return tuple(chance * (1 - noise) + (1 - chance) * noise for chance in vector)


def _payoff_table(rules: list[Vector], payoffs: list[Fraction], w: Fraction) -> Array:
    """Return each rule's mean payoff against each. `w` is the chance of another round."""
    # Each column of `chances` is a rule, as five numerators and their denominator.
    scaled = list(map(_scaled, rules))
    chances = np.array([[*numerators, scale] for numerators, scale in scaled], object).T
    # One chain serves both players of a pair, since the other player sees CD as DC.
    with_cd_and_dc_swapped = chances[[0, 1, 3, 2, 4, 5]]
    rows, cols = np.triu_indices(len(rules))
    own, other = chances[:, rows], with_cd_and_dc_swapped[:, cols]
    (go_on,), rounds = _scaled([w])
    visits = _visits(own, other, go_on, rounds - go_on)
    for pair in np.flatnonzero(sum(visits) == 0).tolist():
        visits[:, pair] = _visits_in_the_limit(own[:, [pair]], other[:, [pair]])

    (R, S, T, P), scale = _scaled(payoffs)
    totals = visits.sum(axis=0) * scale
    table = np.empty((len(rules), len(rules)), object)
    table[rows, cols] = list(map(_ratio, np.array([R, S, T, P], object) @ visits, totals))
    table[cols, rows] = list(map(_ratio, np.array([R, T, S, P], object) @ visits, totals))
    return table


def _scaled(values: Sequence[Fraction]) -> tuple[list[Any], int]:
    """Return whole numerators and their denominator. A family's formulas stay as they are."""
    if any(isinstance(value, Placeholder) for value in values):
        return list(values), 1
    return over_common_denominator(values)


def _ratio(top: Any, bottom: Any) -> Any:
    return Fraction(top, bottom) if type(top) is type(bottom) is int else top / bottom


def _visits(own: Array, other: Array, go_on: int, stop: int) -> Array:
    """Return weights in proportion to the rounds that end CC, CD, DC and DD, by state and pair.

    `own` and `other` have a column for each pair, with five numerators and their denominator. The
    odds of another round are `go_on` to `stop`.
    """
    own_c, other_c = own[:5], other[:5]
    own_d, other_d = own[5] - own_c, other[5] - other_c
    # The axes are the next state, what went before (no round, or one of the states), and the pair.
    rounds = np.array([own_c * other_c, own_c * other_d, own_d * other_c, own_d * other_d])
    first_round, later_rounds = rounds[:, :1], rounds[:, 1:]
    # The Laplacian is a multiple of I - M, so each of its rows sums to zero.
    laplacian = -(later_rounds * go_on + first_round * stop).swapaxes(0, 1)
    for state in range(4):
        laplacian[state, state] -= laplacian[state].sum(axis=0)
    minors = []
    for state in range(4):
        rest = [kept for kept in range(4) if kept != state]
        minors.append(_determinants(laplacian[np.ix_(rest, rest)]))
    return np.array(minors)


def _determinants(matrices: Array) -> Array:
    """Return the determinants of 3 by 3 matrices that are stacked along the last axis."""
    (a, b, c), (d, e, f), (g, h, i) = matrices
    return np.asarray(a * (e * i - f * h) - b * (d * i - f * g) + c * (d * h - e * g))


def _visits_in_the_limit(own: Array, other: Array) -> list[int]:
    """Return one pair's weights in the limit as the chance of a stop falls to zero.

    If an endless game depends on its first moves, its weights are all zero. But each is a
    polynomial in the odds of a stop, and the lowest power that appears in any of them gives the
    limit. They are cubics that are 0 at 0, so their values at 1, 2 and 3 give their coefficients.
    """
    one, two, three = (_visits(own, other, 1, stop)[:, 0] for stop in (1, 2, 3))
    # These are 6 times the coefficients of the first, second and third powers.
    coefficients = (
        18 * one - 9 * two + 2 * three,
        -15 * one + 12 * two - 3 * three,
        3 * one - 3 * two + three,
    )
    weights: list[int] = next(each for each in coefficients if sum(each) != 0).tolist()
    return weights
