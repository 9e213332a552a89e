/* Simplified Newton iteration for one step.
 *
 * The states and the slopes are corrected side by side, and neither is ever computed afresh from
 * the other. In a stiff model the states would lose digits in the sum with the past, and the slopes
 * would magnify what the iteration has left. */
#include "solve/radau/radau.h"

#include <math.h>

enum { MOST_ITERATIONS = 14, MOST_FACTORINGS = 3 };

/* The share of the tolerance that the iteration may leave. These errors add up over the steps. */
static const double LEFT_OVER = 0.0002;
/* A change this far below that, or this small a share of its state, needs no proof of contraction.
 */
static const double NEGLIGIBLE = 0.05, ROUNDING = 1e-13;
/* The first contraction flatters, since the first change has all that is linear in it. */
static const double BEST_FIRST_CONTRACTION = 0.01;
/* A slower contraction calls for a new Jacobian, but only near the solution: one taken at a wild
 * iterate can be so large that every later change looks small. */
static const double SLOW = 0.25, NEAR = 0.1;

struct Newton {
    Linear *linear;
    double *change;             /* [nodes] */
    double *moves, *last_moves; /* of each state */
    double *per_scale;
};

/* Changes beyond the noise, as shares of their states. */
typedef struct {
    double size, last_size;
    bool has_birth; /* a state has moved for the first time */
} Progress;

Newton *newton_open(const Radau *radau, Arena *arena) {
    Newton *newton = ARENA_NEW(arena, Newton, 1);
    if (!newton) return NULL;
    *newton = (Newton){linear_open(radau, arena), ARENA_NEW(arena, double, radau->size *NODES),
                       ARENA_NEW(arena, double, radau->size), ARENA_NEW(arena, double, radau->size),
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

static void iterate(Radau *radau) {
    Newton *newton = radau->newton;
    double *change = newton->change, *spare = newton->last_moves;
    const double *wanted = radau->frame.results, *slopes = radau->slopes;
    frame_run(&radau->frame);
#pragma omp simd
    for (int i = 0; i < radau->size * NODES; i++) change[i] = wanted[i] - slopes[i];
    linear_solve(newton->linear, radau, change);
    integrate(radau, false, change, radau->scratch);
    newton->last_moves = newton->moves;
    newton->moves = spare;
    radau->kernels->correct(change, radau->scratch, radau->units, radau->size, radau->slopes,
                            radau->frame.states, newton->moves);
    delayed_fill(radau);
}

/* Both changes are measured on the same scale. That of a state which starts at 0 comes from the
 * iterate alone, and must follow it. */
static Progress measure(const Radau *radau, bool is_first) {
    const Newton *newton = radau->newton;
    Progress progress = {0, 0, false};
    for (int i = 0; i < radau->size; i++) {
        const bool is_newborn = radau->starts[i] == 0;
        if (is_first || is_newborn) newton->per_scale[i] = 1 / radau_scale(radau, i);
        const double size = (newton->moves[i] - radau->noise[i]) * newton->per_scale[i];
        const double last_size = (newton->last_moves[i] - radau->noise[i]) * newton->per_scale[i];
        if (size > progress.size || isnan(size)) progress.size = size;
        if (last_size > progress.last_size) progress.last_size = last_size;
        progress.has_birth |= is_newborn && newton->last_moves[i] == 0 && size > 0;
    }
    return progress;
}

bool newton_solve(Radau *radau) {
    const double allowed = LEFT_OVER * radau->plan->problem.settings.tolerance;
    guess(radau);
    delayed_fill(radau);
    bool is_stale = true;
    for (int iteration = 0, factorings = 0; iteration < MOST_ITERATIONS; iteration++) {
        const bool is_first = is_stale;
        if (is_first) {
            if (!linear_factor(radau->newton->linear, radau)) return false;
            factorings++;
            iterate(radau);
        }
        iterate(radau);
        const Progress progress = measure(radau, is_first);
        const double size = progress.size, contraction = size / progress.last_size;
        if (size <= NEGLIGIBLE * allowed || size <= ROUNDING) return true;
        is_stale = false;
        if (progress.has_birth && size < INFINITY) continue;
        if (!(contraction < 1)) return false;
        const double trusted = is_first ? fmax(contraction, BEST_FIRST_CONTRACTION) : contraction;
        if (size * trusted <= allowed * (1 - trusted)) return true;
        is_stale = contraction > SLOW && size < NEAR && factorings < MOST_FACTORINGS;
    }
    return false;
}
