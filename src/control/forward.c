/* The states and the cost, step by step. */
#include "control/path.h"

#include <math.h>
#include <string.h>

enum { MOST_ITERATIONS = 30 };

/* Newton's method goes on to near rounding, so that the optimiser sees a smooth cost. */
static const double SETTLED = 1e-13;
/* A correction below this that no longer shrinks is rounding. */
static const double NOISE = 1e-7;
/* The matrix is kept while each correction is at most this share of the last. */
static const double QUICK = 0.03;

static void gather_pasts(Path *path, int step) {
    const ControlPlan *plan = path->plant->plan;
    for (int i = 0; i < plan->past_count; i++) {
        const Past past = plan->job->model->pasts[i];
        const Lag *lag = &path->lags[past.delay];
        Nodal sum = path->history[step * plan->past_count + i];
        for (int k = lag->firsts[step]; k < lag->firsts[step + 1]; k++) {
            const Link *link = &lag->links[k];
            block_add(&link->block, 1, &path->states[link->source * plan->state_count + past.state],
                      &sum);
        }
        path->pasts[step * plan->past_count + i] = sum;
    }
}

static void run_rates(Path *path, int step) {
    gather_pasts(path, step);
    step_load(path, step, &path->plant->rates);
    frame_run(&path->plant->rates);
}

static Nodal rate(const Plant *plant, int row) {
    Nodal values;
    memcpy(&values, plant->rates.results + row * LANES, sizeof values);
    return values;
}

/* A state is what it recalls of the earlier steps, plus an increment. The first guess holds it
 * where it was, which is safe however stiff it is. */
static void begin_step(Path *path, int step) {
    Plant *plant = path->plant;
    const int count = plant->plan->state_count;
    Nodal *states = path->states + step * count;
    memory_recall(&path->memory, step, FORWARDS, plant->recalled);
    for (int i = 0; i < count; i++) {
        states[i] = nodal_constant(step ? states[i - count].at[NODES - 1] : plant->run.values[i]);
        for (int j = 0; j < NODES; j++) {
            plant->recalled[i].at[j] += plant->run.values[i];
            plant->increments[i].at[j] = states[i].at[j] - plant->recalled[i].at[j];
        }
    }
}

/* Takes one step of Newton's method, and returns its relative size. */
static double correct(Path *path, int step, double largest_size) {
    Plant *plant = path->plant;
    const int count = plant->plan->state_count;
    Nodal *states = path->states + step * count;
    for (int i = 0; i < count; i++) {
        const Nodal slope = rate(plant, i);
        plant->corrections[i] = plant->increments[i];
        block_add(&plant->integrators[i].integral, -path->reaches[step * count + i], &slope,
                  &plant->corrections[i]);
    }
    if (!block_system_solve(&plant->system, plant->corrections, QUICK / 30)) return NAN;
    double worst = 0;
    for (int i = 0; i < count; i++) {
        double change = 0, size = 1e-4 * path->sizes[i] + 1e-8 * largest_size;
        for (int j = 0; j < NODES; j++) {
            plant->increments[i].at[j] -= plant->corrections[i].at[j];
            states[i].at[j] = plant->recalled[i].at[j] + plant->increments[i].at[j];
            change += fabs(plant->corrections[i].at[j]);
            size += fabs(states[i].at[j]) + fabs(plant->recalled[i].at[j]);
        }
        if (!isfinite(size)) return NAN;
        if (change > worst * size) worst = change / size;
    }
    return worst;
}

static bool solve_step(Path *path, int step) {
    double largest_size = 0, last = INFINITY;
    for (int i = 0; i < path->plant->plan->state_count; i++)
        if (path->sizes[i] > largest_size) largest_size = path->sizes[i];
    begin_step(path, step);
    bool is_stale = true;
    for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
        if (plant_is_halted(path->plant)) return false;
        run_rates(path, step);
        if (is_stale) step_linearise(path, step, FORWARDS);
        const double change = correct(path, step, largest_size), ratio = change / last;
        if (isnan(change)) return false;
        if (change <= SETTLED || (iteration > 1 && change * ratio <= SETTLED)) return true;
        if (is_stale && ratio > 0.5 && change < NOISE) return true;
        is_stale = ratio > QUICK;
        last = change;
    }
    return false;
}

/* The slopes come from the increments: the equations would magnify what is left of a stiff state's
 * error. */
static void end_step(Path *path, int step) {
    Plant *plant = path->plant;
    const int count = plant->plan->state_count;
    Nodal *slopes = path->slopes + step * count;
    for (int i = 0; i < count; i++) {
        slopes[i] = (Nodal){0};
        block_add(&plant->integrators[i].inverse, 1 / path->reaches[step * count + i],
                  &plant->increments[i], &slopes[i]);
        const double size = element_size(&path->states[step * count + i]);
        if (size > path->sizes[i]) path->sizes[i] = size;
    }
    memory_store(&path->memory, step, FORWARDS, slopes);
}

static bool add_cost(Path *path, int step, Cost *cost) {
    const int count = path->plant->plan->state_count;
    run_rates(path, step);
    const Nodal burden = rate(path->plant, count), effort = rate(path->plant, count + 1);
    for (int j = 0; j < NODES; j++) {
        const double time = mesh_length(&path->mesh, step) * NODE_WEIGHTS.at[j];
        path->cost_rates[step].at[j] = burden.at[j] + effort.at[j];
        cost->burden += time * burden.at[j];
        cost->effort += time * effort.at[j];
        cost->magnitude += time * (fabs(burden.at[j]) + fabs(effort.at[j]));
    }
    cost->total = cost->burden + cost->effort;
    return isfinite(cost->magnitude);
}

bool path_solve(Path *path) {
    Plant *plant = path->plant;
    plant->work += path->mesh.count;
    Cost cost = {0};
    path->cost.total = INFINITY;
    memory_clear(&path->memory);
    for (int i = 0; i < plant->plan->state_count; i++) path->sizes[i] = fabs(plant->run.values[i]);
    for (int step = 0; step < path->mesh.count; step++) {
        path->failed_step = step;
        if (!solve_step(path, step) || !add_cost(path, step, &cost)) return false;
        end_step(path, step);
    }
    path->cost = cost;
    return true;
}
