#include "control/indicator.h"

#include <math.h>

/* The steps that share the cost's tolerance. The estimates are high, so it is not their number. */
static const double SHARERS = 4;
/* What is missed of a function of time is measured, not estimated, and adds up over its kinks. */
static const double FORCING_SHARERS = 64;
static const double LEAST_STRAIN_LIMIT = 0.04;
/* From this many steps on, none is cut just to draw a control better. */
enum { MOST_FOR_DRAWING = 400 };

const double *indicator_state_sizes(const Path *path) {
    const int count = path->plant->plan->state_count;
    double *sizes = path->plant->sizes, largest = 0;
    for (int i = 0; i < count; i++) largest = fmax(largest, path->sizes[i]);
    for (int i = 0; i < count; i++) sizes[i] = fmax(path->sizes[i], 1e-10 * largest + 1e-290);
    return sizes;
}

/* The first output time after `time`, or the last. Both count from the start. */
static double next_output(const Job *job, double time) {
    int low = 0, high = job->time_count - 1;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (job->times[middle] - job->start > time)
            high = middle;
        else
            low = middle + 1;
    }
    return job->times[low] - job->start;
}

/* An error fades on its way to the next output, the more so the shorter its step. */
static double nearness(const Path *path, int step) {
    const double from = path->mesh.edges[step];
    const double wait = next_output(path->plant->plan->job, from * (1 + JUST_BEFORE)) - from;
    return sqrt(fmin(1, mesh_length(&path->mesh, step) / wait));
}

double indicator_strain(const Path *path) {
    const int count = path->plant->plan->state_count;
    const double *sizes = indicator_state_sizes(path);
    double worst = 0;
    for (int step = 0; step < path->mesh.count; step++)
        for (int i = 0; i < count; i++) {
            const double share = element_roughness(&path->states[step * count + i]) / sizes[i];
            if (share > worst) worst = fmax(worst, share * nearness(path, step));
        }
    return worst;
}

double indicator_strain_limit(const Path *path) {
    return fmax(LEAST_STRAIN_LIMIT, 1.5 * indicator_strain(path));
}

/* A state that is small now may grow back, so it must also be followed roughly at its own size. */
double indicator_state_excess(const Path *path, int step, const double *sizes, double tolerance) {
    const int count = path->plant->plan->state_count;
    const double near = nearness(path, step), allowed = pow(tolerance, 2.0 / 3) / near;
    double worst = 0;
    for (int i = 0; i < count; i++) {
        const Nodal *state = &path->states[step * count + i];
        const double own = (0.03 * element_size(state) + 1e-12 * sizes[i]) / fmin(1, 10 * near);
        worst = fmax(worst, element_roughness(state) / fmin(allowed * sizes[i], own));
    }
    return worst;
}

/* What the cubics miss of each slope and state, weighed by what they miss of its adjoint. */
static double cost_error_of_states(const Path *path, int step) {
    const ControlPlan *plan = path->plant->plan;
    const double roughness = element_roughness(&path->cost_rates[step]);
    const double size = element_size(&path->cost_rates[step]) + path->cost.magnitude / plan->span;
    double sum = roughness > 0 ? roughness * roughness / size : 0;
    for (int at = step * plan->state_count; at < (step + 1) * plan->state_count; at++)
        sum += element_roughness(&path->slopes[at]) * element_roughness(&path->adjoints[at]) +
               element_roughness(&path->states[at]) * element_roughness(&path->sources[at]);
    return sum;
}

static Nodal settings_on(const Path *path, int step, int control) {
    Nodal settings = path->controls[step * path->plant->plan->control_count + control];
    for (int j = 0; j < NODES; j++)
        settings.at[j] = dial_setting(&path->plant->dials[control], settings.at[j]);
    return settings;
}

/* A switch between two steps leaves both smooth, and shows only as a gap where they meet. */
static double dial_roughness(const Path *path, int step, int control) {
    const Nodal own = settings_on(path, step, control);
    double roughness = element_roughness(&own);
    for (int side = 0; side < 2; side++) {
        if (plant_has_break(path->plant, path->mesh.edges[step + side])) continue;
        const int other = side ? step + 1 : step - 1;
        if (mesh_length(&path->mesh, other) > 2.5 * mesh_length(&path->mesh, step)) continue;
        const Nodal next = settings_on(path, other, control);
        const double gap = element_value(&own, side) - element_value(&next, 1 - side);
        roughness = fmax(roughness, 0.1 * fabs(gap));
    }
    return roughness;
}

static double least_size(const Nodal *cubic) {
    double least = INFINITY;
    for (int j = 0; j < NODES; j++) least = fmin(least, fabs(cubic->at[j]));
    return least;
}

static bool shows_controls(const Path *path, int step) {
    const Mesh *mesh = &path->mesh;
    const ControlPlan *plan = path->plant->plan;
    return mesh->count < MOST_FOR_DRAWING && mesh_length(mesh, step) > 1e-7 * plan->span &&
           next_output(plan->job, mesh->edges[step] - 1e-9 * plan->span) <= mesh->edges[step + 1];
}

double indicator_excess(const Path *path, int step, const double *sizes, double tolerance) {
    const Plant *plant = path->plant;
    const double length = mesh_length(&path->mesh, step);
    const bool is_shown = shows_controls(path, step);
    double error = cost_error_of_states(path, step);
    double worst = indicator_state_excess(path, step, sizes, tolerance);
    for (int i = 0; i < plant->plan->control_count; i++) {
        if (!plant_moves(plant, i)) continue;
        const int at = step * plant->plan->control_count + i;
        const double roughness = dial_roughness(path, step, i);
        const double bend = element_size(&path->bends[at]);
        const double slope = element_size(&path->gradient[at]) - least_size(&path->gradient[at]);
        error += 0.1 * roughness * (roughness * bend + slope);
        if (is_shown && bend > 0) worst = fmax(worst, roughness / sqrt(tolerance));
    }
    const double missed = forcing_missed(&path->plant->forcing, &path->mesh, step);
    return fmax(worst,
                fmax(SHARERS * path_relative(path, length * error), FORCING_SHARERS * missed) /
                    tolerance);
}
