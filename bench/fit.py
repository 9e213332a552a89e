"""The cost of a fit, as a multiple of the baseline's 4096-step solve."""

import subprocess
from pathlib import Path

from harness import Bench

JOBS = Path(__file__).resolve().parent.parent / "jobs"
TRUTH = "model: dhandapani2026\nset: {alpha: 0.9}\ntime: {end: 30, every: 1}\nsave: [I]\n"
FIT = """
model: dhandapani2026
fit:
  data: truth.csv
  observe: {I: I}
  estimate: {beta: [0.01, 1], phi: [0.01, 1], alpha: [0.5, 1]}
  starts: 32
"""


def measure(bench: Bench) -> None:
    baseline = bench.baseline(4096)
    bench.run(TRUTH, repeats=1)
    export = [str(bench.program), "export", "out.nc", "--trajectories"]
    (bench.folder / "truth.csv").write_bytes(subprocess.check_output(export, cwd=bench.folder))
    seconds = bench.run(FIT).seconds
    bench.at_most("32 starts, 3 values, dhandapani2026: baseline solves", seconds / baseline, 300)

    data = "oshinubi2023-fit.csv"
    (bench.folder / data).write_bytes((JOBS / data).read_bytes())
    seconds = bench.run((JOBS / "oshinubi2023-fit.yaml").read_text()).seconds
    bench.at_most("32 starts, 3 values, oshinubi2023 (stiff): the same", seconds / baseline, 300)
