#include "cluster/master.h"

#include "cluster/engine.h"
#include "cluster/pause.h"
#include "cluster/signals.h"

#include <stdlib.h>

typedef struct {
    Pace pace;
    double deadline; /* for its next word, on the master's stopwatch */
    bool has_halted;
} Peer;

struct Master {
    World *world;
    Ledger *ledger;
    Engine *engine;
    Schedule schedule;
    Peer *peers; /* by rank; the first is its own engine */
    int halted_count;
    bool has_dealt, is_halting;
    double active_at, pulsed_at;
    Stopwatch stopwatch;
};

Master *master_open(World *world, Arena *arena, const Roster *roster, Study *study, Ledger *ledger,
                    int64_t chunk_size, Error *error) {
    Master *master = ARENA_NEW(arena, Master, 1);
    Peer *peers = ARENA_NEW(arena, Peer, world->size);
    if (!master || !peers) return error_memory(error), world_break(world), NULL;
    Engine *engine = engine_start(arena, study, roster->own.threads, error);
    if (!engine) return world_break(world), NULL;
    const Schedule schedule = {.arena = arena,
                               .ranks = world->size,
                               .threads = roster->threads,
                               .batch = study_batch(study),
                               .record_bytes = study_layout(study)->width * sizeof(double),
                               .fixed_size = chunk_size};
    *master = (Master){world, ledger, engine, schedule, peers, .stopwatch = stopwatch_start()};
    for (int rank = 0; rank < world->size; rank++)
        peers[rank] = (Peer){.pace.threads = roster->members[rank].threads,
                             .deadline = SLOW_TIMEOUTS * world->timeout};
    return master;
}

/* Gives the rank one more chunk, if it should have one. */
static bool feed(Master *master, int rank, Error *error) {
    const ScenarioRange chunk = schedule_take(&master->schedule, &master->peers[rank].pace);
    if (!chunk.count) return true;
    return rank ? world_send(master->world, rank, message_new(MESSAGE_ORDER, chunk, 0), error)
                : engine_submit(master->engine, chunk, error);
}

static bool deal(Master *master, Error *error) {
    master->has_dealt = true;
    master->active_at = clock_seconds();
    for (int round = 0; round < CHUNKS_HELD; round++)
        for (int rank = 0; rank < master->world->size; rank++)
            if (!feed(master, rank, error)) return false;
    return true;
}

/* The rank gets more work first, so that it does not wait for the disk. */
static bool take_records(Master *master, const Message *records, Error *error) {
    Pace *pace = &master->peers[records->sender].pace;
    schedule_note_finished(&master->schedule, pace, records->chunk.count, records->seconds);
    bool ok = true;
    for (int i = pace->held; ok && !master->is_halting && i < CHUNKS_HELD; i++)
        ok = feed(master, records->sender, error);
    ok = ledger_enter(master->ledger, records, error) && ok;
    master->active_at = clock_seconds();
    return ok;
}

/* Frees the message, which may be NULL. */
static bool take(Master *master, Message *message, Error *error) {
    if (!message) return true;
    Peer *peer = &master->peers[message->sender];
    peer->deadline = stopwatch_read(&master->stopwatch) + master->world->timeout;
    bool ok = true;
    if (message->kind == MESSAGE_RECORDS) ok = take_records(master, message, error);
    if (message->kind == MESSAGE_TROUBLE) ok = (message_to_error(message, error), false);
    if (message->kind == MESSAGE_HALTED) peer->has_halted = true, master->halted_count++;
    free(message);
    return ok;
}

/* A launcher need not tell anyone that a rank has died, so silence has to. */
static bool check_pulses(Master *master, Error *error) {
    World *world = master->world;
    const double now = stopwatch_read(&master->stopwatch);
    if (clock_seconds() - master->pulsed_at < world->timeout / PULSES_IN_TIMEOUT) return true;
    master->pulsed_at = clock_seconds();
    for (int rank = 1; rank < world->size; rank++) {
        const Peer *peer = &master->peers[rank];
        if (!peer->has_halted && now > peer->deadline) {
            error_write(error, ERROR_SYSTEM,
                        "rank %d has been silent for over %g s, and may have died", rank,
                        world->timeout);
            return world_break(world);
        }
        if (!master->is_halting && !world_send(world, rank, message_word(MESSAGE_PULSE), error))
            return false;
    }
    return true;
}

/* Takes a message from another rank and one from its own engine. Sleeps only if neither has one. */
static bool turn(Master *master, Error *error) {
    Message *theirs = NULL, *own = NULL;
    if (!world_poll(master->world, &theirs, error)) return false;
    const double pause = theirs ? 0 : pause_after(master->active_at);
    return take(master, theirs, error) && engine_collect(master->engine, pause, &own, error) &&
           take(master, own, error) && check_pulses(master, error);
}

/* Calls may be far apart, so each makes room for a pulse from every rank. */
bool master_attend(Master *master, Error *error) {
    for (int i = 0; i < master->world->size; i++) {
        Message *message = NULL;
        if (!world_poll(master->world, &message, error)) return false;
        if (!message) break;
        if (!take(master, message, error)) return false;
    }
    return signals_check(error) && check_pulses(master, error);
}

bool master_survey(Master *master, Error *error) {
    Ledger *ledger = master->ledger;
    while (ledger->surveyed < ledger->scenarios.count)
        if (!ledger_survey(ledger, &master->schedule, error) || !master_attend(master, error))
            return false;
    return true;
}

bool master_work(Master *master, Error *error) {
    return signals_check(error) && (master->has_dealt || deal(master, error)) &&
           turn(master, error) && ledger_sync_if_due(master->ledger, error);
}

static bool is_still(const Master *master) {
    return master->halted_count == master->world->size - 1 && engine_has_stopped(master->engine);
}

bool master_halt(Master *master, Error *error) {
    World *world = master->world;
    master->is_halting = true;
    master->active_at = clock_seconds();
    engine_stop(master->engine);
    bool ok = true;
    for (int rank = 1; !world->is_broken && rank < world->size; rank++)
        ok = world_send(world, rank, message_word(MESSAGE_HALT), error);
    while (!world->is_broken && !is_still(master)) {
        Error trouble = {0};
        if (turn(master, &trouble) || trouble.kind == ERROR_STOPPED) continue;
        if (ok) ok = error_set(error, trouble.kind, "%s", trouble.message);
    }
    world->is_still_computing = !engine_is_idle(master->engine);
    return ok;
}
