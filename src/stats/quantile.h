/* Quantiles of numbers in memory, in time proportional to their count. */
#pragma once

#include <stddef.h>

/* Writes the quantile at each level, from 0 (the least) to 1 (the greatest), interpolating as NumPy
 * and R do by default. NaNs are left out, and with nothing else every quantile is NaN. Reorders
 * `numbers`, and returns how many are not NaN; these come first. */
size_t quantiles(double *numbers, size_t count, const double *levels, int level_count, double *out);
