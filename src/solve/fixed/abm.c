/* Adams-Bashforth-Moulton: predict, evaluate, correct, evaluate. Diethelm, Ford and Freed, "A
 * predictor-corrector approach for the numerical solution of fractional differential equations". */
#include "solve/fixed/march.h"

static bool advance(March *march) {
    Frame *frame = &march->frame;
    if (!march_sum(march, frame->states, march->settled)) return false;
    march_slopes(march);
    march->kernels->add_scaled(frame->states, march->settled, march->newest, frame->results,
                               march->plan->state_count);
    march_slopes(march);
    return true;
}

static bool prepare(SolverPlan *plan, Error *error) {
    static const Scheme SCHEME = {2, {&RULE_RECTANGLE, &RULE_TRAPEZOID}, .advance = advance};
    return grid_prepare(plan, &SCHEME, error);
}

const Method abm_method = {
    .name = "abm",
    .takes = TAKES_STEP | TAKES_HISTORY | TAKES_VERIFY,
    .convergence = grid_linear_convergence,
    .prepare = prepare,
    .open = march_open,
    .run = march_run,
};
