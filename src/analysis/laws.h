/* Conservation laws: weighted sums of states whose equations cancel, as in a closed population.
 * They can come and go with the parameters, so each scenario looks for its own. */
#pragma once

#include "analysis/system.h"

typedef struct {
    int count, size;
    double *weights; /* [law][state] */
    int *owners;     /* a state with weight 1 in this law and 0 in the others */
    double *totals;
    double *point, *slopes, *slope_sizes, *drifts; /* scratch from here on */
    int *slots;
} Laws;

void laws_open(Laws *laws, int size, Arena *arena);

/* The laws among `subset` while all other states are zero. */
void laws_find(Laws *laws, System *system, const Subset *subset);
/* Combines the laws anew, so that the states with the largest `amounts` own them. */
void laws_assign(Laws *laws, const double *amounts);
/* Sets the totals to those of `state`. */
void laws_measure(Laws *laws, const double *state);

static inline const double *law_weights(const Laws *laws, int law) {
    return laws->weights + (size_t)law * laws->size;
}

/* Whether the law's states share one order. If not, its total changes on the way to rest. */
bool law_has_one_order(const Laws *laws, int law, const System *system);
/* After system_examine: whether each delayed state of `subset` cancels in the law by itself. If
 * not, part of the total is under way. */
bool law_ignores_delays(const Laws *laws, int law, const System *system, const Subset *subset);
