/* Controls on a mesh, with the states, the cost and the gradient that follow from them. */
#pragma once

#include "control/lag.h"
#include "control/memory.h"
#include "control/plant.h"

/* Arrays of cubics here run by step, and then by control, state or past. */
typedef struct {
    Mesh mesh;
    Nodal *controls;
} Schedule;

typedef struct {
    double burden, effort, total;
    double magnitude; /* the integral of |burden| + |effort|; errors are relative to it */
} Cost;

typedef struct {
    Arena arena;
    Plant *plant;
    Mesh mesh;
    Nodal *controls;
    Memory memory;
    Lag *lags;       /* by delay */
    double *reaches; /* by step and state: the step's length to the state's order */
    Nodal *history;  /* the part of each past that lies before the start */

    /* Set by path_solve. */
    Nodal *states, *pasts, *slopes, *cost_rates;
    double *sizes; /* the largest of each state */
    Cost cost;
    int failed_step;

    /* Set by path_derive. The Hamiltonian is the cost's rate plus adjoints times slopes. */
    Nodal *adjoints;
    Nodal *sources;          /* its derivative by each state, with the advanced terms */
    Nodal *gradient, *bends; /* its first and second derivative by each dial */
    double residual;         /* what minimising it at each node would save, relative to the cost */
} Path;

/* The plant's strategy takes its controls from `guess`, within their bounds. Without a guess, and
 * outside the strategy, they are ordinary. NULL if the plant is halted, as by a lack of memory
 * here. */
Path *path_open(Plant *plant, const Mesh *mesh, const Schedule *guess);
/* Takes NULL too. */
void path_close(Path *path);

static inline Schedule path_schedule(const Path *path) {
    return (Schedule){path->mesh, path->controls};
}

/* Finds the states and the cost, whose bits depend on the mesh and the controls alone. False if a
 * step has no finite solution nearby; the cost is then infinite. */
bool path_solve(Path *path);
/* After path_solve: the exact gradient of that cost. By the dial at one node, it is the gradient
 * here times the node's share of the time. False if it is not finite. */
bool path_derive(Path *path);

/* `amount` relative to the cost. */
double path_relative(const Path *path, double amount);

/* For the two sweeps. */

/* Puts a step's times, states, pasts and controls in the first lanes of a frame. */
void step_load(const Path *path, int step, Frame *frame);
/* Runs the Jacobian at the step's states, and prepares the plant's system for Newton's method, or
 * going backwards its transpose. */
void step_linearise(const Path *path, int step, Direction direction);
/* An entry of the Jacobian that step_linearise ran. */
Nodal step_derivative(const Plant *plant, int entry);
/* What weighs a row in the Hamiltonian: a state's adjoint, or 1 for the cost. */
Nodal step_adjoint(const Path *path, int step, int row);
/* Sets the step's gradient and bends from its adjoints, and returns its part of the residual. */
double step_derive_by_dials(Path *path, int step);
