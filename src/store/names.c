/* NetCDF stores each name in Unicode's composed form, where an "e" and an accent become one letter.
 * The library is asked for that form, so that the two cannot disagree. */
#include "store/format.h"

#include <netcdf_mem.h>

static bool is_ascii(const char *text) {
    for (; *text; text++)
        if (*text & 0x80) return false;
    return true;
}

/* A dimension is the cheapest thing to name, and the file never leaves memory. */
static bool try_names(Dataset *dataset, const Layout *layout, Error *error) {
    for (const Field *field = layout->fields; field < layout->fields + layout->count; field++) {
        const int status = nc_def_dim(dataset->id, field->name, 1, &(int){0});
        if (status == NC_ENAMEINUSE)
            return error_set(error, ERROR_INPUT,
                             "two names look like '%s' and differ only in their Unicode spelling, "
                             "which NetCDF cannot tell apart; rename one",
                             field->subject ? field->subject : field->name);
        if (status != NC_NOERR && status != NC_ENOMEM)
            return error_set(error, ERROR_INPUT, "NetCDF cannot store the name '%s': %s",
                             field->name, nc_strerror(status));
        dataset_note(dataset, status);
    }
    return dataset_check(dataset, error);
}

bool result_check_names(const Layout *layout, Error *error) {
    bool is_plain = true;
    for (int i = 0; i < layout->count; i++) is_plain = is_plain && is_ascii(layout->fields[i].name);
    if (is_plain) return true;
    Dataset dataset = {layout->arena, "the names", .is_for_writing = true};
    if (!dataset_note(&dataset, nc_create_mem("names", 0, 0, &dataset.id)))
        return dataset_check(&dataset, error);
    const bool ok = try_names(&dataset, layout, error);
    (void)nc_abort(dataset.id);
    return ok;
}

const Field *result_find(const Result *result, const char *name) {
    const Field *field = layout_find(&result->layout, name);
    char stored[NC_MAX_NAME + 1];
    int variable = 0;
    if (field || nc_inq_varid(result->file->id, name, &variable) != NC_NOERR ||
        nc_inq_varname(result->file->id, variable, stored) != NC_NOERR)
        return field;
    return layout_find(&result->layout, stored);
}
