"""The solvers against the baseline, on the bench problem. Times are of whole runs, with start-up,
analysis, checkpoint and the NetCDF file."""

from harness import Bench

RATE = "set: {alpha: 0.9, omega: 0}\ngrid:\n  beta: {from: 0.19, to: 0.21, count: %d}"
ORDER = "set: {omega: 0}\ngrid:\n  alpha: {from: 0.7, to: 0.99, count: %d}"
SINGLE = "set: {alpha: 0.9, omega: 0}"
RADAU = "tolerance: 1e-8"


def job(solver: str, scenarios: str) -> str:
    return (
        f"model: dhandapani2026\ntime: {{end: 100, every: 1}}\nsolver: {{{solver}}}\n{scenarios}\n"
    )


def abm(steps: int, history: str) -> str:
    return f"method: abm, step: 100/{steps}, history: {history}"


def seconds_each(bench: Bench, solver: str, sweep: str, count: int) -> float:
    return bench.run(job(solver, sweep % count)).seconds / count


def measure_sweeps(bench: Bench) -> None:
    baselines = {steps: bench.baseline(steps) for steps in (4096, 32768)}
    for steps, seconds in baselines.items():
        bench.note(f"baseline, {steps} steps: milliseconds", f"{1e3 * seconds:.4g}")
    for title, solver, count, steps, target, has_order_sweep in [
        ("abm direct, 4096 steps", abm(4096, "direct"), 512, 4096, 2.5, True),
        ("abm direct, 32768 steps", abm(32768, "direct"), 12, 32768, 4, False),
        ("abm fast, 4096 steps", abm(4096, "fast"), 8192, 4096, 30, True),
        ("abm fast, 32768 steps", abm(32768, "fast"), 1024, 32768, 250, False),
        ("radau at 1e-8 (baseline: 4096 steps)", RADAU, 16384, 4096, 15, True),
    ]:
        rate = seconds_each(bench, solver, RATE, count)
        bench.at_least(f"{title}: times the baseline's speed", baselines[steps] / rate, target)
        if has_order_sweep:
            order = seconds_each(bench, solver, ORDER, count)
            bench.at_least("  speed of a sweep over the order / over a rate", rate / order, 0.8)


def measure(bench: Bench) -> None:
    measure_sweeps(bench)
    long_run = job(abm(131072, "direct"), SINGLE)
    one, two = (bench.run(long_run, threads=threads).seconds for threads in (1, 2))
    bench.at_least("abm direct, one run of 131072 steps: speed on 2 threads / 1", one / two, 1.7)
    longest = bench.run(job(abm(10_000_000, "fast"), SINGLE), repeats=1)
    bench.at_most("abm fast, ten million steps: megabytes", longest.megabytes, 100)
    bench.note("  seconds", f"{longest.seconds:.3g}")
