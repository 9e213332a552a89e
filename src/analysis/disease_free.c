#include "analysis/disease_free.h"

#include <math.h>
#include <string.h>

void disease_free_open(DiseaseFree *disease_free, const SystemPlan *plan, Arena *arena) {
    disease_free->state = ARENA_NEW(arena, double, plan->size);
    disease_free->unknowns = ARENA_NEW(arena, bool, plan->size);
    laws_open(&disease_free->laws, plan->size, arena);
    for (int i = 0; disease_free->unknowns && i < plan->size; i++)
        disease_free->unknowns[i] = subset_has(&plan->uninfected, i);
}

static Doubt check_state(const System *system, int state, double amount) {
    const Model *model = system->plan->model;
    if (!subset_has(&system->plan->core, state)) return DOUBT_NONE;
    if (!isfinite(system_rate(&system->frame, state))) return DOUBT_NOT_SMOOTH;
    if (!system_rests(system, state))
        return model->infected[state] ? DOUBT_IMPORTED : DOUBT_NO_DISEASE_FREE;
    return !model->infected[state] && amount < model->values[state].min ? DOUBT_BELOW_MINIMUM
                                                                        : DOUBT_NONE;
}

/* A state that is left out of `infected` would cut a path of transmission without a sign. */
static int find_unlisted(const System *system) {
    const SystemPlan *plan = system->plan;
    const double *slopes = system_slopes(&system->frame), *sizes = system_slopes(&system->sizes);
    for (int k = 0; k < plan->jacobian.count; k++) {
        const JacobianEntry entry = plan->jacobian.entries[k];
        if (plan->model->infected[entry.row % plan->size] && !plan->model->infected[entry.state] &&
            fabs(slopes[k]) > ROUNDING * sizes[k])
            return entry.state;
    }
    return -1;
}

Doubt disease_free_find(DiseaseFree *disease_free, Steady *steady) {
    System *system = steady->system;
    const SystemPlan *plan = system->plan;
    double *state = disease_free->state;
    disease_free->culprit = -1;
    memcpy(state, system->origin.results, (size_t)plan->size * sizeof *state);
    laws_find(&disease_free->laws, system, &plan->uninfected);
    laws_measure(&disease_free->laws, state);
    steady_pose(steady, disease_free->unknowns, &disease_free->laws);
    if (!steady_solve(steady, plan->is_linear_without_disease, state)) return DOUBT_NO_DISEASE_FREE;
    system_examine(system, state);
    for (int i = 0; i < plan->size; i++) {
        const Doubt doubt = check_state(system, i, state[i]);
        if (doubt) return disease_free->culprit = i, doubt;
    }
    disease_free->culprit = find_unlisted(system);
    return disease_free->culprit < 0 ? DOUBT_NONE : DOUBT_UNLISTED;
}
