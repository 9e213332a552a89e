/* What each rank brings to a run. */
#pragma once

#include "cluster/world.h"

typedef struct {
    int threads;
    int cpus;       /* that it may run on */
    bool is_pinned; /* to fewer CPUs than it has threads, on a node that has more */
    Isa isa;
    char version[32];
    uint32_t request;  /* a checksum of the job's name, the settings and the shard */
    char refusal[128]; /* why it cannot follow its FRACEPI_ISA; empty if it can */
} Member;

typedef struct {
    Member own;
    /* The rest is known on rank 0 alone. */
    Member *members;
    int64_t threads;
    int least_threads, most_threads;
    Isa isa; /* the best that every rank has: on one instruction set, all give the same bits */
} Roster;

/* Every rank calls this, with a roster that is zero but for its own request and threads, which are
 * 0 for the default. */
bool roster_call(World *world, Arena *arena, Roster *roster, Error *error);
/* On rank 0: tells the first refusal of any rank. */
bool roster_check(const World *world, const Roster *roster, Error *error);
