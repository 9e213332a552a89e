/* Fits the mesh to the solution while the controls are optimised. */
#pragma once

#include "control/descent.h"

#include <math.h>

/* What had stopped changing when the search on a path ended. */
typedef enum { SETTLED_NOTHING, SETTLED_SWITCHES, SETTLED_ALL } Settled;

/* A path, and what is known of it. */
typedef struct {
    Path *path;        /* its cost is infinite unless it is solved */
    Outcome outcome;   /* with the error of the states */
    double cost_error; /* relative; NaN until it is measured */
    Settled settled;
} Attempt;

static inline bool attempt_is_solved(const Attempt *attempt) {
    return attempt->path && attempt->path->cost.total < INFINITY;
}

/* Whether a mesh of this many steps may still be halved. */
bool adapt_has_room(const Plant *plant, int steps);
/* The same controls on a mesh with every step halved. NULL if memory is short. */
Path *adapt_halve(const Path *path);

/* Solves the path, and cuts steps until it can. A failure sets the outcome. */
bool adapt_solve(Attempt *attempt);

typedef struct {
    double tolerance; /* of the cost, for the mesh */
    Goal goal;
    int cycles; /* the most times that the mesh may change */
} Aim;

/* Takes a solved path, and leaves it solved and derived unless it returns false. */
bool adapt_settle(Attempt *attempt, Aim aim);
