#include "analysis/endemic.h"

#include <math.h>
#include <string.h>

void endemic_open(Endemic *endemic, Steady *steady, Generation *generation, Arena *arena) {
    const int size = steady->system->size;
    *endemic = (Endemic){.steady = steady, .generation = generation};
    endemic->states = ARENA_NEW(arena, double, MOST_ENDEMIC *size);
    closed_open(&endemic->closed, size, arena);
    curve_open(&endemic->curve, steady, arena);
    species_open(&endemic->species, steady, arena);
    subset_open(&endemic->subset, size, arena);
    endemic->reach = ARENA_NEW(arena, bool, size *size);
    endemic->strain = ARENA_NEW(arena, bool, size);
    endemic->absent = ARENA_NEW(arena, bool, size);
    endemic->point = ARENA_NEW(arena, double, size);
    endemic->cases = ARENA_NEW(arena, double, size);
}

static double *state_of(const Endemic *endemic, int index) {
    return endemic->states + index * endemic->steady->system->size;
}

static bool is_known(const Endemic *endemic, const double *state) {
    const int size = endemic->steady->system->size;
    for (int index = 0; index < endemic->count; index++) {
        const double *known = state_of(endemic, index);
        int i = 0;
        while (i < size && fabs(state[i] - known[i]) <= 1e-6 * fabs(known[i])) i++;
        if (i == size) return true;
    }
    return false;
}

/* Checks every equation, for the curve left out the empty states and those that own a law. */
static bool take(void *context, const double *state) {
    Endemic *endemic = context;
    System *system = endemic->steady->system;
    const Subset *core = &system->plan->core;
    system_examine(system, state);
    for (int slot = 0; slot < core->count; slot++)
        if (!system_rests(system, core->states[slot])) return false;
    if (is_known(endemic, state)) return true;
    if (endemic->count == MOST_ENDEMIC) return false;
    memcpy(state_of(endemic, endemic->count++), state, (size_t)system->size * sizeof *state);
    return true;
}

/* Flags the entries that lead to `entry` and back, and the infected states that they bring. Returns
 * whether `entry` is the first of them, so that each strain has one turn. */
static bool mark_strain(Endemic *endemic, const double *base, int entry) {
    const SystemPlan *plan = endemic->steady->system->plan;
    const bool *present = endemic->reach + entry * plan->size;
    for (int i = 0; i < plan->size; i++) {
        endemic->absent[i] = present[i] && base[i] == 0 && plan->model->infected[i];
        endemic->strain[i] =
            endemic->absent[i] && plan->is_entry[i] && endemic->reach[i * plan->size + entry];
        if (endemic->strain[i] && i < entry) return false;
    }
    return true;
}

static bool is_transmitted(Endemic *endemic, const bool *present) {
    System *system = endemic->steady->system;
    subset_choose(&endemic->subset, present);
    for (int seed = 0; seed < 16; seed++) {
        system_sample(system, &endemic->subset, seed, endemic->point);
        system_evaluate(system, endemic->point);
        for (int i = 0; i < system->size; i++)
            if (endemic->strain[i] && system_infections(&system->frame, i) != 0) return true;
    }
    return false;
}

static bool follow_strain(Endemic *endemic, const double *base, const bool *present) {
    System *system = endemic->steady->system;
    Generation *generation = endemic->generation;
    const Subset *absent = &endemic->subset;
    if (system_must_stop(system)) return false;
    if (!is_transmitted(endemic, present)) return true;
    subset_choose(&endemic->subset, endemic->absent);
    system_examine(system, base);
    const Doubt doubt = generation_solve(generation, system, absent, endemic->strain);
    /* A strain that this one gives rise to can invade by itself. Their curve starts from there. */
    if (doubt) return doubt == DOUBT_GROWTH;
    int lead = -1;
    for (int i = 0; i < system->size; i++) {
        endemic->cases[i] = subset_has(absent, i) ? generation->cases[absent->slots[i]] : 0;
        if (endemic->strain[i] && (lead < 0 || endemic->cases[i] > endemic->cases[lead])) lead = i;
    }
    steady_pose(endemic->steady, present, &endemic->closed.laws);
    endemic->curve.scaled = endemic->strain;
    endemic->curve.lead = endemic->steady->unknowns.slots[lead];
    /* Groups that can each rest high or low have combinations that no one curve passes through. */
    return curve_start(&endemic->curve, base, endemic->cases, generation->radius) &&
           curve_follow(&endemic->curve, base, take, endemic) &&
           !(generation->has_groups && endemic->curve.has_folded);
}

