/* The options that choose scenarios of a result. */
#pragma once

#include "cli/command.h"
#include "store/result.h"

#define SELECTION_OPTIONS                                                                          \
    {"where", 0, "TEST", "only scenarios that pass, as in alpha=0.8,0.9 or 'R0>1'; may repeat"}, { \
        "scenarios", 0, "LIST", "only these scenarios, as in 0,3,10-20"                            \
    }

typedef struct {
    bool *is_chosen; /* by row of the file */
    int64_t count;
    const char *text; /* the choice in words; NULL if no option was given */
} Selection;

/* It is an error if no scenario is left. */
bool selection_read(Selection *selection, const Arguments *arguments, const Result *result,
                    Error *error);
