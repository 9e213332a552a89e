/* How the scenarios ended. */
#include "cli/summary.h"

#include "store/fields.h"
#include "study/study.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { LINE_WIDTH = 96, INDENT = 6, MOST_NAMED = 8 };

typedef struct {
    int64_t count, first_row;
} Tally;

void summary_share(int64_t count, int64_t whole) {
    const double percent = 100.0 * (double)count / (double)whole;
    if (count && percent < 0.1)
        printf("%" PRId64 " (under 0.1%%)", count);
    else if (count < whole && percent > 99.9)
        printf("%" PRId64 " (over 99.9%%)", count);
    else
        printf("%" PRId64 " (%.3g%%)", count, percent);
}

static void print_wrapped(const char *text) {
    while (*text) {
        size_t length = strlen(text);
        const char *space = length > LINE_WIDTH - INDENT ? memrchr(text, ' ', LINE_WIDTH - INDENT) : NULL;
        if (space) length = (size_t)(space - text);
        printf("%*s%.*s\n", INDENT, "", (int)length, text);
        text += length + (space != NULL);
    }
}

static bool print_example(const Summary *summary, int64_t row, Error *error) {
    const Result *result = summary->result;
    const Layout *layout = &result->layout;
    double value = NAN;
    if (!result_read(result, layout_find(layout, FIELD_FAILURE_TIME), row, 1, &value, error))
        return false;
    printf("%*sfirst in scenario %" PRId64, INDENT, "", result->first + row);
    if (result->has_labels) {
        const char **label = result_read_labels(result, row, 1, summary->arena, error);
        if (!label) return false;
        printf(" ("), summary_text(*label), putchar(')');
    }
    if (!isnan(value)) printf(", at time %g", value);
    int count = 0;
    for (const Field *field = layout->fields; field < layout->fields + layout->count; field++) {
        if (!field->is_varied && !field_is_variant(field)) continue;
        if (count == MOST_NAMED) return puts(", ..."), true;
        if (!result_read(result, field, row, 1, &value, error)) return false;
        printf("%s%s = %g", count++ ? ", " : ", with ", field->name, value);
    }
    putchar('\n');
    return true;
}

/* The last tally takes any cause that a later version added. */
static bool print_cause(const Summary *summary, Cause cause, Tally tally, Error *error) {
    const bool is_known = cause < CAUSE_COUNT;
    const char *status = is_known ? status_name(cause_status(cause)) : "other";
    printf("  %s", status);
    if (is_known && cause != CAUSE_NONE)
        printf(" (%s)", status_is_failure(cause_status(cause)) ? cause_name(cause) : "a warning");
    printf(": ");
    summary_share(tally.count, summary->selection->count);
    putchar('\n');
    if (cause == CAUSE_NONE) return true;
    print_wrapped(is_known ? cause_advice(cause) : "a newer fracepi wrote this, and can explain it");
    return print_example(summary, tally.first_row, error);
}

bool summary_print_outcomes(const Summary *summary, Error *error) {
    const Result *result = summary->result;
    const Field *field = layout_find(&result->layout, FIELD_CAUSE);
    if (!result_read(result, field, 0, result->count, summary->column, error)) return false;
    Tally tallies[CAUSE_COUNT + 1] = {0};
    for (int64_t row = 0; row < result->count; row++) {
        const double cause = summary->column[row];
        Tally *tally = &tallies[cause >= 0 && cause < CAUSE_COUNT ? (int)cause : CAUSE_COUNT];
        if (summary->selection->is_chosen[row] && !tally->count++) tally->first_row = row;
    }
    puts("\nOutcome");
    for (Cause cause = 0; cause <= CAUSE_COUNT; cause++)
        if (tallies[cause].count && !print_cause(summary, cause, tallies[cause], error))
            return false;
    return true;
}
