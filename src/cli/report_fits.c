#include "cli/reports.h"

bool report_fits(const Result *result, Arena *arena, Error *error) {
    (void)result, (void)arena, (void)error;
    return true;
}
