/* The part of every rank but 0: it computes the chunks that it is given. */
#pragma once

#include "cluster/world.h"

/* Returns when rank 0 says so. Trouble goes to rank 0, and is an error here only if it cannot. */
bool serve_master(World *world, Arena *arena, int threads, Error *error);
