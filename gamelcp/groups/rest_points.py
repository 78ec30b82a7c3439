"""This gives the verdict on a rest point of a group game, and on the flow near it.

M. Broom, C. Cannings and G. T. Vickers, "Multi-player matrix games", Bulletin of Mathematical
Biology 59, 1997. What a strategy earns is a polynomial in the population's shares. A mix is at rest
if all the strategies that it plays earn the same. It is an equilibrium if no other earns more.

A mix x is an evolutionarily stable strategy (ESS) if it earns more than every mix x + z near it
does, against that mix. With u for the earnings and J for their derivatives by the shares, that
asks for z.u(x + z) < 0, and this is about z.u(x) + z'Jz. At an equilibrium the first term is
negative, unless z leads to a mix of best replies, when it is 0. So the test depends on how many
best replies there are.

1. With one, the equilibrium is strict.
2. With two, it is a matter of the sign of one polynomial on each side of the point. The first
   derivative that is not 0 shows that.
3. With more, the point is an ESS if z'Jz < 0 for every step z towards another mix of best replies.
   It can be invaded if some z'Jz > 0. Otherwise higher derivatives matter. `higher_order.py`
   then tries a rational point, and an irrational one is undecided.

A face is the set of mixes on one support, and an edge is a face of two strategies. A `Root` has a
mix, and a bound on its `error` if the true point is irrational.

For example, let three hunters each earn 1 from a hare, or 4 from a stag if all of them hunt it.
With a share x of stag hunters, a stag gains 4 x^2 - 1 over a hare. Both pure points are strict
equilibria. The gain is 0 at x = 1/2, and is rising there, so that equilibrium can be invaded.
"""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import to_float
from gamelcp.budget import Budget
from gamelcp.dynamics.rest_points import Dynamics, local_dynamics, spectrum
from gamelcp.evolution.ess import Verdict, stability_form
from gamelcp.games.mixes import Mix
from gamelcp.groups.form import GroupForm
from gamelcp.groups.higher_order import Finding, by_higher_order
from gamelcp.lcp.copositivity import sign_on_cone
from gamelcp.polynomial.roots import Root, on_face


class Judged(NamedTuple):
    """This is a rest point with its verdict. None stands for whatever could not be decided.

    `gains` has the sign, -1, 0 or 1, of what each strategy earns over the mix's players. If it took
    more than the slopes to reach the verdict, `deeper` has what was found.
    """

    root: Root
    gains: list[int | None]
    verdict: Verdict | None
    deeper: Finding | None = None

    @property
    def is_nash(self) -> bool | None:
        if 1 in self.gains:
            return False
        return None if None in self.gains else True

    @property
    def best_replies(self) -> list[int]:
        """These strategies earn what the residents do. Those that are played come first."""
        support = self.root.mix.support
        tied = [strategy for strategy, sign in enumerate(self.gains) if sign == 0]
        return [*support, *(strategy for strategy in tied if strategy not in support)]


def judged(game: GroupForm, root: Root, budget: Budget) -> Judged:
    """Give the verdict on a mix that is known to be at rest."""
    support, earned = root.mix.support, game.polynomials
    gains = [
        0 if strategy in support else root.sign(polynomial - earned[support[0]])
        for strategy, polynomial in enumerate(earned)
    ]
    point = Judged(root, gains, None)
    if point.is_nash is None:
        return point
    replies = point.best_replies
    verdict: Verdict | None
    if not point.is_nash:
        verdict = Verdict.NOT_NASH
    elif len(replies) == 1:
        verdict = Verdict.STRICT
    elif len(replies) == 2:
        verdict = _verdict_on_edge(game, root, replies)
    else:
        verdict = _verdict_by_slopes(game, root, replies, budget)
    if verdict is None and not root.error:
        deeper = by_higher_order(game, root.mix, replies, budget)
        return Judged(root, gains, deeper.verdict, deeper)
    return Judged(root, gains, verdict)


def first_change(game: GroupForm, root: Root, edge: Sequence[int]) -> tuple[int, int]:
    """Return the order and the sign of the first nonzero derivative of the rarer strategy's gain.

    The gain is what it earns over the other strategy of the edge. The derivatives are by its share,
    with the other's held fixed, so they have the signs of those by its odds. The sign is 0 if the
    gain is 0 all along the edge.
    """
    rarer, other = root.rarer_first(edge)
    gain, order = on_face(game.polynomials[rarer] - game.polynomials[other], edge), 0
    # A root on an edge is always known exactly, so no sign is None.
    while not (sign := root.sign(gain)) and not gain.is_zero():
        gain, order = gain.derivative(rarer), order + 1
    return order, sign or 0


