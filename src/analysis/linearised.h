/* The model linearised about an equilibrium, without its tallies and its conserved totals: their
 * zero eigenvalues say nothing about the disease. */
#pragma once

#include "analysis/laws.h"

typedef struct {
    Subset kept;
    int size;         /* of the matrices */
    double *jacobian; /* with every delay zero */
    double *delayed;  /* [delay][row][column]: the part of it that each delay has */
    double *noise;    /* the rounding error of each row's diagonal */
    bool *is_inexact; /* the row leans on a total that orders or delays do not keep */

    double *whole; /* scratch */
    bool *chosen;
} Linearised;

void linearised_open(Linearised *linear, const System *system, Arena *arena);

/* The laws hold among the states of `scope`. False if a derivative is not finite. */
bool linearised_form(Linearised *linear, System *system, const double *state, const Laws *laws,
                     const Subset *scope);
