/* Reads results with netCDF-C alone, so that the product's reader is not its own judge. */
#include "support/support.h"

#include <math.h>
#include <netcdf.h>
#include <string.h>

static void must(int status) {
    if (status != NC_NOERR) fail_msg("netCDF: %s", nc_strerror(status));
}

static size_t length_of(int file, int variable) {
    int rank = 0, dimensions[NC_MAX_VAR_DIMS];
    must(nc_inq_var(file, variable, NULL, NULL, &rank, dimensions, NULL));
    size_t count = 1;
    for (int i = 0; i < rank; i++) {
        size_t length = 0;
        must(nc_inq_dimlen(file, dimensions[i], &length));
        count *= length;
    }
    return count;
}

double *netcdf_variable(const char *path, const char *name, size_t *count) {
    int file = 0, variable = 0;
    must(nc_open(path, NC_NOWRITE, &file));
    if (nc_inq_varid(file, name, &variable) != NC_NOERR) fail_msg("%s has no %s", path, name);
    const size_t length = length_of(file, variable);
    double *values = test_present(ARENA_NEW(test_arena(), double, length)), fill = NAN;
    must(nc_get_var_double(file, variable, values));
    if (nc_get_att_double(file, variable, "_FillValue", &fill) == NC_NOERR)
        for (size_t i = 0; i < length; i++) values[i] = values[i] == fill ? NAN : values[i];
    must(nc_close(file));
    if (count) *count = length;
    return values;
}

static bool have_same_data(const int files[2], const int variables[2], nc_type type, size_t count) {
    size_t size = 0;
    must(nc_inq_type(files[0], type, NULL, &size));
    void *data[2];
    for (int i = 0; i < 2; i++) {
        data[i] = test_present(calloc(count + 1, size));
        must(nc_get_var(files[i], variables[i], data[i]));
    }
    bool is_same = type == NC_STRING || memcmp(data[0], data[1], count * size) == 0;
    for (size_t i = 0; type == NC_STRING && i < count; i++)
        is_same = is_same && strcmp(((char **)data[0])[i], ((char **)data[1])[i]) == 0;
    for (int i = 0; i < 2; i++) {
        if (type == NC_STRING) must(nc_free_string(count, data[i]));
        free(data[i]);
    }
    return is_same;
}

void assert_same_variables(const char *path, const char *other_path) {
    int files[2] = {0}, counts[2] = {0};
    for (int i = 0; i < 2; i++) {
        must(nc_open(i ? other_path : path, NC_NOWRITE, &files[i]));
        must(nc_inq_nvars(files[i], &counts[i]));
    }
    assert_int_equal(counts[0], counts[1]);
    for (int variables[2] = {0}; variables[0] < counts[0]; variables[0]++) {
        char name[NC_MAX_NAME + 1];
        nc_type types[2] = {0};
        must(nc_inq_var(files[0], variables[0], name, &types[0], NULL, NULL, NULL));
        must(nc_inq_varid(files[1], name, &variables[1]));
        must(nc_inq_vartype(files[1], variables[1], &types[1]));
        const size_t count = length_of(files[0], variables[0]);
        if (types[0] != types[1] || count != length_of(files[1], variables[1]) ||
            !have_same_data(files, variables, types[0], count))
            fail_msg("%s differs between %s and %s", name, path, other_path);
    }
    for (int i = 0; i < 2; i++) must(nc_close(files[i]));
}
