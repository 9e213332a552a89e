/* Memory that is freed all at once. A zeroed Arena is ready for use, by one thread at a time. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct ArenaBlock ArenaBlock;
typedef struct ArenaCleanup ArenaCleanup;

typedef struct {
    ArenaBlock *blocks;
    ArenaCleanup *cleanups;
    bool failed; /* stays set, so that one test can follow many allocations */
} Arena;

/* Zeroed, and aligned for any vector from 64 bytes up. NULL if memory is short or the product
 * overflows; never NULL merely because count is 0. */
void *arena_alloc(Arena *arena, size_t count, size_t size);
#define ARENA_NEW(arena, Type, count) ((Type *)arena_alloc(arena, (size_t)(count), sizeof(Type)))

/* Makes room for one more item in an array of `count` items that only this function has grown,
 * from NULL. Returns the array, which may have moved, or NULL. */
void *arena_extend(Arena *arena, void *items, size_t count, size_t size);

char *arena_copy(Arena *arena, const char *text, size_t length);
char *arena_format(Arena *arena, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Has `release(object)` called when the arena is freed. Returns the object, or NULL if it was NULL
 * or could not be registered; either counts as a failure. */
void *arena_adopt(Arena *arena, void *object, void (*release)(void *));

void arena_free(Arena *arena);
