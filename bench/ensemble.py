"""The time that `summary` and `sensitivity` take on a million scenarios."""

from harness import Bench

JOB = """
model: nawaz2024
time: {{end: 0}}
analysis: false
save: []
set: {{S: 1000*(beta*r + k*m^2)}}
sample:
  design: {design}
  count: {count}
  vary:
    beta: loguniform(0.005, 0.05)
    r: triangular(0.1, 0.3, 0.6)
    k: uniform(0.04, 0.12)
    m: lognormal(-1.5, 0.3)
    mu: uniform(0.01, 0.02)
    p: uniform(0, 1)
    q: uniform(0, 1)
    xi: normal(0.1, 0.02, 0, 1)
"""


def measure(bench: Bench) -> None:
    program = str(bench.program)
    for method, design, count in [("Sobol indices", "saltelli", 10**5), ("PRCC", "lhs", 10**6)]:
        bench.run(JOB.format(design=design, count=count), repeats=1)
        seconds = bench.time([program, "sensitivity", "out.nc", "S_initial"]).seconds
        bench.at_most(f"{method} of 8 inputs, 1,000,000 scenarios: seconds", seconds, 10)
    seconds = bench.time([program, "summary", "out.nc"]).seconds
    bench.at_most("summary of 1,000,000 scenarios: seconds", seconds, 10)
