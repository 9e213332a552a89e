/* A schedule's results at the job's output times. */
#pragma once

#include "control/path.h"

/* Writes the states and the outputs as [series][time], and likewise the controls unless `controls`
 * is NULL. The schedule must have been solved before, with this strategy. */
void series_write(Plant *plant, Strategy strategy, const Schedule *schedule, double *series,
                  double *controls);
