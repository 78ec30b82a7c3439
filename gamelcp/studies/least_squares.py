"""Payoffs fitted to observations by exact least squares, and draws of how far off they may be.

An observation is a strategy's payoff against a mix, which in a table of replicates is pure. Payoffs
that are observed together form a block, and each block has a variance of its own.

A draw adds to each block a multivariate t error on its residual degrees of freedom. For two cells
that is the method of W. U. Behrens and R. A. Fisher ("The fiducial argument in statistical
inference", Annals of Eugenics 6, 1935). Resampling the observations themselves would be far too
sure of a few replicates.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gamelcp.arithmetic.linalg import inverse
from gamelcp.arithmetic.numbers import Array, Exact, to_float
from gamelcp.arithmetic.partition import Partition

# The weight of each pool of payoffs in what was observed, and the value that was observed.
Observation = tuple[dict[int, Exact], Fraction]


class Undetermined(Exception):
    """The observations do not fix this pool's payoff."""

    def __init__(self, pool: int) -> None:
        super().__init__(pool)
        self.pool = pool


class Block(NamedTuple):
    """`root` times its transpose is the covariance of the `values`."""

    pools: list[int]
    values: list[Fraction]
    root: Array
    observations: int

    @property
    def freedom(self) -> int:
        return self.observations - len(self.pools)


def fitted_blocks(observations: Sequence[Observation], count: int) -> Iterator[Block]:
    groups = Partition(count, (list(weights) for weights, _ in observations)).sets()
    first = {pool: pools[0] for pools in groups for pool in pools}
    by_block: dict[int, list[Observation]] = defaultdict(list)
    for observation in observations:
        by_block[first[next(iter(observation[0]))]].append(observation)
    return (_fitted(pools, by_block[pools[0]]) for pools in groups)


def _fitted(pools: list[int], observations: list[Observation]) -> Block:
    design = np.array([[own.get(pool, 0) for pool in pools] for own, _ in observations], object)
    seen, freedom = np.array([value for _, value in observations], object), len(design) - len(pools)
    try:
        if freedom < 0:
            raise ZeroDivisionError
        spread = np.array(inverse((design.T @ design).tolist()), object)
    except ZeroDivisionError:
        raise Undetermined(pools[0]) from None
    values = spread @ (design.T @ seen)
    residuals = np.array(list(map(to_float, seen - design @ values)))
    sizes, axes = np.linalg.eigh(spread.astype(float))
    root = axes * np.sqrt(sizes.clip(0) / max(freedom, 1)) * np.hypot.reduce(residuals, initial=0)
    return Block(pools, values.tolist(), root, len(design))


def drawn_errors(blocks: Sequence[Block], count: int, seed: int) -> Array:
    """By draw and pool."""
    random = np.random.default_rng(seed)
    errors = np.zeros((count, sum(len(block.pools) for block in blocks)))
    for block in (block for block in blocks if block.freedom):
        widths = np.sqrt(block.freedom / random.chisquare(block.freedom, (count, 1)))
        errors[:, block.pools] = (
            widths * random.normal(size=(count, len(block.pools))) @ block.root.T
        )
    return errors
