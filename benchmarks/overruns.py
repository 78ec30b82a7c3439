"""Whether every call that takes `time_limit` ends within a second of it, and of Ctrl-C.

python benchmarks/overruns.py [--limit SECONDS] [WORD ...]

It finds the public calls by itself, and fails if one has no input in `large_inputs`. Printing the
result counts towards the time. It also checks that input past a limit is refused within two seconds
and 500 MB. Words choose the cases whose names have them all. It needs `fork`, so Linux or macOS.
"""

import argparse
import contextlib
import gc
import inspect
import multiprocessing
import resource
import signal
import sys
import time
import warnings
from functools import partial

from large_inputs import FUNCTIONS, INSTANCES, OPTIONS, PAST_A_LIMIT, random_group, ring, whole

import gamelcp as gl

ALLOWED_OVERRUN, ALLOWED_REFUSAL, ALLOWED_MEGABYTES = 1, 2, 500
# A case is killed this long after it should have ended.
PATIENCE = 6


def takes_a_limit(member):
    is_public = inspect.isfunction(member) and not member.__name__.startswith("_")
    return is_public and "time_limit" in inspect.signature(member).parameters


def cases():
    """Each one's name, and a function that builds its input and returns the call."""
    for module in (gl, gl.catalog, gl.plot):
        for name in module.__all__:
            member = getattr(module, name)
            if takes_a_limit(member):
                for title, make in FUNCTIONS[name].items():
                    yield f"{name}, {title}", partial(_function_call, member, make)
            elif inspect.isclass(member) and (found := inspect.getmembers(member, takes_a_limit)):
                for title, make in INSTANCES[name].items():
                    for method, _ in found:
                        yield f"{name}.{method}, {title}", partial(_method_calls, make, method)


def _function_call(function, make):
    arguments, options = make()
    return [partial(function, *arguments, **options)]


def _method_calls(make, method, built={}):  # noqa: B006 (it keeps the last instance)
    if make not in built:
        built.clear()
        built[make] = make()
    each = OPTIONS.get(method, lambda _: [{}])(built[make])
    return [partial(getattr(built[make], method), **options) for options in each]


def in_a_child(measure, seconds):
    """What `measure` returns in a process of its own, or None if that had to be killed."""
    context = multiprocessing.get_context("fork")
    results, sender = context.Pipe(duplex=False)
    child = context.Process(target=lambda: sender.send(measure()))
    gc.freeze()  # The child's collector would otherwise copy every page that it shares.
    child.start()
    sender.close()
    found = None
    with contextlib.suppress(EOFError):
        found = results.recv() if results.poll(seconds) else None
    child.kill()
    child.join()
    return found


def overrun(call, limit, by_interrupt):
    """Seconds past the limit, which is negative if the call ended by itself or was refused."""
    start = time.perf_counter()
    if by_interrupt:
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, limit)
    with contextlib.suppress(TimeoutError, KeyboardInterrupt, gl.InputError):
        repr(call(time_limit=10**6 if by_interrupt else limit))
    signal.setitimer(signal.ITIMER_REAL, 0)
    return time.perf_counter() - start - limit


def refusal(make):
    """Seconds and further megabytes, or None if the input was not refused."""
    call, before = make(), _megabytes()
    resource.setrlimit(resource.RLIMIT_DATA, (8 << 30, 8 << 30))
    start = time.perf_counter()
    try:
        call()
    except gl.InputError:
        return time.perf_counter() - start, _megabytes() - before
    except MemoryError:
        pass
    return None


def _megabytes():
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak >> (20 if sys.platform == "darwin" else 10)


def load_libraries():
    """Kernels load off the clock, and a library is imported only once in a program."""
    game = gl.Game(*whole(2, 50, 50))
    (
        game.equilibrium(exact=False),
        game.maxmin(),
        game.correlated_equilibrium(),
        ring(20).equilibrium(),
    )
    gl.Game(*whole(2, 16, 16)).equilibria(), gl.MultiplayerGame(whole(3, 3, 3, 3)).equilibria()
    gl.solve_many(*whole(2, 300, 2, 2)), gl.LCP(whole(60, 60), -whole(60)).solve()
    group = random_group(2, 3)
    group.basins(5), group.stationary(5, mutation=0.1), gl.plot.phase_line(group)


def check_limits(limit, is_chosen):
    worst, failures = [], 0
    for name, make in cases():
        for call in make() if is_chosen(name) else ():
            times = [in_a_child(partial(overrun, call, limit, False), limit + PATIENCE)]
            if times[0] is None or times[0] > 0:
                times.append(in_a_child(partial(overrun, call, limit, True), limit + PATIENCE))
            times = [PATIENCE if seconds is None else seconds for seconds in times]
            shown = {key: value for key, value in call.keywords.items() if len(str(value)) < 30}
            verdict = "LATE" if max(times) > ALLOWED_OVERRUN else "ok"
            print(f"{verdict:4}", *(f"{t:+.2f}" for t in times), name, shown or "", flush=True)
            worst.append(max(times))
            failures += verdict == "LATE"
    cut_short = [seconds for seconds in worst if seconds > 0]
    print(f"{len(worst)} cases, {len(cut_short)} cut short, {max(worst, default=0):.2f} s at worst")
    return failures


def check_refusals(is_chosen):
    failures = 0
    for name, make in PAST_A_LIMIT.items():
        if is_chosen(f"refusal of {name}"):
            seconds, megabytes = in_a_child(partial(refusal, make), PATIENCE) or (PATIENCE, 0)
            verdict = "LATE" if seconds > ALLOWED_REFUSAL or megabytes > ALLOWED_MEGABYTES else "ok"
            print(f"{verdict:4} {seconds:.2f} s {megabytes:4} MB refusal of {name}", flush=True)
            failures += verdict == "LATE"
    return failures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--limit", type=float, default=1)
    parser.add_argument("words", nargs="*")
    arguments = parser.parse_args()

    def is_chosen(name):
        return all(word in name for word in arguments.words)

    warnings.simplefilter("ignore")
    load_libraries()
    sys.exit(bool(check_refusals(is_chosen) + check_limits(arguments.limit, is_chosen)))
