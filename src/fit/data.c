/* Collects the data of each observed column, with their weights. */
#include "fit/data.h"

#include "base/limits.h"
#include "base/number.h"
#include "model/constant.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    double time;
    int index; /* into the excerpt */
} Moment;

typedef struct {
    Job *job;
    Fit *fit;
    Excerpt excerpt;
    Timeline timeline;
    Moment *moments;          /* every selected row, in order of time */
    double *values, *weights; /* of the column in hand, by selected row */
    double *datum_times;
    Error *error;
} Reader;

static int compare_moments(const void *left, const void *right) {
    const Moment *a = left, *b = right;
    if (a->time != b->time) return a->time < b->time ? -1 : 1;
    return a->index - b->index;
}

static bool allocate(Reader *reader) {
    Arena *arena = reader->job->arena;
    const int rows = reader->excerpt.count;
    const double most = (double)rows * reader->fit->column_count;
    if (most > LIMIT_TIMES)
        return error_set(reader->error, ERROR_INPUT, "%s: %.3g values pass the limit of %d",
                         reader->fit->file, most, LIMIT_TIMES);
    reader->moments = ARENA_NEW(arena, Moment, rows);
    reader->values = ARENA_NEW(arena, double, rows);
    reader->weights = ARENA_NEW(arena, double, rows);
    reader->datum_times = ARENA_NEW(arena, double, most);
    reader->fit->data = ARENA_NEW(arena, Datum, most);
    if (arena->failed) return error_memory(reader->error);
    for (int i = 0; i < rows; i++) {
        const double time = reader->timeline.times[i];
        reader->moments[i] = (Moment){isnan(time) ? -INFINITY : time, i};
    }
    qsort(reader->moments, (size_t)rows, sizeof(Moment), compare_moments);
    return true;
}

/* A weight is a column's name or a number. Gives -1 as the column for a number. */
static bool read_weights(Reader *reader, const Yaml *node, int *column) {
    const Excerpt *excerpt = &reader->excerpt;
    double weight = 1;
    *column = -1;
    if (node && !yaml_expect(node, YAML_TEXT, "a weight", reader->error)) return false;
    if (node && !constant_read(node, "a weight", &weight, NULL))
        return excerpt_find(excerpt, node, column, reader->error) &&
               table_numbers(&excerpt->table, *column, excerpt->rows, excerpt->count,
                             reader->weights, reader->error);
    for (int i = 0; i < excerpt->count; i++) reader->weights[i] = weight;
    return !node || weight > 0 || error_at(reader->error, node->place, "a weight must be above 0");
}

/* Most often the file has several countries or groups, and the job forgot to choose one. */
static bool refuse_repeat(const Reader *reader, int earlier, int index) {
    const Excerpt *excerpt = &reader->excerpt;
    const int time = reader->timeline.column;
    const char *example = NULL;
    for (int i = 0; !example && i < excerpt->table.column_count; i++) {
        const char *text = excerpt_cell(excerpt, earlier, i)->text;
        double number = 0;
        if (*text && i != time && !number_parse(text, '.', &number) &&
            strcmp(text, excerpt_cell(excerpt, index, i)->text) != 0)
            example = arena_format(reader->job->arena, ", as in 'where: {%.100s: %.100s}'",
                                   excerpt->table.header[i].text, text);
    }
    return error_at(reader->error, excerpt_place(excerpt, index, time),
                    "this time has a value on line %d too; average the rows, or choose one series "
                    "with fit.where%s",
                    place_line(excerpt_place(excerpt, earlier, time)), example ? example : "");
}

static bool check_time(const Reader *reader, int index) {
    const Job *job = reader->job;
    const double time = reader->timeline.times[index];
    const Place place = excerpt_place(&reader->excerpt, index, reader->timeline.column);
    if (isnan(time)) return error_at(reader->error, place, "this row has a value but no time");
    if (isinf(time)) return error_at(reader->error, place, "this time is too far from the origin");
    const bool is_late = job->time_count && time > job->times[job->time_count - 1];
    return !(is_late || time < job->start) ||
           error_at(reader->error, place,
                    "this row is at time %s, %s; change that, or leave the row out with a range "
                    "in fit.where, {from: ..., to: ...}",
                    number_format(time).text, is_late ? "after time.end" : "before time.start");
}

