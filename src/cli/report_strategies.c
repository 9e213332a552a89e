#include "cli/reports.h"

bool report_strategies(const Result *result, Arena *arena, Error *error) {
    (void)result, (void)arena, (void)error;
    return true;
}
