#include "solve/method.h"

static bool prepare(SolverPlan *plan, Error *error) {
    (void)plan;
    return error_set(error, ERROR_INPUT, "radau is not available");
}

const Method radau_method = {.name = "radau", .default_tolerance = 1e-6, .prepare = prepare};
