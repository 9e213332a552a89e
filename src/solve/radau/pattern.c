/* Where elimination fills the Newton matrix. Models are sparse, so most of it stays empty. */
#include "solve/radau/radau.h"

static int mark_fill(const SolverPlan *plan, bool *filled) {
    const int size = plan->state_count;
    int count = 0;
    for (int i = 0; i < plan->jacobian.count; i++)
        filled[plan->jacobian.entries[i].row * size + plan->jacobian.entries[i].state] = true;
    for (int i = 0; i < size; i++) {
        bool *row = filled + i * size;
        row[i] = true;
        for (int k = 0; k < i; k++)
            for (int j = k + 1; row[k] && j < size; j++) row[j] |= filled[k * size + j];
        for (int j = 0; j < size; j++) count += row[j];
    }
    return count;
}

static void list_fill(Pattern *pattern, const bool *filled) {
    int count = 0;
    for (int i = 0; i < pattern->size; i++) {
        for (int j = 0; j < pattern->size; j++) {
            if (j == i) pattern->diagonals[i] = count;
            if (filled[i * pattern->size + j]) pattern->columns[count++] = j;
        }
        pattern->starts[i + 1] = count;
    }
}

bool radau_find_pattern(RadauPlan *own, const SolverPlan *plan) {
    Arena *arena = plan->problem.model->arena;
    const int size = plan->state_count;
    bool *filled = ARENA_NEW(arena, bool, size *size);
    if (!filled) return false;
    own->pattern = (Pattern){size, ARENA_NEW(arena, int, size + 1), ARENA_NEW(arena, int, size),
                             ARENA_NEW(arena, int, mark_fill(plan, filled))};
    own->places = ARENA_NEW(arena, int, plan->jacobian.count);
    if (arena->failed) return false;
    list_fill(&own->pattern, filled);
    for (int i = 0; i < plan->jacobian.count; i++) {
        const JacobianEntry entry = plan->jacobian.entries[i];
        int place = own->pattern.starts[entry.row];
        while (own->pattern.columns[place] != entry.state) place++;
        own->places[i] = place;
    }
    return true;
}
