/* The order at which an equilibrium changes its stability. */
#pragma once

#include "analysis/analysis.h"

/* For a model with one order: the nearest order that an unstable equilibrium is stable below, or
 * that a stable one is unstable above. NaN if there is none in (0, 1], or the model has several.
 *
 * `orders` gets one for the disease-free state, and then one for each endemic equilibrium. */
bool critical_orders_find(const Model *model, const AnalysisPlan *plan, double start,
                          const double *values, double *orders, Error *error);
