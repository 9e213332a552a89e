"""Optimal control: one problem against the baseline's solve, and a stiff study of 15 strategies."""

from harness import Bench

ONE_PROBLEM = """
model: dhandapani2026
set: {alpha: 0.9}
time: {end: 30}
control:
  bounds: {v1: [0, 0.9], v2: [0, 0.9], v3: [0, 0.9]}
  burden: E + I
  effort: v1^2 + v2^2 + v3^2
"""

STIFF_STUDY = """
model: ogunyale2025
set: {alpha: 0.8}
time: {end: 20}
control:
  bounds: {K1: [0, 1], K2: [0, 1], K3: [0, 1], K4: [0, 1]}
  burden: E + I1 + I2
  effort: 50*(K1^2 + K2^2 + K3^2 + K4^2)
  strategies: all
"""

REPEATS = 50


def measure(bench: Bench) -> None:
    baseline = bench.baseline(4096)
    whole = bench.run(ONE_PROBLEM).seconds
    # Scenarios share nothing unless they differ in strategy alone, so each of these is solved anew.
    sweep = bench.run(f"{ONE_PROBLEM}grid: {{omega: {[6] * REPEATS}}}\n").seconds
    each = sweep / REPEATS
    bench.note("dhandapani2026, milliseconds a problem in a sweep", f"{1000 * each:.1f}")
    bench.at_most(
        "dhandapani2026, a problem in a sweep / baseline at 4096 steps", each / baseline, 30
    )
    bench.at_most(
        "dhandapani2026, the whole command / baseline at 4096 steps", whole / baseline, 30
    )
    stiff = bench.run(STIFF_STUDY).seconds
    bench.note("ogunyale2025 at order 0.8, seconds for all 15 strategies", f"{stiff:.2f}")
