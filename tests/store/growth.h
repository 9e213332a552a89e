/* A model with known answers, for the tests of the commands that read results. At order 1, S stays
 * at 1, I(t) = exp((beta - gamma) t), and R0 = beta/gamma. */
#pragma once

#include "support/support.h"

#include <stdio.h>

/* Writes NAME.yaml with these lines after `model`, and runs it into NAME.nc. */
static inline void run_growth(const char *name, int status, const char *lines) {
    write_file("growth.yaml",
               "time_unit: day\n"
               "states: {S: 1, I: {value: 1, units: count, description: infectious}}\n"
               "parameters: {beta: {value: 2, min: 0, units: 1/day}, gamma: 1}\n"
               "equations: {S: 1 - S, I: beta*S*I - gamma*I}\n"
               "infected: [I]\n"
               "new_infections: {I: beta*S*I}\n");
    write_file(test_format("%s.yaml", name), test_format("model: growth.yaml\n%s\n", lines));
    shell_expect(status, "fracepi run %s.yaml --quiet --force --threads 1", name);
}

/* Skips the running test unless the command succeeds. */
static inline void need(const char *command, const char *what) {
    if (!shell("%s", command).status) return;
    printf("Skipped: this needs %s\n", what);
    skip();
}
