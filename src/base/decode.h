/* The one place that turns a file's bytes into text: UTF-8, UTF-16, UTF-32 or Windows-1252, with
 * any line ends. */
#pragma once

#include "base/arena.h"
#include "base/error.h"

const Source *source_decode(Arena *arena, const char *name, const void *bytes, size_t length,
                            Error *error);
/* Refuses a file of more than `limit` bytes. */
const Source *source_read(Arena *arena, const char *path, size_t limit, Error *error);
