/* Lowers the cost on one mesh, within the bounds. */
#pragma once

#include "control/path.h"

typedef struct {
    double residual; /* at which to stop */
    double enough;   /* a larger one, at which to stop if progress is slow */
    int iterations;  /* the most to take */
} Goal;

/* Takes a solved path, and leaves it solved and derived, at no higher cost. Its residual tells how
 * far it came. False if the gradient is not finite, or the plant is halted. */
bool descend(Path *path, Goal goal);
