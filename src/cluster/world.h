/* The ranks of a run, and all the MPI that joins them. A world of one never starts MPI.
 *
 * Only the main thread calls these. No wait spins, and none lasts for ever. */
#pragma once

#include "cluster/message.h"

typedef struct Sending Sending;

typedef struct {
    int rank, size;
    double timeout; /* seconds of silence after which a rank counts as dead */
    bool is_broken; /* the ranks can no longer end in good order */
    /* A thread was not waited for. Its memory must stay, and the process must end with _exit. */
    bool is_still_computing;
    bool has_mpi;
    Sending *sendings;
} World;

/* Rank 0 may have to wait for a disk, and any rank to load a large table: they get more time. */
enum { SLOW_TIMEOUTS = 10, PULSES_IN_TIMEOUT = 10 };

/* Whatever the outcome, world_finish must follow. */
bool world_start(World *world, Error *error);
/* Ends a broken world by having the launcher kill every rank, with exit status 1. */
void world_finish(World *world);
/* Marks the world as broken, and is false. */
bool world_break(World *world);

/* Every rank must call these together. */
bool world_broadcast(World *world, void *bytes, size_t size, Error *error);
/* Rank 0 gets the `size` bytes of each rank, in order. */
bool world_gather(World *world, const void *own, size_t size, void *all, Error *error);
/* Adds the numbers up, in place, over the ranks that share this node. */
bool world_sum_on_node(World *world, int *numbers, int count, Error *error);

/* Takes the message, which is NULL if memory was short, and returns at once. */
bool world_send(World *world, int rank, Message *message, Error *error);
/* Moves what was sent along. Gives a message, which the caller frees, or NULL if none has come. */
bool world_poll(World *world, Message **message, Error *error);
