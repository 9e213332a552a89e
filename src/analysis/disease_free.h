/* The disease-free equilibrium. */
#pragma once

#include "analysis/doubt.h"
#include "analysis/steady.h"

typedef struct {
    double *state; /* a tally stays as it was at the origin */
    Laws laws;     /* of the uninfected states; with any, the state is not unique */
    int culprit;   /* the state that a doubt is about, or -1 */
    bool *unknowns;
} DiseaseFree;

void disease_free_open(DiseaseFree *disease_free, const SystemPlan *plan, Arena *arena);

/* Of many, finds the one that has the totals of the origin. The system ends examined there. */
Doubt disease_free_find(DiseaseFree *disease_free, Steady *steady);
