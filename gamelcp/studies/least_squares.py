"""This module fits payoffs to observations by exact least squares, and draws their likely errors.

An observation is a strategy's payoff against a mix, which in a table of replicates is pure. So it
is a weighted sum of the unknown payoffs, plus noise. Each unknown is a pool: one cell of the game,
or several that are tied. Pools that are observed together form a block, which is one regression
with a variance of its own.

    the textbook                        here
    X, with n rows and p columns        `design`, with a row of weights for each observation
    y                                   `earned`
    b = (X'X)^-1 X'y                    `values`
    n - p                               `freedom`
    s^2 = |y - Xb|^2 / (n - p)          the variance of the noise
    s^2 (X'X)^-1, the covariance of b   `root` times its transpose

Let the noise be normal, with the unknown variance v. Then the error of b is normal with the
covariance v (X'X)^-1, and s^2 / v is an independent chi-square over its n - p degrees of freedom.
So the error is `root` times a standard normal vector, divided by the square root of that ratio.
This quotient is a multivariate t, in which v no longer appears, and a draw adds one to each block.

For two cells that is the method of W. U. Behrens and R. A. Fisher ("The fiducial argument in
statistical inference", Annals of Eugenics 6, 1935). Resampling the observations themselves would
be far too sure of a few replicates.

A line with a whole weight counts as so many observations. If any weight is not whole, the weights
only say how precise the lines are, and n counts the lines. Either way X'X becomes X'WX.

For example, let one cell have the replicates 1, 2 and 6. Then b = 3 and s^2 = 14/2, so b has the
variance 7/3. A draw adds to b the standard error, 1.53, times a t with 2 degrees of freedom.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.linalg import inverse
from gamelcp.arithmetic.numbers import Array, Exact, to_float
from gamelcp.arithmetic.partition import Partition


class Observation(NamedTuple):
    """The payoff that was `earned` is that of some pools, in these `shares`."""

    shares: dict[int, Exact]
    earned: Fraction
    weight: Exact = 1


class Undetermined(Exception):
    """The observations do not fix this pool's payoff."""

    def __init__(self, pool: int) -> None:
        super().__init__(pool)
        self.pool = pool


class Block(NamedTuple):
    """A block is the fit of some pools that were observed together.

    `values` are their payoffs, and `root` times its transpose is the covariance of those.
    `observations` counts the observations that they rest on.
    """

    pools: list[int]
    values: list[Fraction]
    root: Array
    observations: int
    payoffs: int = 1  # Each observation has so many.

    @property
    def freedom(self) -> int:
        """Count the residual degrees of freedom. With none, the noise cannot be measured."""
        return self.observations - len(self.pools) // self.payoffs

    def standard_error(self, pool: int) -> float | None:
        """Return the standard error of one pool's payoff, or None if it cannot be measured."""
        if not self.freedom:
            return None
        return float(np.hypot.reduce(self.root[self.pools.index(pool)], initial=0))


def fitted_blocks(observations: Sequence[Observation], pool_count: int) -> Iterator[Block]:
    """Split the pools into blocks that no observation links, and fit each block."""
    blocks = Partition(pool_count, (list(each.shares) for each in observations)).sets()
    block_of = {pool: number for number, pools in enumerate(blocks) for pool in pools}
    by_block: dict[int, list[Observation]] = defaultdict(list)
    for observation in observations:
        any_pool = next(iter(observation.shares))
        by_block[block_of[any_pool]].append(observation)
    are_counts = all(each.weight.denominator == 1 for each in observations)
    return (_fitted(pools, by_block[number], are_counts) for number, pools in enumerate(blocks))


def _fitted(pools: list[int], observations: list[Observation], are_counts: bool) -> Block:
    """Solve one block's normal equations in fractions. Only the covariance is in floats."""
    if len(observations) < len(pools):
        raise Undetermined(pools[0])
    rows = [[each.shares.get(pool, 0) for pool in pools] for each in observations]
    design = np.array(rows, object)
    earned = np.array([each.earned for each in observations], object)
    weights = np.array([each.weight for each in observations], object)
    count = int(weights.sum()) if are_counts else len(observations)
    try:
        gram_inverse = np.array(inverse((design.T * weights @ design).tolist()), object)
    except ZeroDivisionError:
        raise Undetermined(pools[0]) from None
    values = gram_inverse @ (design.T * weights @ earned)
    residuals = np.array(list(map(to_float, earned - design @ values)))
    # If (X'X)^-1 = V D V', then s V sqrt(D) is a root of the covariance.
    eigenvalues, eigenvectors = np.linalg.eigh(gram_inverse.astype(float))
    residual_length = np.hypot.reduce(residuals * np.sqrt(weights.astype(float)), initial=0)
    freedom = max(count - len(pools), 1)
    root = eigenvectors * np.sqrt(eigenvalues.clip(0) / freedom) * residual_length
    return Block(pools, values.tolist(), root, count)


def paired(first: Block, second: Block, total: Block, offset: int) -> Block:
    """Join the fits of two players' payoffs in one pool, given the fit of their sum.

    The same lines gave both, so their errors are correlated. The second's pool moves by `offset`.
    """
    own, other, of_sum = (abs(block.root.item()) for block in (first, second, total))
    # The variance of a sum is that of its parts plus twice their covariance.
    correlation = (of_sum**2 - own**2 - other**2) / (2 * own * other) if own and other else 0.0
    correlation = min(max(correlation, -1), 1)
    root = np.array([[own, 0], [other * correlation, other * (1 - correlation**2) ** 0.5]])
    (pool,) = first.pools
    values = [*first.values, *second.values]
    return Block([pool, pool + offset], values, root, first.observations, payoffs=2)


def drawn_errors(blocks: Sequence[Block], count: int, seed: int) -> Array:
    """Draw errors of the payoffs, with a row for each of `count` draws and a column for each pool.

    A block with no degrees of freedom is taken as certain.
    """
    random = np.random.default_rng(seed)
    errors = np.zeros((count, sum(len(block.pools) for block in blocks)))
    for block in blocks:
        if not block.freedom:
            continue
        # A multivariate t is a normal vector divided by sqrt(chi-square / freedom).
        widths = np.sqrt(block.freedom / random.chisquare(block.freedom, (count, 1)))
        normals = random.normal(size=(count, len(block.pools)))
        errors[:, block.pools] = (widths * normals) @ block.root.T
    return errors
