"""Scaling over ranks and scenarios, and what the checkpoint and rank 0 cost."""

import math
import os
import re
import subprocess

from harness import LAUNCHER_ENVIRONMENT, Bench

SECONDS = {"us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0}


def sweep(count: int, rest: str) -> str:
    grid = f"grid: {{beta: {{from: 0.1, to: 0.3, count: {count}}}}}"
    return f"model: dhandapani2026\nset: {{alpha: 0.9}}\n{grid}\n{rest}\n"


def told_seconds(message: str, words: str) -> float:
    """A time from the last line of a run, such as the one after "checkpoint"."""
    found = re.search(rf"{words} ([\d.]+) (\w+)", message)
    if not found:
        raise ValueError(f"no '{words}' in: {message}")
    return float(found[1]) * SECONDS[found[2]]


def checkpoint_share(bench: Bench, job: str) -> float:
    """Of the wall time: checksums, writes and syncs, and the copy into the result file.

    All but the copy overlap with the computing, so this is an upper bound.
    """
    (bench.folder / "job.yaml").write_text(job)
    command = [str(bench.program), "run", "job.yaml", "-o", "out.nc", "--force", "--threads", "1"]
    message = subprocess.run(
        [bench.launcher, "-n", "2", *command],
        cwd=bench.folder,
        env=os.environ | LAUNCHER_ENVIRONMENT,
        capture_output=True,
        text=True,
        check=True,
    ).stderr
    spent = told_seconds(message, "checkpoint") + told_seconds(message, "result file")
    return spent / told_seconds(message, "out.nc in")


def measure_ranks(bench: Bench) -> None:
    rest = "time: {end: 100}\nsolver: {method: abm, step: 0.01, history: direct}"
    each = bench.run(sweep(128, rest), repeats=2).seconds / 128
    job = sweep(math.ceil(15 / each), rest)
    one, two = (bench.run(job, ranks=ranks, repeats=2).seconds for ranks in (1, 2))
    bench.note("a sweep on one rank, seconds", f"{one:.1f}")
    bench.at_least("two ranks against one, times the speed", one / two, 1.8)
    bench.at_most(
        "checkpoint and result file, % of that run", 100 * checkpoint_share(bench, job), 5
    )


def measure_scenarios(bench: Bench) -> None:
    rest = "time: {end: 10}\nsolver: {method: abm, step: 0.1}\nsave: []"
    few = bench.run(sweep(100_000, rest), repeats=2)
    many = bench.run(sweep(1_000_000, rest), repeats=2)
    shared = bench.run(sweep(1_000_000, rest), ranks=2, repeats=1)
    bench.note("1,000,000 scenarios on one rank, seconds", f"{many.seconds:.1f}")
    bench.at_most("1,000,000 scenarios against 100,000, times", many.seconds / few.seconds, 11)
    bench.at_most("their memory, MB a rank", max(many.megabytes, shared.megabytes), 300)


def measure_intake(bench: Bench) -> None:
    """From the launcher's start until the result file is on the disk."""
    rest = "time: {end: 10, every: 0.002}\nsolver: {method: abm, step: 0.1}\nanalysis: false"
    seconds = bench.run(sweep(5000, rest), ranks=2, repeats=2).seconds
    megabytes = (bench.folder / "out.nc").stat().st_size / 1e6
    bench.at_least("trajectories through rank 0 to the result, MB/s", megabytes / seconds, 200)


def measure_chunks(bench: Bench) -> None:
    """The scenarios cost next to nothing, so the wall time of a chunk bounds its cost on rank 0."""
    count = 200_000
    (bench.folder / "job.yaml").write_text(sweep(count, "time: {end: 0}\nanalysis: false"))
    command = [bench.launcher, "-n", "2", str(bench.program), "run", "job.yaml", "-o", "out.nc"]
    command += ["--force", "--quiet", "--threads", "1"]
    extra = bench.time([*command, "--chunk", "1"]).seconds - bench.time(command).seconds
    bench.note("cost of a chunk on rank 0, microseconds", f"{1e6 * extra / count:.1f}")


def measure(bench: Bench) -> None:
    measure_ranks(bench)
    measure_scenarios(bench)
    measure_intake(bench)
    measure_chunks(bench)
