/* Simplified Newton iteration for one step.
 *
 * The states and the slopes are corrected side by side, and neither is ever computed afresh from
 * the other. In a stiff model the states would lose digits in the sum with the past, and the slopes
 * would magnify what the iteration has left. */
#include "solve/radau/radau.h"

#include <math.h>

enum { MOST_ITERATIONS = 16, MOST_REFRESHES = 2 };

/* The share of the tolerance that the iteration may leave. These errors add up over the steps. */
static const double LEFT_OVER = 0.002;
/* A slower contraction calls for a new Jacobian. */
static const double SLOW = 0.25;

struct Newton {
    Linear *linear;
    double *change; /* [nodes] */
    double *norms;  /* 1 over what each state may still change */
};

Newton *newton_open(const Radau *radau, Arena *arena) {
    Newton *newton = ARENA_NEW(arena, Newton, 1);
    if (!newton) return NULL;
    *newton = (Newton){linear_open(radau, arena), ARENA_NEW(arena, double, radau->size *NODES),
                       ARENA_NEW(arena, double, radau->size)};
    return newton;
}

bool newton_begin(Radau *radau) { return linear_begin(radau->newton->linear, radau); }

static void integrate(const Radau *radau, bool is_inverse, const double *in, double *out) {
    const int run = radau->plan->group_count == 1 ? radau->size : 1;
    for (int i = 0; i < radau->size; i += run) {
        const Collocation *own = &radau->collocations[radau->plan->group_of[i]];
        radau->kernels->apply(is_inverse ? &own->inverse : &own->integral, in + i * NODES,
                              out + i * NODES, run);
    }
}

/* A straight line, bent where it heads for 0 so that it never crosses. */
static void guess(Radau *radau) {
    const double *nodes = radau->own->nodes.nodes;
    for (int i = 0; i < radau->size; i++) {
        const double start = radau->starts[i], rise = radau->trends[i] * radau->step.length;
        const double bend = rise * start < 0 ? -rise / start : 0, per_unit = 1 / radau->units[i];
        double *states = radau->frame.states + i * NODES, *slopes = radau->slopes + i * NODES;
        const double *past = radau->past + i * NODES;
#pragma omp simd
        for (int q = 0; q < NODES; q++) {
            states[q] = start + rise * nodes[q] / (1 + bend * nodes[q]);
            slopes[q] = (states[q] - past[q]) * per_unit;
        }
    }
    integrate(radau, true, radau->slopes, radau->slopes);
}

static void set_norms(const Radau *radau) {
    const double share = LEFT_OVER * radau->plan->problem.settings.tolerance;
    for (int i = 0; i < radau->size; i++)
        radau->newton->norms[i] = 1 / (share * radau_scale(radau, i) + radau->noise[i]);
}

/* Returns the size of the change, over what may be left. */
static double iterate(Radau *radau) {
    Newton *newton = radau->newton;
    double *change = newton->change;
    const double *wanted = radau->frame.results, *slopes = radau->slopes;
    frame_run(&radau->frame);
#pragma omp simd
    for (int i = 0; i < radau->size * NODES; i++) change[i] = wanted[i] - slopes[i];
    linear_solve(newton->linear, radau, change);
    integrate(radau, false, change, radau->scratch);
    const double size = radau->kernels->correct(change, radau->scratch, radau->units, newton->norms,
                                                radau->size, radau->slopes, radau->frame.states);
    delayed_fill(radau);
    return size;
}

static bool has_newborn(const Radau *radau) {
    for (int i = 0; i < radau->size; i++)
        if (radau->starts[i] == 0) return true;
    return false;
}

bool newton_solve(Radau *radau) {
    Linear *linear = radau->newton->linear;
    guess(radau);
    delayed_fill(radau);
    if (!linear_factor(linear, radau)) return false;
    /* The first change only shows how poor the guess was, and gives the states their scale. */
    iterate(radau);
    const bool is_scale_open = has_newborn(radau);
    double last = 0;
    for (int iteration = 1, refreshes = 0; iteration < MOST_ITERATIONS; iteration++) {
        if (last == 0 || is_scale_open) set_norms(radau);
        const double size = iterate(radau), contraction = last > 0 ? size / last : 0;
        if (!(size < INFINITY)) return false;
        if (size <= 1 || (last > 0 && size * contraction <= 1 - contraction)) return true;
        last = size;
        if (contraction <= SLOW || (is_scale_open && iteration < MOST_ITERATIONS / 2)) continue;
        if (refreshes == MOST_REFRESHES && contraction < 1) continue;
        if (refreshes++ == MOST_REFRESHES || !linear_factor(linear, radau)) return false;
        last = 0;
    }
    return false;
}
