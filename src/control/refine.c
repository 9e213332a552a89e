#include "control/refine.h"

#include "control/descent.h"
#include "control/indicator.h"

enum {
    MOST_STEPS = 8192,
    ROUGH_CYCLES = 12,
    FULL_CYCLES = 60,
    MOST_HALVINGS = 4,
    MOST_RESCUES = 200,
    BRIEF = 30,     /* iterations on a mesh that may yet change */
    THOROUGH = 600, /* and on one that has settled */
};

static const double ROUGH_TOLERANCE = 1e-3;

static int most_steps(const Plant *plant) {
    const int asked = plant->plan->job->solver.max_steps;
    return asked < MOST_STEPS ? asked : MOST_STEPS;
}

/* The residual is of the second order in the error of the controls, so it is taken far below the
 * tolerance while that is cheap. */
static Goal goal_for(double tolerance, int iterations) {
    return (Goal){fmax(1e-4 * tolerance, 1e-13), 0.2 * tolerance, iterations};
}

/* The same controls, with `only` cut into `count` pieces, or every step if `only` is negative. */
static Path *cut(const Path *path, int only, int count) {
    Arena arena = {0};
    int *pieces = ARENA_NEW(&arena, int, path->mesh.count);
    for (int step = 0; pieces && step < path->mesh.count; step++)
        pieces[step] = (only < 0 || step == only) && mesh_can_split(&path->mesh, step) ? count : 1;
    const Mesh mesh = pieces ? mesh_split(&path->mesh, pieces, &arena) : (Mesh){0};
    const Schedule guess = path_schedule(path);
    Path *finer = path_open(path->plant, &mesh, &guess);
    arena_free(&arena);
    return finer;
}

static void replace(Attempt *attempt, Path *path) {
    path_close(attempt->path);
    attempt->path = path;
}

static bool fail(Attempt *attempt, Cause cause) {
    Path *path = attempt->path;
    path->cost.total = INFINITY;
    attempt->outcome.cause = cause;
    attempt->outcome.time = path->plant->plan->job->start + path->mesh.edges[path->failed_step];
    return false;
}

/* Cuts each step that has no solution, until all have one. */
static bool solve(Attempt *attempt) {
    for (int rescue = 0; attempt->path && !path_solve(attempt->path); rescue++) {
        const Path *path = attempt->path;
        if (plant_is_halted(path->plant)) return false;
        if (rescue == MOST_RESCUES || !mesh_can_split(&path->mesh, path->failed_step))
            return fail(attempt, CAUSE_NOT_FINITE);
        replace(attempt, cut(path, path->failed_step, 4));
    }
    return attempt->path != NULL;
}

/* Cuts the steps that are too long. False if there are none, or no room for more. */
static bool adapt(Attempt *attempt, double tolerance) {
    const Path *path = attempt->path;
    Arena arena = {0};
    int *pieces = ARENA_NEW(&arena, int, path->mesh.count);
    const int total = pieces ? indicator_count_pieces(path, tolerance, pieces) : 0;
    const bool is_cut = total > path->mesh.count && 2 * total <= most_steps(path->plant);
    if (!pieces) path->plant->lacks_memory = true;
    if (is_cut) {
        const Mesh mesh = mesh_split(&path->mesh, pieces, &arena);
        const Schedule guess = path_schedule(path);
        replace(attempt, path_open(path->plant, &mesh, &guess));
    }
    arena_free(&arena);
    return is_cut;
}

/* Takes a solved path. The descent is brief until the mesh has settled. */
static bool settle(Attempt *attempt, double tolerance, Goal goal, int cycles) {
    Goal brief = goal;
    brief.iterations = BRIEF;
    brief.residual = fmax(goal.residual, 0.01 * goal.enough);
    int thorough_rounds = 0;
    for (int cycle = 0; cycle < cycles; cycle++) {
        if (!descend(attempt->path, brief)) return false;
        if (!adapt(attempt, tolerance)) {
            if (attempt->path->residual <= goal.residual) return true;
            if (!descend(attempt->path, goal)) return false;
            if (++thorough_rounds == 3 || !adapt(attempt, tolerance)) return true;
        }
        if (!solve(attempt)) return false;
    }
    return descend(attempt->path, goal);
}

