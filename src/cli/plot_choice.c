/* Picks the kind of figure, and the variables, that fit a file. */
#include "cli/plot.h"

#include "base/suggest.h"

#include <string.h>

enum { MOST_NAMED_LINES = 12 };

typedef enum {
    KIND_LINES,
    KIND_BANDS,
    KIND_CONTROL,
    KIND_FIT,
    KIND_MAP,
    KIND_CURVES,
    KIND_BARS,
    KIND_HISTOGRAM,
    KIND_ELASTICITY,
    KIND_SENSITIVITY,
    KIND_COUNT
} KindIndex;

typedef struct {
    const char *name;
    bool (*draw)(View *view, Error *error);
    bool takes_series;
    bool takes_best; /* of a control job's strategies; any kind takes the best start of a fit */
} Kind;

static const Kind KINDS[KIND_COUNT] = {
    [KIND_LINES] = {"lines", plot_lines, true, false},
    [KIND_BANDS] = {"bands", plot_bands, true, true},
    [KIND_CONTROL] = {"control", plot_lines, true, true},
    [KIND_FIT] = {"fit", plot_lines, true, true},
    [KIND_MAP] = {"map", plot_map, false, true},
    [KIND_CURVES] = {"curves", plot_curves, false, false},
    [KIND_BARS] = {"bars", plot_bars, false, false},
    [KIND_HISTOGRAM] = {"histogram", plot_histogram, false, true},
    [KIND_ELASTICITY] = {"elasticity", plot_elasticities, false, true},
    [KIND_SENSITIVITY] = {"sensitivity", plot_sensitivity, false, false},
};

static const Kind *kind_named(const char *name, Error *error) {
    if (strcmp(name, "prcc") == 0 || strcmp(name, "sobol") == 0) {
        error_write(error, ERROR_INPUT,
                    "use --kind sensitivity: it draws Sobol indices for a saltelli "
                    "sample, and PRCC for any other");
        return NULL;
    }
    Suggestion suggestion = suggestion_for(name);
    for (const Kind *kind = KINDS; kind < KINDS + KIND_COUNT; kind++) {
        if (strcmp(kind->name, name) == 0) return kind;
        suggestion_offer(&suggestion, kind->name);
    }
    error_write(error, ERROR_INPUT, "--kind is %s, not '%s'%s", PLOT_KIND_NAMES, name,
                suggestion_hint(&suggestion));
    return NULL;
}

static const Field *first_with_role(const View *view, FieldRole role) {
    const Layout *layout = &view->result->layout;
    for (int i = 0; i < layout->count; i++)
        if (layout->fields[i].role == role) return &layout->fields[i];
    return NULL;
}

static void add_role(View *view, FieldRole role) {
    const Layout *layout = &view->result->layout;
    for (const Field *field = layout->fields; field < layout->fields + layout->count; field++) {
        if (field->role != role) continue;
        if (view->field_count < MOST_PANELS)
            view->fields[view->field_count++] = field;
        else
            figure_note(view->figure, "the first %d variables are drawn", MOST_PANELS);
    }
}

static void add_default_series(View *view, const Kind *kind) {
    if (!kind || kind == &KINDS[KIND_FIT]) add_role(view, ROLE_FITTED);
    if (view->field_count) return;
    add_role(view, ROLE_CONTROL);
    add_role(view, ROLE_STATE);
    add_role(view, ROLE_OUTPUT);
}

/* What the job is for, or else the first of the model's results. */
static void add_default_number(View *view) {
    const Layout *layout = &view->result->layout;
    const char *const names[] = {"sse", "cost", "R0",
                                 arena_format(view->arena, "%s_final", view->job->series->name)};
    const Field *field = NULL;
    for (size_t i = 0; !field && i < sizeof names / sizeof *names && names[i]; i++)
        field = layout_find(layout, names[i]);
    view->fields[view->field_count++] = field ? field : layout->fields;
}

/* The name of an observed column stands for the fit to it. */
static const Field *field_named(const View *view, const char *name, Error *error) {
    const Layout *layout = &view->result->layout;
    const Field *field = layout_find(layout, name);
    for (int i = 0; !field && i < layout->count; i++)
        if (layout->fields[i].role == ROLE_FITTED && layout->fields[i].subject &&
            strcmp(layout->fields[i].subject, name) == 0)
            field = &layout->fields[i];
    for (int i = 0; !field && i < view->job->series_count; i++)
        if (strcmp(view->job->series[i].name, name) == 0)
            return error_set(error, ERROR_INPUT,
                             "%s has no trajectory of %s, which its job's 'save' left out",
                             view->result->path, name),
                   NULL;
    return field ? field : result_require(view->result, name, error);
}

static bool changes_in_time(const View *view, const Field *field) {
    return field_role_is_series(field->role) && view->time < 0;
}

static bool add_named(View *view, const char *const *names, int count, Error *error) {
    if (count > MOST_PANELS)
        return error_set(error, ERROR_INPUT, "a figure holds at most %d variables", MOST_PANELS);
    for (int i = 0; i < count; i++) {
        const Field *field = view->fields[view->field_count++] = field_named(view, names[i], error);
        if (!field) return false;
        if (changes_in_time(view, field) != changes_in_time(view, view->fields[0]))
            return error_set(error, ERROR_INPUT,
                             "of %s and %s, only one changes in time; plot them apart, "
                             "or take one time with --time",
                             names[0], names[i]);
    }
    for (int i = 0; i < count; i++)
        if (field_role_is_series(view->fields[i]->role)) return true;
    return view->time < 0 || error_set(error, ERROR_INPUT,
                                       "%s does not change with time; leave out --time", names[0]);
}

