/* The dimensions and variables of a result file. */
#include "store/format.h"

#include "study/study.h"

#include <string.h>
#include <strings.h>

typedef struct {
    Dataset *dataset;
    const Job *job;
    int dimensions[2]; /* scenario, time */
    size_t rows;       /* in a write, and in a chunk of a number a scenario */
    size_t chunk[2];   /* of a series */
} Plan;

static size_t least(size_t a, size_t b) { return a < b ? a : b; }

/* Older versions of xarray turn a variable in "days" into durations, but leave "day" a number. */
static const char *singular(const char *units) {
    static const char *const UNITS[] = {"year", "month",  "week",   "day",
                                        "hour", "minute", "second", NULL};
    for (const char *const *unit = UNITS; units && *unit; unit++) {
        const size_t length = strlen(*unit);
        if (strncasecmp(units, *unit, length) == 0 && strcasecmp(units + length, "s") == 0)
            return *unit;
    }
    return units;
}

/* Contiguous storage is the quickest by far. A chunk is written whole, so it needs no cache. */
static void choose_storage(const Plan *plan, int variable, const size_t *chunk) {
    Dataset *dataset = plan->dataset;
    const int id = dataset->id, level = plan->job->compression;
    dataset_note(dataset, nc_def_var_chunking(id, variable, level ? NC_CHUNKED : NC_CONTIGUOUS,
                                              level ? chunk : NULL));
    if (!level) return;
    dataset_note(dataset, nc_def_var_deflate(id, variable, NC_SHUFFLE, 1, level));
    dataset_note(dataset, nc_set_var_chunk_cache(id, variable, 1, 1, 1));
}

static int define(const Plan *plan, const Field *about, nc_type type, int rank,
                  const int *dimensions, const char *content) {
    Dataset *dataset = plan->dataset;
    int variable = 0;
    dataset_note(dataset, nc_def_var(dataset->id, about->name, type, rank, dimensions, &variable));
    const bool is_described = about->long_name && *about->long_name;
    dataset_put_text(dataset, variable, "long_name", is_described ? about->long_name : about->name);
    dataset_put_text(dataset, variable, "units", singular(about->units));
    dataset_put_text(dataset, variable, "coverage_content_type", content);
    return variable;
}

static void define_coordinates(const Plan *plan) {
    const Field scenario = {NAME_SCENARIO, "number of the scenario in the whole job", .units = "1"};
    const Field time = {NAME_TIME, "model time", .units = plan->job->model->time_unit};
    choose_storage(plan, define(plan, &scenario, NC_INT, 1, plan->dimensions, "coordinate"),
                   &plan->rows);
    define(plan, &time, NC_DOUBLE, 1, plan->dimensions + 1, "coordinate");
}

size_t format_label_length(const Job *job) {
    size_t longest = 1;
    for (int row = 0; job->table.labels && row < job->table.row_count; row++)
        if (strlen(job->table.labels[row]) > longest) longest = strlen(job->table.labels[row]);
    return job->table.labels ? longest : 0;
}

/* As characters, because ncwa crashes on a coordinate of strings and nccopy cannot compress one. */
static void define_labels(const Plan *plan, const Layout *layout) {
    Dataset *dataset = plan->dataset;
    const Field label = {NAME_LABEL, .long_name = "label of the row of the table"};
    const size_t chunk[2] = {plan->rows, format_label_length(plan->job)};
    int dimensions[2] = {plan->dimensions[0], 0};
    const char *name = "label_length";
    while (name && layout_find(layout, name)) name = arena_format(dataset->arena, "%s_", name);
    if (!name) return;
    dataset_note(dataset, nc_def_dim(dataset->id, name, chunk[1], &dimensions[1]));
    const int variable = define(plan, &label, NC_CHAR, 2, dimensions, "coordinate");
    choose_storage(plan, variable, chunk);
    dataset_put_text(dataset, variable, "_Encoding", "utf-8");
}

static void put_flags(Dataset *dataset, int variable, const char *meanings) {
    size_t count = 1;
    for (const char *at = meanings; *at; at++) count += *at == ' ';
    int *values = ARENA_NEW(dataset->arena, int, count);
    if (!values) return;
    for (size_t i = 0; i < count; i++) values[i] = (int)i;
    dataset_note(dataset,
                 nc_put_att_int(dataset->id, variable, "flag_values", NC_INT, count, values));
    dataset_put_text(dataset, variable, "flag_meanings", meanings);
}

static const char *content_type(FieldRole role) {
    switch (role) {
    case ROLE_STATUS: return "qualityInformation";
    case ROLE_PARAMETER:
    case ROLE_INITIAL: return "auxiliaryInformation";
    case ROLE_OBSERVED: return "physicalMeasurement";
    default: return "modelResult";
    }
}

static int define_field(const Plan *plan, const Field *field) {
    Dataset *dataset = plan->dataset;
    const bool is_series = field_role_is_series(field->role), is_real = field->type == FIELD_REAL;
    const int variable = define(plan, field, is_real ? NC_DOUBLE : NC_INT, 1 + is_series,
                                plan->dimensions, content_type(field->role));
    choose_storage(plan, variable, is_series ? plan->chunk : &plan->rows);
    /* The status and its cause are never missing, and with no fill value xarray keeps integers. */
    if (is_real)
        dataset_put_real(dataset, variable, "_FillValue", NC_FILL_DOUBLE);
    else if (strcmp(field->name, FIELD_STATUS) != 0 && strcmp(field->name, FIELD_CAUSE) != 0)
        dataset_put_integer(dataset, variable, "_FillValue", NC_FILL_INT);
    if (field->flag_meanings) put_flags(dataset, variable, field->flag_meanings);
    if (plan->job->table.labels) dataset_put_text(dataset, variable, "coordinates", NAME_LABEL);
    dataset_put_text(dataset, variable, NAME_ROLE, field_role_name(field->role));
    dataset_put_text(dataset, variable, NAME_SUBJECT, field->subject);
    if (field->is_varied) dataset_put_integer(dataset, variable, NAME_VARIED, 1);
    return variable;
}

size_t format_define(Dataset *dataset, const Job *job, const Layout *layout, int64_t count,
                     size_t most_rows, int *variables) {
    const size_t times = (size_t)layout->time_count;
    Plan plan = {dataset, .job = job};
    plan.rows = least(least(most_rows, CHUNK_VALUES), (size_t)count);
    plan.chunk[1] = least(times, CHUNK_VALUES);
    plan.chunk[0] = least(plan.rows, CHUNK_VALUES / plan.chunk[1]);
    if (plan.chunk[0] > 1) plan.rows -= plan.rows % plan.chunk[0];

    /* Every value gets written, so filling the variables first would only double the work. */
    dataset_note(dataset, nc_set_fill(dataset->id, NC_NOFILL, &(int){0}));
    dataset_note(dataset, nc_def_dim(dataset->id, NAME_SCENARIO, (size_t)count, plan.dimensions));
    dataset_note(dataset, nc_def_dim(dataset->id, NAME_TIME, times, plan.dimensions + 1));
    define_coordinates(&plan);
    if (job->table.labels) define_labels(&plan, layout);
    for (int i = 0; i < layout->count && dataset->status == NC_NOERR; i++)
        variables[i] = define_field(&plan, &layout->fields[i]);
    return plan.rows;
}
