/* File names. Results live in the arena, and are NULL if memory is short. */
#pragma once

#include "base/arena.h"

/* `path` as seen from the folder of the file `beside`, which may be NULL. */
const char *path_beside(Arena *arena, const char *beside, const char *path);
/* The name without its folder and its last extension. */
const char *path_stem(Arena *arena, const char *path);
