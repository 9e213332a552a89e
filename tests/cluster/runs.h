/* Jobs, and runs of them in the background, for the tests that start the program. */
#pragma once

#include "support/support.h"

#include <sys/types.h>

/* Moves to a new, empty folder, which holds only these:
 *   sir.yaml    a model
 *   small.yaml  45 scenarios, done at once
 *   sweep.yaml  2000 scenarios, a few tenths of a second
 *   vast.yaml   millions of short scenarios, for hours
 *   long.yaml   4 scenarios, each for hours */
int runs_set_up(void **state);
/* Kills what is still running. */
int runs_tear_down(void **state);
#define RUN_TEST(test) cmocka_unit_test_setup_teardown(test, runs_set_up, runs_tear_down)

/* What goes before `fracepi` for so many ranks; nothing for 0. */
const char *launch(int ranks);

/* Starts `fracepi run`, one at a time, and returns once its checkpoint is there. The output must be
 * out.nc, and what it says goes to the file `log`. */
void run_start(int ranks, const char *arguments);
/* Rank 0 is also a run without a launcher. */
pid_t run_rank(int rank);
/* Returns once out.nc.checkpoint holds records. */
void run_await_records(void);
/* Returns the exit status, and fails if that takes longer than this. */
int run_wait(double seconds);
/* kill -9 of every rank. */
void run_kill(void);

double now(void);
double cpu_seconds_of(pid_t pid);
void sleep_for(double seconds);
bool file_exists(const char *path);
/* Returns once the file holds the text. */
void await_text(const char *path, const char *text);
int occurrences(const char *text, const char *part);
/* A global attribute. */
double netcdf_attribute(const char *path, const char *name);
