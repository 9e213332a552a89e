#include "analysis/species.h"

#include "analysis/blocks.h"

#include <math.h>

void species_open(Species *species, Steady *steady, Arena *arena) {
    const int size = steady->system->size;
    *species = (Species){ARENA_NEW(arena, double, size), .steady = steady};
    subset_open(&species->subset, size, arena);
    species->flags = ARENA_NEW(arena, bool, size);
    species->noise = ARENA_NEW(arena, double, size);
}

int species_count(const Species *species, const double *base) {
    const SystemPlan *plan = species->steady->system->plan;
    int count = 0, present = 0;
    for (int i = 0; i < plan->size; i++) {
        present += base[i] != 0;
        count += base[i] != 0 && plan->is_species[i];
    }
    return present > 1 ? count : 0;
}

RestSearch species_remove(Species *species, const double *base, unsigned mask, const Laws *laws) {
    System *system = species->steady->system;
    const SystemPlan *plan = system->plan;
    double *state = species->state, rates = 0, total = 0;
    for (int i = 0, bit = 0; i < plan->size; i++) {
        const bool is_removed = base[i] != 0 && plan->is_species[i] && mask >> bit++ & 1;
        species->flags[i] = subset_has(&plan->uninfected, i) && !is_removed;
        state[i] = species->flags[i] ? base[i] : 0;
    }
    /* Without its hosts, a model may divide by their number. */
    system_evaluate(system, state);
    for (int i = 0; i < plan->size; i++) rates += system_rate(&system->frame, i);
    if (!isfinite(rates)) return REST_NONE;
    steady_pose(species->steady, species->flags, laws);
    const bool is_solved = steady_solve(species->steady, false, state);
    for (int i = 0; i < plan->size; i++) total += fabs(state[i]);
    return total == 0 ? REST_NONE : is_solved ? REST_FOUND : REST_UNKNOWN;
}

/* Empty states can only gain from each other, so their leading eigenvalue is real. */
bool species_can_invade(Species *species, const double *base) {
    Steady *steady = species->steady;
    System *system = steady->system;
    for (int i = 0; i < system->size; i++)
        species->flags[i] = base[i] == 0 && subset_has(&system->plan->uninfected, i);
    subset_choose(&species->subset, species->flags);
    const int count = species->subset.count;
    if (!count) return false;
    system_examine(system, base);
    system_jacobian(system, &system->sizes, &species->subset, NULL, 1, steady->matrix);
    for (int i = 0; i < count; i++) species->noise[i] = ROUNDING * steady->matrix[i * count + i];
    system_jacobian(system, &system->frame, &species->subset, NULL, 1, steady->matrix);
    for (int at = 0; at < count * count; at++) steady->matrix[at] = -steady->matrix[at];
    return m_matrix_factor(steady->matrix, count, species->noise, steady->pivots) < 0;
}

bool species_introduce(Species *species, const double *base, int invader, const Laws *laws) {
    System *system = species->steady->system;
    double total = 0;
    for (int i = 0; i < system->size; i++) {
        species->flags[i] = base[i] != 0 || i == invader;
        total += fabs(base[i]);
    }
    system_spread(system, species->flags, &species->subset, species->state);
    for (int i = 0; i < system->size; i++)
        species->state[i] = i == invader ? 1e-6 * total : base[i];
    steady_pose(species->steady, species->flags, laws);
    /* A strong invader all but ends the disease before they settle. */
    steady_follow(species->steady, species->state, 1e-40);
    return steady_solve(species->steady, false, species->state);
}
