/* The gradient of the discrete cost: the transpose of forward.c, from the last step to the first.
 * Until its own step is solved, a source is kept multiplied by each node's share of the time. */
#include "control/path.h"

#include <math.h>
#include <string.h>

/* What one entry of the Jacobian adds to the sources. */
static Nodal pull(const Path *path, int step, int entry) {
    const Nodal adjoint = step_adjoint(path, step, path->plant->plan->jacobian.entries[entry].row);
    Nodal part = step_derivative(path->plant, entry);
    for (int j = 0; j < NODES; j++)
        part.at[j] *= mesh_length(&path->mesh, step) * NODE_WEIGHTS.at[j] * adjoint.at[j];
    return part;
}

static void pull_within(Path *path, int step) {
    const ControlPlan *plan = path->plant->plan;
    for (int e = 0; e < plan->jacobian.count; e++) {
        const JacobianEntry entry = plan->jacobian.entries[e];
        const Block *within = entry.delay < 0 ? NULL : lag_within(&path->lags[entry.delay], step);
        const Nodal part = pull(path, step, e);
        Nodal *source = &path->sources[step * plan->state_count + entry.state];
        if (within) block_add_transposed(within, 1, &part, source);
        for (int j = 0; entry.delay < 0 && j < NODES; j++) source->at[j] += part.at[j];
    }
}

/* The advanced terms: each delayed state hands its part back to the steps that it came from. */
static void pull_earlier(Path *path, int step) {
    const ControlPlan *plan = path->plant->plan;
    for (int e = 0; e < plan->jacobian.count; e++) {
        const JacobianEntry entry = plan->jacobian.entries[e];
        if (entry.delay < 0) continue;
        const Lag *lag = &path->lags[entry.delay];
        const Nodal part = pull(path, step, e);
        for (int k = lag->firsts[step]; k < lag->firsts[step + 1]; k++) {
            const Link *link = &lag->links[k];
            Nodal *source = &path->sources[link->source * plan->state_count + entry.state];
            if (link->source < step) block_add_transposed(&link->block, 1, &part, source);
        }
    }
}

static bool solve_step(Path *path, int step) {
    Plant *plant = path->plant;
    const int count = plant->plan->state_count;
    Nodal *adjoints = path->adjoints + step * count, *sources = path->sources + step * count;
    step_linearise(path, step, BACKWARDS);
    memory_recall(&path->memory, step, BACKWARDS, adjoints);
    pull_within(path, step);
    if (plant_is_halted(plant) || !block_system_solve(&plant->system, sources, 1e-12)) return false;
    for (int i = 0; i < count; i++) {
        Nodal own = {0};
        block_add_transposed(&plant->integrators[i].integral, path->reaches[step * count + i],
                             &sources[i], &own);
        for (int j = 0; j < NODES; j++) {
            const double per_time = 1 / (mesh_length(&path->mesh, step) * NODE_WEIGHTS.at[j]);
            adjoints[i].at[j] += own.at[j] * per_time;
            sources[i].at[j] *= per_time;
        }
    }
    pull_earlier(path, step);
    memory_store(&path->memory, step, BACKWARDS, sources);
    return true;
}

bool path_derive(Path *path) {
    const size_t count = (size_t)path->mesh.count * path->plant->plan->state_count;
    memset(path->sources, 0, count * sizeof *path->sources);
    memory_clear(&path->memory);
    path->residual = NAN;
    double savings = 0;
    for (int step = path->mesh.count - 1; step >= 0; step--) {
        if (!solve_step(path, step)) return false;
        savings += step_derive_by_dials(path, step);
    }
    path->residual = path_relative(path, savings);
    return isfinite(savings);
}
