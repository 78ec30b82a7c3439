"""The size of the compiled tree search, and its speed without the exact leaves.

python benchmarks/nodes.py
"""

import time
from statistics import geometric_mean

import calls
import inputs
import numpy as np

import gamelcp as gl
from gamelcp.bimatrix.formulation import reply_polytopes
from gamelcp.budget import Budget
from gamelcp.lcp.tree.compiled import CompiledTree
from gamelcp.lcp.tree.unit_box import unit_box


def search(size, seed):
    game = gl.Game(*inputs.RANDOM(size, np.random.default_rng(seed)))
    tree = CompiledTree([unit_box(polytope, Budget()) for polytope in reply_polytopes(game.form)])
    start = time.perf_counter()
    leaves = sum(1 for _ in tree.paths(Budget(calls.TIME_LIMIT)))
    return tree.nodes, leaves, time.perf_counter() - start


if __name__ == "__main__":
    search(4, 0)
    print("| Random game | Nodes | Leaves | Time for a node |\n|---|---|---|---|")
    for size in (16, 24, 32):
        nodes, leaves, seconds = map(
            geometric_mean, zip(*(search(size, seed) for seed in range(3)), strict=True)
        )
        print(f"| {size}x{size} | {nodes:,.0f} | {leaves:,.0f} | {seconds / nodes * 1e6:.2f} µs |")
