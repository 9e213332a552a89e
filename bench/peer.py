"""The bench problem in pycaputo. Prints the seconds of the solve, then the final state."""

import sys
import time
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray
from pycaputo.controller import make_fixed_controller
from pycaputo.derivatives import CaputoDerivative
from pycaputo.events import StepAccepted
from pycaputo.fode.caputo import PECE
from pycaputo.stepping import evolve

State = TypeVar("State", bound=NDArray[Any])


def slopes(_time: float, state: State, /) -> State:
    susceptible, exposed, infectious, latent = state
    infection = 0.2 * susceptible * infectious
    rates = state.copy()
    rates[:] = [
        0.8 - 0.1 * susceptible - infection,
        infection - 0.4 * exposed + 0.01 * infectious + 0.1 * latent,
        0.2 * exposed - 0.2 * infectious,
        0.09 * infectious + 0.1 * exposed - 0.2 * latent,
    ]
    return rates


def main() -> None:
    steps = int(sys.argv[1])
    method = PECE(
        ds=(CaputoDerivative(0.9),) * 4,
        control=make_fixed_controller(100 / steps, tstart=0.0, nsteps=steps),
        source=slopes,
        y0=(np.array([6, 1, 0.5, 0.5]),),
        corrector_iterations=1,
    )
    began = time.perf_counter()
    events = [
        event for event in evolve(method, dtinit=100 / steps) if isinstance(event, StepAccepted)
    ]
    print(time.perf_counter() - began, *events[-1].y)


if __name__ == "__main__":
    main()
