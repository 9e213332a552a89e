/* What the forward and the backward sweep share on one step. */
#include "control/path.h"

#include <math.h>
#include <string.h>

_Static_assert((int)NODES <= (int)LANES, "a frame holds all the nodes of a step");

void step_load(const Path *path, int step, Frame *frame) {
    const ControlPlan *plan = path->plant->plan;
    for (int j = 0; j < NODES; j++) {
        frame->time[j] = plan->job->start + mesh_time(&path->mesh, step, NODE_PLACES.at[j]);
        frame->clock[j] = plan->job->start + mesh_time(&path->mesh, step, 0.5);
    }
    for (int i = 0; i < plan->state_count; i++)
        memcpy(frame->states + i * LANES, &path->states[step * plan->state_count + i],
               sizeof(Nodal));
    for (int i = 0; i < plan->past_count; i++)
        memcpy(frame->pasts + i * LANES, &path->pasts[step * plan->past_count + i], sizeof(Nodal));
    for (int i = 0; i < plan->control_count; i++)
        memcpy(frame->values + plan->settings->controls[i].value * LANES,
               &path->controls[step * plan->control_count + i], sizeof(Nodal));
}

/* The root of a state that stays at zero has no slope to follow. */
Nodal step_derivative(const Plant *plant, int entry) {
    Nodal derivative;
    for (int j = 0; j < NODES; j++) {
        const double value = plant->jacobian.results[entry * LANES + j];
        derivative.at[j] = isfinite(value) ? value : 0;
    }
    return derivative;
}

Nodal step_adjoint(const Path *path, int step, int row) {
    const int count = path->plant->plan->state_count;
    return row == count ? nodal_constant(1) : path->adjoints[step * count + row];
}

/* How the integral of a row over the step moves with the step's own values of one state. `within`
 * is NULL unless the state is delayed. */
static Block coupling(const Block *integral, const Nodal *derivative, const Block *within) {
    Block block;
    for (int i = 0; i < NODES; i++) {
        Nodal row, delayed = {0};
        for (int j = 0; j < NODES; j++) row.at[j] = integral->at[i][j] * derivative->at[j];
        if (within) block_add_transposed(within, 1, &row, &delayed);
        memcpy(block.at[i], within ? &delayed : &row, sizeof row);
    }
    return block;
}

void step_linearise(const Path *path, int step, Direction direction) {
    Plant *plant = path->plant;
    const ControlPlan *plan = plant->plan;
    step_load(path, step, &plant->jacobian);
    frame_run(&plant->jacobian);
    for (int e = 0; e < plan->jacobian.count; e++) {
        const JacobianEntry entry = plan->jacobian.entries[e];
        if (entry.row == plan->state_count) continue;
        const Block *within = entry.delay < 0 ? NULL : lag_within(&path->lags[entry.delay], step);
        const double reach = path->reaches[step * plan->state_count + entry.row];
        Nodal derivative = step_derivative(plant, e);
        for (int j = 0; j < NODES; j++) derivative.at[j] *= entry.delay < 0 || within ? reach : 0;
        plant->system.blocks[e] =
            coupling(&plant->integrators[entry.row].integral, &derivative, within);
    }
    block_system_prepare(&plant->system, direction == BACKWARDS);
}
