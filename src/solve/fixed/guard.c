/* A rate here is an eigenvalue of the Jacobian times step^order. A norm bounds them all cheaply, so
 * they are computed only when it is large. */
#include "solve/fixed/guard.h"

#include <math.h>
#include <string.h>

enum { LOOKS = 8, SECANT_STEPS = 16 };

/* The logarithm of the growth that the scheme may give to an oscillation that should not grow. */
static const double MOST_FALSE_GROWTH = 0.7;

/* From this rate on, the scheme's solution need not resemble the true one. */
static const double LONG_STEP = 0.4;

typedef struct {
    double limit;        /* a larger rate is unstable at once */
    double quiet;        /* a smaller one cannot gather that much false growth in the whole run */
    double norm;         /* at the last look at the rates */
    int due;             /* the step of the next look at the latest */
    double growth_rate;  /* for each step, as of that look */
    double false_growth; /* so far */
} Watch;

struct Guard {
    Watch watches[LANES];
    double *units, *row_sums; /* over states and lanes */
    double *matrix;
    double complex *rates;
    Eigen *eigen;
};

Guard *guard_open(const SolverPlan *plan, Arena *arena) {
    const int size = plan->state_count;
    Guard *guard = ARENA_NEW(arena, Guard, 1);
    if (!guard) return NULL;
    *guard = (Guard){.units = ARENA_NEW(arena, double, size *LANES),
                     .row_sums = ARENA_NEW(arena, double, size *LANES),
                     .matrix = ARENA_NEW(arena, double, size *size),
                     .rates = ARENA_NEW(arena, double complex, size),
                     .eigen = eigen_open(arena, size)};
    return guard;
}

/* An explicit sum fails when errors alternate in sign. A scheme that uses the newest slope fails
 * when that slope alone undoes or doubles the error. */
static double stable_limit(const Grid *grid, const Weights *weights) {
    if (!grid->scheme->rule_count) return grid->scheme->stable_radius;
    if (weights->newest > 0) return weights->unit / weights->newest;
    return 1 / cabs(weights_transform(weights, grid, 0, -1));
}

static bool misses_pulse(const March *march, const Course *course) {
    const SolverPlan *plan = march->plan;
    for (int i = 0; i < plan->switch_count; i++) {
        const double on = fmax(course->switches[i], plan->problem.start);
        const double step = floor(grid_steps(march->grid, on - plan->problem.start));
        for (int j = 0; j < plan->switch_count && step < march->grid->step_count; j++) {
            const double width = grid_steps(march->grid, course->switches[j] - on);
            if (course->switches[j] > on && width < 1) return true;
        }
    }
    return false;
}

void guard_begin(March *march) {
    const SolverPlan *plan = march->plan;
    const Scheme *scheme = march->grid->scheme;
    for (int lane = 0; lane < march->batch.count; lane++) {
        const Weights *weights = &march->weights[lane * plan->group_count];
        Watch watch = {.limit = INFINITY, .quiet = INFINITY};
        bool has_one_order = true;
        for (int group = 0; group < plan->group_count; group++) {
            watch.limit = fmin(watch.limit, stable_limit(march->grid, &weights[group]));
            has_one_order = has_one_order && weights[group].order == weights->order;
        }
        const double power = plan->problem.settings.method->convergence(weights->order) + 1;
        if (has_one_order && scheme->rule_count && !scheme->is_implicit)
            watch.quiet = pow(weights->order / march->grid->step_count, weights->order / power);
        march->guard->watches[lane] = watch;
        for (int i = 0; i < plan->state_count; i++)
            march->guard->units[i * LANES + lane] = march_weights(march, lane, i)->unit;
        if (misses_pulse(march, &march->courses[lane])) march_fail(march, lane, CAUSE_MISSED_PULSE);
    }
}

/* Zero if, at this rate, the scheme has a solution that grows by this factor in each step. */
static double complex characteristic(const Grid *grid, const Weights *weights, double complex rate,
                                     double complex growth) {
    double complex gain = weights_transform(weights, grid, 0, growth);
    if (grid->scheme->rule_count > 1)
        gain = weights_transform(weights, grid, 1, growth) +
               weights->newest / weights->unit * rate * gain;
    return 1 / gain - rate;
}

