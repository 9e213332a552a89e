/* Two-step Adams-Bashforth: on each step the slope follows the line through the two before it. The
 * slope before the start is taken to be the first one. */
#include "solve/fixed/march.h"

static bool prepare(SolverPlan *plan, Error *error) {
    static const Scheme SCHEME = {1, {&RULE_EXTRAPOLATED}, .advance = march_explicitly};
    return grid_prepare(plan, &SCHEME, error);
}

const Method lagrange_method = {
    .name = "lagrange",
    .takes = TAKES_STEP | TAKES_HISTORY | TAKES_VERIFY,
    .convergence = grid_linear_convergence,
    .prepare = prepare,
    .open = march_open,
    .run = march_run,
};
