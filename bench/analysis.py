"""What the analysis adds to each scenario of a sweep."""

from harness import Bench

SCENARIOS = 10000
MAP_SCENARIOS = 40000


def sweep(model: str, axis: str, end: int, count: int, analysis: bool) -> str:
    return f"""
model: {model}
time: {{end: {end}}}
save: []
analysis: {str(analysis).lower()}
grid:
  {axis}, count: {count}}}
"""


def measure(bench: Bench) -> None:
    # The published values have no endemic equilibrium; more recruitment gives one.
    for title, axis in [
        ("R0 below 1", "beta: {from: 0.01, to: 0.04"),
        ("R0 above 1", "Lambda: {from: 5, to: 50"),
    ]:
        times = [
            bench.run(sweep("nawaz2024", axis, 40, SCENARIOS, analysis)).seconds
            - bench.run(sweep("nawaz2024", axis, 40, 2, analysis)).seconds
            for analysis in (True, False)
        ]
        bench.at_most(f"radau sweep of nawaz2024, {title}: with / without", times[0] / times[1], 2)

    for model, axis in [
        ("nawaz2024", "Lambda: {from: 0.02, to: 25"),
        ("dhandapani2026", "nu: {from: 0.05, to: 1"),
    ]:
        seconds = bench.run(sweep(model, axis, 0, MAP_SCENARIOS, analysis=True)).seconds
        bench.note(
            f"R0 and stability map of {model}: microseconds a scenario",
            f"{1e6 * seconds / MAP_SCENARIOS:.3g}",
        )
