#include "solve/radau/archive.h"

#include "solve/radau/breakpoints.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A step's numbers: these three, then for each past its value at the start and its shape. */
enum { ANCHOR, OFFSET, LENGTH, FIRST_PAST, PAST_WIDTH = 1 + NODES };

struct Archive {
    const SolverPlan *plan;
    const Model *model;
    double reach;
    double *steps;
    size_t width, count, capacity;
    size_t *cursors; /* for each past, the step that it read last */
};

static void free_steps(void *archive) { free(((Archive *)archive)->steps); }

Archive *archive_open(const SolverPlan *plan, Arena *arena) {
    const Model *model = plan->problem.model;
    Archive *archive = ARENA_NEW(arena, Archive, 1);
    if (!archive) return NULL;
    *archive = (Archive){plan, model, .width = FIRST_PAST + (size_t)model->past_count * PAST_WIDTH,
                         .cursors = ARENA_NEW(arena, size_t, model->past_count)};
    return arena_adopt(arena, archive, free_steps);
}

static void rewind_cursors(Archive *archive) {
    memset(archive->cursors, 0, archive->model->past_count * sizeof *archive->cursors);
}

void archive_begin(Archive *archive, double reach) {
    archive->reach = reach;
    archive->count = 0;
    rewind_cursors(archive);
}

static double *step_at(const Archive *archive, size_t index) {
    return archive->steps + index * archive->width;
}

/* Forgets the steps that are out of reach if that frees half the room, and grows otherwise. */
static bool make_room(Archive *archive, double time) {
    const size_t half = archive->count / 2;
    const double *kept = half ? step_at(archive, half + 1) : NULL;
    if (kept && kept[ANCHOR] + kept[OFFSET] < time - archive->reach) {
        archive->count -= half;
        memmove(archive->steps, step_at(archive, half),
                archive->count * archive->width * sizeof(double));
        rewind_cursors(archive);
        return true;
    }
    const size_t capacity = archive->capacity ? 2 * archive->capacity : 64;
    double *steps = reallocarray(archive->steps, capacity, archive->width * sizeof(double));
    if (!steps) return false;
    archive->steps = steps;
    archive->capacity = capacity;
    return true;
}

bool archive_add(Archive *archive, Instant begin, double length, const double *starts,
                 const double *shapes) {
    if (archive->reach == 0) return true;
    if (archive->count == archive->capacity && !make_room(archive, begin.anchor + begin.offset))
        return false;
    double *step = step_at(archive, archive->count++);
    step[ANCHOR] = begin.anchor;
    step[OFFSET] = begin.offset;
    step[LENGTH] = length;
    for (int i = 0; i < archive->model->past_count; i++) {
        const int state = archive->model->pasts[i].state;
        double *own = step + FIRST_PAST + i * PAST_WIDTH;
        own[0] = starts[state];
        memcpy(own + 1, shapes + state * NODES, NODES * sizeof *own);
    }
    return true;
}

/* At a small order a state moves far within the rounding of a breakpoint's time, so an instant that
 * is meant to be on one, or to count from one, must do so exactly. */
static double since(const Archive *archive, size_t index, Instant instant, double slack) {
    const double *step = step_at(archive, index), gap = instant.anchor - step[ANCHOR];
    if (fabs(gap) <= slack) return instant.offset - step[OFFSET];
    return (fabs(gap + instant.offset) <= slack ? 0 : gap + instant.offset) - step[OFFSET];
}

double archive_read(Archive *archive, int past, Instant instant) {
    const double slack =
        breakpoints_slack(archive->plan, fabs(instant.anchor) + archive->reach + instant.offset);
    size_t index = archive->cursors[past];
    while (index + 1 < archive->count && since(archive, index + 1, instant, slack) > 0) index++;
    while (index && since(archive, index, instant, slack) <= 0) index--;
    archive->cursors[past] = index;
    const double *step = step_at(archive, index), *own = step + FIRST_PAST + past * PAST_WIDTH;
    const double position = since(archive, index, instant, slack) / step[LENGTH];
    double basis[NODES];
    shape_basis(position < 0 ? 0 : position > 1 ? 1 : position, basis);
    return own[0] + shape_rise(own + 1, basis);
}
