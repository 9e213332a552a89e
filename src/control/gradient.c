/* The Hamiltonian's derivatives by the dials, on one step. */
#include "control/path.h"

#include <math.h>

/* u^1.5 has no finite bend at 0. The bend at this setting stands in for it. */
static const double INSIDE = 1e-4;

typedef struct {
    DialPoint at[MOST_CONTROLS][NODES];
} Points;

/* With the dials kept `margin` away from their ends. */
static void run_levers(const Path *path, int step, double margin, Points *points) {
    Plant *plant = path->plant;
    const ControlPlan *plan = plant->plan;
    step_load(path, step, &plant->levers);
    for (int i = 0; i < plan->control_count; i++) {
        const Dial *dial = &plant->dials[i];
        double *controls = plant->levers.values + plan->settings->controls[i].value * LANES;
        for (int j = 0; plant_moves(plant, i) && j < NODES; j++) {
            if (margin > 0)
                controls[j] = dial_control(
                    dial, fmin(fmax(dial_setting(dial, controls[j]), margin), 1 - margin));
            points->at[i][j] = dial_point(dial, controls[j]);
            controls[j] = points->at[i][j].control;
        }
    }
    frame_run(&plant->levers);
}

static void derive(const Path *path, int step, double margin, Nodal *gradient, Nodal *bends) {
    const Plant *plant = path->plant;
    const ControlPlan *plan = plant->plan;
    Points points;
    run_levers(path, step, margin, &points);
    for (int i = 0; i < plan->control_count; i++) gradient[i] = bends[i] = (Nodal){0};
    for (int k = 0; k < plan->lever_count; k++) {
        const int i = plan->levers[k].control;
        const Nodal adjoint = step_adjoint(path, step, plan->levers[k].row);
        const double *first = plant->levers.results + 2 * k * LANES, *second = first + LANES;
        for (int j = 0; plant_moves(plant, i) && j < NODES; j++) {
            const DialPoint point = points.at[i][j];
            const double bend = second[j] * point.slope * point.slope + first[j] * point.bend;
            gradient[i].at[j] += adjoint.at[j] * first[j] * point.slope;
            bends[i].at[j] += adjoint.at[j] * bend;
        }
    }
}

static void mend_bends(const Path *path, int step, Nodal *bends) {
    const int count = path->plant->plan->control_count;
    double sum = 0;
    for (int i = 0; i < count; i++) sum += nodal_dot(&bends[i], &NODE_WEIGHTS);
    if (isfinite(sum)) return;
    Nodal unused[MOST_CONTROLS], inside[MOST_CONTROLS];
    derive(path, step, INSIDE, unused, inside);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < NODES; j++)
            if (!isfinite(bends[i].at[j]))
                bends[i].at[j] = isfinite(inside[i].at[j]) ? inside[i].at[j] : 0;
}

/* The most that a parabola falls within the dial's range. */
static double saving(double setting, double slope, double bend) {
    const double room = slope > 0 ? setting : 1 - setting, steepness = fabs(slope);
    if (bend * room > steepness) return steepness * steepness / (2 * bend);
    return room * (steepness - (bend > 0 ? bend * room / 2 : 0));
}

double step_derive_by_dials(Path *path, int step) {
    const Plant *plant = path->plant;
    const int count = plant->plan->control_count;
    const Nodal *controls = path->controls + step * count;
    Nodal *gradient = path->gradient + step * count, *bends = path->bends + step * count;
    derive(path, step, 0, gradient, bends);
    mend_bends(path, step, bends);
    double sum = 0;
    for (int i = 0; i < count; i++)
        for (int j = 0; plant_moves(plant, i) && j < NODES; j++)
            sum += NODE_WEIGHTS.at[j] * saving(dial_setting(&plant->dials[i], controls[i].at[j]),
                                               gradient[i].at[j], bends[i].at[j]);
    return sum * mesh_length(&path->mesh, step);
}
