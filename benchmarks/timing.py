"""How a job is timed: from arrays to the final answer, as a geometric mean over seeded games."""

import resource
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from statistics import geometric_mean, median

import numpy as np
import peers


def timed(function, data):
    """The median of up to five runs, for as many as fit in half a second."""
    times = []
    while len(times) < 5 and sum(times) < 0.5:
        start = time.perf_counter()
        answer = function(*data)
        times.append(time.perf_counter() - start)
    return median(times), answer


@dataclass(frozen=True)
class Job:
    """`make` takes a size and a random generator. `prepare` loads any kernel first.

    The goal is a least `ratio` to the peer, a least `speedup` over the first release, or a time
    `limit`. With a speedup, the first release runs the same job.
    """

    title: str
    make: Callable
    size: int
    solve: Callable
    peer: peers.Peer | None = None
    ratio: float | None = None
    limit: float | None = None
    seeds: int = 3
    warm_size: int | None = 12
    holds: Callable = lambda _: True
    speedup: float | None = None
    prepare: Callable = lambda: None

    def measure(self, seeds):
        if self.peer and not self.peer.is_installed:
            return {"missing": self.peer.needs}
        games = [
            self.make(self.size, np.random.default_rng(seed)) for seed in range(seeds or self.seeds)
        ]
        warm = self.warm_size and self.make(self.warm_size, np.random.default_rng(0))
        self.prepare()
        if warm:
            self.solve(*warm)
        ours = [timed(self.solve, data) for data in games]
        if not all(self.holds(answer) for _, answer in ours):
            raise SystemExit(f"{self.title}: the answer is not the known one")
        result = {"ours": geometric_mean(t for t, _ in ours), "memory": _peak_megabytes()}
        if self.peer:
            self.peer.solve(*(warm or games[0]))
            theirs = [timed(self.peer.solve, data) for data in games]
            for data, (_, mine), (_, other) in zip(games, ours, theirs, strict=True):
                if not self.peer.agrees(data, mine, other):
                    raise SystemExit(f"{self.title}: the answers disagree")
            result["theirs"] = geometric_mean(t for t, _ in theirs)
        return result


def _peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
