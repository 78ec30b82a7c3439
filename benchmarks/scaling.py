"""Time against size, for all equilibria of random games."""

from statistics import geometric_mean

import calls
import inputs
import numpy as np
import peers
import timing

# A solver is dropped once its mean passes this many seconds.
PATIENCE = 1.5
SEEDS = 3


def measure():
    solvers = {"gamelcp": calls.all_equilibria}
    solvers |= {
        peer.name: peer.solve
        for peer in (peers.VERTICES, peers.LRSNASH, peers.NASHPY)
        if peer.is_installed
    }
    curves = {}
    for name, solve in solvers.items():
        solve(*inputs.RANDOM(11 if name == "gamelcp" else 4, np.random.default_rng(0)))
        curve = curves[name] = []
        while not curve or curve[-1][1] < PATIENCE:
            size = 4 + 2 * len(curve)
            games = (inputs.RANDOM(size, np.random.default_rng(seed)) for seed in range(SEEDS))
            curve.append((size, geometric_mean(timing.timed(solve, game)[0] for game in games)))
    return curves


def draw(curves, path):
    from gamelcp.plot import style

    ax = style.new_axes(None, (6.4, 3.8))
    for at, (name, curve) in enumerate(curves.items()):
        ax.semilogy(
            *zip(*curve, strict=True), marker="os^D"[at], label=name, **style.line_style(at)
        )
    ax.set(xlabel="n, for a random n by n game", ylabel="seconds to list all equilibria")
    ax.xaxis.get_major_locator().set_params(integer=True)
    ax.legend(frameon=False)
    ax.figure.savefig(path, dpi=110)
