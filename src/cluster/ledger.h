/* Rank 0's account of a run: what is finished, what it cost, and when to sync the checkpoint. */
#pragma once

#include "cluster/message.h"
#include "cluster/schedule.h"

typedef struct {
    Checkpoint *checkpoint;
    int ranks;
    ScenarioRange scenarios;
    int64_t surveyed; /* of them, so far */
    int64_t resumed, damaged, computed;
    int64_t chunks;
    double began_at, synced_at;
    double busy_seconds, checkpoint_seconds; /* of this run */
    bool is_dirty, has_failed;
} Ledger;

Ledger ledger_open(Checkpoint *checkpoint, ScenarioRange scenarios, int ranks);

/* Looks at the next piece of the checkpoint, and schedules what is missing. */
bool ledger_survey(Ledger *ledger, Schedule *schedule, Error *error);

/* Does nothing once a write has failed. */
bool ledger_enter(Ledger *ledger, const Message *records, Error *error);
bool ledger_sync(Ledger *ledger, Error *error);
bool ledger_sync_if_due(Ledger *ledger, Error *error);

static inline int64_t ledger_finished(const Ledger *ledger) {
    return ledger->resumed + ledger->computed;
}

/* Of this run and those before it. */
Usage ledger_usage(const Ledger *ledger);
