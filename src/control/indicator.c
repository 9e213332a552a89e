/* Each measure here is a step's estimated error over what it may have. They only place the steps:
 * the error that is reported comes from halving them all. */
#include "control/indicator.h"

#include <math.h>

/* The steps that share the cost's tolerance. The estimates are high, so it is not their number. */
static const double SHARERS = 4;
/* From this many steps on, none is cut just to draw a control better. */
enum { MOST_FOR_DRAWING = 400 };

double indicator_state_size(const Path *path, int state) {
    double largest = 0;
    for (int i = 0; i < path->plant->plan->state_count; i++)
        largest = fmax(largest, path->sizes[i]);
    return fmax(path->sizes[state], 1e-10 * largest + 1e-290);
}

/* From the start of the step to the next output time. The output at the job's start is exact. */
static double wait_for_output(const Path *path, int step) {
    const Job *job = path->plant->plan->job;
    int low = 0, high = job->time_count - 1;
    while (low < high) {
        const int middle = (low + high) / 2;
        const double time = job->times[middle] - job->start;
        if (time > 0 && time >= path->mesh.edges[step])
            high = middle;
        else
            low = middle + 1;
    }
    return job->times[low] - job->start - path->mesh.edges[step];
}

/* An error fades on its way to the next output, the more so the shorter its step. */
static double nearness(const Path *path, int step) {
    return sqrt(fmin(1, mesh_length(&path->mesh, step) / wait_for_output(path, step)));
}

/* They last until the plant's room for one step is next used. */
static const double *state_sizes(const Path *path) {
    double *sizes = path->plant->unknowns;
    for (int i = 0; i < path->plant->plan->state_count; i++)
        sizes[i] = indicator_state_size(path, i);
    return sizes;
}

double indicator_strain(const Path *path) {
    const int count = path->plant->plan->state_count;
    const double *sizes = state_sizes(path);
    double worst = 0;
    for (int step = 0; step < path->mesh.count; step++)
        for (int i = 0; i < count; i++) {
            const double share = element_roughness(&path->states[step * count + i]) / sizes[i];
            if (share > worst) worst = fmax(worst, share * nearness(path, step));
        }
    return worst;
}

/* A state that is small now may grow back, so it must also be followed roughly at its own size. */
static double state_excess(const Path *path, int step, const double *sizes, double tolerance) {
    const int count = path->plant->plan->state_count;
    const double allowed = pow(tolerance, 2.0 / 3);
    double worst = 0;
    for (int i = 0; i < count; i++) {
        const Nodal *state = &path->states[step * count + i];
        const double own = 0.03 * element_size(state) + 1e-12 * sizes[i];
        worst = fmax(worst, element_roughness(state) / fmin(allowed * sizes[i], own));
    }
    return worst * nearness(path, step);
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

static bool is_break(const Plant *plant, double time) {
    const Mesh *breaks = &plant->breaks;
    return time == plant->plan->span || breaks->edges[mesh_find(breaks, time)] == time;
}

/* A switch between two steps leaves both smooth, and shows only as a gap where they meet. */
static double dial_roughness(const Path *path, int step, int control) {
    const Nodal own = settings_on(path, step, control);
    double roughness = element_roughness(&own);
    for (int side = 0; side < 2; side++) {
        if (is_break(path->plant, path->mesh.edges[step + side])) continue;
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

static double step_excess(const Path *path, int step, const double *sizes, double tolerance) {
    const Plant *plant = path->plant;
    const double length = mesh_length(&path->mesh, step);
    const bool is_drawn = path->mesh.count < MOST_FOR_DRAWING &&
                          wait_for_output(path, step) <= length &&
                          length > 1e-7 * plant->plan->span;
    double error = cost_error_of_states(path, step);
    double worst = state_excess(path, step, sizes, tolerance);
    for (int i = 0; i < plant->plan->control_count; i++) {
        if (!plant_moves(plant, i)) continue;
        const int at = step * plant->plan->control_count + i;
        const double roughness = dial_roughness(path, step, i);
        const double bend = element_size(&path->bends[at]);
        const double slope = element_size(&path->gradient[at]) - least_size(&path->gradient[at]);
        error += 0.1 * roughness * (roughness * bend + slope);
        if (is_drawn && bend > 0) worst = fmax(worst, roughness / sqrt(tolerance));
    }
    return fmax(worst, SHARERS * path_relative(path, length * error) / tolerance);
}

int indicator_count_pieces(const Path *path, double tolerance, int *pieces) {
    const double *sizes = state_sizes(path);
    int total = 0;
    for (int step = 0; step < path->mesh.count; step++) {
        const double excess = step_excess(path, step, sizes, tolerance);
        pieces[step] = excess > 1 && mesh_can_split(&path->mesh, step) ? (excess > 16 ? 4 : 2) : 1;
        total += pieces[step];
    }
    return total;
}