static bool invade(Endemic *endemic, const double *base) {
    System *system = endemic->steady->system;
    const bool *is_entry = system->plan->is_entry;
    const int size = system->size;
    bool is_complete = true;
    for (int entry = 0; entry < size; entry++) {
        bool *present = endemic->reach + entry * size;
        if (!is_entry[entry] || base[entry] != 0) continue;
        for (int i = 0; i < size; i++) present[i] = base[i] != 0 || i == entry;
        system_spread(system, present, &endemic->subset, endemic->point);
    }
    for (int entry = 0; entry < size; entry++)
        if (is_entry[entry] && base[entry] == 0 && mark_strain(endemic, base, entry))
            is_complete &= follow_strain(endemic, base, endemic->reach + entry * size);
    return is_complete;
}

/* The disease may drive a species out, so it also starts from states that lack some. */
static bool invade_without_species(Endemic *endemic) {
    Species *species = &endemic->species;
    const Closed *closed = &endemic->closed;
    const int count = closed->laws.count ? 0 : species_count(species, closed->base);
    bool is_complete = count <= MOST_SPECIES;
    for (unsigned mask = 1; count <= MOST_SPECIES && mask < 1u << count; mask++) {
        const RestSearch rest = species_remove(species, closed->base, mask, &closed->laws);
        is_complete &= rest == REST_FOUND ? invade(endemic, species->state) : rest == REST_NONE;
    }
    return is_complete;
}

static double infected_in(const Endemic *endemic, const double *state) {
    const Subset *infected = &endemic->steady->system->plan->infected;
    double total = 0;
    for (int slot = 0; slot < infected->count; slot++) total += state[infected->states[slot]];
    return total;
}

static bool is_endemic(const Endemic *endemic, const double *state) {
    const Model *model = endemic->steady->system->plan->model;
    for (int i = 0; i < model->state_count; i++)
        if (state[i] < 0 && state[i] < model->values[i].min) return false;
    return infected_in(endemic, state) > 0;
}

/* The disease may also feed a species that cannot live without it. */
static bool admit_species(Endemic *endemic, const double *base) {
    Species *species = &endemic->species;
    const Subset *uninfected = &endemic->steady->system->plan->uninfected;
    bool is_complete = true, has_settled = false;
    if (!species_can_invade(species, base)) return true;
    for (int slot = 0; slot < uninfected->count; slot++) {
        const int i = uninfected->states[slot];
        if (base[i] != 0) continue;
        const bool is_solved = species_introduce(species, base, i, &endemic->closed.laws);
        has_settled |= is_solved && species->state[i] > 0;
        is_complete &=
            is_solved && (!is_endemic(endemic, species->state) || take(endemic, species->state));
    }
    return is_complete && has_settled;
}

static void sort_by_infected(Endemic *endemic) {
    const size_t bytes = (size_t)endemic->steady->system->size * sizeof(double);
    for (int i = 1; i < endemic->count; i++) {
        const double *moving = memcpy(endemic->point, state_of(endemic, i), bytes);
        int to = i;
        while (to && infected_in(endemic, state_of(endemic, to - 1)) < infected_in(endemic, moving))
            to--;
        memmove(state_of(endemic, to + 1), state_of(endemic, to), (size_t)(i - to) * bytes);
        memcpy(state_of(endemic, to), moving, bytes);
    }
}

Doubt endemic_find(Endemic *endemic, const DiseaseFree *disease_free) {
    endemic->count = 0;
    const Doubt doubt = closed_examine(&endemic->closed, endemic->steady, disease_free);
    if (doubt || endemic->closed.dies_out) return doubt;
    bool is_complete = invade(endemic, endemic->closed.base);
    is_complete &= invade_without_species(endemic);
    for (int i = 0; i < endemic->count && endemic->count < MOST_ENDEMIC; i++) {
        is_complete &= invade(endemic, state_of(endemic, i));
        is_complete &= admit_species(endemic, state_of(endemic, i));
    }
    sort_by_infected(endemic);
    return is_complete && endemic->count < MOST_ENDEMIC ? DOUBT_NONE : DOUBT_SEARCH;
}

Doubt endemic_find_nearest(Endemic *endemic) {
    System *system = endemic->steady->system;
    const SystemPlan *plan = system->plan;
    double *state = endemic->point;
    endemic->count = 0;
    if (!closed_find_laws(&endemic->closed, system)) return DOUBT_TOTAL_NOT_KEPT;
    for (int i = 0; i < plan->size; i++) {
        endemic->absent[i] = subset_has(&plan->core, i);
        state[i] = endemic->absent[i] ? system->values[i] : 0;
    }
    steady_pose(endemic->steady, endemic->absent, &endemic->closed.laws);
    if (steady_solve(endemic->steady, false, state) && is_endemic(endemic, state))
        take(endemic, state);
    return DOUBT_SEARCH;
}
