"""A `Budget` gives a long computation its time limit, its response to Ctrl-C, and a progress bar.

A solver calls `budget.check()` in its loops, which raises `Stopped` once the time is up. Its caller
chooses what happens then:

    with budget.guard():                    keep what was found, with the reason in `budget.stopped`
    with all_or_nothing(limit) as budget:   raise TimeoutError, since a part is of no use
    with budget.at_most(seconds):           drop this attempt, and go on to another

For example, this search never ends by itself. After two seconds `check` raises, the guard catches
that, and the program goes on with `results` intact and `budget.stopped` equal to `Stop.TIME_LIMIT`.

    budget, results = Budget(time_limit=2), []
    with budget.guard():
        while True:
            budget.check()
            results.append(next_result())

A deadline is a reading of `time.monotonic`, with infinity for "never". The durations below are
rules of thumb about what a person will wait for.
"""

import math
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from enum import StrEnum
from itertools import chain
from numbers import Real
from typing import Any, TypeVar

from gamelcp.errors import InputError, quoted

Item = TypeVar("Item")

# Work that ends sooner than this needs no bar.
_QUIET_SECONDS = 1.0
_REFRESH_SECONDS = 0.2
# Work with no time limit says after this long how it could be cut short.
_PATIENT_SECONDS = 10.0
# A second Ctrl-C this soon after the first is meant for the whole program.
_INSISTING_SECONDS = 3.0

# A simple loop over this many items takes a few hundredths of a second.
_PACE = 10_000

_last_interrupt = -math.inf
# This is how long all the budgets so far have been paused.
_paused_seconds = 0.0
# This is the budget of the innermost `guard` or `all_or_nothing` block.
_running: ContextVar["Budget | None"] = ContextVar("running", default=None)


class Stop(StrEnum):
    """This says why a computation ended before it had proved its answer complete.

    >>> gl.Game([[1]], [[1]]).equilibria(time_limit=0).stopped
    <Stop.TIME_LIMIT: 'time_limit'>
    """

    TIME_LIMIT = "time_limit"
    INTERRUPTED = "interrupted"
    # These two are limits on the size of one method's table, and on the length of a pivoting path.
    COLUMN_LIMIT = "column_limit"
    PIVOT_LIMIT = "pivot_limit"
    WORKER_DIED = "worker_died"
    # In these two no limit was reached, but the method could not prove its answer complete.
    CONTINUUM = "continuum"
    UNSETTLED = "unsettled"

    @property
    def phrase(self) -> str:
        """Return the reason as a clause for a message."""
        if self is Stop.INTERRUPTED:
            return "the search was interrupted"
        if self is Stop.WORKER_DIED:
            return "a worker died, perhaps for lack of memory"
        if self is Stop.UNSETTLED:
            return "a continuum or a singular point could not be settled"
        if self is Stop.CONTINUUM:
            return "a continuum of equilibria may hold more"
        return f"the {self.replace('_', ' ')} was reached"


class Stopped(Exception):
    """This unwinds a computation to the nearest `guard`, `at_most` or `all_or_nothing` block."""

    def __init__(self, reason: Stop) -> None:
        super().__init__(reason)
        self.reason = reason


class Relayed(KeyboardInterrupt):
    """This passes on a Ctrl-C that an inner guard has caught, without counting it twice."""


def _take_interrupt() -> bool:
    """Warn of a Ctrl-C and return True, or return False if it is the second in quick succession.

    A second one must reach the user's program.
    """
    global _last_interrupt
    previous, _last_interrupt = _last_interrupt, time.monotonic()
    if _last_interrupt - previous < _INSISTING_SECONDS:
        return False
    # Python shows the same warning only once, so the time is put in to make each one new. The stack
    # level skips this module and contextlib, to point towards the caller.
    warnings.warn(
        f"interrupted at {time.strftime('%X')}, so this result is incomplete. Press Ctrl-C again "
        "to stop the program",
        stacklevel=5,
    )
    return True


def on_terminal() -> bool:
    """Tell whether standard error, where a progress bar goes, is a terminal."""
    return sys.stderr is not None and sys.stderr.isatty()


def _seconds(time_limit: object) -> float:
    """Check a time limit, and return it in seconds. None is an infinite limit."""
    if time_limit is None:
        return math.inf
    if isinstance(time_limit, Real) and not isinstance(time_limit, bool) and float(time_limit) >= 0:
        return float(time_limit)
    raise InputError(f"time_limit must be a number of seconds, not {quoted(time_limit)}")


