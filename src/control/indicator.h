/* Which steps are too long. These measures only place the steps: the error that is reported comes
 * from halving them all. */
#pragma once

#include "control/path.h"

/* The sizes against which the states' errors are judged. They last until the next call. */
const double *indicator_state_sizes(const Path *path);

/* A step's estimated error over what it may have, for this relative error of the cost. The first
 * needs only the step's states, and the second a solved and derived path. */
double indicator_state_excess(const Path *path, int step, const double *sizes, double tolerance);
double indicator_excess(const Path *path, int step, const double *sizes, double tolerance);

/* The most that a cubic misses of a state, relative to its size. A mesh that cannot follow the
 * states has solutions that are not there, and some are very cheap. So a search on one mesh ends
 * once the strain passes the limit that it set out with, and never takes it to twice as much. */
double indicator_strain(const Path *path);
double indicator_strain_limit(const Path *path);
