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
from pathlib import Path

PAGE = Path(__file__).parent.parent / "docs" / "benchmarks.md"
THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


def in_own_process(*words):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    environment |= dict.fromkeys(THREADS, "1")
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


def cells_of(name, job, result):
    """The job's name and title, our time, and how the peers did."""
    ours, theirs = result["ours"], result["theirs"]
    if job.best_ratio and any(theirs.values()):  # These are settings of one peer: show its best.
        best = min((peer for peer in theirs if theirs[peer]), key=lambda peer: abs(theirs[peer]))
        theirs = {best: theirs[best]}
    peers = [f"{peer}: {beside_ours(time, ours)}" for peer, time in theirs.items()]
    return [name, job.title, seconds(ours), "; ".join(filter(None, [*peers, result["shown"]]))]


def goal_of(job, result):
    ours, theirs = result["ours"], list(result["theirs"].values())
    goal, is_met = "", True
    if job.limit:
        goal, is_met = seconds(job.limit), ours <= job.limit
    elif job.best_ratio:
        quickest = min((abs(time) for time in theirs if time), default=math.inf)
        goal, is_met = times(job.best_ratio), quickest / ours >= job.best_ratio
    elif job.ratio:
        goal, is_met = times(job.ratio), not theirs[0] or abs(theirs[0]) / ours >= job.ratio
    return goal if is_met else f"{goal} MISSED"


def row_of(cells):
    return f"| {' | '.join(cells)} |"


def publish(name, row):
    """Rewrite the job's row in the manual."""
    lines = PAGE.read_text(encoding="utf-8").splitlines()
    places = [place for place, line in enumerate(lines) if line.startswith(f"| {name} |")]
    if len(places) != 1:
        raise SystemExit(f"{PAGE} needs one row that begins with | {name} |")
    lines[places[0]] = row
    PAGE.write_text("\n".join(lines) + "\n", encoding="utf-8")


def run_jobs(groups, names, seeds, should_publish):
    headings = "Job", "What", "gamelcp", "Others", "Peak memory", "Goal"
    for title, group in groups.items():
        if chosen := {name: job for name, job in group.items() if name in (names or group)}:
            print(f"\n### {title}\n\n{row_of(headings)}\n{row_of(['---'] * len(headings))}")
        for name, job in chosen.items():
            result = in_own_process(name, *seeds)
            cells = cells_of(name, job, result)
            print(row_of([*cells, f"{result['memory']:,.0f} MB", goal_of(job, result)]), flush=True)
            if should_publish:
                publish(name, row_of(cells))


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
    arguments = parser.parse_args()
    if unknown := set(arguments.jobs) - set(jobs.JOBS):
        parser.error(f"no such job: {', '.join(sorted(unknown))}")
    if arguments.child:
        import scaling

        job = jobs.JOBS[arguments.jobs[0]] if arguments.jobs else None
        print(json.dumps(job.measure(arguments.seeds) if job else scaling.measure()))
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
