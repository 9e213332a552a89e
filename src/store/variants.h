/* The starts of a fit, or the strategies of a control job, of which one is the best. */
#pragma once

#include "store/result.h"

/* Of the chosen rows of each setting, leaves only that with the least sse or cost chosen. A
 * scenario that failed wins only over others that did. */
bool variants_keep_best(const Result *result, const Job *job, bool *is_chosen, Error *error);
