/* What each rank brings to a run. */
#pragma once

#include "cluster/world.h"

typedef struct {
    int threads;
    int cpus;       /* that it may run on */
    bool is_pinned; /* to fewer CPUs than it has threads, on a node that has more */
    Isa isa;
    char version[32];
} Member;

typedef struct {
    Member own;
    /* The rest is known on rank 0 alone. */
    Member *members;
    int64_t threads;
    int least_threads, most_threads;
    Isa isa; /* the best that every rank has: on one instruction set, all give the same bits */
} Roster;

/* Every rank calls this. `threads` is 0 for the default. */
bool roster_call(World *world, Arena *arena, int threads, Roster *roster, Error *error);
