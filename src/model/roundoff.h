/* How far rounding can move a formula, as another formula. */
#pragma once

#include "model/graph.h"

/* For each root, a first-order bound on the part of its rounding error that changes with the states
 * and the time, in units of the machine epsilon. `out` may be `roots`. Failure sets `failed`. */
void roundoff_derive(Graph *graph, const NodeId *roots, int count, NodeId *out);
