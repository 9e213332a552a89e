#include "cluster/roster.h"

#include "cluster/cpus.h"

#include <stdio.h>
#include <string.h>

static bool describe_self(World *world, Member *own, Error *error) {
    CpuMap map;
    cpus_map(&map);
    if (!world_sum_on_node(world, map.users, MOST_CPUS, error) ||
        !world_sum_on_node(world, &map.ranks, 1, error))
        return false;
    Error refusal = {0};
    (void)isa_select_from_environment(&refusal);
    *own = (Member){.threads = own->threads ? own->threads : cpus_default_threads(&map),
                    .cpus = cpus_count(&map),
                    .isa = isa_current(),
                    .version = PACKAGE_VERSION,
                    .request = own->request};
    snprintf(own->refusal, sizeof own->refusal, "%.*s", (int)sizeof own->refusal - 1,
             refusal.message);
    own->is_pinned = own->threads > own->cpus && cpus_are_bound(&map);
    return true;
}

static bool sum_up(World *world, Roster *roster, Error *error) {
    roster->isa = roster->own.isa;
    roster->least_threads = roster->most_threads = roster->own.threads;
    for (int rank = 0; rank < world->size; rank++) {
        const Member *member = &roster->members[rank];
        if (strncmp(member->version, PACKAGE_VERSION, sizeof member->version) != 0) {
            error_write(error, ERROR_SYSTEM, "rank %d runs fracepi %.31s, and rank 0 runs %s", rank,
                        member->version, PACKAGE_VERSION);
            return world_break(world);
        }
        roster->threads += member->threads;
        if (member->threads < roster->least_threads) roster->least_threads = member->threads;
        if (member->threads > roster->most_threads) roster->most_threads = member->threads;
        if (member->isa < roster->isa) roster->isa = member->isa;
    }
    return true;
}

bool roster_call(World *world, Arena *arena, Roster *roster, Error *error) {
    roster->members = ARENA_NEW(arena, Member, world->rank ? 0 : world->size);
    if (!roster->members) return error_memory(error), world_break(world);
    return describe_self(world, &roster->own, error) &&
           world_gather(world, &roster->own, sizeof(Member), roster->members, error) &&
           (world->rank || sum_up(world, roster, error));
}

bool roster_check(const World *world, const Roster *roster, Error *error) {
    if (*roster->own.refusal) return error_set(error, ERROR_INPUT, "%s", roster->own.refusal);
    for (int rank = 1; rank < world->size; rank++)
        if (*roster->members[rank].refusal)
            return error_set(error, ERROR_INPUT, "rank %d: %s", rank,
                             roster->members[rank].refusal);
    return true;
}
