/* Fails a scenario whose step is too long to be stable, before its numbers can look plausible. */
#pragma once

#include "solve/fixed/march.h"

enum { GUARD_INTERVAL = 8 };

Guard *guard_open(const SolverPlan *plan, Arena *arena);
void guard_begin(March *march);

/* A stiff start can be over within a few steps. */
static inline bool guard_is_due(const March *march) {
    return march->step % GUARD_INTERVAL == 0 || march->step < GUARD_INTERVAL ||
           march->step == march->grid->step_count;
}

void guard_check(March *march);
