"""The commands that read a result, on a million scenarios."""

from harness import Bench

RANGES = {
    "beta": (0.01, 0.3),
    "mu": (0.05, 0.15),
    "phi": (0.1, 0.3),
    "theta": (0.05, 0.15),
    "nu": (0.02, 0.3),
    "psi": (0.05, 0.15),
}


def ensemble(design: str, count: int) -> str:
    vary = "".join(f"    {name}: uniform{bounds}\n" for name, bounds in RANGES.items())
    return (
        "model: dhandapani2026\nset: {alpha: 0.9, omega: 0}\n"
        "time: {end: 10, every: 1}\nsolver: {method: abm, step: 0.25}\nsave: [I]\n"
        f"sample:\n  design: {design}\n  count: {count}\n  vary:\n{vary}"
    )


def report(bench: Bench, what: str, words: str, target: float = 0) -> None:
    command = [str(bench.program), *words.split()]
    cost = min((bench.time(command) for _ in range(2)), key=lambda cost: cost.seconds)
    line = f"{what} ({cost.megabytes:.0f} MB), seconds"
    if target:
        bench.at_most(line, cost.seconds, target)
    else:
        bench.note(line, f"{cost.seconds:.2f}")


def measure(bench: Bench) -> None:
    bench.run(ensemble("lhs", 1_000_000), threads=2, repeats=1)
    report(bench, "summary of 1,000,000 scenarios", "summary out.nc", 10)
    report(bench, "PRCC of I_peak for 6 inputs", "sensitivity out.nc I_peak", 10)
    report(bench, "PRCC of I at one time", "sensitivity out.nc I --time 5", 10)
    report(bench, "export of every number", "export out.nc")
    bench.run(ensemble("saltelli", 1_000_000 // (len(RANGES) + 2)), threads=2, repeats=1)
    report(bench, "Sobol indices of I_peak for 6 inputs", "sensitivity out.nc I_peak", 10)
