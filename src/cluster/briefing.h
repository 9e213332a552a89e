/* What rank 0 tells the others before the work, so that only it reads any file. */
#pragma once

#include "cluster/world.h"

typedef struct {
    bool has_work; /* if not, the rest is unset */
    Isa isa;
    Inputs inputs;
} Briefing;

/* Every rank calls this. It fills the briefing on all but rank 0. */
bool briefing_share(World *world, Arena *arena, Briefing *briefing, Error *error);
