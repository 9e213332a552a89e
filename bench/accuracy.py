"""Error against time for each method on the bench problem, and pycaputo if it is installed."""

import csv
import importlib.util
import subprocess
import sys
from pathlib import Path

from harness import Bench
from solvers import RATE, SINGLE, job, seconds_each

STATES = {"S": 6.0, "E": 1.0, "I": 0.5, "L": 0.5}
REFERENCE = Path(__file__).parent.parent / "tests" / "data" / "trajectories.csv"
PEER_STEPS = 4096

Trajectories = dict[str, dict[float, float]]


def reference() -> Trajectories:
    values: Trajectories = {state: {} for state in STATES}
    with REFERENCE.open() as file:
        for row in csv.DictReader(file):
            if (row["model"], row["set"]) == ("dhandapani2026", "alpha=0.9 omega=0"):
                values[row["state"]][float(row["time"])] = float(row["value"])
    return values


def error(bench: Bench, solver: str, exact: Trajectories) -> float:
    """The largest difference in any state, over that state's largest size."""
    text = job(solver, SINGLE).replace("every: 1", f"at: {list(exact['S'])}")
    bench.run(text, repeats=1)
    command = [str(bench.program), "export", "out.nc", "--trajectories"]
    rows = list(
        csv.DictReader(subprocess.check_output(command, cwd=bench.folder, text=True).splitlines())
    )
    return max(
        abs(float(row[state]) - exact[state][float(row["time"])])
        / max(start, *exact[state].values())
        for row in rows
        for state, start in STATES.items()
    )


def measure_peer(bench: Bench) -> None:
    if importlib.util.find_spec("pycaputo") is None:
        bench.note("pycaputo is not installed; pip install pycaputo to time it", "")
        return
    command = [sys.executable, str(Path(__file__).with_name("peer.py")), str(PEER_STEPS)]
    seconds, *theirs = map(float, subprocess.check_output(command).split())
    baseline = subprocess.check_output([str(bench.baseline_program), str(PEER_STEPS)]).split()[1:]
    difference = max(abs(a - float(b)) for a, b in zip(theirs, baseline, strict=True))
    bench.note(f"pycaputo PECE, {PEER_STEPS} steps: seconds", f"{seconds:.3g}")
    bench.note("  difference of its final state from the baseline's", f"{difference:.1e}")
    for history in ("direct", "fast"):
        solver = f"method: abm, step: 100/{PEER_STEPS}, history: {history}"
        ours = seconds_each(bench, solver, RATE, 256 if history == "direct" else 4096)
        bench.note(f"  abm {history}: times its speed", f"{seconds / ours:.0f}")


def measure(bench: Bench) -> None:
    exact = reference()
    cases = [(f"tolerance: 1e-{digits}", 4096) for digits in (4, 6, 8, 10)]
    cases += [
        (f"method: {method}, step: 100/{steps}", 2**22 // steps // cost)
        for method, cost in (("abm", 1), ("lagrange", 1), ("euler", 1), ("trapezoid", 4))
        for steps in (1024, 16384)
    ]
    bench.note(f"{'solver':<44}{'error':>10}", "µs each")
    for solver, count in cases:
        seconds = seconds_each(bench, solver, RATE, count)
        bench.note(f"{solver:<44}{error(bench, solver, exact):>10.1e}", f"{1e6 * seconds:.0f}")
    measure_peer(bench)
