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

/* Its parts. */

/* Clears the flag of each row that fails a test such as "R0>1". */
bool selection_apply_test(const Result *result, const char *text, bool *is_chosen, Error *error);
/* Takes the next item off a list with commas. NULL at the end, or if memory is short. */
const char *selection_next_item(Arena *arena, const char **list);
