#include "base/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VECTOR_ALIGNMENT = 64, SMALL_ALIGNMENT = 16 };

/* Under AddressSanitizer every allocation gets a block of its own, so that overruns are seen. */
#if defined(__SANITIZE_ADDRESS__) || defined(FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
static const size_t SHARED_BLOCK_BYTES = 0;
#else
static const size_t SHARED_BLOCK_BYTES = 1 << 16;
#endif

struct ArenaBlock {
    ArenaBlock *next;
    char *free, *end;
};

struct ArenaCleanup {
    ArenaCleanup *next;
    void *object;
    void (*release)(void *);
};

static void *note_failure(Arena *arena) {
    arena->failed = true;
    return NULL;
}

static void *take(ArenaBlock *block, size_t bytes) {
    const size_t alignment = bytes < VECTOR_ALIGNMENT ? SMALL_ALIGNMENT : VECTOR_ALIGNMENT;
    const size_t padding = -(uintptr_t)block->free % alignment;
    if (padding + bytes > (size_t)(block->end - block->free)) return NULL;
    char *memory = block->free + padding;
    block->free = memory + bytes;
    return memory;
}

/* A block for one large request goes second, so that the shared one keeps filling. */
static ArenaBlock *add_block(Arena *arena, size_t bytes) {
    const bool is_shared = bytes < SHARED_BLOCK_BYTES / 4;
    const size_t room = is_shared ? SHARED_BLOCK_BYTES : bytes + VECTOR_ALIGNMENT;
    ArenaBlock *block = calloc(1, sizeof *block + room);
    if (!block) return NULL;
    block->free = (char *)(block + 1);
    block->end = block->free + room;
    ArenaBlock **link = is_shared || !arena->blocks ? &arena->blocks : &arena->blocks->next;
    block->next = *link;
    *link = block;
    return block;
}

void *arena_alloc(Arena *arena, size_t count, size_t size) {
    size_t bytes = 0;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4)
        return note_failure(arena);
    void *memory = arena->blocks && SHARED_BLOCK_BYTES ? take(arena->blocks, bytes) : NULL;
    if (memory) return memory;
    ArenaBlock *block = add_block(arena, bytes);
    return block ? take(block, bytes) : note_failure(arena);
}

/* The capacity is implicit: the power of two at or above the count. */
void *arena_extend(Arena *arena, void *items, size_t count, size_t size) {
    if (count & (count - 1)) return items;
    void *grown = arena_alloc(arena, count ? 2 * count : 1, size);
    if (grown && count) memcpy(grown, items, count * size);
    return grown;
}

char *arena_copy(Arena *arena, const char *text, size_t length) {
    char *copy = arena_alloc(arena, length + 1, 1);
    if (copy && length) memcpy(copy, text, length);
    return copy;
}

static void *keep_text(Arena *arena, char *text, int length) {
    if (length < 0) return note_failure(arena);
    char *copy = arena_copy(arena, text, (size_t)length);
    free(text);
    return copy;
}

char *arena_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = NULL;
    const int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return keep_text(arena, text, length);
}

void *arena_adopt(Arena *arena, void *object, void (*release)(void *)) {
    if (!object) return note_failure(arena);
    ArenaCleanup *cleanup = ARENA_NEW(arena, ArenaCleanup, 1);
    if (!cleanup) {
        release(object);
        return NULL;
    }
    *cleanup = (ArenaCleanup){arena->cleanups, object, release};
    arena->cleanups = cleanup;
    return object;
}

void arena_free(Arena *arena) {
    for (ArenaCleanup *cleanup = arena->cleanups; cleanup; cleanup = cleanup->next)
        cleanup->release(cleanup->object);
    while (arena->blocks) {
        ArenaBlock *next = arena->blocks->next;
        free(arena->blocks);
        arena->blocks = next;
    }
    *arena = (Arena){0};
}
