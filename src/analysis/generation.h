/* The next-generation matrix F V^-1 of van den Driessche and Watmough, and its spectral radius. */
#pragma once

#include "analysis/blocks.h"
#include "analysis/doubt.h"
#include "analysis/system.h"

typedef struct {
    double radius;
    bool is_simple;  /* no other eigenvalue is as large */
    bool has_groups; /* another eigenvalue is positive: transmission has several cycles */
    int culprit;     /* the state that a doubt is about, or -1 */

    /* By slot. `cases` is how the infected spread over their states, V^-1 times the right
     * eigenvector; `worth` is the left eigenvector, scaled so that worth.(V cases) = 1. */
    double *cases, *worth;

    Blocks *blocks; /* scratch from here on */
    int entry_count;
    int *entries, *pivots;
    double *infections, *transitions, *sizes, *noise, *stays, *small, *shifted, *left, *right;
    double complex *eigenvalues;
} Generation;

void generation_open(Generation *generation, int capacity, Blocks *blocks, Arena *arena);

/* After system_examine at an equilibrium where the states of `absent` are zero. The new infections
 * of those flagged in `counted` make F; any others count as transitions. */
Doubt generation_solve(Generation *generation, const System *system, const Subset *absent,
                       const bool *counted);