static bool add_datum(Reader *reader, int observed, int column, int weight_column, int index) {
    Fit *fit = reader->fit;
    const double value = reader->values[index], weight = reader->weights[index];
    if (!(weight > 0))
        return error_at(reader->error, excerpt_place(&reader->excerpt, index, weight_column),
                        "a row that has a value needs a weight of 0 or more");
    if (fit->columns[observed].is_logarithmic && value <= 0)
        return error_at(
            reader->error, excerpt_place(&reader->excerpt, index, column),
            "a log scale needs values above 0; empty this cell, or use 'scale: linear'");
    reader->datum_times[fit->datum_count] = reader->timeline.times[index];
    fit->data[fit->datum_count++] = (Datum){observed, .value = value, .factor = sqrt(weight)};
    const double size = fit->columns[observed].is_logarithmic ? 1 : value;
    fit->magnitude = hypot(fit->magnitude, sqrt(weight) * size);
    return check_time(reader, index);
}

static bool read_column(Reader *reader, int observed, const Yaml *name, const Yaml *weight) {
    const Excerpt *excerpt = &reader->excerpt;
    int column = 0, weight_column = 0, previous = -1;
    if (!excerpt_find(excerpt, name, &column, reader->error) ||
        !table_numbers(&excerpt->table, column, excerpt->rows, excerpt->count, reader->values,
                       reader->error) ||
        !read_weights(reader, weight, &weight_column))
        return false;
    reader->fit->columns[observed].weight = weight ? weight->text : NULL;
    for (int i = 0; i < excerpt->count; i++) {
        const int index = reader->moments[i].index;
        if (isnan(reader->values[index]) || reader->weights[index] == 0) continue;
        if (!add_datum(reader, observed, column, weight_column, index)) return false;
        if (previous >= 0 && reader->timeline.times[previous] == reader->timeline.times[index])
            return refuse_repeat(reader, previous, index);
        previous = index;
    }
    return previous >= 0 ||
           error_at(reader->error, name->place, "this column has no values in the chosen rows");
}

static bool read_columns(Reader *reader, const Yaml *section) {
    const Yaml *observe = yaml_get(section, "observe");
    const Fit *fit = reader->fit;
    for (int i = 0; i < observe->count; i++) {
        const Yaml *own = yaml_get(observe->items[i], "weight");
        if (!read_column(reader, i, observe->keys[i], own ? own : yaml_get(section, "weight")))
            return false;
    }
    return fit->datum_count >= fit->estimate_count ||
           error_at(reader->error, yaml_get(section, "estimate")->place,
                    "%d estimates need at least as many values, and the data have %d",
                    fit->estimate_count, fit->datum_count);
}

bool fit_read_data(Job *job, const Yaml *section, Fit *fit, Error *error) {
    Reader reader = {job, fit, .error = error};
    const Yaml *path = yaml_require(section, "data", "fit", error);
    const Source *source = path ? job_read_file(job, INPUT_DATA, path, error) : NULL;
    if (!source) return false;
    fit->file = path->text;
    if (!table_parse(job->arena, source, &reader.excerpt.table, error) ||
        !excerpt_make(job->arena, yaml_get(section, "where"), &reader.excerpt, error) ||
        !timeline_read(job, section, &reader.excerpt, &reader.timeline, error) ||
        !schedule_check(job, &reader.timeline, section->place, error) || !allocate(&reader) ||
        !read_columns(&reader, section))
        return false;
    fit->origin = reader.timeline.origin;
    fit->ignored_unit = reader.timeline.ignored_unit;
    return schedule_make(job, fit, reader.datum_times, reader.timeline.is_calendar, error);
}
