#include "cli/reports.h"

bool report_model(Model *model, double start, Error *error) {
    (void)model, (void)start;
    return error_set(error, ERROR_INPUT, "not available");
}
