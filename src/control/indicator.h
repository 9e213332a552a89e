/* Which steps are too long. */
#pragma once

#include "control/path.h"

/* Takes a solved and derived path, and the relative error that the cost may have. Sets how many
 * pieces each step needs, and returns their sum. */
int indicator_count_pieces(const Path *path, double tolerance, int *pieces);

/* Of a solved path: the most that a cubic misses of a state, relative to its size. */
double indicator_strain(const Path *path);

/* The size against which a state's error is judged. */
double indicator_state_size(const Path *path, int state);
