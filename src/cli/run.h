/* The parts of `run` on rank 0. */
#pragma once

#include "cluster/master.h"

typedef struct {
    const char *job, *output; /* the output is NULL for the default */
    Inputs inputs;
    int64_t threads, chunk; /* 0 for the default */
    Shard shard;
    bool is_forced, is_quiet;
} RunOptions;

/* A result, and the files that stand beside it until it is whole. */
typedef struct {
    const char *path, *checkpoint_path, *partial_path;
    Checkpoint *checkpoint; /* NULL if the result is finished already */
} Output;

typedef struct {
    const RunOptions *options;
    World *world;
    Arena *arena;
    const Roster *roster;
    const Job *job;
    Study *study;
    Campaign campaign;
    Output output;
    Ledger ledger;
    Master *master;
    int64_t causes[CAUSE_COUNT]; /* scenarios in the result, by cause */
    double writing_seconds;
} Lead;

/* Rank 0's whole part. Returns the exit status. */
int run_lead(const RunOptions *options, World *world, Arena *arena, const Roster *roster,
             Error *error);

/* Finds the output finished, or else locks its checkpoint and takes it up. Changes nothing that
 * holds other work, unless it is forced to. */
bool output_claim(Lead *lead, Error *error);
/* Writes the result from a whole checkpoint, gives it its name, and removes the checkpoint. */
bool output_publish(Lead *lead, Error *error);

/* All these print on standard error. */

typedef struct {
    bool is_terminal, is_drawn;
    double began_at, due_at;
} Progress;

Progress progress_start(void);
/* Draws a bar on a terminal, and now and then prints a line in a log. */
void progress_show(Progress *progress, const Ledger *ledger);
void progress_end(Progress *progress);

/* Warns if the ranks were not all asked for the same work. */
void tell_requests(const Lead *lead);
void tell_start(const Lead *lead);
/* Returns whether any scenario failed. */
bool tell_end(const Lead *lead);
/* Adds to the error what the checkpoint keeps. */
void tell_kept(const Lead *lead, Error *error);
