/* Limits on what a user may ask for. They lie far above real use, and keep counts from overflowing.
 * docs/jobs.md states them. */
#pragma once

#include <stdint.h>

enum {
    LIMIT_STATES = 1000,
    LIMIT_NAMES = 20000, /* states, parameters, definitions and outputs together */
    LIMIT_NAME_BYTES = 128,
    LIMIT_DELAYS = 64,
    LIMIT_NESTING = 200, /* of an expression, the definitions that it uses included */
    LIMIT_GRAPH_NODES = 4000000,
    LIMIT_YAML_BYTES = 4 << 20,
    LIMIT_TABLE_BYTES = 256 << 20,
    LIMIT_TIMES = 20000000,
    LIMIT_RECORD_VALUES = 100000000, /* numbers that one scenario holds */
    LIMIT_AXIS_VALUES = 10000000,
    LIMIT_SERIES_TERMS = 1000,
    LIMIT_STEPS = 1000000000,
    LIMIT_DIRECT_STEPS = 20000000,
    LIMIT_SCENARIOS = 2000000000,
    LIMIT_THREADS = 4096,
};
