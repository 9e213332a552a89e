"""Scaling over ranks and scenarios, and what the checkpoint and rank 0 cost."""

import math
import os
import re
import subprocess
from dataclasses import dataclass

from harness import LAUNCHER_ENVIRONMENT, Bench

SECONDS = {"us": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0}


def sweep(count: int, rest: str) -> str:
    grid = f"grid: {{beta: {{from: 0.1, to: 0.3, count: {count}}}}}"
    return f"model: dhandapani2026\nset: {{alpha: 0.9}}\n{grid}\n{rest}\n"


@dataclass
class Phases:
    """Seconds, as the last line of a run tells them."""

    whole: float
    checkpoint: float
    result_file: float


def told_seconds(message: str, words: str) -> float:
    found = re.search(rf"{words} ([\d.]+) (\w+)", message)
    if not found:
        raise ValueError(f"no '{words}' in: {message}")
    return float(found[1]) * SECONDS[found[2]]


def two_ranks(bench: Bench, job: str) -> list[str]:
    (bench.folder / "job.yaml").write_text(job)
    (bench.folder / "out.nc").unlink(missing_ok=True)
    launch = [bench.launcher, "-n", "2", str(bench.program)]
    return [*launch, "run", "job.yaml", "-o", "out.nc", "--threads", "1"]


def phases(bench: Bench, job: str) -> Phases:
    message = subprocess.run(
        two_ranks(bench, job),
        cwd=bench.folder,
        env=os.environ | LAUNCHER_ENVIRONMENT,
        capture_output=True,
        text=True,
        check=True,
    ).stderr
    return Phases(*(told_seconds(message, w) for w in ("out.nc in", "checkpoint", "result file")))


def measure_ranks(bench: Bench) -> None:
    rest = "time: {end: 100}\nsolver: {method: abm, step: 0.01, history: direct}"
    each = bench.run(sweep(128, rest), repeats=2).seconds / 128
    job = sweep(math.ceil(15 / each), rest)
    one, two = (bench.run(job, ranks=ranks, repeats=2).seconds for ranks in (1, 2))
    bench.note("a sweep on one rank, seconds", f"{one:.1f}")
    bench.at_least("two ranks against one, times the speed", one / two, 1.8)
    # An upper bound: the checkpoint is written while the ranks go on computing.
    spent = phases(bench, job)
    share = (spent.checkpoint + spent.result_file) / spent.whole
    bench.at_most("checkpoint and result file, % of the two ranks' run", 100 * share, 5)


def measure_scenarios(bench: Bench) -> None:
    rest = "time: {end: 10}\nsolver: {method: abm, step: 0.1}\nsave: []"
    few = bench.run(sweep(100_000, rest), repeats=2)
    many = bench.run(sweep(1_000_000, rest), repeats=2)
    shared = bench.run(sweep(1_000_000, rest), ranks=2, repeats=1)
    bench.note("1,000,000 scenarios on one rank, seconds", f"{many.seconds:.1f}")
    bench.at_most("1,000,000 scenarios against 100,000, times", many.seconds / few.seconds, 11)
    bench.at_most("their memory, MB a rank", max(many.megabytes, shared.megabytes), 300)


def disk_speed(bench: Bench, megabytes: int) -> float:
    command = ["dd", "if=/dev/zero", "of=plain", "bs=1MB", f"count={megabytes}", "conv=fsync"]
    seconds = bench.time([*command, "status=none"]).seconds
    (bench.folder / "plain").unlink()
    return megabytes / seconds


def measure_intake(bench: Bench) -> None:
    """Intake ends when the checkpoint is synced. The copy then writes every byte a second time."""
    rest = "time: {end: 10, every: 0.002}\nsolver: {method: abm, step: 0.1}\nanalysis: false"
    spent = min((phases(bench, sweep(5000, rest)) for _ in range(2)), key=lambda run: run.whole)
    megabytes = (bench.folder / "out.nc").stat().st_size / 1e6
    intake = megabytes / (spent.whole - spent.result_file)
    bench.at_least("trajectories into rank 0's synced checkpoint, MB/s", intake, 200)
    bench.note(
        "the same with the copy into the result file, MB/s", f"{megabytes / spent.whole:.0f}"
    )
    bench.note("a plain write and sync to this disk, MB/s", f"{disk_speed(bench, 1000):.0f}")


def measure_chunks(bench: Bench) -> None:
    """The scenarios cost next to nothing, so rank 0 sets the pace."""
    count = 200_000
    job = sweep(count, "time: {end: 0}\nanalysis: false")
    singly = bench.time([*two_ranks(bench, job), "--quiet", "--chunk", "1"]).seconds
    extra = singly - bench.time([*two_ranks(bench, job), "--quiet"]).seconds
    bench.note("cost of a chunk on rank 0, microseconds", f"{1e6 * extra / count:.1f}")


def measure(bench: Bench) -> None:
    measure_ranks(bench)
    measure_scenarios(bench)
    measure_intake(bench)
    measure_chunks(bench)
