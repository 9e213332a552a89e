/* The parts of a problem that are functions of time alone. A brief pulse in one can fall between
 * the nodes of a step, where neither the solution nor halving the step shows it. So they are also
 * sampled far more closely than the steps. */
#pragma once

#include "control/mesh.h"
#include "control/plan.h"

typedef struct {
    const ControlPlan *plan;
    Frame frame;
    double *magnitudes;    /* the integral of each one's size over the span */
    double *rough, *close; /* room to work in */
} Forcing;

/* The largest parts of the roots that use `t`, and no state or control. NULL on failure, which
 * model_check_built describes. */
const Tape *forcing_compile(const Model *model, const NodeId *roots, int count,
                            const bool *is_control);

/* False if memory is short. */
bool forcing_open(Forcing *forcing, const ControlPlan *plan, Arena *arena);
void forcing_load(Forcing *forcing, const double *values);

/* The most that the step's nodes miss of an integral, as a share of its magnitude. */
double forcing_missed(Forcing *forcing, const Mesh *mesh, int step);
