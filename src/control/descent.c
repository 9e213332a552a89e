/* A projected quasi-Newton method, after Bertsekas: dials that the gradient presses against a bound
 * go there, and the others follow the metric. */
#include "control/descent.h"

#include "control/indicator.h"
#include "control/metric.h"
#include "control/needle.h"

#include <math.h>

enum { MOST_TRIALS = 20, PATIENCE = 20, MOST_JUMPS = 20 };

/* The share of the promised fall in the cost that a step must deliver. */
static const double SUFFICIENT = 1e-4;

typedef struct {
    Path *path;
    Metric metric;
    Needles needles;
    int iteration;
    int moving[MOST_CONTROLS]; /* items run by moving control, then by step and node */
    int per_control;
    double *controls, *settings, *gradient; /* at the last accepted point */
    double *direction, *free_shares;
    double strain, most_strain;
} Descent;

static int control_of(const Descent *descent, int item) {
    return descent->moving[item / descent->per_control];
}

static double *item_in(const Descent *descent, Nodal *cubics, int item) {
    const int node = item % descent->per_control;
    const int controls = descent->path->plant->plan->control_count;
    return &cubics[node / NODES * controls + control_of(descent, item)].at[node % NODES];
}

static const Dial *dial_of(const Descent *descent, int item) {
    return &descent->path->plant->dials[control_of(descent, item)];
}

static bool open_descent(Descent *descent, Path *path, Arena *arena) {
    *descent = (Descent){.path = path, .per_control = path->mesh.count * NODES};
    int count = 0;
    for (int i = 0; i < path->plant->plan->control_count; i++)
        if (plant_moves(path->plant, i)) descent->moving[count++] = i;
    const int size = count * descent->per_control;
    double **const vectors[] = {&descent->controls, &descent->settings, &descent->gradient,
                                &descent->direction, &descent->free_shares};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        *vectors[i] = ARENA_NEW(arena, double, size);
    if (!metric_open(&descent->metric, size, arena) ||
        !needles_open(&descent->needles, path, arena))
        return false;
    for (int i = 0; i < size; i++)
        descent->metric.shares[i] =
            mesh_length(&path->mesh, i % descent->per_control / NODES) * NODE_WEIGHTS.at[i % NODES];
    return true;
}

/* Takes the path's controls as the new point, and notes the secant if one is given. */
static void accept(Descent *descent, const Secant *secant) {
    Path *path = descent->path;
    for (int i = 0; i < descent->metric.size; i++) {
        descent->controls[i] = *item_in(descent, path->controls, i);
        const double setting = dial_setting(dial_of(descent, i), descent->controls[i]);
        const double slope = *item_in(descent, path->gradient, i);
        if (secant) secant->move[i] = setting - descent->settings[i];
        if (secant) secant->change[i] = slope - descent->gradient[i];
        descent->settings[i] = setting;
        descent->gradient[i] = slope;
        descent->metric.bends[i] = fmax(*item_in(descent, path->bends, i), 0);
    }
}

/* Controls can differ in effect by many decades, so each is damped by its own mean slope. */
static void measure_scales(Descent *descent) {
    Metric *metric = &descent->metric;
    const Path *path = descent->path;
    for (int first = 0; first < metric->size; first += descent->per_control) {
        double sum = 1e-12 * path->cost.magnitude + 1e-200;
        for (int i = first; i < first + descent->per_control; i++)
            sum += metric->shares[i] * fabs(descent->gradient[i]);
        const double scale = fmax(sum / path->plant->plan->span, metric->scales[first]);
        for (int i = first; i < first + descent->per_control; i++) metric->scales[i] = scale;
    }
}

