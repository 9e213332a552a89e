/* The local stability of an equilibrium, at the scenario's orders and delays. */
#pragma once

#include "analysis/crossing.h"
#include "analysis/linearised.h"

typedef struct {
    Doubt doubt;
    bool is_stable;

    /* With one delay, the least at which stability is lost: 0 if there is none to lose, and
     * infinite if it is never lost. */
    Doubt delay_doubt;
    double critical_delay;
} Verdict;

typedef struct {
    System *system;
    Linearised linear;
    Blocks *blocks; /* scratch from here on */
    Characteristic matrix;
    Crossing crossing;
    double *work, *noise;
    int *pivots;
    double complex *eigenvalues;
} Stability;

void stability_open(Stability *stability, System *system, Blocks *blocks, Arena *arena);

/* The laws hold among the states of `scope`. */
Verdict stability_judge(Stability *stability, const double *state, const Laws *laws,
                        const Subset *scope);
