/* Walks through a result, some scenarios at a time, in memory that does not grow with the file. */
#pragma once

#include "store/result.h"

typedef struct {
    const Result *result;
    const Field *const *fields;
    int field_count;
    int64_t capacity;
    int64_t row, count; /* of the scenarios that it holds */
    double **columns;   /* by field: count*field_width numbers */
} Block;

/* The fields must outlive the block. */
bool block_open(Block *block, Arena *arena, const Result *result, const Field *const *fields,
                int field_count, Error *error);

/* Moves on to the next scenarios, without reading them. False at the end. */
bool block_next(Block *block);
bool block_read(Block *block, Error *error);
