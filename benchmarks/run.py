"""Run gamelcp beside its peers, check that the answers agree, and print the ratios.

    pip install ".[benchmarks]"    # and lrsnash, from Debian's lrslib
    python benchmarks/run.py [JOB ...] [--seeds N] [--plot OUT]

Each job runs in a process of its own, on one thread, with kernels warm.
"""

import argparse
import json
import os
import platform
import subprocess
import sys

THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")


def in_own_process(*words):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    environment |= dict.fromkeys(THREADS, "1")
    command = [sys.executable, __file__, "--child", *words]
    output = subprocess.run(command, env=environment, stdout=subprocess.PIPE, text=True, check=True)
    return json.loads(output.stdout)


def seconds(value):
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:.3g} s"


def report(name, job, result):
    if "missing" in result:
        return f"| {name} | {job.title} | skipped: {result['missing']} is not installed | | | | |"
    ours, theirs = result["ours"], result.get("theirs")
    if theirs:
        ratio = theirs / ours
        peer, shown = (
            f"{job.peer.name}: {seconds(theirs)}",
            f"{ratio:.3g}x" if ratio < 100 else f"{ratio:,.0f}x",
        )
    else:
        ratio, peer, shown = None, "", ""
    met = (job.ratio is None or ratio >= job.ratio) and (job.limit is None or ours <= job.limit)
    goal = f"{job.ratio:.3g}x" if job.ratio else seconds(job.limit) if job.limit else ""
    cells = [
        name,
        job.title,
        seconds(ours),
        f"{result['memory']:,.0f} MB",
        peer,
        shown,
        goal + ("" if met else " MISSED"),
    ]
    return f"| {' | '.join(cells)} |"


def main():
    import jobs

    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "jobs", nargs="*", metavar="JOB", help=f"by default all of: {' '.join(jobs.JOBS)}"
    )
    parser.add_argument("--seeds", type=int, help="games for each job; by default 1 to 9, by job")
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
        print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
        print("| Job | What | gamelcp | Peak memory | Peer | Ratio | Goal |\n" + "|---" * 7 + "|")
        for name in arguments.jobs or jobs.JOBS:
            seeds = ["--seeds", str(arguments.seeds)] if arguments.seeds else []
            print(report(name, jobs.JOBS[name], in_own_process(name, *seeds)), flush=True)


if __name__ == "__main__":
    main()
