/* A thread that computes chunks, so that the main thread is always free to talk and to stop it. */
#pragma once

#include "cluster/message.h"
#include "study/study.h"

typedef struct Engine Engine;

/* Freeing the arena stops it and waits for it. */
Engine *engine_start(Arena *arena, Study *study, int threads, Error *error);

/* It holds up to CHUNKS_HELD, from here until they are collected. */
bool engine_submit(Engine *engine, ScenarioRange chunk, Error *error);
bool engine_is_idle(const Engine *engine);
/* Gives the records of the oldest chunk, which the caller frees, or NULL after waiting this long.
 * False if that chunk failed. One that was stopped gives NULL. */
bool engine_collect(Engine *engine, double seconds, Message **records, Error *error);

/* For good. Chunks that are finished can still be collected. */
void engine_stop(Engine *engine);
/* After a stop: whether it is idle, or has had its time. One step of a large model can take longer
 * than a scheduler waits. */
bool engine_has_stopped(Engine *engine);
