#include "analysis/closed.h"

#include <math.h>

enum { SAMPLES = 48 };

void closed_open(Closed *closed, int size, Arena *arena) {
    laws_open(&closed->laws, size, arena);
    subset_open(&closed->subset, size, arena);
    closed->base = ARENA_NEW(arena, double, size);
    closed->present = ARENA_NEW(arena, bool, size);
    closed->is_kept = ARENA_NEW(arena, bool, size);
    closed->point = ARENA_NEW(arena, double, size);
}

bool closed_find_laws(Closed *closed, System *system) {
    const Subset *core = &system->plan->core;
    Laws *laws = &closed->laws;
    laws_find(laws, system, core);
    laws_measure(laws, system->values);
    for (int law = 0; law < laws->count; law++)
        if (!law_has_one_order(laws, law, system) || !law_ignores_delays(laws, law, system, core))
            return false;
    return true;
}

enum { RISES = 1, FALLS = 2 };

/* The ways in which a sum of states moves, at points that range over many decades. NULL weights
 * stand for the whole population. */
static int trend(Closed *closed, System *system, const double *weights) {
    int seen = 0;
    for (int seed = 0; seed < SAMPLES && seen != (RISES | FALLS); seed++) {
        if (system_must_stop(system)) return RISES;
        double sum = 0, size = 0;
        system_sample(system, &closed->subset, seed, closed->point);
        system_examine(system, closed->point);
        for (int slot = 0; slot < closed->subset.count; slot++) {
            const int i = closed->subset.states[slot];
            const double weight = weights ? weights[i] : 1;
            sum += weight * system_rate(&system->frame, i);
            size += fabs(weight) * system_rate(&system->sizes, i);
        }
        if (fabs(sum) > ROUNDING * size) seen |= sum > 0 ? RISES : FALLS;
    }
    return seen;
}

/* With one entry infected, or all for -1: whether something must then change for ever. Flags in
 * `is_kept` the states that this infection does not drain. */
static bool is_doomed(Closed *closed, System *system, const DiseaseFree *disease_free, int entry) {
    const SystemPlan *plan = system->plan;
    const Laws *laws = &disease_free->laws;
    for (int i = 0; i < plan->size; i++)
        closed->present[i] = (disease_free->unknowns[i] && disease_free->state[i] != 0) ||
                             (plan->is_entry[i] && (entry < 0 || i == entry));
    system_spread(system, closed->present, &closed->subset, closed->point);
    bool must_change = trend(closed, system, NULL) == FALLS;
    for (int law = 0; law < laws->count && !must_change; law++) {
        const int way = trend(closed, system, law_weights(laws, law));
        must_change = way == RISES;
        for (int i = 0; way != FALLS && i < plan->size; i++)
            if (law_weights(laws, law)[i] != 0) closed->is_kept[i] = true;
    }
    return must_change;
}

/* Some totals are constant only while nobody is infected. One that infection always raises rules
 * out an equilibrium; one that it always lowers is zero there. */
static void follow_drains(Closed *closed, System *system, const DiseaseFree *disease_free) {
    const SystemPlan *plan = system->plan;
    const Laws *laws = &disease_free->laws;
    for (int i = 0; i < plan->size; i++)
        for (int law = 0; law < laws->count; law++)
            if (law_weights(laws, law)[i] != 0) closed->is_kept[i] = false;
    int entries = 0, doomed = 0;
    for (int i = 0; i < plan->size; i++)
        if (plan->is_entry[i]) entries++, doomed += is_doomed(closed, system, disease_free, i);
    if (entries > 1) entries++, doomed += is_doomed(closed, system, disease_free, -1);
    closed->dies_out = doomed == entries;
}

static int count_kept_laws(const Closed *closed, const Laws *laws) {
    int count = 0;
    for (int law = 0; law < laws->count; law++) count += closed->is_kept[laws->owners[law]];
    return count;
}

/* An uninfected state that stays must own each law; on the curve, one that is not zero. */
static bool find_base(Closed *closed, Steady *steady) {
    const System *system = steady->system;
    for (int i = 0; i < system->size; i++) {
        closed->point[i] = closed->is_kept[i];
        if (!closed->is_kept[i]) closed->base[i] = 0;
    }
    laws_assign(&closed->laws, closed->point);
    laws_measure(&closed->laws, system->values);
    if (count_kept_laws(closed, &closed->laws) < closed->laws.count) return false;
    steady_pose(steady, closed->is_kept, &closed->laws);
    if (!steady_solve(steady, system->plan->is_linear_without_disease, closed->base)) return false;
    laws_assign(&closed->laws, closed->base);
    laws_measure(&closed->laws, system->values);
    return true;
}

Doubt closed_examine(Closed *closed, Steady *steady, const DiseaseFree *disease_free) {
    System *system = steady->system;
    closed->laws.count = 0;
    closed->dies_out = false;
    for (int i = 0; i < system->size; i++) {
        closed->is_kept[i] = disease_free->unknowns[i];
        closed->base[i] = closed->is_kept[i] ? disease_free->state[i] : 0;
    }
    if (!disease_free->laws.count) return DOUBT_NONE;
    const bool keeps_totals = closed_find_laws(closed, system);
    if (closed->laws.count < disease_free->laws.count) follow_drains(closed, system, disease_free);
    if (closed->dies_out) return DOUBT_NONE;
    if (!keeps_totals) return DOUBT_TOTAL_NOT_KEPT;
    return count_kept_laws(closed, &disease_free->laws) == closed->laws.count &&
                   find_base(closed, steady)
               ? DOUBT_NONE
               : DOUBT_SEARCH;
}