class Budget:
    """A budget is the clock of one computation. Its loops must call `check` often.

    They also keep `done`, the share of the work that is finished, and `found`, the number of
    solutions, up to date for the progress bar. `progress=None` shows a bar on a terminal or in
    Jupyter once the computation has run for a second. If there is no time limit, a long run says
    once how to cut it short, and adds any `advice` that the solver has set.

    `work` is a rough count of the effort so far, in operations on small integers. Unlike the time,
    it is the same in every run, so searches that take turns go by it.
    """

    def __init__(self, time_limit: float | None = None, progress: bool | None = False) -> None:
        now = time.monotonic()
        self._deadline = now + _seconds(time_limit)
        self._next_refresh = now if progress else math.inf
        self._has_bar = bool(progress)
        if progress is None:
            self._has_bar = on_terminal() or "ipykernel" in sys.modules
        # By default, wake after a short wait to draw the bar. With no bar and no limit, wake later,
        # only to give the advice.
        if progress is None and (self._has_bar or time_limit is None):
            self._next_refresh = now + (_QUIET_SECONDS if self._has_bar else _PATIENT_SECONDS)
        self._advise_at = now + _PATIENT_SECONDS if time_limit is None else math.inf
        self.advice = self.corner_advice = ""
        self.has_many_corners = False
        # These say what to try if the search finds nothing, how long to wait for that, and when.
        self._attempt: Callable[[], None] | None = None
        self._is_done: Callable[[], bool] | None = None
        self._gap = self._attempt_at = math.inf
        self._bar: Any = None
        self.done = 0.0
        self.found = 0
        self.work = 0
        self.stopped: Stop | None = None

    @property
    def remaining(self) -> float:
        """Return the seconds that are left."""
        return max(self._deadline - time.monotonic(), 0.0)

    @property
    def wall_deadline(self) -> float:
        """Return the deadline in a form that another process can use, through `until`.

        Monotonic clocks cannot be compared between machines, so this uses the time of day.
        """
        return time.time() + self.remaining

    @classmethod
    def until(cls, wall_deadline: float) -> "Budget":
        """Return a budget that ends at another budget's `wall_deadline`."""
        return cls(max(wall_deadline - time.time(), 0.0))

    def check(self) -> None:
        """Raise `Stopped` if the time is up, and refresh the progress bar when that is due."""
        now = time.monotonic()
        if now >= self._deadline:
            raise Stopped(Stop.TIME_LIMIT)
        if now >= self._attempt_at:
            self._make_attempt()
        if now >= self._next_refresh:
            self._next_refresh = now + _REFRESH_SECONDS
            if now >= self._advise_at:
                self._advise()
            if self._has_bar:
                self._show_progress()

    def over(self, items: Iterable[Item]) -> Iterator[Item]:
        """Yield the items, with a check before each."""
        for item in items:
            self.check()
            yield item

    def wait_for(self, work: Callable[[], Item]) -> Item:
        """Run a library's long call in a thread, and check the clock while waiting for its result.

        The call cannot be interrupted, so after a limit or Ctrl-C it is left to end unseen.
        """
        from concurrent.futures import ThreadPoolExecutor, wait

        pool = ThreadPoolExecutor(1)
        future = pool.submit(work)
        pool.shutdown(wait=False)
        while wait([future], _REFRESH_SECONDS).not_done:
            self.check()
        return future.result()

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock inside the block, so that Numba's compiling does not use up the limit."""
        global _paused_seconds
        start = time.monotonic()
        try:
            yield
        finally:
            pause = time.monotonic() - start
            _paused_seconds += pause
            self._deadline += pause
            self._next_refresh += pause
            self._advise_at += pause
            self._attempt_at += pause

    @contextmanager
    def at_most(self, seconds: float) -> Iterator[None]:
        """Give up on the block in silence after these seconds, or half of those that are left.

        The half leaves time for the next attempt. If the whole limit has passed, the first `check`
        after the block raises again.
        """
        deadline, start = self._deadline, time.monotonic()
        self._deadline = shortened = start + min(seconds, self.remaining / 2)
        try:
            with suppress(Stopped):
                yield
        finally:
            # Any pause in the block has moved the deadline on.
            self._deadline = deadline + (self._deadline - shortened)

    @contextmanager
    def guard(self) -> Iterator[None]:
        """Turn a limit or Ctrl-C inside the block into `stopped`."""
        outer = _running.set(self)
        try:
            yield
        except Stopped as stop:
            self.stopped = stop.reason
        except KeyboardInterrupt as interrupt:
            # A first Ctrl-C, or one already counted, ends only this block. A second goes on up.
            if not isinstance(interrupt, Relayed) and not _take_interrupt():
                raise
            self.stopped = Stop.INTERRUPTED
        finally:
            _running.reset(outer)
            self._attempt = self._is_done = None
            self.close_bar()

    def note_many_corners(self) -> None:
        """Record that a convex set has very many corners to list, and soon give `corner_advice`."""
        if self.corner_advice and not self.has_many_corners:
            self.advice = self.corner_advice
            if self._deadline == math.inf:
                self._advise_at = time.monotonic() + _QUIET_SECONDS
        self.has_many_corners = True

    def while_empty_handed(
        self, attempt: Callable[[], None], is_done: Callable[[], bool] | None = None
    ) -> None:
        """Have `check` break off now and then to make this attempt, until something is `found`.

        The first attempt comes after a second, or once half the time is gone. Each may take half as
        long as the gap before it, so most of the time goes on the search. The gaps grow. Given
        `is_done`, the attempts go on until that says so instead.
        """
        self._attempt, self._gap = attempt, min(_QUIET_SECONDS, self.remaining / 2)
        self._is_done = is_done
        self._attempt_at = time.monotonic() + self._gap

    def _make_attempt(self) -> None:
        self._attempt_at = math.inf  # The attempt calls `check` too.
        if self._attempt and not (self._is_done() if self._is_done else self.found):
            work = self.work
            with self.at_most(self._gap / 2):
                self._attempt()
            self.work = work  # The count must not depend on the clock.
            self._gap = min(4 * self._gap, self.remaining / 2)
            if self._gap > _REFRESH_SECONDS:
                self._attempt_at = time.monotonic() + self._gap

    def release(self) -> None:
        """Lift the limit, for a result that keeps its solver to answer small questions later."""
        self._deadline = self._next_refresh = math.inf
        self._bar = None

    def close_bar(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _advise(self) -> None:
        """Say, just once, how the computation could be cut short."""
        from tqdm import tqdm

        self._advise_at = math.inf
        so_far = f", with {self.found:,} found" if self.found else ""
        tqdm.write(
            f"gamelcp: still working{so_far}. Ctrl-C or time_limit= "
            f"(--time-limit) cuts it short. {self.advice}".strip(),
            sys.stderr,
        )

    def _show_progress(self) -> None:
        if self._bar is None:
            from tqdm import tqdm

            layout = "gamelcp: about {percentage:.0f}% |{bar}| {elapsed}{postfix}"
            self._bar = tqdm(total=1.0, bar_format=layout, leave=False)
        self._bar.n = min(self.done, 1.0)
        self._bar.set_postfix_str(f"{self.found:,} found" if self.found else "")


class all_or_nothing:
    """Give a budget to work that has no partial answer, and raise TimeoutError at its limit.

    It is used as a function is, in a `with` statement. As a class it is entered several times
    sooner, which shows in a loop over small games.
    """

    def __init__(self, time_limit: float | None, progress: bool | None = False) -> None:
        self._time_limit, self._budget = time_limit, Budget(time_limit, progress)

    def __enter__(self) -> Budget:
        self._outer = _running.set(self._budget)
        return self._budget

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        _running.reset(self._outer)
        self._budget.close_bar()
        if isinstance(error, Stopped) and error.reason is Stop.UNSETTLED:
            raise TimeoutError(f"no answer, since {error.reason.phrase}") from None
        if isinstance(error, Stopped):
            message = f"no answer within the time limit of {self._time_limit} s"
            raise TimeoutError(message) from None


def countdown(time_limit: float | None) -> Callable[[], float]:
    """Return a function that gives the seconds left, of a limit that several calls share.

    Time for which any of their budgets is paused does not count.
    """
    deadline = time.monotonic() - _paused_seconds + _seconds(time_limit)
    return lambda: max(0.0, deadline + _paused_seconds - time.monotonic())


def running_budget() -> Budget:
    """Return the budget of whichever block is running, or else one that never runs out.

    It is for a result's cached properties, which do their work in whatever call asks first.
    """
    return _running.get() or Budget()


def paced(items: Sequence[Item], pace: int = _PACE) -> Iterable[Item]:
    """Return the items, with a check of whichever budget is running before each `pace` of them.

    It is for a simple loop over an input, in code that has no budget of its own. A model's cached
    properties run such loops on first use, and that can be in any call.
    """
    budget = _running.get()
    if budget is None or len(items) <= pace:
        return items
    starts = budget.over(range(0, len(items), pace))
    return chain.from_iterable(items[start : start + pace] for start in starts)


@contextmanager
def relaying_interrupts() -> Iterator[None]:
    """Raise `Relayed` after the block if any guard inside it has caught a Ctrl-C."""
    before = _last_interrupt
    yield
    if _last_interrupt != before:
        raise Relayed


def require_finished(stopped: Stop | None) -> None:
    """Raise again whatever cut an inner search short, for work that needs the whole of it."""
    if stopped is Stop.INTERRUPTED:
        raise Relayed
    if stopped:
        raise Stopped(stopped)
