/* The result files of a job's shards, and how they are joined. */
#pragma once

#include "store/result.h"

typedef struct {
    const Result *model; /* one part, which stays open and stands for the job */
    const char **paths;  /* by shard */
    int count;
    RunFacts facts; /* ranks added up, and the longest wall time */
} Parts;

/* Checks that the files are all the shards of one job, each once. The error names every part that
 * is missing, repeated or foreign. */
bool parts_gather(Parts *parts, Arena *arena, const char *const *paths, int count, Error *error);

/* Writes the whole result at `path`, and counts the scenarios that failed. */
bool parts_join(const Parts *parts, Arena *arena, const char *path, int64_t *failed, Error *error);
