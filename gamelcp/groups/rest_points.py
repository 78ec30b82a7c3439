"""The rest points of a group game, with the verdict on each.

M. Broom, C. Cannings and G. T. Vickers, "Multi-player matrix games", Bulletin of Mathematical
Biology 59, 1997. A mix is an ESS if it earns more than every mix near it does, against that mix.
With two strategies that is a matter of the sign of one polynomial. With more, the game of the
payoffs' slopes decides it, unless that game is only neutrally stable.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.algebraic import sign_at
from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import to_float
from gamelcp.budget import Budget
from gamelcp.dynamics.rest_points import Dynamics, local_dynamics, spectrum
from gamelcp.evolution.ess import Verdict, stability_form
from gamelcp.games.mixes import Mix
from gamelcp.groups.form import GroupForm
from gamelcp.groups.roots import InnerRoots, Root, in_odds, on_face, roots_on_edge
from gamelcp.lcp.copositivity import sign_on_cone


class Judged(NamedTuple):
    """`gains` has the sign of each strategy's gain over the residents. None is undecided."""

    root: Root
    gains: list[int | None]
    verdict: Verdict | None

    @property
    def is_nash(self) -> bool | None:
        return False if 1 in self.gains else None if None in self.gains else True


def rest_points(
    game: GroupForm, only_nash: bool, unsettled: list[tuple[int, ...]], budget: Budget
) -> Iterator[Judged]:
    """Adds to `unsettled` the supports that may hold more."""
    count, earned = len(game.payoffs), game.polynomials
    for support in (
        own for size in range(1, count + 1) for own in combinations(range(count), size)
    ):
        budget.check()
        if _is_ruled_out(game, support, only_nash):
            continue
        gains = [on_face(earned[own] - earned[support[0]], support) for own in support[1:]]
        inner = InnerRoots(gains, support, count, budget) if len(support) > 2 else None
        is_flat = len(support) == 2 and gains[0].is_zero()
        if len(support) == 2:
            roots = [] if is_flat else roots_on_edge(gains[0], support, count, budget)
        else:
            roots = (
                sorted(inner, key=lambda own: own.mix.shares)
                if inner
                else [Root(Mix.pure(support[0], count))]
            )
        found = [judged(game, root, budget) for root in roots]
        yield from (own for own in found if own.is_nash or not only_nash)
        if is_flat or (inner and not inner.is_settled) or any(own.is_nash is None for own in found):
            unsettled.append(support)


def _is_ruled_out(game: GroupForm, support: tuple[int, ...], only_nash: bool) -> bool:
    """Whether one of its strategies is weakly dominated there, so strictly worse inside it."""
    rivals, earned = range(len(game.payoffs)) if only_nash else support, game.polynomials
    leads = (
        on_face(earned[rival] - earned[own], support).coeffs()
        for rival in rivals
        for own in support
    )
    return any(own and min(own) > 0 for own in leads)


def judged(game: GroupForm, root: Root, budget: Budget) -> Judged:
    """For a rest point."""
    support, earned = root.mix.support, game.polynomials
    gains = [
        0 if at in support else root.sign(own - earned[support[0]]) for at, own in enumerate(earned)
    ]
    replies = [*support, *(at for at, sign in enumerate(gains) if sign == 0 and at not in support)]
    if 1 in gains or None in gains:
        return Judged(root, gains, Verdict.NOT_NASH if 1 in gains else None)
    if len(replies) <= 2:
        return Judged(
            root,
            gains,
            _verdict_on_edge(game, root, replies) if replies[1:] else Verdict.STRICT,
        )
    return Judged(root, gains, _verdict_by_slopes(game, root, replies, budget))


def _first_change(game: GroupForm, root: Root, edge: Sequence[int]) -> tuple[int, int]:
    """The order and the sign of the first derivative that is not 0, of the rarer strategy's gain.

    The derivatives are by the odds, which rise with its share.
    """
    rarer, other = root.rarer_first(edge)
    gain = in_odds(game.polynomials[rarer] - game.polynomials[other], rarer, other)
    odds, order = root.odds or Fraction(root.mix.weights[rarer], root.mix.weights[other]), 0
    while not (sign := sign_at(gain, odds)) and not gain.is_zero():
        gain, order = gain.derivative(), order + 1
    return order, sign


def _verdict_on_edge(game: GroupForm, root: Root, edge: Sequence[int]) -> Verdict | None:
    """An ESS pulls the rarer strategy's share back from above, and from below if it is played."""
    order, sign = _first_change(game, root, edge)
    is_mixed = len(root.mix.support) == 2
    if sign > 0 or (is_mixed and sign * (-1) ** order < 0):
        return Verdict.INVADABLE
    # Along a flat edge of a larger game, mutants that also hold a worse reply still lose.
    return Verdict.ESS if sign else Verdict.NEUTRAL


def _verdict_by_slopes(
    game: GroupForm, root: Root, replies: list[int], budget: Budget
) -> Verdict | None:
    block, scale = game.slopes(root.mix.weights).block(replies, replies)
    form, free = np.array(stability_form(block), object), len(root.mix.support) - 1
    # This bounds how far the form can be from the one at the true root, as a multiple of z'z.
    largest, share = _error_in_slopes(game, root, replies)
    doubt = np.identity(len(form), object) * (largest * share * scale)
    low, high = (Matrix(own).lists for own in (form - doubt, form + doubt))
    if sign_on_cone(low, free, budget).sign > 0:
        return Verdict.ESS
    if sign_on_cone(high, free, budget).sign < 0:
        return Verdict.INVADABLE
    return Verdict.NEUTRAL if game.size == 2 and not root.error else None


def _error_in_slopes(
    game: GroupForm, root: Root, among: Sequence[int]
) -> tuple[Fraction, Fraction]:
    """The largest payoff among these, and the share of it by which the slopes can be off."""
    if not root.error:
        return Fraction(0), Fraction(0)
    payoffs = game.payoffs.take(among, game.columns_among(0, [among])).exact.astype(object)
    return Fraction(abs(payoffs).max()), 8 * len(among) ** 2 * game.size**2 * root.error


def dynamics_at(game: GroupForm, point: Judged) -> Dynamics:
    """Absent strategies grow at their gain, and the rest move as in the game of the slopes."""
    mix = point.root.mix
    signs = {sign or 0 for sign, weight in zip(point.gains, mix.weights, strict=True) if not weight}
    if len(mix.support) == 2:
        order, sign = _first_change(game, point.root, mix.support)
        signs.add(sign * (order == 1))
    elif len(mix.support) > 2:
        within = game.slopes(mix.weights).take(mix.support, mix.support)
        found = spectrum(within, Mix(tuple(filter(None, mix.weights))))
        # The k eigenvalues move by at most 4 (|J| + |J'|)^(1 - 1/k) |J - J'|^(1/k), by a theorem
        # of Bhatia, Elsner and Krause. A Jacobian's norm is below 10 * count * size * largest.
        largest, share = _error_in_slopes(game, point.root, mix.support)
        count = len(within)
        least = 80 * count * game.size * to_float(largest) * float(share) ** (1 / (count - 1))
        signs |= {sign * (abs(value.real) >= least) for value, sign in found}
    return local_dynamics(signs)
