/* Lets each strain that is absent from an equilibrium invade it. */
#include "analysis/endemic.h"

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

/* The absent states grow without the strain's new infections, so it has no curve. If that is the
 * work of a strain that it gives rise to, their curve starts from that one's equilibrium. If not,
 * it spreads among those who have another disease, by terms that count as transitions. */
static bool follow_growth(Endemic *endemic, const double *base, int entry) {
    System *system = endemic->steady->system;
    for (int i = 0; i < system->size; i++)
        endemic->strain[i] = endemic->absent[i] && system->plan->is_entry[i];
    if (!generation_solve(endemic->generation, system, &endemic->subset, endemic->strain))
        return true;
    return endemic_introduce(endemic, base, entry) && endemic->species.state[entry] > 0;
}

static bool follow_strain(Endemic *endemic, const double *base, int entry) {
    System *system = endemic->steady->system;
    const bool *present = endemic->reach + entry * system->size;
    Generation *generation = endemic->generation;
    const Subset *absent = &endemic->subset;
    if (system_must_stop(system)) return false;
    if (!is_transmitted(endemic, present)) return true;
    subset_choose(&endemic->subset, endemic->absent);
    system_examine(system, base);
    const Doubt doubt = generation_solve(generation, system, absent, endemic->strain);
    if (doubt) return doubt == DOUBT_GROWTH && follow_growth(endemic, base, entry);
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
           curve_follow(&endemic->curve, base, endemic_take, endemic) &&
           !(generation->has_groups && endemic->curve.has_folded);
}

bool endemic_invade(Endemic *endemic, const double *base) {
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
            is_complete &= follow_strain(endemic, base, entry);
    return is_complete;
}

bool endemic_has_strains(const Endemic *endemic) {
    const SystemPlan *plan = endemic->steady->system->plan;
    for (int entry = 0; entry < plan->size; entry++)
        for (int i = 0; plan->is_entry[entry] && i < plan->size; i++)
            if (plan->is_entry[i] && !endemic->reach[entry * plan->size + i]) return true;
    return false;
}
