#include "store/block.h"

enum { BLOCK_VALUES = 1 << 21 };

bool block_open(Block *block, Arena *arena, const Result *result, const Field *const *fields,
                int field_count, Error *error) {
    size_t width = 1;
    for (int i = 0; i < field_count; i++) width += field_width(&result->layout, fields[i]);
    const int64_t fitting = (int64_t)(BLOCK_VALUES / width) + 1;
    *block = (Block){result, fields, field_count, fitting < result->count ? fitting : result->count,
                     .columns = ARENA_NEW(arena, double *, field_count)};
    for (int i = 0; block->columns && i < field_count; i++)
        block->columns[i] =
            ARENA_NEW(arena, double, field_width(&result->layout, fields[i]) * block->capacity);
    return !arena->failed || error_memory(error);
}

bool block_next(Block *block) {
    block->row += block->count;
    const int64_t left = block->result->count - block->row;
    block->count = left < block->capacity ? left : block->capacity;
    return block->count > 0;
}

bool block_read(Block *block, Error *error) {
    for (int i = 0; i < block->field_count; i++)
        if (!result_read(block->result, block->fields[i], block->row, block->count,
                         block->columns[i], error))
            return false;
    return true;
}
