/* The explicit rectangle rule. */
#include "solve/fixed/march.h"

static double convergence(double order) {
    (void)order;
    return 1;
}

static bool prepare(SolverPlan *plan, Error *error) {
    static const Scheme SCHEME = {1, {&RULE_RECTANGLE}, .advance = march_explicitly};
    return grid_prepare(plan, &SCHEME, error);
}

const Method euler_method = {
    .name = "euler",
    .takes = TAKES_STEP | TAKES_HISTORY | TAKES_VERIFY,
    .convergence = convergence,
    .prepare = prepare,
    .open = march_open,
    .run = march_run,
};
