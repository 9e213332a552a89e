/* A delay on a mesh. The delayed curve is replaced on each step by the nearest cubic, so the delay
 * need not fit the steps, and its transpose is the advanced term of the adjoint. */
#pragma once

#include "control/mesh.h"

/* What the cubic of step `source` adds to a delayed one. */
typedef struct {
    int source;
    Block block;
} Link;

typedef struct {
    Link *links;
    int *firsts; /* a step has the links from firsts[step] up to firsts[step + 1] */
} Lag;

/* False if memory is short. */
bool lag_open(Lag *lag, const Mesh *mesh, double delay, Arena *arena);

/* The step's link to itself, which a delay shorter than the step makes, or NULL. */
const Block *lag_within(const Lag *lag, int step);

/* The share of a step that looks back to before the start. */
double lag_share_before(const Mesh *mesh, int step, double delay);
/* The nearest cubic to a function that is zero outside [from, to], and has `values` at the Gauss
 * nodes of that part. */
Nodal lag_project(double from, double to, const Nodal *values);
