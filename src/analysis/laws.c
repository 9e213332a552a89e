/* Every state begins as a candidate law. Each column of the Jacobian, and the equations themselves,
 * must sum to zero under a law; one that does not is eliminated, and takes a candidate with it. */
#include "analysis/laws.h"

#include <math.h>
#include <string.h>

void laws_open(Laws *laws, int size, Arena *arena) {
    *laws = (Laws){.size = size};
    laws->weights = ARENA_NEW(arena, double, size *size);
    laws->owners = ARENA_NEW(arena, int, size);
    laws->totals = ARENA_NEW(arena, double, size);
    laws->point = ARENA_NEW(arena, double, size);
    laws->slopes = ARENA_NEW(arena, double, size *(size + 1));
    laws->slope_sizes = ARENA_NEW(arena, double, size *(size + 1));
    laws->drifts = ARENA_NEW(arena, double, size);
    laws->slots = ARENA_NEW(arena, int, size);
}

static double *row_of(const Laws *laws, int law) {
    return laws->weights + (size_t)law * laws->size;
}

static void subtract_law(Laws *laws, int law, int other, double factor) {
    double *weights = row_of(laws, law);
    const double *taken = row_of(laws, other);
    for (int i = 0; factor != 0 && i < laws->size; i++) {
        const double difference = weights[i] - factor * taken[i];
        weights[i] = fabs(difference) <= ROUNDING * fabs(weights[i]) ? 0 : difference;
    }
}

typedef struct {
    const double *numbers, *sizes; /* by slot */
    int stride;
} Column;

/* Does nothing unless each sum is zero, or more than `clarity` times the size of its terms. */
static void impose(Laws *laws, const Subset *subset, Column column, double clarity) {
    int worst = -1, count = 0;
    double clearest = 0;
    for (int slot = 0; slot < subset->count; slot++)
        if (column.sizes[slot * column.stride] != 0) laws->slots[count++] = slot;
    for (int law = 0; law < laws->count; law++) {
        const double *weights = row_of(laws, law);
        double drift = 0, size = 0;
        for (int k = 0; k < count; k++) {
            const int slot = laws->slots[k];
            const double weight = weights[subset->states[slot]];
            drift += weight * column.numbers[slot * column.stride];
            size += fabs(weight) * column.sizes[slot * column.stride];
        }
        laws->drifts[law] = fabs(drift) > ROUNDING * size ? drift : 0;
        if (laws->drifts[law] == 0) continue;
        if (fabs(drift) <= clarity * size) return;
        if (fabs(drift) > clearest * size) worst = law, clearest = fabs(drift) / size;
    }
    if (worst < 0) return;
    for (int law = 0; law < laws->count; law++)
        if (law != worst) subtract_law(laws, law, worst, laws->drifts[law] / laws->drifts[worst]);
    laws->count--;
    memmove(row_of(laws, worst), row_of(laws, laws->count), (size_t)laws->size * sizeof(double));
    laws->owners[worst] = laws->owners[laws->count];
}

static void impose_point(Laws *laws, System *system, const Subset *subset, int seed,
                         double clarity) {
    const int count = subset->count;
    double *rates = laws->slopes + count * count, *sizes = laws->slope_sizes + count * count;
    system_sample(system, subset, seed, laws->point);
    system_examine(system, laws->point);
    system_jacobian(system, &system->frame, subset, NULL, 1, laws->slopes);
    system_jacobian(system, &system->sizes, subset, NULL, 1, laws->slope_sizes);
    for (int slot = 0; slot < count; slot++) {
        rates[slot] = system_rate(&system->frame, subset->states[slot]);
        sizes[slot] = system_rate(&system->sizes, subset->states[slot]);
    }
    for (int j = 0; j < count && !system_must_stop(system); j++)
        impose(laws, subset, (Column){laws->slopes + j, laws->slope_sizes + j, count}, clarity);
    impose(laws, subset, (Column){rates, sizes, 1}, clarity);
}

void laws_find(Laws *laws, System *system, const Subset *subset) {
    laws->count = subset->count;
    memset(laws->weights, 0, (size_t)laws->count * laws->size * sizeof(double));
    for (int law = 0; law < laws->count; law++) {
        laws->owners[law] = subset->states[law];
        row_of(laws, law)[subset->states[law]] = 1;
    }
    /* Clear sums go first, for one that nearly cancels would pass its error on to the weights.
     * So does the point with small numbers, where infection cannot dwarf the other flows. */
    for (int round = 0; round < 4 && laws->count; round++)
        impose_point(laws, system, subset, 1 - round % 2, round < 2 ? 1e-3 : ROUNDING);
}

void laws_assign(Laws *laws, const double *amounts) {
    for (int law = 0; law < laws->count; law++) {
        double *weights = row_of(laws, law);
        int owner = laws->owners[law];
        for (int i = 0; i < laws->size; i++)
            if (fabs(weights[i] * amounts[i]) > fabs(weights[owner] * amounts[owner])) owner = i;
        const double pivot = weights[owner];
        for (int i = 0; i < laws->size; i++) weights[i] /= pivot;
        for (int other = 0; other < laws->count; other++)
            if (other != law) subtract_law(laws, other, law, row_of(laws, other)[owner]);
        laws->owners[law] = owner;
    }
}

void laws_measure(Laws *laws, const double *state) {
    for (int law = 0; law < laws->count; law++) {
        laws->totals[law] = 0;
        for (int i = 0; i < laws->size; i++) laws->totals[law] += row_of(laws, law)[i] * state[i];
    }
}

bool law_has_one_order(const Laws *laws, int law, const System *system) {
    for (int i = 0; i < laws->size; i++)
        if (row_of(laws, law)[i] != 0 &&
            system_order(system, i) != system_order(system, laws->owners[law]))
            return false;
    return true;
}

/* The entries of one delayed state stand together. */
bool law_ignores_delays(const Laws *laws, int law, const System *system, const Subset *subset) {
    const Jacobian *delayed = &system->plan->delayed;
    for (int k = 0; k < delayed->count;) {
        const JacobianEntry first = delayed->entries[k];
        double sum = 0, size = 0;
        for (; k < delayed->count && delayed->entries[k].state == first.state &&
               delayed->entries[k].delay == first.delay;
             k++) {
            const double term =
                row_of(laws, law)[delayed->entries[k].row] * system->delayed.results[k];
            sum += term;
            size += fabs(term);
        }
        if (subset_has(subset, first.state) && system->delays[first.delay] > 0 &&
            fabs(sum) > ROUNDING * size)
            return false;
    }
    return true;
}