static bool prefers_series(const View *view) {
    const bool is_map =
        view_count_free(view, FACTOR_AXIS) == 2 && !view_count_free(view, FACTOR_DRAW) &&
        view->chosen.count > MOST_NAMED_LINES * view->job->variant_count &&
        layout_find(&view->result->layout, "R0") && !first_with_role(view, ROLE_FITTED);
    return view->result->layout.time_count > 1 && !is_map;
}

static bool add_defaults(View *view, const Kind *kind, Error *error) {
    const bool needs_series = view->time >= 0 || (kind && kind->takes_series);
    if (needs_series || (!kind && prefers_series(view))) add_default_series(view, kind);
    if (!view->field_count && needs_series)
        return error_set(error, ERROR_INPUT, "%s has no trajectories, since its job has 'save: []'",
                         view->result->path);
    if (!view->field_count) add_default_number(view);
    return true;
}

static KindIndex kind_for_series(const View *view) {
    const bool is_sample =
        view_count_free(view, FACTOR_DRAW) && view->chosen.count > MOST_NAMED_LINES;
    const bool is_long_table = view_count_free(view, FACTOR_ROW) && view->chosen.count > MOST_LINES;
    return (is_sample || is_long_table) && view->fields[0]->role != ROLE_FITTED ? KIND_BANDS
                                                                                : KIND_LINES;
}

static KindIndex kind_for_numbers(const View *view) {
    const int axes = view_count_free(view, FACTOR_AXIS);
    const bool is_whole = view->chosen.count == view->result->scenario_count;
    if (view_count_free(view, FACTOR_DRAW))
        return is_whole && !view->fields[0]->is_varied &&
                       view->job->sample_count * MOST_NAMED_LINES >= view->chosen.count
                   ? KIND_SENSITIVITY
                   : KIND_HISTOGRAM;
    if (axes) return axes > 1 ? KIND_MAP : KIND_CURVES;
    if (view->chosen.count > MOST_BARS) return KIND_HISTOGRAM;
    const bool is_threshold = view->field_count == 1 && strcmp(view->fields[0]->name, "R0") == 0;
    return view->chosen.count == 1 && is_threshold ? KIND_ELASTICITY : KIND_BARS;
}

static bool check_kind(const View *view, const Kind *kind, Error *error) {
    const Field *field = view->fields[0];
    const bool is_control = kind == &KINDS[KIND_CONTROL];
    if ((is_control && !view->strategies) ||
        (kind == &KINDS[KIND_FIT] && !layout_find(&view->result->layout, "sse")))
        return error_set(error, ERROR_INPUT, "the job of %s has no '%s' section",
                         view->result->path, kind->name);
    if (kind == &KINDS[KIND_ELASTICITY] &&
        (view->field_count > 1 || strcmp(field->name, "R0") != 0))
        return error_set(error, ERROR_INPUT,
                         "only R0 has elasticities, and only if the job computed it");
    const bool has_bars = kind == &KINDS[KIND_BARS] || kind >= &KINDS[KIND_ELASTICITY];
    if (view->is_log && has_bars)
        return error_set(
            error, ERROR_INPUT,
            "a figure of the kind '%s' has no log scale; leave out --log, or choose another --kind",
            kind->name);
    if (kind->takes_series == changes_in_time(view, field)) return true;
    if (kind->takes_series)
        return error_set(error, ERROR_INPUT,
                         "--kind %s needs a variable that changes in time, and no --time",
                         kind->name);
    return error_set(error, ERROR_INPUT,
                     "--kind %s needs one number for each scenario, but %s changes in time; "
                     "take one time with --time",
                     kind->name, field->name);
}

static bool takes_best(const View *view, const Kind *kind) {
    if (!kind)
        return !view->strategies || changes_in_time(view, view->fields[0]) ||
               view_count_free(view, FACTOR_AXIS) > 1;
    return kind->takes_best ||
           (!view->strategies && kind != &KINDS[KIND_LINES] && kind != &KINDS[KIND_SENSITIVITY]);
}

bool plot_choose(View *view, const char *kind_name, const char *const *variables,
                 int variable_count, Error *error) {
    static const char *const THRESHOLD[] = {"R0"};
    const Kind *kind = kind_name ? kind_named(kind_name, error) : NULL;
    if (kind_name && !kind) return false;
    if (kind == &KINDS[KIND_ELASTICITY] && !variable_count)
        variables = THRESHOLD, variable_count = 1;
    if (!(variable_count ? add_named(view, variables, variable_count, error)
                         : add_defaults(view, kind, error)))
        return false;
    if (takes_best(view, kind) && !view_keep_best(view, error)) return false;
    if (!kind)
        kind = &KINDS[changes_in_time(view, view->fields[0]) ? kind_for_series(view)
                                                             : kind_for_numbers(view)];
    return check_kind(view, kind, error) && kind->draw(view, error);
}
