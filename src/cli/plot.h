/* The parts of `plot`. */
#pragma once

#include "plot/kinds.h"

#define PLOT_KIND_NAMES                                                                            \
    "lines, bands, control, fit, map, curves, bars, histogram, elasticity or sensitivity"

/* Adds the panels of the named kind, or of the one that fits the view if that is NULL. With no
 * variables, it takes those that the kind is most often wanted for. */
bool plot_choose(View *view, const char *kind, const char *const *variables, int variable_count,
                 Error *error);

/* Bars of PRCC or of Sobol indices. */
bool plot_sensitivity(View *view, Error *error);
