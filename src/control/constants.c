#include "control/constants.h"

#include <math.h>

enum { MOST_PASSES = 2 };

Schedule constants_schedule(Constants *constants) {
    return (Schedule){{1, constants->edges}, constants->controls};
}

Constants constants_highest(const Plant *plant) {
    Constants constants = {.edges = {0, plant->plan->span}};
    for (int i = 0; i < plant->plan->control_count; i++)
        constants.controls[i] = nodal_constant(plant->plan->settings->controls[i].high);
    return constants;
}

static void hold(Path *path, int control, Nodal value) {
    for (int step = 0; step < path->mesh.count; step++)
        path->controls[step * path->plant->plan->control_count + control] = value;
}

/* Returns whether it found a cheaper value for the control. */
static bool improve(Path *path, int control, Nodal *best, double *cost) {
    const double before = best->at[0];
    for (int mark = 0; mark < DIAL_MARKS; mark++) {
        const double value = dial_mark(&path->plant->dials[control], mark);
        hold(path, control, nodal_constant(value));
        if (value == before || !path_solve(path) || path->cost.total >= *cost) continue;
        *cost = path->cost.total;
        *best = nodal_constant(value);
    }
    hold(path, control, *best);
    return best->at[0] != before;
}

Constants constants_cheapest(Plant *plant, const Mesh *mesh) {
    Constants constants = constants_highest(plant);
    const Schedule highest = constants_schedule(&constants);
    Path *path = path_open(plant, mesh, &highest);
    if (!path) return constants;
    double cost = path_solve(path) ? path->cost.total : INFINITY;
    const int count = plant->plan->control_count;
    /* A turn of all the others without a change ends the search. */
    for (int turn = 0, end = count; turn < end && turn < MOST_PASSES * count; turn++) {
        const int i = turn % count;
        if (plant_moves(plant, i) && improve(path, i, &constants.controls[i], &cost))
            end = turn + count;
    }
    path_close(path);
    return constants;
}