static void choose_direction(Descent *descent) {
    Metric *metric = &descent->metric;
    for (int i = 0; i < metric->size; i++) {
        const double slope = descent->gradient[i];
        const double room = slope > 0 ? descent->settings[i] : 1 - descent->settings[i];
        const bool is_held = room * metric_diagonal(metric, i) <= fabs(slope) && room < 0.01;
        descent->free_shares[i] = is_held ? 0 : metric->shares[i];
        descent->direction[i] = -slope;
    }
    metric_fit_damping(metric, descent->free_shares);
    metric_apply(metric, descent->free_shares, descent->direction);
    for (int i = 0; i < metric->size; i++)
        if (descent->free_shares[i] == 0)
            descent->direction[i] = -descent->gradient[i] / metric_diagonal(metric, i);
}

/* Sets the path's controls, and returns the change in the cost that the gradient promises. */
static double move(Descent *descent, double length) {
    double promise = 0;
    for (int i = 0; i < descent->metric.size; i++) {
        const double from = descent->settings[i];
        const double to = fmin(fmax(from + length * descent->direction[i], 0), 1);
        *item_in(descent, descent->path->controls, i) = length == 0 || to == from
                                                            ? descent->controls[i]
                                                            : dial_control(dial_of(descent, i), to);
        promise += descent->metric.shares[i] * descent->gradient[i] * (to - from);
    }
    return promise;
}

/* Backs off along the projected direction. Returns the length taken, or 0. */
static double search_line(Descent *descent, Cost cost) {
    Path *path = descent->path;
    double length = 1;
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        const double promise = move(descent, length);
        if (fabs(promise) < 1e-15 * cost.magnitude) break;
        const double change = promise < 0 && path_solve(path) ? path->cost.total - cost.total : NAN;
        if (change <= SUFFICIENT * promise) {
            descent->strain = indicator_strain(path);
            if (descent->strain <= 2 * descent->most_strain) return length;
        }
        length *= fmin(fmax(fabs(promise / (2 * (promise - change))), 0.1), 0.5);
    }
    return 0;
}

/* False if no step lowers the cost; the path is then solved at the last point again. */
static bool advance(Descent *descent) {
    Metric *metric = &descent->metric;
    const Cost cost = descent->path->cost;
    measure_scales(descent);
    for (int attempt = 0; attempt < 2; attempt++) {
        choose_direction(descent);
        const double length = search_line(descent, cost);
        if (length > 0) return true;
        metric->secant_count = 0;
        metric->damping = 1;
    }
    move(descent, 0);
    path_solve(descent->path);
    return false;
}

static bool follow_gradient(Descent *descent, Goal goal) {
    Path *path = descent->path;
    accept(descent, NULL);
    descent->metric.secant_count = 0;
    for (; descent->iteration < goal.iterations; descent->iteration++) {
        if (path->residual <= (descent->iteration < PATIENCE ? goal.residual : goal.enough)) break;
        if (descent->strain > descent->most_strain || plant_is_spent(path->plant) ||
            !advance(descent))
            break;
        path->plant->iterations++;
        if (!path_derive(path)) return false;
        const Secant secant = metric_add(&descent->metric);
        accept(descent, &secant);
    }
    return !plant_is_halted(path->plant);
}

/* Jumps are tried only if they promise more than the gradient does. */
static bool iterate(Descent *descent, Goal goal) {
    Path *path = descent->path;
    Needles *needles = &descent->needles;
    descent->most_strain = indicator_strain_limit(path);
    for (int jumps = 0;; jumps++) {
        if (!path_derive(path) || !follow_gradient(descent, goal)) return false;
        needles_find(needles, path);
        const bool is_worth_it = needles->saving > fmax(2 * path->residual, 0.01 * goal.enough);
        path->residual = fmax(path->residual, needles->saving);
        if (!is_worth_it || jumps == MOST_JUMPS ||
            !needles_apply(needles, path, 2 * descent->most_strain))
            return !plant_is_halted(path->plant);
        path->plant->iterations++;
    }
}

bool descend(Path *path, Goal goal) {
    Arena arena = {0};
    Descent descent;
    const bool is_open = open_descent(&descent, path, &arena);
    if (!is_open) path->plant->lacks_memory = true;
    const bool ok = is_open && iterate(&descent, goal);
    arena_free(&arena);
    return ok;
}
