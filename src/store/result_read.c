/* Reads numbers and labels from an open result. */
#include "store/format.h"

#include "base/suggest.h"

#include <math.h>

const Job *result_job(const Result *result, Arena *arena, Error *error) {
    const Job *job = job_load(arena, result->path, &result->inputs, error);
    if (!job || (job->scenario_count == result->scenario_count &&
                 job->time_count == result->layout.time_count))
        return job;
    error_write(error, ERROR_INPUT, "%s does not have the scenarios and times of its own job",
                result->path);
    return NULL;
}

const Field *result_require(const Result *result, const char *name, Error *error) {
    const Field *field = layout_find(&result->layout, name);
    if (field) return field;
    Suggestion suggestion = suggestion_for(name);
    for (int i = 0; i < result->layout.count; i++)
        suggestion_offer(&suggestion, result->layout.fields[i].name);
    error_write(error, ERROR_INPUT, "%s has no variable '%.200s'%s", result->path, name,
                suggestion_hint(&suggestion));
    return NULL;
}

static bool read_slab(const Result *result, const Field *field, const size_t start[2],
                      const size_t count[2], double *out, Error *error) {
    Dataset *dataset = result->file;
    int variable = 0;
    if (!count[0]) return true;
    if (dataset_note(dataset, nc_inq_varid(dataset->id, field->name, &variable)) &&
        dataset_note(dataset, nc_get_vara_double(dataset->id, variable, start, count, out))) {
        const double fill = dataset_number(dataset, variable, "_FillValue");
        for (size_t i = 0; i < count[0] * count[1]; i++) out[i] = out[i] == fill ? NAN : out[i];
    }
    return dataset_check(dataset, error);
}

bool result_read(const Result *result, const Field *field, int64_t row, int64_t count, double *out,
                 Error *error) {
    const size_t start[2] = {(size_t)row, 0};
    const size_t size[2] = {(size_t)count, field_width(&result->layout, field)};
    return read_slab(result, field, start, size, out, error);
}

bool result_read_at(const Result *result, const Field *field, int time, int64_t row, int64_t count,
                    double *out, Error *error) {
    const size_t start[2] = {(size_t)row, (size_t)time}, size[2] = {(size_t)count, 1};
    return read_slab(result, field, start, size, out, error);
}

const char **result_read_labels(const Result *result, int64_t row, int64_t count, Arena *arena,
                                Error *error) {
    Dataset *dataset = result->file;
    char **labels = ARENA_NEW(arena, char *, count);
    const size_t start = (size_t)row, size = (size_t)count;
    int variable = 0;
    if (labels && dataset_note(dataset, nc_inq_varid(dataset->id, NAME_LABEL, &variable)) &&
        dataset_note(dataset, nc_get_vara_string(dataset->id, variable, &start, &size, labels)))
        dataset_keep_strings(arena, labels, size);
    if (arena->failed) return error_memory(error), NULL;
    return dataset_check(dataset, error) ? (const char **)labels : NULL;
}

double *result_column(const Result *result, const Field *field, int time, Arena *arena,
                      Error *error) {
    double *column = ARENA_NEW(arena, double, result->count);
    if (!column) return error_memory(error), NULL;
    return result_read_at(result, field, time, 0, result->count, column, error) ? column : NULL;
}
