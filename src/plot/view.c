#include "plot/view.h"

#include "study/study.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_ENSEMBLES = 7 };

int64_t view_level(const View *view, const Factor *factor, int64_t row) {
    return (view->result->first + row) / factor->stride % factor->count;
}

bool view_has_failed(const View *view, int64_t row) {
    return view->statuses[row] >= STATUS_DIVERGED;
}

static void find_free(View *view) {
    const RowList chosen = view->chosen;
    for (Factor *factor = view->factors; factor < view->factors + view->factor_count; factor++) {
        factor->is_free = false;
        for (int64_t i = 1;
             factor->count > 1 && !factor->is_settled && i < chosen.count && !factor->is_free; i++)
            factor->is_free = view_level(view, factor, chosen.rows[i]) !=
                              view_level(view, factor, chosen.rows[0]);
    }
}

static void list_factors(View *view) {
    const Job *job = view->job;
    Factor *next = view->factors;
    *next++ = (Factor){FACTOR_ROW, .count = job->table.row_count};
    *next++ = (Factor){FACTOR_DRAW, .count = job->sample_count};
    for (const Axis *axis = job->axes; axis < job->axes + job->axis_count; axis++)
        *next++ = (Factor){FACTOR_AXIS, axis->count, .axis = axis,
                           .quantity = &job->model->values[axis->value]};
    *next++ = (Factor){FACTOR_VARIANT, .count = job->variant_count};
    view->factor_count = (int)(next - view->factors);
    for (int64_t stride = 1; next-- > view->factors; stride *= next->count) next->stride = stride;
}

bool view_open(View *view, Figure *figure, const Result *result, const bool *is_chosen,
               Error *error) {
    Arena *arena = figure->arena;
    *view = (View){arena, figure, result, result_job(result, arena, error), .time = -1};
    if (!view->job) return false;
    const Field *strategy = layout_find(&result->layout, "strategy");
    view->statuses =
        result_column(result, layout_find(&result->layout, FIELD_STATUS), 0, arena, error);
    if (strategy) view->strategies = result_column(result, strategy, 0, arena, error);
    if (!view->statuses || (strategy && !view->strategies)) return false;
    view->chosen.rows = ARENA_NEW(arena, int64_t, result->count);
    view->factors = ARENA_NEW(arena, Factor, view->job->axis_count + 3);
    if (!view->chosen.rows || !view->factors) return error_memory(error);
    for (int64_t row = 0; row < result->count; row++)
        if (is_chosen[row]) view->chosen.rows[view->chosen.count++] = row;
    list_factors(view);
    find_free(view);
    return true;
}

const Factor *view_widest(const View *view, FactorKind kind, const Factor *besides) {
    const Factor *widest = NULL;
    for (const Factor *factor = view->factors; factor < view->factors + view->factor_count;
         factor++)
        if (factor->is_free && factor->kind == kind && factor != besides &&
            (!widest || factor->count > widest->count))
            widest = factor;
    return widest;
}

int view_count_free(const View *view, FactorKind kind) {
    int count = 0;
    for (int i = 0; i < view->factor_count; i++)
        count += view->factors[i].is_free && view->factors[i].kind == kind;
    return count;
}

typedef struct {
    int64_t key, row;
} Keyed;

static int compare_keyed(const void *first, const void *second) {
    const Keyed *a = first, *b = second;
    if (a->key != b->key) return a->key < b->key ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

bool view_group(const View *view, const Factor *one, const Factor *other, Groups *groups,
                Error *error) {
    const int64_t count = view->chosen.count;
    Keyed *keyed = ARENA_NEW(view->arena, Keyed, count);
    int64_t *rows = ARENA_NEW(view->arena, int64_t, count);
    *groups = (Groups){ARENA_NEW(view->arena, RowList, count), .within = {one, other}};
    if (!keyed || !rows || !groups->lists) return error_memory(error);
    for (int64_t i = 0; i < count; i++) {
        const int64_t row = view->chosen.rows[i];
        keyed[i] = (Keyed){row, row};
        for (const Factor *factor = view->factors; factor < view->factors + view->factor_count;
             factor++)
            if (factor == one || factor == other || factor->is_settled)
                keyed[i].key -= view_level(view, factor, row) * factor->stride;
    }
    qsort(keyed, (size_t)count, sizeof *keyed, compare_keyed);
    for (int64_t i = 0; i < count; i++) {
        rows[i] = keyed[i].row;
        if (!i || keyed[i].key != keyed[i - 1].key) groups->lists[groups->count++].rows = rows + i;
        groups->lists[groups->count - 1].count++;
    }
    return true;
}

bool view_ensembles(const View *view, Groups *groups, Error *error) {
    const Factor *draws = view_widest(view, FACTOR_DRAW, NULL);
    if (!view_group(view, draws, NULL, groups, error)) return false;
    figure_note(view->figure, "%" PRId64 " scenarios", view->chosen.count);
    if (draws && groups->count <= MOST_ENSEMBLES) return true;
    if (draws) figure_note(view->figure, "%" PRId64 " settings are pooled", groups->count);
    groups->lists[0] = view->chosen;
    groups->count = 1;
    return true;
}

/* A scenario that failed wins only over others that did. */
static int64_t best_of(const View *view, RowList list, const double *scores) {
    int64_t best = list.rows[0];
    for (int64_t i = 1; i < list.count; i++) {
        const int64_t row = list.rows[i];
        const bool is_lower = scores[row] < scores[best] || isnan(scores[best]);
        if (view_has_failed(view, row) == view_has_failed(view, best) ? is_lower
                                                                      : view_has_failed(view, best))
            best = row;
    }
    return best;
}

bool view_keep_best(View *view, Error *error) {
    const Factor *variants = view_widest(view, FACTOR_VARIANT, NULL);
    const Field *score = layout_find(&view->result->layout, view->strategies ? "cost" : "sse");
    if (!variants || !score) return true;
    const double *scores = result_column(view->result, score, 0, view->arena, error);
    Groups settings;
    if (!scores || !view_group(view, variants, NULL, &settings, error)) return false;
    bool has_all = false;
    for (int64_t i = 0; i < settings.count; i++)
        has_all |= settings.lists[i].count == variants->count;
    if (!has_all) return true;
    view->chosen.count = settings.count;
    for (int64_t i = 0; i < settings.count; i++)
        view->chosen.rows[i] = best_of(view, settings.lists[i], scores);
    view->factors[view->factor_count - 1].is_settled = true;
    find_free(view);
    figure_note(view->figure,
                view->strategies ? "the cheapest of %" PRId64 " strategies"
                                 : "the best of %" PRId64 " starts",
                view->job->variant_count);
    return true;
}

void view_note_failures(const View *view, const char *fate) {
    int64_t failed = 0;
    for (int64_t i = 0; i < view->chosen.count; i++)
        failed += view_has_failed(view, view->chosen.rows[i]);
    if (failed)
        figure_note(view->figure, "%" PRId64 " of %" PRId64 " scenarios failed, and %s %s", failed,
                    view->chosen.count, failed == 1 ? "is" : "are", fate);
}

const double *view_column(const View *view, const Field *field, Error *error) {
    double *column =
        result_column(view->result, field, view->time < 0 ? 0 : view->time, view->arena, error);
    for (int64_t row = 0; column && row < view->result->count; row++)
        if (view_has_failed(view, row)) column[row] = NAN;
    view_note_failures(view, "left out");
    return column;
}