static Attempt begin(Plant *plant, const Mesh *mesh, const Schedule *guess) {
    return (Attempt){path_open(plant, mesh, guess), outcome_blank(), NAN};
}

Attempt refine_roughly(Plant *plant, const Mesh *mesh, const Schedule *guess) {
    Attempt attempt = begin(plant, mesh, guess);
    if (solve(&attempt)) settle(&attempt, ROUGH_TOLERANCE, (Goal){1e-5, 1e-5, BRIEF}, ROUGH_CYCLES);
    return attempt;
}

Attempt refine_in_place(Plant *plant, const Schedule *guess) {
    Attempt attempt = begin(plant, &guess->mesh, guess);
    if (solve(&attempt))
        descend(attempt.path, goal_for(plant->plan->settings->tolerance, THOROUGH));
    return attempt;
}

static double state_difference(const Path *coarse, const Path *fine) {
    const ControlPlan *plan = fine->plant->plan;
    double worst = 0;
    for (int i = 0; i < plan->state_count; i++) {
        const double size = indicator_state_size(fine, i);
        for (int k = 0; k < plan->job->time_count; k++) {
            const double time = plan->job->times[k] - plan->job->start;
            const double difference =
                mesh_value(&fine->mesh, fine->states + i, plan->state_count, time) -
                mesh_value(&coarse->mesh, coarse->states + i, plan->state_count, time);
            if (time > 0) worst = fmax(worst, fabs(difference) / size);
        }
    }
    return worst;
}

/* Optimises again with every step halved. The change is the error of the longer steps, and so more
 * than that of the result. */
static bool halve(Attempt *attempt, Goal goal) {
    Path *coarse = attempt->path;
    attempt->path = cut(coarse, -1, 2);
    const bool ok = solve(attempt) && descend(attempt->path, goal);
    if (ok) {
        const Path *fine = attempt->path;
        attempt->cost_error = path_relative(fine, fabs(fine->cost.total - coarse->cost.total));
        attempt->outcome.error_estimate = state_difference(coarse, fine);
    }
    path_close(coarse);
    return ok;
}

static bool is_accurate(const Attempt *attempt, double tolerance) {
    return attempt->cost_error <= tolerance && attempt->outcome.error_estimate <= sqrt(tolerance);
}

void refine_fully(Attempt *attempt) {
    if (!attempt_is_solved(attempt)) return;
    const Plant *plant = attempt->path->plant;
    const double tolerance = plant->plan->settings->tolerance;
    const Goal goal = goal_for(tolerance, THOROUGH);
    for (int round = 0; round < MOST_HALVINGS; round++) {
        if (2 * attempt->path->mesh.count > most_steps(plant)) return;
        attempt->cost_error = attempt->outcome.error_estimate = NAN;
        if (!settle(attempt, ldexp(tolerance, -3 * round), goal, FULL_CYCLES) ||
            !halve(attempt, goal))
            return;
        if (is_accurate(attempt, tolerance) || attempt->path->residual > 100 * tolerance) return;
    }
}

/* A dip that is within the error of the states is no dip. */
static void watch_minima(Attempt *attempt) {
    const Path *path = attempt->path;
    const ControlPlan *plan = path->plant->plan;
    const double accuracy =
        pow(plan->settings->tolerance, 2.0 / 3) + attempt->outcome.error_estimate;
    for (int i = 0; i < plan->state_count; i++) {
        double lowest = plan->job->model->values[i].min - accuracy * indicator_state_size(path, i);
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
    else if (2 * path->mesh.count > most_steps(path->plant))
        attempt->outcome.cause = CAUSE_TOO_MANY_STEPS;
    else
        attempt->outcome.cause = CAUSE_CONTROL_UNSETTLED;
}
