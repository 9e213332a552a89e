/* Populations without births, or whose births replace their deaths. These have many disease-free
 * states, and the infection decides which of them an endemic equilibrium can grow from. */
#pragma once

#include "analysis/disease_free.h"

typedef struct {
    Laws laws;     /* of the whole system, with the totals of the initial state */
    bool dies_out; /* every infection uses something up for good */
    double *base;  /* otherwise, the disease-free state that has those totals */

    Subset subset; /* scratch from here on */
    bool *present, *is_kept;
    double *point;
} Closed;

void closed_open(Closed *closed, int size, Arena *arena);

/* Also takes a population that is not closed: it has no laws, and its own disease-free state. */
Doubt closed_examine(Closed *closed, Steady *steady, const DiseaseFree *disease_free);

/* Sets the laws and their totals alone. False if a total is not really kept. */
bool closed_find_laws(Closed *closed, System *system);
