/* How a number is spread over the scenarios. */
#include "plot/kinds.h"

#include "plot/colours.h"

#include <string.h>

enum { MOST_BINS = 60 };

typedef struct {
    bool is_log;
    double low, high; /* of the logarithms, on a log scale */
    int count;
} Bins;

static double warped(const Bins *bins, double value) { return bins->is_log ? log10(value) : value; }

static double edge(const Bins *bins, int index) {
    const double at = bins->low + (bins->high - bins->low) * index / bins->count;
    return bins->is_log ? pow(10, at) : at;
}

/* Rice's rule. */
static Bins choose_bins(const View *view, const double *column, int64_t members) {
    Bins bins = {view->is_log, INFINITY, -INFINITY,
                 (int)fmin(MOST_BINS, ceil(2 * cbrt((double)members)))};
    for (int64_t i = 0; i < view->chosen.count; i++) {
        const double value = warped(&bins, column[view->chosen.rows[i]]);
        if (!isfinite(value)) continue;
        bins.low = fmin(bins.low, value);
        bins.high = fmax(bins.high, value);
    }
    if (sensitivity_varies(bins.low, bins.high)) return bins;
    const double middle = isfinite(bins.low) ? bins.low : 0, half = middle ? fabs(middle) / 10 : 1;
    return (Bins){view->is_log, middle - half, middle + half, 9};
}

/* Returns the tallest share. One group gets boxes, and each of several an outline. */
static double add_group(const View *view, Panel *panel, Style style, const Bins *bins, RowList list,
                        const double *column) {
    double shares[MOST_BINS + 1] = {0}, tallest = 0;
    for (int64_t i = 0; i < list.count; i++) {
        const double at =
            (warped(bins, column[list.rows[i]]) - bins->low) / (bins->high - bins->low);
        if (isfinite(at))
            shares[(int)fmin(at * bins->count, bins->count - 1)] += 100 / (double)list.count;
        else if (!view_has_failed(view, list.rows[i]))
            figure_note(view->figure, "some scenarios have no value on this scale");
    }
    const bool has_boxes = style.mark == MARK_BOXES;
    Layer *layer =
        figure_add_layer(view->figure, panel, style, has_boxes ? bins->count : 2 * bins->count + 2);
    for (int i = 0; layer && i < layer->count; i++) {
        layer->columns[0][i] = edge(bins, has_boxes ? i : i / 2);
        layer->columns[1][i] = has_boxes ? shares[i] : i ? shares[(i - 1) / 2] : 0;
        if (has_boxes) layer->columns[2][i] = edge(bins, i + 1);
        tallest = fmax(tallest, layer->columns[1][i]);
    }
    return tallest;
}

bool plot_histogram(View *view, Error *error) {
    Groups groups;
    if (!view_ensembles(view, &groups, error)) return false;
    const Style *styles = view_styles(view, &groups, false);
    if (!styles) return error_memory(error);
    static const Style FILLED = {MARK_BOXES, COLOUR_BLUE, 1, DASH_SOLID};
    if (groups.count == 1) styles = &FILLED;
    for (int i = 0; i < view->field_count; i++) {
        const Field *field = view->fields[i];
        const double *column = view_column(view, field, error);
        if (!column) return false;
        const Bins bins = choose_bins(view, column, groups.lists->count);
        Panel *panel = figure_add_panel(view->figure, view_field_title(field),
                                        view_field_label(view, field), "scenarios (%)");
        panel->x.is_log = view->is_log;
        for (int64_t group = 0; group < groups.count; group++)
            panel->y.high = fmax(panel->y.high, 1.05 * add_group(view, panel, styles[group], &bins,
                                                                 groups.lists[group], column));
        if (strcmp(field->name, "R0") == 0)
            figure_add_guide(view->figure, panel, 1, 0, 1, panel->y.high);
    }
    return true;
}
