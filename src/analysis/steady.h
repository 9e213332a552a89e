/* The equations of an equilibrium in some of the states, and a way to solve them. */
#pragma once

#include "analysis/laws.h"

typedef struct {
    System *system;
    Subset unknowns;
    const Laws *laws; /* each stands in for its owner's equation, which the others imply */

    /* By slot, after steady_linearise. */
    double *matrix, *residual;
    double *by_scale; /* the residual's derivative by `scale` */
    bool *is_law;

    int *pivots;
    double *trial;
} Steady;

void steady_open(Steady *steady, System *system, Arena *arena);
void steady_pose(Steady *steady, const bool *unknowns, const Laws *laws);

/* `scaled` and `scale` are as in system_jacobian. */
void steady_linearise(Steady *steady, const double *state, const bool *scaled, double scale);

/* Moves the unknowns of `state` along the flow until it is nearly at rest. It loses track of a
 * state that falls below `least_share` of the largest. */
void steady_follow(Steady *steady, double *state, double least_share);

/* Moves the unknowns of `state` to the equilibrium that the flow leads to, or for linear equations
 * to the only one. States that belong at zero end exactly there. */
bool steady_solve(Steady *steady, bool is_linear, double *state);