/* The logarithm of the size of a root near `root`, or 0 if it is not outside the unit circle. */
static double search_growth(const Grid *grid, const Weights *weights, double complex rate,
                            double complex root) {
    double complex old = root + 0.01 * (root - 1),
                   old_miss = characteristic(grid, weights, rate, old);
    for (int i = 0; i < SECANT_STEPS; i++) {
        const double complex miss = characteristic(grid, weights, rate, root);
        if (cabs(miss) < 1e-8 * cabs(rate)) return fmax(0, log(cabs(root)));
        const double complex change = miss * (root - old) / (miss - old_miss);
        old = root, old_miss = miss;
        root -= change;
    }
    return 0;
}

/* The scheme's growth in a step of an oscillation, beyond twice the true one. A short step has its
 * root near the true factor; a long one can have it anywhere around the circle. */
static double false_growth_rate(const Grid *grid, const Weights *weights, double complex rate) {
    const double angle = carg(rate) / weights->order;
    if (cimag(rate) <= 0 || angle < M_PI_4) return 0;
    const double complex exact = angle < M_PI ? cpow(rate, 1 / weights->order) : 0;
    double growth = angle < M_PI ? search_growth(grid, weights, rate, cexp(exact)) : 0;
    for (int i = 1; growth == 0 && cabs(rate) > LONG_STEP && i < 4; i++)
        growth = search_growth(grid, weights, rate, 1.2 * cexp(i * M_PI_4 * _Complex_I));
    return growth - 2 * fmax(0, creal(exact));
}

static bool is_stable_now(March *march, int lane) {
    Guard *guard = march->guard;
    Watch *watch = &guard->watches[lane];
    march_matrix(march, lane, guard->units, guard->matrix);
    if (!eigen_values(guard->eigen, guard->matrix, guard->rates)) return false;
    watch->growth_rate = 0;
    for (int i = 0; i < march->plan->state_count; i++) {
        const double complex rate = guard->rates[i];
        const double size = march->grid->scheme->is_implicit ? creal(rate) : cabs(rate);
        if (size > watch->limit) return false;
        if (size > watch->quiet)
            watch->growth_rate =
                fmax(watch->growth_rate,
                     false_growth_rate(march->grid, march_weights(march, lane, 0), rate));
    }
    return true;
}

static bool is_stable(March *march, int lane, double norm) {
    Watch *watch = &march->guard->watches[lane];
    if (norm <= watch->limit && norm <= watch->quiet) return true;
    const bool has_changed = fabs(norm - watch->norm) > 0.1 * watch->norm;
    if (march->step >= watch->due || (norm > watch->limit && has_changed)) {
        if (!is_stable_now(march, lane)) return false;
        watch->norm = norm;
        watch->due = march->step + march->grid->step_count / LOOKS;
    }
    watch->false_growth +=
        watch->growth_rate * (march->step <= GUARD_INTERVAL ? 1 : GUARD_INTERVAL);
    return watch->false_growth <= MOST_FALSE_GROWTH;
}

static void measure_norms(March *march, double *norms) {
    const Jacobian *jacobian = &march->plan->jacobian;
    const int size = march->plan->state_count * LANES;
    double *sums = march->guard->row_sums;
    march_differentiate(march);
    memset(sums, 0, size * sizeof *sums);
    for (int i = 0; i < jacobian->count; i++) {
        double *row = sums + jacobian->entries[i].row * LANES;
        const double *values = march->jacobian.results + i * LANES;
        const double *couplings = march->couplings + i * LANES;
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) row[lane] += fabs(values[lane] * couplings[lane]);
    }
    const double *units = march->guard->units;
    for (int row = 0; row < size; row += LANES) {
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) {
            const double sum = sums[row + lane] * units[row + lane];
            norms[lane] = sum > norms[lane] ? sum : norms[lane];
        }
    }
}

void guard_check(March *march) {
    double norms[LANES] = {0};
    measure_norms(march, norms);
    for (int lane = 0; lane < march->batch.count; lane++)
        if (march_is_alive(march, lane) && !is_stable(march, lane, norms[lane]))
            march_fail(march, lane, CAUSE_UNSTABLE_STEP);
}
