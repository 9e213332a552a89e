#include "analysis/linearised.h"

#include <math.h>
#include <string.h>

void linearised_open(Linearised *linear, const System *system, Arena *arena) {
    const int size = system->size;
    subset_open(&linear->kept, size, arena);
    linear->jacobian = ARENA_NEW(arena, double, size *size);
    linear->delayed = ARENA_NEW(arena, double, system->plan->model->delay_count *size *size);
    linear->noise = ARENA_NEW(arena, double, size);
    linear->is_inexact = ARENA_NEW(arena, bool, size);
    linear->whole = ARENA_NEW(arena, double, size *size);
    linear->chosen = ARENA_NEW(arena, bool, size);
}

/* A law's owner moves by minus the weighted moves of the law's other states. `whole` is among the
 * core states. */
static bool reduce(Linearised *linear, const System *system, const Laws *laws, const Subset *scope,
                   double *out) {
    const Subset *kept = &linear->kept, *core = &system->plan->core;
    double sum = 0;
    for (int i = 0; i < kept->count; i++) {
        const double *from = linear->whole + core->slots[kept->states[i]] * core->count;
        double *row = out + i * kept->count;
        for (int j = 0; j < kept->count; j++) row[j] = from[core->slots[kept->states[j]]];
        for (int law = 0; law < laws->count && subset_has(scope, kept->states[i]); law++) {
            const double by_owner = from[core->slots[laws->owners[law]]];
            if (by_owner == 0) continue;
            for (int j = 0; j < kept->count; j++)
                row[j] -= by_owner * law_weights(laws, law)[kept->states[j]];
            if (!law_has_one_order(laws, law, system) ||
                !law_ignores_delays(laws, law, system, scope))
                linear->is_inexact[i] = true;
        }
        for (int j = 0; j < kept->count; j++) sum += row[j];
    }
    return isfinite(sum);
}

static void gather_delayed(Linearised *linear, const System *system, int delay) {
    const Subset *core = &system->plan->core;
    const Jacobian *delayed = &system->plan->delayed;
    memset(linear->whole, 0, (size_t)core->count * core->count * sizeof(double));
    for (int k = 0; k < delayed->count; k++) {
        const JacobianEntry entry = delayed->entries[k];
        if (entry.delay == delay && subset_has(core, entry.row))
            linear->whole[core->slots[entry.row] * core->count + core->slots[entry.state]] =
                system->delayed.results[k];
    }
}

bool linearised_form(Linearised *linear, System *system, const double *state, const Laws *laws,
                     const Subset *scope) {
    const Subset *core = &system->plan->core;
    for (int i = 0; i < system->size; i++) linear->chosen[i] = subset_has(core, i);
    for (int law = 0; law < laws->count; law++) linear->chosen[laws->owners[law]] = false;
    subset_choose(&linear->kept, linear->chosen);
    const int size = linear->size = linear->kept.count;

    system_examine(system, state);
    system_jacobian(system, &system->sizes, &linear->kept, NULL, 1, linear->whole);
    for (int i = 0; i < size; i++) {
        linear->noise[i] = ROUNDING * linear->whole[i * size + i];
        linear->is_inexact[i] = false;
    }
    system_jacobian(system, &system->frame, core, NULL, 1, linear->whole);
    bool is_finite = reduce(linear, system, laws, scope, linear->jacobian);
    for (int delay = 0; delay < system->plan->model->delay_count; delay++) {
        gather_delayed(linear, system, delay);
        is_finite &= reduce(linear, system, laws, scope, linear->delayed + delay * size * size);
    }
    return is_finite;
}
