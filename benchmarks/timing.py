"""How a job is timed: from arrays to the final answer, as a geometric mean over seeded games."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import geometric_mean, median

import numpy as np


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

    The goal is a least `ratio` to the first peer, a least `best_ratio` to the quickest peer, or a
    time `limit`. `holds` checks an answer. `shown` words anything in the first answer that is worth
    reporting, and `tally` anything in them all.
    """

    title: str
    make: Callable
    size: int
    solve: Callable
    peers: Sequence = ()
    ratio: float | None = None
    best_ratio: float | None = None
    limit: float | None = None
    seeds: int = 3
    warm_size: int | None = 12
    holds: Callable = lambda _: True
    prepare: Callable = lambda: None
    shown: Callable = lambda _: ""
    tally: Callable = lambda _: ""

    def measure(self, seeds=None):
        """Our seconds, and each peer's: None if absent, 0 if wrong, or minus a cap it hit."""
        games = [
            self.make(self.size, np.random.default_rng(seed)) for seed in range(seeds or self.seeds)
        ]
        warm = self.warm_size and self.make(self.warm_size, np.random.default_rng(0))
        self.prepare()
        if warm:
            self.solve(*warm)
        times, answers = zip(*(timed(self.solve, data) for data in games), strict=True)
        if not all(map(self.holds, answers)):
            raise SystemExit(f"{self.title}: the answer is not the known one")
        result = {
            "ours": geometric_mean(times),
            "memory": _peak_megabytes(),
            "shown": self.shown(answers[0]) + self.tally(answers),
        }
        theirs = {peer.name: self._beside(peer, warm, games, answers) for peer in self.peers}
        return {**result, "theirs": theirs}

    def _beside(self, peer, warm, games, ours):
        if not peer.is_installed:
            return None
        if peer.cap and not all(_ends_within(peer.cap, peer.solve, data) for data in games):
            return -peer.cap
        peer.solve(*(warm or games[0]))
        times, answers = zip(*(timed(peer.solve, data) for data in games), strict=True)
        if not all(map(peer.agrees, games, ours, answers)):
            if peer.may_fail and all(map(peer.agrees, games, ours, ours)):
                return 0
            raise SystemExit(f"{self.title}: {peer.name} disagrees")
        return geometric_mean(times)


def _ends_within(seconds, function, data):
    """In a process of its own, since compiled code does not stop on a signal."""
    trial = multiprocessing.get_context("fork").Process(target=function, args=data)
    trial.start()
    trial.join(seconds)
    has_ended = not trial.is_alive()
    trial.kill()
    return has_ended


def _peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
