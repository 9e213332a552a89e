#include "cluster/ledger.h"

#include "cluster/pause.h"

static const double SYNC_SECONDS = 2;

Ledger ledger_open(Checkpoint *checkpoint, ScenarioRange scenarios, int ranks) {
    const double now = clock_seconds();
    return (Ledger){checkpoint, ranks, scenarios, .began_at = now, .synced_at = now};
}

bool ledger_survey(Ledger *ledger, Schedule *schedule, Error *error) {
    const int64_t first = ledger->scenarios.first + ledger->surveyed;
    if (first >= checkpoint_facts(ledger->checkpoint)->end) {
        const ScenarioRange rest = {first, ledger->scenarios.count - ledger->surveyed};
        ledger->surveyed += rest.count;
        return schedule_add(schedule, rest) || error_memory(error);
    }
    CheckpointPiece piece;
    if (!checkpoint_read(ledger->checkpoint, first, &piece, error)) return false;
    for (int64_t i = 0; i < piece.count; i++) {
        ledger->resumed += piece.states[i] == SLOT_WHOLE;
        ledger->damaged += piece.states[i] == SLOT_DAMAGED;
        if (piece.states[i] != SLOT_WHOLE && !schedule_add(schedule, (ScenarioRange){first + i, 1}))
            return error_memory(error);
    }
    ledger->surveyed += piece.count;
    return true;
}

bool ledger_enter(Ledger *ledger, const Message *records, Error *error) {
    if (ledger->has_failed) return true;
    const double began = clock_seconds();
    ledger->has_failed =
        !checkpoint_write(ledger->checkpoint, records->chunk, records->content, error);
    if (ledger->has_failed) return false;
    ledger->is_dirty = true;
    ledger->chunks++;
    ledger->computed += records->chunk.count;
    ledger->busy_seconds += records->seconds;
    ledger->checkpoint_seconds += clock_seconds() - began;
    return true;
}

bool ledger_sync(Ledger *ledger, Error *error) {
    if (!ledger->is_dirty) return true;
    const double began = clock_seconds();
    const bool ok = checkpoint_sync(ledger->checkpoint, ledger_usage(ledger), error);
    ledger->is_dirty = false;
    ledger->has_failed |= !ok;
    ledger->synced_at = clock_seconds();
    ledger->checkpoint_seconds += ledger->synced_at - began;
    return ok;
}

bool ledger_sync_if_due(Ledger *ledger, Error *error) {
    return clock_seconds() - ledger->synced_at < SYNC_SECONDS || ledger_sync(ledger, error);
}

Usage ledger_usage(const Ledger *ledger) {
    const Usage before = checkpoint_facts(ledger->checkpoint)->usage;
    const double seconds = clock_seconds() - ledger->began_at;
    return (Usage){before.wall_seconds + seconds, before.rank_seconds + seconds * ledger->ranks,
                   before.busy_seconds + ledger->busy_seconds};
}
