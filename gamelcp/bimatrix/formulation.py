"""A game as an LCP: Williams's blocks, or the best-reply polytopes."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

import numpy as np

from gamelcp.arithmetic.matrix import Matrix
from gamelcp.arithmetic.numbers import Vector
from gamelcp.bimatrix.mixes import Mix, Payoffs
from gamelcp.lcp.data import LCPData
from gamelcp.lcp.pivoting.polyhedra import ReplyPolytope, System


def blocks(payoffs: Payoffs) -> list[slice]:
    """Where each side's strategies are in z. The sides' value variables follow."""
    ends = list(accumulate(len(table) for table in payoffs))
    return [slice(end - len(table), end) for table, end in zip(payoffs, ends, strict=True)]


def block_lcp(payoffs: Payoffs) -> LCPData:
    """Costs max + 1 - payoff are positive, so the value variables need no sign split."""
    places = blocks(payoffs)
    strategies = places[-1].stop
    matrix = np.zeros((strategies + len(payoffs),) * 2, dtype=object)
    for side, table in enumerate(payoffs):
        exact = table.exact.astype(object)
        matrix[places[side], places[-1 - side]] = exact.max() + 1 - exact
        matrix[places[side], strategies + side] = -1
        matrix[strategies + side, places[side]] = 1
    return LCPData(Matrix(matrix), Matrix.of([[0] * strategies + [-1] * len(payoffs)]))


def mixes_in(z: Sequence[Fraction], payoffs: Payoffs) -> list[Mix]:
    return [Mix.of(z[place]) for place in blocks(payoffs)]


def tracing_covering(lcp: LCPData, priors: Sequence[Mix]) -> Vector:
    """The covering vector with which Lemke's path is the linear tracing procedure.

    z0 is then the weight on the prior. Van den Elzen and Talman's method, in this form.
    """
    shares = [share for prior in priors for share in prior.shares]
    return lcp.product([*shares, *[Fraction(0)] * len(priors)])


def reply_polytopes(payoffs: Payoffs) -> System[ReplyPolytope]:
    """For each side, its mixes against the other side's payoffs."""
    return System(ReplyPolytope(table.scaled[0]) for table in reversed(payoffs))
