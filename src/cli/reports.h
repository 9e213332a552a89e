/* Parts of reports that more than one file contributes to. All print on standard output. */
#pragma once

#include "store/result.h"

/* For `check`: the equations as understood, the population balance, and warnings. */
bool report_model(Model *model, double start, Error *error);

/* For `summary`, after the part that every result has. Each prints nothing for another kind of job.
 */
bool report_strategies(const Result *result, Arena *arena, Error *error);
bool report_fits(const Result *result, Arena *arena, Error *error);
