/* Control problems with one state, for the tests that know their answers. */
#pragma once

#include "support/support.h"

/* D x = `equation`, from x = 1, with u in `bounds`. `rest` is the job's other lines. */
static inline Records control_scalar(const char *equation, const char *bounds, const char *cost,
                                     const char *rest) {
    return test_records(
        test_format("model: m\ncontrol: {bounds: {u: [%s]}, %s}\n%s\n", bounds, cost, rest),
        test_format("states: {x: {value: 1, min: -inf}}\nparameters: {u: 0}\nequations: {x: %s}\n",
                    equation));
}

static inline double result_of(const Records *records, const char *name) {
    return *record_field(records, 0, name);
}
