/* The classical Runge-Kutta method, for order 1. */
#include "solve/fixed/march.h"

#include <string.h>

enum { STAGES = 4 };

/* Where each stage lies in the step, and its weight. */
static const double POSITIONS[STAGES] = {0, 0.5, 0.5, 1};
static const double WEIGHTS[STAGES] = {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};

/* Over states and lanes. The constants are times the step. */
typedef struct {
    double *positions[STAGES], *weights[STAGES];
} Stages;

static double *repeated(Arena *arena, int count, double value) {
    double *numbers = ARENA_NEW(arena, double, count);
    for (int i = 0; numbers && i < count; i++) numbers[i] = value;
    return numbers;
}

static void *open_stages(const SolverPlan *plan, Arena *arena) {
    const int size = plan->state_count * LANES;
    Stages *stages = ARENA_NEW(arena, Stages, 1);
    if (!stages) return NULL;
    for (int i = 0; i < STAGES; i++) {
        stages->positions[i] = repeated(arena, size, POSITIONS[i] * grid_of(plan)->step);
        stages->weights[i] = repeated(arena, size, WEIGHTS[i] * grid_of(plan)->step);
    }
    return stages;
}

/* The clock stays inside the step, so that a jump on a grid point costs no accuracy. */
static bool advance(March *march) {
    const Stages *stages = march->own;
    const int count = march->plan->state_count;
    const double *from = march_kept(march, march->step - 1), *slopes = march->frame.results;
    double *states = march->frame.states;
    for (int i = 0; i < STAGES; i++) {
        if (i) march->kernels->add_scaled(states, from, stages->positions[i], slopes, count);
        const double position = march->step - 1 + POSITIONS[i];
        march_slopes_at(march, position, position + (i + 1 < STAGES ? CLOCK_NUDGE : -CLOCK_NUDGE));
        if (!i) memcpy(march->first_slopes, slopes, sizeof *slopes * count * LANES);
        march->kernels->add_scaled(i + 1 < STAGES ? march->settled : states,
                                   i ? march->settled : from, stages->weights[i], slopes, count);
    }
    trail_record_slopes(march->trail, march->first_slopes, slopes);
    return true;
}

static bool accepts(const SolverPlan *plan, const double *values, const double *delays,
                    Error *error) {
    (void)delays;
    for (int group = 0; group < plan->group_count; group++) {
        const int order = plan->group_orders[group];
        if (values[order] < 1)
            return error_at(error, plan->problem.settings.place,
                            "rk4 keeps no memory, so it solves order 1 only, and %s is %g; "
                            "use solver.method: radau",
                            plan->problem.model->values[order].name, values[order]);
    }
    return true;
}

static double convergence(double order) {
    (void)order;
    return 4;
}

static bool prepare(SolverPlan *plan, Error *error) {
    static const Scheme SCHEME = {.stable_radius = 2.6, .open = open_stages, .advance = advance};
    return grid_prepare(plan, &SCHEME, error);
}

const Method rk4_method = {
    .name = "rk4",
    .takes = TAKES_STEP | TAKES_VERIFY,
    .convergence = convergence,
    .prepare = prepare,
    .accepts = accepts,
    .open = march_open,
    .run = march_run,
};
