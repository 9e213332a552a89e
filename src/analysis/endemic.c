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
bool endemic_take(void *context, const double *state) {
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

bool endemic_introduce(Endemic *endemic, const double *base, int invader) {
    const double *state = endemic->species.state;
    return species_introduce(&endemic->species, base, invader, &endemic->closed.laws) &&
           (!is_endemic(endemic, state) || endemic_take(endemic, state));
}

/* The disease may drive a species out, so it also starts from states that lack some. */
static bool invade_without_species(Endemic *endemic) {
    Species *species = &endemic->species;
    const Closed *closed = &endemic->closed;
    const int count = closed->laws.count ? 0 : species_count(species, closed->base);
    bool is_complete = count <= MOST_SPECIES;
    for (unsigned mask = 1; count <= MOST_SPECIES && mask < 1u << count; mask++) {
        const RestSearch rest = species_remove(species, closed->base, mask, &closed->laws);
        is_complete &=
            rest == REST_FOUND ? endemic_invade(endemic, species->state) : rest == REST_NONE;
    }
    return is_complete;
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
        is_complete &= endemic_introduce(endemic, base, i);
        has_settled |= species->state[i] > 0;
    }
    return is_complete && has_settled;
}

/* Takes the equilibrium that `point` settles at, if it is endemic. */
static void settle(Endemic *endemic) {
    const Subset *core = &endemic->steady->system->plan->core;
    for (int i = 0; i < core->capacity; i++) endemic->absent[i] = subset_has(core, i);
    steady_pose(endemic->steady, endemic->absent, &endemic->closed.laws);
    if (steady_solve(endemic->steady, false, endemic->point) && is_endemic(endemic, endemic->point))
        endemic_take(endemic, endemic->point);
}

/* Diseases that help each other can persist together where none does alone, off every curve. So
 * this starts with everyone spread evenly over the states, and says if that leads somewhere new. */
static bool finds_more_together(Endemic *endemic) {
    const Subset *core = &endemic->steady->system->plan->core;
    const int known = endemic->count;
    double share = 0;
    for (int i = 0; i < core->capacity; i++) share += fabs(endemic->closed.base[i]) / core->count;
    if (share == 0) share = 1.0 / (core->count + 1);
    for (int i = 0; i < core->capacity; i++) endemic->point[i] = subset_has(core, i) ? share : 0;
    settle(endemic);
    return endemic->count > known;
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
    bool is_complete = endemic_invade(endemic, endemic->closed.base);
    const bool has_strains = endemic_has_strains(endemic);
    is_complete &= invade_without_species(endemic);
    for (int i = 0; i < endemic->count && endemic->count < MOST_ENDEMIC; i++) {
        is_complete &= endemic_invade(endemic, state_of(endemic, i));
        is_complete &= admit_species(endemic, state_of(endemic, i));
    }
    if (has_strains && finds_more_together(endemic)) is_complete = false;
    sort_by_infected(endemic);
    return is_complete && endemic->count < MOST_ENDEMIC ? DOUBT_NONE : DOUBT_SEARCH;
}

Doubt endemic_find_nearest(Endemic *endemic) {
    System *system = endemic->steady->system;
    const SystemPlan *plan = system->plan;
    endemic->count = 0;
    if (!closed_find_laws(&endemic->closed, system)) return DOUBT_TOTAL_NOT_KEPT;
    for (int i = 0; i < plan->size; i++)
        endemic->point[i] = subset_has(&plan->core, i) ? system->values[i] : 0;
    settle(endemic);
    return DOUBT_SEARCH;
}
