#include "cluster/serve.h"

#include "cluster/briefing.h"
#include "cluster/engine.h"
#include "cluster/pause.h"
#include "cluster/signals.h"

#include <math.h>
#include <stdlib.h>
#include <unistd.h>

/* A large message moves only while its sender polls. */
static const double SENDING_PAUSE = 0.5e-3;

typedef struct {
    World *world;
    Engine *engine; /* NULL if the job did not load */
    bool has_complained, is_halting;
    double active_at, pulsed_at;
    Stopwatch silence; /* of rank 0 */
} Server;

static Engine *start_engine(Arena *arena, const Briefing *briefing, int threads, Error *error) {
    isa_select(briefing->isa);
    const Job *job = job_load(arena, NULL, &briefing->inputs, error);
    Study *study = job ? study_create(job, error) : NULL;
    return study ? engine_start(arena, study, threads, error) : NULL;
}

static bool complain(Server *server, const Error *trouble, Error *error) {
    if (server->has_complained) return true;
    server->has_complained = true;
    if (server->engine) engine_stop(server->engine);
    return world_send(server->world, 0, message_from_error(trouble), error);
}

static bool obey(Server *server, const Message *message, Error *error) {
    server->silence = stopwatch_start();
    if (message->kind == MESSAGE_PULSE) return true;
    server->active_at = clock_seconds();
    if (message->kind == MESSAGE_HALT) {
        server->is_halting = true;
        if (server->engine) engine_stop(server->engine);
        return true;
    }
    Error trouble = {0};
    return server->has_complained || engine_submit(server->engine, message->chunk, &trouble) ||
           complain(server, &trouble, error);
}

static bool listen_to_master(Server *server, Error *error) {
    for (Message *message = NULL; world_poll(server->world, &message, error);) {
        if (!message) return true;
        const bool ok = obey(server, message, error);
        free(message);
        if (!ok) return false;
    }
    return false;
}

/* This is where the rank sleeps. */
static bool pass_on_records(Server *server, Error *error) {
    const double pause =
        fmin(pause_after(server->active_at), server->world->sendings ? SENDING_PAUSE : INFINITY);
    if (!server->engine) return usleep((useconds_t)(1e6 * pause)), true;
    Error trouble = {0};
    Message *records = NULL;
    if (!engine_collect(server->engine, pause, &records, &trouble))
        return complain(server, &trouble, error);
    if (!records) return true;
    server->active_at = clock_seconds();
    return world_send(server->world, 0, records, error);
}

static bool keep_in_touch(Server *server, Error *error) {
    World *world = server->world;
    Error trouble = {0};
    if (!signals_check(&trouble) && !complain(server, &trouble, error)) return false;
    if (stopwatch_read(&server->silence) > SLOW_TIMEOUTS * world->timeout) {
        error_write(error, ERROR_SYSTEM, "rank 0 has been silent for %g s, and may have died",
                    SLOW_TIMEOUTS * world->timeout);
        return world_break(world);
    }
    if (clock_seconds() - server->pulsed_at < world->timeout / PULSES_IN_TIMEOUT) return true;
    server->pulsed_at = clock_seconds();
    return world_send(world, 0, message_word(MESSAGE_PULSE), error);
}

bool serve_master(World *world, Arena *arena, int threads, Error *error) {
    Briefing briefing;
    if (!briefing_share(world, arena, &briefing, error)) return false;
    if (!briefing.has_work) return true;
    Error trouble = {0};
    Server server = {world, start_engine(arena, &briefing, threads, &trouble),
                     .active_at = clock_seconds(), .silence = stopwatch_start()};
    if (!server.engine && !complain(&server, &trouble, error)) return false;
    while (!server.is_halting || (server.engine && !engine_has_stopped(server.engine)))
        if (!pass_on_records(&server, error) || !keep_in_touch(&server, error) ||
            !listen_to_master(&server, error))
            return false;
    world->is_still_computing = server.engine && !engine_is_idle(server.engine);
    return world_send(world, 0, message_word(MESSAGE_HALTED), error);
}