def _verdict_on_edge(game: GroupForm, root: Root, edge: Sequence[int]) -> Verdict:
    """An ESS pulls the rarer strategy's share back from above, and from below if it is played."""
    order, sign_above = first_change(game, root, edge)
    # By Taylor's theorem, the gain changes sign at the point just when that order is odd.
    sign_below = sign_above * (-1) ** order
    is_mixed = len(root.mix.support) == 2
    if sign_above > 0 or (is_mixed and sign_below < 0):
        return Verdict.INVADABLE
    # If the gain is 0 all along the edge, mutants on it tie and any others lose, which is neutral.
    return Verdict.ESS if sign_above else Verdict.NEUTRAL


def _verdict_by_slopes(
    game: GroupForm, root: Root, replies: list[int], budget: Budget
) -> Verdict | None:
    """Decide by the sign of z'Jz, if that is the same for every J within the root's error.

    `form` is the matrix of -2 z'Jz, times `scale`, for steps from the first reply to each other
    one. The first `free` of those lead to played strategies, so they can be taken either way, and
    the rest only forwards. `sign_on_cone` gives the least sign of a form over all such steps.
    """
    block, scale = game.slopes(root.mix.weights).block(replies, replies)
    form, free = np.array(stability_form(block), object), len(root.mix.support) - 1
    # This bounds how far the form can be from the one at the true root, as a multiple of z'z.
    largest, share = _error_in_slopes(game, root, replies)
    doubt = np.identity(len(form), object) * (largest * share * scale)
    low, high = Matrix(form - doubt).lists, Matrix(form + doubt).lists
    if sign_on_cone(low, free, budget).sign > 0:
        return Verdict.ESS
    if sign_on_cone(high, free, budget).sign < 0:
        return Verdict.INVADABLE
    # In pairs the slopes are the payoffs, so there are no higher derivatives.
    return Verdict.NEUTRAL if game.size == 2 and not root.error else None


def _error_in_slopes(
    game: GroupForm, root: Root, among: Sequence[int]
) -> tuple[Fraction, Fraction]:
    """Return the largest payoff among these, and the multiple of it that bounds the form's error.

    With k strategies and groups of d, a second derivative is at most d^2 times the largest payoff.
    So a slope is off by at most k d^2 times that and the root's error. An entry of the form sums 8
    slopes, and a matrix's norm is at most k times its largest entry. That makes 8 k^2 d^2.
    """
    if not root.error:
        return Fraction(0), Fraction(0)
    payoffs = game.payoffs.take(among, game.columns_among(0, [among])).exact.astype(object)
    return Fraction(abs(payoffs).max()), 8 * len(among) ** 2 * game.size**2 * root.error


def dynamics_at(game: GroupForm, point: Judged) -> Dynamics:
    """Classify the flow near a rest point, from the signs of its eigenvalues' real parts.

    An absent strategy grows at its gain. The rest move as in the matrix game J of the slopes. Row
    i of the two flows' Jacobians differs only in having x_i u_j or x_i (Jx)_j in column j. By
    Euler's theorem Jx is a multiple of u, which is constant on the support, so they agree on steps
    that sum to 0.
    """
    mix = point.root.mix
    # An undecided sign counts as 0, so that it can prove neither growth nor decay.
    signs = {sign or 0 for sign, weight in zip(point.gains, mix.weights, strict=True) if not weight}
    if len(mix.support) == 2:
        order, sign = first_change(game, point.root, mix.support)
        # The eigenvalue along an edge has the sign of the first derivative.
        signs.add(sign if order == 1 else 0)
    elif len(mix.support) > 2:
        within = game.slopes(mix.weights).take(mix.support, mix.support)
        found = spectrum(within, Mix(tuple(filter(None, mix.weights))))
        # The k eigenvalues move by at most 4 (|G| + |H|)^(1 - 1/k) |G - H|^(1/k), by a theorem of
        # Bhatia, Elsner and Krause. Here k is count - 1, and G and H are the flow's Jacobians at
        # the mix and at the true root. Each has a norm below 10 * count * size * largest, which
        # gives the 80 as 4 * 2 * 10.
        largest, share = _error_in_slopes(game, point.root, mix.support)
        count = len(within)
        least = 80 * count * game.size * to_float(largest) * float(share) ** (1 / (count - 1))
        # A real part smaller than `least` may have another sign at the true root, so counts as 0.
        signs |= {sign if abs(value.real) >= least else 0 for value, sign in found}
    return local_dynamics(signs)
