#include "control/refine.h"

#include "control/indicator.h"

enum { MOST_HALVINGS = 4, MOST_ITERATIONS = 600, MOST_CYCLES = 60 };

static const Aim ROUGH = {1e-3, {1e-5, 1e-5, 30}, 12};

/* The residual is of the second order in the error of the controls, so it is taken far below the
 * tolerance while that is cheap. */
static Goal final_goal(const Plant *plant) {
    const double tolerance = plant->plan->settings->tolerance;
    return (Goal){fmax(1e-4 * tolerance, 1e-13), 0.2 * tolerance, MOST_ITERATIONS};
}

static Attempt begin(Plant *plant, const Mesh *mesh, const Schedule *guess) {
    return (Attempt){path_open(plant, mesh, guess), outcome_blank(), .cost_error = NAN};
}

Attempt refine_roughly(Plant *plant, const Mesh *mesh, const Schedule *guess) {
    Attempt attempt = begin(plant, mesh, guess);
    if (adapt_solve(&attempt)) adapt_settle(&attempt, ROUGH);
    return attempt;
}

Attempt refine_in_place(Plant *plant, const Schedule *guess) {
    Attempt attempt = begin(plant, &guess->mesh, guess);
    if (adapt_solve(&attempt)) descend(attempt.path, final_goal(plant));
    return attempt;
}

static double state_difference(const Path *coarse, const Path *fine) {
    const ControlPlan *plan = fine->plant->plan;
    const double *sizes = indicator_state_sizes(fine);
    double worst = 0;
    for (int i = 0; i < plan->state_count; i++) {
        for (int k = 0; k < plan->job->time_count && !plant_is_halted(fine->plant); k++) {
            const double time = plan->job->times[k] - plan->job->start;
            const double difference =
                mesh_value_reached(&fine->mesh, fine->states + i, plan->state_count, time) -
                mesh_value_reached(&coarse->mesh, coarse->states + i, plan->state_count, time);
            if (time > 0) worst = fmax(worst, fabs(difference) / sizes[i]);
        }
    }
    return worst;
}

/* Optimises again with every step halved. The change is the error of the longer steps, and so more
 * than that of the result. */
static bool halve(Attempt *attempt, Goal goal) {
    Path *coarse = attempt->path;
    attempt->path = adapt_halve(coarse);
    const bool ok = adapt_solve(attempt) && descend(attempt->path, goal);
    if (ok) {
        const Path *fine = attempt->path;
        attempt->cost_error = path_relative(fine, fabs(fine->cost.total - coarse->cost.total));
        attempt->outcome.error_estimate = state_difference(coarse, fine);
    }
    path_close(coarse);
    return ok;
}

/* A mesh that ran out of room may have kept steps that hide a pulse. */
static bool follows_forcing(const Path *path, double tolerance) {
    for (int step = 0; step < path->mesh.count; step++)
        if (forcing_missed(&path->plant->forcing, &path->mesh, step) > tolerance) return false;
    return true;
}

static bool is_accurate(const Attempt *attempt, double tolerance) {
    return attempt->settled != SETTLED_NOTHING && attempt->cost_error <= tolerance &&
           attempt->outcome.error_estimate <= sqrt(tolerance) &&
           follows_forcing(attempt->path, tolerance);
}

void refine_fully(Attempt *attempt) {
    if (!attempt_is_solved(attempt)) return;
    const Plant *plant = attempt->path->plant;
    const double tolerance = plant->plan->settings->tolerance;
    /* With nothing to optimise, steps are cheap, so the states get more of them. */
    Aim aim = {plant->strategy ? tolerance : fmax(tolerance / 100, 1e-10), final_goal(plant),
               MOST_CYCLES};
    for (int round = 0; round < MOST_HALVINGS; round++) {
        if (!adapt_has_room(plant, attempt->path->mesh.count)) return;
        attempt->cost_error = attempt->outcome.error_estimate = NAN;
        if (!adapt_settle(attempt, aim) || !halve(attempt, aim.goal)) return;
        if (is_accurate(attempt, tolerance) || attempt->settled != SETTLED_ALL ||
            attempt->path->residual > 100 * tolerance)
            return;
        aim.tolerance /= 8;
    }
}

/* A dip that is within the error of the states is no dip. */
static void watch_minima(Attempt *attempt) {
    const Path *path = attempt->path;
    const ControlPlan *plan = path->plant->plan;
    const double *sizes = indicator_state_sizes(path);
    const double accuracy =
        pow(plan->settings->tolerance, 2.0 / 3) + attempt->outcome.error_estimate;
    for (int i = 0; i < plan->state_count; i++) {
        double lowest = plan->job->model->values[i].min - accuracy * sizes[i];
        for (int step = 0; step < path->mesh.count; step++) {
            const double mean =
                nodal_dot(&path->states[step * plan->state_count + i], &NODE_WEIGHTS);
            if (mean >= lowest) continue;
            lowest = mean;
            attempt->outcome.cause = CAUSE_BELOW_MINIMUM;
            attempt->outcome.time = plan->job->start + mesh_time(&path->mesh, step, 0.5);
        }
    }
}

void attempt_judge(Attempt *attempt) {
    if (!attempt_is_solved(attempt)) return;
    const Path *path = attempt->path;
    const double tolerance = path->plant->plan->settings->tolerance;
    attempt->outcome.steps = path->mesh.count;
    if (is_accurate(attempt, tolerance) && path->residual <= tolerance)
        watch_minima(attempt);
    else if (!adapt_has_room(path->plant, path->mesh.count))
        attempt->outcome.cause = CAUSE_TOO_MANY_STEPS;
    else
        attempt->outcome.cause = CAUSE_CONTROL_UNSETTLED;
}
