"""Run gamelcp beside its peers, check that the answers agree, and print the ratios.

    pip install ".[benchmarks]"    # and lrsnash, from Debian's lrslib
    pip install --pre --only-binary :all: pygambit open_spiel cvxpy ecos networkx egttools
    python benchmarks/run.py [JOB ...] [--seeds N] [--publish] [--plot OUT]

Each job runs in a process of its own, on one thread, with kernels warm.
"""

import argparse
import json
import math
import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

RELEASES = {"0.1.0": "c4c7e61", "0.2.0": "f35095d"}
PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


def in_own_process(*words, package=None):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    environment |= dict.fromkeys(THREADS, "1") | ({"PYTHONPATH": package} if package else {})
    command = [sys.executable, __file__, "--child", *words]
    output = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(output.stdout)


def seconds(value):
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def times(ratio):
    return f"{ratio:.2g}x" if ratio < 10 else f"{ratio:,.0f}x"


def beside_ours(time, ours):
    if not time:
        return "not installed" if time is None else "a wrong answer"
    return f"over {seconds(-time)}" if time < 0 else f"{seconds(time)}, {times(time / ours)}"


def report(name, job, result):
    ours, theirs = result["ours"], result["theirs"]
    others = [f"{peer}: {beside_ours(time, ours)}" for peer, time in theirs.items()]
    goal, is_met = "", True
    if job.limit:
        goal, is_met = seconds(job.limit), ours <= job.limit
    elif job.best_ratio:
        quickest = min((abs(time) for time in theirs.values() if time), default=math.inf)
        goal, is_met = times(job.best_ratio), quickest / ours >= job.best_ratio
    elif least := job.ratio or job.speedup:
        rival = next(iter(theirs.values())) if job.ratio else theirs[job.since]
        goal, is_met = times(least), not rival or abs(rival) / ours >= least
    beside = "; ".join(filter(None, [*others, result["shown"]]))
    cells = name, job.title, seconds(ours), f"{result['memory']:,.0f} MB", beside
    return f"| {' | '.join(cells)} | {goal}{'' if is_met else ' MISSED'} |"


def publish(name, job, result):
    """Rewrite the job's row in the manual, which has neither goals nor other releases."""
    ours, theirs = result["ours"], result["theirs"]
    peers = [
        f"{peer}: {beside_ours(theirs[peer], ours)}" for peer in theirs if peer not in RELEASES
    ]
    beside = "; ".join(filter(None, [*peers, result["shown"]]))
    row = f"| {name} | {job.title} | {seconds(ours)} | {beside} |"
    lines = PAGE.read_text(encoding="utf-8").splitlines()
    places = [place for place, line in enumerate(lines) if line.startswith(f"| {name} |")]
    if len(places) != 1:
        raise SystemExit(f"{PAGE} needs one row that begins with | {name} |")
    lines[places[0]] = row
    PAGE.write_text("\n".join(lines) + "\n", encoding="utf-8")


def unpack(commit, folder):
    archive = subprocess.run(
        ["git", "archive", commit, "gamelcp"],
        cwd=Path(__file__).parent.parent,
        capture_output=True,
        check=True,
    )
    folder.mkdir()
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)


def run_jobs(groups, names, seeds, should_publish):
    with tempfile.TemporaryDirectory() as releases:
        for release, commit in RELEASES.items():
            unpack(commit, Path(releases, release))
        for title, group in groups.items():
            if chosen := {name: job for name, job in group.items() if name in (names or group)}:
                print(
                    f"\n### {title}\n\n| Job | What | gamelcp | Peak memory | Others | Goal |\n"
                    + "|---" * 6
                    + "|"
                )
            for name, job in chosen.items():
                result = in_own_process(name, *seeds)
                if job.speedup:
                    result["theirs"][job.since] = in_own_process(
                        name, *seeds, "--alone", package=str(Path(releases, job.since))
                    )["ours"]
                print(report(name, job, result), flush=True)
                if should_publish:
                    publish(name, job, result)


def main():
    import jobs

    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "jobs", nargs="*", metavar="JOB", help=f"by default all of: {' '.join(jobs.JOBS)}"
    )
    parser.add_argument("--seeds", type=int, help="games for each job; by default 1 to 9, by job")
    parser.add_argument("--publish", action="store_true", help="update docs/benchmarks.md")
    parser.add_argument("--plot", metavar="OUT", help="only draw time against size")
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    parser.add_argument("--alone", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if unknown := set(arguments.jobs) - set(jobs.JOBS):
        parser.error(f"no such job: {', '.join(sorted(unknown))}")
    if arguments.child:
        import scaling

        job = jobs.JOBS[arguments.jobs[0]] if arguments.jobs else None
        print(
            json.dumps(job.measure(arguments.seeds, arguments.alone) if job else scaling.measure())
        )
    elif arguments.plot:
        import scaling

        scaling.draw(in_own_process(), arguments.plot)
    else:
        print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
        run_jobs(
            jobs.GROUPS,
            arguments.jobs,
            ["--seeds", str(arguments.seeds)] if arguments.seeds else [],
            arguments.publish,
        )


if __name__ == "__main__":
    main()
