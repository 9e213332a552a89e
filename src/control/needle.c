#include "control/needle.h"

#include "control/indicator.h"

#include <math.h>

enum { MOST_TRIALS = 8 };

bool needles_open(Needles *needles, const Path *path, Arena *arena) {
    const int count = path->mesh.count * path->plant->plan->control_count;
    *needles = (Needles){.targets = ARENA_NEW(arena, Nodal, count),
                         .falls = ARENA_NEW(arena, Nodal, count)};
    return needles->targets && needles->falls;
}

/* Runs the rates, and adds up the part of the Hamiltonian that one control moves. */
static Nodal hamiltonian(const Path *path, int step, int control) {
    Plant *plant = path->plant;
    const ControlPlan *plan = plant->plan;
    frame_run(&plant->rates);
    Nodal sum = {0};
    for (const Lever *lever = plan->levers; lever < plan->levers + plan->lever_count; lever++) {
        const double *rates = plant->rates.results + lever->row * LANES;
        for (int j = 0; lever->control == control && j < NODES; j++)
            sum.at[j] +=
                lever->row == plan->state_count
                    ? rates[j] + rates[LANES + j]
                    : rates[j] * path->adjoints[step * plan->state_count + lever->row].at[j];
    }
    return sum;
}

static void try_range(Needles *needles, const Path *path, int step, int control) {
    Plant *plant = path->plant;
    const int at = step * plant->plan->control_count + control;
    double *values = plant->rates.values + plant->plan->settings->controls[control].value * LANES;
    step_load(path, step, &plant->rates);
    const Nodal present = hamiltonian(path, step, control);
    Nodal *falls = &needles->falls[at];
    *falls = (Nodal){0};
    for (int mark = 0; mark < DIAL_MARKS; mark++) {
        const double value = dial_mark(&plant->dials[control], mark);
        for (int j = 0; j < NODES; j++) values[j] = value;
        const Nodal other = hamiltonian(path, step, control);
        for (int j = 0; j < NODES; j++) {
            const double fall = present.at[j] - other.at[j];
            if (fall > falls->at[j]) falls->at[j] = fall, needles->targets[at].at[j] = value;
        }
    }
    needles->saving += mesh_length(&path->mesh, step) * nodal_dot(falls, &NODE_WEIGHTS);
    needles->deepest = fmax(needles->deepest, element_size(falls));
}

void needles_find(Needles *needles, const Path *path) {
    needles->saving = needles->deepest = 0;
    for (int step = 0; step < path->mesh.count; step++)
        for (int i = 0; i < path->plant->plan->control_count; i++)
            if (plant_moves(path->plant, i)) try_range(needles, path, step, i);
    needles->saving = path_relative(path, needles->saving);
}

/* Swaps the controls with their targets where the fall is above `least`. Twice undoes it. */
static void swap(Needles *needles, Path *path, double least) {
    for (int at = 0; at < path->mesh.count * path->plant->plan->control_count; at++)
        for (int j = 0; j < NODES; j++) {
            if (needles->falls[at].at[j] <= least) continue;
            const double kept = path->controls[at].at[j];
            path->controls[at].at[j] = needles->targets[at].at[j];
            needles->targets[at].at[j] = kept;
        }
}

bool needles_apply(Needles *needles, Path *path, double most_strain) {
    const double cost = path->cost.total;
    for (int trial = 0; trial < MOST_TRIALS; trial++) {
        const double least = needles->deepest * (1 - ldexp(1, -trial));
        swap(needles, path, least);
        if (path_solve(path) && path->cost.total < cost && indicator_strain(path) <= most_strain)
            return true;
        swap(needles, path, least);
    }
    path_solve(path);
    return false;
}
