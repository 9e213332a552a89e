/* The least delay at which a characteristic root reaches the imaginary axis. */
#pragma once

#include "analysis/blocks.h"
#include "analysis/characteristic.h"

#include <gsl/gsl_min.h>
#include <gsl/gsl_roots.h>

typedef struct {
    double delay;    /* infinite if there is none */
    bool may_return; /* at some delay a root crosses back to the left */

    Characteristic *matrix; /* scratch from here on */
    Blocks blocks;
    int count; /* of the states that are read with the delay */
    int *columns;
    int rank; /* which of the gaps a search is about */
    bool has_failed;
    double sign;
    double *gaps, *embedded;
    double complex *gains, *eigenvalues;
    gsl_root_fsolver *solver;
    gsl_min_fminimizer *minimizer;
} Crossing;

void crossing_open(Crossing *crossing, Characteristic *matrix, Arena *arena);

/* For a matrix with one delay that is stable without it. The delay's length does not matter. */
Doubt crossing_find(Crossing *crossing);
