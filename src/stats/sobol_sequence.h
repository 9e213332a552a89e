/* Sobol's low-discrepancy sequence, with Owen's scrambling. */
#pragma once

#include "base/arena.h"

#include <stdint.h>

enum { SOBOL_BITS = 32 };

typedef struct {
    uint32_t directions[SOBOL_BITS];
} SobolAxis;

/* The first `count` axes, which do not depend on the count. NULL if memory is short. */
const SobolAxis *sobol_axes(Arena *arena, int count);

/* In (0, 1). Each axis needs a key of its own. */
double sobol_coordinate(const SobolAxis *axis, uint64_t key, uint32_t index);
